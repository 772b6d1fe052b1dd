//! What songs depend on, as it was released. If one of these fails, a change would alter someone's
//! song: mend the change, and leave the files in `frozen/` as they are.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use xtask::clip::Clip;
use xtask::host::{Clap, Parameter, Setup, Song};

use crate::bench::*;

fn frozen(name: &str) -> std::path::PathBuf {
    Path::new("tests/bundle/frozen").join(name)
}

/// Its id, and each value as it is shown. Of a long range, its two ends.
fn describe(song: &mut Song, parameter: &Parameter) -> String {
    let Parameter { id, name, steps, default, is_automatable, is_bypass } = parameter;
    assert!(is_automatable, "{name}");
    let bypass = if *is_bypass { ", the bypass" } else { "" };
    let is_listed = |value: &u32| *steps < 100 || *value < 3 || *value > steps - 2;
    let values = (0..=*steps).filter(is_listed).map(|value| song.plugin.show(parameter, value));
    let values = Vec::from_iter(values).join(" | ");
    format!("{name}: id {id}, {steps} steps, default {default}{bypass}\n    {values}")
}

#[test]
fn the_parameters_have_their_ids_ranges_and_values() {
    for format in formats() {
        let (mut song, mut listed) = (format.song(), String::new());
        for parameter in song.parameters.clone() {
            writeln!(listed, "{}", describe(&mut song, &parameter)).unwrap();
        }
        let released = std::fs::read_to_string(frozen("parameters.txt")).unwrap();
        // A song saves its Input, so only new instances have the new default, While Playing.
        let released = released
            .replace("id 100358090, 4 steps, default 0", "id 100358090, 4 steps, default 1");
        // Later parameters may follow.
        assert!(listed.starts_with(&released.replace('\r', "")), "{listed}");
    }
}

#[test]
fn the_plugin_has_its_ids() {
    let clap = Clap::load(&BUNDLES.clap()).unwrap();
    assert_eq!(clap.identity(), ["org.budwood.budwood", "note-effect", "utility"]);
    #[cfg(feature = "system-tests")]
    assert_eq!(
        xtask::host::Vst3::load(&BUNDLES.vst3()).unwrap().identity(),
        ["427564776F6F6442756453797374656D", "Instrument|Tools"]
    );
}

/// The parameters and fields of a state, with the document as JSON and not as text.
fn parse_state(state: &[u8]) -> Value {
    let state: Value = serde_json::from_slice(state).unwrap();
    let mut fields = state["fields"].clone();
    // All that format 2 has changed.
    let document = fields["document"].as_str().unwrap().replace("\"rides\":", "\"is_lower\":");
    fields["document"] =
        serde_json::from_str(&document.replacen("\"format\":1,", "\"format\":2,", 1)).unwrap();
    serde_json::json!({ "params": state["params"], "fields": fields })
}

/// Asserts that `saved` has all of `stored` unchanged. Its objects may have more fields, and those
/// are returned, each with its path.
fn added_fields<'a>(stored: &Value, saved: &'a Value, path: &str) -> Vec<(String, &'a Value)> {
    let mut added = Vec::new();
    match (stored, saved) {
        (Value::Object(stored), Value::Object(saved)) => {
            for key in stored.keys() {
                assert!(saved.contains_key(key), "{path}/{key} is lost");
            }
            for (key, saved) in saved {
                let path = format!("{path}/{key}");
                match stored.get(key) {
                    Some(stored) => added.extend(added_fields(stored, saved, &path)),
                    None => added.push((path, saved)),
                }
            }
        }
        (Value::Array(stored), Value::Array(saved)) => {
            assert_eq!(saved.len(), stored.len(), "the length of {path}");
            for (index, (stored, saved)) in stored.iter().zip(saved).enumerate() {
                added.extend(added_fields(stored, saved, &format!("{path}/{index}")));
            }
        }
        // The migration keeps numerals in the key that they had.
        (Value::String(stored), Value::String(saved)) if path.ends_with("/typed") => {
            assert_eq!(saved.trim_start_matches("Key: Auto\n"), stored, "{path}");
        }
        _ => assert_eq!(saved, stored, "{path}"),
    }
    added
}

/// All that `stored` holds is saved again, and each parameter that it lacks changes no note: in the
/// plugin, in the favourites and in the record of the loaded preset.
fn assert_restored(song: &mut Song, stored: &[u8], name: &str) {
    let (stored, saved) = (parse_state(stored), parse_state(&song.plugin.save()));
    for parameter in song.parameters.clone() {
        if stored["params"].get(parameter.name.to_lowercase().replace(' ', "-")).is_none() {
            let (shown, expected) = (song.shown(&parameter.name), unnamed(song, &parameter.name));
            assert_eq!(shown, expected, "{name}: {}", parameter.name);
        }
    }
    for (path, value) in added_fields(&stored, &saved, name) {
        if let Some((_, key)) = path.split_once("/settings/") {
            let in_plugin = &saved["params"][key];
            let raw = in_plugin["i32"].as_i64().or(in_plugin["bool"].as_bool().map(i64::from));
            assert_eq!(value.as_i64(), raw, "{path}");
        }
    }
}

#[test]
fn each_saved_state_opens_whole_and_plays_its_notes() {
    for name in ["edited", "follow", "custom"] {
        let state = std::fs::read(frozen(&format!("{name}.state.json"))).unwrap();
        let promised = Clip::open(&frozen(&format!("{name}.mid"))).unwrap().notes;
        for format in formats() {
            let mut plugin = format.load(&BUNDLES);
            plugin.load(&state).unwrap();
            let mut song = Song::new(plugin, Setup::default());
            assert_restored(&mut song, &state, name);
            if name == "follow" {
                // Silence would be heard as the song's new notes.
                song = song.with_clip(&Clip::open(Path::new("examples/loose.mid")).unwrap());
                song.deck.tempo = 120.0;
            }
            let length = if name == "follow" { 15.0 } else { 64.0 };
            assert_notes(&song.idle(PAUSE).play(length).stop().notes(), &promised);
        }
    }
}

/// Each was saved by release 52ed990. Some have a track, and the others play without one.
#[test]
fn songs_with_chords_mixes_guests_shapes_fills_and_edits_open_whole_and_play_their_notes() {
    let names =
        ["mixed", "by-hand", "played-chords", "followed", "looped", "while-playing", "drum-fills"];
    for name in names {
        println!("{name}");
        let state = std::fs::read(frozen(&format!("{name}.state.json"))).unwrap();
        let promised = Clip::open(&frozen(&format!("{name}.mid"))).unwrap().notes;
        let track = Some(frozen(&format!("{name}.track.mid"))).filter(|it| it.exists());
        for format in formats() {
            let mut song = format.song();
            song.plugin.load(&state).unwrap();
            assert_restored(&mut song, &state, name);
            if let Some(track) = &track {
                song = song.with_clip(&Clip::open(track).unwrap());
            }
            for _ in 0..2 {
                assert_notes(&from_the_top(&mut song, 64.0), &promised);
            }
        }
    }
}

#[test]
fn a_saved_preset_gives_its_notes() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_budwood"));
    command.args(["generate", "examples/swing.mid", "--preset"]).arg(frozen("preset.budwood"));
    let promised = Clip::open(&frozen("preset.mid")).unwrap().notes;
    assert_notes(&Phrase::generated(&mut command).notes, &promised);
}
