//! `--progression` and `--progression-track`, and chords in what is written.

use midly::MetaMessage;

use crate::song::{QUARTER, Track, song};
use crate::workdir::{Midi, WorkDir};
use crate::{assert_refused, column, desk_with_tune, json};

pub const BAR: u32 = 4 * QUARTER;
pub const AM: [u8; 3] = [45, 48, 52];
pub const F: [u8; 3] = [41, 45, 48];
pub const C: [u8; 3] = [48, 52, 55];
pub const G: [u8; 3] = [43, 47, 50];

/// A chord to each bar of this length, from `start`.
pub fn chords_on(track: Track, start: u32, bar: u32, chords: &[[u8; 3]]) -> Track {
    let notes = chords.iter().zip(0..).flat_map(|(keys, index)| keys.map(|key| (index, key)));
    notes.fold(track, |track, (index, key)| track.note(2, start + index * bar, bar, key))
}

pub fn lead(start: u32, bars: u32) -> Track {
    let key = |beat: u32| [72, 76, 74, 79, 81][beat as usize % 5];
    let add = |track: Track, beat| track.note(1, start + beat * QUARTER, QUARTER, key(beat));
    (0..bars * 4).fold(Track::named("Lead"), add)
}

/// A silent bar, two of piano alone, and then four with the lead.
fn band() -> WorkDir {
    let piano = || chords_on(Track::named("Piano"), BAR, BAR, &[C, G, AM, F, C, G]);
    WorkDir::new()
        .with("band.mid", song([lead(3 * BAR, 4), piano()]))
        .with("lead.mid", song([lead(3 * BAR, 4)]))
        .with("piano.mid", song([piano()]))
}

/// Each chord with the beat that it starts on: `Am@0 F@4`.
pub fn chart(workdir: &WorkDir, arguments: &str) -> String {
    let line = &json(workdir, arguments)[0];
    let chord = |it: &serde_json::Value| {
        format!("{}@{}", it["name"].as_str().unwrap(), it["start"].as_f64().unwrap())
    };
    Vec::from_iter(line["chords"].as_array().into_iter().flatten().map(chord)).join(" ")
}

#[test]
fn text_a_text_file_and_a_clip_give_the_same_phrase() {
    let wide = "\u{feff}Am F\r\nC G\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    let clip = |start| song([chords_on(Track::default(), start, BAR, &[AM, F, C, G])]);
    let workdir = desk_with_tune()
        .with("plain.txt", "Am F C G\n")
        .with("wide", Vec::from_iter(wide))
        .with("clip.mid", clip(0))
        .with("late clip", clip(2 * BAR));
    let typed = json(&workdir, "tune.mid --progression 'Am F C G'");
    assert_ne!(typed, json(&workdir, "tune.mid"));
    for file in ["plain.txt", "wide", "clip.mid", "late clip"] {
        assert_eq!(json(&workdir, &format!("tune.mid --progression '{file}'")), typed, "{file}");
    }
}

#[test]
fn a_clip_with_no_metre_has_the_seeds_and_one_with_changes_keeps_its_bars() {
    let changing =
        chords_on(Track::default().metre(BAR, 2, 4).metre(6 * QUARTER, 4, 4), 0, BAR, &[AM]);
    let changing = chords_on(chords_on(changing, BAR, BAR / 2, &[F]), 6 * QUARTER, BAR, &[C]);
    let workdir = WorkDir::new()
        .with("waltz.mid", song([Track::default().metre(0, 3, 4).melody(1, [69, 72, 76])]))
        .with("two.mid", song([chords_on(Track::default(), 0, 3 * QUARTER, &[AM, F])]))
        .with("changing.mid", song([changing]));
    assert_eq!(chart(&workdir, "waltz.mid --length 4 --progression two.mid"), "Am@0 F@3 Am@6 F@9");
    let line = "--pattern 0 --length 4 --progression changing.mid";
    assert_eq!(chart(&workdir, line), "Am@0 F@4 C@6 Am@10 F@14");
}

#[test]
fn a_missing_file_is_not_taken_for_a_bad_chord_nor_a_slash_chord_for_a_file() {
    let workdir = desk_with_tune().with("text.mid", "Am F").with("empty.txt", "");
    for missing in ["chords.mid", "my chords.txt", "songs/verse", "./a", "A.MID"] {
        let line = format!("generate tune.mid --progression '{missing}'");
        assert_refused(&workdir, &line, 1, &format!("{missing}: cannot read it"));
    }
    for (value, cause) in [
        ("C/X", "did you mean 'C'?"),
        ("text.mid", "text.mid: not a MIDI file"),
        ("empty.txt", "empty.txt: there are no chords"),
    ] {
        assert_refused(&workdir, &format!("generate tune.mid --progression {value}"), 1, cause);
    }
}

