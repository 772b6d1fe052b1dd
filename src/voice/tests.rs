//! Preview's instruments, by measurement.

use std::f64::consts::TAU;

use super::{Synth, Timbre, limit};
use crate::midi::{Channel, Control, Key, Velocity};

const SECOND: usize = 48_000;
const PITCHED: [(Timbre, i64); 3] = [(Timbre::Lead, 69), (Timbre::Keys, 57), (Timbre::Bass, 33)];

fn note(key: i64) -> (Channel, Key) {
    (Channel::FIRST, Key::clamped(key))
}

fn struck(timbre: Timbre, key: i64, velocity: i64) -> Synth {
    let mut synth = Synth::new(SECOND as f32);
    synth.strike(timbre, note(key), Velocity::clamped(velocity));
    synth
}

fn record(synth: &mut Synth, samples: usize) -> Vec<f32> {
    let mut out = vec![0.0; samples];
    out.chunks_mut(512).for_each(|block| synth.add_to(block));
    out
}

fn decibels(audio: &[f32]) -> f32 {
    10.0 * (audio.iter().map(|it| it * it).sum::<f32>() / audio.len() as f32).log10()
}

/// The power at one frequency, under a Hann window.
fn power_at(audio: &[f32], hertz: f64) -> f64 {
    let (x, y) = audio.iter().zip(0..).fold((0.0, 0.0), |(x, y), (&level, index)| {
        let at = f64::from(index);
        let level = f64::from(level) * (1.0 - (TAU * at / audio.len() as f64).cos());
        let (sin, cos) = (TAU * hertz * at / SECOND as f64).sin_cos();
        (x + level * cos, y + level * sin)
    });
    x * x + y * y
}

fn cycles(audio: &[f32]) -> usize {
    audio.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count()
}

/// The middle of the spectrum, in hertz.
fn centroid(audio: &[f32]) -> f64 {
    let powers = (1..800).map(|bin| f64::from(bin) * 25.0).map(|it| (it, power_at(audio, it)));
    let (moment, all) = powers.fold((0.0, 0.0), |sum, it| (sum.0 + it.0 * it.1, sum.1 + it.1));
    moment / all
}

#[test]
fn a_note_sounds_at_its_pitch_and_follows_a_bend_and_a_tuning() {
    for (timbre, key) in PITCHED {
        let hertz = |semitones: f64| 440.0 * ((key as f64 + semitones - 69.0) / 12.0).exp2();
        let mut synth = struck(timbre, key, 100);
        let is_at = |synth: &mut Synth, semitones| {
            (cycles(&record(synth, SECOND)) as f64 - hertz(semitones)).abs() <= 1.0
        };
        assert!(is_at(&mut synth, 0.0), "{timbre:?}");
        synth.control(Channel::DRUMS, Control::Bend(0.0));
        synth.control(Channel::FIRST, Control::Bend(1.0));
        assert!(is_at(&mut synth, 2.0), "{timbre:?}");
        synth.tune(note(key), 3.0);
        assert!(is_at(&mut synth, 5.0), "{timbre:?}");
    }
}

#[test]
fn a_note_lasts_while_its_key_or_the_pedal_is_down_and_a_drum_takes_its_own_time() {
    let pedal = |level| Control::Controller(Control::PEDAL, level);
    for (timbre, key) in PITCHED {
        let mut synth = struck(timbre, key, 100);
        synth.release(note(key + 1));
        synth.control(Channel::FIRST, pedal(1.0));
        let held = record(&mut synth, 4 * SECOND);
        synth.release(note(key));
        let pedalled = record(&mut synth, SECOND);
        assert!(decibels(&pedalled) > decibels(&held[..SECOND / 10]) - 20.0, "{timbre:?}");
        synth.control(Channel::FIRST, pedal(0.0));
        record(&mut synth, SECOND / 2);
        assert!(synth.is_silent(), "{timbre:?}");
    }
    let [mut held, mut released] = [(); 2].map(|()| struck(Timbre::Kit, 49, 100));
    released.release(note(49));
    assert_eq!(record(&mut held, 4 * SECOND), record(&mut released, 4 * SECOND));
    assert!(held.is_silent());
}

