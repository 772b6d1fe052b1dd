//! The chords that Preview plays under the phrase. The bundles abort if that allocates.

use std::f64::consts::TAU;

use serde_json::json;
use xtask::clip::{Clip, Note};
use xtask::host::Song;

use crate::bench::*;

/// In samples, at 120 bpm and 48 kHz.
const BAR: usize = 96_000;
const NONE: [u8; 0] = [];

/// Over a seed that lies far above the chords.
fn song(format: Format, progression: Option<&str>) -> Song {
    let seed = Clip::new(vec![Note::new(1.0, 1.0, 93), Note::new(3.0, 1.0, 96)]);
    let mut song = format.seeded(&seed, &[("k", "0")]);
    if let Some(text) = progression {
        let state = edited(&song.plugin.save(), |_, saved| {
            saved["document"]["material"]["progression"] = json!({ "typed": text });
        });
        song.plugin.load(&state).unwrap();
    }
    song
}

fn record(song: &mut Song, settings: Settings, bars: f64) -> (Vec<f32>, Vec<Note>) {
    song.set(&[("Preview", "On")]).set(settings).seek(0.0).idle(PAUSE);
    song.deck.recording = Some(Vec::new());
    song.play(4.0 * bars);
    (song.deck.recording.take().unwrap(), song.stop().notes())
}

/// The keys from G2 to F#4 that sound in the second quarter of a bar. An overtone is too soft to count.
fn keys_in(audio: &[f32], bar: usize) -> Vec<u8> {
    let part = &audio[bar * BAR + BAR / 4..][..BAR / 4];
    let level = |key: u8| {
        let turn = TAU * 440.0 * ((f64::from(key) - 69.0) / 12.0).exp2() / 48_000.0;
        let (x, y) = part.iter().zip(0..).fold((0.0, 0.0), |(x, y), (&level, sample)| {
            let (sin, cos) = (turn * f64::from(sample)).sin_cos();
            (x + f64::from(level) * cos, y + f64::from(level) * sin)
        });
        2.0 * f64::hypot(x, y) / part.len() as f64
    };
    (43..=66).filter(|&key| level(key) > 0.009).collect()
}

#[test]
fn given_chords_sound_under_the_phrase_and_never_leave_as_notes() {
    for format in formats() {
        let mut song = song(format, Some("Am F/A N.C."));
        let (audio, notes) = record(&mut song, &[], 4.0);
        let heard = [0, 1, 2, 3].map(|bar| keys_in(&audio, bar));
        assert_eq!(heard, [&[45, 57, 60, 64][..], &[45, 57, 60, 65], &[], &[45, 57, 60, 64]]);

        let (audio, notes_without) = record(&mut song, &[("Preview Chords", "Off")], 4.0);
        assert_eq!(keys_in(&audio, 0), NONE);
        assert_notes(&notes, &notes_without);
    }
}

#[test]
fn a_chord_starts_on_its_sample_and_ends_with_the_song() {
    let mut song = song(Format::Clap, Some("N.C. C | G"));
    // The seed is moved out of the way by playing a voice that it lacks.
    let (audio, _) = record(&mut song, &[("Solo Voice", "6")], 1.0);
    assert_eq!(audio.iter().position(|&level| level != 0.0), Some(BAR / 2));
    song.idle(0.5).deck.recording = Some(Vec::new());
    assert_eq!(song.idle(0.5).deck.recording.as_ref().unwrap(), &[0.0; BAR / 8]);
}

#[test]
fn guessed_chords_sound_only_if_asked_for_and_none_while_muted() {
    let mut song = song(Format::Clap, None);
    assert_eq!(keys_in(&record(&mut song, &[], 1.0).0, 0), NONE);
    assert_eq!(keys_in(&record(&mut song, &[("Preview Chords", "On")], 1.0).0, 0).len(), 4);
    assert_eq!(keys_in(&record(&mut song, &[("Mute", "On")], 1.0).0, 0), NONE);
}

#[test]
fn a_played_chord_sounds_on_its_first_pass() {
    let mut song = song(Format::Clap, None);
    song.deck.place(&[50, 53, 57].map(|key| Note { channel: 2, ..Note::new(0.0, 4.0, key) }));
    let (audio, _) = record(&mut song, &[("Chords From", "Channel 2")], 1.0);
    assert_eq!(keys_in(&audio, 0), [50, 57, 62, 65]);
}
