//! A Rivulet program: its calligraphy, and a card for each glyph that says what it did.

mod calligraphy;
mod card;
mod parts;

use super::{ControlFlow, Drawable, Drawing, Medium, Request};
use crate::lang::rivulet::{Kind, Machine, Program};
use crate::picture::common::caption::{Caption, line_swatch};
use crate::picture::common::clock::{Clock, during};
use crate::picture::common::focus::Focus;
use crate::picture::common::frame::{Frame, Subject};
use crate::picture::common::panel::SidePanel;
use crate::scene::{
    Hotspot, Item, Panel, PanelKind, Path, Recorder, Recording, Rect, Role, Scene, Stroke,
};
use crate::source::Problem;
use crate::source::words::{counted, grouped, shorten};
use card::Card;

/// Pixels to a column of the source, which is the unit here.
const USUAL_SCALE: f64 = 12.0;
const STEPS_PER_SECOND: f64 = 1.5;

impl Drawable for Program {
    fn draw(&self, request: &Request) -> Result<Drawing, Problem> {
        let options = request.options;
        let mut machine = Machine::new(self, request.run);
        machine.run_until(if options.run { request.step_limit() } else { 0 });
        let ending = options.run.then(|| machine.ending());

        let cards = if options.plain {
            card::as_in_source(self)
        } else {
            card::in_columns(self, options.run.then_some(&machine))
        };
        let bounds = cards
            .iter()
            .map(|card| card.area)
            .reduce(Rect::union)
            .unwrap_or(Rect::around([Default::default()]));
        let parts = parts::RivuletParts { program: self, request, machine: &machine };
        let mut focus = Focus::new(request, &parts)?;
        let subject = Subject {
            focus: focus.outline(|glyph| vec![cards[glyph].area.grown(0.3).corners().into()]),
            captioned: !options.plain,
            has_panel: options.run && !options.plain,
            ..Subject::new(bounds, USUAL_SCALE, 1.5)
        };
        let frame = Frame::fit(request, subject)?;
        let clock = Clock::new(request, machine.steps, STEPS_PER_SECOND)?;

        let fault = ending.as_ref().and_then(|ending| ending.problem.as_ref()?.span());
        let counted_from = request.records().then_some(clock.steps.end);
        let mut items = Vec::new();
        for card in &cards {
            let mut drawn = card.draw(self, &frame, fault, counted_from);
            focus.fade_unless_picked(card.index, &mut drawn);
            items.append(&mut drawn);
        }
        items.extend(focus.halos(&frame));

        let mut caption = Caption::of_run(ending.as_ref());
        caption.status =
            format!("{}. {}", counted(self.glyphs.len() as u64, "glyph"), caption.status);
        let kinds = [
            (Kind::Value, "value"),
            (Kind::Reference, "reference"),
            (Kind::Action, "action"),
            (Kind::Question, "question"),
        ];
        let entry =
            |(kind, name): (Kind, &str)| (line_swatch(calligraphy::pen(kind)), name.to_owned());
        caption.legend.push(kinds.map(entry).into());
        caption.notes.extend(clock.note.clone());
        if frame.panel.is_none() {
            caption.facts.extend(
                machine
                    .summaries(150)
                    .take(40)
                    .map(|(number, cells)| (format!("list{number}"), cells)),
            );
        }
        focus.annotate(request, &frame, &mut items, &mut caption);
        if request.medium == Medium::Animation {
            items.extend(animate(self, request, &cards, &frame, &clock));
        }
        let listing = if options.listing { parts.listing(&focus) } else { Default::default() };
        let recording = request
            .records()
            .then(|| record(self, request, &cards, &frame, &clock, caption.status.clone()));
        let scene = Scene { timeline: clock.timeline, ..frame.scene(request, items, &caption) };
        let output = machine.summaries(150).find(|(list, _)| *list == 1);
        Ok(Drawing {
            recording,
            listing,
            caption,
            output: output.map(|(_, cells)| cells).unwrap_or_default(),
            frame: Some(frame),
            ..Drawing::new(request, scene, ending)
        })
    }