#[test]
fn the_instruments_are_about_as_loud_as_each_other_and_a_soft_note_is_softer_and_darker() {
    for (timbre, key) in PITCHED.into_iter().chain([(Timbre::Kit, 36), (Timbre::Kit, 38)]) {
        let [loud, soft] = [100, 40].map(|it| record(&mut struck(timbre, key, it), SECOND / 10));
        assert!((-26.0..-15.0).contains(&decibels(&loud)), "{timbre:?}: {}", decibels(&loud));
        assert!((10.0..16.0).contains(&(decibels(&loud) - decibels(&soft))), "{timbre:?}");
        assert!(timbre == Timbre::Kit || centroid(&soft) < centroid(&loud), "{timbre:?}");
    }
}

#[test]
fn each_piece_of_the_kit_has_its_own_place_in_the_spectrum() {
    let places = [(36, 40.0..120.0), (45, 100.0..200.0), (38, 900.0..4000.0), (42, 7e3..11e3)];
    for (key, hertz) in places {
        let middle = centroid(&record(&mut struck(Timbre::Kit, key, 100), SECOND / 12));
        assert!(hertz.contains(&middle), "key {key}: {middle} Hz");
    }
    assert!(centroid(&record(&mut struck(Timbre::Hats, 60, 100), SECOND / 12)) > 5e3);
}

#[test]
fn a_closed_hi_hat_stops_an_open_one() {
    let [rings, is_stopped] = [38, 42].map(|next| {
        let mut synth = struck(Timbre::Kit, 46, 100);
        synth.strike(Timbre::Kit, note(next), Velocity::clamped(1));
        decibels(&record(&mut synth, SECOND / 4)[SECOND / 8..])
    });
    assert!(is_stopped < rings - 20.0, "{is_stopped} and {rings} dB");
}

#[test]
fn no_note_starts_bends_or_ends_with_a_click_and_no_harmonic_folds_back() {
    for (timbre, key) in PITCHED {
        let mut synth = struck(timbre, key, 127);
        let mut audio = [vec![0.0; 9], record(&mut synth, 4_801)].concat();
        synth.control(Channel::FIRST, Control::Bend(0.9));
        audio.extend(record(&mut synth, 4_801));
        synth.release(note(key));
        audio.extend(record(&mut synth, SECOND));
        // A fourth difference leaves little of a low tone, and three times a step.
        let edge = |it: &[f32]| (it[0] - 4.0 * it[1] + 6.0 * it[2] - 4.0 * it[3] + it[4]).abs();
        let sharpest = audio.windows(5).map(edge).fold(0.0, f32::max);
        assert!(sharpest < 0.02, "{timbre:?}: {sharpest}");
    }
    // The seventh harmonic of C8 is at 29.3 kHz.
    let audio = record(&mut struck(Timbre::Lead, 108, 127), SECOND / 10);
    assert!(power_at(&audio, 48_000.0 - 7.0 * 4186.0) < 1e-6 * power_at(&audio, 4186.0));
}

#[test]
fn the_block_size_changes_no_sample() {
    for timbre in Timbre::ALL {
        let (mut synth, mut out) = (struck(timbre, 38, 100), vec![0.0; SECOND]);
        out.chunks_mut(1).for_each(|block| synth.add_to(block));
        assert_eq!(out, record(&mut struck(timbre, 38, 100), SECOND));
    }
}

#[test]
fn every_key_at_once_at_any_rate_stays_in_range_and_ends() {
    for (timbre, rate) in
        Timbre::ALL.into_iter().flat_map(|it| [f32::NAN, 8e3, 44.1e3].map(|rate| (it, rate)))
    {
        let mut synth = Synth::new(rate);
        for key in (0..128).rev().chain([60; 20]) {
            synth.strike(timbre, note(key), Velocity::clamped(127));
            synth.tune(note(key), [f32::NAN, 1e30, -0.3][key as usize % 3]);
            synth.control(Channel::FIRST, Control::Bend(f32::NAN));
        }
        let mut out = record(&mut synth, 4_000);
        (0..128).for_each(|key| synth.release(note(key)));
        out.extend(record(&mut synth, 4 * SECOND));
        assert!(out.iter().all(|&it| it == 0.0 || (it.is_normal() && limit(it).abs() <= 1.0)));
        assert!(out.iter().any(|it| it.abs() > 0.1) && synth.is_silent(), "{timbre:?} at {rate}");
    }
}
