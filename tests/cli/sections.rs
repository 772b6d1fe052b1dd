//! A song by its sections: `--section`, `--arrange`, players who mark the form, and builds.

use serde_json::Value;

use crate::chords::{BAR, lead};
use crate::song::{QUARTER, Track, song};
use crate::workdir::WorkDir;
use crate::{assert_refused, json};

const CHART: &str = "Verse: Am F C G x2\nChorus: F G Am Am x2\nVerse\nChorus\nChorus";
const LEAD: u64 = 1;
const KEYS: u64 = 2;
const BASS: u64 = 3;
const DRUMS: u64 = 10;

/// Start in beats, key, velocity and rule.
type Note = (f64, u64, u64, String);

/// Four plain loops of 40 bars.
fn band() -> WorkDir {
    let looped = |channel: u8, bar: &[(u32, u32, u8)]| {
        let notes = (0..40)
            .flat_map(|number| bar.iter().map(move |it| (number * BAR + it.0 * QUARTER / 2, it)));
        notes.fold(Track::default(), |track, (at, &(_, eighths, key))| {
            track.note(channel, at, eighths * QUARTER * 9 / 20, key)
        })
    };
    let keys = Vec::from_iter(
        [(0, 3), (3, 3), (6, 2)]
            .into_iter()
            .flat_map(|(at, length)| [57, 60, 64].map(|key| (at, length, key))),
    );
    let beat = Vec::from_iter((0..8).map(|it| (it, 1, 42)).chain([
        (0, 1, 36),
        (2, 1, 38),
        (5, 1, 36),
        (6, 1, 38),
    ]));
    let tune = [(0, 2, 69), (2, 1, 72), (3, 1, 71), (4, 2, 76)];
    let parts = [
        looped(1, &tune),
        looped(2, &keys),
        looped(3, &[(0, 3, 33), (3, 1, 33), (4, 2, 40), (6, 2, 33)]),
        looped(10, &beat),
    ];
    WorkDir::new().with("band.mid", song(parts)).with("chart.txt", CHART)
}

fn played(flags: &str) -> Value {
    json(&band(), &format!("band.mid --progression chart.txt {flags}")).remove(0)
}

/// The notes of one part in some bars, from 0, timed from the first.
fn part(song: &Value, channel: u64, bars: std::ops::Range<u32>) -> Vec<Note> {
    let (from, to) = (f64::from(bars.start * 4), f64::from(bars.end * 4));
    let own = song["notes"].as_array().unwrap().iter().filter(|it| it["channel"] == channel);
    let note = |it: &Value| {
        let start = ((it["start"].as_f64().unwrap() - from) * 8.0).round() / 8.0;
        (
            start,
            it["key"].as_u64().unwrap(),
            it["velocity"].as_u64().unwrap(),
            it["rule"].as_str().unwrap().to_owned(),
        )
    };
    own.map(note).filter(|it| (0.0..to - from).contains(&it.0)).collect()
}

fn section(song: &Value, number: u32) -> [Vec<Note>; 4] {
    [LEAD, KEYS, BASS, DRUMS].map(|it| part(song, it, number * 8..number * 8 + 8))
}

/// How many notes of a section are not where `plain` has one.
fn changes(song: &Value, plain: &Value, number: u32) -> usize {
    let new = |(own, plain): (Vec<Note>, Vec<Note>)| {
        own.iter()
            .filter(|it| it.3 != "fill" && !plain.iter().any(|old| (old.0, old.1) == (it.0, it.1)))
            .count()
    };
    section(song, number).into_iter().zip(section(plain, number)).map(new).sum()
}

#[test]
fn each_section_is_played_as_it_is_told_and_leaves_the_others_alone() {
    let (usual, plain) = (played(""), played("-k 0"));
    let told =
        played("--section Verse#1=as-written --section Chorus#1=reroll --section Chorus#3=boldest");
    assert_eq!(section(&told, 0), section(&plain, 0));
    assert_ne!(section(&told, 1), section(&usual, 1));
    assert_eq!([2, 3].map(|it| section(&told, it)), [2, 3].map(|it| section(&usual, it)));
    assert!(changes(&told, &plain, 4) > changes(&usual, &plain, 4));

    assert_ne!(section(&usual, 3), section(&usual, 1));
    let again = played("--section Chorus#2=same-as:Chorus#1");
    assert_eq!(section(&again, 3), section(&usual, 1));

    let plucked = played("--section chorus=preset:plucked-sixteenths");
    assert!(
        [1, 3, 4].iter().all(|&it| section(&plucked, it)[1].len() > section(&usual, it)[1].len())
    );
    assert_eq!(section(&plucked, 2), section(&usual, 2));
    assert_eq!(
        played("-k 0 --section Chorus=boldest")["notes"],
        plain["notes"],
        "Amount scales them all"
    );
}

#[test]
fn arrange_states_each_section_plainly_and_makes_the_last_chorus_boldest() {
    let (song, plain) = (played("--arrange"), played("-k 0"));
    let [verse, chorus, second_verse, second_chorus, last] =
        [0, 1, 2, 3, 4].map(|it| changes(&song, &plain, it));
    assert!(
        (verse, chorus) == (0, 0) && second_verse > 0 && second_chorus > 0 && last > second_chorus
    );
}

