//! Mixes, figures, steady arpeggios, guided programs and guests.

use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;

use super::{grown, guided, keys, recipe, written};
use crate::capture::{Clip, Seed};
use crate::midi::{Channel, PlayedNote};
use crate::phrase::terms::Graft;
use crate::phrase::*;
use crate::settings::*;
use crate::testing::{any_clip, any_progression, any_settings, note, played, seeded};
use crate::time::{Metre, Ticks};

pub(super) fn example(name: &str, flags: &[(&str, &str)]) -> Recipe {
    let mut recipe =
        Recipe::from_midi(&std::fs::read(format!("examples/{name}.mid")).unwrap()).unwrap();
    flags.iter().for_each(|(name, value)| _ = recipe.set(name, value).unwrap());
    recipe
}

/// Each note's start, in twelfths of a beat, and its key.
pub(super) fn places<'a>(notes: impl IntoIterator<Item = &'a Note>) -> BTreeSet<(i64, u8)> {
    notes.into_iter().map(|note| ((note.start * 12.0).round() as i64, note.key)).collect()
}

fn of_rule(phrase: &Phrase, rule: &str) -> Vec<Note> {
    phrase.notes().into_iter().filter(|note| note.rule == rule).collect()
}

pub(super) fn any_figures() -> impl Strategy<Value = Vec<Figure>> {
    let figures = [
        "0 1 0 -1",
        ". 0",
        "14",
        "0 . . -14 . 7 7 7 7 7 7 7 7 7 7 .",
        "0 2 + 4 -3",
        "0 . + . 2 + 4 .",
    ];
    prop::collection::vec(
        prop::sample::select(figures.to_vec()).prop_map(|it| it.parse().unwrap()),
        0..5,
    )
}

pub(super) fn any_guests() -> impl Strategy<Value = Vec<Arc<Seed>>> {
    let guest = prop_oneof![3 => any_clip().prop_map(Seed::Played), 1 => Just(written("0")), 1 => Just(written(". 9 -30 2"))];
    prop::collection::vec(guest.prop_map(Arc::new), 0..4)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_mix_with_any_guests_and_figures_keeps_its_length_and_its_spread(
        clip in any_clip(), settings in any_settings(), guests in any_guests(), figures in any_figures(),
        chords in prop::option::of(any_progression()), is_fitted: bool,
    ) {
        let fit = if is_fitted { Fit::AddedNotes } else { Fit::Off };
        let mut recipe = recipe(&clip, Settings { mix: true, fit, fills: Fills::Off, ending: Ending::Keep, ..guided(settings) });
        recipe.material = Material { guests, figures, progression: chords.map(Arc::new), ..recipe.material };
                // A part's bars that clash follow the chords that are given, also out of Spread.
        recipe.settings.part = if recipe.material.progression.is_some() { PartChoice::Plain } else { settings.part };
        let (phrase, theme) = (grow(&recipe), Theme::of(&recipe).unwrap());
        prop_assert!(phrase.failure().is_none() && !phrase.pattern().is_empty());
        for note in &phrase.grown {
            prop_assert!(!phrase.instrument.is_pitched() || theme.range(settings.spread).contains(&theme.cents(note.degree, note.accidental)), "{note:?}");
            prop_assert!(note.at >= Ticks::ZERO && note.start < note.end && note.end <= phrase.length, "{note:?}");
        }
        prop_assert!(phrase.derivations().iter().all(|tree| tree.evaluate().is_ok()));
    }

    #[test]
    fn each_step_of_a_mix_builds_on_those_before(
        clip in any_clip(), settings in any_settings(), guests in any_guests(), figures in any_figures(), is_custom: bool,
    ) {
        let system = if is_custom { System::Custom } else { System::Arpeggiator };
        let mut recipe = recipe(&clip, Settings { mix: true, system, custom_growth: CustomGrowth::AsGrowth, fit: settings.fit, ..guided(settings) });
        recipe.material = Material { guests, figures, ..recipe.material };
        let before = grow(&recipe);
        recipe.settings.k += 1;
        for (old, new) in before.derivations().iter().zip(grow(&recipe).derivations()) {
            prop_assert!(new.builds_on(old), "{old} and then {new}");
        }
    }

    #[test]
    fn blend_only_ever_adds_to_what_the_guests_had(clip in any_clip(), guests in any_guests(), settings in any_settings(), more in 0..50_u8) {
        let Settings { variation, length, shape, fit, .. } = settings;
        let mut recipe = recipe(&clip, Settings { variation, length, shape, fit, k: 0, blend: settings.blend / 2, ..Settings::BARE });
        recipe.material.guests = guests;
        let theirs = |recipe: &Recipe| {
            let notes = grow(recipe).grown.clone().into_iter().filter(|note| note.kind == Kind::Guest);
            BTreeSet::from_iter(notes.map(|note| (note.at, note.degree, note.accidental)))
        };
        let before = theirs(&recipe);
        recipe.settings.blend += more;
        prop_assert!(theirs(&recipe).is_superset(&before));
    }

    #[test]
    fn paper_growth_ignores_all_that_steers_guided_growth(clip in any_clip(), settings in any_settings(), guests in any_guests(), figures in any_figures()) {
        let system = guided(settings).system;
        let mut recipe = recipe(&clip, Settings { growth: Growth::Paper, system, k: settings.k % 24, ..settings });
        let later = PARAMETERS.iter().skip(Id::Mix as usize).filter(|it| it.role == Role::Growth);
        let plain = grow(&Recipe { settings: recipe.settings.with(later.map(|it| (it.id, it.get(&Settings::BARE)))), ..recipe.clone() });
        recipe.material = Material { guests, figures, ..recipe.material };
        prop_assert_eq!(grow(&recipe).notes(), plain.notes());
    }
}

