//! What a host offers or asks for besides blocks: the track's name, its browser of presets, and the
//! habits of VST3 hosts.

use std::process::Command;

use xtask::clip::{Clip, Note};
use xtask::host::{Clap, Plugin, Setup, Song};

use crate::bench::*;

fn clap() -> Song<Clap> {
    Song::new(Box::new(Clap::load(&BUNDLES.clap()).unwrap()), Setup::default())
}

/// Two passes of the song, of which the second is returned.
fn second_pass(song: &mut Song<Clap>) -> Vec<Note> {
    song.seek(0.0).idle(PAUSE).play(32.0).stop();
    song.seek(0.0).idle(PAUSE).play(32.0).stop().notes()
}

#[test]
fn the_tracks_name_says_which_part_it_plays_and_outlasts_a_loaded_state() {
    let line = melody(1, 4);
    let clip = Clip::new([line.clone(), moved(&line, 16.0)].concat());
    let [unnamed, named, chosen] =
        [("", "Auto"), ("Sub Bass 2", "Auto"), ("", "Bass")].map(|(name, part)| {
            let mut song = clap().with_clip(&clip);
            song.plugin.name_track(name);
            let state = song.plugin.save();
            song.plugin.load(&state).unwrap();
            second_pass(song.set(&[("Part", part)]))
        });
    assert_notes(&named, &chosen);
    assert_ne!(named, unnamed);
}

#[test]
fn a_clap_host_lists_the_factory_presets_and_loads_each_as_the_command_does() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_budwood"));
    let listing = String::from_utf8(command.arg("presets").output().unwrap().stdout).unwrap();
    let mut song = seeded(clap(), &tune(), &[]);
    let presets = song.plugin.presets().unwrap();
    assert!(presets.len() > 30 && presets.iter().all(|(_, words)| listing.contains(words)));

    // The first changes the scale, which the second must give back.
    for name in ["The harmonizator", "Thirds above a melody"] {
        assert!(presets.iter().any(|it| it.0 == name));
        song.plugin.load_preset(name).unwrap();
        let promised = Phrase::of(&tune(), &[("Preset", name), ("Player", "0")]).between(0.0, 8.0);
        assert_notes(&song.seek(0.0).idle(PAUSE).play(8.0).stop().notes(), &promised);
    }
    assert_eq!(song.plugin.times_marked_changed(), 2);
    assert!(song.plugin.load_preset("No such preset").is_err());
}

#[cfg(feature = "system-tests")]
mod vst3 {
    use xtask::host::{Message, Vst3};

    use super::*;

    #[test]
    fn the_stand_ins_for_controllers_have_the_names_that_hosts_pass_over() {
        let names = Vst3::load(&BUNDLES.vst3()).unwrap().stand_in_names();
        assert_eq!((names.len(), &*names[131]), (2080, "MIDI CC 1, channel 2"));
    }

    #[test]
    fn a_note_that_passes_keeps_the_tuning_of_its_note_on() {
        let mut song = Format::Vst3.song();
        let (channel, key) = (2, 64);
        let on = Message::TunedOn { channel, key, cents: -30.0 };
        song.deck.cue([(0.5, on), (1.0, Message::Off { channel, key })]);
        let semitones = song.play(2.0).stop().heard[0].semitones;
        assert!((semitones + 0.3).abs() < 1e-3, "{semitones}");
    }

    #[test]
    fn a_value_that_the_host_sets_while_it_sends_no_blocks_is_saved() {
        let mut song = Song::new(Box::new(Vst3::load(&BUNDLES.vst3()).unwrap()), Setup::default());
        let Message::Parameter { id, fraction } = song.change("k", "37").unwrap() else { panic!() };
        song.plugin.set_outside_a_block(id, fraction).unwrap();
        assert!(String::from_utf8(song.plugin.save()).unwrap().contains(r#""k":{"i32":37}"#));
    }
}