#[test]
fn the_drummer_marks_every_turn_and_the_others_take_theirs_one_at_a_time() {
    let song = played("");
    let fill = |channel, bar| {
        Vec::from_iter(part(&song, channel, bar..bar + 1).into_iter().filter(|it| it.3 == "fill"))
    };
    let mut runners = Vec::new();
    for bar in (3..39).step_by(4) {
        let first = fill(DRUMS, bar)[0].0;
        assert!(if bar % 8 == 7 { first < 2.0 } else { first >= 2.8 }, "bar {bar}: {first}");
        assert_eq!(
            part(&song, DRUMS, bar + 1..bar + 2).iter().any(|it| (it.0, it.1) == (0.0, 49)),
            bar % 8 == 7
        );
        let running =
            Vec::from_iter([LEAD, KEYS, BASS].into_iter().filter(|&it| !fill(it, bar).is_empty()));
        assert!(running.len() <= 1, "bar {bar}: {running:?}");
        runners.extend(running);
    }
    assert!([LEAD, KEYS, BASS].iter().all(|it| runners.contains(it)), "{runners:?}");
    assert_eq!(fill(DRUMS, 39), [], "nothing follows the last bar");
}

#[test]
fn a_build_spans_its_section_and_leads_every_part_to_a_gap_before_the_drop() {
    let song = played("--section Verse#2=build");
    let [lead, keys, bass, drums] = section(&song, 2);
    let snares = [0..4, 4..6, 6..7].map(|bars| {
        part(&song, DRUMS, 16 + bars.start..16 + bars.end).iter().filter(|it| it.1 == 38).count()
            / bars.len()
    });
    assert_eq!(snares, [4, 8, 16]);
    let roll = Vec::from_iter(drums.iter().filter(|it| it.1 == 38).map(|it| it.2));
    assert!(roll.is_sorted() && roll[0] * 2 < roll[roll.len() - 1]);
    let climb = Vec::from_iter(keys.iter().filter(|it| it.3 == "build").map(|it| it.1));
    assert!(climb[..4].iter().max() < climb[climb.len() - 4..].iter().max());
    assert!(
        bass.iter()
            .filter(|it| it.0 >= 16.0)
            .map(|it| it.0)
            .eq((32..60).map(|it| f64::from(it) / 2.0))
    );
    assert!(lead.iter().filter(|it| it.3 == "build").count() <= 8, "the tune stays a tune");
    assert!([lead, keys, drums].iter().flatten().all(|it| it.0 < 31.0));
    assert!(section(&song, 3).iter().all(|it| it[0].0 == 0.0), "and all land on the downbeat");
}

#[test]
fn plain_with_no_section_set_heeds_no_label() {
    let workdir = band().with("bare.txt", "Am F C G x2\nF G Am Am x2\nAm F C G x2\nF G Am Am x4");
    let notes = |chart| {
        json(&workdir, &format!("band.mid --part plain --progression {chart}")).remove(0)["notes"]
            .take()
    };
    assert_eq!(notes("chart.txt"), notes("bare.txt"));
}

#[test]
fn without_a_chart_sections_come_from_markers_or_flags_or_the_music() {
    let marker = |track: Track, (bar, name): (u32, &'static str)| {
        track.meta(bar * BAR, midly::MetaMessage::Marker(name.as_bytes()))
    };
    let riff = |track: Track, beat: u32| {
        let keys = if (beat / 32).is_multiple_of(2) { [60, 62, 64, 67] } else { [72, 69, 71, 65] };
        track.note(1, beat * QUARTER, QUARTER, keys[beat as usize % 4])
    };
    let workdir = WorkDir::new()
        .with(
            "marked.mid",
            song([[(0, "Intro"), (6, "Drop")].into_iter().fold(lead(0, 12), marker)]),
        )
        .with("abab.mid", song([(0..128).fold(Track::default(), riff)]));
    for (line, cause) in [
        ("marked.mid --section Verse=bolder", "the sections are Intro#1, Drop#1"),
        (
            "marked.mid --section-at 7= --section-at 3=Lift --section Drop=bolder",
            "are Intro#1, Lift#1",
        ),
        ("abab.mid --section C=bolder", "the sections are A#1, B#1, A#2, B#2"),
        ("abab.mid --section B=louder", "'louder' is none of"),
        ("abab.mid --section-at Verse", "such as 9=Chorus"),
        ("--pattern 0 --section A=bolder", "the song has no sections"),
    ] {
        assert_refused(&workdir, &format!("generate {line}"), 1, cause);
    }
    let [plain, told] = ["-k 0", "--section A=as-written"]
        .map(|it| json(&workdir, &format!("abab.mid {it}")).remove(0));
    assert_eq!([0, 1, 2, 3].map(|it| changes(&told, &plain, it) > 0), [false, true, false, true]);
    let many = "Verse: C\n".repeat(257);
    assert_refused(
        &workdir.with("many.txt", many),
        "generate abab.mid --progression many.txt",
        1,
        "256 sections",
    );
}
