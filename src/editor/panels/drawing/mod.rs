//! Editing the seed or a guest: with the mouse on a larger roll, or in the paper's notation.

mod notes;
mod selection;
mod tools;
mod velocity;

use std::collections::BTreeSet;

use egui::{Color32, Pos2, Rect, Ui, Vec2};

use self::notes::NoteDrag;
use self::selection::Selection;
use super::zoom::Zoom;
use crate::capture::{Clip, Seed};
use crate::editor::look::{Cut, colour};
use crate::editor::roll::{Roll, Rows};
use crate::editor::studio::{Line, Studio};
use crate::midi::{Key, PlayedNote};
use crate::operad::Degree;
use crate::phrase::Kind;
use crate::pitch::RootedScale;
use crate::settings::{Root, ScaleChoice};
use crate::time::{Metre, Span, Ticks};

/// In General MIDI: kick, snare, clap, the hats, three toms, crash and ride.
const KIT: [i64; 10] = [36, 38, 39, 42, 46, 45, 47, 50, 49, 51];

pub(super) struct Drawing {
    pub line: Line,
    /// The key in the middle of the roll. It stays put while notes are moved.
    middle: i64,
    rows: i64,
    /// The rows for drums: a usual kit, and every key that the seed has had since editing began.
    kit: BTreeSet<Key>,
    /// What the wheel has turned that is less than a row.
    scrolled: f32,
    /// The length of a seed that has no notes yet.
    blank_bars: i64,
    zoom: Zoom,
    tool: Tool,
    snaps: bool,
    /// What notes snap to. Auto would read another scale after each note, so this is the one that
    /// was shown when editing began, or when Root or Scale was last set.
    scale: RootedScale,
    scale_of: (Root, ScaleChoice),
    /// Editing began with no phrase to tell the key, and the song's chords will tell it.
    awaits_the_key: bool,
    selection: Selection,
    drag: Option<NoteDrag>,
    /// Where the pointer last was in a stroke through the velocities, and whether it has set one.
    velocity_stroke: Option<(Pos2, bool)>,
    typed: String,
    /// The notes of a typed line, once the roll has been moved to them.
    written: Option<Clip>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tool {
    Draw,
    Select,
}

/// The notes that are being edited, where they are drawn.
struct Canvas<'a> {
    roll: Roll<'a>,
    notes: &'a [PlayedNote],
    length: Ticks,
    metre: Metre,
    grid: Ticks,
}

impl Canvas<'_> {
    /// A tied note is drawn up to the seed's end.
    fn span_of(&self, note: &PlayedNote) -> Span {
        Span::new(note.start, note.end().min(self.length))
    }

    fn clip_of(&self, notes: impl IntoIterator<Item = PlayedNote>) -> Option<Clip> {
        Clip::with_ties(notes.into_iter().collect(), self.length, self.metre)
    }
}

impl Drawing {
    pub fn of(studio: &Studio, clip: Option<&Clip>) -> Self {
        let typed = match studio.line_seed().as_deref() {
            Some(Seed::Written { pattern, .. }) => pattern.to_string(),
            _ => String::new(),
        };
        // A blank guest starts in the seed's register.
        let (middle, rows) = register_of(clip.or(studio.seed_clip().as_ref()));
        Self {
            line: studio.line,
            middle,
            rows,
            kit: KIT.map(Key::clamped).into(),
            scrolled: 0.0,
            blank_bars: 2,
            zoom: Zoom::on("these notes"),
            tool: Tool::Draw,
            snaps: true,
            scale: studio.key(),
            scale_of: scale_settings(studio),
            awaits_the_key: studio.picture.is_none() && studio.has_progression(),
            selection: Selection::default(),
            drag: None,
            velocity_stroke: None,
            typed,
            written: None,
        }
    }

    fn length(&self, studio: &Studio, clip: Option<&Clip>) -> Ticks {
        clip.map_or(studio.seed_metre().bar() * self.blank_bars, Clip::length)
    }

    pub fn zoom_buttons(&mut self, ui: &Ui, rect: &mut Rect, studio: &Studio, clip: Option<&Clip>) {
        self.zoom.buttons(ui, rect, self.length(studio, clip), metre_of(studio, clip));
    }

