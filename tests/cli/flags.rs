//! Flags, presets, rules, help and completions.

use budwood::{Recipe, grow};

use crate::workdir::WorkDir;
use crate::{BARE, UNGROWN, assert_refused, column, desk_with_tune, json, song};

#[test]
fn the_flags_grow_what_the_library_grows() {
    let settings =
        [("system", "harmonizator"), ("chord", "-2 0 2"), ("k", "9"), ("transpose", "-2")];
    let mut recipe = Recipe::from_midi(&song::tune()).unwrap();
    let mut arguments = format!("tune.mid {BARE}");
    for (name, value) in settings {
        recipe.set(name, value).unwrap();
        arguments += &format!(" --{name} '{value}'");
    }
    let (phrase, line) = (grow(&recipe), &json(&desk_with_tune(), &arguments)[0]);
    assert_eq!(line["notes"], serde_json::to_value(phrase.notes()).unwrap());
    assert_eq!(line["pattern"], phrase.pattern());
    assert_eq!(line["derivations"][0], phrase.derivations()[0].to_string());
}

#[test]
fn a_pattern_is_eighths_in_c_major_from_middle_c() {
    let line = WorkDir::new().output(&format!(
        "generate --pattern '-1 . 2' --voices 1 --fit off {UNGROWN} --format json"
    ));
    let note = |start, length, key| {
        format!(
            r#"{{"start":{start},"length":{length},"key":{key},"velocity":96,"channel":1,"voice":1,"rule":"c1"}}"#
        )
    };
    let head = r#""variation":1,"part":"Melody","root":60,"scale":[2,2,1,2,2,2,1],"step":0.5,"length":1.5,"pattern":"-1 . 2""#;
    let notes = [note("0.0", "1.0", 59), note("1.0", "0.5", 64)].join(",");
    assert_eq!(line, format!("{{{head},\"derivations\":[\"c1\"],\"notes\":[{notes}]}}\n"));
}

#[test]
fn values_are_read_as_people_type_them() {
    let workdir = WorkDir::new();
    let plain = "--pattern '-1 . 2' --root Bb --scale harmonic-minor --align in-place --chord '0 -3' --octave -1";
    let typed = "--pattern '−1,\t., 2' --root b♭ --scale 'HARMONIC MINOR' --align 'In Place' --chord 0,−3 --octave '-1 octave' --format JSON";
    assert_eq!(json(&workdir, typed), json(&workdir, plain));
    assert_eq!(json(&workdir, plain)[0]["root"], 70);
}

#[test]
fn a_switch_stands_alone_or_takes_a_value_and_never_swallows_the_file() {
    let workdir = desk_with_tune();
    let pattern = |arguments| workdir.output(&format!("generate {arguments}"));
    assert_ne!(pattern("--mirror tune.mid"), pattern("tune.mid"));
    for on in ["tune.mid --mirror", "--mirror On tune.mid", "tune.mid --mirror=true"] {
        assert_eq!(pattern(on), pattern("--mirror tune.mid"));
    }
    assert_eq!(pattern("--mirror off tune.mid"), pattern("tune.mid"));
}

#[test]
fn a_scale_can_be_given_as_steps() {
    let keys = column(
        &WorkDir::new(),
        &format!("--pattern '0 1 2 3 5' --scale '2 1 4 1 4' {UNGROWN}"),
        "key",
    );
    assert_eq!(keys, [60, 62, 63, 67, 72]);
}

#[test]
fn a_preset_is_read_however_it_was_saved_and_flags_override_it() {
    let preset = "\u{feff}{\r\n\t\"Version\": 1,\r\n\"parameters\": {\"System\": \"RHYTHMIC\", \"k\": 5, \
        \"Mirror\": true, \"root\": \"B♭\", \"scale\": \"custom\"}, \"custom-scale\": \"3, 2, 7\"}\r\n";
    let utf16: Vec<_> = preset.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let workdir = desk_with_tune().with("réglage 1.budwood", preset).with("wide.budwood", utf16);
    let flags = json(
        &workdir,
        &format!("tune.mid {BARE} --system rhythmic -k 7 --mirror --root Bb --scale '3 2 7'"),
    );
    assert_eq!(json(&workdir, "tune.mid -k 7 --preset 'réglage 1.budwood'"), flags);
    assert_eq!(json(&workdir, "tune.mid --preset wide.budwood -k 7"), flags);
}

const RULES: &str = "monoid add multi-pattern turn 1 0
mono-colorize theme %s seed %t  mono-colorize twirl %t turn %u
generate x partial 99 %s theme twirl  write x  play x";

