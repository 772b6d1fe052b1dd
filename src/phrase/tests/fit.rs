use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;

use super::{grown, guided, keys, recipe, written};
use crate::capture::{Memory, Recording};
use crate::harmony::Chord;
use crate::phrase::*;
use crate::schedule::{Schedule, Track};
use crate::settings::*;
use crate::testing::{any_clip, any_progression, any_settings, note, played, seeded};
use crate::time::{Metre, Ticks};

const BAR: i64 = 3840;

fn is_on_its_chord(phrase: &Phrase, note: &GrownNote) -> bool {
    let pitch = phrase.sounds(note, &phrase.settings, Live::default()).next().unwrap().pitch;
    let timeline = &phrase.chords.as_ref().unwrap().timeline;
    // A note may anticipate the chord that it is held into.
    [note.at, note.end - Ticks::ONE]
        .into_iter()
        .any(|time| timeline.chord_at(time).is_none_or(|it| it.tones().contains(pitch.key.class())))
}

fn chord_names(phrase: &Phrase) -> Vec<String> {
    let spans = phrase.chords.as_ref().unwrap().timeline.spans();
    spans.map(|(_, chord)| chord.unwrap().name(&phrase.key)).collect()
}

fn c_major_pad() -> crate::capture::Seed {
    played([48, 60, 64, 67].map(|key| note(0, BAR, key)).into(), 1)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_recipe_over_any_chords_gives_valid_notes(clip in any_clip(), settings in any_settings(), chords in any_progression()) {
        let mut recipe = recipe(&clip, Settings { k: settings.k % 40, ..settings.fitted() });
        recipe.material.progression = Some(Arc::new(chords));
        let phrase = grow(&recipe);
        let sounds = phrase.score(&recipe.settings).sounds;
        prop_assert!(sounds.is_sorted_by_key(|sound| sound.start));
        prop_assert!(sounds.iter().all(|it| it.length > Ticks::ZERO && it.end() <= phrase.length));
        prop_assert!(phrase.chords.clone().is_none_or(|chords| chords.timeline.length() == phrase.length));
    }

    #[test]
    fn added_notes_leaves_the_seed_and_keeps_within_spread(clip in any_clip(), settings in any_settings(), chords in prop::option::of(any_progression())) {
        let mut recipe = recipe(&clip, Settings { fit: Fit::AddedNotes, ..guided(settings) });
        // A part's bars that clash follow the chords that are given.
        recipe.settings.part = if chords.is_some() { PartChoice::Plain } else { settings.part };
        recipe.material.progression = chords.map(Arc::new);
        let (phrase, theme) = (grow(&recipe), Theme::of(&recipe).unwrap());
        let own = BTreeSet::from_iter(theme.all_tones().map(|it| theme.cents(it.degree, it.accidental)));
        for note in &phrase.grown {
            let cents = theme.cents(note.degree, note.accidental);
            prop_assert!(theme.range(settings.spread).contains(&cents), "{note:?}");
            prop_assert!(note.kind != Kind::Seed || own.contains(&cents), "{note:?}");
        }
    }

    #[test]
    fn a_harmony_line_is_on_the_chord_and_never_a_second_or_a_seventh_from_the_melody(
        degrees in prop::collection::vec(-5..9_i64, 4..16), interval in prop::sample::select(vec![-6, -5, -3, -2, -1, 1, 2, 4, 5]),
        chords in any_progression(), align in 0..3,
    ) {
        let pattern = Vec::from_iter(degrees.iter().map(|it| format!("{it} . ."))).join(" ");
        let mut recipe = Recipe::from_pattern(&pattern).unwrap();
        recipe.set("system", "harmonizator").unwrap().set("chord", &format!("0 {interval}")).unwrap();
        recipe.settings = Settings { k: 128, ornament: 100, align: Align::from_raw(align), ..recipe.settings.fitted() };
        recipe.material.progression = Some(Arc::new(chords));
        let phrase = grow(&recipe);
        let pitch = |note: &GrownNote| phrase.key.cents(note.degree).nearest_key() + i64::from(note.accidental);
        for added in phrase.grown.iter().filter(|note| !note.voices.contains(0)) {
            let melody = phrase.grown.iter().find(|it| it.graft == added.graft).unwrap();
            let apart = (pitch(added) - pitch(melody)) * i64::from(interval).signum();
            prop_assert!(apart > 0 && ![1, 2, 10, 11].contains(&(apart % 12)), "{melody:?} {added:?}");
            prop_assert!(is_on_its_chord(&phrase, added), "{added:?}");
        }
    }

    #[test]
    fn drums_and_scales_off_the_keys_are_left_alone(clip in any_clip(), settings in any_settings(), chords in any_progression(), is_drums: bool) {
        let mut recipe = recipe(&clip, Settings { fit: Fit::Off, k: settings.k % 24, ..settings });
        recipe.set("scale", if is_drums { "drums" } else { "3 3 2 3 3 3 2" }).unwrap();
        let unfitted = grow(&recipe).notes();
        (recipe.settings.fit, recipe.material.progression) = (settings.fitted().fit, Some(Arc::new(chords)));
        prop_assert_eq!(grow(&recipe).notes(), unfitted);
    }

    #[test]
    fn with_fit_off_and_in_paper_growth_added_notes_know_nothing_of_chords(clip in any_clip(), settings in any_settings(), chords in any_progression()) {
        let mut recipe = recipe(&clip, Settings { fit: Fit::Off, k: settings.k % 24, ..settings });
        let unfitted = grow(&recipe).notes();
        recipe.material.progression = Some(Arc::new(chords));
        recipe.settings.fit = if settings.growth == Growth::Paper { Fit::AddedNotes } else { Fit::Off };
        prop_assert_eq!(grow(&recipe).notes(), unfitted);
    }
}

