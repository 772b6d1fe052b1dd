//! Preview's instruments, and the chords that it plays under the phrase. The bundles abort if that allocates.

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

/// How often the audio crosses zero in a second, over the 40 ms from a beat.
fn crossings(audio: &[f32], beat: f64) -> usize {
    let part = &audio[(beat * BAR as f64 / 4.0) as usize..][..1920];
    25 * part.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count()
}

#[test]
fn a_beat_is_played_on_a_kit_from_its_first_pass_and_on_a_bass_once_part_says_so() {
    let hit =
        |step: u8| Note::new(f64::from(step) / 2.0, 0.25, [36, 42, 38, 42][usize::from(step % 4)]);
    for (format, channel) in formats().flat_map(|it| [(it, 10), (it, 1)]) {
        let mut song = format.song();
        song.deck.place(&Vec::from_iter((0..32).map(|it| Note { channel, ..hit(it) })));
        let (first_pass, _) = record(&mut song, &[("k", "0")], 5.0);
        // Only channel 10 tells a kit before it has been heard.
        let hi_hat = if channel == 10 { 0.5 } else { 8.5 };
        assert!(crossings(&first_pass, hi_hat) > 2_000, "{}", crossings(&first_pass, hi_hat));
        assert!(crossings(&record(&mut song, &[], 1.0).0, 1.5) > 2_000);
        assert!(crossings(&record(&mut song, &[("Part", "Bass")], 1.0).0, 1.5) < 400);
    }
}
