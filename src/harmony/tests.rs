use proptest::prelude::*;

use super::*;
use crate::midi::Key;
use crate::pitch::{Classes, NamedScale, RootedScale};
use crate::testing::seeded;
use crate::time::{Metre, Span, Ticks};

pub(super) fn key(root: i64, scale: NamedScale) -> RootedScale {
    RootedScale { scale: scale.scale(), root: Key::clamped(60 + root) }
}

pub(super) fn chord(name: &str) -> Chord {
    Chord::try_from(name.to_owned()).unwrap_or_else(|_| panic!("{name} is no chord"))
}

pub(super) fn written(timeline: Timeline, metre: Metre, key: &RootedScale) -> String {
    Progression::from_timeline(timeline).text(metre, key)
}

fn bars_in(text: &str, key: &RootedScale) -> String {
    let progression = Progression::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    written(progression.timeline(Metre::COMMON, key), Metre::COMMON, key)
}

fn bars(text: &str) -> String {
    bars_in(text, &RootedScale::default())
}

fn mistake(text: &str) -> ProgressionError {
    Progression::parse(text).expect_err(text)
}

fn held(keys: &[u8]) -> u128 {
    keys.iter().map(|key| 1 << key).sum()
}

#[test]
fn every_way_to_write_a_chord_gives_its_tones() {
    for (names, tones) in [
        ("C c CM Cmaj Cmajor B#", &[0, 4, 7][..]),
        ("Cm Cmin Cmi C- C– cm Cminor C:min", &[0, 3, 7]),
        ("Cmaj7 CM7 CΔ CΔ7 C△7 CMaj7 CMAJ7 Cma7 C^7", &[0, 4, 7, 11]),
        ("Cm7 C-7 Cmin7 CMIN7 Cm⁷", &[0, 3, 7, 10]),
        ("Cdim C° Co Cmb5 CDIM", &[0, 3, 6]),
        ("Cdim7 C°7 Co7", &[0, 3, 6, 9]),
        ("Cø Cø7 Cm7b5 Cm7♭5 Cm7(b5) C-7b5 Cm7-5", &[0, 3, 6, 10]),
        ("Caug C+ C(#5) C+5", &[0, 4, 8]),
        ("C7#5 C+7 Caug7 C7+ C7+5", &[0, 4, 8, 10]),
        ("Csus Csus4 C4", &[0, 5, 7]),
        ("Csus2", &[0, 2, 7]),
        ("C7sus4 C7sus Csus7", &[0, 5, 7, 10]),
        ("C5 C(no3)", &[0, 7]),
        ("C6 Cadd6", &[0, 4, 7, 9]),
        ("C6/9 C69 C6add9", &[0, 2, 4, 7, 9]),
        ("Cadd9 Cadd2 C2 C(add9) C(9)", &[0, 2, 4, 7]),
        ("Cmadd9 Cm(add9)", &[0, 2, 3, 7]),
        ("C9 C7(9) C7/9", &[0, 2, 4, 7, 10]),
        ("C11", &[0, 2, 4, 5, 7, 10]),
        ("C13", &[0, 2, 4, 7, 9, 10]),
        ("CmMaj7 CmM7 Cm(maj7) Cm/maj7 C-Δ7 Cminmaj7 Cmmaj7", &[0, 3, 7, 11]),
        ("C7b9#11 C7(b9,#11)", &[0, 1, 4, 6, 7, 10]),
        ("C7b9#9", &[0, 1, 3, 4, 7, 10]),
        ("C7alt", &[0, 1, 3, 4, 8, 10]),
    ] {
        for name in names.split(' ') {
            assert_eq!(chord(name).tones_from_root().collect::<Vec<_>>(), tones, "{name}");
            assert_eq!(bars(name), String::from(chord(name)), "{name}");
        }
    }
}

#[test]
fn a_chord_knows_its_parts() {
    let parts = |name| (chord(name).third(), chord(name).fifth(), chord(name).seventh());
    assert_eq!(parts("Am7"), (Some(3), Some(7), Some(10)));
    assert_eq!(parts("Dsus4"), (Some(5), Some(7), None));
    assert_eq!(parts("Bdim7"), (Some(3), Some(6), Some(9)));
    assert_eq!(parts("E7#9"), (Some(4), Some(7), Some(10)));
    assert_eq!(parts("C6"), (Some(4), Some(7), None));
    assert_eq!(parts("G5"), (None, Some(7), None));
    assert_eq!((chord("F/G").bass(), chord("F/G").tones()), (7, chord("F").tones()));
}

