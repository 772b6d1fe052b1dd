//! Between ticks and samples, within one block. Audio thread.

use crate::time::Ticks;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Ruler {
    /// The position of the block's first sample, in ticks.
    start: f64,
    ticks_per_sample: f64,
}

impl Ruler {
    pub fn start(self) -> f64 {
        self.start
    }

    pub fn ticks_per_sample(self) -> f64 {
        self.ticks_per_sample
    }

    /// The same tempo from another position.
    pub fn starting_at(self, start: f64) -> Self {
        Self { start, ..self }
    }

    pub fn set_ticks_per_sample(&mut self, ticks_per_sample: f64) {
        self.ticks_per_sample = ticks_per_sample;
    }

    pub fn take_tempo(&mut self, other: Self) {
        self.ticks_per_sample = other.ticks_per_sample;
    }

    pub fn exact(self, sample: u32) -> f64 {
        self.start + f64::from(sample) * self.ticks_per_sample
    }

    /// The tick that an event at `sample` was most likely written on.
    pub fn nearest(self, sample: u32) -> Ticks {
        Ticks(floor(self.exact(sample) + 0.5))
    }

    /// The first tick that is played at `sample` or later. Each tick is played at its nearest
    /// sample.
    pub fn horizon(self, sample: u32) -> Ticks {
        Ticks(-floor(0.5 * self.ticks_per_sample - self.exact(sample)))
    }

    /// The last tick that is played at `sample` or earlier.
    pub fn reached(self, sample: u32) -> Ticks {
        self.horizon(sample + 1) - Ticks::ONE
    }

    /// The sample from `from` on at which `tick` is reached, or `to` if that is sooner.
    pub fn sample(self, tick: Ticks, from: u32, to: u32) -> u32 {
        if tick >= self.horizon(to) {
            return to;
        }
        // The estimate can be one off, and must agree with `horizon` for no tick to be lost.
        let estimate =
            (((tick.0 as f64 - self.start) / self.ticks_per_sample) as u32).clamp(from, to);
        (estimate.saturating_sub(1).max(from)..to)
            .find(|&sample| self.reached(sample) >= tick)
            .unwrap_or(to)
    }

    /// Makes `sample` fall at `position`.
    pub fn place(&mut self, sample: u32, position: f64) {
        self.start = position - f64::from(sample) * self.ticks_per_sample;
    }

    /// On to the next block.
    pub fn advance(&mut self, samples: u32) {
        self.start = self.exact(samples);
    }
}

/// `f64::floor` is a library call on the oldest x86 processors that we build for.
fn floor(value: f64) -> i64 {
    let whole = value as i64;
    whole - i64::from(whole as f64 > value)
}
