use super::Category::{self, Comment, Constant, Control, InputOutput, Maths, Placement, Text};
use super::Language;
use crate::source::Source;

fn assert_highlights(language: Language, text: &str, wanted: &[(&str, Category)]) {
    let highlights = (language.description().highlight)(&Source::new("a", text));
    let found = highlights.into_iter().map(|(span, category)| (&text[span.range()], category));
    assert_eq!(Vec::from_iter(found), wanted, "{text}");
}

#[test]
fn highlighting_goes_on_after_an_error() {
    assert_highlights(
        Language::Flow,
        "@if < '//' // a\n@9 +",
        &[("@if", Control), ("'//'", Text), ("// a", Comment), ("@9", Constant), ("+", Maths)],
    );
    assert_highlights(
        Language::Penrose,
        "Q:1\n # a\n:`NN",
        &[
            ("Q:", Placement),
            ("1", Constant),
            ("# a", Comment),
            (":", Placement),
            ("`", Text),
            ("N", Text),
            ("N", InputOutput),
        ],
    );
    assert_highlights(
        Language::LSystem,
        "init {\n! /* a\nb */ line(-2, #fa0) F+ x\n}\n/* open",
        &[
            ("init", Control),
            ("/* a\nb */", Comment),
            ("line", Control),
            ("-2", Constant),
            ("#fa0", Constant),
            ("F", Text),
            ("+", Text),
            ("/* open", Comment),
        ],
    );
    assert_highlights(
        Language::Rill,
        "oops\nlist2[0] += -5 # a",
        &[
            ("list", Text),
            ("2", Text),
            ("0", Constant),
            ("+", Control),
            ("=", Control),
            ("-5", Constant),
            ("# a", Comment),
        ],
    );
    assert_highlights(
        Language::Rivulet,
        "╵ ╰═ no",
        &[("╵", Control), ("╰", Constant), ("═", Comment), ("no", Comment)],
    );
}

#[test]
fn patterns_are_highlighted_in_their_own_revision() {
    assert_highlights(
        Language::Patternizer,
        "1 h:.--. // a",
        &[("1", Constant), ("h:.--.", Text), ("// a", Comment)],
    );
    assert_highlights(
        Language::Patternizer,
        "inf sgn -- a",
        &[("sgn", Control), ("-- a", Comment)],
    );
    assert_highlights(
        Language::Lua,
        "if 1 // 2 then -- a\nx = [[ 0 $th h:._ ]] .. [[",
        &[("-- a", Comment), ("0", Constant), ("$th", Control), ("h:._", Text)],
    );
}

#[test]
fn highlights_of_any_text_are_in_order_and_apart() {
    let pieces: Vec<_> = "\n,\n, , ,\t,\u{a0},π,😀,#,//,--,/*,*/,[[,]],',\",`,:,@,@if,{,},(,),[,],-,1,F,A-e,list1,+=,h:.,$th,╵,─,keep if,\\".split(',').collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let text: String =
            (0..random.usize(..16)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        for language in Language::all() {
            let mut end = 0;
            for (span, _) in (language.description().highlight)(&Source::new("a", &text)) {
                let is_text = text.get(span.range()).is_some_and(|part| !part.is_empty());
                assert!(is_text && span.start >= end, "{language:?}: {span:?} in {text:?}");
                end = span.end;
            }
        }
    }
}
