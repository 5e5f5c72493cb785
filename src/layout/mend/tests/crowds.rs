//! Edits deep inside a crowded layout, at which the ladder fails.

use super::{assert_is_a_layout_of, lay_out_with, read_circuit, share_kept};
use crate::lang::flow::Study;
use crate::lang::penrose::Program;
use crate::layout::extent::Extent;
use crate::layout::mend::attempt::Edit;
use crate::layout::mend::ladder;
use crate::layout::mend::wanted::Wanted;
use crate::layout::mend::workspace::Workspaces;
use crate::layout::plan::Plan;
use crate::source::Source;
use crate::testing::sweep;

const BLOCK: &str = ":3( @if 2* @else 1- @end";

/// A layout grows outwards, so the start of the text is in its middle.
fn crowd(glyphs: usize, inserted: &str) -> String {
    format!("n @if {inserted} 3+ @end {} N", ":1+*s2-".repeat(glyphs / 7))
}

/// Uses the default effort, since less effort would give a looser layout with more room for the edit.
fn lay_out(text: &str, like: Option<&Program>) -> Program {
    lay_out_with(crate::Options::default().effort, text, like)
}

fn does_the_ladder_fail(text: &str, like: &Program) -> bool {
    let source = Source::new("a.flow", text);
    let study = Study::of(&source, 1 << 30).unwrap();
    let plan = Plan::of(&study.form);
    let (earlier, board) = read_circuit(like);
    let wanted = Wanted::cut_like(&plan, &earlier, false);
    let edit = Edit::between(&earlier, &wanted, Extent::of(&earlier.wires, &board)).unwrap();
    ladder::climb(&edit, || Some(&edit), &Workspaces::like(board)).is_err()
}

#[test]
fn a_block_finds_room_in_the_middle_of_a_crowd() {
    for &glyphs in sweep(&[400][..], &[300, 400, 500, 600]) {
        let earlier = lay_out(&crowd(glyphs, ""), None);
        let text = crowd(glyphs, BLOCK);
        assert!(does_the_ladder_fail(&text, &earlier), "{glyphs}");
        let mended = lay_out(&text, Some(&earlier));
        assert_is_a_layout_of(&text, &mended);
        let share = share_kept(&earlier, &mended);
        assert!(share > 0.75, "{share} of {glyphs}");
    }
}

#[cfg(feature = "threads")]
#[test]
fn the_number_of_cores_does_not_decide_a_race() {
    let earlier = lay_out(&crowd(400, ""), None);
    assert!(does_the_ladder_fail(&crowd(400, BLOCK), &earlier));
    let [one, two, many] = [1, 2, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mended = pool.install(|| lay_out(&crowd(400, BLOCK), Some(&earlier)));
        mended.source.text().to_owned()
    });
    assert!(one == two && one == many, "{one}\n{two}\n{many}");
}
