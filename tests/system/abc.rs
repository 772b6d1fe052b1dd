//! Our ABC through the real `abc2midi` (Debian's `abcmidi`) and `abcm2ps`.

use std::process::Command;

use crate::workdir::{Midi, Outcome, WorkDir};

/// The key and the start, in our ticks, of each note.
fn onsets(workdir: &WorkDir, name: &str, ours: impl Fn(u32) -> u32) -> Vec<(u8, u32)> {
    let notes = Midi::parse(&workdir.read(name)).notes;
    let mut onsets: Vec<_> = notes.iter().map(|note| (note.key, ours(note.start))).collect();
    onsets.sort();
    onsets
}

/// Checks that both programs accept `NAME.abc`, and that it has the notes of `NAME.mid`.
#[track_caller]
fn assert_abc_matches_midi(workdir: &WorkDir, name: &str) {
    let abc = workdir.path(&format!("{name}.abc"));
    let text = std::fs::read_to_string(&abc).unwrap();
    let played =
        Outcome::of(Command::new("abc2midi").arg(&abc).arg("-o").arg(workdir.path("abc.mid")));
    let complains = played.stdout.contains("Error") || played.stdout.contains("Warning");
    assert!(played.status == 0 && !complains, "{}\n{text}", played.stdout);
    let printed = Outcome::of(Command::new("abcm2ps").args(["-q", "-O", "-"]).arg(&abc));
    assert_eq!((printed.status, printed.stderr.as_str()), (0, ""), "{text}");

    // It counts 480 ticks to the quarter, and strikes each note one tick late.
    let heard = onsets(workdir, "abc.mid", |tick| (tick - 1) * 2);
    assert_eq!(heard, onsets(workdir, &format!("{name}.mid"), |tick| tick), "{text}");
}

#[track_caller]
fn check_phrase(flags: &str) {
    let workdir = WorkDir::new();
    for file in ["a.abc", "a.mid"] {
        workdir.output(&format!("generate --pattern '0 . 2 1 8 . . . . . 6 -1' {flags} -o {file}"));
    }
    assert_abc_matches_midi(&workdir, "a");
}

#[test]
fn every_root_is_spelled_so_that_its_pitches_come_back() {
    for root in ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"] {
        for scale in ["major", "hungarian-minor", "lydian", "altered", "chromatic"] {
            check_phrase(&format!(
                "--root {root} --scale {scale} --system harmonizator --chord '0 1 12'"
            ));
        }
    }
}

#[test]
fn every_rate_in_plain_compound_and_odd_metres_keeps_its_onsets() {
    for value in ["1/2", "1/4", "1/8", "1/16", "1/32", "1/64"] {
        for (kind, metre) in [("", "5/16"), ("T", "4/4"), ("T", "6/8"), ("D", "7/8")] {
            check_phrase(&format!("--rate {value}{kind} --metre {metre} -k 64"));
        }
    }
}

#[test]
fn overlapping_short_and_extreme_notes_all_come_back() {
    for flags in [
        "--ring --gate 400 --voices 6 -k 64 --spread 36",
        "--ring --gate 400 --voices 6 -k 64 --spread 36 --channels per-voice",
        "--gate 1 --swing 75",
        "--step 1/8T --system rhythmic --length natural --align off",
        "--growth paper --intervals -3 -k 40 --low-note 0 --high-note 127",
        "--scale drums --channel 10",
    ] {
        check_phrase(flags);
    }
}

#[test]
fn chord_symbols_of_every_kind_and_in_any_place_add_no_notes() {
    let suffixes = "m 7 m7 maj7 sus4 sus2 dim 5 6 m7b5 m6 7sus4 add9 dim7 aug 9 m9 maj9 mMaj7 6/9 \
        7#9 m11 13 11 maj7#11 /E m7/Bb";
    let every_kind: String = suffixes.split(' ').map(|suffix| format!("F#{suffix} ")).collect();
    let crowded = "| Am F C | N.C. G C F G | Cmaj7#11 Dm7b5/Ab E7#9 F6/9 Gmaj13 Am11 Bb7b13 C |";
    for chords in [&every_kind, crowded] {
        // A kept last note or a player's would be struck on a fifth of a bar, which a score cannot hold.
        let refitted = "--ring --channels per-voice --fit root --ending free --part plain";
        for flags in ["", "--rate 1/8T --metre 7/8", refitted] {
            check_phrase(&format!("--progression '{chords}' {flags}"));
        }
    }
}

#[test]
fn a_chord_of_any_size_is_engraved_whole() {
    let cluster = |count: u8| {
        let ons = (0..count).flat_map(|key| [0, 0x90, 21 + key, 90]);
        let offs =
            (0..count).flat_map(|key| [if key % 20 == 0 { 48 } else { 0 }, 0x80, 21 + key, 0]);
        let events: Vec<_> = ons.chain(offs).chain([0, 0xff, 0x2f, 0]).collect();
        let length = (events.len() as u32).to_be_bytes();
        [b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk", &length[..], &events].concat()
    };
    let played = include_bytes!("../cli/files/big-chord.mid").to_vec();
    for seed in [played, cluster(9), cluster(33), cluster(88)] {
        let workdir = WorkDir::new().with("seed.mid", seed);
        for file in ["a.abc", "a.mid"] {
            workdir.output(&format!("generate seed.mid -k 0 --length 1 -o {file}"));
        }
        assert_abc_matches_midi(&workdir, "a");
    }
}

#[test]
fn write_makes_a_printed_score_and_a_hostile_name_changes_no_note() {
    let name = if cfg!(unix) { "-x\nK:F#\n%%MIDI transpose 5 $1 & \\" } else { "-x %% $1 &" };
    let program = format!(
        "scale 2 1 4 1 4 root 57 tempo 192 sounds {} monoid add
        multi-pattern p 0 . 2 1 + . -4 3 3 + 7 6 5 . stack-repeat p p 5 homogeneous-compose p p p write p",
        "46 ".repeat(15)
    );
    let workdir = WorkDir::new().with(&format!("{name}.bmb"), program);
    let mut run = workdir.command(&format!("run --seed 1 -- '{name}.bmb'"));
    assert_eq!(Outcome::of(run.env("PATH", std::env::var_os("PATH").unwrap())).status, 0);
    let made = [".bmb", "_1.abc", "_1.mid", "_1.ps"].map(|ending| format!("{name}{ending}"));
    assert_eq!(workdir.files(), made);
    assert!(workdir.read(&format!("{name}_1.ps")).starts_with(b"%!PS"));
    assert_abc_matches_midi(&workdir, &format!("{name}_1"));
}