#[test]
fn each_rule_of_a_mix_is_heard_under_its_own_name_in_every_mode_and_with_every_fit() {
    for kind in Kind::mixed().map(|it| it.0) {
        for mode in ["partial", "full", "colored"] {
            for fit in ["off", "added notes", "nearest", "root"] {
                let flags = [
                    ("progression", "Am F C G"),
                    ("fit", fit),
                    ("mode", mode),
                    ("ornament", "100"),
                    ("k", "4"),
                ];
                let mut recipe = example("hook", &flags);
                recipe
                    .set("figure", "0 1 0 -1")
                    .unwrap()
                    .set("mix", &format!("{}=30", kind.key()))
                    .unwrap();
                let phrase = grow(&recipe);
                let rules = BTreeSet::from_iter(phrase.notes().into_iter().map(|note| note.rule));
                assert_eq!(rules, ["c1".to_owned(), kind.key().to_owned()].into(), "{mode}, {fit}");
                assert!(
                    phrase.derivations().iter().any(|tree| tree.to_string().contains(kind.key()))
                );
            }
        }
    }
}

#[test]
fn pitch_keeps_the_rhythm_timing_keeps_the_pitches_and_steps_move_by_step() {
    let seed = grow(&example("hook", &[("k", "0")])).notes();
    for variation in 1..20 {
        let variation = variation.to_string();
        let mixed = |mix| {
            grow(&example("hook", &[("mix", mix), ("ornament", "100"), ("variation", &variation)]))
                .notes()
        };
        let rhythm =
            |notes: &[Note]| Vec::from_iter(notes.iter().map(|note| (note.start, note.length)));
        assert_eq!(rhythm(&mixed("pitch")), rhythm(&seed));

        let (mut line, mut pitches) = (
            seed.iter().map(|note| note.key),
            Vec::from_iter(mixed("timing").iter().map(|it| it.key)),
        );
        pitches.dedup();
        assert!(pitches.into_iter().all(|key| line.any(|own| own == key)));

        let stepped = mixed("steps");
        assert!(places(&stepped).is_superset(&places(&seed)));
        let leads = |pair: &[Note]| {
            pair[0].rule != "steps"
                || pair[1].rule == "steps"
                || pair[0].key.abs_diff(pair[1].key) <= 2
        };
        assert!(stepped.windows(2).all(leads) && stepped.len() > seed.len() + 8);
    }
}

#[test]
fn what_timing_makes_stays_open_for_a_harmony() {
    let phrase = grow(&example(
        "hook",
        &[("mix", "timing=60 harmony=40"), ("ornament", "100"), ("k", "48")],
    ));
    let stands_on =
        |graft: &Graft| (graft.kind, graft.parent.map(|it| phrase.grafts[it as usize].kind));
    assert!(
        phrase.grafts.iter().any(|graft| stands_on(graft) == (Kind::Harmony, Some(Kind::Timing)))
    );
}

