//! Which keys and pedals are down, so that ons and offs are paired as the file reader pairs them.

use std::collections::BTreeMap;

use crate::midi::{Channel, Key};

#[derive(Debug, Clone, Copy, Default)]
struct KeyState {
    /// Strikes that have had no note-off yet. Where notes overlap, the last one ends the latest.
    down: u32,
    /// Its latest note has had a note-off, and rings on under the pedal.
    rings: bool,
}

#[derive(Debug, Default)]
pub(super) struct Keyboard {
    /// Those that are down or ring.
    keys: BTreeMap<(Channel, Key), KeyState>,
    pedals: [bool; 16],
}

impl Keyboard {
    /// Whether the end of this key's latest note may be still to come.
    pub fn holds(&self, channel: Channel, key: Key) -> bool {
        self.keys.contains_key(&(channel, key))
    }

    /// Whether the pedal holds this key's latest note, even if an earlier note-off seemed to end it.
    pub fn rings(&self, channel: Channel, key: Key) -> bool {
        self.keys.get(&(channel, key)).is_some_and(|state| state.rings)
    }

    pub fn strike(&mut self, channel: Channel, key: Key) {
        let state = self.keys.entry((channel, key)).or_default();
        *state = KeyState { down: state.down.saturating_add(1), rings: false };
    }

    /// Returns whether the key's latest note ends here.
    pub fn release(&mut self, channel: Channel, key: Key) -> bool {
        let Some(state) = self.keys.get_mut(&(channel, key)).filter(|it| it.down > 0) else {
            return false;
        };
        let rings = self.pedals[channel.index()];
        *state = KeyState { down: state.down - 1, rings };
        if state.down == 0 && !rings {
            self.keys.remove(&(channel, key));
        }
        !rings
    }

    /// Returns the keys whose notes end here.
    pub fn pedal(&mut self, channel: Channel, is_down: bool) -> Vec<Key> {
        self.pedals[channel.index()] = is_down;
        let mut damped = Vec::new();
        self.keys.retain(|&(its_channel, key), state| {
            if !is_down && its_channel == channel && state.rings {
                state.rings = false;
                damped.push(key);
            }
            state.down > 0 || state.rings
        });
        damped
    }

    /// Lets go of the keys that `ends` chooses. The pedals stay as they are.
    pub fn let_go(&mut self, mut ends: impl FnMut(Channel, Key) -> bool) {
        self.keys.retain(|&(channel, key), _| !ends(channel, key));
    }
}