    fn control_flow(&self) -> Option<ControlFlow> {
        let questions = || self.glyphs.iter().flat_map(|glyph| &glyph.questions);
        let loops = questions().filter(|question| question.is_loop).count();
        Some(ControlFlow { loops, branches: questions().count() - loops })
    }
}

fn list_rows(machine: &Machine, room: usize) -> Vec<String> {
    machine.summaries(room).map(|(number, cells)| format!("{number}: {cells}")).collect()
}

/// A border on the glyph that has just run, and the lists beside the picture.
fn animate(
    program: &Program,
    request: &Request,
    cards: &[Card],
    frame: &Frame,
    clock: &Clock,
) -> Vec<Item> {
    let mut machine = Machine::new(program, request.run);
    let mut items = Vec::new();
    let mut panel = frame.panel.map(|area| SidePanel::new(area, &["step", "lists"]));
    let steps: Vec<_> = clock.readings().collect();
    for (index, step) in steps.iter().enumerate() {
        machine.run_until(*step);
        if let Some(panel) = &mut panel {
            panel.show(*step, 0, [grouped(*step)]);
            panel.show(*step, 1, list_rows(&machine, panel.columns));
        }
        if let Some(glyph) = machine.last {
            let border = Path::rounded_rectangle(
                cards[glyph].area.placed(frame.scale, frame.offset),
                frame.scale * 0.7,
            );
            let until = steps.get(index + 1).map_or(f64::INFINITY, |next| *next as f64);
            items.push(during(
                *step as f64..until,
                vec![border.stroked(Stroke::round(Role::Hot, frame.scale * 0.3))],
            ));
        }
    }
    items.extend(panel.into_iter().flat_map(SidePanel::finish));
    items
}

fn record(
    program: &Program,
    request: &Request,
    cards: &[Card],
    frame: &Frame,
    clock: &Clock,
    status: String,
) -> Recording {
    const LISTS: usize = 0;
    const ROLLBACK: usize = 1;
    const TEXT: usize = 2;
    /// Characters shown of one list, and of list 1 as text.
    const ROOM: usize = 400;
    const TEXT_ROOM: usize = 4000;
    let names = &["Lists", "Rollback", "List 1 as text"][..TEXT + usize::from(request.run.text)];
    let show_lists = |machine: &Machine, recorder: &mut Recorder| {
        recorder.show(LISTS, list_rows(machine, ROOM));
        if request.run.text {
            let text: String = machine.text().take(TEXT_ROOM + 1).collect();
            recorder.show(TEXT, shorten(&text, TEXT_ROOM).lines().map(str::to_owned));
        }
    };
    let mut machine = Machine::new(program, request.run);
    machine.run_until(clock.steps.start);
    let mut recorder = Recorder::new(names.len(), machine.steps, machine.last);
    show_lists(&machine, &mut recorder);
    while !recorder.is_full() && machine.run_strands(clock.steps.end) {
        let undone = machine
            .ask()
            .map(|block| format!("The question failed: back to before glyph {}.", block.start + 1));
        recorder.step(machine.last);
        show_lists(&machine, &mut recorder);
        recorder.show(ROLLBACK, undone);
    }
    let hotspot = |card: &Card| Hotspot {
        outline: card.area.placed(frame.scale, frame.offset).corners().to_vec(),
        name: format!("glyph {}", card.index + 1),
        meaning: format!("level {}", program.glyphs[card.index].level),
        source: Some(program.glyphs[card.index].span.range()),
    };
    let panels =
        names.iter().map(|name| Panel { name, kind: PanelKind::List, text: String::new() });
    clock.recording(
        request,
        recorder,
        panels.collect(),
        cards.iter().map(hotspot).collect(),
        status,
    )
}