#[test]
fn with_every_weight_at_zero_there_are_only_echoes_or_a_notice() {
    let phrase = grow(&example("hook", &[("mix", "steps=0")]));
    assert!(
        phrase.grown.iter().all(|note| matches!(note.kind, Kind::Seed | Kind::Echo))
            && !of_rule(&phrase, "c2").is_empty()
    );
    assert_eq!(
        grow(&example("hook", &[("mix", "steps=0"), ("ornament", "100")])).notices,
        [Notice::NoRules]
    );
}

#[test]
fn a_figure_runs_at_rate_from_its_note_and_fits_the_chord() {
    let flags = [("figure", "0 1 0 -2"), ("k", "1"), ("length", "natural"), ("progression", "F")];
    let phrase = grown(played(vec![note(0, 960, 72)], 1), &flags);
    assert_eq!(places(&phrase.notes()), [(0, 72), (3, 74), (6, 72), (9, 69)].into());
}

#[test]
fn a_figure_that_is_empty_damaged_or_past_a_limit_is_refused_and_changes_nothing() {
    let mut recipe =
        example("hook", &[("figure", "0"), ("figure", "1"), ("figure", "2"), ("figure", "3")]);
    let before = recipe.clone();
    let (long, wide) = ("0 ".repeat(17), "0 + ".repeat(6) + "0");
    for (text, cause) in [
        ("", "no notes"),
        (". .", "no notes"),
        ("0 x", "'x'"),
        (&long, "16 steps"),
        (&wide, "6 voices"),
        ("15", "±14"),
        ("4", "at most 4"),
    ] {
        let error = recipe.set("figure", text).unwrap_err().to_string();
        assert!(error.contains(cause) && recipe == before, "{error}");
    }
}

#[test]
fn order_and_octaves_make_an_arpeggio_steady_on_a_chord_and_on_a_note() {
    let (chord, single) = (
        played([60, 64, 67].map(|key| note(0, 1920, key)).into(), 1),
        played(vec![note(0, 1920, 60)], 1),
    );
    for (order, octaves, expected) in [
        ("up", "1", [60, 64, 67, 60, 64, 67, 60, 64]),
        ("down", "1", [67, 64, 60, 67, 64, 60, 67, 64]),
        ("up down", "2", [60, 64, 67, 72, 76, 79, 76, 72]),
        ("down up", "1", [67, 64, 60, 64, 67, 64, 60, 64]),
        ("outside in", "2", [60, 79, 64, 76, 67, 72, 60, 79]),
        ("inside out", "2", [72, 67, 76, 64, 79, 60, 72, 67]),
    ] {
        let flags = [
            ("order", order),
            ("octaves", octaves),
            ("k", "1"),
            ("length", "1"),
            ("spread", "24"),
            ("scale", "major"),
            ("root", "C"),
        ];
        assert_eq!(
            [&chord, &single].map(|seed| keys(&grown(seed.clone(), &flags))),
            [expected; 2],
            "{order}"
        );
    }
    let narrow = [("order", "up"), ("octaves", "4"), ("k", "1"), ("length", "1"), ("spread", "5")];
    assert_eq!(keys(&grown(chord, &narrow)), [60, 64, 67, 72, 60, 64, 67, 72]);
}

#[test]
fn a_program_grown_guided_keeps_the_bars_velocities_and_chords_and_obeys_its_colours() {
    for name in ["loose", "pads"] {
        let seed = grow(&example(name, &[("k", "0")]));
        let phrase = grow(&example(
            name,
            &[("system", "custom"), ("custom-growth", "as growth"), ("k", "24")],
        ));
        let struck = |phrase: &Phrase| {
            BTreeSet::from_iter(phrase.grown.iter().map(|it| (it.start, it.degree, it.velocity)))
        };
        assert!(
            phrase.length == seed.length && struck(&phrase).is_superset(&struck(&seed)),
            "{name}"
        );
        assert!(!of_rule(&phrase, "turning").is_empty() && !of_rule(&phrase, "leaping").is_empty());
        let under = |graft: &Graft| phrase.rule_name(graft.parent);
        assert!(
            phrase.grafts.iter().all(|graft| graft.parent.is_none() || under(graft) != "turning")
        );
    }
}

