//! A phrase without how it was grown, so that the audio thread can keep hundreds.

use std::ops::RangeInclusive;

use crate::capture::Part;
use crate::midi::{Key, PlayedNote};
use crate::phrase::analysis::{Instrument, KeyMap, PhraseChords};
use crate::phrase::terms::{GrownNote, PhraseMove};
use crate::pitch::RootedScale;
use crate::time::{Metre, Ticks};

/// The notes of a [`Phrase`](crate::Phrase), which has the methods. Equal ones can stand in for
/// each other.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Playable {
    /// In order of start. None starts more than a 32nd before zero or, but for its tie, ends after `length`.
    pub(crate) grown: Vec<GrownNote>,
    /// In order of start.
    pub(crate) keyswitches: Vec<PlayedNote>,
    /// In order of time, and within `length`.
    pub(crate) moves: Vec<PhraseMove>,
    pub(crate) length: Ticks,
    pub(crate) step: Ticks,
    pub(crate) metre: Metre,
    pub(crate) key: RootedScale,
    pub(crate) instrument: Instrument,
    /// `None` where growth knows no parts.
    pub(crate) part: Option<Part>,
    /// The same, if it has a player and manners.
    pub(crate) played_as: Option<Part>,
    /// What it sounds like, whether or not growth knows parts.
    pub(crate) heard_as: Part,
    pub(crate) key_map: KeyMap,
    /// `None` if nothing was fitted.
    pub(crate) chords: Option<PhraseChords>,
    /// Where it starts in the song, if it plays only there.
    pub(crate) window: Option<Ticks>,
    /// It takes in every key of the seed as it was played.
    pub(crate) played_keys: RangeInclusive<Key>,
    pub(crate) voices: usize,
    /// The Transpose that its notes were fitted at.
    pub(crate) transpose: i8,
    /// The seed's notes are at their own times.
    pub(crate) keeps_time: bool,
}

impl Playable {
    /// About how much memory it takes. Its progression is shared.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.grown[..])
            + size_of_val(&self.keyswitches[..])
            + size_of_val(&self.moves[..])
            + self.chords.as_ref().map_or(0, |it| it.timeline.bytes())
    }
}
