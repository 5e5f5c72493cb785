//! Leaving no temporary file behind when the process is told to stop.
//!
//! Should a handler fail to install, outputs still stay intact, so that is not worth an error.

pub fn install() {
    let _ = ctrlc::set_handler(|| penrose::discard_unfinished_files(130));
    #[cfg(unix)]
    install_for_unix();
}

#[cfg(unix)]
fn install_for_unix() {
    use signal_hook::consts::{SIGTERM, SIGXFSZ};

    // Once it is caught, passing a file size limit fails the write, as a full disk does.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGTERM, SIGXFSZ]) else { return };
    let _ = std::thread::Builder::new().spawn(move || {
        if signals.forever().any(|signal| signal == SIGTERM) {
            penrose::discard_unfinished_files(143);
        }
    });
}
