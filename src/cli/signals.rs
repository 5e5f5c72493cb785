//! Leaving no temporary file behind when the process is told to stop.
//!
//! Should a handler fail to install, outputs still stay intact, so that is not worth an error.

#[cfg(not(unix))]
pub fn install() {
    let _ = ctrlc::set_handler(|| penrose::discard_unfinished_files(130));
}

#[cfg(unix)]
pub fn install() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    let ignored = ignored_signals();
    let endings =
        [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0);
    // Once it is caught, passing a file size limit fails the write, as a full disk does.
    let Ok(mut signals) = signal_hook::iterator::Signals::new(endings.chain([SIGXFSZ])) else {
        return;
    };
    let _ = std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().find(|signal| *signal != SIGXFSZ) {
            // A shell stops its loop only if the command died of the signal.
            let _ = penrose::without_unfinished_files(|| {
                signal_hook::low_level::emulate_default_handler(signal)
            });
            penrose::discard_unfinished_files(128 + signal);
        }
    });
}

/// A bit for each signal that the parent set aside, as `nohup` does. Only Linux tells without `unsafe`.
#[cfg(unix)]
fn ignored_signals() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0)
}
