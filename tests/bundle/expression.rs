//! Bends, the wheel, pressure and slides go with their notes.

use xtask::clip::Note;
use xtask::host::{Message, Song, Take};

use crate::bench::*;

const CENTRE: u16 = 8192;
const BUSY: Settings = &[("k", "128"), ("Ornament", "40"), ("Fills", "1")];

/// Two bars of an 808 line. Its second note is bent up and let go, and its last slides into its first.
fn line() -> Vec<Note> {
    [(0.0, 0.9, 36), (1.0, 1.9, 43), (3.0, 0.9, 41), (4.0, 1.9, 36), (6.0, 2.05, 48)]
        .map(|(start, length, key)| Note::new(start, length, key))
        .into()
}

fn moves() -> Vec<(f64, Message)> {
    let bend = |value| Message::Bend { channel: 1, value };
    let wheel = |value| Message::Control { channel: 1, controller: 1, value };
    vec![
        (2.0, bend(10_000)),
        (2.25, bend(14_000)),
        (2.95, bend(CENTRE)),
        (4.5, wheel(90)),
        (5.5, wheel(0)),
    ]
}

fn with_the_line(format: Format, starts: &[f64]) -> Song {
    let mut song = format.song();
    for &start in starts {
        song.deck.place(&moved(&line(), start));
        song.deck.cue(moves().into_iter().map(|(at, it)| (start + at, it)));
    }
    song.deck.cue([(0.5, Message::Control { channel: 1, controller: 7, value: 99 })]);
    song
}

/// Those from `from` on that change a level, to the tick.
fn changes(take: &Take, from: f64) -> Vec<(f64, Message)> {
    let all = take.others.iter().map(|&(at, it)| ((at.position * 960.0).round() / 960.0, it));
    all.filter(|&(at, _)| at >= from).collect()
}

fn repeated_moves(starts: &[f64]) -> Vec<(f64, Message)> {
    starts
        .iter()
        .flat_map(|start| moves().into_iter().map(move |(at, it)| (start + at, it)))
        .collect()
}

/// Only the bent note sounds under each bend.
#[track_caller]
fn assert_nothing_new_is_bent(take: &Take, bent_key: u8) {
    let bends = take
        .others
        .iter()
        .filter(|it| matches!(it.1, Message::Bend { value, .. } if value != CENTRE));
    for (at, _) in bends {
        let sounding =
            take.heard.iter().filter(|it| (it.start.sample..it.end.sample).contains(&at.sample));
        let sounding =
            Vec::from_iter(sounding.map(|it| (it.key, (it.note().length * 10.0).round())));
        assert_eq!(sounding, [(bent_key, 19.0)], "at {at:?}");
    }
}

#[test]
fn a_phrase_that_plays_on_has_the_seeds_expression_in_each_repeat_and_no_other_controller() {
    for format in formats() {
        for input in ["Latch", "Hold"] {
            let mut song = with_the_line(format, &[0.0]);
            let take = song.set(BUSY).set(&[("Input", input), ("Part", "Plain")]).play(40.0).stop();
            assert_eq!(changes(&take, 16.0), repeated_moves(&[16.0, 24.0, 32.0]));
            assert_nothing_new_is_bent(&take, 43);
            assert!(starting(&take.notes(), 16.0, 40.0).len() > 30, "the other notes are grown");
        }
    }
}

#[test]
fn nothing_is_sent_twice_when_the_track_sends_it_too() {
    let starts = [0.0, 8.0, 16.0, 24.0];
    for format in formats() {
        for input in ["While Playing", "Latch", "Follow", "Hold"] {
            let mut song = with_the_line(format, &starts);
            song.set(BUSY).set(&[("Input", input)]).play(32.0).stop();
            let take = song.seek(0.0).idle(PAUSE).play(32.0).stop();
            assert_eq!(changes(&take, 1.0), repeated_moves(&starts), "{input}");
            assert_nothing_new_is_bent(&take, 43);
        }
    }
}

#[test]
fn expression_is_saved_and_a_seek_or_a_change_leaves_no_bend_hanging() {
    for format in formats() {
        let mut song = with_the_line(format, &[0.0]);
        song.set(&[("Input", "Hold")]).play(16.0).stop();
        let mut reopened = format.song();
        reopened.plugin.load(&song.plugin.save()).unwrap();
        let bend = |value| Message::Bend { channel: 1, value };
        let take = reopened
            .seek(10.5)
            .idle(PAUSE)
            .play(0.1)
            .set(&[("Mirror", "On"), ("Rests", "0")])
            .play(0.9)
            .deck
            .take();
        let sent = changes(&take, 0.0).into_iter().map(|(_, it)| it);
        let sent = Vec::from_iter(sent.filter(|it| matches!(it, Message::Bend { .. })));
        assert_eq!(sent[..2], [bend(14_000), bend(CENTRE)]);
        reopened.stop();
    }
}

#[test]
fn a_note_that_is_pushed_along_takes_its_bend_with_it() {
    for format in formats() {
        let mut song = with_the_line(format, &[0.0, 8.0, 16.0, 24.0]);
        song.set(&[("Align", "Off"), ("k", "3"), ("Ornament", "100")]).play(32.0).stop();
        let take = song.seek(0.0).idle(PAUSE).play(32.0).stop();
        assert_nothing_new_is_bent(&take, 43);
        let is_the_top = |it: &(f64, Message)| it.1 == Message::Bend { channel: 1, value: 14_000 };
        let tops = Vec::from_iter(
            changes(&take, 0.0).into_iter().filter(is_the_top).map(|(at, _)| at % 8.0),
        );
        assert!(tops.iter().any(|&at| at != 2.25), "{tops:?}");
    }
}

#[test]
fn a_slide_over_the_loops_end_still_overlaps_when_the_phrase_plays_alone() {
    for format in formats() {
        for fit in ["Added Notes", "Root"] {
            let mut song = with_the_line(format, &[0.0]);
            let notes =
                song.set(&[("Input", "Latch"), ("k", "0"), ("Fit", fit)]).play(42.0).stop().notes();
            assert_notes(
                &starting(&notes, 16.0, 40.0),
                &[16.0, 24.0, 32.0].map(|it| moved(&line(), it)).concat(),
            );
        }
    }
}

#[test]
fn the_tuning_of_one_note_goes_with_it_into_repeats_and_to_another_key() {
    let mut song = Format::Clap.song();
    song.deck.place(&line());
    song.deck.cue([(2.0, Message::Tuning { channel: 1, key: 43, semitones: 2.0 })]);
    let take = song.set(BUSY).set(&[("Input", "Latch"), ("Octave", "1")]).play(32.0).stop();
    let tuned = take.heard.iter().filter(|it| it.semitones != 0.0);
    let tuned = Vec::from_iter(tuned.map(|it| (it.start.position.round(), it.key, it.semitones)));
    assert_eq!(tuned, [(1.0, 43, 2.0), (17.0, 55, 2.0), (25.0, 55, 2.0)]);
}

#[test]
fn a_note_that_slides_into_a_bent_one_still_overlaps_it() {
    let mut slid = line();
    slid[0].length = 1.1;
    let mut song = Format::Clap.song();
    song.deck.place(&slid);
    song.deck.cue(moves());
    let notes = song.set(&[("Input", "Latch"), ("k", "0")]).play(25.0).stop().notes();
    assert_notes(&starting(&notes, 16.0, 24.0), &moved(&slid, 16.0));
}
