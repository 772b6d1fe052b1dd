//! What a phrase is grown from: notes that were played, or a pattern that was written.

use serde::{Deserialize, Serialize};

use super::{CLOSING, EARLIEST, Memory, ROUNDING, Tie};
use crate::expression::{self, Move};
use crate::midi::PlayedNote;
use crate::operad::{self, MultiPattern};
use crate::pitch::SignedKey;
use crate::settings::Split;
use crate::time::{Metre, Span, Ticks};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Seed {
    Played(Clip),
    /// One voice in the paper's notation.
    Written {
        pattern: MultiPattern,
        metre: Metre,
    },
}

/// Why a typed or saved seed cannot be grown.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum SeedError {
    #[error(transparent)]
    Notation(#[from] operad::Error),
    #[error("a seed has one voice, but this has {0}")]
    SeveralVoices(usize),
    #[error("the seed has no notes; write degrees such as 0 . 2 1")]
    NoNotes,
    #[error("the seed passes the limit of {} notes", Seed::MAX_NOTES)]
    TooManyNotes,
    #[error("the seed passes the limit of {} steps", Seed::MAX_STEPS)]
    TooManySteps,
    #[error("a degree of the seed passes the limit of ±{}", Seed::MAX_DEGREE)]
    DegreeTooLarge,
    #[error("the seed's notes do not lie within it")]
    NotesOutside,
}

impl Seed {
    pub const MAX_NOTES: usize = 1024;
    pub const MAX_BARS: u8 = 32;
    /// The limit for a phrase too.
    pub const MAX_STEPS: usize = 16_384;
    const MAX_DEGREE: i64 = 999;

    pub fn written(text: &str, metre: Metre) -> Result<Self, SeedError> {
        let pattern = text.parse::<MultiPattern>()?;
        let seed = Self::Written { pattern, metre };
        seed.check().map(|()| seed)
    }

    /// The bars in which its notes start, from its own start. A written one has no place in a song.
    pub fn bars(&self) -> Span {
        let last = self.clip().and_then(|it| it.notes().last());
        Span::new(
            Ticks::ZERO,
            last.map_or(Ticks::ZERO, |it| {
                it.start.max(Ticks::ZERO).floor(self.metre().bar()) + self.metre().bar()
            }),
        )
    }

    pub fn metre(&self) -> Metre {
        match self {
            Self::Played(Clip { metre, .. }) | Self::Written { metre, .. } => *metre,
        }
    }

    /// `None` if it was written.
    pub fn clip(&self) -> Option<&Clip> {
        match self {
            Self::Played(clip) => Some(clip),
            Self::Written { .. } => None,
        }
    }

    /// Checks a seed that was typed or loaded.
    pub fn check(&self) -> Result<(), SeedError> {
        let pattern = match self {
            Self::Played(clip) => return clip.check(),
            Self::Written { pattern, .. } => pattern,
        };
        if pattern.multiplicity() > 1 {
            Err(SeedError::SeveralVoices(pattern.multiplicity()))
        } else if pattern.arity() == 0 {
            Err(SeedError::NoNotes)
        } else if pattern.arity() > Self::MAX_NOTES {
            Err(SeedError::TooManyNotes)
        } else if pattern.length() > Self::MAX_STEPS {
            Err(SeedError::TooManySteps)
        } else if pattern.degrees().any(|degree| degree.0.abs() > Self::MAX_DEGREE) {
            Err(SeedError::DegreeTooLarge)
        } else {
            Ok(())
        }
    }
}

/// Some bars of notes, timed from the first bar line.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Clip {
    /// In order, and never empty. They start within the clip, and a tied one ends after it.
    notes: Vec<PlayedNote>,
    length: Ticks,
    metre: Metre,
    /// Notes past the limit were left out.
    crowded: bool,
    /// In order, and within the clip.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    moves: Vec<Move>,
    /// The key signature of the file that it came from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    signature: Option<SignedKey>,
}

