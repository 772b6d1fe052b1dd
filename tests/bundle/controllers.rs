//! What comes in besides notes, and what goes out besides them.

use xtask::clip::Note;
use xtask::host::{Message, Take};

use crate::bench::*;

const PEDAL: u8 = 64;

pub fn messages(take: &Take) -> Vec<Message> {
    take.others.iter().map(|&(_, message)| message).collect()
}

#[test]
fn a_note_on_of_velocity_0_is_a_note_off() {
    for format in formats() {
        let mut song = format.song();
        let strike = |velocity| Message::On { channel: 1, key: 60, velocity };
        song.deck.cue([(0.0, strike(100)), (1.0, strike(0))]);
        assert_notes(&song.play(2.0).stop().notes(), &[Note::new(0.0, 1.0, 60)]);
    }
}

#[test]
fn controllers_go_out_and_a_channel_that_is_left_under_the_pedal_is_released() {
    let played = |channel| {
        [
            Message::Control { channel, controller: PEDAL, value: 127 },
            Message::Control { channel, controller: 1, value: 64 },
            Message::Bend { channel, value: 12_000 },
            Message::Pressure { channel, value: 33 },
        ]
    };
    let released = [
        Message::Control { channel: 3, controller: PEDAL, value: 0 },
        Message::Bend { channel: 3, value: 8192 },
    ];
    for format in formats() {
        let mut song = format.seeded(&tune(), &[("Channel", "3")]);
        song.deck.cue([0.1, 0.2, 0.3, 0.4].into_iter().zip(played(1)));
        song.automate(2.0, "Channel", "4");
        assert_eq!(messages(&song.play(1.9).deck.take()), played(3));
        assert_eq!(messages(&song.play(0.2).deck.take()), released);
        song.stop();
    }
}

#[test]
fn bypass_passes_notes_and_controllers_untouched() {
    let note = Note { channel: 7, velocity: 9, ..Note::new(1.0, 1.0, 13) };
    let wheel = Message::Control { channel: 7, controller: 1, value: 99 };
    for format in formats() {
        let mut song = format.seeded(&tune(), &[]);
        song.deck.place(&[note]);
        song.deck.cue([(0.5, wheel)]);
        let take = song.set(&[("Bypass", "On"), ("Transpose", "5")]).play(8.0).stop();
        assert_notes(&take.notes(), &[note]);
        assert_eq!(messages(&take), [wheel]);
    }
}

#[test]
fn every_velocity_comes_back_as_it_went_in() {
    let note = |velocity| Note { velocity, ..Note::new(f64::from(velocity) / 16.0, 0.03, 60) };
    let notes: Vec<_> = (1..=127).map(note).collect();
    for format in formats() {
        let mut song = format.song();
        song.deck.place(&notes);
        assert_notes(&song.play(9.0).stop().notes(), &notes);
    }
}

#[cfg(feature = "system-tests")]
#[test]
fn the_burst_of_default_controllers_that_a_vst3_host_sends_on_loading_is_not_played() {
    use xtask::host::{Setup, Song, Vst3};
    let load = || Vst3::load(&BUNDLES.vst3()).unwrap();
    for burst in load().stand_in_bursts() {
        assert_eq!(burst.len(), 2080);
        let mut song = Song::new(Box::new(load()), Setup::default()).with_clip(&tune());
        burst.into_iter().for_each(|message| song.deck.send(message));
        let take = song.play(8.0).stop();
        assert_eq!(messages(&take), []);
        assert_notes(&take.notes(), &tune().notes);
    }
}

#[test]
fn preview_is_silent_unless_it_is_on_and_then_starts_with_its_note() {
    for format in formats() {
        let mut song = format.song();
        song.deck.place(&[Note::new(1.0, 1.0, 69)]);
        for (preview, first_sound) in [("Auto", None), ("Off", None), ("On", Some(24_000))] {
            song.deck.recording = Some(Vec::new());
            song.set(&[("Preview", preview)]).seek(0.0).play(3.0).stop();
            let audio = song.deck.recording.take().unwrap();
            assert_eq!(audio.iter().position(|&level| level != 0.0), first_sound, "{preview}");
        }
    }
}
