//! `budwood run`.

use std::fs;
use std::path::{Path, PathBuf};

use midly::{MetaMessage, MidiMessage};

use crate::workdir::{Midi, Note, Outcome, WorkDir};

const SETTINGS: &str = "scale 2 2 1 2 2 2 1 root 60 tempo 240 sounds 10 42 monoid add\n";

/// Each `.out` beside a program holds the pattern lines that Bud Music Box 1.101 shows for it.
fn programs(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli").join(folder);
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> = paths.filter(|path| path.extension() == Some("bmb".as_ref())).collect();
    assert!(programs.len() >= 8);
    programs
}

fn run_file(path: &Path) -> Outcome {
    Outcome::of(WorkDir::new().command("run --seed 3 --file").arg(path))
}

fn desk_with(instructions: &str) -> WorkDir {
    WorkDir::new().with("air.bmb", format!("{SETTINGS}{instructions}"))
}

#[test]
fn programs_show_the_patterns_that_bud_music_box_shows() {
    for path in programs("programs") {
        let outcome = run_file(&path);
        let shown = outcome.stdout.lines().filter(|line| line.contains(" = ")).map(str::trim);
        let expected = fs::read_to_string(path.with_extension("out")).unwrap();
        assert_eq!(Vec::from_iter(shown), Vec::from_iter(expected.lines()), "{path:?}");
        assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""));
    }
}

#[test]
fn a_program_with_one_mistake_gets_one_error_that_points_at_its_last_line() {
    for path in programs("programs/errors") {
        let outcome = run_file(&path);
        let place = format!(".bmb:{}:", fs::read_to_string(&path).unwrap().lines().count());
        assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""), "{path:?}");
        assert_eq!(outcome.stderr.lines().filter(|line| line.starts_with("error")).count(), 1);
        assert!(outcome.stderr.contains(&place) && !outcome.stderr.contains('\x1b'), "{outcome:?}");
    }
}

#[test]
fn a_scale_of_another_eta_runs_with_a_warning_and_is_written_with_bends() {
    let workdir = desk_with("scale 3 3 2 3 3 3 2 multi-pattern p 0 1 write p");
    let outcome = workdir.run("run air.bmb --seed 1");
    assert!(outcome.status == 0 && outcome.stderr.starts_with("warning: the steps add up to 19"));
    let bytes = workdir.read("air_1.mid");
    let midi = Midi::parse(&bytes);
    assert_eq!(
        Vec::from_iter(midi.notes.iter().map(|it| (it.key, it.channel))),
        [(60, 1), (62, 2)]
    );
    assert!(
        midi.controls
            .contains(&(2, MidiMessage::PitchBend { bend: midly::PitchBend::from_int(-450) }))
    );
    assert!(midi.controls.contains(&(2, MidiMessage::ProgramChange { program: 10.into() })));
}

#[test]
fn show_prints_nine_headings_and_their_values() {
    let workdir = WorkDir::new().with("a.bmb", "sounds 1 2 monoid max -2 multi-pattern p + show");
    let expected = [
        ("Bud Music Box program path", "a.bmb"),
        ("Generation seed", "7"),
        ("Scale", "Not set."),
        ("MIDI root note", "Not set."),
        ("Tempo", "Not set. bpm"),
        ("General MIDI programs", "1 2"),
        ("Monoid", "max -2"),
        ("Multi-patterns", "p = [multiplicity = 2, length = 0, arity = 0]  + "),
        ("Colored multi-patterns", ""),
    ];
    let expected = expected.map(|(heading, value)| format!("    # {heading}:\n        {value}\n"));
    assert_eq!(workdir.output("run --seed 7 a.bmb"), expected.concat());
}

#[test]
fn a_seed_repeats_a_run_and_all_its_generates_share_one_stream() {
    let workdir = desk_with(
        "multi-pattern p 0 1 mono-colorize r %a p %a
        generate x partial 30 %a r generate y partial 30 %a r show",
    );
    let patterns = |seed| {
        let shown = workdir.output(&format!("run air.bmb --seed {seed}"));
        Vec::from_iter(shown.lines().filter_map(|line| Some(line.split_once("] ")?.1.to_owned())))
    };
    assert_eq!(patterns(1), patterns(1));
    assert_ne!(patterns(1), patterns(2));
    assert_ne!(patterns(1)[0], patterns(1)[1]);
}