#[test]
fn names_are_spelled_to_suit_the_key() {
    let spelled = |text, root, scale| bars_in(text, &key(root, scale));
    assert_eq!(spelled("A# Gbm7b5 G# E/Ab", 0, NamedScale::MAJOR), "Bb | F#m7b5 | Ab | E/G#");
    assert_eq!(spelled("Dbm Abm Gb B/Eb", 4, NamedScale::MAJOR), "C#m | G#m | F# | B/D#");
    assert_eq!(spelled("A#m C# F# D#m", 10, NamedScale::MINOR), "Bbm | Db | Gb | Ebm");
}

#[test]
fn held_keys_are_named_in_any_inversion() {
    for (keys, name) in [
        (&[60, 64, 67][..], "C"),
        (&[64, 67, 72], "C/E"),
        (&[52, 57, 60], "Am/E"),
        (&[57, 60, 64, 67], "Am7"),
        (&[48, 64, 67, 69], "C6"),
        (&[55, 57, 60, 64], "Am7/G"),
        (&[43, 53, 59], "G7"),
        (&[43, 57, 60, 65], "F/G"),
        (&[35, 47, 60, 64, 67], "C/B"),
        (&[50, 55, 57], "Dsus4"),
        (&[50, 52, 57], "Dsus2"),
        (&[48, 62, 64, 67], "Cadd9"),
        (&[38, 53, 57, 60, 64], "Dm9"),
        (&[43, 53, 59, 64], "G7add13"),
        (&[47, 50, 53, 57], "Bm7b5"),
        (&[40, 47, 52], "E5"),
        (&[57, 60], "Am"),
        (&[0, 120], "C"),
        (&[127], "G"),
    ] {
        assert_eq!(Chord::of_keys(held(keys)).map(String::from).as_deref(), Some(name), "{keys:?}");
    }
    assert_eq!(Chord::of_keys(0), None);
}

#[test]
fn one_held_key_is_the_keys_own_triad() {
    let white: Classes = [0, 2, 4, 5, 7, 9, 11].into_iter().collect();
    assert_eq!(Chord::of_keys_in(held(&[45, 57]), white), Some(chord("Am")));
    assert_eq!(Chord::of_keys_in(held(&[46]), white), Some(chord("Bb")));
    assert_eq!(Chord::of_keys_in(held(&[45, 49, 52]), white), Some(chord("A")));
}

#[test]
fn a_timeline_goes_round_in_both_directions() {
    let timeline = Progression::parse("Am Am F N.C.").unwrap();
    let timeline = timeline.timeline(Metre::COMMON, &RootedScale::default());
    let bar = |number| Ticks::WHOLE * number;
    assert_eq!(timeline.chord_at(bar(-2)), Some(chord("F")));
    assert_eq!(timeline.chord_at(bar(7)), None);
    assert_eq!(timeline.span_at(bar(5)), Span::new(bar(4), bar(6)));
    let excerpt = timeline.excerpt(Span::new(bar(-2), bar(3)));
    assert_eq!(written(excerpt, Metre::COMMON, &RootedScale::default()), "F | N.C. | Am | % | F");
}

#[test]
fn pasted_lead_sheets_are_read_as_they_were_meant() {
    for text in [
        "Am F C G",
        "am f c g",
        "Am - F - C - G",
        "Am-F-C-G",
        "Am–F—C−G",
        "Am, F, C, G.",
        "Am,F;C,G",
        "Am -> F->C → G",
        "\u{feff}Am\tF\r\nC\u{a0}G\r\n",
        "|Am|F|\n|C|G||",
        "[Verse 1]\nAm F\n\n[Pre-Chorus]\nC G",
        "Intro: Am F\nChorus 2:\nC G",
        "[Verse]: Am F C G",
        "Key: Am\nTempo 92\nVerse 1\n[Am] [F] [C] [G]",
        "A: Am F\nB: C G",
        "\"Am F (C) G\"",
        "4/4 | Am | F | C | G |",
        "A minor, F Major, C major, G",
        "vi IV I V",
        "vi-IV-I-V",
    ] {
        assert_eq!(bars(text), "Am | F | C | G", "{text:?}");
    }
}

#[test]
fn a_dash_is_minor_unless_a_chord_follows_it() {
    assert_eq!(bars("A-7 C- D-7-G7 C-G"), "Am7 | Cm | Dm7 | G7 | C | G");
}

