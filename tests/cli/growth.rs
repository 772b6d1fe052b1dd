//! Mixes, figures, guests and drawn shapes.

use std::collections::BTreeSet;

use crate::song::{Track, song};
use crate::workdir::WorkDir;
use crate::{BARE, assert_refused, column, desk_with_tune, json};

fn rules(workdir: &WorkDir, arguments: &str) -> String {
    let rules = column(workdir, arguments, "rule");
    Vec::from_iter(BTreeSet::from_iter(rules.iter().map(|rule| rule.as_str().unwrap()))).join(" ")
}

#[test]
fn mix_takes_weights_as_people_type_them_and_sets_the_others_to_zero() {
    let workdir = desk_with_tune();
    assert_eq!(
        rules(&workdir, "tune.mid --ornament 100 --mix 'steps=30 pitch=40'"),
        "c1 pitch steps"
    );
    let wanted = json(&workdir, "tune.mid --mix 'steps=50 pitch=40'");
    for typed in ["--mix=steps,pitch=40", "--mix 'Pitch: 40%; Steps'", "--mix steps --mix-pitch 40"]
    {
        assert_eq!(json(&workdir, &format!("{typed} tune.mid")), wanted, "{typed}");
    }
    assert_eq!(json(&workdir, "--mix tune.mid"), json(&workdir, "tune.mid --mix on"));
    assert_refused(&workdir, "generate tune.mid --mix stesp=30", 2, "did you mean 'steps'?");
    assert_refused(&workdir, "generate tune.mid --mix steps=101", 2, "0 to 100");
}

#[test]
fn a_figure_is_played_alone_or_joins_a_mix_and_a_preset_can_hold_it() {
    let preset = r#"{"parameters": {"mix": "figure", "ornament": 100}, "figures": ["0 1 0 -1"]}"#;
    let workdir = desk_with_tune().with("turn.budwood", preset);
    let turns = "tune.mid --ornament 100 --figure '0 1 0 -1'";
    assert_eq!(rules(&workdir, turns), "c1 figure");
    assert_eq!(rules(&workdir, &format!("{turns} --mix pitch")), "c1 figure pitch");
    assert_eq!(
        json(&workdir, "tune.mid --preset turn.budwood"),
        json(&workdir, &format!("{turns} {BARE}"))
    );
    assert_refused(&workdir, "generate tune.mid --figure ''", 2, "the figure has no notes");
    let five = "--figure 1 ".repeat(5);
    assert_refused(&workdir, &format!("generate tune.mid {five}"), 1, "at most 4 figures");
}

#[test]
fn a_bare_pattern_in_a_program_gets_a_hint_about_figures() {
    let workdir = desk_with_tune().with("turn.bmb", "{ a turn }\n0 1 0 -1");
    assert_refused(&workdir, "generate tune.mid --rules turn.bmb", 1, "--figure");
}

#[test]
fn custom_grows_the_built_in_example_when_it_may_be_guided() {
    let rules = rules(&desk_with_tune(), "tune.mid --preset default --system custom");
    assert_eq!(rules, "leaping tune turning");
}

#[test]
fn guests_come_from_files_and_patterns_and_a_bad_one_is_named() {
    let crowded =
        (0..1100).fold(Track::default(), |track, it| track.note(1, it, 1, 40 + (it % 40) as u8));
    let workdir = desk_with_tune()
        .with("other.mid", song([Track::default().melody(1, [74, 71, 69, 67])]))
        .with("crowded.mid", song([crowded]))
        .with("damaged.mid", "MThd");
    let both = "tune.mid -k 0 --guest other.mid --guest-pattern '4 . 3 2'";
    assert_eq!(rules(&workdir, both), "c1 guest1 guest2");
    assert_eq!(rules(&workdir, &format!("{both} --blend 100")), "guest1 guest2");
    for (arguments, cause) in [
        ("--guest damaged.mid", "--guest damaged.mid"),
        ("--guest crowded.mid", "limit of 1024 notes"),
        ("--guest-pattern '0 x'", "--guest-pattern"),
        (
            "--guest other.mid --guest other.mid --guest-pattern 0 --guest-pattern 1",
            "at most 3 guests",
        ),
        ("--guest other.mid -o other.mid", "it is an input"),
    ] {
        assert_refused(&workdir, &format!("generate tune.mid {arguments}"), 1, cause);
    }
}

#[test]
fn bars_draws_the_shape() {
    let workdir = desk_with_tune();
    let plain = json(&workdir, "tune.mid -k 0");
    assert_eq!(json(&workdir, "tune.mid --bars 0"), plain);
    assert_eq!(json(&workdir, "tune.mid --bars -2"), json(&workdir, "tune.mid -k 0 --thin 50"));
    assert_refused(&workdir, "generate tune.mid --bars '0 5'", 2, "from -4 to 4");
}

#[test]
fn a_flag_that_can_change_nothing_is_warned_of() {
    let workdir = desk_with_tune();
    for (flags, warning) in [
        ("--growth paper --fills 4", "--fills changes nothing in Paper growth"),
        ("--mix-steps 90", "--mix-steps changes nothing without --mix"),
        ("--mix figure=50", "without --figure"),
        ("--blend 80", "without --guest"),
    ] {
        let stderr = workdir.run(&format!("generate tune.mid {flags}")).stderr;
        assert!(stderr.contains(warning), "{flags}: {stderr}");
    }
    assert!(
        !workdir
            .run("generate tune.mid --mix steps --fills 4 --dynamics 9")
            .stderr
            .contains("nothing")
    );
}

#[test]
fn naming_a_system_or_a_mix_asks_for_that_sound_unless_player_is_named_too() {
    let workdir = desk_with_tune();
    for sound in ["--system rhythmic", "--mix"] {
        let alone = json(&workdir, &format!("tune.mid {sound}"));
        assert_eq!(alone, json(&workdir, &format!("tune.mid {sound} --player 0")));
        assert_ne!(alone, json(&workdir, &format!("tune.mid --player 95 {sound}")));
    }
    assert_eq!(json(&workdir, "tune.mid --part bass")[0]["part"], "Bass");
    assert!(json(&workdir, "tune.mid --part plain")[0].get("part").is_none());
}
