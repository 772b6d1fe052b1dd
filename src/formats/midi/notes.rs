//! A track's notes, packed. A file may hold one in every three bytes, and at full size they would
//! take eight times its room.

use std::iter::{Copied, Flatten, Map};
use std::{slice, vec};

use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::time::Ticks;

const BLOCK: usize = 1 << 14;

/// In blocks, all full but the last, since one long list needs twice its room while it grows.
#[derive(Debug, Clone, Default)]
pub(crate) struct Notes(Vec<Vec<Packed>>);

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

    fn change<T>(&mut self, change: impl FnOnce(&mut PlayedNote) -> T) -> T {
        let mut note = self.unpack();
        let result = change(&mut note);
        *self = Self::new(note);
        result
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
        self.0.last().map_or(0, |last| (self.0.len() - 1) * BLOCK + last.len())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn push(&mut self, note: PlayedNote) {
        match self.0.last_mut().filter(|last| last.len() < BLOCK) {
            Some(last) => last.push(Packed::new(note)),
            None => self.0.push(vec![Packed::new(note)]),
        }
    }

    pub(super) fn change<T>(
        &mut self,
        index: usize,
        change: impl FnOnce(&mut PlayedNote) -> T,
    ) -> T {
        self.0[index / BLOCK][index % BLOCK].change(change)
    }

    pub(super) fn change_each(&mut self, mut change: impl FnMut(&mut PlayedNote)) {
        self.0.iter_mut().flatten().for_each(|note| note.change(&mut change));
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.0.last_mut().into_iter().for_each(Vec::shrink_to_fit);
    }

    /// Returns whether any were left out. The notes are in order of start.
    pub(super) fn keep_before(&mut self, end: Ticks) -> bool {
        let all = self.len();
        self.0.retain_mut(|block| {
            block.truncate(block.partition_point(|note| note.start.get() < end));
            !block.is_empty()
        });
        self.len() < all
    }
}

type Unpack = fn(Packed) -> PlayedNote;

impl<'a> IntoIterator for &'a Notes {
    type Item = PlayedNote;
    type IntoIter = Map<Copied<Flatten<slice::Iter<'a, Vec<Packed>>>>, Unpack>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter().flatten().copied().map(Packed::unpack)
    }
}

impl IntoIterator for Notes {
    type Item = PlayedNote;
    type IntoIter = Map<Flatten<vec::IntoIter<Vec<Packed>>>, Unpack>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter().flatten().map(Packed::unpack)
    }
}
