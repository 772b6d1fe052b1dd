//! The seed's keys below Split, unless they are the chords. They are not grown, and stay in their
//! places in each repeat of the seed.

use super::{Phrase, Recipe};
use crate::capture::Seed;
use crate::midi::{Key, PlayedNote};
use crate::score::{Sound, join_sounds};
use crate::settings::{ChordsFrom, Settings, Split};
use crate::time::Ticks;

/// Its "rule", among those that make notes.
pub(crate) const KEYSWITCH: &str = "keyswitch";

impl Settings {
    /// The keys below this are keyswitches.
    pub(crate) fn keyswitch_split(&self) -> Split {
        if self.chords_from == ChordsFrom::BelowSplit { Split::OFF } else { self.split }
    }

    pub(crate) fn is_a_keyswitch(&self, key: Key) -> bool {
        self.keyswitch_split().is_above(key)
    }
}

impl Phrase {
    pub(super) fn with_keyswitches(mut self, recipe: &Recipe) -> Self {
        let Some(Seed::Played(clip)) = recipe.material.seed.as_deref() else { return self };
        let switches = || clip.notes().iter().filter(|it| recipe.settings.is_a_keyswitch(it.key));
        if switches().count() == clip.notes().len() {
            (self.length, self.metre) = (clip.length(), clip.metre());
        }
        let (period, length) = (clip.length(), self.length);
        let starts = (0..length.ceil(period) / period).map(|repeat| period * repeat);
        let placed = starts.flat_map(|start| switches().map(move |it| it.moved(start)));
        let cut = |it: PlayedNote| PlayedNote { length: it.length.min(length - it.start), ..it };
        let kept = placed.map(cut).filter(|it| it.length > Ticks::ZERO);
        self.keyswitches = kept.take(Self::MAX_NOTES).collect();
        self.keyswitches.sort_unstable();
        self
    }

    /// No parameter of playing touches it but Channel.
    pub(crate) fn keyswitch_sound(switch: &PlayedNote, settings: &Settings) -> Sound {
        let PlayedNote { start, length, key, velocity, .. } = *switch;
        Sound { start, length, pitch: key.into(), velocity, channel: settings.channel, voice: 0 }
    }

    /// `played` with the keyswitches among them, each ahead of the notes that start with it.
    pub(crate) fn among_keyswitches<Origin: Clone>(
        &self,
        settings: &Settings,
        origin: Origin,
        played: impl IntoIterator<Item = (Sound, Origin)>,
    ) -> Vec<(Sound, Origin)> {
        let switches = self.keyswitches.iter().map(|it| Self::keyswitch_sound(it, settings));
        let mut all = Vec::from_iter(switches.map(|it| (it, origin.clone())).chain(played));
        if !self.keyswitches.is_empty() {
            join_sounds(&mut all);
        }
        all
    }
}
