//! Which keys a roll shows, and what they are called.

use crate::midi::{Key, Velocity};

/// The keys that have a row, lowest first. Never empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::editor) struct Rows {
    pub(super) keys: Vec<Key>,
    pub(super) is_kit: bool,
}

impl Rows {
    /// For drums, only the keys that are played.
    pub fn around(keys: impl Iterator<Item = Key>, is_drums: bool) -> Self {
        const FEWEST: i64 = 15;
        let mut is_played = [false; 128];
        keys.for_each(|key| is_played[key.index()] = true);
        let played: Vec<_> = (0..128).filter(|&key| is_played[key as usize]).collect();
        if is_drums && !played.is_empty() {
            return Self { keys: played.into_iter().map(Key::clamped).collect(), is_kit: true };
        }
        let (low, high) = (*played.first().unwrap_or(&60), *played.last().unwrap_or(&72));
        let count = (high - low + 3).max(FEWEST);
        Self::centred((low + high + 1) / 2, count)
    }

    pub fn centred(middle: i64, count: i64) -> Self {
        let lowest = (middle - count / 2).min(128 - count).max(0);
        Self {
            keys: (lowest..(lowest + count).min(128)).map(Key::clamped).collect(),
            is_kit: false,
        }
    }

    pub fn middle(&self) -> i64 {
        self.keys[self.keys.len() / 2].get().into()
    }

    /// A drum is called as in General MIDI.
    pub fn name(&self, key: Key) -> String {
        let piece = match key.get() {
            _ if !self.is_kit => return key.to_string(),
            35 | 36 => "Kick",
            37 => "Rim",
            38 | 40 => "Snare",
            39 => "Clap",
            42 | 44 => "Hat",
            46 => "Open",
            41 | 43 | 45 | 47 | 48 | 50 => "Tom",
            49 | 57 => "Crash",
            51 | 59 => "Ride",
            _ => return key.to_string(),
        };
        piece.into()
    }

    /// What pointing at a note says.
    pub fn describe(&self, key: Key, velocity: Velocity) -> String {
        format!("{}  ·  velocity {}", self.name(key), velocity.get())
    }
}