impl Clip {
    /// No note rings on past this many bars from the clip's start.
    const LONGEST_TIE: i64 = 2 * Seed::MAX_BARS as i64;

    /// As [`Self::with_ties`], but every note ends with the clip.
    pub fn new(notes: Vec<PlayedNote>, length: Ticks, metre: Metre) -> Option<Self> {
        let mut clip = Self::with_ties(notes, length, metre)?;
        for note in &mut clip.notes {
            note.length = note.length.min(clip.length - note.start);
        }
        Some(clip)
    }

    /// Keeps what starts within `length`, up to the limits. `None` if that is nothing.
    pub fn with_ties(mut notes: Vec<PlayedNote>, length: Ticks, metre: Metre) -> Option<Self> {
        let length = length.min(metre.bar() * Seed::MAX_BARS.into());
        notes.retain(|note| (-EARLIEST..length).contains(&note.start));
        notes.sort_unstable();
        let crowded = notes.len() > Seed::MAX_NOTES;
        notes.truncate(Seed::MAX_NOTES);
        for note in &mut notes {
            let longest = metre.bar() * Self::LONGEST_TIE - note.start;
            note.length = note.length.clamp(Ticks::ONE, longest);
        }
        // The order goes by lengths too, and a saved clip must be in it.
        notes.sort_unstable();
        (length > Ticks::ZERO && !notes.is_empty()).then_some(Self {
            notes,
            length,
            metre,
            crowded,
            moves: Vec::new(),
            signature: None,
        })
    }

    /// With the expression that `moves` have from `start` on. That of an upbeat lies before it.
    pub fn with_moves(self, moves: &[Move], start: Ticks, has_upbeat: bool) -> Self {
        let mut own = expression::excerpt(moves, Span::new(start, start + self.length));
        if has_upbeat {
            let bar = Span::new(start - self.metre.bar(), start);
            let free_from = own.last().map_or(Ticks::ZERO, |last| last.at);
            let upbeat = expression::within(moves, bar).iter();
            own.extend(
                upbeat.map(|it| it.moved(self.length - start)).filter(|it| it.at > free_from),
            );
        }
        own.truncate(Memory::MAX_MOVES);
        Self { moves: own, ..self }
    }

    /// As a window hears it, which closes a 64th early: a note that sounds then lasts to the end.
    pub(super) fn held_to_its_end(mut self) -> Self {
        for note in self.notes.iter_mut().filter(|it| it.end() >= self.length - CLOSING) {
            note.length = note.length.max(self.length - note.start);
        }
        self.notes.sort_unstable();
        self
    }

    /// Without its bars from `length` on, unless a note starts there.
    pub fn ending_at(mut self, length: Ticks) -> Self {
        if self.notes.iter().all(|it| it.start < length) && length > Ticks::ZERO {
            self.moves.retain(|it| it.at < length);
            self.length = length;
        }
        self
    }

    pub fn signed_as(self, signature: Option<SignedKey>) -> Self {
        Self { signature, ..self }
    }

    pub fn signature(&self) -> Option<SignedKey> {
        self.signature
    }

    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    pub fn notes(&self) -> &[PlayedNote] {
        &self.notes
    }

    pub fn metre(&self) -> Metre {
        self.metre
    }

    /// Without the keys below `split`. `None` if it has no others.
    pub fn above(&self, split: Split) -> Option<Self> {
        let notes = Vec::from_iter(self.notes.iter().copied().filter(|it| !split.is_above(it.key)));
        (!notes.is_empty()).then(|| Self { notes, moves: self.moves.clone(), ..*self })
    }

