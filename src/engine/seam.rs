//! Where one way of playing takes over from another. Audio thread.
//!
//! A note is meant for a place on the grid, and sounds before or after it as the player's timing and
//! Swing have it. So a change may move a note across the moment of the change, where it would sound
//! twice or not at all. The seam goes by the place that a note is meant for.

use crate::midi::{Channel, Key};
use crate::time::Ticks;

/// How far playing has come on the grid.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reached {
    /// The latest place that a note was struck for.
    place: Ticks,
    /// For each channel, a bit for each key that was struck for it.
    keys: [u128; 16],
}

impl Reached {
    pub const NOWHERE: Self = Self { place: Ticks(-Ticks::FOREVER.0), keys: [0; 16] };

    pub fn place(&self) -> Ticks {
        self.place
    }

    pub fn strike(&mut self, meant: Ticks, channel: Channel, key: Key) {
        if meant > self.place {
            *self = Self { place: meant, ..Self::NOWHERE };
        }
        if meant == self.place {
            self.keys[channel.index()] |= 1 << key.index();
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Seam {
    /// The first onset that was not played the old way.
    pub time: Ticks,
    /// The first place that the old way had yet to play.
    pub owed_from: Ticks,
    pub reached: Reached,
}

impl Seam {
    /// Whether the new way plays a note. One whose `time` is before the seam is made up for at once.
    pub fn admits(&self, time: Ticks, meant: Ticks, channel: Channel, key: Key) -> bool {
        let Reached { place, keys } = &self.reached;
        let is_new =
            meant > *place || (meant == *place && keys[channel.index()] >> key.index() & 1 == 0);
        is_new && (time >= self.time || meant >= self.owed_from)
    }
}
