//! Leaving no temporary file behind when the process is told to stop.
//!
//! Should a handler fail to install, outputs still stay intact, so that is not worth an error.

#[cfg(not(unix))]
pub fn install() {
    let _ = ctrlc::set_handler(|| penrose::discard_unfinished_files(130));
}

#[cfg(unix)]
pub fn install() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    // Once it is caught, passing a file size limit fails the write, as a full disk does.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else {
        return;
    };
    let _ = std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().find(|signal| *signal != SIGXFSZ) {
            penrose::discard_unfinished_files(128 + signal);
        }
    });
}
