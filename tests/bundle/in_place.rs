//! A new instance plays its track's own music, in place. A letter is four bars, and `-` is a rest.

use xtask::clip::{Clip, Note};
use xtask::host::{Message, Song};

use crate::bench::*;

fn on_a_track(format: Format, notes: &[Note]) -> Song {
    let mut song = format.song();
    song.deck.place(notes);
    song
}

fn replace_track(song: &mut Song, notes: &[Note]) {
    song.deck.clear_track();
    song.deck.place(notes);
}

fn by_the_command(notes: &[Note]) -> Vec<Note> {
    Phrase::of(&Clip::new(notes.to_vec()), &[]).notes
}

/// The share of the notes of `track` in a span that are heard on their key at their time.
fn share_in_place(heard: &[Note], track: &[Note], from: f64, to: f64) -> f64 {
    let track = starting(track, from, to);
    let is_heard = |note: &&Note| {
        heard.iter().any(|it| it.key == note.key && (it.start - note.start).abs() <= SAMPLE)
    };
    track.iter().filter(is_heard).count() as f64 / track.len() as f64
}

#[track_caller]
fn assert_varied_in_place(heard: &[Note], track: &[Note], from: f64, to: f64) {
    let share = share_in_place(heard, track, from, to);
    assert!(share >= 0.6, "{share} of the notes from {from} are in their places");
    let is_new = |note: &Note| {
        track.iter().all(|it| it.key != note.key || (it.start - note.start).abs() > SAMPLE)
    };
    assert!(share < 1.0 || starting(heard, from, to).iter().any(is_new), "{from} is as written");
}

#[test]
fn a_long_melody_passes_as_written_once_and_is_then_varied_in_place_from_any_start() {
    let track = sections("A B C D");
    let varied = by_the_command(&track);
    for start in [0.0, 16.0, 32.0, 48.0] {
        assert_varied_in_place(&varied, &track, start, start + 16.0);
    }
    for format in formats() {
        for input in ["While Playing", "Latch"] {
            let mut song = on_a_track(format, &track);
            assert_notes(&song.set(&[("Input", input)]).play(64.0).stop().notes(), &track);
            for start in [0.0, 36.0, 0.0] {
                let notes = song.seek(start).idle(PAUSE).play(64.0 - start).stop().notes();
                assert_notes(&notes, &starting(&varied, start, 64.0));
            }
        }
    }
}

#[test]
fn a_last_note_on_bar_5_stays_there_and_is_no_seed() {
    let last = Note::new(16.0, 4.0, 48);
    let track = [sections("A"), vec![last]].concat();
    let promised =
        [Phrase::of(&Clip::new(sections("A")), &[]).between(0.0, 16.0), vec![last]].concat();
    assert_notes(&by_the_command(&track), &promised);
    for format in formats() {
        let mut song = on_a_track(format, &track);
        assert_notes(&song.play(48.0).stop().notes(), &track);
        assert_notes(&from_the_top(&mut song, 48.0), &promised);
    }
}

#[test]
fn a_clip_that_is_moved_two_bars_is_whole_in_its_new_place() {
    let phrase = Phrase::of(&Clip::new(sections("A")), &[]);
    let later = moved(&sections("A"), 8.0);
    for format in formats() {
        let mut song = on_a_track(format, &sections("A"));
        song.play(32.0).stop();
        replace_track(&mut song, &later);
        let first = from_the_top(&mut song, 32.0);
        assert_eq!(starting(&first, 0.0, 8.0), []);
        assert!(share_in_place(&first, &later, 8.0, 24.0) >= 0.6);
        assert_notes(&from_the_top(&mut song, 32.0), &moved(&phrase.between(0.0, 16.0), 8.0));
    }
}