    pub fn show(&mut self, ui: &Ui, mut rect: Rect, studio: &mut Studio, clip: Option<&Clip>) {
        self.catch_up(studio, clip);
        let wheel = ui.input(|input| input.smooth_scroll_delta());
        let wheel = if ui.rect_contains_pointer(rect) { wheel } else { Vec2::ZERO };
        self.scrolled += wheel.y * self.rows as f32 / 400.0;
        self.scroll(self.scrolled as i64);
        self.scrolled = self.scrolled.fract();
        let length = self.length(studio, clip);
        let span = self.zoom.span(ui, &mut rect, length, wheel.x);
        let lane = rect.cut_bottom(velocity::HEIGHT, 4.0);
        let rows = if studio.is_drums() {
            Rows::around(self.kit.iter().copied(), true)
        } else {
            Rows::centred(self.middle, self.rows)
        };
        let triplets = studio.phrase().map(|phrase| phrase.step).filter(|step| step.is_triplet());
        let canvas = Canvas {
            roll: Roll { rect, span, rows: &rows },
            notes: clip.map_or(&[][..], Clip::notes),
            length,
            metre: metre_of(studio, clip),
            grid: triplets.unwrap_or(Ticks::SIXTEENTH),
        };
        self.notes(ui, &canvas, studio);
        self.velocities(ui, lane, &canvas, studio);
    }

    /// With what has changed outside this roll.
    fn catch_up(&mut self, studio: &Studio, clip: Option<&Clip>) {
        let is_written = matches!(studio.line_seed().as_deref(), Some(Seed::Written { .. }));
        let is_retyped = is_written && self.written.as_ref() != clip;
        if is_retyped {
            self.written = clip.cloned();
            (self.middle, self.rows) = register_of(clip);
        }
        let now = scale_settings(studio);
        let is_told = self.awaits_the_key && studio.picture.is_some();
        self.awaits_the_key &= !is_told;
        if is_retyped || is_told || now != self.scale_of || now.1 == ScaleChoice::Custom {
            (self.scale, self.scale_of) = (studio.key(), now);
        }
        let notes = clip.map_or(&[][..], Clip::notes);
        self.selection.keep_among(notes);
        self.kit.extend(notes.iter().map(|note| note.key).filter(|_| studio.is_drums()));
    }

    fn scroll(&mut self, keys: i64) {
        self.middle = (self.middle + keys).clamp(self.rows / 2, 127 - self.rows / 2);
    }

    /// The scale that notes keep to just now.
    fn snapping(&self, studio: &Studio) -> Option<&RootedScale> {
        (self.snaps && !studio.is_drums()).then_some(&self.scale)
    }
}

/// Those that the shown phrase was grown with, since its key comes a little after a change.
fn scale_settings(studio: &Studio) -> (Root, ScaleChoice) {
    let settings = studio.phrase().map_or(&studio.settings, |phrase| &phrase.settings);
    (settings.root, settings.scale)
}

/// The middle key, and how many rows it takes to show the notes with some room.
fn register_of(clip: Option<&Clip>) -> (i64, i64) {
    let keys = || clip.into_iter().flat_map(Clip::notes).map(|note| note.key);
    let width = keys().max().zip(keys().min()).map_or(0, |(high, low)| high.get() - low.get());
    (Rows::around(keys(), false).middle(), (i64::from(width) + 5).clamp(21, 37))
}

/// So many steps up the scale from its nearest note, or with no scale so many semitones up.
fn stepped(key: Key, steps: i64, scale: Option<&RootedScale>) -> Key {
    Key::clamped(match scale {
        Some(scale) => scale.cents(Degree(scale.nearest(key).0 + steps)).nearest_key(),
        None => i64::from(key.get()) + steps,
    })
}

pub(super) fn ink_of(line: Line) -> Color32 {
    colour(if line == Line::Seed { Kind::Seed } else { Kind::Guest })
}

/// A guest may have a metre of its own.
pub(super) fn metre_of(studio: &Studio, clip: Option<&Clip>) -> Metre {
    clip.map_or_else(|| studio.seed_metre(), Clip::metre)
}
