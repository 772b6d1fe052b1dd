//! Notes as they leave Budwood, for a synth or a file.

use crate::midi::{Channel, Velocity};
use crate::pitch::{Pitch, RootedScale};
use crate::time::{Metre, Ticks};

/// One note, ready to be played.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sound {
    pub start: Ticks,
    /// At least one tick.
    pub length: Ticks,
    pub pitch: Pitch,
    pub velocity: Velocity,
    pub channel: Channel,
    /// From 0. Of voices in unison on one channel, the first.
    pub voice: usize,
}

impl Sound {
    pub fn end(&self) -> Ticks {
        self.start + self.length
    }
}

/// A piece of an exact length.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Score {
    /// In order of start, and none ends after `length`. The first may start up to a 32nd before
    /// zero, where the seed was played early.
    pub sounds: Vec<Sound>,
    pub length: Ticks,
    pub metre: Metre,
    /// `None` for drums.
    pub key: Option<RootedScale>,
}
