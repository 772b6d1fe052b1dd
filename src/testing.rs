//! What the unit tests of several layers share.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::capture::{Clip, Seed};
use crate::harmony::Progression;
use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::settings::{PARAMETERS, Settings, Split};
use crate::time::{Metre, Ticks};

/// The same cases on every run. `BUDWOOD_EFFORT` multiplies how many.
pub fn seeded(cases: u32) -> Config {
    let effort = std::env::var("BUDWOOD_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    Config {
        cases: cases * effort,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn note(start: i64, length: i64, key: i64) -> PlayedNote {
    let (velocity, channel) = (Velocity::DEFAULT, Channel::FIRST);
    PlayedNote {
        start: Ticks(start),
        length: Ticks(length),
        key: Key::clamped(key),
        velocity,
        channel,
    }
}

pub fn played(notes: Vec<PlayedNote>, bars: i64) -> Seed {
    Seed::Played(Clip::new(notes, Ticks::WHOLE * bars, Metre::COMMON).unwrap())
}

/// Each parameter is as the bare systems have it, at an extreme or anywhere. Split is Off, so that all of
/// a clip is the seed.
pub fn any_settings() -> impl Strategy<Value = Settings> {
    let values = PARAMETERS.iter().map(|parameter| {
        let range = parameter.domain.range();
        prop_oneof![4 => Just(parameter.get(&Settings::BARE)), 1 => Just(*range.start()), 1 => Just(*range.end()), 3 => range]
    });
    values.collect::<Vec<_>>().prop_map(|values| {
        let mut settings = Settings::BARE;
        PARAMETERS
            .iter()
            .zip(values)
            .for_each(|(parameter, raw)| parameter.set(&mut settings, raw));
        Settings { split: Split::OFF, ..settings }
    })
}

/// Up to four bars in a common or an odd metre, on a grid or loosely played, in any register.
pub fn any_clip() -> impl Strategy<Value = Clip> {
    let metres =
        prop::sample::select(vec!["4/4", "4/4", "3/4", "6/8", "7/8", "5/4", "1/4", "2/2", "5/16"]);
    let grids = prop::sample::select(vec![960, 480, 480, 320, 240, 1]);
    let notes = prop::collection::vec((0..100_000_i64, 1..2000_i64, 0..24_i64, 1..128_i64), 1..24);
    (metres, 1..5_i64, grids, prop_oneof![Just(55), 0..105_i64], notes).prop_map(
        |(metre, bars, grid, lowest, notes)| {
            let metre: Metre = metre.parse().unwrap();
            let length = metre.bar() * bars;
            let notes = notes.into_iter().map(|(start, duration, key, velocity)| PlayedNote {
                velocity: Velocity::clamped(velocity),
                ..note((Ticks(start) % length).floor(Ticks(grid)).0, duration, lowest + key)
            });
            Clip::new(notes.collect(), length, metre).unwrap()
        },
    )
}

/// Up to six bars of one to three chords, in and out of any key.
pub fn any_progression() -> impl Strategy<Value = Progression> {
    let chords = "C Dm Em F G7 Am E7 Bb Fm F#m7b5 Csus4 G/B D5 Ab13 Ebaug Bdim7 Cmaj9 N.C. V7 bVII";
    let chord = prop::sample::select(Vec::from_iter(chords.split(' ')));
    let bar = prop::collection::vec(chord, 1..4).prop_map(|bar| bar.join(" "));
    prop::collection::vec(bar, 1..7)
        .prop_map(|bars| Progression::parse(&format!("| {} | C |", bars.join(" | "))).unwrap())
}
