//! Files as other programs really write them.

use serde_json::Value;

use crate::song::{QUARTER, Track, raw_song, song};
use crate::workdir::WorkDir;
use crate::{UNGROWN, assert_refused, column, json};

fn workdir() -> WorkDir {
    WorkDir::new()
        .with("placeholder.mid", include_bytes!("files/placeholder-metre.mid"))
        .with("negative.mid", include_bytes!("files/negative-delta.mid"))
        .with("off.mid", include_bytes!("files/off-the-grid.mid"))
}

fn starts(workdir: &WorkDir, arguments: &str) -> Vec<f64> {
    let starts = column(workdir, &format!("{arguments} {UNGROWN}"), "start");
    starts.iter().filter_map(Value::as_f64).collect()
}

#[test]
fn a_file_whose_only_metre_is_one_beat_is_in_four_four_with_a_notice() {
    let eighths = Track::default().metre(0, 1, 8).metre(QUARTER, 1, 8).melody(1, 60..76);
    let workdir = workdir().with("eighths.mid", song([eighths]));
    for file in ["placeholder.mid", "eighths.mid"] {
        let stderr = workdir.run(&format!("generate {file}")).stderr;
        assert!(stderr.contains("a placeholder") && stderr.contains("bars 1-4, 4/4"), "{stderr}");
        let chosen = workdir.run(&format!("generate {file} --metre 1/4")).stderr;
        assert!(!chosen.contains("a placeholder") && chosen.contains("1/4"), "{chosen}");
    }
    assert_eq!(starts(&workdir, "placeholder.mid").len(), 14);
}

#[test]
fn a_short_bar_among_other_metres_is_real() {
    let track = Track::default().metre(0, 1, 4).metre(QUARTER, 3, 4).melody(1, 60..76);
    let workdir = WorkDir::new().with("a.mid", song([track]));
    assert_eq!(column(&workdir, &format!("a.mid --from-bar 2 {UNGROWN}"), "key")[0], 61);
    assert!(!workdir.run("generate a.mid").stderr.contains("placeholder"));
}

#[test]
fn one_number_out_of_range_costs_no_notes() {
    assert_eq!(starts(&workdir(), "negative.mid"), [0.0, 1.0, 2.0, 3.0]);
    assert!(workdir().run("generate negative.mid").stderr.contains("negative or impossible"));

    let minus_six_in_64_bits = [&[0x81][..], &[0xff; 8], &[0x7a]].concat();
    for (odd, wait) in [
        (&[0xff, 0xff, 0xff, 0x7a][..], 54),
        (&[0x8f, 0xff, 0xff, 0xff, 0x7a], 54),
        (&minus_six_in_64_bits, 54),
        (&[0x87, 0x80, 0x80, 0x80, 0], 48),
        (&[0xf0, 0x80, 0x80, 0], 48),
        (&[0, 0xff, 0x51, 0x7f, 7, 0xa1, 0x20, 0], 48),
    ] {
        let events =
            [&[0, 0x90, 60, 90, 48, 60, 0], odd, &[0xb0, 7, 99, wait, 0x90, 62, 90, 48, 62, 0]];
        let workdir = WorkDir::new().with("a.mid", raw_song(&events.concat()));
        assert_eq!(starts(&workdir, "a.mid"), [0.0, 1.0], "{odd:x?}");
        assert!(workdir.run("generate a.mid -k 0").stderr.starts_with("warning: a.mid: track 1"));
    }
}

#[test]
fn playing_that_is_steadily_off_the_grid_is_told_the_offset_that_moves_it() {
    let workdir = workdir();
    for input in ["latch", "follow"] {
        let stderr = workdir.run(&format!("generate off.mid --input {input}")).stderr;
        assert!(stderr.contains("0.333 beats late; --offset=-0.333 puts"), "{stderr}");
    }
    for offset in ["--offset=-0.333", "--offset -1/3", "--offset −0,333"] {
        assert_eq!(json(&workdir, &format!("off.mid {offset}")), json(&workdir, "placeholder.mid"));
        assert!(
            !workdir.run(&format!("generate off.mid -k 0 {offset}")).stderr.contains("warning")
        );
    }
}

#[test]
fn an_offset_says_when_it_loses_notes() {
    let workdir = workdir();
    assert!(workdir.run("generate off.mid --offset -2").stderr.contains("2 notes left out"));
    assert_refused(&workdir, "generate off.mid --offset -99", 1, "moves every note");
    for offset in ["nan", "1/0", "soon"] {
        assert_refused(&workdir, &format!("generate off.mid --offset {offset}"), 2, "an offset is");
    }
}

#[test]
fn follow_gives_one_warning_of_a_kind() {
    let notes = (0..12).flat_map(|bar| (0..=bar).map(move |index| bar * 4 * QUARTER + index * 240));
    let track = notes.fold(Track::default(), |track, start| track.note(1, start, 240, 60));
    let workdir = WorkDir::new().with("a.mid", song([track]));
    let flags =
        "--input follow --seed-length 1 --system harmonizator --ornament 100 -k 99 --count 2";
    let stderr = workdir.run(&format!("generate a.mid {flags}")).stderr;
    assert_eq!(stderr.matches("warning").count(), 1, "{stderr}");
}
