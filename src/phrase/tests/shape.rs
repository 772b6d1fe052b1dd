//! Shapes, thinning, endings, fills, and edits by hand.

use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;

use super::mix::{any_figures, any_guests, example, places};
use super::{grown, recipe};
use crate::capture::{Memory, Recording};
use crate::phrase::terms::{BarPlace, Graft};
use crate::phrase::*;
use crate::schedule::{Schedule, Track};
use crate::settings::*;
use crate::testing::{any_clip, any_progression, any_settings, note, played, seeded};
use crate::time::{Metre, Ticks};

/// The notes of `bars` bars of 4/4 from bar `first`, from 0, timed from there.
fn in_bars(phrase: &Phrase, first: usize, bars: usize) -> Vec<Note> {
    let (start, end) = (4.0 * first as f64, 4.0 * (first + bars) as f64);
    let notes = phrase.notes().into_iter().filter(|note| (start..end).contains(&note.start));
    notes.map(|note| Note { start: note.start - start, ..note }).collect()
}

fn hook(flags: &[(&str, &str)]) -> Phrase {
    grow(&example("hook", &[&[("progression", "Am F C G"), ("length", "16")], flags].concat()))
}

fn grafts_in_quarters(phrase: &Phrase) -> [usize; 4] {
    let quarter = |graft: &Graft| (graft.span.start * 4 / phrase.length) as usize;
    [0, 1, 2, 3].map(|it| {
        phrase.grafts.iter().filter(|graft| graft.parent.is_some() && quarter(graft) == it).count()
    })
}

fn edited(recipe: &Recipe, edit: HandEdit) -> Recipe {
    let mut recipe = recipe.clone();
    recipe.material.hand_edits.add(edit).unwrap();
    recipe
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_shape_with_any_edits_by_hand_gives_valid_notes(
        clip in any_clip(), settings in any_settings(), guests in any_guests(), figures in any_figures(),
        chords in prop::option::of(any_progression()), bars in prop::collection::vec(-4..=4_i8, 1..9),
        edits in prop::collection::vec((0..3, any::<prop::sample::Index>(), 0..8_usize), 0..4),
    ) {
        let mut recipe = recipe(&clip, Settings { growth: Growth::Guided, k: settings.k % 16, ..settings });
        let (progression, bars) = (chords.map(Arc::new), DrawnBars::new(bars).unwrap());
        recipe.material = Material { guests, figures, progression, bars, ..recipe.material };
        recipe.settings.split = settings.split;
        let first = grow(&recipe);
        for (action, which, kind) in edits.into_iter().filter(|_| !first.grown.is_empty()) {
            let note = which.get(&first.grown);
            let edit = match action {
                0 => first.place_of(note).map(|place| HandEdit::Graft(place, Kind::mixed().nth(kind).unwrap().0)),
                1 => note.graft.and_then(|graft| first.grafts[graft as usize].host).map(HandEdit::Remove),
                _ => Some(HandEdit::Reroll(first.bar_place(kind as u16), 1)),
            };
            recipe = edit.map_or(recipe.clone(), |edit| edited(&recipe, edit));
        }
        let phrase = grow(&recipe);
        let sounds = phrase.score(&recipe.settings).sounds;
        prop_assert!(sounds.is_sorted_by_key(|sound| sound.start));
        prop_assert!(sounds.iter().all(|it| it.length > Ticks::ZERO && it.end() <= phrase.length));
        prop_assert!(phrase.grafts.iter().zip(0..).all(|(graft, index)| graft.parent.is_none_or(|parent| parent < index)));
        prop_assert!(!phrase.pattern().is_empty() || settings.solo_voice != SoloVoice::Off);
        let saved = serde_json::to_string(&recipe.material).unwrap();
        prop_assert_eq!(serde_json::from_str::<Material>(&saved).unwrap(), recipe.material);
    }

    #[test]
    fn an_edit_of_no_note_changes_nothing(clip in any_clip(), settings in any_settings(), guests in any_guests()) {
        let mut recipe = recipe(&clip, Settings { k: settings.k % 24, ..settings });
        recipe.material.guests = guests;
        let phrase = grow(&recipe);
        let nowhere = NotePlace { bar: BarPlace::InPhrase(0), note: terms::NoteId(987_654_321) };
        prop_assert_eq!(grow(&edited(&recipe, HandEdit::Remove(nowhere))).notes(), phrase.notes());
    }

    #[test]
    fn thin_only_takes_notes_away_and_leaves_each_bar_one(clip in any_clip(), k in 0..12_u8, less in 0..=100_u8, more in 0..=100_u8) {
        let struck = |thin| {
            let phrase = grow(&recipe(&clip, Settings { k, thin, ..Settings::BARE }));
            BTreeSet::from_iter(phrase.grown.iter().map(|note| (note.at, note.degree, note.accidental)))
        };
        prop_assert!(struck(less.min(more)).is_superset(&struck(less.max(more))));
        let bars = |thin| BTreeSet::from_iter(struck(thin).iter().map(|it| it.0 / clip.metre().bar()));
        prop_assert!(k > 0 || bars(100) == bars(0));
    }

    #[test]
    fn keep_leaves_each_sections_last_note_as_it_was_played(clip in any_clip(), settings in any_settings(), pushes: bool) {
        let Settings { mix, mode, shape, ornament, .. } = settings;
        let (align, system) = (if pushes { Align::Section } else { Align::InPlace }, super::guided(settings).system);
        let settings = Settings { mix, mode, shape, ornament, align, system, ending: Ending::Keep, part: PartChoice::Plain, ..Settings::default() };
                // Under a long earlier note, the added voices go on with the chords.
        let is_a_harmony_moving = |it: &GrownNote| it.kind == Kind::Harmony && it.voices.lowest() != Some(0);
        let last = |k| {
            let phrase = grow(&recipe(&clip, Settings { k, length: Length::Bars(12), ..settings }));
            let of_section = |section| phrase.grown.iter().filter(|it| it.at / clip.length() == section && !is_a_harmony_moving(it)).map(|it| (it.at, it.degree, it.end)).max();
            Vec::from_iter((0..12 / (clip.length() / clip.metre().bar())).map(of_section))
        };
        let has_several = Theme::of(&recipe(&clip, settings)).unwrap().onsets.len() > 1;
        prop_assert!(!has_several || shape == Shape::Aaba || last(40) == last(0));
    }
}

