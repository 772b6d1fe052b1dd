//! Which of Preview's instruments plays a part.

use crate::capture::Part;
use crate::midi::PlayedNote;
use crate::phrase::{KeyMap, Playable};
use crate::settings::Split;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Timbre {
    /// Nothing has been heard yet. It sounds as the keys, which suit most notes.
    #[default]
    Unknown,
    Keys,
    Lead,
    Bass,
    Kit,
    /// A sampler's lane: every key is a hi-hat.
    Hats,
}

impl Timbre {
    /// In the order of their numbers.
    pub const ALL: [Self; 6] =
        [Self::Unknown, Self::Keys, Self::Lead, Self::Bass, Self::Kit, Self::Hats];

    pub fn of_phrase(phrase: &Playable) -> Self {
        Self::of(phrase.heard_as, phrase.key_map)
    }

    /// For notes that no phrase has grown from. `label` is what their track is called.
    pub fn of_notes(notes: &[PlayedNote], split: Split, label: Option<Part>) -> Self {
        match Part::read(notes, split, label) {
            Some(Part::Drums) => Self::of(Part::Drums, KeyMap::of(notes)),
            read => read.or(label).map_or(Self::default(), |it| Self::of(it, KeyMap::GeneralMidi)),
        }
    }

    fn of(part: Part, key_map: KeyMap) -> Self {
        match (part, key_map) {
            (Part::Melody, _) => Self::Lead,
            (Part::Bass, _) => Self::Bass,
            (Part::Keys, _) => Self::Keys,
            (Part::Drums, KeyMap::GeneralMidi) => Self::Kit,
            (Part::Drums, KeyMap::Lane) => Self::Hats,
        }
    }
}
