//! Producers' clips: lanes of hi-hats, drum machines, and files that say more than their notes.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use midly::{Format, Header, MetaMessage, MidiMessage, Smf, Timing, TrackEvent, TrackEventKind};
use serde_json::Value;
use xtask::clip::{Clip, Note};

use crate::{generated, grown, notes, phrase};

fn keys(phrase: &Value) -> Vec<u64> {
    BTreeSet::from_iter(notes(phrase).iter().map(|note| note.2)).into_iter().collect()
}

/// A key for each step, or 0 for a rest. It goes round for four bars.
fn steps(keys: &[u8], step: f64, length: f64) -> Vec<Note> {
    let placed = (0..(16.0 / step) as u32).zip(keys.iter().cycle()).filter(|(_, key)| **key > 0);
    placed.map(|(index, &key)| Note::new(f64::from(index) * step, length, key)).collect()
}

fn roll(from: f64, strokes: u8, step: f64, key: u8) -> Vec<Note> {
    (0..strokes).map(|it| Note::new(from + f64::from(it) * step, step, key)).collect()
}

/// `notes` as a file that opens with `events`, each of which waits so many beats.
fn with_events(notes: &[Note], events: &[(u32, TrackEventKind)], flags: &[&str]) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    Clip::new(notes.to_vec()).save(file.path()).unwrap();
    let bytes = std::fs::read(&file).unwrap();
    let mut tracks = Smf::parse(&bytes).unwrap().tracks;
    let event = |&(beats, kind): &(u32, _)| TrackEvent { delta: (beats * 960).into(), kind };
    let end = (0, TrackEventKind::Meta(MetaMessage::EndOfTrack));
    tracks.push(events.iter().chain([&end]).map(event).collect());
    let header = Header::new(Format::Parallel, Timing::Metrical(960.into()));
    Smf { header, tracks }.save(&file).unwrap();
    generated(file.path(), flags)
}

fn of_notes(notes: &[Note], flags: &[&str]) -> Value {
    with_events(notes, &[], flags)
}

#[test]
fn a_lane_of_hats_is_drums_and_gets_rolls_and_fills_on_its_own_key() {
    for (file, flags) in [
        ("hat-lane", &["--preset=default"][..]),
        ("hat-lane", &["-k=128"]),
        ("hat-lane-rolls", &["--preset=trap-rolls"]),
        ("hat-lane-fill", &["--preset=fill-every-four-bars"]),
        ("hat-lane-fill", &["--fills=2", "--part=plain", "-k=0"]),
    ] {
        let taken = grown(file, flags);
        assert_eq!(keys(&taken), [60], "{flags:?}");
        assert_eq!(phrase(file, &[])["part"], "Drums");
        let length = format!("--length={}", taken["length"].as_f64().unwrap() / 4.0);
        let starts = |it: &Value| Vec::from_iter(notes(it).iter().map(|note| note.0));
        let played = starts(&phrase(file, &[&length]));
        assert!(starts(&taken).iter().any(|it| !played.contains(it)), "{flags:?} adds nothing");
    }
}

#[test]
fn the_detuned_hats_of_a_lane_are_no_toms_and_no_crash() {
    let hats = steps(&[60, 60, 60, 0, 60, 60, 60, 60], 0.5, 0.5);
    let lane = [hats, roll(1.5, 4, 0.125, 49), roll(9.5, 4, 0.125, 50)].concat();
    let filled = of_notes(&lane, &["--preset=fill-every-four-bars"]);
    assert_eq!((&filled["part"], keys(&filled)), (&"Drums".into(), vec![49, 50, 60]));
    assert!(notes(&filled).iter().all(|it| it.0 % 16.0 != 0.0 || it.2 == 60));
}

#[test]
fn drum_machines_and_hand_drums_are_drums() {
    for file in ["machine-beat", "congas"] {
        assert_eq!(phrase(file, &[])["part"], "Drums", "{file}");
    }
    let kick = || steps(&[36, 0, 0, 0], 0.25, 0.25);
    for (name, notes) in [
        ("a cymbal over a kick", [kick(), steps(&[49, 0, 49, 49], 0.25, 0.25)].concat()),
        ("kick and snare", steps(&[36, 0, 0, 36, 38, 0, 36, 0], 0.25, 0.25)),
        ("a break on the toms", steps(&[38, 38, 38, 0, 50, 47, 47, 43], 0.25, 0.25)),
        ("an offbeat hat", steps(&[36, 46], 0.5, 0.2)),
        ("bongos", steps(&[60, 60, 61, 60], 0.5, 0.1)),
    ] {
        assert_eq!(of_notes(&notes, &["-k=0"])["part"], "Drums", "{name}");
    }
}

#[test]
fn pitched_parts_that_look_like_drums_keep_their_pitches() {
    let tremolo = [64, 67, 69, 64]
        .into_iter()
        .zip(0..)
        .map(|(key, bar)| roll(f64::from(bar) * 4.0, 32, 0.125, key));
    for (name, notes) in [
        ("a legato bass on C and B flat", steps(&[36, 36, 46, 36, 46, 46], 0.5, 0.5)),
        ("a short one", steps(&[36, 36, 46, 46], 0.5, 0.2)),
        ("one with a third", steps(&[36, 46, 39, 46], 1.0, 0.9)),
        ("a bass on one note", steps(&[42], 0.5, 0.4)),
        ("one in sixteenths", steps(&[36], 0.25, 0.2)),
        (
            "an 808 with a roll",
            [steps(&[33, 0, 0, 33], 1.0, 0.9), roll(5.0, 6, 0.125, 33)].concat(),
        ),
        ("octaves", steps(&[36, 48, 38, 50], 0.5, 0.25)),
        ("a pedal tone", steps(&[60], 0.25, 0.125)),
        ("a tremolo", tremolo.flatten().collect()),
        ("a pizzicato", steps(&[60, 62, 64, 65, 64, 62], 0.5, 0.1)),
    ] {
        assert_ne!(of_notes(&notes, &["-k=0"])["part"], "Drums", "{name}");
    }
}

