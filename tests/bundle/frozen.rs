//! What songs depend on, as it was released. If one of these fails, a change would alter someone's
//! song: mend the change, and leave the files in `frozen/` as they are.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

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

#[test]
fn each_saved_state_opens_whole_and_plays_its_notes() {
    let document = |state: &[u8]| {
        let state: serde_json::Value = serde_json::from_slice(state).unwrap();
        (state["params"].clone(), state["fields"].clone())
    };
    for name in ["edited", "follow", "custom"] {
        let state = std::fs::read(frozen(&format!("{name}.state.json"))).unwrap();
        let promised = Clip::open(&frozen(&format!("{name}.mid"))).unwrap().notes;
        for format in formats() {
            let mut plugin = format.load(&BUNDLES);
            plugin.load(&state).unwrap();
            assert_eq!(document(&plugin.save()), document(&state), "{name}");
            let mut song = Song::new(plugin, Setup::default());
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

#[test]
fn a_saved_preset_gives_its_notes() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_budwood"));
    command.args(["generate", "examples/swing.mid", "--preset"]).arg(frozen("preset.budwood"));
    let promised = Clip::open(&frozen("preset.mid")).unwrap().notes;
    assert_notes(&Phrase::generated(&mut command).notes, &promised);
}
