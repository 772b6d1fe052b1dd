//! Real playing comes back from the command as it was meant. Times are in beats from 0.

mod clips;

use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// Start, length and key.
type Note = (f64, f64, u64);

/// The ungrown phrase of a file in this folder.
fn phrase(name: &str, flags: &[&str]) -> Value {
    grown(name, &[&["-k=0"], flags].concat())
}

fn grown(name: &str, flags: &[&str]) -> Value {
    generated(format!("tests/cases/{name}.mid").as_ref(), flags)
}

fn generated(file: &Path, flags: &[&str]) -> Value {
    let mut command = Command::new(env!("CARGO_BIN_EXE_budwood"));
    command.arg("generate").arg(file).arg("--format=json");
    let output = command.args(flags).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

fn notes(phrase: &Value) -> Vec<Note> {
    let beats = |value: &Value| (value.as_f64().unwrap() * 100.0).round() / 100.0;
    let note =
        |it: &Value| (beats(&it["start"]), beats(&it["length"]), it["key"].as_u64().unwrap());
    phrase["notes"].as_array().unwrap().iter().map(note).collect()
}

fn starts_of(key: u64, phrase: &Value) -> Vec<f64> {
    notes(phrase).into_iter().filter(|note| note.2 == key).map(|note| note.0).collect()
}

#[test]
fn an_early_downbeat_is_not_doubled_where_the_seed_repeats() {
    let kicks: Vec<_> = (0..16).map(|it| f64::from(it) * 2.0).collect();
    assert_eq!(starts_of(36, &phrase("early-downbeat", &["--length=8", "--input=hold"])), kicks);
}

#[test]
fn follow_plays_an_early_downbeat_once_and_quantize_puts_it_on_its_bar_line() {
    for (quantize, start) in [("--quantize=0", 15.91), ("--quantize=100", 16.0)] {
        let kicks = starts_of(36, &phrase("early-downbeat", &["--input=follow", quantize]));
        assert_eq!(kicks[7..10], [14.0, start, 18.0]);
    }
}

#[test]
fn a_foot_that_is_steadily_early_leaves_the_step_coarse_and_is_quantized_onto_the_beat() {
    let phrase = phrase("loose-foot", &["--quantize=100", "--length=2"]);
    assert_eq!(phrase["step"], 0.5);
    assert_eq!(starts_of(44, &phrase), [1.0, 3.0, 5.0, 7.0]);
}

#[test]
fn a_ride_beat_on_channel_1_is_drums() {
    assert_eq!(phrase("ride-channel-1", &[])["scale"].as_array().unwrap().len(), 12);
}

#[test]
fn the_later_of_two_overlapping_notes_lasts_until_the_last_note_off() {
    assert_eq!(notes(&phrase("same-key-overlap", &[]))[..2], [(0.0, 0.5, 57), (0.5, 1.0, 57)]);
}

#[test]
fn a_tune_is_whole_and_on_its_bar_lines_with_its_upbeat_at_the_end() {
    let tune = [
        (0.0, 2.0, 67),
        (2.0, 1.0, 69),
        (3.0, 2.0, 71),
        (5.0, 1.0, 72),
        (6.0, 2.0, 69),
        (8.0, 1.0, 66),
        (9.0, 2.0, 67),
        (11.0, 1.0, 62),
    ];
    for name in ["upbeat-padded", "upbeat-short-bar"] {
        assert_eq!(notes(&phrase(name, &["--length=4"])), tune, "{name}");
    }
}

#[test]
fn a_note_that_is_tied_over_a_windows_end_keeps_its_whole_length() {
    let lengths: Vec<_> =
        notes(&phrase("tied", &["--input=follow"])).iter().map(|it| it.1).collect();
    assert!(lengths.contains(&32.0) && lengths.contains(&2.5), "{lengths:?}");
}

#[test]
fn a_note_rings_until_the_pedal_lifts() {
    let (start, length, _) = notes(&phrase("pedal", &[]))[0];
    assert_eq!(start + length, 3.9);
}

#[test]
fn a_sub_bass_stays_where_it_was_played_unless_low_note_is_set() {
    let lowest = |flags| notes(&phrase("sub-bass", flags)).iter().map(|note| note.2).min();
    assert_eq!([lowest(&[]), lowest(&["--low-note=30"])], [Some(18), Some(30)]);
}

#[test]
fn a_beat_on_channel_10_stays_there() {
    let phrase = phrase("beat-channel-10", &[]);
    assert!(!notes(&phrase).is_empty());
    assert!(phrase["notes"].as_array().unwrap().iter().all(|note| note["channel"] == 10));
}

#[test]
fn keys_below_split_come_out_as_they_went_in_however_much_is_grown() {
    let switches =
        |phrase: &Value| Vec::from_iter(notes(phrase).into_iter().filter(|it| it.2 < 36));
    let played = phrase("keyswitches", &["--length=8"]);
    let grown = grown("keyswitches", &["--length=8", "--split=36", "-k=32"]);
    assert!(!switches(&played).is_empty() && notes(&grown) != notes(&played));
    assert_eq!(switches(&grown), switches(&played));
}
