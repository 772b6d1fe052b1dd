//! What `generate` writes, and where.

use std::io::Read;
use std::process::Stdio;

use midly::MetaMessage;

use crate::song::{QUARTER, Track, song, tune};
use crate::workdir::{Midi, Note, WorkDir};
use crate::{UNGROWN, assert_refused, column, desk_with_tune, json};

#[test]
fn midi_reads_back_note_for_note_in_midly() {
    let workdir = desk_with_tune();
    for flags in [
        "",
        "--ring --gate 400",
        "--system harmonizator --channels per-voice --swing 66",
        "--growth paper",
    ] {
        workdir.output(&format!("generate tune.mid {flags} -o out.mid"));
        let line = &json(&workdir, &format!("tune.mid {flags}"))[0];
        let note = |note: &serde_json::Value| {
            let ticks = |field| (note[field].as_f64().unwrap() * 960.0).round() as u32;
            let [key, channel, velocity] =
                ["key", "channel", "velocity"].map(|it| note[it].as_u64().unwrap() as u8);
            Note { start: ticks("start"), length: ticks("length"), key, channel, velocity }
        };
        let mut expected: Vec<_> = line["notes"].as_array().unwrap().iter().map(note).collect();
        expected.sort();
        assert_eq!(Midi::parse(&workdir.read("out.mid")).notes, expected, "{flags}");
    }
}

#[test]
fn midi_reads_back_note_for_note_in_budwood() {
    let workdir = desk_with_tune();
    workdir.output("generate tune.mid --ring --swing 60 --gate 130 -o first.mid");
    workdir.output("generate first.mid --seed-length 8 -k 0 -o second.mid");
    assert_eq!(
        Midi::parse(&workdir.read("second.mid")).notes,
        Midi::parse(&workdir.read("first.mid")).notes
    );
}

#[test]
fn midi_has_the_tempo_the_metre_the_key_the_names_and_the_exact_length() {
    let waltz = Track::default().tempo(0, 150).metre(0, 3, 4).melody(1, [62, 65, 69, 70, 64, 62]);
    let workdir = WorkDir::new().with("valse é.mid", song([waltz]));
    workdir.output(
        "generate 'valse é.mid' --variation 7 --gate 50 --voices 2 --channels per-voice -o OUT.MID",
    );
    let end = (8 * 3 * QUARTER, MetaMessage::EndOfTrack);
    let expected = [
        (0, MetaMessage::TrackName("valse é, variation 7".as_bytes())),
        (0, MetaMessage::TimeSignature(3, 2, 24, 8)),
        (0, MetaMessage::KeySignature(-1, true)),
        (0, MetaMessage::Tempo(400_000.into())),
        (0, MetaMessage::Marker(b"Dm")),
        end,
        (0, MetaMessage::TrackName(b"Voice 1")),
        end,
        (0, MetaMessage::TrackName(b"Voice 2")),
        end,
    ];
    assert_eq!(Midi::parse(&workdir.read("OUT.MID")).metas, expected);
    let abc = workdir.output("generate 'valse é.mid' --tempo 72 --metre 6/8 --format abc");
    assert!(abc.contains("M:6/8\nL:1/8\nQ:1/4=72\nK:Dm\n"), "{abc}");
}

#[test]
fn abc_has_its_spelling_ties_triplets_and_bar_lines() {
    let notes = [
        (0, 480, 70),
        (480, 480, 71),
        (960, 960, 70),
        (1920, 320, 65),
        (2240, 320, 67),
        (2560, 320, 69),
        (3360, 1440, 73),
        (4800, 1920, 69),
    ];
    let track = notes
        .into_iter()
        .fold(Track::default(), |track, (start, length, key)| track.note(1, start, length, key));
    let workdir = WorkDir::new().with("a.mid", song([track]));
    let abc = workdir.output(&format!("generate a.mid --root F --fit off {UNGROWN} --format abc"));
    assert!(abc.contains("\nK:F\n"), "{abc}");
    assert_eq!(abc.lines().last(), Some("B=B _B2 (3:2:3FGA z_d- | _d2 A4 z2 |]"));
}

#[cfg(unix)]
#[test]
fn a_name_cannot_add_a_field_to_the_abc_or_a_line_to_the_messages() {
    let name = "a\nK:Gb\r%%MIDI program 9 $1\\.mid";
    let workdir =
        WorkDir::new().with(name, song([Track::named("x\nV:9\x1b[2J").melody(1, [60, 64])]));
    let outcome = workdir.run(&format!("generate '{name}' --format abc"));
    let title = r"T:a K:Gb \u0025\u0025MIDI program 9 $$1\u005c, variation 1";
    assert_eq!(Vec::from_iter(outcome.stdout.lines().skip(3).take(2)), [title, "M:4/4"]);
    assert!(
        !outcome.stdout.contains("V:9") && !outcome.stderr.trim_end().contains(char::is_control)
    );
}