#[test]
fn rules_are_the_custom_system_and_write_nothing() {
    let preset = serde_json::json!({"parameters": {"system": "Custom"}, "program": {"name": "a", "text": RULES}});
    let workdir = WorkDir::new().with("turn.bmb", RULES).with("turn.budwood", preset.to_string());
    for source in [&format!("--rules turn.bmb {BARE}"), "--preset turn.budwood"] {
        let line =
            &json(&workdir, &format!("--pattern '0 . 4' {source} --mode full --length natural"))[0];
        assert_eq!(
            (&line["pattern"], &line["notes"][0]["rule"]),
            (&"1 0 . 5 4".into(), &"twirl".into())
        );
    }
    assert_eq!(workdir.files(), ["turn.bmb", "turn.budwood"]);
}

#[test]
fn bad_usage_exits_with_2_and_names_the_likely_slip() {
    let workdir = desk_with_tune().with("turn.bmb", RULES);
    for (line, cause) in [
        ("generate tune.mid --sytem rhythmic", "'--system'"),
        ("generate tune.mid --scale dorain", "did you mean 'Dorian'?"),
        ("generate tune.mid -k 129", "k takes 0 to 128"),
        ("generate tune.mid -k -1", "k takes 0 to 128"),
        ("generate tune.mid --scale '2 0'", "positive whole steps"),
        ("generate tune.mid --tempo -90", "a tempo is from 4"),
        ("generate tune.mid --metre 4/3", "such as 3/4"),
        ("generate tune.mid --thru on", "unexpected argument"),
        ("generate tune.mid --pattern 0", "cannot be used with"),
        ("generate --pattern 0 --input follow", "needs a MIDI file"),
        ("generate tune.mid --system custom --custom-growth paper", "needs --rules"),
        ("generate tune.mid --rules turn.bmb --system rhythmic", "leave --system out"),
        ("generate tune.mid --format midi --count 2", "needs a file"),
        ("generate", "required"),
        ("genrate", "'generate'"),
        ("run turn.bmb --seed -1", "--seed"),
    ] {
        assert_refused(&workdir, line, 2, cause);
    }
}

#[test]
fn bad_input_exits_with_1_and_names_the_file_the_place_and_the_cause() {
    let workdir = desk_with_tune()
        .with("slip.bmb", RULES.replace("seed", "sead"))
        .with("broken.bmb", "monoid add\ngenerate x ful")
        .with("slip.budwood", r#"{"parameters": {"mode": "ful"}}"#);
    for (arguments, cause) in [
        ("--pattern '0 x'", "--pattern: expected a degree, '.' or '+' at character 3"),
        ("absent.mid", "absent.mid: cannot read it"),
        ("slip.bmb", "slip.bmb: not a MIDI file"),
        (
            "tune.mid --rules slip.bmb",
            "slip.bmb: line 2, column 24: 'sead' is not defined; did you mean 'seed'?",
        ),
        ("tune.mid --rules broken.bmb", "broken.bmb:2:12"),
        (
            "tune.mid --preset slip.budwood",
            "slip.budwood: Mode takes Partial, Full or Colored, not 'ful'",
        ),
    ] {
        assert_refused(&workdir, &format!("generate {arguments} -o out.json"), 1, cause);
    }
}

#[test]
fn every_example_in_the_help_runs() {
    let long_tune = song::Track::default().melody(1, song::TUNE.repeat(6));
    let part = |channel| song::Track::default().melody(channel, song::TUNE.repeat(6));
    let workdir = WorkDir::new()
        .with("song.mid", song::song([1, 2, 3].map(part)))
        .with("tune.mid", song::song([song::Track::default(), long_tune]))
        .with("piece.bmb", "show");
    let help = ["", "generate", "run"]
        .map(|command| workdir.output(&format!("{command} --help")))
        .concat();
    let examples: Vec<_> =
        help.lines().filter_map(|line| line.strip_prefix("  budwood ")).collect();
    assert!(examples.len() >= 9);
    examples.iter().for_each(|example| drop(workdir.output(&example.replace('"', "'"))));
}

#[test]
fn every_listed_scale_is_known_by_its_name_and_has_its_steps() {
    let workdir = WorkDir::new();
    let list = workdir.output("scales");
    assert!(list.lines().count() >= 60);
    for (name, steps) in list.lines().map(|line| line.split_once("  ").unwrap()) {
        let steps: Vec<u32> = steps.split_whitespace().map(|step| step.parse().unwrap()).collect();
        let line = &json(&workdir, &format!("--pattern 0 --scale '{name}' {UNGROWN}"))[0];
        assert_eq!(line["scale"], serde_json::json!(steps));
    }
}

#[test]
fn completions_offer_the_flags_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        let script = WorkDir::new().output(&format!("completions {shell}"));
        assert!(script.contains("seed-length") && script.contains("harmonic-minor"), "{shell}");
    }
}