#[test]
fn a_clip_that_returns_after_a_gap_of_two_bars_is_varied_from_its_own_start() {
    let track = [sections("A"), moved(&sections("A"), 24.0)].concat();
    for format in formats() {
        let mut song = on_a_track(format, &track);
        let first = song.play(48.0).stop().notes();
        assert_notes(&starting(&first, 0.0, 24.0), &sections("A"));
        assert_varied_in_place(&first, &track, 24.0, 40.0);
        let second = from_the_top(&mut song, 48.0);
        assert_notes(&second, &by_the_command(&track));
        assert_notes(&starting(&first, 27.0, 48.0), &starting(&second, 27.0, 48.0));
    }
}

#[test]
fn loops_of_three_five_and_six_bars_stay_in_step_and_grow_to_whole_repeats() {
    for (bars, phrase_bars) in [(3, 9.0), (5, 10.0), (6, 12.0)] {
        let length = bars as f64 * 4.0;
        let track =
            Vec::from_iter((0..6).flat_map(|it| moved(&melody(0, bars), length * f64::from(it))));
        for format in formats() {
            let mut song = on_a_track(format, &track);
            let first = song.play(length * 6.0).stop().notes();
            assert_notes(
                &starting(&first, 0.0, length.max(16.0)),
                &starting(&track, 0.0, length.max(16.0)),
            );
            assert_varied_in_place(&first, &track, length, length * 2.0 + 4.0);
            let second = from_the_top(&mut song, length * 6.0);
            assert_notes(&second, &by_the_command(&track));
            assert_notes(
                &starting(&first, length * 2.0, 999.0),
                &starting(&second, length * 2.0, 999.0),
            );
            let again = starting(&second, phrase_bars * 4.0, phrase_bars * 8.0);
            assert_notes(
                &moved(&again, -phrase_bars * 4.0),
                &starting(&second, 0.0, phrase_bars * 4.0),
            );
        }
    }
}

#[test]
fn a_stray_key_sounds_once_and_replaces_nothing() {
    let phrase = Phrase::of(&Clip::new(sections("A")), &[]);
    for format in formats() {
        for (input, end) in [("While Playing", 16.0), ("Latch", 64.0)] {
            let mut song = on_a_track(format, &sections("A"));
            song.set(&[("Input", input)]).play(25.0).deck.send(Message::On {
                channel: 1,
                key: 90,
                velocity: 50,
            });
            song.play(0.5).deck.send(Message::Off { channel: 1, key: 90 });
            let first = song.play(38.5).stop().notes();
            assert_eq!(first.iter().filter(|it| it.key == 90).count(), 1);
            assert_notes(&from_the_top(&mut song, 64.0), &phrase.between(0.0, end));
        }
    }
}

#[test]
fn an_edit_is_heard_at_once_and_is_varied_after_only_its_bars_have_been_auditioned() {
    let mut edited = sections("A");
    edited.iter_mut().filter(|it| it.start < 8.0).for_each(|it| it.key += 12);
    for format in formats() {
        let mut song = on_a_track(format, &sections("A"));
        song.play(20.0).stop();
        replace_track(&mut song, &edited);
        assert_notes(&from_the_top(&mut song, 8.0), &starting(&edited, 0.0, 8.0));
        let promised = Phrase::of(&Clip::new(edited.clone()), &[]);
        assert_notes(&from_the_top(&mut song, 8.0), &promised.between(0.0, 8.0));
        assert_notes(&from_the_top(&mut song, 16.0), &promised.between(0.0, 16.0));
    }
}

#[test]
fn it_rests_when_the_track_rests_and_latch_plays_on() {
    let phrase = Phrase::of(&Clip::new(sections("A")), &[]);
    for format in formats() {
        let mut song = on_a_track(format, &sections("A - -"));
        assert_notes(&song.play(48.0).stop().notes(), &sections("A"));
        assert_notes(&from_the_top(&mut song, 48.0), &phrase.between(0.0, 16.0));
        assert_notes(
            &from_the_top(song.set(&[("Input", "Latch")]), 48.0),
            &phrase.between(0.0, 48.0),
        );
    }
}

