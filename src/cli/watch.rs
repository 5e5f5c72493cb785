//! Doing something again whenever files are saved.
//!
//! The files are looked at, not listened to. That also works on mounts that send no events, and
//! when a folder is made anew or a link is pointed elsewhere.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::stamp::stamp_of;

/// A save can take several writes. This much quiet means that it is over.
const SETTLE: Duration = Duration::from_millis(40);

/// A file that keeps changing is taken as it is after this long.
const PATIENCE: Duration = Duration::from_millis(500);

/// Calls `action` now and after each save, until the process is ended.
pub fn watch(files: &[&PathBuf], interval: Duration, mut action: impl FnMut()) -> ! {
    let look = || files.iter().map(|file| stamp_of(file)).collect::<Vec<_>>();
    let mut seen = look();
    loop {
        action();
        while look() == seen {
            std::thread::sleep(interval);
        }
        let start = Instant::now();
        loop {
            seen = look();
            std::thread::sleep(SETTLE);
            if look() == seen || start.elapsed() > PATIENCE {
                break;
            }
        }
    }
}
