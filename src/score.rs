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

/// Lets each key of a channel sound once at a time: notes in unison become the first of them, and
/// a key that is struck again is released first. `sounds` are in order of start.
pub(crate) fn release_before_striking<Origin>(sounds: &mut Vec<(Sound, Origin)>) {
    let mut last_on_key = vec![[None::<u32>; 128]; 16];
    let mut kept = 0;
    for index in 0..sounds.len() {
        let sound = sounds[index].0;
        let last = &mut last_on_key[sound.channel.index()][sound.pitch.key.index()];
        if let Some((earlier, _)) = last.map(|place| &mut sounds[place as usize]) {
            if earlier.start == sound.start {
                earlier.length = earlier.length.max(sound.length);
                continue;
            }
            earlier.length = earlier.length.min(sound.start - earlier.start);
        }
        *last = Some(kept as u32);
        sounds.swap(kept, index);
        kept += 1;
    }
    sounds.truncate(kept);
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
