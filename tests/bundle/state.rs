//! Saving and loading.

use serde_json::json;
use xtask::clip::Clip;
use xtask::host::{Setup, Song};

use crate::bench::*;

const SETTINGS: Settings = &[("System", "Rhythmic"), ("k", "23"), ("Rhythm", "x.xx")];

#[test]
fn a_reopened_project_played_from_bar_5_has_the_same_phrase_at_the_same_place() {
    let promised = Phrase::of(&tune(), SETTINGS).between(16.0, 48.0);
    for (saved_as, opened_as) in formats().flat_map(|a| formats().map(move |b| (a, b))) {
        let state = saved_as.seeded(&tune(), SETTINGS).plugin.save();
        let mut plugin = opened_as.load(&BUNDLES);
        plugin.load(&state).unwrap();
        // In real time, where a phrase that was not ready would be late.
        let mut song = Song::new(plugin, Setup { offline: false, ..Setup::default() });
        assert_eq!(song.plugin.save(), state);
        assert_notes(&song.seek(16.0).play(32.0).stop().notes(), &promised);
    }
}

#[test]
fn a_state_that_is_loaded_while_the_song_plays_takes_over_at_once() {
    let other = Clip::new(tune().notes[..4].to_vec());
    for format in formats() {
        let state = format.seeded(&other, SETTINGS).plugin.save();
        let mut song = format.seeded(&tune(), &[("Apply", "Phrase")]);
        song.play(6.2).plugin.load(&state).unwrap();
        let before = Phrase::of(&tune(), &[]).between(0.0, 6.2);
        let promised = [before, Phrase::of(&other, SETTINGS).between(6.2, 16.0)];
        assert_notes(&song.play(9.8).stop().notes(), &promised.concat());
    }
}

#[test]
fn states_that_are_loaded_beside_the_audio_thread_leave_no_note_stuck() {
    let states = [SETTINGS, &[]].map(|it| Format::Clap.seeded(&tune(), it).plugin.save());
    let mut plugin = Box::new(xtask::host::Clap::load(&BUNDLES.clap()).unwrap());
    xtask::host::Plugin::load(&mut *plugin, &states[0]).unwrap();
    let mut song = Song::new(plugin, Setup::default());
    let mut processor = song.plugin.processor.take().unwrap();
    std::thread::scope(|threads| {
        let audio = threads.spawn(|| song.deck.play(&mut processor, 2000.0));
        // Some hundreds come in this time on Linux. Under Wine, each block would wait for another.
        for state in states.iter().cycle().take(5000).take_while(|_| !audio.is_finished()) {
            xtask::host::Plugin::load(&mut *song.plugin, state).unwrap();
            std::thread::sleep(std::time::Duration::from_micros(200));
        }
    });
    song.plugin.processor = Some(processor);
    assert!(song.stop().heard.len() > 1000);
}

#[test]
fn a_parameter_that_a_state_lacks_is_reset_whatever_the_instance_had() {
    for format in formats() {
        let mut song = format.song();
        let parameters = song.parameters.clone();
        let only_k = edited(&song.plugin.save(), |params, _| *params = json!({"k": {"i32": 23}}));
        // For each parameter, at least one end of its range is not what it is reset to.
        for at_the_top in [false, true] {
            for parameter in &parameters {
                let value = if at_the_top { parameter.steps } else { 0 };
                let text = song.plugin.show(parameter, value);
                song.set(&[(&parameter.name, &text)]).idle(0.1);
                assert_eq!(song.shown(&parameter.name), text);
            }
            song.plugin.load(&only_k).unwrap();
            for name in parameters.iter().map(|parameter| &parameter.name) {
                let expected = if name == "k" { "23".into() } else { unnamed(&mut song, name) };
                assert_eq!(song.shown(name), expected, "{name}");
            }
        }
    }
}

#[test]
fn a_damaged_or_later_state_changes_nothing() {
    let promised = Phrase::of(&tune(), SETTINGS).between(0.0, 8.0);
    for format in formats() {
        let other = format.seeded(&Clip::new(tune().notes[..2].to_vec()), &[]).plugin.save();
        let damaged = [
            Vec::new(),
            b"\xff\x00 not a state".to_vec(),
            other[..other.len() / 2].to_vec(),
            br#"{"version": "0.1.0", "params": {}, "fields": {}}"#.to_vec(),
            edited(&other, |params, _| params["k"] = json!({"i32": 129})),
            edited(&other, |params, _| params["system"] = json!({"i32": -1})),
            edited(&other, |params, _| params["ring"] = json!({"f32": 0.5})),
            edited(&other, |_, saved| saved["format"] = json!(3)),
            edited(&other, |_, saved| saved["document"]["anchor"]["current"] = json!(i64::MAX)),
            edited(&other, |_, saved| {
                saved["document"]["material"]["seed"]["played"]["notes"] = json!([])
            }),
            edited(&other, |_, saved| saved["document"]["material"]["custom_scale"] = json!("0")),
            edited(&other, |_, saved| {
                let backwards = json!({"spans": [[{"start": 960, "end": 0}, "Am"]]});
                saved["document"]["material"]["played_chords"] = backwards;
            }),
        ];
        let mut song = format.seeded(&tune(), SETTINGS);
        let good = song.plugin.save();
        for state in damaged {
            // The framework reports success for any JSON, so only the outcome tells.
            song.plugin.load(&state).ok();
            assert_eq!(song.plugin.save(), good, "{}", String::from_utf8_lossy(&state));
            assert_notes(&song.seek(0.0).play(8.0).stop().notes(), &promised);
        }
    }
}

#[test]
fn a_pitch_between_the_keys_goes_out_as_the_nearest_key_with_a_tuning() {
    for format in formats() {
        let mut song = format.seeded(&tune(), &[("Scale", "Custom"), ("Root", "C"), ("k", "0")]);
        let nineteen = edited(&song.plugin.save(), |_, saved| {
            saved["document"]["material"]["custom_scale"] = json!("3 3 2 3 3 3 2");
        });
        song.plugin.load(&nineteen).unwrap();
        let heard = song.play(4.0).stop().heard;
        let pitches = heard.iter().map(|it| (it.key, (it.semitones * 100.0).round()));
        assert_eq!(Vec::from_iter(pitches), [(60, 0.0), (64, -21.0), (62, -11.0), (67, -5.0)]);
    }
}
