//! Factory presets by name.

use std::collections::BTreeSet;

use xtask::clip::{Clip, Note};

use crate::{BARE, assert_refused, desk_with_tune, json};

/// The start, key and rule of each note that an example grows into over `chords`.
fn grown(example: &str, chords: &str, flags: &str) -> Vec<(f64, u64, String)> {
    let clip = std::fs::read(format!("examples/{example}.mid")).unwrap();
    let workdir = desk_with_tune().with("seed.mid", clip);
    let chords =
        if chords.is_empty() { String::new() } else { format!("--progression '{chords}'") };
    let lines = json(&workdir, &format!("seed.mid {chords} {flags}"));
    let notes = lines[0]["notes"].as_array().unwrap().iter();
    notes
        .map(|it| {
            (
                it["start"].as_f64().unwrap(),
                it["key"].as_u64().unwrap(),
                it["rule"].as_str().unwrap().into(),
            )
        })
        .collect()
}

#[test]
fn every_preset_changes_the_kind_of_part_that_it_is_for_in_a_way_of_its_own() {
    let list = desk_with_tune().output("presets");
    let mut phrases = Vec::new();
    for line in list.lines() {
        let mut columns = line.split("  ").map(str::trim).filter(|it| !it.is_empty());
        let (name, job) = (columns.next().unwrap(), columns.next().unwrap());
        let (example, chords) = match job {
            "Play chords" => ("pads", "Dm Bb F C"),
            "Play bass" => ("bass", "Em Em C D"),
            "Vary a beat" => ("drums", ""),
            _ => ("hook", "Am F C G"),
        };
        let notes = grown(example, chords, &format!("--preset '{name}'"));
        assert!(notes != grown(example, chords, "-k 0") && !phrases.contains(&notes), "{name}");
        phrases.push(notes);
    }
}

#[test]
fn a_preset_for_every_note_gives_no_warning_that_growth_ran_out() {
    let warns = |flags| {
        let line = format!("generate tune.mid --preset thirds-above-a-melody {flags}");
        desk_with_tune().run(&line).stderr.contains("every note already has its ornament")
    };
    assert_eq!([warns(""), warns("-k 127")], [false, true]);
}

#[test]
fn bass_fills_takes_a_riff_to_each_root_and_ends_every_second_bar_with_a_fill() {
    let notes = grown("bass", "Am F C G", "--preset bass-fills");
    let changed = notes.iter().filter(|(_, _, rule)| rule != "c1");
    let bars =
        BTreeSet::from_iter(changed.map(|(start, _, rule)| (*start as u32 / 4 + 1, &**rule)));
    assert_eq!(bars, [2, 4, 6, 8].map(|bar| (bar, "fill")).into());
    let downbeats = notes.iter().filter(|(start, ..)| start % 4.0 == 0.0);
    assert_eq!(Vec::from_iter(downbeats.map(|(_, key, _)| key % 12)), [9, 5, 0, 7].repeat(2));
}

#[test]
fn the_presets_that_chop_or_break_chords_leave_none_whole_even_at_two_to_the_bar() {
    let chord =
        |(index, keys): (usize, [u8; 3])| keys.map(|key| Note::new(2.0 * index as f64, 2.0, key));
    let pads = [[57, 60, 64], [53, 57, 60], [55, 60, 64], [55, 59, 62]].into_iter().enumerate();
    let file = tempfile::NamedTempFile::new().unwrap();
    Clip::new(pads.flat_map(chord).collect()).save(file.path()).unwrap();
    let workdir = desk_with_tune().with("pads.mid", std::fs::read(file).unwrap());
    for name in ["gated-pad", "house-stabs", "offbeat-chops", "broken-chords", "harp-triplets"] {
        let lines = json(&workdir, &format!("pads.mid --preset {name}"));
        assert!(
            lines[0]["notes"].as_array().unwrap().iter().all(|it| it["rule"] == "c3"),
            "{name}"
        );
    }
}

#[test]
fn every_listed_preset_is_taken_in_any_letter_case() {
    let workdir = desk_with_tune();
    let list = workdir.output("presets");
    let names: Vec<_> = list.lines().map(|line| line.split("  ").next().unwrap()).collect();
    assert!(names.len() >= 20 && names[0] == "Default");
    for name in names {
        workdir.output(&format!("generate tune.mid --preset '{}'", name.to_uppercase()));
    }
    assert_eq!(
        json(&workdir, "tune.mid --preset folk-turns -k 3"),
        json(
            &workdir,
            "tune.mid --preset default --player 0 --chord '0 1 0 -1' --ornament 100 --spread 4 -k 3"
        )
    );
}

#[test]
fn with_no_preset_the_command_is_a_new_instance() {
    let workdir = desk_with_tune();
    assert!(json(&workdir, "tune.mid --preset default")[0]["chords"].is_array());
    assert_eq!(json(&workdir, "tune.mid"), json(&workdir, "tune.mid --preset default"));
}

#[test]
fn a_file_comes_before_a_name_and_a_slip_gets_a_suggestion() {
    let workdir = desk_with_tune().with("default", r#"{"parameters": {"k": 1}}"#);
    assert_eq!(
        json(&workdir, "tune.mid --preset default"),
        json(&workdir, &format!("tune.mid -k 1 {BARE}"))
    );
    assert_refused(&workdir, "generate tune.mid --preset 'gated pda'", 1, "mean 'Gated pad'?");
    assert_refused(&workdir, "generate tune.mid --preset a.budwood", 1, "a.budwood: cannot read");
}