    /// With every note later `by` less than its length. One that leaves it comes in at the other end.
    pub fn nudged(&self, by: Ticks) -> Option<Self> {
        let nudged = |note: &PlayedNote| match note.start + by {
            start if start < -EARLIEST => note.moved(by + self.length),
            start if start >= self.length - CLOSING => note.moved(by - self.length),
            _ => note.moved(by),
        };
        let clip =
            Self::with_ties(self.notes.iter().map(nudged).collect(), self.length, self.metre)?;
        let nudged = |it: &Move| Move { at: (it.at + by) % self.length, ..*it };
        let mut moves = Vec::from_iter(self.moves.iter().map(nudged));
        moves.sort_by_key(|it| it.at);
        Some(Self { moves, signature: self.signature, ..clip })
    }

    pub fn length(&self) -> Ticks {
        self.length
    }

    pub fn is_crowded(&self) -> bool {
        self.crowded
    }

    fn check(&self) -> Result<(), SeedError> {
        let has_tidy_moves = self.moves.len() <= Memory::MAX_MOVES
            && self.moves.is_sorted_by_key(|it| it.at)
            && self.moves.iter().all(|it| (Ticks::ZERO..self.length).contains(&it.at));
        match Self::with_ties(self.notes.clone(), self.length, self.metre)
            .filter(|_| has_tidy_moves)
        {
            Some(tidy) if tidy.notes == self.notes && tidy.length == self.length => Ok(()),
            _ => Err(SeedError::NotesOutside),
        }
    }

    /// Whether `other`, just heard, differs by no more than a host's rounding.
    pub fn sounds_like(&self, other: &Self) -> bool {
        (self.length, self.metre) == (other.length, other.metre)
            && sound_alike(&self.notes, &other.notes, self.length)
    }

    /// Whether `other` also has the same expression.
    pub fn is_played_like(&self, other: &Self) -> bool {
        self.sounds_like(other) && move_alike(&self.moves, &other.moves)
    }

    /// The clip with the lengths that `ties` give, if that is a change.
    pub fn tied(&self, ties: &[Tie]) -> Option<Self> {
        let mut notes = self.notes.clone();
        for tie in ties.iter().filter(|tie| !tie.is_in_song) {
            if let Some(index) = tie.corrects(&notes) {
                notes[index].length = tie.note.length;
            }
        }
        let (crowded, moves) = (self.crowded, self.moves.clone());
        let clip = Self { crowded, moves, ..Self::with_ties(notes, self.length, self.metre)? };
        (clip != *self).then_some(clip)
    }
}

/// Compares the notes of two windows that end at `end`. One of `those` that lasts just to the end
/// may still be held, and so is as long as any.
pub(super) fn sound_alike(these: &[PlayedNote], those: &[PlayedNote], end: Ticks) -> bool {
    let by_key = |notes: &[PlayedNote]| {
        let mut notes = notes.to_vec();
        notes.sort_unstable_by_key(|note| (note.key, note.channel, note.start));
        notes
    };
    let alike = |(a, b): (PlayedNote, PlayedNote)| {
        let both_held_to_the_end =
            a.end().min(b.end()) >= end - CLOSING - ROUNDING && b.end() <= end;
        (a.key, a.channel) == (b.key, b.channel)
            && a.velocity.get().abs_diff(b.velocity.get()) <= 1
            && (a.start - b.start).abs() <= ROUNDING
            && ((a.end() - b.end()).abs() <= ROUNDING || both_held_to_the_end)
    };
    // Most windows differ, and this tells so without sorting them.
    let sum =
        |notes: &[PlayedNote]| (notes.len(), notes.iter().map(|it| it.key.index()).sum::<usize>());
    sum(these) == sum(those) && by_key(these).into_iter().zip(by_key(those)).all(alike)
}

/// Whether two lists differ by no more than a host's rounding.
pub(super) fn move_alike(these: &[Move], those: &[Move]) -> bool {
    let alike =
        |(a, b): (&Move, &Move)| (a.at - b.at).abs() <= ROUNDING && *a == Move { at: a.at, ..*b };
    these.len() == those.len() && these.iter().zip(those).all(alike)
}
