//! What a CLAP host adds to a parameter, as Bitwig's modulators do.

use xtask::host::{Message, Song};

use crate::bench::*;

fn modulation(song: &Song, name: &str, steps: f64) -> Message {
    Message::Modulation { id: song.parameter(name).unwrap().id, steps }
}

#[test]
fn modulation_plays_as_automation_does_from_its_own_sample() {
    let [mut modulated, mut automated] = [(); 2].map(|()| Format::Clap.seeded(&tune(), &[]));
    // Just after an onset and just before one, each in the same block as that onset.
    for (position, steps, value) in [(2.001, 2.0, "2"), (5.999, -1.2, "-1"), (12.0, 0.0, "0")] {
        modulated.deck.cue([(position, modulation(&modulated, "Transpose", steps))]);
        automated.automate(position, "Transpose", value);
    }
    let notes = modulated.play(16.0).stop().notes();
    assert_notes(&notes, &automated.play(16.0).stop().notes());
    assert_ne!(notes, from_the_top(&mut Format::Clap.seeded(&tune(), &[]), 16.0));
}

#[test]
fn an_edit_holds_while_modulation_keeps_the_parameter_at_its_top() {
    let mut song = Format::Clap.seeded(&tune(), &[("k", "100")]);
    song.deck.send(modulation(&song, "k", 64.0));
    song.idle(1.0).set(&[("k", "120")]).idle(1.0);
    assert_eq!(song.shown("k"), "120");
    song.deck.send(modulation(&song, "k", 0.0));
    assert_eq!(song.idle(1.0).shown("k"), "120");
}

#[test]
fn a_song_that_is_saved_and_loaded_under_modulation_has_it_added_once() {
    let mut song = Format::Clap.seeded(&tune(), &[("k", "3")]);
    song.deck.send(modulation(&song, "k", 4.0));
    let saved = song.idle(1.0).plugin.save();
    song.plugin.load(&saved).unwrap();
    assert_eq!(song.shown("k"), "3");
    let promised = Phrase::of(&tune(), &[("k", "7")]).between(0.0, 32.0);
    assert_notes(&from_the_top(&mut song, 32.0), &promised);
}

#[test]
fn modulation_that_is_no_number_or_out_of_range_does_no_harm() {
    for (steps, k) in [(f64::NAN, "16"), (f64::INFINITY, "128"), (-1e300, "0")] {
        let mut song = Format::Clap.seeded(&tune(), &[]);
        song.deck.send(modulation(&song, "k", steps));
        let promised = Phrase::of(&tune(), &[("k", k)]).between(0.0, 8.0);
        assert_notes(&from_the_top(&mut song, 8.0), &promised);
    }
}
