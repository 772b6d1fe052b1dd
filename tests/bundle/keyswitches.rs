//! Keys below Split that are not chords.

use xtask::clip::{Clip, Note};

use crate::bench::*;

const SPLIT: Settings = &[("Split", "C2")];

fn switches() -> Vec<Note> {
    vec![Note::new(0.0, 0.1, 24), Note { velocity: 33, ..Note::new(3.75, 0.1, 25) }]
}

fn switched_tune() -> Clip {
    Clip::new([switches(), tune().notes].concat())
}

/// The keyswitches, and the other notes.
fn parted(notes: Vec<Note>) -> (Vec<Note>, Vec<Note>) {
    notes.into_iter().partition(|note| note.key < 36)
}

#[test]
fn keyswitches_are_not_grown_and_stay_in_their_places_with_the_clip_or_without() {
    let voicing = [("Transpose", "2"), ("Gate", "50"), ("Swing", "66"), ("Velocity", "80")];
    let promised = Phrase::of(&tune(), &voicing).between(0.0, 32.0);
    let every_repeat = [0.0, 8.0, 16.0, 24.0].map(|start| moved(&switches(), start)).concat();
    let command = Phrase::of(&switched_tune(), &[SPLIT, &voicing].concat()).between(0.0, 32.0);
    assert_notes(&command, &[&every_repeat[..], &promised].concat());
    for format in formats() {
        for input in ["Latch", "Hold"] {
            let mut song = format.song().with_clip(&switched_tune());
            song.set(SPLIT).set(&voicing).set(&[("Input", input)]);
            let first = starting(&song.play(16.0).stop().notes(), 0.0, 16.0);
            assert_notes(&first, &switched_tune().notes);
            for _ in 0..2 {
                let notes = from_the_top(&mut song, 32.0);
                let (switches, others) = parted(notes);
                assert_notes(&switches, &every_repeat);
                assert_notes(&others, &promised);
                song.deck.clear_track();
            }
        }
    }
}

#[test]
fn a_keyswitch_played_over_the_phrase_goes_out_and_is_neither_a_seed_nor_a_key() {
    let switch = Note::new(17.0, 0.2, 26);
    for format in formats() {
        for input in ["Latch", "Hold", "Keys"] {
            let mut song = format.seeded(&tune(), &[SPLIT, &[("Input", input)]].concat());
            song.deck.place(&[switch]);
            if input == "Keys" {
                song.deck.place(&[Note::new(0.0, 48.0, 60)]);
            }
            let (switches, others) = parted(from_the_top(&mut song, 48.0));
            assert_notes(&switches, &[switch]);
            assert_notes(&others, &Phrase::of(&tune(), &[]).between(0.0, 48.0));
        }
    }
}

#[test]
fn follow_keeps_keyswitches_in_their_places() {
    for format in formats() {
        let mut song = format.song().with_clip(&switched_tune());
        song.set(SPLIT).set(&[("Input", "Follow")]).play(16.0).stop();
        let (heard, others) = parted(from_the_top(&mut song, 16.0));
        assert_notes(&heard, &switches());
        assert_notes(&others, &Phrase::of(&tune(), &[("Input", "Follow")]).notes);
    }
}

#[test]
fn no_grown_note_lands_on_a_keyswitch() {
    let mut song = Format::Clap.seeded(&tune(), &[SPLIT, &[("Octave", "-3")]].concat());
    assert_eq!(parted(from_the_top(&mut song, 32.0)).0, []);
}

#[test]
fn keyswitches_go_out_on_the_channel_of_their_notes() {
    let on_third = switched_tune().notes.into_iter().map(|note| Note { channel: 3, ..note });
    let clip = Clip::new(on_third.collect());
    for (route, channel) in [("Auto", 3), ("Fixed", 1)] {
        let mut song = Format::Clap.seeded(&clip, &[SPLIT, &[("Route", route)]].concat());
        let notes = from_the_top(&mut song, 8.0);
        assert!(notes.iter().all(|note| note.channel == channel), "{notes:?}");
        assert_eq!(parted(notes).0.len(), 2);
    }
}
