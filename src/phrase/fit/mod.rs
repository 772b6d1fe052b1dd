//! Makes notes fit chords. The seed's notes stay or move as Fit says, and then all that growth adds
//! is made from the chord that sounds under it.
//!
//! Pitches here are semitones from key 0, after Transpose. They may lie beyond the keyboard.

mod after;
mod degrees;
mod line;
mod live;
mod moves;
mod palette;
mod sources;
mod spelling;
#[cfg(test)]
mod tests;
mod tones;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ops::RangeInclusive;

pub(super) use self::degrees::{DegreePitches, Degrees};
pub(crate) use self::live::Live;
pub(super) use self::moves::Moves;
pub(super) use self::palette::Palette;
pub(super) use self::sources::SeedChords;
pub(crate) use self::sources::fit_in_effect;
pub(crate) use self::sources::{ChordSource, PhraseChords};
use self::spelling::Spelling;
use super::leaf::Leaf;
use super::theme::Tone;
use super::{GrownNote, Theme};
use crate::harmony::{Chord, Timeline};
use crate::pitch::Classes;
use crate::settings::Fit;
use crate::time::{Span, Ticks};

/// In semitones from key 0.
pub(super) type Semitones = i64;

/// The chords under a phrase, and all else that fitting its notes takes.
pub(super) struct Fitting<'a> {
    theme: &'a Theme,
    how: Fit,
    /// From the phrase's start.
    chords: Timeline,
    /// The seed's own, from its start, if its notes are to leave them.
    own: Option<Timeline>,
    is_a_melody: bool,
    scale: Classes,
    own_scale: Classes,
    /// A chord's tones outside these are not used.
    usable: Classes,
    spelling: Spelling,
    /// The seed's lowest pitch.
    lowest: Semitones,
    /// What Spread allows.
    range: RangeInclusive<Semitones>,
    /// While grafts are chosen, a note past Spread is left there, so that its graft is refused.
    folds_into_range: bool,
    /// The last two that were looked up. Notes come in order, and ask about their own and the next.
    recent_chords: [Cell<Option<(Span, Palette)>>; 2],
    /// By whether they go with the root, and the chords that they are from and to.
    known_moves: RefCell<HashMap<(bool, Palette, Palette), Moves>>,
}

/// A note struck this long before a change of chord, and held over it, belongs to the new chord.
const ANTICIPATION: Ticks = Ticks::EIGHTH;

