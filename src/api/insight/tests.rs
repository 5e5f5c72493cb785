use super::*;
use crate::api::Program;
use crate::settings::Options;
use crate::testing::{random_flow, sweep};

fn flow(text: &str) -> Insight {
    Insight::new(Source::new("a.flow", text), Language::Flow)
}

/// The text without its `‸`, and where that was.
fn with_cursor(language: Language, text: &str) -> (Insight, u32) {
    (
        Insight::new(Source::new("a", &text.replace('‸', "")), language),
        text.find('‸').unwrap() as u32,
    )
}

fn applied(text: &str, fixes: &[Fix]) -> String {
    let mut text = text.to_owned();
    fixes.iter().rev().for_each(|fix| text.replace_range(fix.span.range(), &fix.text));
    text
}

/// Each line of `table` is code, and then `//` with the stack after it, if it has one.
#[track_caller]
fn assert_stacks(table: &str) {
    let found = flow(table).line_stacks(0..usize::MAX);
    let found: Vec<_> = found.iter().map(|found| (found.line, found.stack.to_string())).collect();
    let wanted = table
        .lines()
        .enumerate()
        .filter_map(|(line, text)| Some((line, text.split_once("// ")?.1.into())));
    assert_eq!(found, Vec::from_iter(wanted));
}

#[test]
fn each_line_has_the_stack_after_it() {
    assert_stacks(
        "n @12 |a b|       // [a b=12]

         @while $b @do     // [a b]
           $a $b @mod      // [a b number]
           $b ->a ->b      // [a b]
         @end              // [a b]
         'hi' $a @if       // [a b 'hi']
           ~ l             // [a b ?]
         @else             // [a b 'hi']
           1a              // [a b array]
         @end              // [a b ?]
         @while n @do 1    // [… 1]
         @end 2 |top|      // [… top=2]
         ;                 // [… top=2]
         3",
    );
}

#[test]
fn a_macro_shows_what_holds_in_all_its_uses() {
    assert_stacks(
        "@def @twice       // [… number]
           |x| $x +        // [… x]
         @end              // [… number]
         @def @unused      // […]
           |p q| 5         // [… p q 5]
         @end              // [… 5]
         1 @twice          // [2]
         3 @twice          // [2 6]",
    );
    let text = "@def @in : @end @def @out @in @end 1 |a| @out 2 |b| @in";
    let at = |word| text.find(word).unwrap() as u32;
    let before = |uses: &[u32]| {
        flow(text).stacks_around(at(":"), Some(uses))[0].clone().map(|stack| stack.names)
    };
    assert_eq!(before(&[at("@out 2"), at("@in @end")]).unwrap(), [("a".into(), 0)]);
    assert_eq!(before(&[text.len() as u32 - 3]).unwrap(), [("a".into(), 2), ("b".into(), 0)]);
    assert_eq!(before(&[]), None);
}

#[test]
fn half_typed_text_has_its_stacks() {
    assert_stacks(
        "1 |a| $           // [a=1]
         2 |b c            // [a=1 2]
         @nothing @do 3    // [a=1 2 3]
         @break ~          // [a=1 2]
         @def @r @r 4 @end // [… 4]
         @if 'open
         @while 5          // [a=1 5]"
            .replace("'open", "// [a=1]\n'open")
            .as_str(),
    );
}

#[test]
fn functions_and_rounds_show_only_their_own_places() {
    assert_stacks(
        "0 |sum|            // [sum=0]
         @fn @add |n -- m|  // [n]
           $n @if           // [n]
             7 @return      // [n 7]
           @elif $sum @do   // [n]
             1 ->sum 2      // [n 2]
           @else 2 @end     // [n 2]
         @end               // [n 2]
         0 n @for |i|       // [sum i]
           l @each          // [sum i number]
             |[a b]|        // [sum i a b]
             $a @add        // [sum i a b ?]
           @end             // [sum i]
         @end               // [sum]",
    );
    let around = |text| {
        let (insight, offset) = with_cursor(Language::Flow, text);
        insight.stacks_around(offset, None).map(|stack| stack.unwrap().to_string())
    };
    assert_eq!(around("7 1 3 ‸@for @end"), ["[7 1 3]", "[7 number]"]);
    assert_eq!(around("7 1 3 @for |i| ‸@break @end"), ["[7 i]", "[7]"]);
}

