//! The tools beside the larger roll.

use egui::{Align2, Rect, Ui};

use super::{Drawing, Selection, Tool, metre_of, stepped};
use crate::capture::{Clip, Seed};
use crate::editor::icons::Icon;
use crate::editor::look::{BODY, CHOSEN, Cut, GAP, ROW, TEXT};
use crate::editor::studio::Studio;
use crate::editor::widgets::{Button, caption, field, is_entered, segments, write};
use crate::midi::PlayedNote;
use crate::text::counted;
use crate::time::Ticks;

const NO_NOTES: &str = "there are no notes";

/// What a button does to some notes.
#[derive(Clone, Copy)]
enum Move {
    Up(i64),
    Later(Ticks),
}

impl Drawing {
    /// From the bottom of `rect`.
    pub fn tools(
        &mut self,
        ui: &mut Ui,
        rect: &mut Rect,
        studio: &mut Studio,
        clip: Option<&Clip>,
    ) {
        self.typing(ui, rect.cut_bottom(ROW, 6.0), studio);
        self.extent(ui, rect.cut_bottom(ROW, 6.0), studio, clip);
        self.moves(ui, rect.cut_bottom(ROW, 6.0), studio, clip);
        let how = match self.tool {
            Tool::Draw => "Click to add or remove a note. Drag it to move, or its end to stretch.",
            Tool::Select => "Drag a box round notes, then drag them. Shift adds to the selection.",
        };
        caption(ui, rect.cut_bottom(14.0, 4.0), Align2::LEFT_CENTER, how);
        self.modes(ui, rect.cut_bottom(ROW, 4.0), studio);
    }

    fn modes(&mut self, ui: &Ui, mut line: Rect, studio: &Studio) {
        let (place, chosen) = (line.cut_left(140.0, GAP), self.tool as usize);
        let tabs = segments(ui, place, &["Draw", "Select"], chosen, CHOSEN);
        if let Some(index) = tabs.iter().position(|tab| tab.clicked()) {
            self.tool = [Tool::Draw, Tool::Select][index];
        }
        let scale = if studio.is_drums() { "the scale".into() } else { self.scale.to_string() };
        let (text, is_on) = (format!("Snap to {scale}"), self.snapping(studio).is_some());
        let snap = Button::new("Snap to the scale").icon(Icon::ticked(is_on)).text(&text);
        let snap = snap.tip("Notes that you add or move land in the scale.");
        self.snaps ^=
            snap.unless(studio.is_drums(), "drums keep their keys").show(ui, line).clicked();
    }

    fn moves(&mut self, ui: &Ui, mut line: Rect, studio: &mut Studio, clip: Option<&Clip>) {
        let count = self.selection.count();
        let whose = if count == 0 { "All notes".into() } else { format!("{count} selected") };
        caption(ui, line.cut_left(68.0, 0.0), Align2::LEFT_CENTER, &whose);
        let tip = if count == 0 { "Remove every note." } else { "Remove the selected notes." };
        let clear = Button::new("Clear").tip(tip).unless(clip.is_none(), NO_NOTES);
        let is_cleared = clear.show(ui, line.cut_right(56.0, GAP)).clicked();
        if let Some(clip) = clip.filter(|_| is_cleared) {
            self.blank_bars = bars_of(clip.length(), studio, Some(clip));
            let kept = clip.notes().iter().copied().filter(|note| !self.selection.covers(note));
            studio.draw_line(with_notes(clip, kept.collect()), true);
        }
        let buttons = [
            ("Higher", "Move them up a step.", Move::Up(1)),
            ("Lower", "Move them down a step.", Move::Up(-1)),
            ("Earlier", "Move them a 16th earlier.", Move::Later(-Ticks::SIXTEENTH)),
            ("Later", "Move them a 16th later.", Move::Later(Ticks::SIXTEENTH)),
        ];
        for (place, (name, tip, how)) in line.columns(buttons.len(), 4.0).zip(buttons) {
            let button =
                Button::new(name).tip(tip).unless(clip.is_none(), NO_NOTES).show(ui, place);
            if let Some(clip) = clip.filter(|_| button.clicked()) {
                let moved = self.moved(clip, how, studio);
                studio.draw_line(moved, true);
            }
        }
    }

