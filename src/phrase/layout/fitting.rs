//! Makes notes fit chords. The seed's notes stay or move as Fit says, and then all that growth adds
//! is made from the chord that sounds under it.
//!
//! Pitches here are semitones from key 0, after Transpose. They may lie beyond the keyboard.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::leaf::Leaf;
use crate::capture::Part;
use crate::harmony::{Chord, Reading, Timeline};
use crate::phrase::analysis::{
    ChordSource, Moves, Palette, PhraseChords, SeedChords, Semitones, Spelling, Theme, Tone,
};
use crate::phrase::terms::GrownNote;
use crate::pitch::Classes;
use crate::settings::{ChordsFrom, Fit};
use crate::time::{Span, Ticks};

/// The chords under a phrase, and all else that fitting its notes takes.
pub(crate) struct Fitting<'a> {
    pub(super) theme: &'a Theme,
    pub(super) how: Fit,
    /// From the phrase's start.
    pub(super) chords: Timeline,
    /// The seed's own, from its start, if its notes are to leave them.
    pub(super) own: Option<Timeline>,
    pub source: ChordSource,
    /// The audio thread moves all of the part to a chord that is played.
    follows_live: bool,
    pub(super) is_a_melody: bool,
    pub(super) is_a_bass_line: bool,
    scale: Classes,
    pub(super) own_scale: Classes,
    /// A chord's tones outside these are not used.
    pub(super) usable: Classes,
    pub(super) spelling: Spelling,
    /// The seed's lowest pitch.
    pub(super) lowest: Semitones,
    /// What Spread allows.
    range: RangeInclusive<Semitones>,
    /// While grafts are chosen, a note past Spread is left there, so that its graft is refused.
    folds_into_range: bool,
    /// Those of `chords`, by their numbers.
    palettes: Vec<OnceCell<Palette>>,
    /// Notes come in order, and most ask about the chord of the one before.
    last_chord: Cell<Option<(Span, Palette)>>,
    /// By whether they go with the root, and the chords that they are from and to.
    known_moves: RefCell<HashMap<(bool, Palette, Palette), Moves>>,
}

/// A note struck this long before a change of chord, and held over it, belongs to the new chord.
pub(crate) const ANTICIPATION: Ticks = Ticks::EIGHTH;

