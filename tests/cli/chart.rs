//! Charts as people write and save them, and `budwood chords`.

use midly::{MetaMessage, MidiMessage};

use crate::chords::{AM, BAR, C, F, G, chart, chords_on, lead};
use crate::song::{QUARTER, Track, song};
use crate::workdir::{Midi, WorkDir};
use crate::{assert_refused, json};

const OVER: &str = "--pattern 0 --length 1 -k 0 --fit root --progression";

fn markers(workdir: &WorkDir, file: &str) -> String {
    let bytes = workdir.read(file);
    let marker = |&(at, meta): &(u32, MetaMessage)| match meta {
        MetaMessage::Marker(name) => Some(format!("{}@{}", name.escape_ascii(), at / QUARTER)),
        _ => None,
    };
    Vec::from_iter(Midi::parse(&bytes).metas.iter().filter_map(marker)).join(" ")
}

#[test]
fn a_sheet_is_read_as_it_was_meant_and_what_is_in_doubt_is_said() {
    for (text, chords, notice) in [
        (
            "{title: Tum}\n{start_of_verse}\n[Am]Tum [F]tum\n[C]Tiddle [G]tum\n{end_of_verse}",
            "Am@0 F@4 C@8 G@12",
            "each chord is a bar",
        ),
        ("Capo 2\nG D Em C", "A@0 E@4 F#m@8 D@12", "read as A | E | F#m | D"),
        ("| C7M | Am7 | F7M(9) | G7 |", "Cmaj7@0 Am7@4 Fmaj9@8 G7@12", ""),
        ("Bm7/5- E7/9- Am", "Bm7b5@0 E7b9@4 Am@8", ""),
        ("Hm G D A", "Bm@0 G@4 D@8 A@12", "a plain B is Bb"),
        ("C maj7 | A m7 | F add9 | G sus4", "Cmaj7@0 Am7@4 Fadd9@8 Gsus4@12", ""),
    ] {
        let workdir = WorkDir::new().with("sheet.txt", text);
        assert_eq!(chart(&workdir, &format!("{OVER} sheet.txt")), chords);
        assert!(workdir.run(&format!("generate {OVER} sheet.txt")).stderr.contains(notice));
    }
    let workdir = WorkDir::new().with("sheet.txt", "Verse: C / / / G / F /\nVerse");
    assert_eq!(workdir.output("chords sheet.txt"), "Verse: C | G F\nVerse: C | G F\n");
}

#[test]
fn numerals_and_a_key_line_tell_the_key() {
    let workdir = WorkDir::new().with("lead.mid", song([lead(0, 4)]));
    for (text, chords) in [
        ("i VI III VII", "Am@0 F@4 C@8 G@12"),
        ("I V vi IV", "C@0 G@4 Am@8 F@12"),
        ("Key: G I V vi IV", "G@0 D@4 Em@8 C@12"),
    ] {
        assert_eq!(chart(&workdir, &format!("lead.mid --length 4 --progression '{text}'")), chords);
    }
}

#[test]
fn a_chord_after_a_rest_counts_from_its_bar_line_and_a_pedalled_one_lasts() {
    let stabs = |first: u32, every: u32| {
        let notes = (0..4 * BAR / every)
            .flat_map(|it| [AM, F, C, G][(it * every / BAR) as usize].map(|key| (it, key + 12)));
        song([notes.fold(Track::default(), |track, (it, key)| {
            track.note(1, first + it * every, QUARTER / 4, key)
        })])
    };
    let held = || chords_on(Track::default(), 0, BAR, &[AM, F, C]);
    let lift = MidiMessage::Controller { controller: 64.into(), value: 0.into() };
    let pedalled =
        held().pedal(2 * BAR + 9).message(1, 4 * BAR - 20, lift).note(1, 2 * BAR, QUARTER, 60);
    let workdir = WorkDir::new()
        .with("house.mid", stabs(QUARTER / 2, QUARTER))
        .with("reggae.mid", stabs(QUARTER, 2 * QUARTER))
        .with("pedalled.mid", song([pedalled]))
        .with("a tick over.mid", song([held().meta(4 * BAR + 1, MetaMessage::Text(b""))]));
    for file in ["house.mid", "reggae.mid"] {
        assert_eq!(chart(&workdir, &format!("{OVER} {file}")), "Am@0 F@4 C@8 G@12");
    }
    for file in ["pedalled.mid", "'a tick over.mid'"] {
        assert_eq!(json(&workdir, &format!("{OVER} {file}"))[0]["length"], 16.0);
    }
}

