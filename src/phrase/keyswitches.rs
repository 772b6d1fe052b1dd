//! The seed's keys below Split, unless they are the chords. They are not grown, and stay in their
//! places in each repeat of the seed.

use super::{Phrase, Recipe, Routing};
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

    /// `played` with the keyswitches among them, each ahead of the notes that start with it.
    pub(crate) fn among_keyswitches<Origin: Clone>(
        &self,
        settings: &Settings,
        origin: Origin,
        played: impl IntoIterator<Item = (Sound, Origin)>,
    ) -> Vec<(Sound, Origin)> {
        let switches = self.keyswitches.iter().map(|it| Routing::of(settings).passed(it));
        let mut all = Vec::from_iter(switches.map(|it| (it, origin.clone())).chain(played));
        if !self.keyswitches.is_empty() {
            join_sounds(&mut all);
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::phrase::grow;
    use crate::settings::Raw;
    use crate::testing::{any_clip, any_settings, seeded};

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn keys_below_any_split_stay_as_played_and_change_nothing_that_grows(clip in any_clip(), settings in any_settings(), split in 1..116) {
            let split = Split::from_raw(split);
            let settings = Settings { split, chords_from: ChordsFrom::Off, k: settings.k % 20, ..settings };
            let grown = |clip| grow(&Recipe { settings, ..Recipe::from_seed(Seed::Played(clip)) });
            let phrase = grown(clip.clone());
            let alone = clip.above(split).map(|above| grown(above).grown);
            prop_assert_eq!(&phrase.grown, &alone.unwrap_or_default());
            for sound in phrase.score(&settings).sounds {
                let is_it = |it: &PlayedNote| {
                    (it.key, it.velocity) == (sound.pitch.key, sound.velocity) && (sound.start - it.start).is_on(clip.length())
                };
                let is_grown = !split.is_above(sound.pitch.key) || !phrase.instrument.is_pitched();
                prop_assert!(is_grown || clip.notes().iter().any(is_it), "{sound:?}");
                prop_assert!(sound.length > Ticks::ZERO && sound.end() <= phrase.length);
            }
        }
    }
}
