//! Any graph as flow: a macro for each block, and one loop that makes the jumps between them.

use super::page::Page;
use crate::lang::penrose::Program;
use crate::lang::penrose::logic::Logic;
use crate::lang::penrose::logic::skeleton::{Skeleton, Target};

pub fn write(program: &Program, logic: &Logic, skeleton: &Skeleton, mut page: Page) -> Page {
    let jump = |way: Option<Target>| {
        let label = way.and_then(|target| skeleton.blocks.binary_search(&target.block()).ok());
        label.map_or(";".to_owned(), |label| format!("@goto{label}"))
    };
    let labelled = || skeleton.blocks.iter().enumerate().skip(1);
    for (label, &block) in labelled() {
        let opening = page.line(&format!("@def @block{label}"));
        opening.opens = logic.loops.headed_by(block);
        opening.remark = logic.loops.around(block).map(|id| {
            let part = if opening.opens.is_some() { "head of" } else { "in" };
            format!("{part} loop {}", logic.loops.name(id))
        });
        let ending = match skeleton.ways[block][..] {
            [yes, no] => format!("@if {} @else {} @end", jump(yes), jump(no)),
            [only] => jump(only),
            _ => String::new(),
        };
        page.depth += 1;
        page.work(program, logic, block, &ending);
        page.depth -= 1;
        page.line("@end");
    }
    page.line("");
    page.remark("A jump pushes the label of its block, and this loop goes there.");
    for (label, _) in labelled() {
        page.line(&format!("@def @goto{label} @{label} @end"));
    }
    page.line(&format!("{} @loop", jump(skeleton.ways[0][0])));
    for (label, _) in labelled() {
        page.line(&format!(":@{label}= @if ~ @block{label} @continue @end")).depth = 1;
    }
    page.line("@end");
    page
}