#[test]
fn rise_fall_and_arch_put_their_grafts_at_the_end_the_start_and_the_middle() {
    let [rise, fall, arch] = ["rise", "fall", "arch"]
        .map(|shape| grafts_in_quarters(&hook(&[("shape", shape), ("k", "20")])));
    assert!(
        rise.is_sorted() && rise[3] > 8 && fall.is_sorted_by(|a, b| a >= b) && fall[0] > 8,
        "{rise:?} {fall:?}"
    );
    assert!(arch[1].min(arch[2]) > 2 * arch[0].max(arch[3]), "{arch:?}");
}

#[test]
fn a_build_starts_sparse_gains_notes_and_velocity_and_resolves_on_the_last_root() {
    let phrase = hook(&[("shape", "build"), ("ending", "resolve"), ("dynamics", "60")]);
    let sections = [0, 4, 8, 12].map(|first| in_bars(&phrase, first, 4));
    assert!(
        sections.is_sorted_by(|a, b| a.len() < b.len())
            && sections[0].len() < in_bars(&hook(&[("k", "0")]), 0, 4).len()
    );
    assert!(
        sections
            .iter()
            .map(|notes| notes.iter().map(|it| it.velocity).max())
            .is_sorted_by(|a, b| a < b)
    );
    let last = phrase.notes().pop().unwrap();
    assert_eq!((last.key % 12, last.start + last.length, last.rule.as_str()), (7, 64.0, "ending"));
}

#[test]
fn an_answer_takes_turns_by_section_or_else_by_bar() {
    let seed = hook(&[("k", "0")]);
    for (length, unit) in [("16", 4), ("4", 1)] {
        let phrase = hook(&[("shape", "answer"), ("length", length)]);
        let is_plain = [0, 1, 2, 3].map(|it| {
            places(&in_bars(&phrase, it * unit, unit)) == places(&in_bars(&seed, it * unit, unit))
        });
        assert_eq!(is_plain, [true, false, true, false], "{length}");
    }
}

