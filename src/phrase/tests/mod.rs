//! Growth as a whole. The tests of one stage are in its files.

mod depth;
mod fit;
mod keyswitches;
mod mix;
mod players;
mod released_locks;
mod shape;

use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;

use crate::capture::{Clip, EARLIEST, Seed};
use crate::midi::Key;
use crate::operad::{Mode, MultiPattern};
use crate::phrase::terms::Graft;
use crate::phrase::*;
use crate::pitch::NamedScale;
use crate::settings::*;
use crate::testing::{any_clip, any_settings, note, played, seeded};
use crate::time::Ticks;

pub(super) fn recipe(clip: &Clip, settings: Settings) -> Recipe {
    // Keyswitches are not grown, and have tests of their own.
    let settings = Settings { split: Split::OFF, ..settings };
    Recipe { settings, ..Recipe::from_seed(Seed::Played(clip.clone())) }
}

pub(super) fn grown(seed: Seed, flags: &[(&str, &str)]) -> Phrase {
    let mut recipe = Recipe::from_seed(seed);
    flags.iter().for_each(|(name, value)| _ = recipe.set(name, value).unwrap());
    grow(&recipe)
}

pub(super) fn written(pattern: &str) -> Seed {
    Seed::written(pattern, crate::time::Metre::COMMON).unwrap()
}

/// As [`guided`], with Fit off or as a new instance has it.
fn any_guided() -> impl Strategy<Value = Settings> {
    let fit = prop::sample::select(vec![Fit::Off, Settings::DEFAULT.fit]);
    (any_settings(), fit).prop_map(|(settings, fit)| Settings { fit, ..guided(settings) })
}

/// Guided growth with one of the four systems or a mix, played just as it is grown, and with
/// nothing laid over it or thinned out of it.
pub(super) fn guided(settings: Settings) -> Settings {
    let system =
        if settings.system == System::Custom { System::Arpeggiator } else { settings.system };
    let ending = if settings.ending == Ending::Free { Ending::Free } else { Ending::Keep };
    let widest =
        Settings { low_note: Key::clamped(0), high_note: Key::clamped(127), ..Settings::BARE };
    Settings {
        system,
        growth: Growth::Guided,
        k: settings.k % 24,
        fit: Fit::Off,
        fills: Fills::Off,
        thin: 0,
        ending,
        ..settings
    }
    .taking(&[Role::Voicing], &widest)
}