#[test]
fn a_bars_chords_share_it_evenly() {
    assert_eq!(bars("C / / / | G / Am /"), "C | G Am");
    assert_eq!(bars("C///|G/B . . Am|%|N.C."), "C | G/B . . Am | % | N.C.");
    assert_eq!(bars("C F G | C7(b9, #11)"), "C F G | C7b9add#11");
    assert_eq!(bars("C . G %"), "C | % | G | %");
    assert_eq!(bars("| . F | G |"), "G F | G");
}

#[test]
fn repeats_are_written_out() {
    for (text, expected) in [
        ("||: C | G :|| F", "C | G | C | G | F"),
        ("F |: C | G :| x3", "F | C | G | C | G | C | G"),
        ("C | G :|: F | Am :|", "C | G | C | G | F | Am | F | Am"),
        ("|:C|G:|", "C | G | C | G"),
        ("F\nC G x2", "F | C | G | C | G"),
        ("F\nC G\n(2x)", "F | C | G | C | G"),
        ("F (C G)×2 Am", "F | C | G | C | G | Am"),
        ("| C F | G | (x2)", "C F | G | C F | G"),
        ("[Verse x2]\nC\nG\n[Chorus]\nF", "C | G | C | G | F"),
    ] {
        assert_eq!(bars(text), expected, "{text:?}");
    }
}

#[test]
fn numerals_follow_the_key() {
    for scale in [NamedScale::MINOR, NamedScale::HARMONIC_MINOR, NamedScale::DORIAN] {
        assert_eq!(
            bars_in("i VI III VII bVII V7 vii°", &key(9, scale)),
            "Am | F | C | G | % | E7 | G#dim"
        );
    }
    assert_eq!(bars("ii7 V7/V bVII iv I/3 #iv°"), "Dm7 | D7 | Bb | Fm | C/E | F#dim");
    assert_eq!(bars_in("I VII", &key(2, NamedScale::MIXOLYDIAN)), "D | C");
    assert!(Progression::parse("C V").unwrap().has_numerals());
    assert!(!Progression::parse("C Bb").unwrap().has_numerals());
}

#[test]
fn a_mistake_is_pointed_at_and_the_nearest_chord_is_suggested() {
    let text = "Am F\r\nC♯m Gmja7 D";
    let error = mistake(text);
    let word = error.word().unwrap();
    assert_eq!((&text[word.bytes.clone()], word.line, word.column), ("Gmja7", 2, 5));
    assert_eq!(error.to_string(), "'Gmja7' is not a chord; did you mean 'Gmaj7'?");
    for (text, meant) in
        [("Am-Fsu4-G", "Fsus4"), ("[Fmajj7]", "Fmaj7"), ("VIII", "VII"), ("Amm/C", "Am/C")]
    {
        assert!(mistake(text).to_string().ends_with(&format!("'{meant}'?")), "{}", mistake(text));
    }
    assert!(mistake("Am hello").to_string().contains("write chords such as"));
    assert!(matches!(mistake("x2 Am"), ProgressionError::EmptyRepeat { .. }));
    assert_eq!(mistake(" | [Verse] |"), ProgressionError::Empty);
}

#[test]
fn text_past_a_limit_is_refused_by_name() {
    assert!(Progression::parse(&"C G ".repeat(2048)).is_ok());
    assert!(mistake(&"C G ".repeat(2049)).to_string().contains("4096 chords"));
    assert!(mistake("C G x99999999999999999999999").to_string().contains("4096 chords"));
    assert!(mistake("C (%) x999999999").to_string().contains("16384 bars"));
    assert!(mistake(&" ".repeat(65_537)).to_string().contains("64 KiB"));
    assert!(mistake(&"Z".repeat(60_000)).to_string().len() < 120);
}

