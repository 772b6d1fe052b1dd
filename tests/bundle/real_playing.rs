//! Upbeats, early downbeats, pedals and overlapping keys come back as they were meant.

use xtask::clip::{Clip, Note};
use xtask::host::Message;

use crate::bench::*;

fn case(name: &str) -> Clip {
    Clip::open(format!("tests/cases/{name}.mid").as_ref()).unwrap()
}

#[test]
fn a_tune_with_an_upbeat_goes_round_whole_and_plays_in_its_place_on_the_next_pass() {
    let clip = case("upbeat-padded");
    for input in ["Latch", "Hold"] {
        let mut song = Format::Clap.song().with_clip(&clip);
        let notes = song.set(&[("k", "0"), ("Input", input)]).play(50.0).stop().notes();
        assert_notes(&starting(&notes, 26.0, 38.0), &moved(&clip.notes, 24.0));
        let notes = song.seek(0.0).idle(PAUSE).play(26.0).stop().notes();
        assert_notes(
            &starting(&notes, 2.0, 26.0),
            &[clip.notes.clone(), moved(&clip.notes, 12.0)].concat(),
        );
    }
}

#[test]
fn an_early_downbeat_sounds_once_in_every_window() {
    let mut song = Format::Clap.latched().with_clip(&case("early-downbeat"));
    let notes = song.set(&[("k", "0")]).play(66.0).stop().notes();
    for line in [16.0, 32.0, 48.0, 64.0] {
        let near = starting(&notes, line - 0.2, line + 0.2);
        assert_eq!(near.iter().filter(|note| note.key == 36).count(), 1, "at {line}: {near:?}");
    }
}

#[test]
fn the_seed_hears_the_pedal_and_pairs_overlapping_notes_as_the_command_does() {
    let on = |key| Message::On { channel: 1, key, velocity: Note::new(0.0, 0.0, 0).velocity };
    let off = |key| Message::Off { channel: 1, key };
    let pedal = |value| Message::Control { channel: 1, controller: 64, value };
    let mut song = Format::Clap.latched();
    // The deck would leave out a second plain note-off.
    let off_again = Message::OffAnywhere { key: 57 };
    song.deck.cue([(0.0, on(57)), (0.5, on(57)), (1.0, off(57)), (1.5, off_again)]);
    song.deck.cue([(2.0, on(50)), (2.1, pedal(127)), (2.4, off(50)), (3.9, pedal(0))]);
    let notes = song.set(&[("k", "0")]).play(20.0).stop().notes();
    let promised = [Note::new(16.0, 0.5, 57), Note::new(16.5, 1.0, 57), Note::new(18.0, 1.9, 50)];
    assert_notes(&starting(&notes, 16.0, 20.0), &promised);
}

#[test]
fn a_roll_that_runs_up_to_the_end_of_a_clip_or_a_loop_keeps_its_last_stroke() {
    let clip = xtask::clip::Clip::open("tests/cases/closing-roll.mid".as_ref()).unwrap();
    for format in formats() {
        let mut held = format.seeded(&clip, &[("Input", "Hold"), ("k", "0")]);
        assert_eq!(starting(&from_the_top(&mut held, 32.0), 16.0, 32.0).len(), 39);

        let mut looped = format.song().with_clip(&clip);
        looped.deck.looped = Some((0.0, 16.0));
        assert_eq!(looped.set(&[("k", "0")]).play(48.0).stop().notes().len(), 3 * 39);
        looped.deck.clear_track();
        assert_eq!(from_the_top(looped.set(&[("Input", "Hold")]), 16.0).len(), 39);
    }
}
