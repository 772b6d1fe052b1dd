//! Editing the seed or a guest: with the mouse on a larger roll, or in the paper's notation.

use egui::{Align2, CursorIcon, Pos2, Rect, Sense, Ui};

use crate::capture::{Clip, Seed};
use crate::editor::icons::Icon;
use crate::editor::look::{BODY, Cut, GAP, ROW, TEXT, colour};
use crate::editor::roll::{Roll, Rows};
use crate::editor::studio::{Line, Studio};
use crate::editor::widgets::{Button, accent, caption, field, interact, is_entered, write};
use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::phrase::Kind;
use crate::text::counted;
use crate::time::{Metre, Span, Ticks};

pub(super) struct Drawing {
    pub line: Line,
    /// The key in the middle of the roll. It stays put while notes are moved.
    middle: i64,
    rows: i64,
    /// The length of a seed that has no notes yet.
    blank_bars: i64,
    drag: Option<NoteDrag>,
    typed: String,
}

/// One drag of the mouse.
struct NoteDrag {
    others: Vec<PlayedNote>,
    /// As it was when the drag began.
    note: PlayedNote,
    kind: DragKind,
}

#[derive(Clone, Copy)]
enum DragKind {
    /// Moves the note, which was grabbed at this time.
    Move(Ticks),
    /// Moves its end.
    Resize,
}

impl Drawing {
    pub fn of(studio: &Studio, clip: Option<&Clip>) -> Self {
        // A blank guest starts in the seed's register.
        let seed = studio.seed_clip();
        let keys = || clip.or(seed.as_ref()).into_iter().flat_map(Clip::notes).map(|note| note.key);
        let width = keys().max().zip(keys().min()).map_or(0, |(high, low)| high.get() - low.get());
        let typed = match studio.line_seed().as_deref() {
            Some(Seed::Written { pattern, .. }) => pattern.to_string(),
            _ => String::new(),
        };
        let (middle, rows) =
            (Rows::around(keys(), false).middle(), (i64::from(width) + 5).clamp(21, 37));
        Self { line: studio.line, middle, rows, blank_bars: 2, drag: None, typed }
    }

    fn length(&self, studio: &Studio, clip: Option<&Clip>) -> Ticks {
        clip.map_or(studio.seed_metre().bar() * self.blank_bars, Clip::length)
    }

    pub fn roll(&mut self, ui: &Ui, rect: Rect, studio: &mut Studio, clip: Option<&Clip>) {
        let (rows, metre) = (Rows::centred(self.middle, self.rows), metre_of(studio, clip));
        let roll =
            Roll { rect, span: Span::new(Ticks::ZERO, self.length(studio, clip)), rows: &rows };
        let notes = clip.map_or(&[][..], Clip::notes);
        let triplets = studio.phrase().map(|phrase| phrase.step).filter(|step| step.is_triplet());
        let grid = triplets.unwrap_or(Ticks::SIXTEENTH);
        // A tied note is drawn up to the roll's end.
        let span_of = |note: &PlayedNote| Span::new(note.start, note.end().min(roll.span.end));
        let under = |point: Pos2| {
            let is_under = |note: &PlayedNote| {
                note.key == roll.key_at(point)
                    && roll.x_range(span_of(note)).expand(1.0).contains(point.x)
            };
            notes.iter().rposition(is_under)
        };
        let is_at_end = |note: &PlayedNote, point: Pos2| {
            let x = roll.x_range(span_of(note));
            point.x > x.max - (x.span() / 3.0).min(7.0)
        };

        let response = interact(ui, rect, "Seed notes", Sense::click_and_drag());
        let pressed_at =
            ui.input(|input| input.pointer.press_origin()).or(response.interact_pointer_pos());
        let begins = response.drag_started() || response.clicked();
        if let Some(point) = pressed_at.filter(|_| begins) {
            let mut others = notes.to_vec();
            let found = under(point).map(|index| others.remove(index));
            let kind = match found {
                Some(note) if !is_at_end(&note, point) => DragKind::Move(roll.time_at(point.x)),
                _ => DragKind::Resize,
            };
            let note = found.unwrap_or_else(|| {
                let new =
                    new_note(roll.time_at(point.x).floor(grid), roll.key_at(point), grid, notes);
                PlayedNote { length: span_of(&new).length(), ..new }
            });
            // A click removes a note, or adds one.
            let kept = Some(note).filter(|_| found.is_none() || !response.clicked());
            studio.draw_line(
                Clip::with_ties(others.iter().copied().chain(kept).collect(), roll.span.end, metre),
                true,
            );
            self.drag = Some(NoteDrag { others, note, kind });
        }
        self.drag.take_if(|_| !response.dragged());
        if let Some((drag, point)) = self.drag.as_ref().zip(response.interact_pointer_pos()) {
            let dragged =
                drag.dragged(roll.time_at(point.x), roll.key_at(point), grid, roll.span.end);
            let notes = drag.others.iter().copied().chain([dragged]).collect();
            studio.draw_line(Clip::with_ties(notes, roll.span.end, metre), false);
            ui.ctx().request_repaint();
        }

        roll.paint_grid(ui.painter(), metre);
        let pointed = response.hover_pos().and_then(|point| Some((under(point)?, point)));
        let ink = |index| {
            if pointed.is_some_and(|it| it.0 == index) {
                accent(studio)
            } else {
                ink_of(studio.line)
            }
        };
        ui.painter().extend(
            roll.shapes(
                notes.iter().enumerate().map(|(index, it)| (span_of(it), it.key, ink(index))),
            ),
        );
        if let Some((index, point)) = pointed {
            let cursor = if is_at_end(&notes[index], point) {
                CursorIcon::ResizeHorizontal
            } else {
                CursorIcon::Grab
            };
            ui.ctx().set_cursor_icon(cursor);
        }
    }

