use crate::lang::Runnable;
use crate::lang::penrose::Program;
use crate::lang::penrose::page::Page;
use crate::testing::checks::{self, odd_programs, run};
use crate::testing::{laid_out, laid_out_as_page, random_flow, random_named_flow, sweep};

fn read_back(text: &str) -> Program {
    checks::read_back(&laid_out_as_page(text))
}

#[test]
fn a_page_does_what_its_text_says() {
    for seed in 0..sweep(60, 1500) {
        let (text, (output, stack)) = random_flow(seed, (seed % 5) as u32);
        assert_eq!(run(&read_back(&text)), (output, stack, "halted"), "{text}");
    }
}

#[test]
fn a_page_runs_and_is_explained_as_the_compact_layout_is() {
    for seed in 0..sweep(12, 200) {
        let text = random_named_flow(seed, 2);
        let [page, compact] = [laid_out_as_page(&text).to_program(), laid_out(&text)];
        assert_eq!(run(&read_back(&text)), run(&compact), "{text}");
        assert_eq!(page.statements(), compact.statements(), "{text}");
    }
}

#[test]
fn odd_programs_get_a_page() {
    for (text, stack) in odd_programs() {
        assert_eq!(run(&read_back(text)), (String::new(), stack.into(), "halted"), "{text}");
    }
}

fn page_of(program: &Program) -> &Page {
    program.page.as_ref().unwrap()
}

#[test]
fn rows_go_down_in_the_order_of_the_text_and_are_indented_by_depth() {
    for seed in 0..sweep(30, 600) {
        let text = random_named_flow(seed, 3);
        let program = laid_out_as_page(&text).to_program();
        let rows = &page_of(&program).rows;
        for [a, b] in rows.windows(2).map(|pair| [&pair[0], &pair[1]]) {
            assert!(a.top < b.top && a.depth.cmp(&b.depth) == a.left.total_cmp(&b.left), "{text}");
        }
        // A test's fork has the id of its block, which comes before the words of the test.
        let glyphs = rows.iter().flat_map(|row| &program.glyphs[row.glyphs.clone()]);
        let words = glyphs.filter(|glyph| !glyph.is_plumbing && glyph.character != 'v');
        assert!(words.map(|glyph| glyph.node).is_sorted(), "{text}");
    }
}

#[test]
fn the_rows_above_an_edit_keep_their_tiles() {
    let mut compared = 0;
    for seed in 0..sweep(30, 600) {
        // The macros are defined at the end, so only the main text is edited.
        let text = random_named_flow(seed, 3);
        let main = text.split("@def").next().unwrap();
        let line_ends = Vec::from_iter(main.match_indices('\n').map(|(end, _)| end + 1));
        let at = line_ends[seed as usize % line_ends.len()];
        let edited = format!("{}'more'W @while 0 @do 1N @end\n{}", &text[..at], &text[at..]);
        let above = |text: &str| {
            let program = laid_out_as_page(text).to_program();
            let is_above = |glyph: &usize| {
                let outermost = program.uses_behind(*glyph).last();
                outermost.unwrap_or(program.glyphs[*glyph].span).range().end < at
            };
            // Drops that end a line after a block go on the row of the next line.
            let work = page_of(&program)
                .rows
                .iter()
                .flat_map(|row| row.glyphs.clone())
                .take_while(is_above);
            let work = work
                .map(|glyph| &program.glyphs[glyph])
                .filter(|it| !it.is_plumbing && !matches!(it.character, '~' | ';'));
            Vec::from_iter(work.map(|glyph| (glyph.tile, glyph.character)))
        };
        // At the end of a block, an edit changes which wires merge. A row whose wire merges into a lane may
        // have a ribbon more above it, so the block's rows can move, though they keep their glyphs.
        let later_lines = text[at..].lines().filter_map(|line| line.split("//").next());
        let mut later_words = later_lines.flat_map(str::split_whitespace);
        let next = later_words.find(|word| *word != "~" && !word.starts_with("@m"));
        if matches!(next, Some("@end" | "@else")) {
            let characters = |text| String::from_iter(above(text).into_iter().map(|(_, own)| own));
            assert_eq!(characters(&text), characters(&edited), "{edited}");
            continue;
        }
        assert_eq!(above(&text), above(&edited), "{edited}");
        compared += above(&text).len();
    }
    assert!(compared > 1000);
}

#[test]
fn the_deepest_nesting_gets_a_page_of_a_bounded_size() {
    let shapes = [
        ("1 ", "@while : @do ", "1-", " @end", "0"),
        ("0 ", ":0= @if ", "1+", " @end 0+", "1"),
        ("0 ", ": @if 7 @else ", "1+", " @end 0+", "1"),
        ("1 ", "@loop : @if ", "1-", " @continue @end @break @end", "0"),
    ];
    for (start, opening, core, closing, output) in shapes {
        let levels = closing.matches("@end").count();
        let nested = |depth: usize| {
            let depth = depth / levels;
            format!("{start}{}{core}{} N", opening.repeat(depth), closing.repeat(depth))
        };
        let text = nested(sweep(400, 1000));
        let on_a_small_stack = std::thread::Builder::new().stack_size(1 << 20);
        let thread = on_a_small_stack.spawn(move || laid_out_as_page(&text).to_program());
        let program = thread.unwrap().join().unwrap();
        assert_eq!(run(&program).0, output, "{opening}");
        // With plumb lanes alone, 400 loops would take two million.
        assert!(program.glyphs.len() < 300_000, "{opening}: {}", program.glyphs.len());
    }
}
