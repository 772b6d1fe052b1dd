use proptest::prelude::*;

use super::*;
use crate::harmony::tests::{any_key, any_metre, chord, key, written};
use crate::harmony::{Progression, ProgressionError};
use crate::pitch::NamedScale;
use crate::testing::{note, seeded};
use crate::time::Span;

/// One key after another, where 0 is a rest.
fn line(step: i64, keys: &[i64]) -> Vec<PlayedNote> {
    let struck = (0..).zip(keys).filter(|&(_, &key)| key > 0);
    struck.map(|(index, &key)| note(index * step, step, key)).collect()
}

/// Chords from one eighth to another.
fn blocks(chords: &[(i64, i64, &[i64])]) -> Vec<PlayedNote> {
    let notes = chords.iter().flat_map(|&(from, to, keys)| {
        keys.iter().map(move |&key| note(from * 480, (to - from) * 480, key))
    });
    sorted(notes)
}

fn sorted(notes: impl IntoIterator<Item = PlayedNote>) -> Vec<PlayedNote> {
    let mut notes: Vec<_> = notes.into_iter().collect();
    notes.sort_unstable();
    notes
}

/// Each note a little early or late, and held a little too long.
fn loosely(notes: &[PlayedNote]) -> Vec<PlayedNote> {
    let slips = [-70, 20, -15, 45, -40].into_iter().cycle();
    sorted(notes.iter().zip(slips).map(|(played, slip)| PlayedNote {
        length: played.length + Ticks(50),
        ..played.moved(Ticks(slip))
    }))
}

fn key_of(notes: &[PlayedNote], metre: Metre, chords: Option<&Timeline>) -> RootedScale {
    let found = find_key(notes, metre, chords, None);
    key(found.root as i64, found.scale)
}

fn reading(notes: &[PlayedNote], bars: i64, metre: Metre) -> (String, bool) {
    let key = key_of(notes, metre, None);
    let Reading { timeline, is_guess } = read_chords(notes, metre.bar() * bars, metre, &key);
    (written(timeline, metre, &key), is_guess)
}

#[track_caller]
fn assert_reads(notes: &[PlayedNote], bars: i64, metre: &str, chords: &str) {
    for notes in [notes, &loosely(notes)] {
        assert_eq!(reading(notes, bars, metre.parse().unwrap()), (chords.to_owned(), false));
    }
}

fn clip(notes: &[PlayedNote], bars: i64) -> String {
    let progression = Progression::from_notes(notes, Ticks::WHOLE * bars, Metre::COMMON).unwrap();
    progression.text(Metre::COMMON, &RootedScale::default())
}

fn typed(text: &str) -> Timeline {
    Progression::parse(text).unwrap().timeline(Metre::COMMON, &RootedScale::default())
}

#[test]
fn block_chords_come_back_exactly() {
    let notes = blocks(&[
        (0, 7, &[45, 60, 64, 67]),
        (7, 16, &[41, 57, 60, 64]),
        (16, 18, &[40, 55, 60]),
        (18, 24, &[43, 57, 60, 65]),
        (24, 28, &[43, 60, 62, 65]),
        (28, 32, &[43, 59, 62, 65]),
    ]);
    let chords = "Am7 . . . . . . Fmaj7 | % | C/E F/G . . | G7sus4 G7";
    assert_reads(&notes, 4, "4/4", chords);
    assert_eq!(clip(&loosely(&notes), 4), chords);
}

#[test]
fn a_pad_with_tied_notes_changes_chord_when_one_voice_moves() {
    let notes =
        blocks(&[(0, 24, &[60]), (0, 16, &[64]), (0, 8, &[67]), (8, 24, &[69]), (16, 24, &[65])]);
    assert_reads(&notes, 3, "4/4", "C | Am/C | F/C");
}

#[test]
fn silent_bars_carry_a_neighbours_chord() {
    assert_reads(
        &blocks(&[(8, 9, &[57, 60, 64]), (24, 25, &[53, 57, 60])]),
        5,
        "4/4",
        "Am | % | % | F | %",
    );
    assert_reads(
        &line(960, &[0, 0, 0, 0, 57, 60, 64, 60, 0, 0, 0, 0, 53, 57, 60, 57]),
        4,
        "4/4",
        "Am | % | % | F",
    );
}

