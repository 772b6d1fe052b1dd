//! A phrase without what only the editor and the command look at, for keeping hundreds at a time.

use super::{GrownNote, Phrase};
use crate::midi::PlayedNote;

impl Phrase {
    /// It plays as this one does, but no longer tells how it was grown.
    pub(crate) fn for_playing(&self) -> Self {
        Self {
            grown: self.grown.clone(),
            keyswitches: self.keyswitches.clone(),
            moves: self.moves.clone(),
            length: self.length,
            step: self.step,
            metre: self.metre,
            key: self.key.clone(),
            instrument: self.instrument,
            chords: self.chords.clone(),
            window: self.window,
            played_keys: self.played_keys.clone(),
            voices: self.voices,
            ..Self::silent(self.settings)
        }
    }

    /// Whether either can be played in place of the other.
    pub(crate) fn plays_like(&self, other: &Self) -> bool {
        // Of the settings that it was grown with, playing reads only these two.
        let settings = |it: &Self| (it.settings.transpose, it.settings.keeps_time());
        let layout = |it: &Self| (it.length, it.step, it.metre, it.voices, it.window, settings(it));
        self.grown == other.grown
            && self.keyswitches == other.keyswitches
            && self.moves == other.moves
            && layout(self) == layout(other)
            && (&self.key, self.instrument) == (&other.key, other.instrument)
            && (&self.chords, &self.played_keys) == (&other.chords, &other.played_keys)
    }

    /// About how much memory [`Self::for_playing`] takes.
    pub(crate) fn bytes_to_play(&self) -> usize {
        let timelines = self
            .chords
            .iter()
            .flat_map(|chords| [&chords.timeline].into_iter().chain(chords.progression.as_deref()));
        size_of::<Self>()
            + self.grown.len() * size_of::<GrownNote>()
            + self.keyswitches.len() * size_of::<PlayedNote>()
            + size_of_val(&self.moves[..])
            + timelines.map(|timeline| timeline.bytes()).sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::harmony::Chord;
    use crate::phrase::tests::recipe;
    use crate::phrase::{Live, Phrase, grow};
    use crate::score::Sound;
    use crate::settings::{PARAMETERS, Settings};
    use crate::testing::{any_clip, any_settings, seeded};

    fn sounds(phrase: &Phrase, settings: &Settings, live: Live) -> Vec<Sound> {
        phrase.grown.iter().flat_map(|note| phrase.sounds(note, settings, live)).collect()
    }

    proptest! {
        #![proptest_config(seeded(150))]

        #[test]
        fn a_phrase_that_plays_like_another_can_stand_in_for_it_under_any_key_and_chord(
            clip in any_clip(),
            settings in any_settings(),
            moved in prop::sample::select(Vec::from_iter(&PARAMETERS)),
            shift in -7..7_i64,
        ) {
            let settings = Settings { k: settings.k % 24, ..settings };
            let phrase = grow(&recipe(&clip, settings));
            let other = grow(&recipe(&clip, settings.with([(moved.id, moved.get(&settings) + 1)])));
            let live = Live { shift, chord: Chord::of_keys(1 << 50 | 1 << 53 | 1 << 57) };
            prop_assert!(phrase.for_playing().plays_like(&phrase));
            for it in [&phrase, &other].into_iter().filter(|it| it.plays_like(&phrase)) {
                let stand_in = it.for_playing();
                prop_assert_eq!(sounds(&stand_in, &settings, live), sounds(&phrase, &settings, live));
            }
        }
    }
}
