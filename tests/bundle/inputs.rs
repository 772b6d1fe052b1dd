//! Each way of playing in.

use xtask::clip::{Clip, Note};

use crate::bench::*;

fn other_tune() -> Clip {
    Clip::new(tune().notes.iter().map(|note| Note { key: note.key + 2, ..*note }).collect())
}

#[test]
fn latch_plays_on_with_the_last_clip_and_hold_keeps_the_first() {
    let other = moved(&other_tune().notes, 16.0);
    for format in formats() {
        let [latched, held] = ["Latch", "Hold"].map(|input| {
            let mut song = format.song().with_clip(&tune());
            song.deck.place(&other);
            song.set(&[("Input", input), ("k", "0")]).play(48.0).stop().notes()
        });
        let repeated = |notes: &[Note], starts: &[f64]| {
            Vec::from_iter(starts.iter().flat_map(|&it| moved(notes, it)))
        };
        assert_notes(&latched, &[tune().notes, repeated(&other, &[0.0, 16.0, 24.0])].concat());
        assert_notes(&held, &repeated(&tune().notes, &[0.0, 16.0, 24.0, 32.0, 40.0]));
    }
}

#[test]
fn the_phrase_counts_from_the_bar_of_the_first_note_and_only_hold_plays_before_it() {
    let phrase = Phrase::of(&tune(), &[]);
    for format in formats() {
        let mut song = format.latched();
        song.deck.place(&moved(&tune().notes, 12.0));
        song.play(28.0).stop();
        let notes = song.seek(0.0).idle(PAUSE).play(44.0).stop().notes();
        assert_notes(&notes, &moved(&phrase.between(0.0, 32.0), 12.0));
        let notes = song.set(&[("Input", "Hold")]).seek(0.0).idle(PAUSE).play(12.0).stop().notes();
        assert_notes(&notes, &moved(&phrase.between(-12.0, 0.0), 12.0));
    }
}

#[test]
fn while_playing_rests_until_notes_return() {
    let phrase = Phrase::of(&tune(), &[]);
    for format in formats() {
        let mut song = format.song();
        for start in [0.0, 8.0, 16.0, 48.0, 56.0] {
            song.deck.place(&moved(&tune().notes, start));
        }
        let notes = song.set(&[("Input", "While Playing")]).play(64.0).stop().notes();
        let playing = phrase.between(16.0, 24.0);
        assert_notes(
            &starting(&notes, 16.0, 64.0),
            &[playing, phrase.between(48.0, 64.0)].concat(),
        );
    }
}

#[test]
fn while_playing_keeps_the_downbeat_when_the_note_that_ends_a_rest_is_a_little_late() {
    let settings =
        [("System", "Harmonizator"), ("Player", "0"), ("k", "128"), ("Input", "While Playing")];
    let downbeat = starting(&Phrase::of(&tune(), &settings).notes, 16.0, 16.01);
    assert!(downbeat.len() > 1, "the downbeat is harmonized");
    for format in formats() {
        for late in [2.0 * SAMPLE, 0.1] {
            let mut song = format.song().with_clip(&tune());
            song.deck.place(&moved(&tune().notes, 16.0 + late));
            let notes = starting(&song.set(&settings).play(24.0).stop().notes(), 8.0, 16.2);
            let promised = downbeat.iter().map(|it| Note {
                start: 16.0 + late,
                // The track's own note is as long as it was played.
                length: if it.key == 60 { it.length } else { it.length - late },
                ..*it
            });
            assert_notes_within(2.0 * SAMPLE, &notes, &Vec::from_iter(promised));
        }
    }
}

#[test]
fn a_repeating_clip_whose_downbeat_is_early_plays_each_note_once() {
    for format in formats() {
        for early in [0.05, 0.1, 0.125] {
            let bar = [(-early, 60), (1.0, 64), (2.0, 62), (3.0, 67)];
            let bars = (1..17).flat_map(|number| {
                bar.map(|(start, key)| Note::new(f64::from(number) * 4.0 + start, 0.5, key))
            });
            let clip = Clip::new(bars.collect());
            let notes = format.song().with_clip(&clip).set(&[("k", "0")]).play(67.7).stop().notes();
            assert_notes(&notes, &clip.notes);
        }
    }
}