pub(super) fn keys(phrase: &Phrase) -> Vec<u8> {
    phrase.notes().iter().map(|note| note.key).collect()
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_recipe_ends_and_gives_valid_notes(clip in any_clip(), settings in any_settings()) {
        let phrase = grow(&recipe(&clip, settings));
        let sounds = phrase.score(&phrase.settings).sounds;
        prop_assert!(phrase.length > Ticks::ZERO);
        prop_assert!(sounds.is_sorted_by_key(|sound| sound.start));
        let mut free_from = [[-EARLIEST; 128]; 16];
        for sound in &sounds {
            prop_assert!(sound.length >= Ticks::ONE && sound.end() <= phrase.length, "{sound:?}");
            let free = &mut free_from[sound.channel.index()][sound.pitch.key.index()];
            prop_assert!(std::mem::replace(free, sound.end()) <= sound.start, "{sound:?} overlaps");
            let played = || clip.notes().iter().map(|note| note.key.get());
            let [a, b] = [settings.low_note, settings.high_note].map(Key::get);
            let (a, b) = (if a == 21 { played().fold(a, u8::min) } else { a }, if b == 108 { played().fold(b, u8::max) } else { b });
            let (low, high) = (a.min(b), a.max(b));
            prop_assert!(!phrase.instrument.is_pitched() || (low.min(116)..=high.max(low + 11)).contains(&sound.pitch.key.get()));
        }
        prop_assert_eq!(phrase.failure().is_some(), settings.system == System::Custom && settings.custom_growth == CustomGrowth::Paper);
        prop_assert_eq!(phrase.notes().len(), sounds.len());
        prop_assert!(!phrase.pattern().is_empty() || settings.solo_voice != SoloVoice::Off);
    }

    #[test]
    fn a_seed_that_is_not_grown_comes_back_as_it_was_played(clip in any_clip(), settings in any_guided()) {
        let Settings { system, mode, align, step, root, fit, .. } = settings;
        let settings = Settings { fit, ..guided(Settings { system, mode, align, step, root, k: 0, length: Length::Natural, ..Settings::BARE }) };
        let phrase = grow(&recipe(&clip, settings));
        let sounding = |note: &GrownNote| (note.start, phrase.sounds(note, &settings, Live::default()).next().unwrap().pitch.key, note.end, note.velocity);
        let played = clip.notes().iter().map(|note| (note.start, note.key, note.end(), note.velocity));
        prop_assert_eq!(phrase.grown.iter().map(sounding).collect::<BTreeSet<_>>(), played.collect());
    }

    #[test]
    fn a_guided_phrase_has_its_length_and_stays_within_spread(clip in any_clip(), settings in any_guided()) {
        let recipe = recipe(&clip, settings);
        let (phrase, theme) = (grow(&recipe), Theme::of(&recipe).unwrap());
        if let Length::Bars(bars) = settings.length {
            let bar = theme.metre.bar();
            prop_assert_eq!(phrase.length, (bar * bars.into()).max(theme.length.ceil(bar)));
        }
        for note in &phrase.grown {
            let cents = theme.cents(note.degree, note.accidental);
            prop_assert!(theme.range(settings.spread).contains(&cents), "{note:?}");
            prop_assert!(theme.allowed.contains(cents.class()), "{note:?}");
        }
    }

    #[test]
    fn each_guided_step_is_heard_and_undoes_no_ornament(clip in any_clip(), settings in any_guided()) {
        let [before, after] = [settings.k, settings.k + 1].map(|k| grow(&recipe(&clip, Settings { k, player: 0, ..settings })));
        if after.notices.is_empty() {
            let trees = |phrase: &Phrase| Vec::from_iter(phrase.derivations().iter().map(ToString::to_string));
            prop_assert!((before.notes(), before.length) != (after.notes(), after.length), "{:?} to {:?}", trees(&before), trees(&after));
        }
        let ornaments = |phrase: &Phrase| {
            let heard = |graft: &&Graft| graft.kind.is_ornament() && graft.span.start < phrase.length;
            phrase.grafts.iter().filter(heard).map(|graft| graft.span.start).collect::<Vec<_>>()
        };
        if settings.align == Align::InPlace {
            prop_assert!(ornaments(&before).iter().all(|start| ornaments(&after).contains(start)));
        } else if settings.system != System::Rhythmic || settings.rhythm.raw() != 0 {
            prop_assert!(ornaments(&before).len() <= ornaments(&after).len());
        }
    }

    #[test]
    fn pushed_growth_gives_exactly_what_the_operad_evaluates(
        atoms in prop::collection::vec(prop::option::weighted(0.7, -3..6_i64), 1..9),
        settings in any_settings(),
    ) {
        let words: Vec<_> = atoms.iter().map(|atom| atom.map_or(".".into(), |degree| degree.to_string())).collect();
        let mut recipe = Recipe::from_pattern(&format!("0 {}", words.join(" "))).unwrap();
        let scale = ScaleChoice::Named(NamedScale::MAJOR);
        recipe.settings = Settings { growth: settings.growth, align: Align::Off, length: Length::Natural, scale, ..guided(settings) };
        // The rules that came after the paper keep to their own time, or change the notes afterwards.
        recipe.settings = recipe.settings.with(PARAMETERS[Id::Mix as usize..].iter().map(|it| (it.id, it.get(&Settings::BARE))));
        let phrase = grow(&recipe);
        let evaluated = phrase.derivations()[0].evaluate().unwrap();
        if evaluated.length() > 0 {
            prop_assert_eq!(phrase.pattern(), evaluated.to_string());
        }
    }

    #[test]
    fn mirror_intervals_and_rests_are_the_papers_maps(intervals in -3..=3_i8, rests in 0..=4_u8, mirror: bool) {
        let seed: MultiPattern = ". 1 . . -2 3 .".parse().unwrap();
        let mut recipe = Recipe::from_pattern(&seed.to_string()).unwrap();
        recipe.settings = Settings { intervals, rests, mirror, ..recipe.settings };
        let expected = if mirror { seed.mirror() } else { seed }.morphism(&[intervals.into()], rests.into());
        prop_assert_eq!(Theme::of(&recipe).unwrap().pattern(), expected);
    }

    #[test]
    fn with_a_scale_chosen_every_note_is_in_it(clip in any_clip(), settings in any_settings(), index in 0..NamedScale::COUNT) {
        let named = NamedScale::at(index).unwrap();
        let settings = Settings { scale: ScaleChoice::Named(named), root: Root::D, k: settings.k % 12, ..settings };
                prop_assume!(settings.part != PartChoice::Drums);
        let classes: Vec<_> = named.scale().semitones().map(|height| (height as u8 + 2) % 12).collect();
        prop_assert!(keys(&grow(&recipe(&clip, settings))).iter().all(|key| classes.contains(&(key % 12))));
    }

    #[test]
    fn with_drums_no_key_ever_changes(clip in any_clip(), settings in any_settings()) {
        let settings = Settings { scale: ScaleChoice::Drums, fills: Fills::Off, k: settings.k % 12, ..settings };
        // In Paper growth a program gives just the degrees that it composes.
        prop_assume!(settings.system != System::Custom || settings.is_guided());
        let kit: Vec<_> = clip.notes().iter().map(|note| note.key.get()).collect();
        prop_assert!(keys(&grow(&recipe(&clip, settings))).iter().all(|key| kit.contains(key)));
    }

    #[test]
    fn a_locked_bar_is_the_same_in_every_variation(clip in any_clip(), variation in 2..999_u16) {
        let mut recipe = recipe(&clip, Settings::BARE);
        let lock = grow(&recipe).lock(1);
        recipe.material.locks = vec![Arc::new(lock.clone())];
        recipe.settings.variation = variation;
        prop_assert_eq!(grow(&recipe).lock(1), lock);
    }
}