impl Fitting<'_> {
    /// `time` counts from the start of the section of `leaf`, here and below.
    pub fn palette(&self, leaf: &Leaf, time: Ticks) -> Palette {
        self.palette_at(leaf.origin + time)
    }

    /// At a time of the phrase, or of the bar after it.
    pub fn palette_at(&self, time: Ticks) -> Palette {
        self.chord_at(time).1
    }

    /// That of the chord which a leaf belongs to.
    pub fn home_palette(&self, leaf: &Leaf) -> Palette {
        let held = Span::new(leaf.start, leaf.start + leaf.held(self.theme));
        self.palette(leaf, self.home(leaf, held))
    }

    #[inline]
    fn chord_at(&self, time: Ticks) -> (Span, Palette) {
        let mut recent = self.recent_chords.iter().filter_map(Cell::get);
        recent.find(|(span, _)| span.contains(time)).unwrap_or_else(|| self.look_up(time))
    }

    #[cold]
    fn look_up(&self, time: Ticks) -> (Span, Palette) {
        let found = (self.chords.span_at(time), self.palette_of(self.chords.chord_at(time)));
        let [last, before] = &self.recent_chords;
        before.set(last.replace(Some(found)));
        found
    }

    /// How long the chord at a time of the phrase lasts.
    pub fn chord_span_at(&self, time: Ticks) -> Span {
        self.chords.span_at(time)
    }

    fn palette_of(&self, chord: Option<Chord>) -> Palette {
        Palette::over(chord, self.scale, self.usable)
    }

    /// How long the chord that sounds at `time` lasts.
    pub fn chord_span(&self, leaf: &Leaf, time: Ticks) -> Span {
        let Span { start, end } = self.chord_at(leaf.origin + time).0;
        Span::new(start - leaf.origin, end - leaf.origin)
    }

    /// When the chord that sounds at `time` ends.
    pub fn next_change(&self, leaf: &Leaf, time: Ticks) -> Ticks {
        self.chord_span(leaf, time).end
    }

    /// Where a note that lasts for `span` meets the chord that it belongs to.
    pub fn home(&self, leaf: &Leaf, span: Span) -> Ticks {
        let change = self.next_change(leaf, span.start);
        let before = change - span.start;
        if before <= ANTICIPATION && span.end.min(leaf.limit) - change >= before {
            change
        } else {
            span.start
        }
    }

    /// Whether the seed's notes move to the chords too.
    pub fn moves_the_seed(&self) -> bool {
        self.own.is_some()
    }

    #[inline]
    pub fn pitch(&self, tone: &Tone) -> Semitones {
        self.spelling.pitch(self.theme, tone.degree, tone.accidental)
    }

    #[inline]
    pub fn pitch_of_note(&self, note: &GrownNote) -> Semitones {
        self.spelling.pitch(self.theme, note.degree, note.accidental)
    }

    /// `tone`, moved by so many degrees of the key.
    pub fn pitch_moved(&self, tone: &Tone, degrees: i64) -> Semitones {
        self.pitch(&tone.moved(degrees, &self.theme.key.scale))
    }

    pub fn with_pitch(&self, tone: &Tone, pitch: Semitones) -> Tone {
        let (degree, accidental) = self.spelling.spell(pitch);
        Tone { degree, accidental, ..*tone }
    }

    pub fn note_at_pitch(&self, note: GrownNote, pitch: Semitones) -> GrownNote {
        let (degree, accidental) = self.spelling.spell(pitch);
        GrownNote { degree, accidental, follows_chords: true, ..note }
    }

    /// Whether a leaf's notes would move to another chord.
    pub fn follows_chords(&self, leaf: &Leaf) -> bool {
        leaf.is_added || leaf.edit.is_repitched || self.how != Fit::AddedNotes
    }

    pub fn is_in_range(&self, pitch: Semitones) -> bool {
        self.range.contains(&pitch)
    }

    /// As [`Moves::new`], but each is worked out once.
    pub fn moves(&self, how: Fit, from: Palette, to: Palette) -> Moves {
        if from.chord == to.chord {
            return Moves::default();
        }
        let mut known = self.known_moves.borrow_mut();
        *known.entry((how == Fit::Root, from, to)).or_insert_with(|| Moves::new(how, from, to))
    }

    /// Keeps a note that follows the chords within Spread, and ends it where a new chord has no
    /// place for it. Says whether it has a pitch within Spread.
    pub fn trim(&self, leaf: &Leaf, note: &mut GrownNote) -> bool {
        if !leaf.is_added && !leaf.is_changed() && !self.moves_the_seed() {
            return true;
        }
        let (mut pitch, mut end) = (self.pitch_of_note(note), note.end);
        let home = || self.home(leaf, Span::new(note.at, note.end));
        if self.folds_into_range && !self.is_in_range(pitch) {
            let Some(folded) = self.palette(leaf, home()).folded(pitch, &self.range) else {
                return false;
            };
            pitch = folded;
        }
        if self.next_change(leaf, note.at) < end {
            end = self.clash(leaf, pitch, Span::new(home(), end)).unwrap_or(end);
        }
        (note.degree, note.accidental) = self.spelling.spell(pitch);
        note.end = end.max(note.start + Ticks::ONE);
        true
    }

    /// The first change within `span` to a chord that lacks `pitch`. Legato playing overlaps a
    /// change by a little, and that is no clash.
    pub fn clash(&self, leaf: &Leaf, pitch: Semitones, span: Span) -> Option<Ticks> {
        let mut change = self.next_change(leaf, span.start);
        while change + Ticks::THIRTY_SECOND < span.end {
            if !self.palette(leaf, change).tones.has(pitch) {
                return Some(change);
            }
            change = self.next_change(leaf, change);
        }
        None
    }
}
