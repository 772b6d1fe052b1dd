//! A track's notes, packed. A file may hold one in every three bytes, and at full size they would
//! take eight times its room.

use std::iter::{Copied, Map};
use std::{slice, vec};

use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::time::Ticks;

#[derive(Debug, Clone, Default)]
pub(crate) struct Notes(Vec<Packed>);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Packed {
    start: ShortTicks,
    length: ShortTicks,
    key: Key,
    velocity: Velocity,
    channel: Channel,
}

/// Five bytes, with a sign. They hold the longest song in the finest ticks that a file can have.
#[derive(Debug, Clone, Copy)]
struct ShortTicks([u8; 5]);

impl ShortTicks {
    const MOST: i64 = (1 << 39) - 1;

    fn new(ticks: Ticks) -> Self {
        let [a, b, c, d, e, ..] = ticks.0.min(Self::MOST).to_le_bytes();
        Self([a, b, c, d, e])
    }

    fn get(self) -> Ticks {
        let [a, b, c, d, e] = self.0;
        Ticks(i64::from_le_bytes([0, 0, 0, a, b, c, d, e]) >> 24)
    }
}

impl Packed {
    fn new(PlayedNote { start, key, length, velocity, channel }: PlayedNote) -> Self {
        let (start, length) = (ShortTicks::new(start), ShortTicks::new(length));
        Self { start, length, key, velocity, channel }
    }

    fn unpack(self) -> PlayedNote {
        let Self { start, length, key, velocity, channel } = self;
        PlayedNote { start: start.get(), key, length: length.get(), velocity, channel }
    }
}

impl Notes {
    pub fn iter(&self) -> <&Self as IntoIterator>::IntoIter {
        self.into_iter()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn push(&mut self, note: PlayedNote) {
        if self.0.len() == self.0.capacity() {
            // Doubling could take as much room again as the notes need.
            self.0.reserve_exact(self.0.len() / 8 + 16);
        }
        self.0.push(Packed::new(note));
    }

    pub(super) fn change<T>(
        &mut self,
        index: usize,
        change: impl FnOnce(&mut PlayedNote) -> T,
    ) -> T {
        let mut note = self.0[index].unpack();
        let result = change(&mut note);
        self.0[index] = Packed::new(note);
        result
    }

    pub(super) fn change_each(&mut self, mut change: impl FnMut(&mut PlayedNote)) {
        (0..self.len()).for_each(|index| self.change(index, &mut change));
    }

    /// Returns whether any were left out. The notes are in order of start.
    pub(super) fn keep_before(&mut self, end: Ticks) -> bool {
        let (all, kept) = (self.len(), self.0.partition_point(|note| note.start.get() < end));
        self.0.truncate(kept);
        self.0.shrink_to_fit();
        kept < all
    }
}

type Unpack = fn(Packed) -> PlayedNote;

impl<'a> IntoIterator for &'a Notes {
    type Item = PlayedNote;
    type IntoIter = Map<Copied<slice::Iter<'a, Packed>>, Unpack>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter().copied().map(Packed::unpack)
    }
}

impl IntoIterator for Notes {
    type Item = PlayedNote;
    type IntoIter = Map<vec::IntoIter<Packed>, Unpack>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter().map(Packed::unpack)
    }
}