#[test]
fn an_arpeggio_on_the_fifth_of_f_is_f_major() {
    let flags = [("progression", "F"), ("k", "1"), ("length", "natural")];
    assert_eq!(keys(&grown(played(vec![note(0, 720, 72)], 1), &flags)), [72, 77, 81, 72]);
}

#[test]
fn an_arpeggio_changes_with_the_chord_under_it() {
    let flags = [("progression", "| C E7 |"), ("k", "1"), ("length", "1"), ("rate", "1/8")];
    let phrase = grown(played(vec![note(0, BAR, 60)], 1), &flags);
    assert_eq!(phrase.grown.len(), 8);
    assert!(phrase.grown.iter().all(|note| is_on_its_chord(&phrase, note)), "{:?}", keys(&phrase));
}

#[test]
fn a_turn_steps_in_the_scale_that_the_chord_implies_over_a_chosen_scale_too() {
    let turn = [("chord", "0 1 0 -1"), ("k", "1"), ("length", "natural")];
    let flags = [&turn[..], &[("progression", "E7"), ("scale", "minor"), ("root", "A")]].concat();
    assert_eq!(keys(&grown(played(vec![note(0, 960, 69)], 1), &flags)), [69, 71, 69, 68]);
}

#[test]
fn an_echos_notes_on_beats_are_tones_of_the_chord_in_every_mode_and_align() {
    for (mode, align) in [("colored", "in place"), ("full", "section"), ("partial", "off")] {
        let flags =
            [("progression", "Am F C E7"), ("ornament", "-100"), ("mode", mode), ("align", align)];
        let phrase = grown(written("0 . 2 1 3 . 1 . 4 3 2 . 1 . . ."), &flags);
        let echoed =
            phrase.grown.iter().filter(|it| it.kind == Kind::Echo && it.at.is_on(Ticks::QUARTER));
        assert!(echoed.clone().count() > 2, "{mode}");
        assert!(echoed.clone().all(|note| is_on_its_chord(&phrase, note)), "{mode}");
    }
}

#[test]
fn a_note_is_not_held_into_a_chord_that_lacks_it() {
    let longest = |chords| {
        let flags = [
            ("progression", chords),
            ("system", "temporizator"),
            ("max-hold", "8"),
            ("ornament", "100"),
        ];
        let phrase = grown(played(vec![note(2880, 960, 64), note(BAR + 960, 960, 62)], 2), &flags);
        phrase.notes()[0].length
    };
    assert!(longest("C Am") > 1.0 && longest("C Dm") == 1.0);
}