    pub fn tools(&mut self, ui: &mut Ui, mut rect: Rect, studio: &mut Studio, clip: Option<&Clip>) {
        let mut line = rect.cut_bottom(ROW, 6.0);
        let is_used = Button::new("Use")
            .enabled(!self.typed.is_empty())
            .show(ui, line.cut_right(62.0, 6.0))
            .clicked();
        let hint = "Or type degrees, with dots for rests: 0 . 2 1";
        if is_entered(&field(ui, line, "Pattern", &mut self.typed, hint)) || is_used {
            studio.type_line(&self.typed);
            self.middle = Self::of(studio, studio.line_clip().as_ref()).middle;
        }

        nudges(ui, rect.cut_bottom(ROW, 6.0), studio, clip);

        let mut line = rect.cut_bottom(ROW, 4.0);
        caption(
            ui,
            rect,
            Align2::LEFT_BOTTOM,
            "Click to add or remove a note. Drag it to move, or its end to stretch.",
        );
        for (name, icon, by) in
            [("Show higher keys", Icon::Up, 6), ("Show lower keys", Icon::Down, -6)]
        {
            if Button::symbol(name, icon).tip(name).show(ui, line.cut_left(32.0, 2.0)).clicked() {
                self.middle = (self.middle + by).clamp(self.rows / 2, 127 - self.rows / 2);
            }
        }
        line.min.x += GAP;
        let metre = metre_of(studio, clip);
        let bars = self.length(studio, clip).ceil(metre.bar()) / metre.bar();
        let [fewer, count, more] = [32.0, 58.0, 32.0].map(|width| line.cut_left(width, 0.0));
        write(ui.painter(), count, Align2::CENTER_CENTER, &counted(bars, "bar"), BODY, TEXT);
        for (place, name, icon, bars) in [
            (fewer, "Remove a bar", Icon::Minus, bars - 1),
            (more, "Add a bar", Icon::Plus, bars + 1),
        ] {
            let is_allowed = (1..=Seed::MAX_BARS.into()).contains(&bars);
            if Button::symbol(name, icon).tip(name).enabled(is_allowed).show(ui, place).clicked() {
                self.blank_bars = bars;
                if let Some(clip) = clip {
                    studio.draw_line(resized(clip, metre.bar() * bars), true);
                }
            }
        }
        let clear = Button::new("Clear").tip("Remove every note.").enabled(clip.is_some());
        if clear.show(ui, line.cut_right(62.0, 0.0)).clicked() {
            self.blank_bars = bars;
            studio.draw_line(None, true);
        }
    }
}

pub(super) fn ink_of(line: Line) -> egui::Color32 {
    colour(if line == Line::Seed { Kind::Seed } else { Kind::Guest })
}

/// A guest may have a metre of its own.
pub(super) fn metre_of(studio: &Studio, clip: Option<&Clip>) -> Metre {
    clip.map_or_else(|| studio.seed_metre(), Clip::metre)
}

/// Buttons that move all the notes at once.
fn nudges(ui: &Ui, line: Rect, studio: &mut Studio, clip: Option<&Clip>) {
    let to_grid = clip.and_then(|clip| studio.shift_of(clip)).map(|shift| -shift);
    let buttons = [
        ("Earlier", "Move every note a 16th earlier.", Some(-Ticks::SIXTEENTH)),
        ("Later", "Move every note a 16th later.", Some(Ticks::SIXTEENTH)),
        ("To grid", "Move playing that is steadily early or late onto the beat.", to_grid),
    ];
    for (place, (name, tip, by)) in line.columns(buttons.len(), 6.0).zip(buttons) {
        let nudge = clip.zip(by);
        let button = Button::new(name).tip(tip).enabled(nudge.is_some()).show(ui, place);
        if let Some((clip, by)) = nudge.filter(|_| button.clicked()) {
            // It may be the notice of the shift that this mends.
            studio.message = None;
            studio.draw_line(clip.nudged(by), true);
        }
    }
}

/// A note hangs over the new end by no more than it hung over the old one.
fn resized(clip: &Clip, length: Ticks) -> Option<Clip> {
    let cut = |note: &PlayedNote| {
        let tie = (note.end() - clip.length()).max(Ticks::ZERO);
        PlayedNote { length: note.length.min(length + tie - note.start), ..*note }
    };
    Clip::with_ties(clip.notes().iter().map(cut).collect(), length, clip.metre())
}

/// On the channel of the others, so that drums stay drums.
fn new_note(start: Ticks, key: Key, grid: Ticks, others: &[PlayedNote]) -> PlayedNote {
    let channel = others.first().map_or(Channel::FIRST, |note| note.channel);
    let length = if grid.is_triplet() { grid } else { grid * 2 };
    PlayedNote { start, key, length, velocity: Velocity::DEFAULT, channel }
}

impl NoteDrag {
    /// It moves by whole steps of the grid, and so keeps the player's timing.
    fn dragged(&self, time: Ticks, key: Key, grid: Ticks, end: Ticks) -> PlayedNote {
        let note = self.note;
        match self.kind {
            DragKind::Move(grabbed_at) => {
                let start = note.start + (time - grabbed_at).round(grid);
                let start = start.max(note.start.min(Ticks::ZERO)).min(note.start.max(end - grid));
                PlayedNote { start, key, ..note }
            }
            DragKind::Resize => {
                PlayedNote { length: (time.round(grid) - note.start).max(grid), ..note }
            }
        }
    }
}