#[test]
fn in_paper_growth_each_voice_holds_a_note_until_its_next() {
    let flags = [("growth", "paper"), ("length", "natural"), ("k", "6"), ("channels", "per voice")];
    let phrase = grown(written("0 . 2 1 3 . 1"), &flags);
    assert!(phrase.notes().iter().any(|note| note.rule == "c3"));
    for voice in 1..=3 {
        let notes: Vec<_> = phrase.notes().into_iter().filter(|note| note.voice == voice).collect();
        let next_starts = notes.iter().skip(1).map(|note| note.start).chain([phrase.length()]);
        assert!(notes.iter().map(|note| note.start + note.length).eq(next_starts));
    }
}

#[test]
fn a_paper_phrase_is_repeated_and_cut_to_its_length() {
    let flags = [("growth", "paper"), ("system", "rhythmic"), ("k", "1"), ("length", "1")];
    assert_eq!(grown(written("0 . 2"), &flags).pattern(), "0 . 2 0 . 2 0 .");
}

#[test]
fn paper_growth_stops_before_the_step_that_would_pass_the_limit() {
    let long = format!("0 {}", ". ".repeat(999));
    let stopped = (1..200).map(|variation| {
        let variation = variation.to_string();
        let flags = [
            ("growth", "paper"),
            ("length", "natural"),
            ("k", "128"),
            ("mode", "colored"),
            ("variation", &variation),
        ];
        grown(written(&format!("{long} 1 2 3")), &flags)
    });
    let stopped: Vec<_> =
        stopped.filter(|phrase| phrase.notices == [Notice::StepLimit(16_384)]).collect();
    assert!(!stopped.is_empty());
    assert!(stopped.iter().all(|phrase| phrase.length / phrase.step <= Seed::MAX_STEPS as i64));
}

#[test]
fn guided_growth_that_has_no_length_stops_at_its_own_limit() {
    let flags = [("align", "off"), ("length", "natural"), ("k", "128"), ("ornament", "-100")];
    let phrase = grown(written(&"0 ".repeat(100)), &flags);
    assert_eq!(phrase.notices, [Notice::StepLimit(2148)]);
    assert!((2050..=2148).contains(&(phrase.length / phrase.step)));
}

#[test]
fn past_the_limit_on_notes_chords_are_thinned_and_the_top_line_goes_on() {
    let chords = (0..1024).map(|index| note(index / 32 * 120, 100, 40 + index % 32)).collect();
    let flags = [("system", "harmonizator"), ("k", "128"), ("length", "64"), ("ornament", "100")];
    let phrase = grown(played(chords, 1), &[&flags[..], &[("mode", "full")]].concat());
    assert!(phrase.notices.contains(&Notice::NoteLimit));
    let last = phrase.grown.last().unwrap();
    assert_eq!((last.at, last.is_lower), (phrase.length - Ticks(120), false));
}

#[test]
fn an_arpeggio_runs_for_as_long_as_its_note_and_overlaps_only_with_ring() {
    let flags = [("k", "1"), ("length", "natural")];
    let plain = grown(written("0 . . ."), &flags);
    assert_eq!(keys(&plain), [60, 64, 67, 60, 64, 67, 60, 64]);
    assert!(plain.notes().iter().all(|note| note.length == 0.25));
    let ringing = grown(written("0 . . ."), &[flags[0], flags[1], ("ring", "on")]);
    assert_eq!(ringing.notes()[0].length, 0.75);
}

