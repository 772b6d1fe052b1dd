//! The framework knows of Shift and the locks only from the keys that it is sent. So when it gets
//! the keyboard back, it is sent what it has missed.

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ConnectionExt as _, EventMask, KEY_PRESS_EVENT, KEY_RELEASE_EVENT, KeyButMask, KeyPressEvent,
    Window,
};

use super::{Fallible, Server};

/// Caps Lock and Num Lock.
const LOCKS: [KeyButMask; 2] = [KeyButMask::LOCK, KeyButMask::MOD2];

impl Server {
    pub fn modifiers(&self) -> Fallible<KeyButMask> {
        Ok(self.display.query_pointer(self.root)?.reply()?.mask)
    }

    /// `last_seen` are the modifiers as `window` last knew them, if it has been without keys since.
    pub fn send_modifiers(&self, window: Window, last_seen: Option<KeyButMask>) -> Fallible<()> {
        let (state, down) = (self.modifiers()?, self.display.query_keymap()?.reply()?.keys);
        let send = |detail, response_type| {
            let (root, event) = (self.root, window);
            let key =
                KeyPressEvent { response_type, detail, root, event, state, ..Default::default() };
            self.display.send_event(false, window, EventMask::KEY_PRESS, key).map(drop)
        };
        let tap = |key| send(key, KEY_PRESS_EVENT).and_then(|()| send(key, KEY_RELEASE_EVENT));
        let mapping = self.display.get_modifier_mapping()?.reply()?.keycodes;
        let mut held = Vec::new();
        for (bit, keys) in mapping.chunks((mapping.len() / 8).max(1)).enumerate() {
            let (mask, mut keys) =
                (KeyButMask::from(1_u16 << bit), keys.iter().filter(|&&it| it != 0));
            if !LOCKS.contains(&mask) {
                for &key in keys {
                    // The tap lifts one that was down as the window opened.
                    send(key, KEY_RELEASE_EVENT).and_then(|()| tap(key))?;
                    held.extend((down[usize::from(key / 8)] >> (key % 8) & 1 == 1).then_some(key));
                }
            } else if last_seen.is_some_and(|it| it.contains(mask) != state.contains(mask)) {
                keys.next().map(|&key| tap(key)).transpose()?;
            }
        }
        held.into_iter().try_for_each(|key| send(key, KEY_PRESS_EVENT))?;
        Ok(self.display.flush()?)
    }
}