#[test]
fn wav_is_silent_until_a_note_and_lasts_as_long_as_the_phrase() {
    let workdir = WorkDir::new();
    workdir.output(&format!(
        "generate --pattern '. . 5 . . . . .' --gate 10 --tempo 60 {UNGROWN} -o a.wav"
    ));
    let reader = hound::WavReader::open(workdir.path("a.wav")).unwrap();
    assert_eq!((reader.spec().sample_rate, reader.duration()), (44_100, 4 * 44_100));
    let samples: Vec<i16> = reader.into_samples().map(Result::unwrap).collect();
    assert_eq!(samples.iter().position(|&sample| sample != 0), Some(44_100));
    let rises = samples[44_100..][..11_025].windows(2).filter(|pair| pair[0] < 0 && pair[1] >= 0);
    assert!(rises.count().abs_diff(440 / 4) <= 1);
}

#[test]
fn a_songs_wav_has_each_part_on_its_own_sound_and_does_not_clip() {
    let song = std::fs::read("examples/song.mid").unwrap();
    let workdir = WorkDir::new().with("song.mid", song);
    let audio = |flags: &str| -> Vec<i16> {
        workdir.output(&format!("generate song.mid {flags} -o a.wav"));
        let reader = hound::WavReader::open(workdir.path("a.wav")).unwrap();
        reader.into_samples().map(Result::unwrap).collect()
    };
    for flags in ["-k 0", "--system harmonizator -k 128 --velocity 200"] {
        let peak = audio(flags).into_iter().map(i16::unsigned_abs).max().unwrap();
        assert!((16_000..=29_200).contains(&peak), "{flags}: {peak}");
    }
    // Only noise leaves much in a third difference, and only the kit has noise.
    let hiss = |flags| {
        let edge =
            |it: &[i16]| [1, -3, 3, -1].iter().zip(it).map(|(a, &b)| a * i32::from(b)).sum::<i32>();
        audio(flags).windows(4).map(|it| edge(it).abs()).max().unwrap()
    };
    assert!(hiss("-k 0") > 10 * hiss("-k 0 --part keys"));
}

#[test]
fn a_count_gives_consecutive_variations_as_lines_or_as_numbered_files() {
    let workdir = desk_with_tune();
    let alone = [998, 999, 1]
        .map(|number| workdir.output(&format!("generate tune.mid --variation {number}")));
    workdir.output("generate tune.mid --variation 998 --count 3 -o lines.txt");
    assert_eq!(workdir.read("lines.txt"), alone.concat().as_bytes());

    workdir.output("generate tune.mid --count 10 -o take.mid");
    workdir.output("generate tune.mid --variation 3 -o third.mid");
    assert_eq!(workdir.read("take-03.mid"), workdir.read("third.mid"));
    assert_eq!(workdir.files().iter().filter(|name| name.starts_with("take")).count(), 10);
}

#[test]
fn with_evolve_a_count_gives_the_phrases_in_turn_at_the_length_of_the_first() {
    let lines =
        json(&desk_with_tune(), "tune.mid --evolve 2 --count 5 --growth paper --length natural");
    assert_eq!(Vec::from_iter(lines.iter().map(|line| &line["variation"])), [1, 1, 2, 2, 3]);
    assert!(lines.iter().all(|line| line["length"] == lines[0]["length"]));
}

#[test]
fn a_notice_goes_to_standard_error_once() {
    let workdir = WorkDir::new();
    let arguments = "--pattern 0 --length 1 --spread 0 --ornament 100 --player 0";
    let outcome = workdir.run(&format!("generate {arguments} --count 3"));
    assert_eq!((outcome.stdout.lines().count(), outcome.stderr.lines().count()), (3, 1));
    assert!(outcome.stderr.starts_with("warning: no note can take this ornament"));
    assert!(column(&workdir, arguments, "rule").iter().all(|rule| rule == "c1"));
}

#[test]
fn an_input_is_never_overwritten_and_a_failure_leaves_no_file() {
    let workdir = desk_with_tune().with("take-2.mid", tune()).with("old.wav", "old");
    for (arguments, cause) in [
        ("tune.mid -o ./tune.mid", "never overwritten"),
        ("take-2.mid --count 3 -o take.mid", "never overwritten"),
        ("tune.mid -o absent/out.mid", "absent/out.mid: cannot write it: no such folder"),
        ("tune.mid -o .", "it is a folder"),
        ("tune.mid --length 64 --tempo 4 -o old.wav", "past the limit of 60"),
    ] {
        assert_refused(&workdir, &format!("generate {arguments}"), 1, cause);
    }
    assert_eq!((workdir.read("tune.mid"), workdir.read("old.wav")), (tune(), b"old".to_vec()));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let workdir = WorkDir::new()
        .with("long.bmb", "monoid add multi-pattern p 0 concatenate-repeat p p 999999 show");
    for line in ["generate --pattern '0 1 2' --count 9999", "run long.bmb --seed 1"] {
        let mut child =
            workdir.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{line}");
    }
}

#[test]
fn only_the_kinds_of_file_that_are_written_are_replaced() {
    let workdir = desk_with_tune().with("song.als", "a project").with("old.MID", "a take");
    for flags in ["", "--format midi"] {
        let outcome = workdir.run(&format!("generate tune.mid -o song.als {flags}"));
        assert!(
            outcome.stderr.contains("song.als: it exists, and only .mid"),
            "{}",
            outcome.stderr
        );
        assert_eq!(workdir.read("song.als"), b"a project");
    }
    workdir.output("generate tune.mid -o old.MID");
    assert!(workdir.read("old.MID").starts_with(b"MThd"));
}