#[test]
fn a_mistake_is_underlined_in_its_line() {
    let workdir = desk_with_tune().with("song.txt", "Am F\r\nC Gmja7\r\n");
    let stderr = workdir.run("generate tune.mid --progression song.txt").stderr;
    for part in ["did you mean 'Gmaj7'?", "song.txt:2:3", "2 | C Gmja7\n  |   ^^^^^"] {
        assert!(stderr.contains(part), "{stderr}");
    }
    assert_refused(&workdir, "generate tune.mid --progression 'Am Fx C'", 1, "--progression:1:4");
}

#[test]
fn a_progression_is_never_overwritten() {
    let workdir = band().with("song.txt", "Am F");
    for file in ["song.txt", "piano.mid"] {
        let line = format!("generate lead.mid --progression {file} -o {file}");
        assert_refused(&workdir, &line, 1, "never overwritten");
    }
}

#[test]
fn a_chord_track_is_left_out_of_the_seed_and_stays_in_step_with_it() {
    let workdir = band();
    for source in [
        "band.mid --progression-track piano",
        "band.mid --progression-track 2",
        "band.mid --progression band.mid --progression-track 2",
    ] {
        let line = format!("{source} -k 0 --length 4");
        assert_eq!(
            column(&workdir, &line, "key"),
            column(&workdir, "lead.mid -k 0 --length 4", "key")
        );
        assert_eq!(chart(&workdir, &line), "Am@0 F@4 C@8 G@12");
        assert_eq!(chart(&workdir, &format!("{source} --from-bar 6 --length 2")), "C@0 G@4");
        let follow = format!("{source} --input follow");
        assert_eq!(chart(&workdir, &follow), "C@4 G@8 Am@12 F@16 C@20 G@24");
        assert_eq!(chart(&workdir, &format!("{follow} --from-bar 5")), "F@0 C@4 G@8");
    }
}

#[test]
fn a_track_of_another_file_stays_in_step_too_and_goes_round() {
    let chords = "--progression band.mid --progression-track piano";
    let workdir = band();
    let first = chart(&workdir, &format!("lead.mid {chords} --length 4"));
    assert!(first.starts_with("Am@0 F@4 C@8 G@12 C@16 G@20 Am@24"), "{first}");
    let followed = chart(&workdir, &format!("lead.mid {chords} --input follow --from-bar 5"));
    assert_eq!(followed, "F@0 C@4 G@8");
}

#[test]
fn a_chord_track_that_cannot_be_used_is_told_why() {
    let short = chords_on(Track::named("Piano"), 0, BAR, &[C]);
    let kit = Track::named("Kit").melody(10, [36, 42]);
    let workdir = band().with("short.mid", song([lead(0, 4), short, kit]));
    for (arguments, status, cause) in [
        ("band.mid --progression-track paino", 1, "did you mean 'Piano'?"),
        ("piano.mid --progression-track 1", 1, "no notes for a seed beside the chords"),
        ("short.mid --progression-track 2 --from-bar 3", 1, "no notes from bar 3 on"),
        ("short.mid --progression-track kit", 1, "drums have no chords"),
        ("band.mid --progression Am --progression-track 2", 2, "needs a MIDI file"),
        ("--pattern 0 --progression-track 2", 2, "needs a MIDI file"),
    ] {
        assert_refused(&workdir, &format!("generate {arguments}"), status, cause);
    }
}

#[test]
fn the_line_that_says_what_was_read_names_the_chords() {
    let workdir = band();
    for (arguments, ending) in [
        ("band.mid --progression-track 2", "step 1/8; chords Am F C G\n"),
        ("lead.mid --progression 'Am F C G x3'", "; chords Am F C G Am F C G and 4 more\n"),
        ("piano.mid --fit added-notes", "; chords read as C G Am F\n"),
    ] {
        let stderr = workdir.run(&format!("generate {arguments} -k 0")).stderr;
        assert!(stderr.ends_with(ending) && stderr.lines().count() == 1, "{stderr}");
    }
}

