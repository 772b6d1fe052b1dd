//! What each part's player promises, on the examples and on any clip.

use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;

use super::{grown, recipe};
use crate::capture::{Part, Seed};
use crate::formats::midi::MidiFile;
use crate::midi::{Channel, PlayedNote, Velocity};
use crate::phrase::*;
use crate::settings::*;
use crate::testing::{any_clip, any_progression, note, played, seeded};
use crate::time::Ticks;

fn example(name: &str) -> Seed {
    let bytes = std::fs::read(format!("{}/examples/{name}.mid", env!("CARGO_MANIFEST_DIR")));
    MidiFile::parse(&bytes.unwrap()).unwrap().seed(4).unwrap()
}

fn as_a_new_instance(seed: &Seed, flags: &[(&str, &str)]) -> Phrase {
    let own = [("part", "auto"), ("fit", "added notes"), ("ending", "keep"), ("route", "auto")];
    grown(seed.clone(), &[&own[..], flags].concat())
}

/// Thirty variations.
fn takes(seed: &Seed, flags: &[(&str, &str)]) -> Vec<Phrase> {
    let take =
        |it: u16| as_a_new_instance(seed, &[flags, &[("variation", &it.to_string())]].concat());
    (1..=30).map(take).collect()
}

fn places(phrase: &Phrase) -> BTreeSet<(i64, u8)> {
    phrase.notes().iter().map(|it| ((it.start * 12.0).round() as i64, it.key)).collect()
}

/// Whether no note overlaps the next by more than a legato does.
fn is_one_line(notes: &[crate::Note]) -> bool {
    notes.windows(2).all(|it| it[0].start + it[0].length <= it[1].start + 0.13)
}

fn four_on_the_floor() -> Seed {
    let beat = |it: i64| [(0, 36), (480, 42)].map(|(at, key)| note(it * 960 + at, 100, key));
    played((0..4).flat_map(beat).chain([960, 2880].map(|at| note(at, 100, 39))).collect(), 1)
}

fn touched(notes: &[PlayedNote]) -> Vec<PlayedNote> {
    let touch = |(index, &it): (i64, &PlayedNote)| PlayedNote {
        velocity: Velocity::clamped(70 + index * 7 % 31),
        ..it
    };
    (0..).zip(notes).map(touch).collect()
}

fn any_player() -> impl Strategy<Value = Settings> {
    let parts = vec![
        PartChoice::Auto,
        PartChoice::Melody,
        PartChoice::Bass,
        PartChoice::Keys,
        PartChoice::Drums,
    ];
    let modes = vec![Mode::Partial, Mode::Full, Mode::Colored];
    (prop::sample::select(parts), prop::sample::select(modes), 0..128_u8, 1..999_u16, 1..=100_u8)
        .prop_map(|(part, mode, k, variation, player)| Settings {
            part,
            mode,
            k,
            variation,
            player,
            ..Settings::DEFAULT
        })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_amount_builds_on_the_last_and_has_a_derivation(clip in any_clip(), settings in any_player(), chords in prop::option::of(any_progression())) {
        let [before, after] = [settings.k, settings.k + 1].map(|k| {
            let mut recipe = recipe(&clip, Settings { k, ..settings });
            recipe.material.progression = chords.clone().map(Arc::new);
            grow(&recipe)
        });
        prop_assert!(after.derivations().iter().zip(before.derivations()).all(|(a, b)| a.builds_on(b)));
        prop_assert!(after.derivations().iter().all(|it| it.evaluate().is_ok()));
        prop_assert!(after.grown.iter().all(|it| it.start < it.end && it.end <= after.length));
    }

    #[test]
    fn off_channel_10_drums_keep_to_the_keys_of_the_seed(clip in any_clip(), settings in any_player(), has_fills: bool) {
        let fills = if has_fills { Fills::from_raw(1) } else { Fills::Off };
        let phrase = grow(&recipe(&clip, Settings { part: PartChoice::Drums, fills, ..settings }));
        prop_assert!(phrase.notes().iter().all(|it| clip.notes().iter().any(|own| own.key.get() == it.key)));
    }
}

#[test]
fn each_example_is_read_as_its_part_and_changes_more_as_amount_rises() {
    for (name, part) in
        [("hook", Part::Melody), ("bass", Part::Bass), ("pads", Part::Keys), ("drums", Part::Drums)]
    {
        let seed = example(name);
        let written = as_a_new_instance(&seed, &[("k", "0")]);
        assert_eq!(written.part, Some(part));
        let changed = |k| {
            let percent =
                |it: &Phrase| 50 * (&places(it) ^ &places(&written)).len() / places(&written).len();
            takes(&seed, &[("k", k)]).iter().map(percent).sum::<usize>() / 30
        };
        let shares = ["4", "16", "48", "128"].map(changed);
        assert!(
            shares.is_sorted_by(|a, b| a < b) && (6..=35).contains(&shares[1]),
            "{name}: {shares:?}"
        );
    }
}

