//! A small music box, for the notes.

use std::f64::consts::TAU;

use super::usable_rate;
use crate::midi::{Key, Velocity};
use crate::pitch::Pitch;

const TINES: usize = 32;
/// A tine's partials: the multiple of its pitch, the level, and how many times faster it dies away.
/// The last is the out-of-tune second mode of a bar clamped at one end, which makes the "ping".
const PARTIALS: [(f64, f64, f64); 3] = [(1.0, 1.0, 1.0), (2.0, 0.2, 2.0), (6.27, 0.12, 9.0)];
/// The level of the hardest strike. It leaves room for a chord.
const LOUDEST: f64 = 0.3;
/// A partial is dropped at this level, long before its numbers could become denormal.
const INAUDIBLE: f64 = 1e-4;
/// Seconds in which a partial falls to 1/e: at A4 while its key is held, and once it is released.
const RING: f64 = 0.7;
const DAMPED: f64 = 0.08;

/// Its output depends on the notes alone, not on how it is cut into blocks.
#[derive(Debug, Clone)]
pub(crate) struct MusicBox {
    sample_rate: f64,
    tines: [Tine; TINES],
}

impl MusicBox {
    pub fn new(sample_rate: f32) -> Self {
        Self { sample_rate: usable_rate(sample_rate), tines: [Tine::default(); TINES] }
    }

    /// When every tine is sounding, the quietest gives way.
    pub fn strike(&mut self, pitch: Pitch, velocity: Velocity) {
        let octaves = (f64::from(pitch.key.get()) + f64::from(pitch.detune) / 100.0 - 69.0) / 12.0;
        let cycles_per_sample = 440.0 * octaves.exp2() / self.sample_rate;
        let level = LOUDEST * (0.05 + 0.95 * (f64::from(velocity.get()) / 127.0).powi(2));
        // Short tines ring for less long.
        let ring = RING * (-octaves / 3.0).exp2() * self.sample_rate;
        let partials = PARTIALS.map(|(multiple, share, decay_rate)| {
            Partial::new(cycles_per_sample * multiple, level * share, ring / decay_rate)
        });
        if let Some(tine) = self.tines.iter_mut().min_by(|a, b| a.level().total_cmp(&b.level())) {
            *tine = Tine { held: Some(pitch.key), partials };
        }
    }

    pub fn release(&mut self, key: Key) {
        for tine in self.tines.iter_mut().filter(|tine| tine.held == Some(key)) {
            tine.held = None;
            tine.partials.iter_mut().for_each(|partial| partial.damp(DAMPED * self.sample_rate));
        }
    }

    /// Stops every tine at once.
    pub fn silence(&mut self) {
        self.tines.fill(Tine::default());
    }

    pub fn is_silent(&self) -> bool {
        self.tines.iter().flat_map(|tine| &tine.partials).all(|partial| partial.samples_left == 0)
    }

    /// Overwrites `out` with the next samples, which stay within ±1.
    pub fn render(&mut self, out: &mut [f32]) {
        out.fill(0.0);
        if self.is_silent() {
            return;
        }
        for partial in self.tines.iter_mut().flat_map(|tine| &mut tine.partials) {
            partial.add_to(out);
        }
        for sample in out {
            *sample /= (1.0 + *sample * *sample).sqrt();
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Tine {
    held: Option<Key>,
    partials: [Partial; PARTIALS.len()],
}

impl Tine {
    fn level(&self) -> f64 {
        self.partials[0].level()
    }
}

/// A dying sine: a point that spirals in towards zero, turned once for each sample.
#[derive(Debug, Clone, Copy, Default)]
struct Partial {
    point: (f64, f64),
    turn: (f64, f64),
    /// Samples in which it falls to 1/e.
    decay: f64,
    samples_left: usize,
}

impl Partial {
    fn new(cycles_per_sample: f64, level: f64, decay: f64) -> Self {
        // Past half the sample rate it would fold back as another pitch.
        if cycles_per_sample >= 0.5 {
            return Self::default();
        }
        let (sin, cos) = (TAU * cycles_per_sample).sin_cos();
        let mut partial =
            Self { point: (level, 0.0), turn: (cos, sin), decay: f64::INFINITY, samples_left: 1 };
        partial.damp(decay);
        partial
    }

    fn level(&self) -> f64 {
        if self.samples_left == 0 { 0.0 } else { self.point.0.hypot(self.point.1) }
    }

    /// Makes it die away with `decay`, if that is faster.
    fn damp(&mut self, decay: f64) {
        if decay < self.decay && self.samples_left > 0 {
            let shrink = (self.decay.recip() - decay.recip()).exp();
            self.turn = (self.turn.0 * shrink, self.turn.1 * shrink);
            self.decay = decay;
            self.samples_left = (decay * (self.level() / INAUDIBLE).ln()) as usize;
        }
    }

    fn add_to(&mut self, out: &mut [f32]) {
        let sounding = self.samples_left.min(out.len());
        let ((mut x, mut y), (cos, sin)) = (self.point, self.turn);
        for sample in &mut out[..sounding] {
            (x, y) = (x * cos - y * sin, x * sin + y * cos);
            *sample += y as f32;
        }
        self.point = (x, y);
        self.samples_left -= sounding;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const A4: Key = Key::clamped(69);

    fn struck(pitch: Pitch) -> MusicBox {
        let mut music_box = MusicBox::new(48_000.0);
        music_box.strike(pitch, Velocity::DEFAULT);
        music_box
    }

    fn listen(music_box: &mut MusicBox, samples: usize, block: usize) -> Vec<f32> {
        let mut out = vec![f32::NAN; samples];
        out.chunks_mut(block).for_each(|block| music_box.render(block));
        out
    }

    #[test]
    fn a_note_sounds_at_its_pitch_detuned_or_not() {
        for (detune, hertz) in [(0, 440), (-40, 430)] {
            let second = listen(&mut struck(Pitch { key: A4, detune }), 48_000, 512);
            let cycles = second.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
            assert!(cycles.abs_diff(hertz) <= 1, "{cycles} Hz");
        }
    }

    #[test]
    fn a_released_note_dies_within_a_second_while_a_held_one_rings() {
        let (mut held, mut released) = (struck(A4.into()), struck(A4.into()));
        held.release(Key::MIDDLE_C);
        released.release(A4);
        listen(&mut held, 48_000, 512);
        listen(&mut released, 48_000, 512);
        assert!(released.is_silent() && !held.is_silent());
        held.silence();
        assert_eq!(listen(&mut held, 8, 8), [0.0; 8]);
    }

    #[test]
    fn the_block_size_changes_no_sample() {
        let rendered = |block| listen(&mut struck(A4.into()), 50_000, block);
        assert_eq!(rendered(1), rendered(441));
    }

    #[test]
    fn every_key_at_once_at_any_rate_stays_in_range_and_ends() {
        for sample_rate in [f32::NAN, 0.0, 8_000.0, 44_100.0] {
            let mut music_box = MusicBox::new(sample_rate);
            for key in (0..128).rev().chain([60; 40]) {
                music_box.strike(Key::clamped(key).into(), Velocity::clamped(127));
            }
            let out = listen(&mut music_box, 1_000_000, 4096);
            assert!(out.iter().all(|&x| x == 0.0 || (x.is_normal() && x.abs() <= 1.0)));
            assert!(out.iter().any(|x| x.abs() > 0.1) && music_box.is_silent());
        }
    }
}