    /// The selection goes with its notes.
    fn moved(&mut self, clip: &Clip, how: Move, studio: &Studio) -> Option<Clip> {
        let (mut held, others): (Vec<_>, Vec<_>) =
            clip.notes().iter().partition(|note| self.selection.covers(note));
        match how {
            Move::Up(steps) => {
                let scale = self.snapping(studio);
                held.iter_mut()
                    .for_each(|it: &mut PlayedNote| it.key = stepped(it.key, steps, scale));
            }
            Move::Later(by) => held = with_notes(clip, held)?.nudged(by)?.notes().to_vec(),
        }
        if self.selection.count() > 0 {
            self.selection = Selection::of(&held);
        }
        with_notes(clip, [held, others].concat())
    }

    /// The keys that are in view, the number of bars, and where the notes lie in them.
    fn extent(&mut self, ui: &Ui, mut line: Rect, studio: &mut Studio, clip: Option<&Clip>) {
        caption(ui, line.cut_left(32.0, 0.0), Align2::LEFT_CENTER, "Keys");
        for (name, icon, by) in
            [("Show higher keys", Icon::Up, 6), ("Show lower keys", Icon::Down, -6)]
        {
            let button = Button::symbol(name, icon)
                .tip(name)
                .unless(studio.is_drums(), "the whole kit is in view");
            if button.show(ui, line.cut_left(32.0, 2.0)).clicked() {
                self.scroll(by);
            }
        }
        caption(ui, line.cut_left(60.0, 6.0), Align2::RIGHT_CENTER, "Length");
        let bars = bars_of(self.length(studio, clip), studio, clip);
        let [fewer, count, more] = [32.0, 58.0, 32.0].map(|width| line.cut_left(width, 0.0));
        write(ui.painter(), count, Align2::CENTER_CENTER, &counted(bars, "bar"), BODY, TEXT);
        for (place, name, icon, bars) in [
            (fewer, "Remove a bar", Icon::Minus, bars - 1),
            (more, "Add a bar", Icon::Plus, bars + 1),
        ] {
            let is_allowed = (1..=Seed::MAX_BARS.into()).contains(&bars);
            let limits = format!("a seed has from 1 to {} bars", Seed::MAX_BARS);
            let button = Button::symbol(name, icon).tip(name).unless(!is_allowed, &limits);
            if button.show(ui, place).clicked() {
                self.blank_bars = bars;
                if let Some(clip) = clip {
                    studio.draw_line(resized(clip, clip.metre().bar() * bars), true);
                }
            }
        }
        let shifted = clip.and_then(|clip| Some((clip, studio.shift_of(clip)?)));
        let to_grid = Button::new("To grid")
            .tip("Move playing that is steadily early or late onto the beat.")
            .unless(shifted.is_none(), "the notes are not steadily off it");
        let is_clicked = to_grid.show(ui, line.cut_right(72.0, 0.0)).clicked();
        if let Some((clip, shift)) = shifted.filter(|_| is_clicked) {
            // It may be the notice of the shift that this mends.
            studio.message = None;
            studio.draw_line(clip.nudged(-shift), true);
        }
    }

    fn typing(&mut self, ui: &mut Ui, mut line: Rect, studio: &mut Studio) {
        let button = Button::new("Use").unless(self.typed.is_empty(), "nothing is typed");
        let is_used = button.show(ui, line.cut_right(56.0, 6.0)).clicked();
        let hint = "Type degrees: 0 . 2 4 (0 is the root, . holds)";
        if is_entered(&field(ui, line, "Pattern", &mut self.typed, hint)) || is_used {
            studio.type_line(&self.typed);
        }
    }
}

fn bars_of(length: Ticks, studio: &Studio, clip: Option<&Clip>) -> i64 {
    let bar = metre_of(studio, clip).bar();
    length.ceil(bar) / bar
}

fn with_notes(clip: &Clip, notes: Vec<PlayedNote>) -> Option<Clip> {
    Clip::with_ties(notes, clip.length(), clip.metre())
}

/// A note hangs over the new end by no more than it hung over the old one.
fn resized(clip: &Clip, length: Ticks) -> Option<Clip> {
    let cut = |note: &PlayedNote| {
        let tie = (note.end() - clip.length()).max(Ticks::ZERO);
        PlayedNote { length: note.length.min(length + tie - note.start), ..*note }
    };
    Clip::with_ties(clip.notes().iter().map(cut).collect(), length, clip.metre())
}
