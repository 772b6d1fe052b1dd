//! Loops, seeks and every other way of cutting a note short.

use xtask::clip::Note;
use xtask::host::{Message, Report, Setup, Song, Take, Wrap};

use crate::bench::*;

/// The notes of pass `number`, from 0, of a loop that was played from its start.
fn pass(take: &Take, began: f64, length: f64, number: u8) -> Vec<Note> {
    let is_in = |played: f64| ((played - began + SAMPLE) / length).floor() == f64::from(number);
    take.heard.iter().filter(|it| is_in(it.start.played)).map(|it| it.note()).collect()
}

fn wraps(format: Format) -> &'static [Wrap] {
    let all = &[Wrap::AtABlockEdge, Wrap::InsideABlock, Wrap::Announced, Wrap::Overshooting];
    // The VST3 host cannot tell of a loop, so to the plugin a wrap is a seek.
    if format == Format::Clap { all } else { &all[..1] }
}

#[test]
fn however_a_loop_wraps_its_downbeat_sounds_once_and_nothing_from_past_its_end() {
    let promised = Phrase::of(&tune(), &[]).between(8.0, 16.0);
    for format in formats() {
        for (&wrap, report) in
            wraps(format).iter().flat_map(|it| [(it, Report::Exact), (it, Report::Rounded)])
        {
            println!("{wrap:?}, {report:?}");
            let mut song = format.seeded(&tune(), &[]);
            let deck = &mut song.deck;
            (deck.looped, deck.wrap, deck.report) = (Some((8.0, 16.0)), wrap, report);
            (deck.tempo, deck.blocks) = (131.0, vec![441]);
            let (began, sample) = (deck.now().played, deck.sample());
            let take = song.seek(8.0).play(40.0).stop();
            for number in 0..5 {
                assert_notes_within(sample, &pass(&take, began, 8.0, number), &promised);
            }
        }
    }
}

#[test]
fn a_loop_shorter_than_the_window_gives_a_seed_and_every_later_pass_is_alike() {
    for &wrap in wraps(Format::Clap) {
        for length in [2.0, 4.0, 8.0] {
            let mut heard = tune();
            heard.notes.retain(|note| note.start < length);
            let mut song = Format::Clap.song().with_clip(&tune());
            (song.deck.looped, song.deck.wrap) = (Some((0.0, length)), wrap);
            let take = song.play(length * 4.0).stop();
            assert_notes(&pass(&take, 0.0, length, 0), &heard.notes);
            let promised = Phrase::of(&heard, &[]).between(0.0, length);
            (1..4).for_each(|number| assert_notes(&pass(&take, 0.0, length, number), &promised));
        }
    }
}

#[test]
fn all_notes_off_at_each_wrap_spares_the_seed_and_the_downbeat() {
    let promised = Phrase::of(&tune(), &[]).between(0.0, 16.0);
    for format in formats() {
        let mut song = format.song().with_clip(&tune());
        song.deck.looped = Some((0.0, 16.0));
        song.deck.cue([(0.0, Message::Control { channel: 1, controller: 123, value: 0 })]);
        let take = song.play(48.0).stop();
        assert_notes(&pass(&take, 0.0, 16.0, 0), &tune().notes);
        (1..3).for_each(|number| assert_notes(&pass(&take, 0.0, 16.0, number), &promised));
        assert_eq!(take.others, [], "passed on, it would cut the synth's downbeat");
    }
}

#[test]
fn stop_seek_mute_bypass_reset_and_a_state_load_end_every_note_at_once() {
    let interruptions: [fn(&mut Song); 7] = [
        |song| _ = song.idle(SAMPLE),
        |song| _ = song.seek(19.0),
        |song| _ = song.set(&[("Mute", "On")]),
        |song| _ = song.set(&[("Bypass", "On")]),
        |song| song.plugin.processor().reset(),
        |song| song.plugin.activate(Setup::default()),
        |song| {
            let state = song.plugin.save();
            song.plugin.load(&state).unwrap();
        },
    ];
    for format in formats() {
        for interrupt in interruptions {
            let mut song =
                format.seeded(&tune(), &[("k", "0"), ("Thru", "On"), ("Apply", "Phrase")]);
            song.deck.place(&[Note::new(1.0, 6.0, 40)]);
            let now = song.play(3.0).deck.now();
            assert_eq!(song.deck.sounding().len(), 2, "one of the phrase, and one passed through");
            song.deck.take();
            interrupt(&mut song);
            let ended = song.play(0.5).deck.take().heard;
            assert_eq!(Vec::from_iter(ended.iter().map(|it| it.end.sample)), [now.sample; 2]);
            song.stop();
        }
    }
}

#[test]
fn a_note_off_that_the_host_refuses_is_sent_again() {
    let mut song = Format::Clap.seeded(&tune(), &[("k", "0")]);
    song.play(0.5).deck.capacity = 0;
    song.idle(1.0);
    assert_eq!(song.deck.sounding().len(), 1);
    song.deck.capacity = usize::MAX;
    assert_eq!(song.stop().heard.len(), 1);
}
