//! One note while it sounds: some harmonics, and a band of noise.

use std::f64::consts::{PI, TAU};

use super::patch::{HARMONICS, Noise, Patch, Tone};
use crate::midi::Velocity;

/// A note ends at this level, long before its numbers could become denormal.
const INAUDIBLE: f64 = 1e-4;
/// In cycles to the sample. What is higher would fold back as another pitch.
const HIGHEST: f64 = 0.45;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sounding {
    tone: Harmonics,
    noise: Band,
    /// From 0 to 1 in the attack, and what is added to it in each sample.
    swell: (f64, f64),
}

/// A level that falls towards a floor.
#[derive(Debug, Clone, Copy, Default)]
struct Fall {
    over: f64,
    floor: f64,
    kept: f64,
}

impl Fall {
    fn new(from: f64, floor: f64, samples: f64) -> Self {
        Self { over: from - floor, floor, kept: (-samples.recip()).exp() }
    }

    fn level(self) -> f64 {
        self.floor + self.over
    }

    fn next(&mut self) -> f64 {
        self.over = if self.over < INAUDIBLE { 0.0 } else { self.over * self.kept };
        self.level()
    }

    fn end_in(&mut self, samples: f64) {
        *self = Self::new(self.level(), 0.0, samples);
    }
}

impl Sounding {
    pub fn new(patch: &Patch, velocity: Velocity, sample_rate: f64) -> Self {
        let force = f64::from(velocity.get()) / 127.0;
        let gain = 0.06 + 0.94 * force * force;
        Self {
            tone: Harmonics::new(&patch.tone, gain, 0.6 + 0.4 * force, sample_rate),
            noise: Band::new(&patch.noise, gain, sample_rate),
            swell: (0.0, (patch.attack * sample_rate).recip()),
        }
    }

    pub fn level(&self) -> f64 {
        self.tone.level.level() + self.noise.level.level()
    }

    pub fn bend(&mut self, semitones: f64) {
        self.tone.bend = (semitones / 12.0).exp2();
        self.tone.tune();
    }

    /// Has it fall to 1/e in so many samples.
    pub fn damp(&mut self, samples: f64) {
        self.tone.level.end_in(samples);
        self.noise.level.end_in(samples);
    }

    pub fn add_to(&mut self, out: &mut [f32]) {
        for sample in out {
            if self.level() == 0.0 {
                return;
            }
            self.swell.0 = (self.swell.0 + self.swell.1).min(1.0);
            *sample += (self.swell.0 * (self.tone.next() + self.noise.next())) as f32;
        }
    }
}

/// A point that goes round the unit circle. The harmonics' sines follow from its own.
#[derive(Debug, Clone, Copy, Default)]
struct Harmonics {
    point: (f64, f64),
    turn: (f64, f64),
    cycles_per_sample: f64,
    bend: f64,
    shares: [f64; HARMONICS],
    /// How many of them are low enough to be played.
    count: usize,
    level: Fall,
    /// Each harmonic is this share of the one below, besides its own.
    brightness: Fall,
    sharpness: Fall,
}

impl Harmonics {
    fn new(tone: &Tone, gain: f64, brightness: f64, sample_rate: f64) -> Self {
        let (level, (mellowing, mellowest)) = (tone.level * gain, tone.mellowing);
        let mut harmonics = Self {
            point: (1.0, 0.0),
            cycles_per_sample: tone.hertz / sample_rate,
            bend: 1.0,
            shares: tone.harmonics,
            level: Fall::new(level, level * tone.sustain, tone.decay * sample_rate),
            brightness: Fall::new(brightness, brightness * mellowest, mellowing * sample_rate),
            sharpness: Fall::new(tone.drop.0, 0.0, tone.drop.1 * sample_rate),
            ..Self::default()
        };
        harmonics.tune();
        harmonics
    }

    fn tune(&mut self) {
        let cycles = self.cycles_per_sample * self.bend * (1.0 + self.sharpness.level());
        let (sin, cos) = (TAU * cycles).sin_cos();
        (self.turn, self.count) = ((cos, sin), HARMONICS.min((HIGHEST / cycles) as usize));
    }

    fn next(&mut self) -> f64 {
        if self.level.level() == 0.0 {
            return 0.0;
        }
        if self.sharpness.level() > 0.0 {
            self.sharpness.next();
            self.tune();
        }
        let ((x, y), (cos, sin)) = (self.point, self.turn);
        self.point = (x * cos - y * sin, x * sin + y * cos);
        let (brightness, (x, y)) = (self.brightness.next(), self.point);
        let (mut below, mut sine, mut weight, mut sum) = (0.0, y, 1.0, 0.0);
        for share in &self.shares[..self.count] {
            sum += share * weight * sine;
            (below, sine, weight) = (sine, 2.0 * x * sine - below, weight * brightness);
        }
        sum * self.level.next()
    }
}

/// White noise through a state-variable band-pass. Every strike has the same noise.
#[derive(Debug, Clone, Copy, Default)]
struct Band {
    level: Fall,
    random: u32,
    pitch: f64,
    damping: f64,
    /// It makes the band as loud at any width and any sample rate.
    makeup: f64,
    state: (f64, f64),
}

impl Band {
    fn new(noise: &Noise, gain: f64, sample_rate: f64) -> Self {
        let cycles = (noise.hertz / sample_rate).min(HIGHEST);
        let (pitch, damping) = ((PI * cycles).tan(), noise.q.recip());
        let width = damping * (TAU * cycles).sin() / 2.0;
        Self {
            level: Fall::new(noise.level * gain, 0.0, noise.decay * sample_rate),
            random: 1,
            pitch,
            damping,
            makeup: damping * (3.0 * (1.0 + width) / width).sqrt(),
            state: (0.0, 0.0),
        }
    }

    fn next(&mut self) -> f64 {
        if self.level.level() == 0.0 {
            return 0.0;
        }
        self.random = self.random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let white = f64::from(self.random.cast_signed()) / f64::from(i32::MAX);
        let (pitch, (first, second)) = (self.pitch, self.state);
        let band = (first + pitch * (white - second)) / (1.0 + pitch * (pitch + self.damping));
        self.state = (2.0 * band - first, second + 2.0 * pitch * band);
        band * self.makeup * self.level.next()
    }
}
