//! How little layouts move after an edit. A thorough run recomputes the figures in `docs/performance.md`, and
//! a short run checks their bounds on a sample.

use super::{assert_is_a_layout_of, fixed_programs, lay_out, lay_out_with, share_kept};
use crate::layout::mend::mender::DENSITY_NOTE;
use crate::testing::{
    Change, area, edited, edited_at_start_of_block, is_thorough, random_flow, sweep,
};

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn assert_is_in_the_docs(figures: &str) {
    let docs = include_str!("../../../../docs/performance.md");
    assert!(!is_thorough() || docs.contains(figures), "docs/performance.md should say:\n{figures}");
}

/// Each line is a whole program.
fn one_liners() -> Vec<&'static str> {
    include_str!("../../../../tests/programs/one-liners.txt").lines().collect()
}

/// Returns the percentage of glyphs that stay, and the percentage of edits that keep fewer than half of them.
fn insert_at_the_starts_of_blocks(name: &str, texts: &[String]) -> [f64; 2] {
    let effort = crate::Options::default().effort;
    let outcomes = crate::parallel::map(&Vec::from_iter(texts.iter().zip(0..)), |(text, seed)| {
        let earlier = lay_out_with(effort, text, None);
        let mut random = fastrand::Rng::with_seed(1000 + seed);
        let changes = [Change::Insert, Change::AddBlock].into_iter().cycle().take(sweep(4, 20));
        Vec::from_iter(changes.map(|change| {
            let text = edited_at_start_of_block(text, change, &mut random).unwrap();
            let mended = lay_out_with(effort, &text, Some(&earlier));
            assert_is_a_layout_of(&text, &mended);
            let share = share_kept(&earlier, &mended);
            // A layout without the note is a fresh one, unless the edit was to dead code, which changes
            // nothing.
            (share, share < 1.0 && !mended.source.text().contains(DENSITY_NOTE))
        }))
    });
    let (shares, gave_up): (Vec<f64>, Vec<bool>) = outcomes.into_iter().flatten().unzip();
    let percent = |count: usize| 100.0 * count as f64 / shares.len() as f64;
    let kept = 100.0 * mean(&shares);
    let under_half = percent(shares.iter().filter(|share| **share < 0.5).count());
    let given_up = percent(gave_up.iter().filter(|gave_up| **gave_up).count());
    let edits = shares.len();
    let row = format!("| {name} | {edits} | {kept:.1}% | {under_half:.1}% | {given_up:.1}% |");
    assert_is_in_the_docs(&row);
    [kept, under_half]
}

#[test]
fn insertions_in_small_programs_keep_most_glyphs() {
    let cases: serde_json::Value =
        serde_json::from_str(include_str!("../../../../tests/cases/flow.json")).unwrap();
    let written =
        cases.as_array().unwrap().iter().map(|case| case["source"].as_str().unwrap().into());
    let random = (100..).map(|seed| random_flow(seed, 1).0).filter(|text| text.contains("@if"));
    let texts: Vec<String> = written.chain(random).take(sweep(2, 78)).collect();
    let [kept, under_half] = insert_at_the_starts_of_blocks("Small", &texts);
    assert!(kept >= sweep(80.0, 85.0) && under_half <= 3.0, "{kept}% and {under_half}%");
}

#[test]
fn insertions_in_programs_of_some_hundred_glyphs_keep_most_glyphs() {
    let mut parts = one_liners();
    // Leave out endless loops, because the code after one would take no tiles.
    parts.retain(|text| !text.contains("@loop") || text.contains("@break"));
    let mut random = fastrand::Rng::with_seed(1);
    let mut joined =
        |count| Vec::from_iter((0..count).filter_map(|_| random.choice(&parts).copied()));
    let texts = Vec::from_iter((4..sweep(5, 29)).map(|count| joined(count).join("\n")));
    let [kept, under_half] = insert_at_the_starts_of_blocks("Middling", &texts);
    assert!(kept >= 85.0 && under_half <= 3.0, "{kept}% and {under_half}%");
}

/// In a one-line program, the few glyphs that have to make way are a large share of the whole.
#[test]
fn insertions_in_one_liners_keep_three_glyphs_in_four() {
    let texts = Vec::from_iter(one_liners().into_iter().map(String::from));
    let [kept, _] = insert_at_the_starts_of_blocks("One line", &texts[sweep(texts.len() - 3, 0)..]);
    assert!(kept >= 75.0, "{kept}%");
}

#[test]
fn edits_anywhere_keep_most_glyphs_and_do_not_sprawl() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut shares = [(); 5].map(|()| Vec::new());
    let mut areas = Vec::new();
    for mut text in fixed_programs().into_iter().skip(sweep(2, 0)).take(sweep(2, usize::MAX)) {
        let mut layout = lay_out(&text, None);
        for (change, shares) in Change::ALL.into_iter().zip(&mut shares) {
            let edits: Vec<_> = (0..5).filter_map(|_| edited(&text, change, &mut random)).collect();
            shares.extend(
                edits.iter().map(|text| share_kept(&layout, &lay_out(text, Some(&layout)))),
            );
        }
        for change in Change::ALL.into_iter().cycle().take(20) {
            text = edited(&text, change, &mut random).unwrap_or(text);
            layout = lay_out(&text, Some(&layout));
        }
        let fresh = area(&lay_out(&text, None));
        assert!(area(&layout) <= 1.5 * fresh + 150.0, "{text}");
        areas.push(area(&layout) / fresh);
    }
    let all = shares.concat();
    let cells =
        shares.iter().chain([&all]).map(|shares| format!(" {:.0}% |", mean(shares) * 100.0));
    let row = String::from_iter(cells);
    let worst = areas.iter().copied().fold(0.0, f64::max);
    let usual = mean(&areas);
    assert!(mean(&all) >= 0.85, "{row}");
    assert_is_in_the_docs(&row);
    assert_is_in_the_docs(&format!(
        "{usual:.2} times that of a fresh layout on average, and {worst:.2} times at worst"
    ));
}
