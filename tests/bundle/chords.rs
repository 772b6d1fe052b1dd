//! Chords that are played, on channel 2 or below a split, and chords that are typed.

use serde_json::json;
use xtask::clip::{Clip, Note};
use xtask::host::{Message, Setup, Song};

use crate::bench::*;

const AM: [u8; 3] = [45, 48, 52];
const F: [u8; 3] = [41, 45, 48];
const C: [u8; 3] = [36, 40, 43];
const G: [u8; 3] = [43, 47, 50];
const DM: [u8; 3] = [38, 41, 45];

const BASS: Settings = &[("Chords From", "Channel 2"), ("Fit", "Root"), ("k", "0")];
const PAD: Settings = &[("Chords From", "Channel 2"), ("Fit", "Nearest"), ("k", "0")];
const HOOK: Settings = &[("Chords From", "Channel 2")];

fn chord(start: f64, length: f64, keys: [u8; 3]) -> Vec<Note> {
    keys.map(|key| Note { channel: 2, ..Note::new(start, length, key) }).into()
}

/// One for each bar, from the song's start.
fn bars(chords: &[[u8; 3]]) -> Vec<Note> {
    chords.iter().zip(0..).flat_map(|(&it, bar)| chord(f64::from(bar * 4), 4.0, it)).collect()
}

/// The same, but late, rolled and legato.
fn loose(chords: &[[u8; 3]]) -> Vec<Note> {
    let loosen = |(note, index): (Note, u8)| {
        let late = 0.06 + 0.05 * f64::from(index % 3);
        Note {
            start: note.start + late,
            length: if note.key % 2 == 0 { 3.5 } else { 3.97 },
            ..note
        }
    };
    bars(chords).into_iter().zip(0..).map(loosen).collect()
}

/// C major, as a bar of quarter notes on its root and then its third and fifth.
fn riff() -> Clip {
    Clip::new(
        [60, 60, 64, 67]
            .into_iter()
            .zip(0..)
            .map(|(it, beat)| Note::new(beat.into(), 0.9, it))
            .collect(),
    )
}

fn pad() -> Clip {
    Clip::new([60, 64, 67].map(|key| Note::new(0.0, 4.0, key)).into())
}

/// The pitch classes that sound at `time`, in order.
fn sounding(notes: &[Note], time: f64) -> Vec<u8> {
    let here = notes.iter().filter(|it| (it.start..it.end()).contains(&time));
    let mut classes = Vec::from_iter(here.map(|it| it.key % 12));
    classes.sort_unstable();
    classes
}

fn classes(keys: [u8; 3]) -> Vec<u8> {
    sounding(&chord(0.0, 1.0, keys), 0.0)
}

/// The riff's note on each downbeat.
fn roots(notes: &[Note], bars: u8) -> Vec<u8> {
    (0..bars).flat_map(|bar| sounding(notes, f64::from(bar) * 4.0 + 0.001)).collect()
}

/// What the command gives with the chords typed.
fn typed(clip: &Clip, settings: Settings, progression: &str) -> Phrase {
    Phrase::of(clip, &[&settings[1..], &[("Progression", progression)]].concat())
}

fn load_progression(song: &mut Song, text: &str) {
    let state = edited(&song.plugin.save(), |_, saved| {
        saved["document"]["material"]["progression"] = json!({ "typed": text });
    });
    song.plugin.load(&state).unwrap();
}

#[test]
fn chord_notes_are_no_part_of_the_seed_and_go_out_only_with_thru_on_or_bypass() {
    let below = [("Chords From", "Below Split"), ("Split", "C3")];
    for format in formats() {
        for (source, channel) in [(HOOK, 2), (&below[..], 1)] {
            let chords = Vec::from_iter(bars(&[C, C]).iter().map(|&it| Note { channel, ..it }));
            let mut song = format.latched().with_clip(&tune());
            song.deck.place(&chords);
            let notes = song.set(source).set(&[("k", "0")]).play(24.0).stop().notes();
            assert_notes(&notes, &[tune().notes, moved(&tune().notes, 16.0)].concat());
            for name in ["Thru", "Bypass"] {
                let mut notes = from_the_top(song.set(&[(name, "On")]), 8.0);
                notes.retain(|it| it.key < 48);
                assert_notes(&notes, &chords);
            }
        }
    }
}

#[test]
fn a_chord_acts_on_a_note_of_its_own_sample_and_holds_until_the_next() {
    for format in formats() {
        let mut song = format.seeded(&riff(), BASS);
        song.deck.place(&[chord(0.0, 0.2, AM), chord(8.0, 0.2, F), chord(14.0, 0.2, G)].concat());
        for _ in 0..2 {
            let notes = from_the_top(&mut song, 40.0);
            assert_eq!(roots(&notes, 10), [9, 9, 5, 5, 7, 7, 7, 7, 7, 7]);
            assert_eq!([sounding(&notes, 2.1), sounding(&notes, 14.1)], [[0], [11]]);
            assert_eq!(notes.len(), 40, "no note is struck twice");
        }
    }
}