#[test]
fn half_typed_functions_and_rounds_have_their_stacks() {
    assert_stacks(
        "@fn @open |a -- b| // [a]
           @loop 2          // [a 2]
         @fn @shut |x| 3    // [x 3]
           n @if            // [x 3]
           @elif 4 ~        // [x 3]
           @end @end        // [x 3]
         @fn @next |p --    // []
           0 n @for |i|     // [i]
             5 |[q          // [i 5]",
    );
    assert_stacks("@def @for 1 @end // [1]\n@for // [1]");
}

#[test]
fn a_high_stack_shows_its_top_and_all_its_names() {
    let stack = flow(&format!("7 |low| {}", "1 ".repeat(99))).line_stacks(0..1).remove(0).stack;
    assert_eq!((stack.places.len(), stack.below), (32, Some(68)));
    assert_eq!(stack.names, [("low".into(), 99)]);
}

#[test]
fn a_word_has_its_meaning_and_the_stack_around_it() {
    use Language::*;
    for (language, text, wanted) in [
        (Flow, "1 2 ‸s", "swap the top two [1 2] [2 1]"),
        (Flow, "1 @4‸2", "push 42 [1] [1 42]"),
        (Flow, "1 |a| $‸a", "push a copy of what is in the place a [a=1] [a=1 1]"),
        (Flow, "@def @mod 7 @end ‸@mod", "@def @mod 7 @end [] [7]"),
        (Flow, "'a‸b'", "string, as one array [] ['ab']"),
        (Flow, "1 // ‸s", ""),
        (Flow, "‸@-5", "push -5 [] [-5]"),
        (Flow, "@fn @f |a| @end 1 ‸@f", "@fn @f |a| @end [1] []"),
        (Flow, "@def @for 7 @end ‸@for", "@def @for 7 @end [] [7]"),
        (Penrose, ":n2‸*N;", "multiply [number 2] [number]"),
        (Penrose, ":'‸s'W;\nno colon", "character 115 of Unicode, in a string [] ['s']"),
        (Penrose, "‸-e:1", "the line's glyphs start on tile origin, heading east"),
        (Painrose, ":52‸-", "subtract from the top value [5 2] [-3]"),
        (LSystem, "init: ‸push", "(): save or restore the place and heading"),
        (Patternizer, "1 ‸=abs", "variables; =abs and so on set them"),
        (
            Lua,
            "p = [[ 0 $th ‸h:._ ]]",
            "position thickness h:PATTERN makes walls; t: adds the tolerance",
        ),
        (
            Rill,
            "‸list7[2] += 1",
            "a cell; lists have the number 1 or a prime, and list 1 is the output",
        ),
        (
            Rivulet,
            "╵╰─‸─\n    ╷",
            "adds its row's number going right, and takes it away going left\nits strand is a part of: list1[0] += 2",
        ),
    ] {
        let (insight, offset) = with_cursor(language, text);
        let found = insight.word_at(offset).map(|word| {
            [word.before, word.after]
                .iter()
                .flatten()
                .fold(word.meaning, |text, stack| format!("{text} {stack}"))
        });
        assert_eq!(found.unwrap_or_default(), wanted, "{text}");
    }
}

#[test]
fn a_fix_does_what_the_help_says() {
    use Language::*;
    for (language, text, wanted) in [
        (Flow, "n 10 @mod N", "n @10 @mod N"),
        (Flow, "-1 N", "1_ N"),
        (Flow, "-12 N", "@12_ N"),
        (Flow, "n! @if 1N @end", "n 0= @if 1N @end"),
        (Flow, "i ' ' = N", "i `␠ = N"),
        (Flow, "'done\\n' W", "'done␊' W"),
        (Flow, "'ab' L", "'ab' W"),
        (Flow, "1 @whle 0 @do @end N", "1 @while 0 @do @end N"),
        (Flow, "1 |count| $cuont N", "1 |count| $count N"),
        (Flow, "1 |a| $aN", "1 |a| $a N"),
        (Flow, "10 |n| $n N", "@10 |n| $n N"),
        (
            Flow,
            "1 |n| @while $n 10 ( @do $n 1+ ->n @end N",
            "1 |n| @while $n @10 ( @do $n 1+ ->n @end N",
        ),
        (Flow, "1 |n| n @if $n 12 + ->n @end $n N", "1 |n| n @if $n @12 + ->n @end $n N"),
        (Flow, "5 |total| total N", "5 |total| $total N"),
        (Flow, "5 |count| count N", "5 |count| $count N"),
        (Flow, "7 2 mod N", "7 2 @mod N"),
        (Flow, "7 2 @mdo N", "7 2 @mod N"),
        (Flow, "n @if 1N @els 2N @end", "n @if 1N @else 2N @end"),
        (Flow, "n @if\n  1N\n2N", "n @if\n  1N\n@end\n2N"),
        (
            Flow,
            "@while n @do\n  n @if\n    1N // one\n  2N\n@end",
            "@while n @do\n  n @if\n    1N // one\n  @end\n  2N\n@end",
        ),
        (Flow, "2 3 × N", "2 3 * N"),
        (Flow, "  # a remark.\n1N", "  // a remark.\n1N"),
        (Penrose, ":23×N;", ":23*N;"),
        (LSystem, "axoim: F\noperations: F: line(5)", "axiom: F\noperations: F: line(5)"),
        (LSystem, "axiom: F\noperations: F: lien(5)", "axiom: F\noperations: F: line(5)"),
        (
            LSystem,
            "axiom: F\noperations: F: line(5 * 2)",
            "axiom: F\noperations: F: line(multiply(5, 2))",
        ),
        (Patternizer, "1 slep", "1 sleep"),
    ] {
        let insight = Insight::new(Source::new("a", text), language);
        let finding = insight.findings().iter().find(|finding| !insight.fixes(finding).is_empty());
        let fixed = applied(text, &insight.fixes(finding.expect(text)));
        assert_eq!(fixed, wanted);
        assert_eq!(Insight::new(Source::new("a", &fixed), language).findings(), [], "{fixed}");
    }
}

#[test]
fn each_way_to_mend_a_hand_placed_line_is_a_fix() {
    for text in [":1<", "D:1"] {
        let insight = Insight::new(Source::new("a", text), Language::Penrose);
        let finding = &insight.findings()[0];
        let fixes = insight.fixes(finding);
        assert!(!fixes.is_empty(), "{finding}");
        for fix in fixes {
            let fixed = Insight::new(Source::new("a", &applied(text, &[fix])), Language::Penrose);
            assert!(fixed.findings().iter().all(|other| other.message() != finding.message()));
        }
    }
}

#[test]
fn the_findings_are_those_of_check() {
    let mut options = Options::default();
    options.effort = 1;
    for (language, text) in [
        (Language::Flow, "10 N ; 2 N"),
        (Language::Flow, "@def @m $a @end @m"),
        (Language::Flow, "// no-hint\n10 N"),
        (Language::Penrose, ":1^x"),
        (Language::Painrose, ":12s!"),
        (Language::LSystem, "config: a: 1\naxiom: F"),
        (Language::Patternizer, "0 $th h:."),
        (Language::Rivulet, "\t"),
        (Language::Rill, "list4[0] += 1"),
    ] {
        let source = Source::new("a", text);
        let checked = Program::parse(source.clone(), language, &options)
            .and_then(|program| Ok([program.check(&options)?, program.hints(&options)].concat()));
        let wanted = checked.map_or_else(
            |error| vec![error.to_string()],
            |all| all.iter().map(ToString::to_string).collect(),
        );
        let found: Vec<_> =
            Insight::new(source, language).findings().iter().map(ToString::to_string).collect();
        assert_eq!(found, wanted);
    }
}

#[test]
fn what_would_take_long_is_cut_short_with_a_hint() {
    for (language, text) in [
        (Language::Patternizer, "1 while 1 end".to_owned()),
        (
            Language::LSystem,
            "axiom: F\nrules: F: random(FF, FFF)\niterations: 60\noperations: F: line(1)"
                .to_owned(),
        ),
        (Language::Flow, "1".repeat(LONGEST + 1)),
    ] {
        let findings = Insight::new(Source::new("a", &text), language).findings().to_vec();
        assert!(
            matches!(&findings[..], [only] if only.to_string().contains("hint: ")),
            "{findings:?}"
        );
    }
    assert_eq!(Insight::new(Source::new("a", "print(1)"), Language::Lua).findings(), []);
}

#[test]
fn a_program_that_expands_too_far_is_left_to_the_command() {
    let doubling = (0..30).map(|level| format!("@def @m{} @m{level} @m{level} @end ", level + 1));
    let insight = flow(&format!("@def @m0 1 @end {} @m30", String::from_iter(doubling)));
    let shown = insight.findings()[0].to_string();
    assert!(
        shown.contains("size limit") && shown.ends_with("`penrose check` goes further"),
        "{shown}"
    );
}

#[test]
fn completions_are_what_can_stand_there() {
    let offered = |language, text| {
        let (insight, offset) = with_cursor(language, text);
        let (span, completions) = insight.completions(offset);
        let texts = completions.into_iter().map(|completion| completion.text);
        (insight.source().slice(span).to_owned(), Vec::from_iter(texts))
    };
    let flow = |text| offered(Language::Flow, text);
    assert_eq!(
        flow("1 2 |a b| 1 @if 3 |c| ~ @end $‸"),
        ("$".into(), vec!["$b".into(), "$a".into()])
    );
    assert_eq!(flow("1 |sum| @def @m 2 |x| @end 2 ->s‸").1, ["->sum"]);
    assert_eq!(flow("@def @m |x| 1 @if $‸").1, ["$x"]);
    assert_eq!(flow("@def @square :* @end @s‸").1[..2], ["@square", "@if"]);
    assert_eq!(flow("1 2 |a b| @fn @f |b c -- d| $‸ @end 3 |e|").1, ["$c", "$b", "$a"]);
    assert_eq!(flow("@fn @f |b -- d| $‸\n@fn @g @end").1, ["$b"]);
    let words = flow("@fn @f @end @‸").1;
    assert!(
        ["@f", "@elif", "@each", "@return", "@fill"]
            .iter()
            .all(|word| words.contains(&word.to_string()))
    );
    assert!(flow("// @‸").1.is_empty() && flow("'@‸'").1.is_empty());
    let (typed, words) = offered(Language::LSystem, "init: line_w‸");
    assert!(typed == "line_w" && words.contains(&"line_width".into()));
    assert!(offered(Language::Lua, "a‸ = [[ 0 $th h:._ ]]").1.is_empty());
    assert!(offered(Language::Lua, "a = [[ 0 $t‸ h:._ ]]").1.contains(&"$th".into()));
}

fn renamed(text: &str, name: &str) -> Result<String, String> {
    let (insight, offset) = with_cursor(Language::Flow, text);
    let fixes = insight.rename(insight.symbol_at(offset).unwrap().0, name);
    fixes
        .map(|fixes| applied(insight.source().text(), &fixes))
        .map_err(|problem| problem.to_string())
}

#[test]
fn a_rename_takes_the_words_of_one_symbol() {
    for (text, wanted) in [
        (
            "1 |‸a| 1 @if 2 |a| $a ~~ @end 3 ->a '$a' // $a",
            "1 |z| 1 @if 2 |a| $a ~~ @end 3 ->z '$a' // $a",
        ),
        ("@def @m $a N @end 1 |a| @m ~ 2 |a‸| @m", "@def @m $z N @end 1 |z| @m ~ 2 |z| @m"),
        ("@def @unused |a| -‸>a @end 1 |a|", "@def @unused |z| ->z @end 1 |a|"),
        ("@fn @f |n| $n ‸@f @end 1 @f", "@fn @z |n| $n @z @end 1 @z"),
        ("1 |n| @fn @f |‸n -- n| $n @end $n @f", "1 |n| @fn @f |z -- n| $z @end $n @f"),
        (
            "1 |a| @fn @g |a| @end @fn @f ‸$a ->a @end @f $a",
            "1 |z| @fn @g |a| @end @fn @f $z ->z @end @f $z",
        ),
        ("1 |‸a| @fn @f $a @end ~ 2 |a| @f", "1 |z| @fn @f $z @end ~ 2 |z| @f"),
        ("1 |a| ; ‸$a", "1 |z| ; $z"),
        ("‸@a @def @a 1 |a| @end", "@z @def @z 1 |a| @end"),
    ] {
        assert_eq!(renamed(text, "z").unwrap(), wanted);
    }
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    for (text, name, reason) in [
        ("1 |‸a| 2 |b| $a", "b", "is taken"),
        ("1 |b| 2 |‸a| $b", "b", "is taken"),
        ("1 2 |‸a b|", "b", "is taken"),
        ("@def @m 1 |b| $a @end 2 |‸a| @m", "b", "is taken"),
        ("@def ‸@m 1 @end 7 2 @mod", "mod", "is taken"),
        ("@def ‸@m 1 @end @def @n 1 @end", "@n", "is taken"),
        ("@def ‸@m 1 @end", "end", "is taken"),
        ("1 |‸a| @fn @f |b| $a @end 2 @f", "b", "is taken"),
        ("1 |‸a| 2 |b| @fn @f $a @end @f", "b", "is taken"),
        ("1 |a| @fn @f |‸b| $a @end 2 @f", "a", "is taken"),
        ("@fn ‸@f @end 1 @abs", "abs", "is taken"),
        ("@fn ‸@f @end", "for", "is taken"),
        ("7 2 ‸@mod", "rest", "not defined"),
        ("1 |‸a|", "a b", "is no name"),
        ("1 |‸a| 'open", "b", "before this is mended"),
    ] {
        assert!(renamed(text, name).unwrap_err().contains(reason), "{text}");
    }
}

#[test]
fn every_start_of_a_program_gets_its_answers() {
    let mut lines = 0;
    for seed in 0..sweep(3, 12) {
        let text = random_flow(seed, 2).0
            + " 1 |é| |a b| $a @def @m ->a π@m @end"
            + " @fn @f |p -- q| $a @each |[x]| @if @break @elif 1 @do @return @end @end 1 @end 0 2 @for @f @end";
        for (end, _) in text.char_indices() {
            let insight = flow(&text[..end]);
            insight.findings();
            insight.completions(end as u32);
            insight.word_at(end as u32 / 2);
            lines += insight.line_stacks(0..usize::MAX).len();
        }
    }
    assert!(lines > 100);
}