#[test]
fn nearest_moves_a_pad_by_the_least_and_strikes_what_changes_within_a_bar() {
    let flags = [("progression", "Am | F G7"), ("fit", "nearest"), ("k", "0"), ("length", "2")];
    let notes = grown(c_major_pad(), &flags).notes();
    let at =
        |start| BTreeSet::from_iter(notes.iter().filter(|it| it.start == start).map(|it| it.key));
    assert_eq!([at(0.0), at(4.0)], [[48, 60, 64, 69].into(), [48, 60, 65, 69].into()]);
    assert_eq!(at(6.0), [47, 59, 67].into());
}

#[test]
fn root_moves_a_bass_line_with_the_bass_and_gives_it_the_chords_quality() {
    let line = [36, 40, 43, 48].into_iter().zip(0..).map(|(key, beat)| note(beat * 960, 800, key));
    let flags = [("progression", "Am F G/B"), ("fit", "root"), ("k", "0"), ("length", "3")];
    let expected = [33, 36, 40, 45, 41, 45, 48, 53, 35, 35, 38, 47];
    assert_eq!(keys(&grown(played(line.collect(), 1), &flags)), expected);
}

#[test]
fn root_gives_a_riff_the_root_of_a_chord_that_begins_in_the_middle_of_it() {
    let riff = [36, 36, 43, 46].into_iter().zip(0..).map(|(key, beat)| note(beat * 960, 800, key));
    let flags = [("progression", "C7 | C7 F7"), ("fit", "root"), ("k", "0"), ("length", "2")];
    assert_eq!(keys(&grown(played(riff.collect(), 1), &flags))[..7], [36, 36, 43, 46, 36, 36, 41]);
}

#[test]
fn root_leaves_a_bass_line_that_was_written_over_the_chords_and_moves_it_to_others() {
    // Am F G | C G/B, too quick for those chords to be read from it.
    let line = [(0, 45), (1, 40), (2, 41), (3, 43), (4, 36), (5, 43), (6, 35), (7, 38)];
    let over = |chords| {
        let seed = played(line.map(|(beat, key)| note(beat * 960, 900, key)).into(), 2);
        keys(&grown(seed, &[("progression", chords), ("fit", "root"), ("k", "0"), ("length", "2")]))
    };
    assert_eq!(over("Am . F G | C G/B"), line.map(|(_, key)| key as u8));
    // C is a tone of both chords, but the root of neither.
    assert_eq!([over("Am F")[4] % 12, over("Am Am")[4] % 12], [5, 9]);
}

#[test]
fn paper_growth_follows_the_chords_with_root() {
    let paper = [("growth", "paper"), ("system", "rhythmic"), ("k", "1"), ("length", "2")];
    let flags = [&paper[..], &[("progression", "C Dm"), ("fit", "root")]].concat();
    assert_eq!(keys(&grown(written("0 . 2 . 4 . 2 ."), &flags)), [60, 64, 67, 64, 62, 65, 69, 65]);
}

#[test]
fn transposed_notes_are_fitted_afterwards_and_the_seeds_own_chords_move_with_them() {
    let given = grown(written("0 . . . 4 . . ."), &[("progression", "C Am"), ("transpose", "1")]);
    let added =
        given.grown.iter().filter(|note| note.follows_chords && note.kind == Kind::Arpeggio);
    assert!(keys(&given)[0] == 62 && added.clone().count() > 8);
    assert!(added.clone().all(|note| is_on_its_chord(&given, note)));

    let own = [("fit", "added notes"), ("transpose", "1"), ("scale", "major"), ("root", "C")];
    assert_eq!(chord_names(&grown(c_major_pad(), &own)), ["Dm"]);
}