#[test]
fn an_early_chord_of_which_a_part_has_passed_through_sounds_once_as_the_phrase_takes_over() {
    let chord = |starts: [f64; 3]| [0, 1, 2].map(|it| Note::new(starts[it], 1.0, [60, 64, 67][it]));
    for format in formats() {
        let mut song = format.latched();
        song.deck.place(&[chord([3.97; 3]), chord([19.97, 20.01, 20.02])].concat());
        let notes = starting(&song.set(&[("k", "0")]).play(22.0).stop().notes(), 8.0, 22.0);
        assert_notes_within(0.04, &notes, &chord([19.97; 3]));
    }
}

#[test]
fn follow_passes_a_song_through_once_and_then_varies_it_in_step() {
    let parts = [tune().notes, moved(&other_tune().notes, 20.0), moved(&tune().notes, 56.0)];
    let clip = Clip::new(parts.concat());
    let varied = Phrase::of(&clip, &[("Input", "Follow")]).notes;
    for format in formats() {
        let mut song = format.song().with_clip(&clip);
        assert_notes(&song.set(&[("Input", "Follow")]).play(64.0).stop().notes(), &clip.notes);
        assert_notes(&song.seek(0.0).idle(PAUSE).play(64.0).stop().notes(), &varied);
        assert_notes(
            &song.seek(16.0).idle(PAUSE).play(48.0).stop().notes(),
            &starting(&varied, 16.0, 64.0),
        );
    }
}

#[test]
fn keys_plays_the_phrase_from_its_start_on_the_newest_key_with_the_transport_stopped() {
    let [on_c, on_e] = ["0", "2"].map(|it| Phrase::of(&tune(), &[("Transpose", it)]));
    for format in formats() {
        let mut song = format.seeded(&tune(), &[("Input", "Keys")]);
        let began = song.deck.now().played;
        for (key, is_down, then) in
            [(60, true, 5.0), (64, true, 3.0), (64, false, 2.0), (60, false, 2.0)]
        {
            use xtask::host::Message::{Off, On};
            song.deck.send(if is_down {
                On { channel: 1, key, velocity: 90 }
            } else {
                Off { channel: 1, key }
            });
            song.idle(then);
        }
        let timed = |it: &xtask::host::Heard| Note { start: it.start.played - began, ..it.note() };
        let notes: Vec<_> = song.stop().heard.iter().map(timed).collect();
        let promised = [
            on_c.between(0.0, 5.0),
            moved(&on_e.between(0.0, 3.0), 5.0),
            moved(&on_c.between(0.0, 2.0), 8.0),
        ];
        assert_notes(&notes, &promised.concat());
    }
}

#[test]
fn a_free_clock_plays_from_the_phrases_start_with_the_transport_stopped() {
    let promised = Phrase::of(&tune(), &[]).between(0.0, 32.0);
    for format in formats() {
        let mut song = format.seeded(&tune(), &[]);
        let take = song.set(&[("Clock", "Free")]).idle(200.0).set(&[("Clock", "Host")]).stop();
        let began = take.heard[0].start.played;
        let notes =
            take.heard.iter().map(|it| Note { start: it.start.played - began, ..it.note() });
        assert_notes(&starting(&notes.collect::<Vec<_>>(), 0.0, 32.0), &promised);
    }
}

#[test]
fn with_the_transport_stopped_notes_pass_through_and_the_seed_is_untouched() {
    for format in formats() {
        let mut song = format.seeded(&tune(), &[]);
        song.deck.send(xtask::host::Message::On { channel: 1, key: 30, velocity: 100 });
        song.idle(20.0).deck.send(xtask::host::Message::Off { channel: 1, key: 30 });
        assert_notes(&song.stop().notes(), &[Note::new(0.0, 20.0, 30)]);
        assert_notes(&song.play(8.0).stop().notes(), &Phrase::of(&tune(), &[]).between(0.0, 8.0));
    }
}
