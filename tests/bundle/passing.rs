//! Messages that are meant for the synth: SysEx, All Sound Off, and expressions of single notes.

use xtask::clip::Note;
use xtask::host::Message;

use crate::bench::*;
use crate::controllers::messages;

const EXPRESSION: u32 = 4;
const BRIGHTNESS: u32 = 5;

fn sysex(length: usize, filling: u8) -> Message {
    Message::SysEx([vec![0xf0], vec![filling; length - 2], vec![0xf7]].concat().leak())
}

#[test]
fn sysex_passes_on_its_sample_among_the_notes_and_in_bypass() {
    // A tuning of one key, and one of all 128, in one block that automation splits between them.
    let sent = [(1.001, sysex(12, 1)), (1.005, sysex(408, 2))];
    for format in formats() {
        for bypass in ["Off", "On"] {
            let mut song = format.seeded(&tune(), &[]);
            song.set(&[("Bypass", bypass)]).deck.cue(sent);
            song.automate(1.003, "k", "16");
            let take = song.play(2.0).stop();
            assert_eq!(messages(&take), sent.map(|(_, message)| message));
            for ((heard, _), (position, _)) in take.others.iter().zip(sent) {
                assert!((heard.position - position).abs() < SAMPLE);
            }
        }
    }
}

#[test]
fn a_block_passes_32_kib_of_sysex_and_drops_a_message_that_does_not_fit_whole() {
    let [most, too_long, rest, next] =
        [sysex(32_000, 1), sysex(769, 2), sysex(768, 3), sysex(32_768, 4)];
    for format in formats() {
        let mut song = format.song();
        song.deck.cue([(0.0, most), (0.001, too_long), (0.002, rest), (1.0, next)]);
        assert!(messages(&song.play(2.0).stop()) == [most, rest, next]);
    }
}

#[test]
fn all_sound_off_ends_the_phrases_note_and_passes_and_the_phrase_goes_on() {
    let all_sound_off = |channel| Message::Control { channel, controller: 120, value: 0 };
    for format in formats() {
        for (channel, number) in [("1", 1), ("3", 3)] {
            let settings = [("k", "0"), ("Channel", channel)];
            let mut song = format.seeded(&tune(), &settings);
            song.deck.cue([(2.5, all_sound_off(1))]);
            let take = song.play(8.0).stop();
            let mut promised = Phrase::of(&tune(), &settings).between(0.0, 8.0);
            promised.iter_mut().find(|note| note.start == 2.0).unwrap().length = 0.5;
            assert_notes(&take.notes(), &promised);
            assert_eq!(messages(&take), [all_sound_off(number)]);
        }
    }
}

#[test]
fn all_sound_off_on_a_downbeat_does_not_cut_the_note_that_starts_there() {
    for format in formats() {
        let mut song = format.seeded(&tune(), &[("k", "0")]);
        song.deck.cue([(4.0, Message::Control { channel: 1, controller: 120, value: 0 })]);
        assert_notes(&song.play(8.0).stop().notes(), &tune().notes);
    }
}

#[test]
fn a_note_off_that_names_only_an_id_ends_that_note_and_no_other() {
    let mut song = Format::Clap.song();
    let on = |id, key| Message::OnWithId { channel: 1, key, id };
    song.deck.cue([(0.0, on(7, 60)), (0.0, on(8, 64)), (3.0, Message::OffById { id: 7 })]);
    // The second is for a note that has ended, and the third for one that never was.
    song.deck.cue([(1.0, 8), (1.5, 8), (2.0, 9)].map(|(at, id)| (at, Message::OffById { id })));
    let notes = song.play(3.5).stop().notes();
    assert_notes(&notes, &[Note::new(0.0, 3.0, 60), Note::new(0.0, 1.0, 64)]);
}

#[test]
fn expressions_by_id_follow_their_note_and_keep_their_kind() {
    let (channel, key) = (2, 64);
    let kinds = [(EXPRESSION, 0.25), (BRIGHTNESS, 0.75)];
    for format in formats() {
        let mut song = format.song();
        song.deck.cue([(0.0, Message::OnWithId { channel, key, id: 7 })]);
        song.deck.cue(
            kinds.map(|(kind, value)| (value, Message::ExpressionById { id: 7, kind, value })),
        );
        song.play(1.0).deck.send(Message::Off { channel, key });
        let promised = kinds.map(|(kind, value)| Message::Expression { channel, key, kind, value });
        assert_eq!(messages(&song.stop()), promised);
    }
}
