//! The input keys that are down, for Keys and Latch. Audio thread.
//!
//! Times here are in samples, as [`Ledger::elapsed`](crate::engine::ledger::Ledger::elapsed) counts.

use crate::midi::{Channel, Key};

/// Keys that go down or up within so many seconds of each other are moved by one hand.
const TOGETHER: f64 = 0.04;

#[derive(Debug, Clone, Copy)]
struct HeldKey {
    channel: Channel,
    key: Key,
    pressed_at: u64,
    /// Presses that have had no note-off yet. With none, the pedal holds it.
    presses: u8,
}

pub(super) struct HeldKeys {
    /// Oldest first. Made with room for every key of every channel, each of which is in it at most once.
    keys: Vec<HeldKey>,
    pedals: [bool; 16],
    together: u64,
    last_lift: Option<u64>,
    /// The newest key has been lifted, and the others may be about to follow.
    waits_until: Option<u64>,
}

impl HeldKeys {
    pub fn new() -> Self {
        let keys = Vec::with_capacity(16 * 128);
        Self { keys, pedals: [false; 16], together: 0, last_lift: None, waits_until: None }
    }

    pub fn set_sample_rate(&mut self, sample_rate: f64) {
        self.together = (TOGETHER * sample_rate).round() as u64;
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// The key that plays. There is none while a hand may be lifting.
    pub fn newest(&self) -> Option<Key> {
        self.keys.last().filter(|_| self.waits_until.is_none()).map(|it| it.key)
    }

    pub fn waits_until(&self) -> Option<u64> {
        self.waits_until
    }

    /// Returns whether a wait has ended by `now`.
    pub fn end_wait(&mut self, now: u64) -> bool {
        self.waits_until.take_if(|until| *until <= now).is_some()
    }

    pub fn press(&mut self, channel: Channel, key: Key, now: u64) {
        let before = self.index_of(channel, key).map(|index| self.keys.remove(index));
        // A key that is struck twice at once may get only one note-off.
        let overlapped = before.filter(|it| it.pressed_at != now).map_or(0, |it| it.presses);
        self.keys.push(HeldKey {
            channel,
            key,
            pressed_at: now,
            presses: overlapped.saturating_add(1),
        });
        self.waits_until = None;
    }

    fn index_of(&self, channel: Channel, key: Key) -> Option<usize> {
        self.keys.iter().position(|held| (held.channel, held.key) == (channel, key))
    }

    pub fn is_down(&self, channel: Channel, key: Key) -> bool {
        self.index_of(channel, key).is_some_and(|index| self.keys[index].presses > 0)
    }

    /// A host that stops or jumps sends one note-off for a key, however often it was pressed.
    pub fn forget_overlaps(&mut self) {
        self.keys.iter_mut().for_each(|held| held.presses = held.presses.min(1));
    }

    /// The pedal keeps the key down, if it `may_hold`.
    pub fn release(&mut self, channel: Channel, key: Key, now: u64, may_hold: bool) {
        let Some(index) = self.index_of(channel, key) else { return };
        let presses = &mut self.keys[index].presses;
        *presses = presses.saturating_sub(1);
        if *presses > 0 || (may_hold && self.pedals[channel.index()]) {
            return;
        }
        let lifted = self.keys.remove(index);
        let was_playing = index == self.keys.len() || self.waits_until.is_some();
        // From one key back to another is a trill, which cannot wait. Anything more may be a chord.
        let may_be_a_hand = self.keys.last().is_some_and(|next| {
            self.keys.len() > 1
                || lifted.pressed_at.abs_diff(next.pressed_at) <= self.together
                || self.last_lift.is_some_and(|last| now - last <= self.together)
        });
        self.waits_until = (was_playing && may_be_a_hand).then_some(now + self.together);
        self.last_lift = Some(now);
    }

    pub fn is_pedal_down(&self, channel: Channel) -> bool {
        self.pedals[channel.index()]
    }

    pub fn pedal(&mut self, channel: Channel, is_down: bool) {
        self.pedals[channel.index()] = is_down;
        self.keys.retain(|held| is_down || held.presses > 0 || held.channel != channel);
    }

    /// Releases those of one channel, or of all.
    pub fn release_all(&mut self, channel: Option<Channel>) {
        self.keys.retain(|held| channel.is_some_and(|channel| channel != held.channel));
    }
}