fn with_guest(name: &str, guest: &str, flags: &[(&str, &str)]) -> Phrase {
    let mut recipe = example(name, flags);
    recipe.material.guests = Vec::from_iter(example(guest, &[]).material.seed);
    grow(&recipe)
}

#[test]
fn blend_turns_the_seed_into_the_guest_in_the_seeds_key() {
    assert_eq!(
        with_guest("hook", "swing", &[("blend", "0")]).notes(),
        grow(&example("hook", &[])).notes()
    );
    let (whole, guest) = (
        with_guest("hook", "swing", &[("blend", "100"), ("k", "0")]),
        grow(&example("swing", &[("k", "0")])),
    );
    let starts = |phrase: &Phrase| Vec::from_iter(phrase.grown.iter().map(|note| note.start));
    assert_eq!(
        (starts(&whole), of_rule(&whole, "guest1").len()),
        (starts(&guest), guest.grown.len())
    );
    assert!(keys(&whole).iter().all(|&key| whole.key.classes().contains(key.into())));
}

#[test]
fn ornaments_grow_on_the_seed_and_the_guest_alike() {
    let phrase = with_guest("hook", "waltz", &[("ornament", "100")]);
    let hosts = phrase
        .grafts
        .iter()
        .filter(|it| it.kind == Kind::Arpeggio)
        .map(|it| phrase.rule_name(it.parent));
    assert_eq!(BTreeSet::from_iter(hosts), ["c1", "guest1"].into());
}

#[test]
fn a_guest_of_drums_keeps_its_keys_and_is_left_out_of_a_tune() {
    let mut recipe =
        example("drums", &[("blend", "100"), ("k", "0"), ("length", "1"), ("seed-length", "1")]);
    recipe.material.guests =
        vec![Arc::new(played(vec![note(0, 90, 35), note(960, 90, 51), note(1920, 90, 40)], 1))];
    assert_eq!(keys(&grow(&recipe))[..3], [35, 51, 40]);
    let tune = with_guest("hook", "drums", &[("k", "0")]);
    assert_eq!(
        (&tune.notices[..], of_rule(&tune, "guest1").len()),
        (&[Notice::GuestIsDrums(1)][..], 0)
    );
}

#[test]
fn route_keeps_the_channels_that_were_played_or_gives_each_kind_its_own() {
    let on = |channel, note| PlayedNote { channel: Channel::clamped(channel), ..note };
    let seed = played(vec![on(3, note(0, 1900, 60)), on(5, note(1920, 1900, 67))], 1);
    let routed = |flags: &[(&str, &str)]| {
        let notes = grown(seed.clone(), &[&[("k", "6")], flags].concat()).notes();
        BTreeSet::from_iter(notes.into_iter().map(|note| (note.rule, note.channel)))
    };
    let channels = |flags| BTreeSet::from_iter(routed(flags).into_iter().map(|it| it.1));
    assert_eq!(channels(&[]), [1].into());
    assert_eq!(channels(&[("route", "auto")]), [3, 5].into());
    assert_eq!(channels(&[("route", "auto"), ("channel", "2")]), [2].into());
    let by_kind =
        [("c1", 16), ("c2", 1), ("c3", 2)].map(|(rule, channel)| (rule.to_owned(), channel));
    assert_eq!(routed(&[("route", "by kind"), ("channel", "16")]), by_kind.into());
}

#[test]
fn deleting_notes_of_a_guest_that_are_less_than_a_step_apart_pulls_none_before_the_start() {
    let metre = Metre::new(5, 16).unwrap();
    let clip = Clip::new(vec![note(0, 1, 57)], metre.bar() * 2, metre).unwrap();
    let mut recipe = recipe(&clip, Settings::BARE);
    let deleting = [("rhythm", "none"), ("align", "section"), ("step", "1/1"), ("ending", "keep")];
    let mix = "hold=10 rhythm=100 harmony=15 arpeggio=100 pitch=1 timing=40 figure=44";
    let rest = [("mix", mix), ("ornament", "-100"), ("chord", "0 2 0"), ("order", "inside out")];
    for (name, value) in [deleting, rest].concat() {
        recipe.set(name, value).unwrap();
    }
    recipe.material.guests = vec![Arc::new(written("0"))];
    assert_eq!(grow(&recipe).grown.iter().find(|note| note.at < Ticks::ZERO), None);
}