#[test]
fn a_loose_performance_counts_from_the_beats_on_later_passes_with_its_clip_or_without() {
    let chords = [AM, F, C, G, DM, AM, F, G];
    for (clip, settings) in [(riff(), BASS), (pad(), PAD), (tune(), HOOK)] {
        for format in formats() {
            let mut exact = format.seeded(&clip, settings);
            exact.deck.place(&bars(&chords));
            from_the_top(&mut exact, 32.0);
            let promised = from_the_top(&mut exact, 32.0);

            let mut song = format.seeded(&clip, settings);
            song.deck.place(&loose(&chords));
            from_the_top(&mut song, 32.0);
            let state = song.plugin.save();
            assert_notes(&from_the_top(&mut song, 32.0), &promised);
            assert_eq!(song.plugin.save(), state, "nothing new was heard");
            song.deck.clear_track();
            assert_notes(&from_the_top(&mut song, 32.0), &promised);
            assert_eq!(song.plugin.save(), state, "silence erases nothing");

            let mut reopened = format.song_in(Setup { offline: false, ..Setup::default() });
            reopened.plugin.load(&state).unwrap();
            reopened.deck.is_paced = true;
            assert_notes(&reopened.play(1.0).stop().notes(), &from_the_top(&mut song, 1.0));
            reopened.deck.is_paced = false;
            assert_notes(&from_the_top(&mut reopened, 32.0), &promised);
        }
    }
}

#[test]
fn remembered_chords_give_the_notes_of_the_same_chords_typed() {
    let chords = [AM, F, C, G, DM, AM, F, G, C, F, G, C];
    let key = [("Root", "C"), ("Scale", "Major"), ("Length", "4")];
    for (clip, settings) in [(riff(), BASS), (pad(), PAD)] {
        let settings = [settings, &key].concat();
        let promised = typed(&clip, &settings, "Am F C G Dm Am F G C F G C");
        let mut song = Format::Clap.seeded(&clip, &settings);
        song.deck.place(&bars(&chords));
        from_the_top(&mut song, 48.0);
        song.deck.clear_track();
        assert_notes(&from_the_top(&mut song, 48.0), &promised.between(0.0, 48.0));
    }
}

#[test]
fn a_new_performance_replaces_the_chords_of_its_bars_at_once_and_for_later() {
    for format in formats() {
        let mut song = format.seeded(&riff(), BASS);
        song.deck.place(&bars(&[AM, F, C, G, AM]));
        from_the_top(&mut song, 20.0);
        song.deck.clear_track();
        song.deck.place(&chord(4.0, 7.5, DM));
        for _ in 0..2 {
            assert_eq!(roots(&from_the_top(&mut song, 20.0), 5), [9, 2, 2, 7, 9]);
            song.deck.clear_track();
        }
    }
}

#[test]
fn a_typed_progression_comes_back_after_the_bars_of_a_played_chord() {
    let mut song = Format::Clap.seeded(&riff(), BASS);
    load_progression(&mut song, "Am F C G");
    song.deck.place(&chord(4.0, 5.0, DM));
    for _ in 0..2 {
        assert_eq!(roots(&from_the_top(&mut song, 20.0), 5), [9, 2, 2, 7, 9]);
        song.deck.clear_track();
    }
}

#[test]
fn a_sounding_pad_follows_a_late_chord_and_a_change_in_the_bar_and_keeps_common_tones() {
    for format in formats() {
        for fit in ["Nearest", "Root"] {
            let mut song = format.seeded(&pad(), &[PAD, &[("Fit", fit)]].concat());
            let played = [chord(0.01, 2.1, AM), chord(2.0, 1.0, G), chord(3.95, 3.0, F)];
            song.deck.place(&played.concat());
            let notes = from_the_top(&mut song, 8.0);
            for (time, chord) in [(0.02, AM), (1.99, AM), (2.001, G), (3.9, G), (4.001, F)] {
                assert_eq!(sounding(&notes, time), classes(chord), "{fit} at {time}");
            }
            assert_eq!(starting(&notes, 2.1, 4.0), [], "an early chord waits for the downbeat");
            if fit == "Nearest" {
                assert_eq!(starting(&notes, 0.005, 2.0).len(), 1, "C and E stay");
            }
        }
    }
}

#[test]
fn a_pad_moves_once_for_a_rolled_chord_and_not_at_all_for_a_ragged_release() {
    let mut song = Format::Clap.seeded(&pad(), PAD);
    let keys = [(1.0, 0.8, 43), (1.05, 1.3, 47), (1.1, 1.9, 50)];
    song.deck
        .place(&keys.map(|(at, length, key)| Note { channel: 2, ..Note::new(at, length, key) }));
    let notes = from_the_top(&mut song, 4.0);
    assert_eq!(sounding(&notes, 1.11), classes(G));
    assert_eq!(starting(&notes, 0.1, 4.0), starting(&notes, 1.1, 1.101));
}

