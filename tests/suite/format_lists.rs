//! Two lists of formats are worded by hand, and must not fall behind `Format::ALL`.

use std::process::Command;

use penrose::Format;
use penrose::editor::{Host, page};

#[test]
fn the_help_and_the_editors_menu_offer_every_format() {
    let help = Command::new(env!("CARGO_BIN_EXE_penrose")).args(["render", "--help"]).output();
    let help = String::from_utf8(help.unwrap().stdout).unwrap();
    let (_, from_flag) = help.split_once("--format <").unwrap();
    let of_flag = from_flag.split(" --").next().unwrap();
    let editor = String::from_utf8(page(Host::Local)).unwrap();
    for extension in Format::ALL.iter().map(|format| format.extension()) {
        assert!(of_flag.contains(extension), "the help of --format lacks {extension}");
        let button = format!("data-format=\"{extension}\"");
        assert!(editor.contains(&button), "desk.html lacks a button with {button}");
    }
}