#[test]
fn aaba_contrasts_in_its_third_part_and_then_plays_its_second_again_with_its_own_ending() {
    let (phrase, seed) = (hook(&[("shape", "aaba")]), hook(&[("k", "0")]));
    let part = |first, bars| places(&in_bars(&phrase, first, bars));
    assert!(part(0, 4) == places(&in_bars(&seed, 0, 4)) && part(4, 3) != part(0, 3));
    assert!(part(12, 3) == part(4, 3) && part(15, 1) != part(7, 1));
    assert!(
        in_bars(&phrase, 8, 4).iter().all(|note| note.rule != "c1")
            && part(8, 4).intersection(&part(0, 4)).count() < 6
    );
}

#[test]
fn drawn_bars_thin_stay_and_grow_and_then_repeat() {
    let (phrase, seed) = (hook(&[("bars", "-4 0 0 4"), ("ornament", "100")]), hook(&[("k", "0")]));
    for first in [0, 4, 8, 12] {
        assert_eq!(
            (in_bars(&phrase, first, 1).len(), in_bars(&phrase, first + 1, 2)),
            (1, in_bars(&seed, 1, 2))
        );
        assert!(in_bars(&phrase, first + 3, 1).len() > in_bars(&seed, 3, 1).len());
    }
}

#[test]
fn a_one_bar_beat_gets_four_different_fills_that_land_on_a_crash() {
    let flags = [("fills", "4"), ("length", "16"), ("k", "0")];
    let phrase = grow(&example("drums", &flags));
    assert_eq!(
        BTreeSet::from([3, 7, 11, 15].map(|bar| places(&in_bars(&phrase, bar, 1)))).len(),
        4
    );
    for bar in [3, 7, 11, 15] {
        let (notes, next) = (in_bars(&phrase, bar, 1), in_bars(&phrase, (bar + 1) % 16, 1));
        let run: Vec<_> = notes.iter().filter(|note| note.rule == "fill").collect();
        assert!(
            run.len() >= 3
                && notes
                    .iter()
                    .all(|note| note.start < run[0].start || ![42, 46].contains(&note.key))
        );
        assert!(places(&next).contains(&(0, 49)) && !places(&next).contains(&(0, 42)));
    }
    assert!(
        [1, 2, 5, 6]
            .iter()
            .all(|&bar| in_bars(&phrase, bar, 1).iter().all(|note| note.rule == "c1"))
    );
}

#[test]
fn a_bass_line_states_a_chord_that_comes_late_in_the_bar_before_it_walks() {
    let line = [(0, 33), (2, 41), (4, 36), (6, 43)].map(|(beat, key)| note(beat * 960, 1800, key));
    for variation in 1..10 {
        let variation = variation.to_string();
        let flags = [
            ("progression", "Am F | C G"),
            ("fills", "1"),
            ("k", "0"),
            ("fit", "added notes"),
            ("variation", &variation),
        ];
        let notes = grown(played(line.into(), 2), &flags).notes();
        for (beat, root) in [(2.0, 41), (6.0, 43)] {
            let from_there = Vec::from_iter(notes.iter().filter(|it| it.start >= beat));
            assert_eq!((from_there[0].start, from_there[0].key), (beat, root));
            assert_eq!(from_there[1].rule, "fill");
        }
    }
}

#[test]
fn a_one_bar_bass_line_walks_to_the_root_after_every_fourth_bar() {
    let line = [0, 720, 1440, 1920, 2880].map(|start| note(start, 400, 33));
    let chords = ("progression", "Am F C G Dm F E7 E7 C");
    for variation in 1..10 {
        let phrase = grown(
            played(line.into(), 1),
            &[
                chords,
                ("fit", "root"),
                ("fills", "4"),
                ("k", "0"),
                ("variation", &variation.to_string()),
            ],
        );
        for (bar, root) in [(3, 2), (7, 0)] {
            let walk: Vec<_> = in_bars(&phrase, bar, 1)
                .into_iter()
                .filter(|note| note.rule == "fill")
                .map(|it| it.key)
                .collect();
            assert!(
                walk.len() >= 2
                    && walk.windows(2).all(|pair| (1..=3).contains(&pair[0].abs_diff(pair[1]))),
                "{walk:?}"
            );
            assert!([1, 2, 10, 11].contains(&((walk[walk.len() - 1] - root) % 12)), "{walk:?}");
        }
    }
}