#[test]
fn markers_or_text_events_name_the_chords_but_rehearsal_marks_and_lyrics_do_not() {
    let marked =
        |names: &[&'static str], every: u32, meta: fn(&'static [u8]) -> MetaMessage<'static>| {
            song([names.iter().zip(0..).fold(lead(0, 4), |track, (name, it)| {
                track.meta(it * every, meta(name.as_bytes()))
            })])
        };
    let jazz = ["Dm7", "G7", "Cmaj7", "Am7"];
    let workdir = WorkDir::new()
        .with("markers.mid", marked(&jazz, BAR, MetaMessage::Marker))
        .with("texts.mid", marked(&jazz, BAR, MetaMessage::Text))
        .with("marks.mid", marked(&["B", "E"], 4 * BAR, MetaMessage::Marker))
        .with("lyrics.mid", marked(&["A", "tum", "tiddle", "Am", "I"], QUARTER, MetaMessage::Text));
    for file in ["markers.mid", "texts.mid"] {
        for arguments in [format!("{OVER} {file}"), format!("{file} --length 4")] {
            assert_eq!(chart(&workdir, &arguments), "Dm7@0 G7@4 Cmaj7@8 Am7@12");
        }
        assert!(workdir.output(&format!("chords {file}")).starts_with("Dm7 | G7 | Cmaj7 | Am7\n"));
    }
    for file in ["marks.mid", "lyrics.mid"] {
        assert!(workdir.run(&format!("generate {file}")).stderr.contains("chords guessed"));
    }
}

#[test]
fn a_song_has_the_chart_on_its_own_bars_as_markers_once_however_often_it_is_varied() {
    let bass =
        (16..20).fold(Track::default(), |track, it| track.note(3, it * QUARTER, QUARTER, 36));
    let workdir = WorkDir::new()
        .with("song.mid", song([lead(2 * BAR, 4), bass]))
        .with("chart.txt", "Intro: Dm E\n[A]\nAm F\nChorus: C G");
    workdir.output("generate song.mid --progression chart.txt -o one.mid");
    let expected = "Intro@0 Dm@0 E@4 [A]@8 Am@8 F@12 Chorus@16 C@16 G@20";
    assert_eq!(markers(&workdir, "one.mid"), expected);
    for flags in ["", "--progression chart.txt"] {
        workdir.output(&format!("generate one.mid {flags} -o two.mid"));
        assert_eq!(markers(&workdir, "two.mid"), expected);
    }
}

#[test]
fn a_melody_that_enters_late_does_not_shift_its_chords() {
    let workdir = WorkDir::new()
        .with("late.mid", song([lead(BAR, 3)]))
        .with("loop.mid", song([lead(BAR, 4)]));
    assert!(chart(&workdir, "late.mid --progression 'Am F C G'").starts_with("F@0 C@4 G@8"));
    assert!(chart(&workdir, "loop.mid --progression 'Am F C G'").starts_with("Am@0 F@4"));
}

#[test]
fn six_progressions_are_printed_as_text_that_is_read_back_in_its_place() {
    let workdir = WorkDir::new()
        .with("lead.mid", song([lead(2 * BAR, 4)]))
        .with("piano.mid", song([chords_on(Track::default(), 0, BAR, &[C, G, AM, F])]));
    let printed = workdir.output("chords lead.mid --pin 4=E7");
    let read = |line: &str| chart(&workdir, &format!("lead.mid --length 4 --progression '{line}'"));
    let all = std::collections::BTreeSet::from_iter(printed.lines().map(read));
    assert!(all.len() == 6 && all.iter().all(|it| it.contains(" E7@4 ")), "{all:?}");
    assert_eq!(workdir.output("chords piano.mid --count 1"), "C | G | Am | F\n");
    assert_refused(&workdir, "chords lead.mid --pin 9=C", 1, "no notes in bar 9");
    assert_refused(&workdir, "chords lead.mid --pin C", 2, "such as 4=E7");
}
