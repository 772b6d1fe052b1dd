//! What a phrase is grown from: notes that were played, or a pattern that was written.

use serde::{Deserialize, Serialize};

use super::{CLOSING, EARLIEST};
use crate::midi::PlayedNote;
use crate::operad::{self, MultiPattern};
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

    pub fn metre(&self) -> Metre {
        match self {
            Self::Played(Clip { metre, .. }) | Self::Written { metre, .. } => *metre,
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
    /// In order, and never empty.
    notes: Vec<PlayedNote>,
    length: Ticks,
    metre: Metre,
    /// Notes past the limit were left out.
    crowded: bool,
}

impl Clip {
    /// Keeps what starts within `length`, up to the limits. `None` if that is nothing.
    pub fn new(mut notes: Vec<PlayedNote>, length: Ticks, metre: Metre) -> Option<Self> {
        let length = length.min(metre.bar() * Seed::MAX_BARS.into());
        notes.retain(|note| (-EARLIEST..length).contains(&note.start));
        notes.sort_unstable();
        let crowded = notes.len() > Seed::MAX_NOTES;
        notes.truncate(Seed::MAX_NOTES);
        for note in &mut notes {
            note.length = note.length.clamp(Ticks::ONE, length - note.start);
        }
        (length > Ticks::ZERO && !notes.is_empty()).then_some(Self {
            notes,
            length,
            metre,
            crowded,
        })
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
        (!notes.is_empty()).then_some(Self { notes, ..*self })
    }

    pub fn length(&self) -> Ticks {
        self.length
    }

    pub fn is_crowded(&self) -> bool {
        self.crowded
    }

    fn check(&self) -> Result<(), SeedError> {
        match Self::new(self.notes.clone(), self.length, self.metre) {
            Some(tidy) if tidy.notes == self.notes && tidy.length == self.length => Ok(()),
            _ => Err(SeedError::NotesOutside),
        }
    }

    /// Whether the two differ by no more than a host's rounding.
    pub fn sounds_like(&self, other: &Self) -> bool {
        (self.length, self.metre) == (other.length, other.metre)
            && sound_alike(&self.notes, &other.notes, self.length)
    }

    /// Halves the clip while its second half is empty, and then while that repeats the first.
    pub(super) fn halved(mut self) -> Self {
        // A last note may hang over the bar line without making the next bars part of the clip.
        let is_empty = |first: &Self, second: &[PlayedNote]| {
            second.is_empty()
                && first.notes.iter().all(|note| note.end() <= first.length + Ticks::EIGHTH)
        };
        let repeats =
            |first: &Self, second: &[PlayedNote]| sound_alike(&first.notes, second, first.length);
        for is_needless in [is_empty, repeats] {
            while let Some((first, second)) = self.halves() {
                match Self::new(first.notes.clone(), first.length, self.metre) {
                    Some(half) if is_needless(&first, &second) => self = half,
                    _ => break,
                }
            }
        }
        self
    }

    /// The first half with its notes uncut, and the notes of the second, timed from its start.
    fn halves(&self) -> Option<(Self, Vec<PlayedNote>)> {
        if self.crowded || !self.length.is_on(self.metre.bar() * 2) {
            return None;
        }
        let length = self.length.scaled(1, 2);
        let mut notes = self.notes.clone();
        let second = split_off_next_downbeat(&mut notes, Span::new(Ticks::ZERO, length));
        let first = Self { notes, length, ..*self };
        Some((first, second.iter().map(|note| note.moved(-length)).collect()))
    }
}

/// Takes out the notes that belong after `span`: those from its last 64th on, and those of its last
/// 32nd on a key that was also played early at its start, as when a loose clip loops.
pub(super) fn split_off_next_downbeat(notes: &mut Vec<PlayedNote>, span: Span) -> Vec<PlayedNote> {
    let early = notes.iter().take_while(|note| note.start < span.start);
    let early: Vec<_> = early.map(|note| note.key).collect();
    let is_next = |note: &mut PlayedNote| {
        note.start >= span.end - if early.contains(&note.key) { EARLIEST } else { CLOSING }
    };
    notes.extract_if(.., is_next).collect()
}

/// Compares the notes of two windows that end at `end`.
pub(super) fn sound_alike(these: &[PlayedNote], those: &[PlayedNote], end: Ticks) -> bool {
    const ROUNDING: Ticks = Ticks(4);
    let by_key = |notes: &[PlayedNote]| {
        let mut notes = notes.to_vec();
        notes.sort_unstable_by_key(|note| (note.key, note.channel, note.start));
        notes
    };
    let alike = |(a, b): (PlayedNote, PlayedNote)| {
        let both_held_to_the_end = a.end().min(b.end()) >= end - CLOSING - ROUNDING;
        (a.key, a.channel) == (b.key, b.channel)
            && a.velocity.get().abs_diff(b.velocity.get()) <= 1
            && (a.start - b.start).abs() <= ROUNDING
            && ((a.end() - b.end()).abs() <= ROUNDING || both_held_to_the_end)
    };
    these.len() == those.len() && by_key(these).into_iter().zip(by_key(those)).all(alike)
}
