//! The latest notes that the track has sent, and what became of each. Audio thread.

use std::collections::VecDeque;

use crate::capture::{EARLIEST, ROUNDING};
use crate::midi::{Channel, Key, PlayedNote};
use crate::time::Ticks;

/// How early or late a note may be, and still be the one that was expected.
pub(super) const LEEWAY: Ticks = EARLIEST;

#[derive(Debug, Clone, Copy)]
pub(super) struct TrackNote {
    pub at: Ticks,
    pub channel: Channel,
    pub key: Key,
    pub level: f32,
    /// The note that it was taken for.
    pub expected: Option<PlayedNote>,
    /// The phrase stands in for it, so it has not been sent on.
    pub is_replaced: bool,
    pub is_down: bool,
}

/// Oldest first. It never grows past the room that it is made with.
pub(super) struct TrackNotes(VecDeque<TrackNote>);

impl TrackNotes {
    const KEPT: usize = 256;

    pub fn new() -> Self {
        Self(VecDeque::with_capacity(Self::KEPT))
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn push(&mut self, note: TrackNote) {
        if self.0.len() == Self::KEPT {
            self.0.pop_front();
        }
        self.0.push_back(note);
    }

    /// Those from `time` on, the latest first.
    pub fn since(&self, time: Ticks) -> impl Iterator<Item = &TrackNote> {
        self.0.iter().rev().take_while(move |it| it.at >= time)
    }

    /// The one that came for `expected`.
    pub fn answer_to(&self, expected: &PlayedNote) -> Option<&TrackNote> {
        self.since(expected.start - LEEWAY).find(|it| {
            let is_in_time = match it.expected {
                Some(taken_for) => (taken_for.start - expected.start).abs() <= ROUNDING,
                None => it.at <= expected.start + LEEWAY,
            };
            is_in_time && (it.channel, it.key) == (expected.channel, expected.key)
        })
    }

    /// Returns the note that was let go.
    pub fn release(&mut self, channel: Channel, key: Key) -> Option<TrackNote> {
        let note =
            self.0.iter_mut().find(|it| it.is_down && (it.channel, it.key) == (channel, key))?;
        note.is_down = false;
        Some(*note)
    }

    /// Those of one channel, or of all, but for one that began at `now`.
    pub fn release_all(&mut self, channel: Option<Channel>, now: Ticks) {
        for note in self.0.iter_mut().filter(|it| it.at < now) {
            note.is_down &= channel.is_some_and(|channel| channel != note.channel);
        }
    }

    /// Those that the phrase stands in for, which it then no longer does.
    pub fn take_replaced(&mut self) -> impl Iterator<Item = TrackNote> {
        self.0.iter_mut().filter_map(|it| std::mem::take(&mut it.is_replaced).then_some(*it))
    }

    /// The song goes back by `length` from `end`. A downbeat that was early for the end is one for
    /// the start.
    pub fn wrap(&mut self, end: Ticks, length: Ticks) {
        self.0.retain(|it| {
            it.at >= end - EARLIEST && it.expected.is_none_or(|it| it.start >= end - EARLIEST)
        });
        for note in &mut self.0 {
            (note.at, note.expected, note.is_down) = (note.at - length, None, false);
        }
    }
}