#[test]
fn a_melody_and_a_pad_get_fills_only_at_the_end_of_every_fourth_bar() {
    for name in ["hook", "pads"] {
        let [plain, filled] = ["off", "4"].map(|fills| {
            grow(&example(name, &[("fills", fills), ("k", "0"), ("fit", "added notes")]))
        });
        let differs = Vec::from_iter(
            (0..8).map(|bar| places(&in_bars(&plain, bar, 1)) != places(&in_bars(&filled, bar, 1))),
        );
        assert_eq!(differs, [false, false, false, true, false, false, false, true], "{name}");
    }
}

#[test]
fn drum_picks_the_piece_that_rolls() {
    for (drum, pieces) in [("kick", &[36][..]), ("snare", &[38]), ("hats", &[42, 46])] {
        let phrase = grow(&example(
            "drums",
            &[("system", "rhythmic"), ("rhythm", "xx"), ("ornament", "100"), ("drum", drum)],
        ));
        let seed = places(&grow(&example("drums", &[("k", "0")])).notes());
        let added: Vec<_> =
            places(&phrase.notes()).difference(&seed).map(|place| place.1).collect();
        assert!(
            added.len() >= 8 && added.iter().all(|key| pieces.contains(key)),
            "{drum}: {added:?}"
        );
    }
}

#[test]
fn a_graft_by_hand_changes_only_its_own_place_and_holds_at_every_k() {
    let recipe = example("hook", &[("k", "6"), ("fit", "added notes")]);
    let phrase = grow(&recipe);
    let chosen = phrase
        .grown
        .iter()
        .find(|note| note.kind == Kind::Seed && note.at >= Ticks::WHOLE * 5)
        .unwrap();
    let mut recipe =
        edited(&recipe, HandEdit::Graft(phrase.place_of(chosen).unwrap(), Kind::Harmony));
    let others = |phrase: &Phrase| {
        places(phrase.notes().iter().filter(|it| it.start != chosen.start.quarters()))
    };
    assert_eq!(others(&grow(&recipe)), others(&phrase));
    for k in ["0", "6", "128"] {
        let notes = grow(recipe.set("k", k).unwrap()).notes();
        assert_eq!(
            Vec::from_iter(notes.iter().filter(|it| it.rule == "harmony").map(|it| it.start)),
            [chosen.start.quarters(); 3],
            "{k}"
        );
    }
}

#[test]
fn removing_a_graft_or_a_fill_brings_back_the_seed_there_and_nothing_else() {
    let recipe = example("hook", &[("k", "6"), ("ornament", "100"), ("fills", "8")]);
    let (phrase, seed) = (grow(&recipe), grow(&example("hook", &[("k", "0")])));
    for graft in phrase
        .grafts
        .iter()
        .filter(|it| it.kind == Kind::Fill || (it.host.is_some() && it.span.end < Ticks::WHOLE * 7))
    {
        let after = grow(&edited(&recipe, HandEdit::Remove(graft.host.unwrap())));
        let split =
            |phrase: &Phrase, is_inside| {
                places(phrase.notes().iter().filter(|it| {
                    graft.span.contains(Ticks((it.start * 960.0) as i64)) == is_inside
                }))
            };
        assert_eq!(split(&after, false), split(&phrase, false));
        assert!(graft.kind == Kind::Fill || split(&after, true) == split(&seed, true));
        assert_ne!(split(&after, true), split(&phrase, true));
    }
}

#[test]
fn rerolling_a_bar_changes_that_bar_alone() {
    for name in ["hook", "pads", "drums"] {
        let recipe = example(name, &[]);
        let phrase = grow(&recipe);
        let rerolled = (1..5)
            .map(|count| grow(&edited(&recipe, HandEdit::Reroll(phrase.bar_place(2), count))));
        let rerolled: Vec<_> = rerolled.collect();
        for other in &rerolled {
            assert_eq!(
                [in_bars(other, 0, 2), in_bars(other, 3, 5)],
                [in_bars(&phrase, 0, 2), in_bars(&phrase, 3, 5)],
                "{name}"
            );
        }
        assert!(
            BTreeSet::from_iter(rerolled.iter().map(|it| places(&in_bars(it, 2, 1)))).len() >= 2,
            "{name}"
        );
    }
}