#[test]
fn write_makes_each_atom_a_quarter_note_and_each_rest_a_silence() {
    let workdir = desk_with("multi-pattern p 0 . -1 . + . 9 2 . write p");
    workdir.output("run air.bmb --seed 7");
    assert_eq!(workdir.files(), ["air.bmb", "air_7.abc", "air_7.mid"]);

    let bytes = workdir.read("air_7.mid");
    let midi = Midi::parse(&bytes);
    let note = |atom: u32, key, channel, velocity| Note {
        start: atom * 960,
        key,
        channel,
        length: 960,
        velocity,
    };
    assert_eq!(
        midi.notes,
        [note(0, 60, 1, 105), note(1, 76, 2, 80), note(2, 59, 1, 95), note(2, 64, 2, 95)]
    );
    let program = |number: u8| MidiMessage::ProgramChange { program: number.into() };
    assert_eq!(midi.controls, [(1, program(10)), (2, program(42))]);
    assert!(midi.metas.contains(&(0, MetaMessage::Tempo(250_000.into()))));
    assert_eq!(
        midi.metas.iter().filter(|&&it| it == (4 * 960, MetaMessage::EndOfTrack)).count(),
        3
    );
}

#[test]
fn with_legato_a_rest_prolongs_the_note_before_it_in_its_own_voice() {
    let workdir = desk_with("multi-pattern p 0 . . + . 2 . write p");
    workdir.output("run air.bmb --seed 7 --legato");
    let notes = Midi::parse(&workdir.read("air_7.mid")).notes;
    assert_eq!(
        Vec::from_iter(notes.iter().map(|it| (it.start, it.length))),
        [(0, 2880), (960, 1920)]
    );
}

#[test]
fn fifteen_voices_leave_the_drum_channel_out() {
    let workdir = desk_with(&format!(
        "sounds {} multi-pattern p 0 stack-repeat p p 15 write p",
        "0 ".repeat(15)
    ));
    workdir.output("run air.bmb --seed 7");
    let channels =
        Midi::parse(&workdir.read("air_7.mid")).notes.into_iter().map(|note| note.channel);
    assert!(channels.eq((1..=9).chain(11..=16)));
}

#[test]
fn a_second_piece_is_numbered_and_play_adds_audio() {
    let workdir = desk_with("multi-pattern p 0 1 write p play p");
    workdir.output("run air.bmb --seed 0");
    let expected =
        ["air.bmb", "air_0.abc", "air_0.mid", "air_0_2.abc", "air_0_2.mid", "air_0_2.wav"];
    assert_eq!(workdir.files(), expected);
}

#[test]
fn a_write_that_fails_says_why_and_makes_no_file() {
    let many_sounds =
        format!("sounds {} multi-pattern p 0 stack-repeat p p 16 write p", "0 ".repeat(16));
    for (instructions, cause) in [
        ("multi-pattern p 0 + 0 + 0 write p", "3 voices, but 'sounds' names 2"),
        ("multi-pattern p 40 write p", "degree 40 falls outside"),
        ("tempo 3 multi-pattern p 0 write p", "tempos from 4"),
        (
            "tempo 4 multi-pattern p 0 concatenate-repeat p p 999 play p",
            "250 minutes, past the limit of 60",
        ),
        (&many_sounds, "limit of 15"),
    ] {
        let workdir = desk_with(instructions);
        let outcome = workdir.run("run air.bmb");
        assert!(outcome.status == 1 && outcome.stderr.contains(cause), "{outcome:?}");
        assert_eq!(workdir.files(), ["air.bmb"]);
    }
}

#[test]
fn a_program_runs_the_same_however_an_editor_saved_it() {
    let text = "{é}\nmonoid add\nmulti-pattern p -1 2\nshow\n";
    let shown = |bytes: Vec<u8>| {
        WorkDir::new().with("ma pièce.bmb", bytes).output("run 'ma pièce.bmb' --seed 1")
    };
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n").replace("-1 ", "−1,\t"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.into_bytes(), utf16] {
        assert_eq!(shown(bytes), shown(text.into()));
    }
}

#[test]
fn text_in_an_old_code_page_is_refused_with_the_remedy() {
    // A dash as Windows-1252 has it.
    let workdir = WorkDir::new().with("old", b"Am \x96 F");
    for line in [
        "run old",
        "generate --pattern 0 --preset ./old",
        "generate --pattern 0 --progression ./old",
    ] {
        crate::assert_refused(&workdir, line, 1, "old: it is not UTF-8 text; save it as UTF-8");
    }
}

#[cfg(unix)]
#[test]
fn a_file_name_is_one_argument_to_the_player_and_none_to_the_engraver() {
    use std::os::unix::fs::symlink;
    let name = "-o x; $(y).bmb";
    let workdir = WorkDir::new().with(name, format!("{SETTINGS} multi-pattern p 0 play p"));
    for program in ["timidity", "abcm2ps"] {
        symlink("/bin/echo", workdir.path(program)).unwrap();
    }
    let played = workdir.run(&format!("run --seed 1 -- '{name}'"));
    let midi = workdir.path("-o x; $(y)_1.mid").canonicalize().unwrap();
    assert_eq!(played.stderr.lines().last(), midi.to_str());
    assert_eq!(workdir.read("-o x; $(y)_1.ps"), b"-q -O - -\n");

    let unplayed = workdir.run(&format!("run --seed 1 --no-play -- '{name}'"));
    assert!(unplayed.stderr.lines().all(|line| line.starts_with("wrote ")));
}