#[test]
fn broken_chords_are_read_in_any_metre() {
    let alberti = line(480, &[60, 67, 64, 67, 60, 69, 65, 69, 59, 67, 62, 67, 60, 67, 64, 67]);
    assert_reads(&alberti, 2, "4/4", "C F | G C");
    assert_reads(&line(960, &[57, 60, 64, 53, 57, 60, 52, 56, 59]), 3, "3/4", "Am | F | E");
    assert_reads(
        &line(480, &[57, 60, 64, 55, 59, 62, 53, 57, 60, 65, 60, 57]),
        2,
        "6/8",
        "Am G | F",
    );
    assert_reads(
        &line(480, &[57, 60, 64, 69, 64, 60, 64, 55, 59, 62, 67, 62, 59, 62]),
        2,
        "7/8",
        "Am | G",
    );
    let sevenths = line(480, &[62, 65, 69, 72, 74, 72, 69, 65, 60, 64, 67, 71, 72, 71, 67, 64]);
    assert_reads(&sevenths, 2, "4/4", "Dm7 | Cmaj7");
}

#[test]
fn a_tune_over_held_chords_does_not_change_them() {
    let tune = line(480, &[76, 74, 72, 71, 72, 74, 76, 72, 77, 76, 74, 72, 69, 72, 77, 72]);
    let held = blocks(&[(0, 8, &[45, 52, 60]), (8, 16, &[41, 48, 57])]);
    assert_reads(&sorted([tune, held].concat()), 2, "4/4", "Am | F");
}

#[test]
fn a_bass_lines_roots_are_its_bass_notes() {
    assert_reads(&line(3840, &[45, 41, 36, 43]), 4, "4/4", "Am | F | C | G");
    assert_reads(&line(960, &[33, 33, 29, 29, 36, 36, 43, 36]), 2, "4/4", "Am F | C");
    assert_reads(
        &line(960, &[36, 38, 40, 43, 41, 43, 45, 41, 43, 41, 40, 38]),
        3,
        "4/4",
        "C | F | G",
    );
    assert_reads(
        &line(480, &[36, 40, 43, 40, 33, 36, 40, 36, 29, 33, 36, 33, 29, 33, 36, 33]),
        2,
        "4/4",
        "C Am | F",
    );
}

#[test]
fn a_one_bar_figure_is_one_chord() {
    assert_reads(&line(480, &[33, 33, 36, 33, 31, 31, 28, 31]), 1, "4/4", "Am");
    assert_reads(&line(480, &[57, 60, 64, 69, 72, 69, 64, 60]), 1, "4/4", "Am");
    assert_reads(
        &blocks(&[(0, 4, &[60, 64, 67]), (4, 5, &[60, 65, 67]), (5, 8, &[60, 64, 67])]),
        1,
        "4/4",
        "C",
    );
    assert_eq!(reading(&line(480, &[69, 72, 74, 76, 74, 72, 69, 67]), 1, Metre::COMMON).0, "Am");
}

#[test]
fn one_bar_that_plainly_has_two_chords_keeps_them() {
    assert_reads(&blocks(&[(0, 4, &[60, 64, 67]), (4, 8, &[55, 59, 62])]), 1, "4/4", "| C G |");
}

#[test]
fn a_clip_of_single_notes_is_a_row_of_roots() {
    assert_eq!(clip(&line(3840, &[69, 65, 60, 67]), 4), "Am | F | C | G");
}

#[test]
fn a_clip_with_no_notes_or_too_many_chords_is_refused() {
    let read =
        |notes: &[PlayedNote]| Progression::from_notes(notes, Ticks::WHOLE * 2000, Metre::COMMON);
    let chords = (0..4097)
        .flat_map(|beat| [0, 4, 7].map(|tone| note(beat * 960, 960, 60 + beat % 2 + tone)));
    assert_eq!(read(&sorted(chords)), Err(ProgressionError::TooManyChords));
    assert_eq!(read(&[]), Err(ProgressionError::NoNotes));
}

#[test]
fn a_melodys_chords_are_a_guess_that_suits_it() {
    let tune = line(960, &[64, 62, 60, 64, 65, 67, 69, 65, 67, 71, 74, 71, 72, 0, 72, 0]);
    let Reading { timeline, is_guess } =
        read_chords(&tune, Ticks::WHOLE * 4, Metre::COMMON, &RootedScale::default());
    assert!(is_guess);
    for played in tune.iter().filter(|played| played.start.is_on(Ticks::WHOLE)) {
        assert!(timeline.chord_at(played.start).unwrap().tones().contains(played.key.class()));
    }
}