#[test]
fn with_follow_a_lock_and_an_edit_hold_at_their_place_in_the_song_alone() {
    let song: Vec<_> =
        (0..24).map(|half| note(half * 1920, 1800, [60, 64, 67, 62][half as usize % 4])).collect();
    let memory = Recording { notes: &song, metres: &[(Ticks::ZERO, Metre::COMMON)] }
        .followed(Ticks::ZERO, 4);
    let windows = |recipe: &Recipe| {
        let schedule = Schedule::new(recipe, Track::new(&memory, None));
        Vec::from_iter(
            [0, 4, 8].map(|bar| grow(&schedule.at(Ticks::WHOLE * bar).entry.unwrap().recipe)),
        )
    };
    let mut recipe =
        Recipe::new(Settings { input: Input::Follow, ..Settings::default() }, Material::default());
    let lock = windows(&recipe)[1].lock(2);
    (recipe.settings.k, recipe.material.locks) = (0, vec![Arc::new(lock.clone())]);
    let last = &windows(&recipe)[2];
    let recipe =
        edited(&recipe, HandEdit::Graft(last.place_of(&last.grown[0]).unwrap(), Kind::Rhythm));

    let phrases = windows(&recipe);
    let rules = |phrase: &Phrase| {
        BTreeSet::from_iter(phrase.notes().into_iter().map(|note| note.rule))
            .into_iter()
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(Vec::from_iter(phrases.iter().map(rules)), ["c1", "c1 lock", "c1 rhythm"]);
    assert_eq!(phrases[1].lock(2), lock);
}

#[test]
fn edits_by_hand_stop_at_their_limit_and_a_later_one_replaces_an_earlier() {
    let mut edits = HandEdits::default();
    (0..256).for_each(|bar| edits.add(HandEdit::Reroll(BarPlace::InPhrase(bar), 1)).unwrap());
    assert!(edits.add(HandEdit::Reroll(BarPlace::InPhrase(7), 2)).is_ok());
    let error = edits.add(HandEdit::Reroll(BarPlace::InPhrase(256), 1)).unwrap_err();
    assert_eq!(
        (
            error.to_string().contains("256"),
            edits.iter().count(),
            edits.rerolls(BarPlace::InPhrase(7))
        ),
        (true, 256, 2)
    );
}

#[test]
fn a_resolved_ending_is_held_however_late_the_last_note_is_and_a_last_chord_has_its_third() {
    let eighths = played((0..8).map(|it| note(it * 480, 400, 69 + it % 2 * 2)).collect(), 1);
    let flags = [("ending", "resolve"), ("progression", "Am E7"), ("length", "2"), ("k", "0")];
    let last = grown(eighths, &flags).notes().pop().unwrap();
    assert_eq!((last.start, last.length, last.key), (6.0, 2.0, 76));
    let pad = played([55, 59, 62].map(|key| note(0, 3840, key)).into(), 1);
    let classes =
        BTreeSet::from_iter(in_bars(&grown(pad, &flags), 1, 1).iter().map(|it| it.key % 12));
    assert!(classes.is_superset(&[4, 8].into()), "{classes:?}");
}

#[test]
fn fills_count_their_bars_across_repeats_and_no_step_is_spent_under_one() {
    let (recipe, memory) = (example("drums", &[("fills", "16"), ("k", "0")]), Memory::default());
    let has_a_run = |phrase: Arc<Phrase>| {
        phrase.grafts.iter().any(|it| it.kind == Kind::Fill && it.host.is_some())
    };
    assert_eq!(
        Vec::from_iter(
            Schedule::new(&recipe, Track::new(&memory, None)).round(0).map(|it| has_a_run(it.1))
        ),
        [false, true]
    );

    let build_up = (0..12).map(|k| {
        grow(&example("bass", &[("fills", "2"), ("shape", "rise"), ("k", &k.to_string())])).notes()
    });
    assert!(Vec::from_iter(build_up).windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn a_one_bar_beat_and_a_pad_both_build() {
    for name in ["drums", "pads"] {
        let phrase = grow(&example(name, &[("shape", "build"), ("length", "16")]));
        let counts = [0, 4, 8, 12].map(|first| in_bars(&phrase, first, 4).len());
        let plain = in_bars(&grow(&example(name, &[("k", "0")])), 0, 4).len();
        assert!(counts[0] < plain && counts.is_sorted_by(|a, b| a < b), "{name}: {counts:?}");
    }
}