#[test]
fn chords_turn_fit_on_unless_told_otherwise_and_warn_once_if_they_cannot_act() {
    let workdir = band().with("off.budwood", r#"{"parameters": {"fit": "off"}}"#);
    let given = "lead.mid --progression 'Am F'";
    assert_eq!(json(&workdir, given), json(&workdir, &format!("{given} --fit added-notes")));
    for (flags, reason) in [
        ("--fit off", "Fit is Off"),
        ("--preset off.budwood", "Fit is Off"),
        ("--growth paper", "Paper growth"),
        ("--scale drums --input follow", "the seed is drums"),
        ("--scale '3 3 2 3 3 3 2'", "do not add up to 12"),
    ] {
        let stderr = workdir.run(&format!("generate {given} {flags} --count 3")).stderr;
        assert!(
            stderr.matches("change nothing").count() == 1 && stderr.contains(reason),
            "{stderr}"
        );
        assert_eq!(
            json(&workdir, &format!("{given} {flags}")),
            json(&workdir, &format!("lead.mid {flags}"))
        );
    }
    let fitted = workdir.run(&format!("generate {given} --growth paper --fit root"));
    assert!(!fitted.stderr.contains("change nothing"));
}

#[test]
fn files_hold_the_whole_progression_with_its_names() {
    let workdir = WorkDir::new();
    let line = "generate --pattern '0 . . . . . . .' --length 1 -k 0 --fit root --gate 400 \
        --progression 'C | % | F G7 | N.C.'";
    workdir.output(&format!("{line} -o out.mid"));
    let bytes = workdir.read("out.mid");
    let midi = Midi::parse(&bytes);
    let marker = |&(at, meta): &(u32, MetaMessage)| match meta {
        MetaMessage::Marker(name) => Some(format!("{}@{}", name.escape_ascii(), at / QUARTER)),
        _ => None,
    };
    let markers: Vec<_> = midi.metas.iter().filter_map(marker).collect();
    assert_eq!(markers, ["C@0", "F@8", "G7@10", "N.C.@12"]);
    assert!(midi.metas.contains(&(4 * BAR, MetaMessage::EndOfTrack)));

    let abc = workdir.output(&format!("{line} --format abc"));
    let music = abc.split_once("%%MIDI gchordoff\n").unwrap().1;
    assert_eq!(Vec::from_iter(music.split('"').skip(1).step_by(2)), ["C", "F", "G7", "^N.C."]);
}

#[test]
fn chords_from_takes_a_channel_or_the_keys_below_a_split_as_they_were_played() {
    let workdir = band();
    let alone = json(&workdir, "lead.mid -k 0 --length 4 --fit added-notes");
    for flags in ["--chords-from 'channel 2'", "--chords-from below-split --split C4"] {
        let flags = format!("band.mid {flags} --length 4");
        assert_eq!(chart(&workdir, &flags), "Am@0 F@4 C@8 G@12");
        assert_eq!(json(&workdir, &format!("{flags} -k 0"))[0]["notes"], alone[0]["notes"]);
    }
    let followed =
        chart(&workdir, "band.mid --track Lead --chords-from 'channel 2' --input follow");
    assert!(followed.ends_with(" G@8 Am@12 F@16 C@20 G@24"), "{followed}");
    for (flags, status, cause) in [
        ("band.mid --chords-from 'channel 5'", 1, "channel 5"),
        ("band.mid --chords-from below-split", 2, "needs --split"),
        ("piano.mid --chords-from 'channel 2'", 2, "no notes for the seed"),
        ("--pattern 0 --chords-from 'channel 2'", 2, "needs a MIDI file"),
    ] {
        assert_refused(&workdir, &format!("generate {flags}"), status, cause);
    }
}

#[test]
fn keys_below_the_split_that_are_not_chords_come_out_as_they_went_in() {
    let switched = |track: Track, start| track.note(1, start, 96, 24).note(1, start + 3600, 96, 25);
    // The first switch is alone in its window.
    let late = switched(lead(6 * BAR, 2), 6 * BAR).note(1, 0, 96, 26);
    let workdir = WorkDir::new()
        .with("lead.mid", song([lead(0, 2)]))
        .with("switched.mid", song([switched(lead(0, 2), 0)]))
        .with("late.mid", song([late]));
    let flags = "--preset default --length 4 --transpose 2 --gate 50";
    for file in ["switched.mid", "late.mid"] {
        let line = &json(&workdir, &format!("{file} --split 36 {flags}"))[0];
        let notes = line["notes"].as_array().unwrap().iter().cloned();
        let (switches, others): (Vec<_>, Vec<_>) = notes.partition(|it| it["rule"] == "keyswitch");
        let shown =
            |it: &serde_json::Value| format!("{}@{}+{}", it["key"], it["start"], it["length"]);
        let switches = Vec::from_iter(switches.iter().map(shown)).join(" ");
        assert_eq!(switches, "24@0.0+0.1 25@3.75+0.1 24@8.0+0.1 25@11.75+0.1");
        assert_eq!(
            json(&workdir, &format!("lead.mid {flags}"))[0]["notes"],
            serde_json::json!(others)
        );
    }
}
