use proptest::prelude::*;

use crate::capture::Seed;
use crate::midi::*;
use crate::phrase::*;
use crate::settings::*;
use crate::testing::{any_clip, any_settings, seeded};
use crate::time::Ticks;

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn keys_below_any_split_stay_as_played_and_change_nothing_that_grows(clip in any_clip(), settings in any_settings(), split in 1..116) {
        let split = Split::from_raw(split);
        let settings = Settings { split, chords_from: ChordsFrom::Off, k: settings.k % 20, ..settings };
        let grown = |clip| grow(&Recipe { settings, ..Recipe::from_seed(Seed::Played(clip)) });
        let phrase = grown(clip.clone());
        let alone = clip.above(split).map(|above| grown(above).grown.clone());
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
