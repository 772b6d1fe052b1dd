//! What the listener hands over.

use super::{Clip, Passage, ROUNDING};
use crate::expression::Move;
use crate::midi::PlayedNote;
use crate::time::{Span, Ticks};

/// What a closed window holds, or what has been learnt about one since.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Captured {
    Seed(CapturedSeed),
    /// For the Inputs that remember the track.
    Bars(HeardBars),
    /// The lengths of notes that were held when their windows closed. The seed stays the same seed.
    Ties(Vec<Tie>),
    /// The seed `before` began with an upbeat. If it is still in use, `taken` is how it should be
    /// read, and where it now is.
    Upbeat {
        before: Clip,
        taken: CapturedSeed,
    },
}

/// A bar of the track by song position, with any silent ones that follow it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct HeardBars {
    pub passage: Passage,
    pub notes: Vec<PlayedNote>,
    /// From a 64th before the passage to a 64th before its end.
    pub moves: Vec<Move>,
    /// Playing began here, so a note that starts earlier may have been missed or struck late.
    pub is_first: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct CapturedSeed {
    pub clip: Clip,
    pub anchor: Ticks,
    pub window: Span,
    /// The notes of the bar before the window were read as its upbeat.
    pub has_upbeat: bool,
}

/// A note that was held when its window closed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tie {
    /// Timed from the seed's start or, if it `is_in_song`, from the song's.
    pub(super) note: PlayedNote,
    pub is_in_song: bool,
    /// Its window's end, where the note ends until it is corrected.
    pub(super) cut_at: Ticks,
    /// Listening ended first, so the note is at least this long.
    pub(super) is_still_held: bool,
}

impl Tie {
    /// The place of its note in `notes`, which are in order, if that has another length.
    pub(super) fn corrects(&self, notes: &[PlayedNote]) -> Option<usize> {
        let Self { note, is_still_held, .. } = self;
        let first = notes.partition_point(|it| it.start < note.start - ROUNDING);
        let mut near = notes[first..].iter().take_while(|it| it.start <= note.start + ROUNDING);
        let index = first + near.position(|it| (it.key, it.channel) == (note.key, note.channel))?;
        let longer_by = note.length - notes[index].length;
        // A length that has been heard once stands, however a host rounds it the next time.
        let is_a_guess = notes[index].end() == self.cut_at && !is_still_held;
        let leeway = if is_a_guess { Ticks::ZERO } else { ROUNDING };
        (longer_by > leeway || (longer_by < -leeway && !is_still_held)).then_some(index)
    }
}
