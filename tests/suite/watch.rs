//! `penrose render --watch`

use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use crate::support::Folder;

struct Watcher(Child, Receiver<String>);

impl Watcher {
    fn start(folder: &Folder, line: &str) -> Self {
        let mut child = folder.command(line).spawn().unwrap();
        let (sender, lines) = std::sync::mpsc::channel();
        let messages = BufReader::new(child.stderr.take().unwrap()).lines().map_while(Result::ok);
        std::thread::spawn(move || {
            messages.map(|line| sender.send(line)).take_while(Result::is_ok).count()
        });
        Self(child, lines)
    }

    #[track_caller]
    fn wait_for(&self, wanted: &str) {
        while !self.1.recv_timeout(Duration::from_secs(60)).unwrap().contains(wanted) {}
    }

    #[track_caller]
    fn wait_for_output(&self, folder: &Folder, output: &str) {
        self.wait_for("Drew");
        while !folder.text("a.svg").contains(&format!("output: {output}")) {
            self.wait_for("Drew");
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

#[test]
fn watch_follows_saves_and_survives_errors() {
    let folder = Folder::with(&[("in/a.pen", ":1N")]);
    let watcher = Watcher::start(&folder, "render in/a.pen -o a.svg --watch --poll 0.02");
    watcher.wait_for_output(&folder, "1");
    folder.write("in/a.pen", "no colon");
    watcher.wait_for("a.pen:1:1: error");
    assert!(folder.text("a.svg").contains("output: 1"));
    folder.write("a.tmp", ":2N");
    std::fs::rename(folder.path("a.tmp"), folder.path("in/a.pen")).unwrap();
    watcher.wait_for_output(&folder, "2");
    std::fs::remove_dir_all(folder.path("in")).unwrap();
    watcher.wait_for("cannot read");
    folder.write("in/a.pen", ":3N");
    watcher.wait_for_output(&folder, "3");
}

#[test]
fn watch_leaves_a_file_that_took_the_place_of_its_picture() {
    let folder = Folder::with(&[("a.pen", ":1N")]);
    let watcher = Watcher::start(&folder, "render a.pen --watch --poll 0.02");
    watcher.wait_for_output(&folder, "1");
    folder.write("a.svg", "mine");
    folder.write("a.pen", ":2N");
    watcher.wait_for("did not draw it");
    assert_eq!(folder.text("a.svg"), "mine");
}

#[test]
fn a_file_that_keeps_changing_is_drawn() {
    let folder = Folder::with(&[("a.pen", ":1N")]);
    let watcher = Watcher::start(&folder, "render a.pen --watch");
    watcher.wait_for("Drew");
    let is_drawn = (0..20_000).any(|count| {
        folder.write("a.pen", format!(":2N{count}"));
        watcher.1.recv_timeout(Duration::from_millis(3)).is_ok()
    });
    assert!(is_drawn);
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_to_its_new_target() {
    let folder = Folder::with(&[("x/a.pen", ":1N"), ("y/a.pen", ":2N")]);
    let point_at = |target| {
        std::os::unix::fs::symlink(target, folder.path("new")).unwrap();
        std::fs::rename(folder.path("new"), folder.path("a.pen")).unwrap();
    };
    point_at("x/a.pen");
    let watcher = Watcher::start(&folder, "render a.pen --watch");
    watcher.wait_for_output(&folder, "1");
    point_at("y/a.pen");
    watcher.wait_for_output(&folder, "2");
    folder.write("y/a.pen", ":3N");
    watcher.wait_for_output(&folder, "3");
}

#[test]
fn hold_lays_each_save_out_like_the_last() {
    let folder = Folder::with(&[("a.flow", "3 @while : @do :N1- @end")]);
    folder.run("layout a.flow -o old.pen").ok();
    let watcher = Watcher::start(&folder, "render a.flow --watch --hold --input ''");
    watcher.wait_for_output(&folder, "321");
    folder.write("a.flow", "3 @while : @do :1+N1- @end");
    watcher.wait_for_output(&folder, "432");
    folder.run("render a.flow --like old.pen -o like.svg").ok();
    folder.run("render a.flow -o fresh.svg").ok();
    assert!(folder.text("a.svg") == folder.text("like.svg"));
    assert!(folder.text("a.svg") != folder.text("fresh.svg"));
}

#[test]
fn watch_follows_the_shape() {
    let shape = |width| {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><path d="M0 0h{width}v3H0z"/></svg>"#
        )
    };
    let folder = Folder::with(&[("a.flow", "'Any shape'W"), ("shape.svg", &shape(3))]);
    let watcher = Watcher::start(&folder, "render a.flow --shape shape.svg --watch --poll 0.02");
    watcher.wait_for("Drew");
    let square = folder.text("a.svg");
    folder.write("shape.svg", shape(0) + "\n");
    watcher.wait_for("is empty");
    folder.write("shape.svg", shape(9));
    watcher.wait_for("Drew");
    assert_ne!(folder.text("a.svg"), square);
}
