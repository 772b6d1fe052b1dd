//! A set of keys on channels, which does not allocate.

use crate::midi::{Channel, Key};

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct KeySet([u128; 16]);

impl KeySet {
    pub fn insert(&mut self, channel: Channel, key: Key) {
        self.0[channel.index()] |= 1 << key.index();
    }

    pub fn iter(&self) -> impl Iterator<Item = (Channel, Key)> {
        let used = Channel::all().filter(|channel| self.0[channel.index()] != 0);
        let all = used.flat_map(|channel| (0..128).map(move |key| (channel, Key::clamped(key))));
        all.filter(|&(channel, key)| self.contains(channel, key))
    }

    pub fn contains(&self, channel: Channel, key: Key) -> bool {
        self.0[channel.index()] >> key.index() & 1 == 1
    }
}