#[test]
fn on_a_chord_the_arpeggiator_steps_through_the_chords_own_notes_from_the_bass() {
    let chord = [57, 60, 65, 71];
    let phrase = grown(
        played(chord.map(|key| note(0, 3840, key)).into(), 1),
        &[("k", "1"), ("length", "1")],
    );
    assert_eq!((phrase.notes().len(), keys(&phrase)[0]), (16, 57));
    assert_eq!(BTreeSet::from_iter(keys(&phrase)), chord.map(|key| key as u8).into());
}

#[test]
fn an_echo_keeps_the_swing_of_its_seed() {
    for late in [595, 640, 720] {
        let notes = (0..16).map(|it| {
            note(it / 2 * 960 + it % 2 * late, 200, [60, 64, 62, 67, 65][it as usize % 5])
        });
        let seed = played(notes.collect(), 2);
        for variation in 1..20 {
            let phrase = grown(seed.clone(), &[("variation", &variation.to_string())]);
            let echoed: Vec<_> =
                phrase.grown.iter().filter(|note| note.kind == Kind::Echo).collect();
            assert!(!echoed.is_empty());
            assert!(
                echoed.iter().all(|note| [0, late].contains(&(note.start.0 % 960))),
                "{late}: {echoed:?}"
            );
        }
    }
}

#[test]
fn an_echo_of_a_loose_chord_strikes_no_key_twice() {
    let chords = [[60, 64, 67, 72], [57, 60, 64, 69], [53, 57, 60, 65], [55, 59, 62, 67]];
    let notes = (0..64)
        .map(|it| note(it / 4 * 960 + it % 4 * 9, 700, chords[it as usize / 16][it as usize % 4]));
    let seed = played(notes.collect(), 4);
    for variation in 1..20 {
        let flags = [("ornament", "-100"), ("variation", &variation.to_string())];
        let phrase = grown(seed.clone(), &flags);
        let echoed = phrase.grown.iter().filter(|note| note.kind == Kind::Echo);
        let echoed: Vec<_> = echoed.map(|note| (note.at, note.degree, note.accidental)).collect();
        assert!(!echoed.is_empty());
        assert_eq!(BTreeSet::from_iter(&echoed).len(), echoed.len());
    }
}

#[test]
fn an_echo_past_the_end_has_no_stray_pitch_for_the_empty_rhythm_to_pull_in() {
    let seed = Clip::new(vec![note(0, 1, 60)], Ticks(3360), "7/8".parse().unwrap()).unwrap();
    for variation in 1..200 {
        let mut recipe = recipe(&seed, Settings { variation, k: 23, ..Settings::BARE });
        for (name, value) in [
            ("system", "rhythmic"),
            ("rhythm", "none"),
            ("align", "off"),
            ("root", "D"),
            ("mirror", "on"),
        ] {
            recipe.set(name, value).unwrap();
        }
        let theme = Theme::of(&recipe).unwrap();
        let class = |note: &GrownNote| theme.cents(note.degree, note.accidental).class();
        assert!(grow(&recipe).grown.iter().all(|note| theme.allowed.contains(class(note))));
    }
}

#[test]
fn a_pitch_past_the_keyboard_that_folds_onto_the_note_that_it_replaces_is_no_step() {
    let octave_up = [("system", "harmonizator"), ("chord", "7"), ("k", "1"), ("length", "1")];
    let notices = |key| grown(played(vec![note(0, 960, key)], 1), &octave_up).notices;
    assert_eq!([notices(108), notices(120)], [vec![], vec![Notice::Saturated(0)]]);
}

#[test]
fn a_colored_step_returns_as_a_motif() {
    for variation in 1..20 {
        let flags = [("mode", "colored"), ("k", "1"), ("variation", &variation.to_string())];
        let phrase = grown(written("0 . 2 1 3 . 1 ."), &flags);
        let grafted: Vec<_> = phrase
            .derivations()
            .iter()
            .map(ToString::to_string)
            .filter(|tree| tree != "c1")
            .collect();
        assert!(
            grafted.len() >= 2 && grafted.iter().all(|tree| *tree == grafted[0]),
            "{grafted:?}"
        );
    }
}

#[test]
fn at_ornament_100_the_seed_is_never_grafted_on_itself_and_growth_stops() {
    for mode in [Mode::Partial, Mode::Full, Mode::Colored] {
        let mut recipe = Recipe::from_pattern("0 . 2 . 4 . 2 .").unwrap();
        recipe.settings = Settings { mode, k: 128, ornament: 100, ..recipe.settings };
        let phrase = grow(&recipe);
        assert!(phrase.notes().iter().all(|note| note.rule != "c2"));
        assert!(matches!(phrase.notices[..], [Notice::Saturated(1..=32)]), "{:?}", phrase.notices);
    }
}

