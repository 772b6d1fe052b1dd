//! Loops, seeks and every other way of cutting a note short.

use xtask::clip::{Clip, Note};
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
fn a_short_loop_that_the_host_does_not_report_is_varied_from_its_second_pass() {
    let promised = Phrase::of(&tune(), &[]).between(0.0, 8.0);
    for format in formats() {
        let mut song = format.song().with_clip(&tune());
        (0..5).for_each(|_| _ = song.seek(0.0).play(8.0));
        let take = song.stop();
        assert_notes(&pass(&take, 0.0, 8.0, 0), &tune().notes);
        (1..5).for_each(|number| assert_notes(&pass(&take, 0.0, 8.0, number), &promised));
    }
}

#[test]
fn an_early_downbeat_that_is_over_before_the_wrap_still_sounds_on_each_pass() {
    let hit = |start, key| Note::new(start, 0.025, key);
    let mut song = Format::Clap.latched().with_clip(&Clip::new(vec![hit(1.0, 62), hit(3.95, 60)]));
    song.deck.looped = Some((0.0, 4.0));
    let take = song.set(&[("k", "0")]).play(20.0).stop();
    for number in 3..5 {
        assert_notes(&pass(&take, 0.0, 4.0, number), &[hit(1.0, 62), hit(3.95, 60)]);
    }
}

/// A note on each beat, and no two bars alike.
fn scale_run(bars: u8) -> Clip {
    Clip::new((0..bars * 4).map(|beat| Note::new(beat.into(), 0.5, 40 + beat)).collect())
}

#[test]
fn playing_into_a_loop_or_out_of_one_never_takes_a_seed_with_bars_missing() {
    let ungrown = [("k", "0"), ("Input", "Latch")];
    let mut song = Format::Clap.song().with_clip(&scale_run(6));
    song.deck.looped = Some((8.0, 24.0));
    let take = song.set(&ungrown).play(56.0).stop();
    assert_eq!(pass(&take, 8.0, 16.0, 1).len(), 16);
    assert_notes(&pass(&take, 8.0, 16.0, 2), &scale_run(6).notes[8..]);

    let mut song = Format::Clap.song().with_clip(&scale_run(4));
    song.deck.looped = Some((0.0, 8.0));
    song.set(&ungrown).play(10.0).deck.looped = None;
    let notes = song.play(30.0).stop().notes();
    assert_notes(&starting(&notes, 16.0, 32.0), &moved(&scale_run(4).notes, 16.0));
}

#[test]
fn going_from_hold_to_latch_gives_the_track_back_from_its_next_note() {
    for format in formats() {
        let mut song = format.seeded(&tune(), &[("k", "0"), ("Input", "Hold")]);
        song.deck.place(&scale_run(4).notes);
        let notes = song.play(6.2).set(&[("Input", "Latch")]).play(9.8).stop().notes();
        assert_notes(&starting(&notes, 7.0, 16.0), &scale_run(4).notes[7..]);
    }
}

#[test]
fn going_from_hold_to_latch_keeps_the_anchor() {
    for format in formats() {
        let mut song = format.song();
        for start in [0.0, 16.0, 32.0, 48.0, 64.0] {
            song.deck.place(&moved(&scale_run(4).notes, start));
        }
        song.set(&[("Input", "Hold")]).play(38.2).set(&[("Input", "Latch")]);
        let notes = starting(&song.play(41.8).stop().notes(), 16.0, 80.0);
        assert_notes(&notes, &Phrase::of(&scale_run(4), &[]).between(16.0, 80.0));
    }
}

#[test]
fn follow_keeps_all_that_it_heard_when_a_loop_is_turned_off() {
    for (first, looped) in [(0, (0.0, 8.0)), (0, (4.0, 12.0)), (4, (4.0, 12.0))] {
        let clip = Clip::new(scale_run(8).notes[first..].into());
        let mut song = Format::Clap.song().with_clip(&clip);
        song.set(&[("k", "0"), ("Input", "Follow"), ("Thru", "Off")]).play(32.0).stop();
        song.deck.looped = Some(looped);
        song.seek(looped.0).play(10.0).deck.looped = None;
        song.play(12.0).stop();

        let mut reopened = Format::Clap.song().with_clip(&clip);
        reopened.plugin.load(&song.plugin.save()).unwrap();
        assert_eq!(reopened.shown("Thru"), "Off");
        assert_notes(&reopened.play(32.0).stop().notes(), &clip.notes);
    }
}

#[test]
fn a_host_that_plays_on_past_the_loop_that_it_reports_loses_no_note() {
    let mut song = Format::Clap.seeded(&scale_run(4), &[("k", "0")]);
    (song.deck.looped, song.deck.wrap) = (Some((0.0, 8.0)), Wrap::Never);
    let mut notes = song.play(16.0).stop().notes();
    // Until the host's next block, that cannot be told from a wrap.
    notes.retain(|note| note.length > 1024.0 * SAMPLE);
    assert_notes_within(1024.0 * SAMPLE, &notes, &scale_run(4).notes);
}

#[test]
fn a_note_off_for_any_channel_ends_its_own_key_alone_and_the_seed_hears_every_ending() {
    let mut song = Format::Clap.latched();
    let on =
        |key| (0.0, Message::On { channel: 1, key, velocity: Note::new(0.0, 0.0, 0).velocity });
    let all_off = Message::Control { channel: 1, controller: 123, value: 0 };
    song.deck.cue([on(60), on(64), (1.0, Message::OffAnywhere { key: 60 }), (3.0, all_off)]);
    let notes = song.set(&[("k", "0")]).play(20.0).stop().notes();
    let chord = |start| [Note::new(start, 1.0, 60), Note::new(start, 3.0, 64)];
    assert_notes(&notes, &[chord(0.0), chord(16.0)].concat());
}

#[test]
fn all_notes_off_at_each_wrap_spares_the_seed_and_the_downbeat() {
    let promised = Phrase::of(&tune(), &[]).between(0.0, 16.0);
    for format in formats() {
        let mut song = format.latched().with_clip(&tune());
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
