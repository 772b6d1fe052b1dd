//! The input keys that are down, for Keys and While Playing. Audio thread.

use crate::midi::{Channel, Key};

/// Oldest first. Made with room for every key, each of which is in it at most once.
pub(super) struct HeldKeys(Vec<(Channel, Key)>);

impl HeldKeys {
    pub fn new() -> Self {
        Self(Vec::with_capacity(128))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn newest(&self) -> Option<Key> {
        self.0.last().map(|&(_, key)| key)
    }

    pub fn press(&mut self, channel: Channel, key: Key) {
        self.0.retain(|&(_, held)| held != key);
        self.0.push((channel, key));
    }

    /// Returns whether the key was down.
    pub fn release(&mut self, channel: Channel, key: Key) -> bool {
        let before = self.0.len();
        self.0.retain(|&held| held != (channel, key));
        self.0.len() < before
    }

    /// Releases those of one channel, or of all.
    pub fn release_all(&mut self, channel: Option<Channel>) {
        self.0.retain(|&(held, _)| channel.is_some_and(|channel| channel != held));
    }
}
