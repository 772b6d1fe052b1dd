//! Factory presets by name.

use crate::{assert_refused, desk_with_tune, json};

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
            "tune.mid --chord '0 1 0 -1' --ornament 100 --spread 4 -k 3 --fit added-notes"
        )
    );
}

#[test]
fn default_fits_notes_to_chords_and_no_preset_does_not() {
    let workdir = desk_with_tune();
    assert!(json(&workdir, "tune.mid --preset default")[0]["chords"].is_array());
    assert!(json(&workdir, "tune.mid")[0]["chords"].is_null());
}

#[test]
fn a_file_comes_before_a_name_and_a_slip_gets_a_suggestion() {
    let workdir = desk_with_tune().with("default", r#"{"parameters": {"k": 1}}"#);
    assert_eq!(json(&workdir, "tune.mid --preset default"), json(&workdir, "tune.mid -k 1"));
    assert_refused(&workdir, "generate tune.mid --preset 'gated pda'", 1, "mean 'Gated pad'?");
    assert_refused(&workdir, "generate tune.mid --preset a.budwood", 1, "a.budwood: cannot read");
}
