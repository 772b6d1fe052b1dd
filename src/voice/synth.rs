//! Plays one part's notes, with its bends and its pedal.

use super::patch::Patch;
use super::sounding::Sounding;
use super::{Timbre, usable_rate};
use crate::midi::{Channel, Control, Key, Velocity};

const VOICES: usize = 48;
/// In semitones, as most synths have it.
const BEND_RANGE: f64 = 2.0;
/// Seconds in which a hi-hat falls to 1/e once the next is struck.
const CHOKE: f64 = 0.008;

/// Its output depends on the notes alone, not on how it is cut into blocks.
#[derive(Debug, Clone)]
pub(crate) struct Synth {
    sample_rate: f64,
    voices: [Voice; VOICES],
    channels: [Controls; 16],
}

#[derive(Debug, Clone, Copy, Default)]
struct Controls {
    /// In semitones.
    bend: f64,
    is_pedalled: bool,
}

#[derive(Debug, Clone, Copy, Default)]
struct Voice {
    sound: Sounding,
    channel: Channel,
    /// While it is down.
    key: Option<Key>,
    /// In semitones.
    tuning: f64,
    /// In samples, until it has been damped. A drum has none.
    release: Option<f64>,
    is_a_hi_hat: bool,
}

impl Synth {
    pub fn new(sample_rate: f32) -> Self {
        let (voices, channels) = ([Voice::default(); VOICES], Default::default());
        Self { sample_rate: usable_rate(sample_rate), voices, channels }
    }

    /// When every voice is sounding, the quietest gives way.
    pub fn strike(&mut self, timbre: Timbre, (channel, key): (Channel, Key), velocity: Velocity) {
        let (patch, rate) = (Patch::of(timbre, key), self.sample_rate);
        for voice in self.voices.iter_mut().filter(|it| it.is_a_hi_hat && patch.is_a_hi_hat) {
            voice.sound.damp(CHOKE * rate);
        }
        let mut struck = Voice {
            sound: Sounding::new(&patch, velocity, rate),
            channel,
            key: Some(key),
            tuning: 0.0,
            release: patch.release.map(|seconds| seconds * rate),
            is_a_hi_hat: patch.is_a_hi_hat,
        };
        struck.follow(self.channels[channel.index()]);
        let voices = self.voices.iter_mut();
        if let Some(voice) = voices.min_by(|a, b| a.sound.level().total_cmp(&b.sound.level())) {
            *voice = struck;
        }
    }

    pub fn release(&mut self, note: (Channel, Key)) {
        self.change(note, |voice| voice.key = None);
    }

    /// Bends one note, besides what its channel does.
    pub fn tune(&mut self, note: (Channel, Key), semitones: f32) {
        if semitones.is_finite() {
            self.change(note, |voice| voice.tuning = f64::from(semitones).clamp(-120.0, 120.0));
        }
    }

    fn change(&mut self, (channel, key): (Channel, Key), change: impl Fn(&mut Voice)) {
        for voice in
            self.voices.iter_mut().filter(|it| (it.channel, it.key) == (channel, Some(key)))
        {
            change(voice);
            voice.follow(self.channels[channel.index()]);
        }
    }

    pub fn control(&mut self, channel: Channel, control: Control) {
        let controls = &mut self.channels[channel.index()];
        match control {
            Control::Bend(level @ 0.0..=1.0) => {
                controls.bend = f64::from(level - Control::CENTRED) * 2.0 * BEND_RANGE;
            }
            Control::Controller(Control::PEDAL, level) => controls.is_pedalled = level >= 0.5,
            _ => return,
        }
        let voices = self.voices.iter_mut().filter(|it| it.channel == channel);
        voices.for_each(|voice| voice.follow(*controls));
    }

    /// Stops every voice at once.
    pub fn silence(&mut self) {
        self.voices.fill(Voice::default());
        self.channels = Default::default();
    }

    pub fn is_silent(&self) -> bool {
        self.voices.iter().all(|voice| voice.sound.level() == 0.0)
    }

    /// Adds the next samples to `out`.
    pub fn add_to(&mut self, out: &mut [f32]) {
        self.voices.iter_mut().for_each(|voice| voice.sound.add_to(out));
    }
}

impl Voice {
    fn follow(&mut self, controls: Controls) {
        let Some(release) = self.release else { return };
        self.sound.bend(self.tuning + controls.bend);
        if self.key.is_none() && !controls.is_pedalled {
            self.sound.damp(release);
            self.release = None;
        }
    }
}

/// Keeps a sample within ±1, and leaves all but the loudest as they are.
pub(crate) fn limit(sample: f32) -> f32 {
    const KNEE: f32 = 0.7;
    let over = (sample.abs() - KNEE) / (1.0 - KNEE);
    if over > 0.0 { (KNEE + (1.0 - KNEE) * over.tanh()).copysign(sample) } else { sample }
}
