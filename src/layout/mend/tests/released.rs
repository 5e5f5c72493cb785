//! Mended layouts that must not change: `like.json` holds what a release made of each edit.

use serde_json::Value;

use crate::{Options, Source, lay_out};

#[test]
fn edits_are_mended_as_they_were_when_released() {
    let case: Value =
        serde_json::from_str(include_str!("../../../../tests/cases/like.json")).unwrap();
    let mut options = Options::default();
    options.like = Some(Source::new("a.pen", case["like"].as_str().unwrap()));
    options.effort = 1;
    for edit in case["edits"].as_array().unwrap() {
        let text = edit["source"].as_str().unwrap();
        assert_eq!(
            lay_out(&Source::new("a.flow", text), &options).unwrap(),
            edit["layout"],
            "{text}"
        );
    }
}
