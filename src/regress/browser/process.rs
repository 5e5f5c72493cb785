//! A headless browser's process and its profile folder. Both are removed when the `Process` is dropped.
//!
//! We talk to the browser through its standard input and output. That way it opens no port that another user
//! could reach, and it ends by itself if our process does.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::Duration;

use crate::files::{PrivateFolder, private_folder};

const FLAGS: [&str; 15] = [
    "--headless",
    "--remote-debugging-pipe",
    // These give the same pixels with any graphics card and screen.
    "--disable-gpu",
    "--disable-lcd-text",
    "--force-color-profile=srgb",
    // An SVG image loads nothing anyway. These keep the browser itself off the network.
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    // These stop the browser from reading the user's data or asking the user anything.
    "--disable-extensions",
    "--disable-breakpad",
    "--no-first-run",
    "--password-store=basic",
    "--use-mock-keychain",
];

/// How long the processes of a stopped browser get to close their output.
const TIME_TO_END: Duration = Duration::from_secs(5);

pub struct Process {
    /// The messages to and from the browser, without the zero byte that ends each one.
    pub requests: Sender<Vec<u8>>,
    pub replies: Receiver<Vec<u8>>,
    /// The last line of the browser's error output. It is sent once all its processes have closed that
    /// output.
    last_words: Receiver<String>,
    child: Child,
    sweeper: Option<Child>,
    _profile: PrivateFolder,
}

impl Process {
    pub fn start(program: &Path) -> io::Result<Self> {
        let profile = private_folder().map_err(io::Error::other)?;
        let folder = std::path::absolute(profile.path())?;
        let mut profile_flag = std::ffi::OsString::from("--user-data-dir=");
        profile_flag.push(&folder);
        let mut child = (system::command(program, &folder)?.args(FLAGS).arg(profile_flag))
            // Put the browser's other temporary files and its crash reports in the profile, so that they are
            // removed with it.
            .envs([("TMPDIR", &folder), ("BREAKPAD_DUMP_LOCATION", &folder)])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let mut input = child.stdin.take().expect("it is piped");
        let output = BufReader::new(child.stdout.take().expect("it is piped"));
        let errors = BufReader::new(child.stderr.take().expect("it is piped"));
        let (requests, unsent) = channel::<Vec<u8>>();
        let (received, replies) = channel();
        let (said, last_words) = channel();
        let mut process =
            Self { requests, replies, last_words, child, sweeper: None, _profile: profile };
        process.sweeper = system::sweeper(&process.child, &folder)?;

        // Each pipe has its own thread, so that a browser that hangs blocks only those threads.
        thread::Builder::new().spawn(move || {
            unsent
                .iter()
                .try_for_each(|request| input.write_all(&request).and(input.write_all(&[0])))
        })?;
        thread::Builder::new().spawn(move || {
            output.split(0).map_while(Result::ok).try_for_each(|reply| received.send(reply))
        })?;
        thread::Builder::new().spawn(move || {
            let lines = errors.split(b'\n').map_while(Result::ok);
            let last = lines.filter(|line| !line.trim_ascii().is_empty()).last();
            said.send(String::from_utf8_lossy(&last.unwrap_or_default()).trim().to_owned())
        })?;
        Ok(process)
    }

    /// Ends all of the browser's processes, and returns the last line of their error output.
    pub fn stop(&mut self) -> String {
        if let Some(mut sweeper) = self.sweeper.take() {
            // Waiting for the sweeper closes its input, which makes it kill the browser.
            let _ = sweeper.wait();
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
        self.last_words.recv_timeout(TIME_TO_END).unwrap_or_default()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stop();
    }
}

#[cfg(unix)]
mod system {
    use std::os::unix::fs::MetadataExt;
    use std::os::unix::process::CommandExt;

    use super::*;

    /// A shell in a process group of its own, which its children share.
    fn shell(script: &str) -> Command {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", script, "sh"]).process_group(0);
        command
    }

    /// The browser wants its pipes as descriptors 3 and 4, which only a shell can arrange without `unsafe`.
    pub fn command(program: &Path, profile: &Path) -> io::Result<Command> {
        let mut command = shell(r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null"#);
        // Chromium refuses to start its sandbox as root. We have just made the profile, so its owner is the
        // current user.
        let is_root = profile.metadata()?.uid() == 0;
        command.arg(program).args(is_root.then_some("--no-sandbox"));
        Ok(command)
    }

    /// Starts a process that kills the browser's process group and removes its profile as soon as its own
    /// input closes. The input closes however our process ends, even if it is killed.
    pub fn sweeper(browser: &Child, profile: &Path) -> io::Result<Option<Child>> {
        let script = r#"read -r _; kill -s KILL -- "-$1"; PATH=/bin:/usr/bin:$PATH
            rm -rf -- "$2" || { sleep 1; rm -rf -- "$2"; }"#;
        let mut command = shell(script);
        command.arg(browser.id().to_string()).arg(profile);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().map(Some)
    }
}

#[cfg(not(unix))]
mod system {
    use super::*;

    /// On Windows, -10 and -11 stand for the handles of a process's standard input and output.
    pub fn command(program: &Path, _profile: &Path) -> io::Result<Command> {
        let [input, output] = [-10, -11].map(i32::cast_unsigned);
        let mut command = Command::new(program);
        command.arg(format!("--remote-debugging-io-pipes={input},{output}"));
        Ok(command)
    }

    /// No sweeper is needed, because the browser's own job object ends its child processes.
    pub fn sweeper(_browser: &Child, _profile: &Path) -> io::Result<Option<Child>> {
        Ok(None)
    }
}