#[test]
fn a_channel_that_a_file_gives_a_kit_is_a_part_of_its_own() {
    assert_eq!(keys(&phrase("xg-drums", &["--input=hold"])), [72, 74, 76, 79]);
    assert_eq!(keys(&phrase("xg-drums", &["--input=hold", "--scale=drums"])), [36, 38, 42]);

    let bells = steps(&[56, 75], 0.5, 0.4).into_iter().map(|it| Note { channel: 11, ..it });
    let song = [steps(&[72, 74, 76], 1.0, 0.9), bells.collect()].concat();
    let bank = |value: u8| {
        let message = MidiMessage::Controller { controller: 0.into(), value: value.into() };
        (0, TrackEventKind::Midi { channel: 10.into(), message })
    };
    let gs = |data: &'static [u8]| (0, TrackEventKind::SysEx(data));
    for (events, is_a_kit) in [
        (vec![bank(120)], true),
        (vec![gs(&[0x41, 0x10, 0x42, 0x12, 0x40, 0x1a, 0x15, 2, 0x0f, 0xf7])], true),
        (vec![gs(&[0x41, 0x10, 0x42, 0x12, 0x40, 0, 0x7f, 0, 0x41, 0xf7]), bank(127)], false),
    ] {
        let seed = with_events(&song, &events, &["-k=0", "--input=hold"]);
        assert_eq!(!keys(&seed).contains(&56), is_a_kit, "{events:?}");
    }
}

#[test]
fn channel_10_of_an_mpe_line_is_part_of_it() {
    assert_eq!(notes(&phrase("mpe", &["--length=natural"])).len(), 16);
}

#[test]
fn a_key_signature_counts_unless_the_notes_contradict_it_or_it_is_a_bare_c_major() {
    let root = |phrase: &Value| phrase["root"].as_u64().unwrap() % 12;
    for input in ["--input=while playing", "--input=hold", "--input=follow"] {
        assert_eq!(root(&phrase("key-signature", &[input])), 2, "{input}");
    }
    let tune = Clip::open(Path::new("tests/cases/key-signature.mid")).unwrap().notes;
    for (sharps, is_minor, meant) in [(1, true, 4), (-3, false, 7), (0, false, 7)] {
        let signature = TrackEventKind::Meta(MetaMessage::KeySignature(sharps, is_minor));
        assert_eq!(root(&with_events(&tune, &[(0, signature)], &["-k=0"])), meant, "{sharps}");
    }
}

#[test]
fn a_roll_that_runs_up_to_the_clips_end_keeps_every_stroke() {
    for input in ["--input=while playing", "--input=hold"] {
        let flags = [input, "--length=natural"];
        assert_eq!(notes(&phrase("closing-roll", &flags)).len(), 39, "{input}");
        for strokes in [12, 16] {
            let mut lane = steps(&[60], 0.5, 0.06);
            lane.pop();
            lane.extend(roll(15.5, strokes, 0.5 / f64::from(strokes), 60));
            let seed = of_notes(&lane, &[&flags[..], &["-k=0"]].concat());
            assert_eq!((notes(&seed).len(), &seed["length"]), (lane.len(), &16.0.into()));
        }
    }
}

#[test]
fn a_clip_of_three_bars_is_three_bars_long() {
    for input in ["--input=while playing", "--input=hold"] {
        assert_eq!(phrase("three-bars", &[input, "--length=natural"])["length"], 12.0, "{input}");
    }
    assert_eq!(phrase("three-bars", &[])["length"], 36.0, "eight bars, in whole repeats");
}

#[test]
fn a_bass_keeps_its_bends() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_budwood"));
    command.args(["generate", "tests/cases/bent-808.mid", "--input=follow", "-k=0"]);
    let bytes = command.arg("--format=midi").output().unwrap().stdout;
    let is_a_bend = |it: &&TrackEvent| {
        matches!(it.kind, TrackEventKind::Midi { message: MidiMessage::PitchBend { .. }, .. })
    };
    assert_eq!(Smf::parse(&bytes).unwrap().tracks.iter().flatten().filter(is_a_bend).count(), 10);
}

#[test]
fn a_short_first_bar_keeps_the_bar_lines_when_a_metre_is_given() {
    let metre = |count| TrackEventKind::Meta(MetaMessage::TimeSignature(count, 2, 24, 8));
    let tune = steps(&[62, 67, 69, 71, 72, 71, 69, 67, 66, 69, 67, 0, 0, 0, 0, 0], 1.0, 0.9);
    for input in ["--input=while playing", "--input=hold"] {
        let [own, given] = [&[input][..], &[input, "--metre=3/4"]]
            .map(|flags| notes(&with_events(&tune, &[(0, metre(1)), (1, metre(3))], flags)));
        assert_eq!(given, own, "{input}");
    }
}
