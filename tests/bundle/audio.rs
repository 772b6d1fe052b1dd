//! Hosts that want the notes and not the audio output.

use xtask::host::{Clap, Setup, Song};

use crate::bench::*;

#[test]
fn notes_go_on_with_one_channel_of_audio() {
    let mut song = Song::new(Box::new(Clap::load(&BUNDLES.clap()).unwrap()), Setup::default());
    song.plugin.processor.as_mut().unwrap().is_mono = true;
    let notes = seeded(song, &tune(), &[("Preview", "On")]).play(32.0).stop().notes();
    assert_notes(&notes, &Phrase::of(&tune(), &[]).between(0.0, 32.0));
}

#[cfg(feature = "system-tests")]
#[test]
fn notes_go_on_with_the_vst3_audio_output_switched_off() {
    let mut plugin = xtask::host::Vst3::load(&BUNDLES.vst3()).unwrap();
    plugin.switch_audio_off().unwrap();
    let song = Song::new(Box::new(plugin), Setup::default());
    let notes = seeded(song, &tune(), &[("Preview", "On")]).play(32.0).stop().notes();
    assert_notes(&notes, &Phrase::of(&tune(), &[]).between(0.0, 32.0));
}