#[test]
fn a_deleted_clip_is_silent_at_once_and_its_seed_is_still_there_for_latch() {
    for format in formats() {
        for input in ["Follow", "While Playing"] {
            let mut song = on_a_track(format, &sections("A B"));
            song.set(&[("Input", input)]).play(32.0).stop();
            song.deck.clear_track();
            assert_eq!(from_the_top(&mut song, 32.0), []);
            if input == "While Playing" {
                let phrase = Phrase::of(&Clip::new(sections("A")), &[]);
                assert_notes(
                    &from_the_top(song.set(&[("Input", "Latch")]), 32.0),
                    &phrase.between(0.0, 32.0),
                );
            }
        }
    }
}

#[test]
fn a_section_that_comes_back_is_varied_on_the_first_pass_and_new_ones_are_not() {
    let track = sections("A A B A B C C");
    for format in formats() {
        let first = on_a_track(format, &track).play(112.0).stop().notes();
        for new in [0.0, 32.0, 80.0] {
            assert_notes(&starting(&first, new, new + 16.0), &starting(&track, new, new + 16.0));
        }
        for repeat in [16.0, 48.0, 64.0, 96.0] {
            // One that follows other music is known by its first notes.
            let from = repeat + if [16.0, 96.0].contains(&repeat) { 0.0 } else { 3.0 };
            assert_notes(
                &starting(&first, from, repeat + 16.0),
                &starting(&by_the_command(&track), from, repeat + 16.0),
            );
        }
    }
}

#[test]
fn a_pad_that_is_stopped_early_or_loses_a_note_is_not_played_on_and_loses_no_other() {
    let chord = |start| [48, 55, 64].map(|key| Note::new(start, 4.0, key));
    let pad = [chord(0.0), chord(4.0).map(|it| Note { key: it.key + 5, ..it })].concat();
    let settings = [("k", "128"), ("Ornament", "100"), ("Ending", "Free"), ("Player", "0")];
    for format in formats() {
        let heard = || {
            let mut song = on_a_track(format, &pad);
            song.set(&settings).play(16.0).stop();
            song
        };
        let mut song = heard();
        replace_track(&mut song, &chord(0.0).map(|it| Note { length: 1.0, ..it }));
        let notes = from_the_top(&mut song, 8.0);
        assert!(notes.len() > 3 && notes.iter().all(|it| it.end() <= 1.0 + SAMPLE), "{notes:?}");

        let mut song = heard();
        replace_track(&mut song, &chord(0.0)[1..]);
        let notes = from_the_top(&mut song, 8.0);
        assert_notes_within(0.13, &notes, &chord(0.0)[1..]);
    }
}

#[test]
fn a_launched_clip_takes_over_at_once_and_is_varied_once_it_is_known() {
    let [a, b] = [sections("A A A A A A"), sections("B B B B B B")];
    for format in formats() {
        let mut song = on_a_track(format, &a);
        song.play(96.0).stop();
        // The same bars of the song, with another clip launched in them.
        song.seek(0.0).idle(PAUSE).play(16.0);
        replace_track(&mut song, &b);
        let notes = song.play(64.0).stop().notes();
        assert_notes(&starting(&notes, 16.0, 32.0), &starting(&b, 16.0, 32.0));
        for start in [32.0, 48.0, 64.0] {
            assert_varied_in_place(&notes, &b, start, start + 16.0);
        }
    }
}

#[test]
fn a_saved_song_plays_in_place_from_its_first_pass() {
    let track = sections("A B - A C");
    for format in formats() {
        let mut song = on_a_track(format, &track);
        song.play(96.0).stop();
        let mut reopened = on_a_track(format, &track);
        reopened.plugin.load(&song.plugin.save()).unwrap();
        assert_notes(&from_the_top(&mut reopened, 96.0), &by_the_command(&track));
    }
}
