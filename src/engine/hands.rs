//! What the audio thread must know of the input at once: which keys are down, for Keys, and whether
//! a bar has been silent, for While Playing.

use crate::midi::{Channel, Key};
use crate::time::Ticks;

pub(super) struct Hands {
    /// Oldest first. Made with room for every key, each of which is in it once.
    held: Vec<(Channel, Key)>,
    /// Input has sounded in this bar, or not all of the bar was heard.
    bar_has_notes: bool,
    /// While Playing rests from this position until a note comes.
    pub rests_from: Option<Ticks>,
}

impl Hands {
    pub fn new() -> Self {
        Self { held: Vec::with_capacity(128), bar_has_notes: true, rests_from: None }
    }

    pub fn newest(&self) -> Option<Key> {
        self.held.last().map(|&(_, key)| key)
    }

    pub fn press(&mut self, channel: Channel, key: Key) {
        self.held.retain(|&(_, held)| held != key);
        self.held.push((channel, key));
        (self.bar_has_notes, self.rests_from) = (true, None);
    }

    /// `sounded_in_bar` is false for a note that only hung over from the bar before.
    pub fn lift(&mut self, channel: Channel, key: Key, sounded_in_bar: bool) {
        let before = self.held.len();
        self.held.retain(|&held| held != (channel, key));
        self.bar_has_notes |= sounded_in_bar && self.held.len() < before;
    }

    pub fn lift_all(&mut self, channel: Option<Channel>) {
        self.held.retain(|&(held, _)| channel.is_some_and(|channel| channel != held));
    }

    /// Starts counting anew after a jump.
    pub fn start(&mut self, on_a_bar_line: bool) {
        (self.bar_has_notes, self.rests_from) = (!on_a_bar_line, None);
    }

    /// Whether the bar that ends now was silent.
    pub fn end_bar(&mut self) -> bool {
        !std::mem::take(&mut self.bar_has_notes) && self.held.is_empty()
    }
}