#[test]
fn a_saved_progression_is_checked_when_it_is_loaded() {
    let load = serde_json::from_str::<Progression>;
    assert_eq!(
        load(r#"{"typed":"am  f"}"#).unwrap().text(Metre::COMMON, &RootedScale::default()),
        "am  f"
    );
    assert!(load(r#"{"timed":{"changes":[[0,"Am"],[9,null]],"length":10}}"#).is_ok());
    for saved in [
        r#"{"typed":"Xm"}"#,
        r#"{"timed":{"changes":[],"length":10}}"#,
        r#"{"timed":{"changes":[[0,"Am"]],"length":0}}"#,
        r#"{"timed":{"changes":[[0,"V"]],"length":10}}"#,
        r#"{"timed":{"changes":[[0,"Am"],[10,"F"]],"length":10}}"#,
        r#"{"timed":{"changes":[[0,"Am"]],"length":99999999999}}"#,
    ] {
        assert!(load(saved).is_err(), "{saved}");
    }
}

#[test]
fn every_set_of_tones_has_a_name_that_parses_back() {
    for set in 0..2048_usize {
        let (root, bass) = (set % 12, set / 12 % 12);
        let tones =
            (1..12).filter(|height| set << 1 >> height & 1 == 1).map(|height| root + height);
        let made = Chord::new(root, tones.collect()).with_bass(bass);
        let name = made.name(&key(set as i64 % 11, NamedScale::MINOR));
        assert_eq!(chord(&name), made, "{name}");
        assert_eq!(bars(&name), String::from(made));
    }
}

pub(super) fn any_chord() -> impl Strategy<Value = Chord> {
    (0..12_usize, prop::collection::vec(0..12_usize, 0..6), prop::option::of(0..12_usize)).prop_map(
        |(root, tones, bass)| {
            Chord::new(root, tones.into_iter().collect()).with_bass(bass.unwrap_or(root))
        },
    )
}

pub(super) fn any_metre() -> impl Strategy<Value = Metre> {
    let metres = vec!["4/4", "3/4", "6/8", "7/8", "5/4", "2/2", "5/16", "1/64", "64/1"];
    prop::sample::select(metres).prop_map(|metre| metre.parse().unwrap())
}

pub(super) fn any_key() -> impl Strategy<Value = RootedScale> {
    (0..12_i64, 0..NamedScale::COUNT)
        .prop_map(|(root, scale)| key(root, NamedScale::at(scale).unwrap()))
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn chords_on_a_grid_come_back_from_their_text_and_from_a_saved_song(
        changes in prop::collection::vec((0..10_000_i64, prop::option::weighted(0.9, any_chord())), 0..12),
        grid in prop::sample::select(vec![960, 480, 320, 240]),
        count in 1..5_i64,
        metre in any_metre(),
        key in any_key(),
    ) {
        let bar = metre.bar();
        let grid = bar.common_grid(Ticks(grid)).max(bar.common_grid(Ticks::SIXTEENTH));
        let changes = changes.into_iter().map(|(step, chord)| (grid * step % (bar * count), chord));
        let timeline = Timeline::new(changes, bar * count);
        let progression = Progression::from_timeline(timeline.clone());
        let typed = Progression::parse(&progression.text(metre, &key)).unwrap();
        prop_assert_eq!(typed.timeline(metre, &key), timeline);
        for progression in [progression, typed] {
            let saved = serde_json::to_string(&progression).unwrap();
            prop_assert_eq!(serde_json::from_str::<Progression>(&saved).unwrap(), progression);
        }
    }

    #[test]
    fn a_mutated_sheet_gives_chords_or_an_error_within_it(
        edits in prop::collection::vec((0..200_usize, 0..4_usize, prop_oneof![
            prop::sample::select(vec![
                "|", ":|", "|:", "(", ")", "[", "]", " x2 ", " x1 ", "x0", "\n", "\r", "/", "-", ".", "♭", " ",
                "V", "\nIntro ", "",
            ]).prop_map(String::from),
            any::<char>().prop_map(String::from),
        ]), 1..8),
        metre in any_metre(),
        key in any_key(),
    ) {
        let sheet = "[Verse] x2\n||: Am7 / F♯ø | (C/E G7(b9)) x2 :|| x3\r\nChorus: bVII-V7/ii N.C. %";
        let mut text: Vec<char> = sheet.chars().collect();
        for (at, cut, put) in edits {
            let at = at % text.len();
            text.splice(at..text.len().min(at + cut), put.chars());
        }
        let text: String = text.into_iter().collect();
        match Progression::parse(&text) {
            Ok(progression) => prop_assert!(progression.timeline(metre, &key).check().is_ok()),
            Err(error) => prop_assert!(error.word().is_none_or(|word| !text[word.bytes.clone()].is_empty())),
        }
    }

    #[test]
    fn every_held_key_is_in_its_chord_or_is_the_bass(keys in prop::collection::btree_set(0..128_u8, 1..9)) {
        let keys: Vec<_> = keys.into_iter().collect();
        let chord = Chord::of_keys(held(&keys)).unwrap();
        prop_assert_eq!(chord.bass(), usize::from(keys[0] % 12));
        for class in keys.iter().map(|key| usize::from(key % 12)) {
            prop_assert!(chord.tones().contains(class) || class == chord.bass());
        }
    }
}