#[test]
fn chords_that_are_played_in_a_loop_are_kept_from_pass_to_pass() {
    let mut song = Format::Clap.seeded(&riff(), BASS);
    song.deck.looped = Some((0.0, 8.0));
    // The second is early for the wrap.
    song.deck.place(&[chord(4.0, 3.0, F), chord(7.95, 0.04, AM)].concat());
    song.play(8.5).deck.clear_track();
    song.play(7.5).deck.take();
    assert_eq!(roots(&song.play(8.0).stop().notes(), 2), [9, 5]);
}

#[test]
fn keys_fits_the_live_chord_or_else_the_remembered_one_or_else_the_typed_one() {
    let keys = [BASS, &[("Input", "Keys")]].concat();
    for format in formats() {
        let mut song = format.seeded(&riff(), &keys);
        load_progression(&mut song, "Am F C G");
        // The phrase's own time starts a bar into the song.
        let held = [Note::new(4.0, 12.0, 60)];
        song.deck.place(&held);
        assert_eq!(roots(&from_the_top(&mut song, 16.0), 4), [5, 0, 7]);
        song.deck.place(&chord(8.0, 3.0, DM));
        for _ in 0..2 {
            assert_eq!(roots(&from_the_top(&mut song, 16.0), 4), [5, 2, 7]);
            song.deck.clear_track();
            song.deck.place(&held);
        }
    }
}

#[test]
fn with_the_transport_stopped_a_key_fits_a_chord_of_its_sample_in_either_order() {
    for format in formats() {
        for is_key_first in [true, false] {
            let mut song = format.seeded(&pad(), &[PAD, &[("Input", "Keys")]].concat());
            let mut keys = Vec::from(G.map(|key| (2, key)));
            keys.insert(if is_key_first { 0 } else { 3 }, (1, 60));
            for &(channel, key) in &keys {
                song.deck.send(Message::On { channel, key, velocity: 90 });
            }
            song.idle(1.0).deck.send(Message::Off { channel: 1, key: 60 });
            let notes = song.stop().notes();
            assert_eq!((notes.len(), sounding(&notes, 0.0)), (3, classes(G)));
        }
    }
}

#[test]
fn playing_bouncing_and_the_command_agree_over_a_progression_longer_than_the_phrase() {
    let (text, settings) = ("Am F C G Dm E7", [("Length", "4")]);
    let promised = Phrase::of(&tune(), &[settings[0], ("Progression", text)]);
    for format in formats() {
        let mut seeded = format.seeded(&tune(), &settings);
        load_progression(&mut seeded, text);
        for (offline, is_paced) in [(true, false), (false, false), (false, true)] {
            let mut song = format.song_in(Setup { offline, ..Setup::default() });
            song.plugin.load(&seeded.plugin.save()).unwrap();
            song.idle(PAUSE);
            (song.deck.is_paced, song.deck.tempo) =
                (is_paced, if is_paced { 600.0 } else { 120.0 });
            let notes = song.play(promised.length).stop().notes();
            assert_notes_within(
                song.deck.sample(),
                &notes,
                &promised.between(0.0, promised.length),
            );
        }
    }
}

#[test]
fn an_early_note_of_the_next_repeat_is_on_its_chord_while_a_change_of_transpose_waits() {
    let mut early = riff();
    early.notes[0].start = -0.05;
    let settings =
        [("Fit", "Root"), ("k", "0"), ("Length", "1"), ("Apply", "Bar"), ("Input", "Hold")];
    let mut song = Format::Clap.song();
    song.deck.place(&moved(&early.notes, 4.0));
    song.set(&settings).play(20.0).stop();
    song.deck.clear_track();
    load_progression(&mut song, "Am F");
    song.automate(6.0, "Transpose", "1");
    let notes = from_the_top(&mut song, 12.0);
    assert!(classes(F).contains(&sounding(&notes, 7.97)[0]), "{notes:?}");
}

#[test]
fn a_second_pass_a_bounce_and_the_command_agree_over_played_chords() {
    let chords = loose(&[G, AM, F, C, G, DM, AM, F, G, C]);
    let below = [("Chords From", "Below Split"), ("Split", "G3"), ("Length", "4")];
    for (seed, settings) in [(tune(), HOOK), (tune(), &below[..]), (riff(), BASS), (pad(), PAD)] {
        // The seed comes in a bar after the chords.
        let mut clip = Clip::new([moved(&seed.notes, 4.0), chords.clone()].concat());
        clip.notes.sort_by(|a, b| a.start.total_cmp(&b.start));
        let promised = moved(&Phrase::of(&clip, settings).between(0.0, 40.0), 4.0);
        for format in formats() {
            let mut song = format.latched().with_clip(&clip);
            song.set(settings).play(44.0).stop();
            assert_notes(&from_the_top(&mut song, 44.0), &promised);
            let mut bounce = format.song();
            bounce.plugin.load(&song.plugin.save()).unwrap();
            assert_notes(&from_the_top(&mut bounce, 44.0), &promised);
        }
    }
}
