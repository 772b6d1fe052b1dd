//! Hands and the pedal with Input = Keys.

use xtask::clip::Note;
use xtask::host::Message;

use crate::bench::*;

/// At 120 bpm.
const MILLISECOND: f64 = 0.002;
const KEYS: Settings = &[("Input", "Keys")];

fn held(start: f64, end: f64, key: u8) -> Note {
    Note::new(start, end - start, key)
}

#[test]
fn lifting_three_keys_10_ms_apart_gives_silence_in_any_order() {
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    for format in formats() {
        let mut song = format.seeded(&tune(), &[KEYS, &[("k", "0")]].concat());
        for (order, gap) in orders.into_iter().flat_map(|it| [(it, 0.0), (it, 0.5)]) {
            let lifted =
                |index: u8| 3.3 + f64::from(order[usize::from(index)]) * 10.0 * MILLISECOND;
            song.deck.clear_track();
            song.deck
                .place(&[0, 1, 2].map(|it| held(f64::from(it) * gap, lifted(it), 60 + 2 * it)));
            assert_eq!(starting(&from_the_top(&mut song, 8.0), 3.2, 8.0), [], "{order:?}");
        }
    }
}

#[test]
fn a_key_of_a_chord_that_stays_down_takes_over_after_40_ms() {
    for format in formats() {
        let mut song = format.seeded(&tune(), KEYS);
        song.deck.place(&[held(0.0, 7.0, 60), held(0.01, 3.0, 64), held(0.02, 3.0, 67)]);
        let from = 3.0 + 40.0 * MILLISECOND;
        let promised = moved(&Phrase::of(&tune(), &[]).between(0.0, 7.0 - from), from);
        assert_notes(&starting(&from_the_top(&mut song, 8.0), 3.0, 8.0), &promised);
    }
}

#[test]
fn the_pedal_holds_the_key_until_it_lifts_or_the_song_stops() {
    let [on_c, on_e] = ["0", "2"].map(|it| Phrase::of(&tune(), &[("Transpose", it)]));
    let pedal = |value| Message::Control { channel: 1, controller: 64, value };
    for format in formats() {
        let mut song = format.seeded(&tune(), KEYS);
        song.deck.place(&[held(0.0, 0.5, 60), held(5.0, 5.5, 64)]);
        song.deck.cue([(0.2, pedal(127)), (8.0, pedal(0))]);
        let promised = [on_c.between(0.0, 5.0), moved(&on_e.between(0.0, 3.0), 5.0)];
        assert_notes(&from_the_top(&mut song, 12.0), &promised.concat());
        from_the_top(&mut song, 3.0);
        assert_eq!(song.idle(8.0).stop().notes(), []);
    }
}

#[test]
fn a_key_is_down_until_the_last_of_its_overlapping_presses_ends() {
    let phrase = Phrase::of(&tune(), &[]);
    for (format, channel) in formats().flat_map(|it| [(it, 1), (it, 2)]) {
        let mut song = format.seeded(&tune(), KEYS);
        song.deck.place(&[held(0.0, 1.5, 60), Note { channel, ..held(1.0, 5.0, 60) }]);
        // The deck sends one note-off for a key, however often it went down.
        song.deck.cue([(5.0, Message::On { channel, key: 60, velocity: 0 })]);
        let played = starting(&from_the_top(&mut song, 8.0), 1.0, 8.0);
        assert_notes(&played, &moved(&phrase.between(0.0, 4.0), 1.0));
    }
}

#[test]
fn a_key_that_split_has_since_made_a_chord_note_still_stops_the_phrase() {
    for format in formats() {
        let chords = [("Chords From", "Below Split"), ("Split", "C3")];
        let mut song = format.seeded(&tune(), &[KEYS, &chords].concat());
        song.deck.place(&[held(0.0, 3.0, 60), Note { channel: 2, ..held(2.0, 4.0, 60) }]);
        song.automate(1.0, "Split", "C6");
        let played = from_the_top(&mut song, 12.0);
        assert!(!played.is_empty() && starting(&played, 3.1, 12.0).is_empty(), "{played:?}");
    }
}

#[test]
fn the_pedal_that_holds_a_key_does_not_reach_the_synth() {
    let pedal = |value| Message::Control { channel: 1, controller: 64, value };
    for format in formats() {
        let mut song = format.seeded(&tune(), KEYS);
        song.deck.place(&[held(0.0, 0.5, 60)]);
        song.deck.cue([(0.2, pedal(127)), (4.0, pedal(0))]);
        let take = song.seek(0.0).play(6.0).stop();
        assert!(take.notes().len() > 2 && take.others.iter().all(|it| it.1 != pedal(127)));
    }
}