#[test]
fn on_a_new_instance_system_mode_the_degrees_and_scale_are_all_heard() {
    let others = [
        ("system", "rhythmic"),
        ("mode", "full"),
        ("mode", "colored"),
        ("chord-2", "4"),
        ("scale", "whole-tone"),
    ];
    for name in ["hook", "bass", "pads"] {
        let seed = example(name);
        for flag in others {
            let [own, other] = [&[][..], &[flag]].map(|it| as_a_new_instance(&seed, it).notes());
            assert_ne!(own, other, "{name} with {flag:?}");
        }
    }
}

#[test]
fn a_melody_stays_one_line_in_its_range_and_ends_as_it_did() {
    let seed = example("hook");
    let written = as_a_new_instance(&seed, &[("k", "0")]).notes();
    let keys = BTreeSet::from_iter(written.iter().map(|it| it.key));
    let range = keys.first().unwrap() - 2..=keys.last().unwrap() + 3;
    for notes in takes(&seed, &[("k", "128")]).iter().map(Phrase::notes) {
        assert!(is_one_line(&notes), "{notes:?}");
        assert!(notes.iter().all(|it| range.contains(&it.key)));
        assert_eq!(
            notes.last().map(|it| (it.start, it.key)),
            written.last().map(|it| (it.start, it.key))
        );
    }
}

#[test]
fn a_pushed_note_still_ends_the_one_before_it_after_another_move() {
    let seed = example("hook");
    for (k, variation) in (1..=300).flat_map(|it| [("16", it), ("128", it)]) {
        let flags = [("k", k), ("variation", &variation.to_string())];
        let notes = as_a_new_instance(&seed, &flags).notes();
        assert!(is_one_line(&notes), "{flags:?}");
    }
}

#[test]
fn one_bar_of_bass_or_one_held_chord_follows_the_chords_and_a_melody_stays() {
    let riff = played(
        [(0, 33), (960, 33), (1920, 36), (2880, 40)].map(|(at, key)| note(at, 900, key)).into(),
        1,
    );
    let pad = played([45, 57, 60, 64].map(|key| note(0, 3840, key)).into(), 1);
    for (seed, chords, roots) in
        [(&riff, "Am F C G", [9, 5, 0, 7]), (&pad, "Am | F | C/E | G", [9, 5, 4, 7])]
    {
        for phrase in takes(seed, &[("progression", chords), ("length", "4")]) {
            let notes = phrase.notes();
            let lowest = |bar: f64| {
                notes
                    .iter()
                    .filter(|it| it.start <= bar * 4.0 && bar * 4.0 < it.start + it.length)
                    .map(|it| it.key)
                    .min()
            };
            assert_eq!([0.0, 1.0, 2.0, 3.0].map(|bar| lowest(bar).unwrap() % 12), roots);
        }
    }
    let hook = |flags: &[_]| {
        places(&as_a_new_instance(&example("hook"), &[&[("k", "0")], flags].concat()))
    };
    assert_eq!(hook(&[("progression", "D E7 Bb G")]), hook(&[]));
}

#[test]
fn a_chord_that_changes_under_a_held_one_strikes_it_again() {
    let pad = played([45, 57, 60, 64].map(|key| note(0, 3840, key)).into(), 1);
    let notes =
        as_a_new_instance(&pad, &[("progression", "| Am G |"), ("k", "0"), ("length", "1")])
            .notes();
    let classes = |at: f64| {
        BTreeSet::from_iter(
            notes.iter().filter(|it| (it.start, it.length) == (at, 2.0)).map(|it| it.key % 12),
        )
    };
    assert_eq!([classes(0.0), classes(2.0)], [[9, 0, 4], [7, 11, 2]].map(BTreeSet::from));
}

#[test]
fn a_pad_stays_a_pad() {
    for phrase in takes(&example("pads"), &[("k", "128")]) {
        let notes = phrase.notes();
        let sounding =
            |at: f64| notes.iter().filter(|it| it.start <= at && at < it.start + it.length).count();
        assert!((0..32).all(|beat| sounding(f64::from(beat) + 0.25) >= 2), "{notes:?}");
        assert!(notes.iter().filter(|it| it.length >= 1.5).count() * 2 > notes.len());
    }
}

#[test]
fn four_on_the_floor_keeps_its_kicks_its_claps_and_its_grid() {
    let pillars = (0..32).map(|beat| (beat * 12, 36)).chain((0..16).map(|it| (it * 24 + 12, 39)));
    let pillars = BTreeSet::from_iter(pillars);
    for phrase in takes(&four_on_the_floor(), &[("k", "128")]) {
        assert!(places(&phrase).is_superset(&pillars));
        assert!(phrase.grown.iter().all(|it| it.start.is_on(Ticks::THIRTY_SECOND)));
    }
}