impl Fitting<'_> {
    /// `time` counts from the start of the section of `leaf`, here and below.
    pub fn palette(&self, leaf: &Leaf, time: Ticks) -> Palette {
        self.palette_at(leaf.origin + time)
    }

    /// At a time of the phrase, or of the bar after it.
    pub fn palette_at(&self, time: Ticks) -> Palette {
        self.chord_at(time).1
    }

    /// The palette of the chord that a leaf belongs to.
    pub fn home_palette(&self, leaf: &Leaf) -> Palette {
        let held = Span::new(leaf.start, leaf.start + leaf.held(self.theme));
        self.palette(leaf, self.home(leaf, held))
    }

    #[inline]
    pub fn chord_at(&self, time: Ticks) -> (Span, Palette) {
        self.last_chord.get().filter(|it| it.0.contains(time)).unwrap_or_else(|| self.look_up(time))
    }

    fn look_up(&self, time: Ticks) -> (Span, Palette) {
        let (number, span, chord) = self.chords.find(time);
        let found = (span, *self.palettes[number].get_or_init(|| self.palette_of(chord)));
        self.last_chord.set(Some(found));
        found
    }

    pub fn palette_of(&self, chord: Option<Chord>) -> Palette {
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

    pub fn pitch(&self, tone: &Tone) -> Semitones {
        self.spelling.pitch(self.theme, tone.degree, tone.accidental)
    }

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
        leaf.is_added || leaf.edit.is_repitched || self.how != Fit::AddedNotes || self.follows_live
    }

    pub fn is_in_range(&self, pitch: Semitones) -> bool {
        self.range.contains(&pitch)
    }

    /// Where a pitch of a leaf sounds if it is past Spread.
    pub(super) fn within_spread(&self, leaf: &Leaf, pitch: Semitones) -> Option<Semitones> {
        self.home_palette(leaf).folded(pitch, &self.range).filter(|_| !self.is_in_range(pitch))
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
        let is_as_played = !leaf.is_added && !leaf.is_changed() && !self.moves_the_seed();
        // A player has chosen its strikes for these very chords.
        let is_a_strike =
            leaf.strike.is_some() && leaf.ornament.is_none() && !leaf.edit.is_repitched;
        if is_as_played || is_a_strike {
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

impl<'a> SeedChords<'a> {
    /// What the grafts of a phrase of `length` are chosen over. A player knows the chords that it is
    /// given. Otherwise they are the same for each repeat and each Transpose, and no chord that is
    /// played changes them, so they all have the same grafts.
    pub fn for_choosing(&self, length: Ticks) -> Fitting<'a> {
        let may_be_given = self.progression.is_some() || self.recipe.place.in_song.is_some();
        if self.theme.played_as.is_some() && may_be_given {
            let (fitting, _) = self.for_playing(length, None);
            if fitting.source.is_given() {
                return Fitting { folds_into_range: false, ..fitting };
            }
        }
        let chords = match (&self.own, &self.progression) {
            (Some((own, _)), _) => own.timeline.clone(),
            (None, Some(given)) => {
                // A phrase that keeps to one place has no use for the rest of a long song's chords.
                let own = self
                    .recipe
                    .length
                    .filter(|_| self.recipe.window.is_some() && self.recipe.settings.keeps_time());
                let needed = own.map_or(given.length(), |it| it + self.theme.metre.bar() * 2);
                self.excerpt(given, Ticks::ZERO, needed.min(given.length()))
            }
            (None, None) => Timeline::new([], self.theme.length),
        };
        let scale = self.own.as_ref().map_or(self.scale(), |(_, key)| self.scale_of(key));
        let usable = if self.progression.is_some() { Classes::ALL } else { self.of_the_seed() };
        Fitting { own: None, scale, usable, folds_into_range: false, ..self.fitting(chords, 0) }
    }

    /// What a phrase of `length` is played over. `own` has the seed's chords where growth has put
    /// its notes, if it has moved them.
    pub fn for_playing(&self, length: Ticks, own: Option<Timeline>) -> (Fitting<'a>, PhraseChords) {
        let transpose = self.recipe.settings.transpose.into();
        let own = own.as_ref().or(self.own_timeline());
        let mut source = self.source();
        // A fill at the end leads to the chord after it.
        let (phrase, length) = (Span::new(Ticks::ZERO, length), length + self.theme.metre.bar());
        let mut timeline = match &self.progression {
            Some(given) => self.excerpt(given, self.recipe.place.from_anchor, length),
            None => self.transposed(own, transpose).excerpt(Span::new(Ticks::ZERO, length)),
        };
        if let Some(played) = self.played_over(&timeline) {
            (timeline, source) = (played, ChordSource::Played);
        }
        let mut fitting = Fitting { source, ..self.fitting(timeline.clone(), transpose) };
        if !source.is_given() {
            fitting.usable = if transpose == 0 { self.of_the_seed() } else { self.scale() };
        } else if self.how != Fit::AddedNotes {
            fitting.own = Some(self.transposed(self.own_timeline(), transpose));
            // The seed's notes may move by a tritone, and take Spread with them.
            fitting.range = fitting.range.start() - 8..=fitting.range.end() + 8;
        }
        let (timeline, progression) = (timeline.excerpt(phrase), self.progression.clone());
        let (how, scale, lowest) = (self.how, self.scale(), fitting.lowest);
        (fitting, PhraseChords { timeline, source, progression, how, scale, lowest })
    }

    /// Where the chords come from, unless some are played.
    fn source(&self) -> ChordSource {
        match &self.own {
            _ if self.progression.is_some() => ChordSource::Progression,
            Some((Reading { is_guess: true, .. }, _)) => ChordSource::Guessed,
            _ => ChordSource::Read,
        }
    }

    fn fitting(&self, chords: Timeline, transpose: i64) -> Fitting<'a> {
        let (theme, spread) = (self.theme, i64::from(self.recipe.settings.spread));
        let spelling = Spelling::new(&theme.key, transpose);
        let pitches =
            || theme.all_tones().map(|it| spelling.pitch(theme, it.degree, it.accidental));
        let (lowest, highest) = (pitches().min().unwrap_or(0), pitches().max().unwrap_or(0));
        let palettes = vec![OnceCell::new(); chords.spans().len()];
        Fitting {
            theme,
            how: self.how,
            palettes,
            chords,
            own: None,
            source: self.source(),
            follows_live: self.recipe.settings.chords_from != ChordsFrom::Off
                && matches!(theme.played_as, Some(Part::Bass | Part::Keys)),
            is_a_melody: self.own.as_ref().is_some_and(|(reading, _)| reading.is_guess),
            is_a_bass_line: theme.moves_as_a_bass(lowest),
            scale: self.scale(),
            own_scale: self.own.as_ref().map_or(self.scale(), |(_, key)| key.classes()),
            usable: Classes::ALL,
            spelling,
            lowest,
            range: lowest - spread..=highest + spread,
            folds_into_range: true,

            last_chord: Cell::default(),
            known_moves: RefCell::default(),
        }
    }
}