#[test]
fn a_held_key_and_a_chord_that_growth_did_not_know_move_the_notes() {
    let phrase = grown(c_major_pad(), &[("progression", "C"), ("fit", "nearest"), ("k", "0")]);
    let sounding = |live| {
        let sounds =
            phrase.grown[..4].iter().flat_map(|it| phrase.sounds(it, &phrase.settings, live));
        Vec::from_iter(sounds.map(|sound| sound.pitch.key.get()))
    };
    let chord = Chord::try_from("Fm".to_owned()).ok();
    assert_eq!(sounding(Live { shift: 0, chord }), [68, 65, 60, 48]);
    assert_eq!(sounding(Live { shift: 3, chord: None }), [72, 67, 64, 52]);
}

#[test]
fn each_repeat_under_a_longer_progression_has_its_own_chords_and_the_same_grafts() {
    let mut recipe = Recipe::from_pattern("0 . 2 . 4 . . .").unwrap();
    recipe.set("progression", "C G Am F Dm").unwrap().set("length", "2").unwrap();
    let memory = Memory::default();
    let repeats: Vec<_> =
        Schedule::new(&recipe, Track::new(&memory, None)).round(0).map(|it| it.1).collect();
    let chords = Vec::from_iter(repeats.iter().map(|it| chord_names(it).join(" ")));
    assert_eq!(chords, ["C G", "Am F", "Dm C"]);
    let grafts =
        |phrase: &Phrase| Vec::from_iter(phrase.derivations().iter().map(ToString::to_string));
    assert!(repeats.iter().all(|it| grafts(it) == grafts(&repeats[0])));
    assert_ne!(keys(&repeats[0]), keys(&repeats[1]));
}

#[test]
fn a_locked_bar_stays_when_the_chords_change() {
    let mut recipe = Recipe::from_pattern("0 . 2 . 4 . . .").unwrap();
    let lock = grow(recipe.set("progression", "C").unwrap()).lock(1);
    recipe.material.locks = vec![Arc::new(lock.clone())];
    assert_eq!(
        grow(recipe.set("progression", "Eb").unwrap().set("fit", "root").unwrap()).lock(1),
        lock
    );
}

#[test]
fn with_follow_playing_on_never_changes_the_bars_that_were_heard() {
    let opening = [60, 62, 64, 67, 69, 67, 64, 62].into_iter().cycle().take(16);
    let in_another_key = [78, 80, 82, 83, 85, 87, 89, 90].into_iter().cycle().take(96);
    let song: Vec<_> = opening
        .chain(in_another_key)
        .zip(0..)
        .map(|(key, beat)| note(beat * 960, 900, key))
        .collect();
    let first_window = |notes: &[_], fit| {
        let memory =
            Recording { notes, metres: &[(Ticks::ZERO, Metre::COMMON)] }.followed(Ticks::ZERO, 4);
        let recipe = Recipe::new(
            Settings { input: Input::Follow, fit, ..Settings::BARE },
            Material::default(),
        );
        grow(
            &Schedule::new(&recipe, Track::new(&memory, None))
                .at(Ticks::ZERO)
                .entry
                .unwrap()
                .recipe,
        )
        .notes()
    };
    assert_eq!(first_window(&song[..16], Fit::AddedNotes), first_window(&song, Fit::AddedNotes));
    assert_ne!(first_window(&song[..16], Fit::Off), first_window(&song, Fit::Off));
}

#[test]
fn root_keeps_a_pads_root_over_a_slash_bass_and_leaves_a_hook_on_its_own_chords() {
    let pad = played([48, 64, 67].map(|key| note(0, BAR, key)).into(), 1);
    let flags = [("progression", "F/G"), ("fit", "root"), ("k", "0"), ("length", "1")];
    assert_eq!(
        BTreeSet::from_iter(keys(&grown(pad, &flags)).iter().map(|key| key % 12)),
        [0, 5, 7, 9].into()
    );

    let hook = |fit| {
        keys(&grow(&super::mix::example(
            "hook",
            &[("progression", "Am F"), ("fit", fit), ("k", "0")],
        )))
    };
    assert_eq!(hook("root")[..9], hook("added notes")[..9]);
}