#[test]
fn a_beat_that_was_played_varies_in_touch_and_one_that_was_drawn_does_not() {
    let loosely = |(index, it): (i64, PlayedNote)| PlayedNote {
        channel: Channel::DRUMS,
        ..it.moved(Ticks(index * 11 % 29))
    };
    let hats = Vec::from_iter((0..16).map(|it| note(it * 480, 100, 42)));
    let touches = |notes: Vec<PlayedNote>| {
        let phrase = as_a_new_instance(&played(notes, 2), &[("part", "drums"), ("k", "1")]);
        let second_beats =
            phrase.grown.iter().filter(|it| it.at % (Ticks::WHOLE * 2) == Ticks::QUARTER);
        BTreeSet::from_iter(second_beats.map(|it| (it.velocity, it.start - it.at))).len()
    };
    assert!(touches((0..).zip(touched(&hats)).map(loosely).collect()) > 1);
    assert_eq!(touches(hats), 1);
}

#[test]
fn every_move_can_be_grafted_by_hand_and_removed() {
    for (name, part) in ["hook", "bass", "pads", "drums"].into_iter().zip(Part::ALL) {
        // The example's pad has no rhythm to vary, and its bass no chords.
        let comping = |keys: &[i64]| {
            let strikes = (0..32).flat_map(|it| {
                keys.iter().map(move |key| note(it * 480, 450, key + it / 8 % 2 * 5))
            });
            played(strikes.filter(|it| it.start.0 % 3840 != 1440).collect(), 4)
        };
        let seed = match part {
            Part::Keys => comping(&[48, 60, 64, 67]),
            Part::Bass => played(touched(comping(&[36]).clip().unwrap().notes()), 4),
            Part::Melody | Part::Drums => example(name),
        };
        let plain = recipe(seed.clip().unwrap(), Settings { k: 0, ..Settings::DEFAULT });
        let written = grow(&plain);
        // Bars that are all alike have no other figure to answer with.
        for kind in Kind::moves_of(part).filter(|&it| it != Kind::Answer || part == Part::Melody) {
            let with = |edit| {
                let mut recipe = plain.clone();
                recipe.material.hand_edits.add(edit).unwrap();
                grow(&recipe)
            };
            let takes_it = |place| {
                let phrase = with(HandEdit::Graft(place, kind));
                phrase.notes() != written.notes()
                    && phrase.grafts.iter().any(|it| (it.kind, it.host) == (kind, Some(place)))
            };
            assert!(
                written.grown.iter().filter_map(|it| written.place_of(it)).any(takes_it),
                "{name}: {kind:?}"
            );
        }

        let mut recipe = Recipe { settings: Settings::DEFAULT, ..plain };
        let host =
            grow(&recipe).grafts.iter().find(|it| it.kind.is_a_move()).unwrap().host.unwrap();
        recipe.material.hand_edits.add(HandEdit::Remove(host)).unwrap();
        assert!(grow(&recipe).grafts.iter().all(|it| it.host != Some(host)));
    }
}

#[test]
fn a_second_voice_moves_in_parallel_through_passing_notes() {
    let scale = played(
        [60, 62, 64, 65, 67, 65, 64, 62]
            .into_iter()
            .zip(0..)
            .map(|(key, it)| note(it * 480, 480, key))
            .collect(),
        1,
    );
    let thirds = [
        ("system", "harmonizator"),
        ("chord", "0 2"),
        ("player", "0"),
        ("ornament", "100"),
        ("k", "128"),
    ];
    let phrase = as_a_new_instance(
        &scale,
        &[&thirds[..], &[("ending", "free"), ("progression", "C"), ("length", "1")]].concat(),
    );
    let upper =
        Vec::from_iter(phrase.notes().into_iter().filter(|it| it.voice == 2).map(|it| it.key));
    assert_eq!(upper, [64, 65, 67, 69, 71, 69, 67, 65]);
}

#[test]
fn a_name_or_a_program_tells_the_part_unless_the_notes_rule_it_out() {
    let labels = [
        ("Bass Drum", None),
        ("Synth Bass 2", None),
        ("Bassoon", None),
        ("", Some(33)),
        ("Lead vox", Some(33)),
    ];
    let expected =
        [Some(Part::Drums), Some(Part::Bass), None, Some(Part::Bass), Some(Part::Melody)];
    assert_eq!(labels.map(|(name, program)| Part::labelled(name, program)), expected);
    let read =
        |name, label| Part::read(example(name).clip().unwrap().notes(), Split::OFF, Some(label));
    assert_eq!(
        [read("hook", Part::Bass), read("pads", Part::Melody)],
        [Some(Part::Bass), Some(Part::Keys)]
    );
}