#[test]
fn tunes_that_plainly_have_a_mode_are_read_in_it() {
    for (keys, name) in [
        (&[67, 69, 71, 72, 74, 76, 78, 79][..], "G Major"),
        (&[60, 62, 64, 65, 67, 69, 71, 72], "C Major"),
        (&[57, 60, 64, 65, 64, 62, 59, 57, 57, 55, 57], "A Minor"),
        (&[57, 60, 64, 65, 64, 59, 56, 57], "A Harmonic Minor"),
        (&[62, 65, 69, 71, 69, 65, 64, 62, 62, 60, 62, 62], "D Dorian"),
        (&[67, 71, 74, 77, 74, 72, 71, 69, 67, 65, 67, 67], "G Mixolydian"),
        (&[64, 65, 67, 65, 64, 71, 69, 67, 64, 62, 64, 64], "E Phrygian"),
    ] {
        assert_eq!(key_of(&line(960, keys), Metre::COMMON, None).to_string(), name);
    }
}

#[test]
fn a_one_bar_figure_takes_the_key_of_its_progression() {
    let figure = line(960, &[61, 65, 68, 65]);
    for (chords, name) in [
        ("Am F C G", "A Minor"),
        ("C G Am F", "C Major"),
        ("F G C C", "C Major"),
        ("Dm7 G7 Cmaj7", "C Major"),
        ("Dm G C Am", "C Major"),
        ("Am G F E7", "A Minor"),
        ("Am Dm E7 Am", "A Harmonic Minor"),
        ("C E7 F Fm", "C Major"),
        ("C A7 Dm G7", "C Major"),
        ("Dm7 G Dm7 G", "D Dorian"),
        ("D C G D", "D Mixolydian"),
        ("A7 D7 A7 E7", "A Major"),
        ("E5 G5 A5 E5", "E Minor"),
        ("Eb", "Eb Major"),
        ("F#m", "F# Minor"),
    ] {
        assert_eq!(
            key_of(&figure, Metre::COMMON, Some(&typed(chords))).to_string(),
            name,
            "{chords}"
        );
    }
}

#[test]
fn a_given_root_is_kept() {
    let found = find_key(&[], Metre::COMMON, Some(&typed("Am F C G")), Some(0));
    assert_eq!((found.root, found.scale, found.certain.count()), (0, NamedScale::MAJOR, 7));
}

#[test]
fn the_picker_offers_the_keys_own_chords_first() {
    let notes = line(960, &[53, 57, 60, 57, 52, 56, 59, 62]);
    let offered = |bar| {
        likeliest(
            &notes,
            Span::tile(Ticks::ZERO, Ticks::WHOLE, Ticks::WHOLE * bar),
            &RootedScale::default(),
        )
    };
    assert_eq!((offered(0)[0], offered(0).len()), (chord("F"), 24));
    assert_eq!(offered(1)[16], chord("E7"));
    assert_eq!(offered(2)[0], chord("C"));
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_notes_have_a_key_and_a_chord_throughout(
        notes in prop::collection::vec((0..100_000_i64, 1..5000_i64, 0..24_i64), 1..24),
        grid in prop::sample::select(vec![1, 240, 960]),
        lowest in 0..105_i64,
        bars in 1..6_i64,
        metre in any_metre(),
        key in any_key(),
    ) {
        let length = metre.bar() * bars;
        let notes = sorted(notes.into_iter().map(|(start, duration, height)| {
            note((Ticks(start) % length).floor(Ticks(grid)).0 - start % 2 * 100, duration, lowest + height)
        }));
        let timeline = read_chords(&notes, length, metre, &key).timeline;
        prop_assert_eq!(timeline.length(), length);
        prop_assert!(timeline.spans().all(|(_, chord)| chord.is_some()));
        for chords in [None, Some(&timeline)] {
            prop_assert_eq!(find_key(&notes, metre, chords, Some(3)).root, 3);
            let found = find_key(&notes, metre, chords, None);
            prop_assert!(found.certain.contains(found.root));
        }
        prop_assert!(Progression::from_notes(&notes, length, metre).is_ok());
        prop_assert!((8..=24).contains(&likeliest(&notes, Span::new(Ticks::ZERO, length), &key).len()));
    }
}
