//! Files and signals on Unix.

use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};

use crate::support::Folder;

/// In `script`, `$0` is the command.
fn shell(folder: &Folder, script: &str) -> Child {
    let mut command = Command::new("sh");
    command
        .args(["-c", script, env!("CARGO_BIN_EXE_penrose")])
        .current_dir(folder.path(""))
        .spawn()
        .unwrap()
}

/// Sends each signal once the command has begun its temporary file, and gives the one it died of.
fn interrupt(folder: &Folder, before: &str, signals: &str) -> Option<i32> {
    let mut child =
        shell(folder, &format!("{before} exec $0 tiling -o a.png --size 30000x30000 --scale 16"));
    while folder.names().len() < 2 && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    shell(folder, &format!("for s in {signals}; do kill -$s {}; sleep 0.1; done", child.id()))
        .wait()
        .unwrap();
    child.wait().unwrap().signal()
}

#[test]
fn a_signal_kills_the_command_and_leaves_only_the_old_file() {
    let folder = Folder::with(&[("a.png", "old")]);
    // The first two may be ignored where the tests run, and the last then ends it.
    let is_ignored = |name| shell(&folder, &format!("kill -{name} $$")).wait().unwrap().success();
    for (name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
        let wanted = if is_ignored(name) { 15 } else { number };
        assert_eq!(interrupt(&folder, "", &format!("{name} TERM")), Some(wanted));
        assert_eq!((folder.text("a.png").as_str(), folder.names().len()), ("old", 1));
    }
    if cfg!(target_os = "linux") {
        assert_eq!(interrupt(&folder, "trap '' INT HUP;", "INT HUP TERM"), Some(15));
    }
}

#[test]
fn standard_output_by_its_name_is_appended_to() {
    let folder = Folder::with(&[("a.pen", ":1"), ("log", "first\n")]);
    let script = "$0 render a.pen --format svg -o /dev/stdout >> log; $0 render a.pen --format svg -o /dev/fd/3 3>> log";
    assert!(shell(&folder, script).wait().unwrap().success());
    assert!(
        folder.text("log").starts_with("first\n<svg")
            && folder.text("log").matches("</svg>").count() == 2
    );
}

#[test]
fn a_dangling_link_is_followed() {
    let folder = Folder::with(&[("a.pen", ":1"), ("out/keep", "")]);
    symlink("out/real.svg", folder.path("a.svg")).unwrap();
    folder.run("render a.pen").ok();
    assert!(folder.path("a.svg").is_symlink() && folder.text("out/real.svg").starts_with("<svg"));
}

#[test]
fn a_private_file_stays_private_and_keeps_its_owner() {
    let folder = Folder::with(&[("a", "old")]);
    std::fs::set_permissions(folder.path("a"), PermissionsExt::from_mode(0o600)).unwrap();
    // Only root can set this up; for anyone else the owner is simply their own.
    let _ = chown(folder.path("a"), Some(1234), Some(1234));
    let owner = || folder.path("a").metadata().map(|about| (about.uid(), about.gid())).unwrap();
    let before = owner();
    penrose::write_file(folder.path("a"), |_| {
        let modes: Vec<_> = folder
            .names()
            .iter()
            .map(|name| folder.path(name).metadata().unwrap().mode() & 0o777)
            .collect();
        assert_eq!(modes, [0o600; 2]);
        Ok(())
    })
    .unwrap();
    assert_eq!(owner(), before);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_is_an_error() {
    let folder = Folder::with(&[("a.pen", ":1N")]);
    folder.run("render a.pen -o /dev/full --format png").says(2, &["No space left"]);
    let output = folder
        .command("run a.pen")
        .stdout(std::fs::File::create("/dev/full").unwrap())
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
}

#[test]
fn a_file_size_limit_is_an_error_that_leaves_the_old_file() {
    let folder = Folder::with(&[("a.svg", "old")]);
    let script = "ulimit -f 4; exec \"$0\" tiling -o \"$1\"";
    let output = std::process::Command::new("sh")
        .args(["-c", script, env!("CARGO_BIN_EXE_penrose")])
        .arg(folder.path("a.svg"))
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), folder.text("a.svg").as_str(), folder.names().len()),
        (Some(2), "old", 1)
    );
}

#[test]
fn writing_keeps_links_and_permissions() {
    let folder = Folder::with(&[("a.pen", ":1"), ("real.svg", "old")]);
    let set_mode = |mode| {
        std::fs::set_permissions(folder.path("real.svg"), PermissionsExt::from_mode(mode)).unwrap()
    };
    symlink("real.svg", folder.path("a.svg")).unwrap();
    set_mode(0o440);
    folder.run("render a.pen").says(2, &["read-only"]);
    set_mode(0o640);
    folder.run("render a.pen").says(2, &["did not draw it"]);
    folder.run("render a.pen -o a.svg").ok();
    folder.run("render a.pen").ok();
    assert!(folder.path("a.svg").is_symlink() && folder.text("real.svg").starts_with("<svg"));
    assert_eq!(folder.path("real.svg").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