#[test]
fn swing_gate_and_velocity_shape_every_note() {
    let flags =
        [("k", "0"), ("length", "natural"), ("swing", "75"), ("gate", "50"), ("velocity", "50")];
    let notes = grown(written("0 1"), &flags).notes();
    let shape = |note: &Note| (note.start, note.length, note.velocity);
    assert_eq!(notes.iter().map(shape).collect::<Vec<_>>(), [(0.0, 0.375, 48), (0.75, 0.125, 48)]);
}

#[test]
fn voices_count_up_from_channel_and_wrap() {
    let flags = [("k", "0"), ("length", "natural"), ("channels", "per voice"), ("channel", "16")];
    let channels: Vec<_> =
        grown(written("0"), &flags).notes().iter().map(|note| note.channel).collect();
    assert_eq!(channels, [16, 1, 2]);
}

#[test]
fn quantize_pulls_notes_to_the_grid() {
    let seed = played(vec![note(0, 400, 60), note(1000, 400, 62)], 1);
    let start =
        |quantize| grown(seed.clone(), &[("k", "0"), ("quantize", quantize)]).grown[1].start;
    assert_eq!(["0", "50", "100"].map(start), [1000, 980, 960].map(Ticks));
}

#[test]
fn the_custom_system_grows_a_programs_rules_around_the_seed() {
    let text = "monoid add multi-pattern up 2 mono-colorize tune %a seed %b mono-colorize lift %b up %c \
                generate x partial 99 %a tune lift";
    let mut recipe = Recipe::from_pattern("0 . 1").unwrap();
    recipe.material.program =
        Some(Arc::new(ProgramText { name: "lift.bmb".into(), text: text.into() }));
    for (name, value) in [("system", "custom"), ("mode", "full"), ("k", "2"), ("length", "natural")]
    {
        recipe.set(name, value).unwrap();
    }
    let phrase = grow(&recipe);
    assert_eq!(phrase.pattern(), "2 . 3");
    assert_eq!((phrase.notes()[0].rule.as_str(), phrase.notes()[0].length), ("lift", 1.0));
}

#[test]
fn deleting_steps_that_outlast_their_section_pulls_no_note_before_the_start() {
    let seed = played(vec![note(0, 1, 55), note(0, 1, 57), note(1920, 1, 55)], 1);
    let deleting = [("system", "rhythmic"), ("rhythm", "none"), ("align", "off")];
    let coarsely = [("step", "1/1T"), ("mode", "colored"), ("k", "128"), ("length", "64")];
    let phrase = grown(seed, &[&deleting[..], &coarsely].concat());
    assert_eq!(phrase.grown.iter().find(|note| note.at < Ticks::ZERO), None);
    assert!(!phrase.pattern().is_empty());
}

#[test]
fn the_table_of_rules_makes_the_papers_four_systems() {
    use crate::operad::BudSystem;
    let recipe = Recipe::from_pattern("0 . 2 1").unwrap();
    let (theme, settings) = (Theme::of(&recipe).unwrap(), recipe.settings);
    let seed = theme.pattern().unwrap();
    for (system, published) in [
        (System::Temporizator, BudSystem::temporizator(&seed, settings.max_hold)),
        (System::Rhythmic, BudSystem::rhythmic(&seed, &settings.rhythm.pattern())),
        (System::Harmonizator, BudSystem::harmonizator(&seed, &settings.chord())),
        (System::Arpeggiator, BudSystem::arpeggiator(&seed, &settings.chord())),
    ] {
        let ours = rules::Rules::new(
            &Recipe { settings: Settings { system, ..settings }, ..recipe.clone() },
            &theme,
            &[],
        )
        .unwrap()
        .system;
        assert!(ours.rules().eq(published.unwrap().rules()), "{system:?}");
    }
}

#[test]
fn controllers_reach_the_channels_of_a_locked_bar_from_another_system() {
    let mut recipe = Recipe::from_pattern("0 . 2 .").unwrap();
    recipe.set("channels", "per voice").unwrap();
    recipe.material.locks = vec![Arc::new(grow(&recipe).lock(0))];
    let phrase = grow(recipe.set("system", "rhythmic").unwrap());
    let of_notes = BTreeSet::from_iter(phrase.notes().iter().map(|note| note.channel));
    let of_controllers = Routing::channels(&recipe.settings, Some(&phrase)).map(|it| it.get());
    assert_eq!((of_notes, of_controllers.collect()), ([1, 2, 3].into(), vec![1, 2, 3]));
}
