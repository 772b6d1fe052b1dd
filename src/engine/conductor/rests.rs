//! Watches the input for a silent bar, after which While Playing rests. Audio thread.

use crate::engine::player::Silence;
use crate::time::Ticks;

pub(super) struct Rests {
    /// All of this bar so far has been heard, and no input has sounded in it.
    bar_is_silent: bool,
    rest: Silence,
}

impl Rests {
    pub fn new() -> Self {
        Self { bar_is_silent: false, rest: Silence::Never }
    }

    pub fn rest(&self) -> Silence {
        self.rest
    }

    /// Starts counting anew after a jump.
    pub fn restart(&mut self, is_on_a_bar_line: bool) {
        *self = Self { bar_is_silent: is_on_a_bar_line, rest: Silence::Never };
    }

    pub fn note_started(&mut self) {
        *self = Self::new();
    }

    /// A note from an earlier bar has sounded well into this one.
    pub fn note_sounded(&mut self) {
        self.bar_is_silent = false;
    }

    /// A rest begins at `bar_line` if the bar was silent and `may_rest` allows.
    pub fn end_bar(&mut self, bar_line: Ticks, may_rest: bool) {
        if self.bar_is_silent && may_rest && self.rest == Silence::Never {
            self.rest = Silence::From(bar_line);
        }
        self.bar_is_silent = true;
    }

    /// A rest goes on through a loop's wrap, though the position is now before its start.
    pub fn wrap(&mut self) {
        if self.rest != Silence::Never {
            self.rest = Silence::Always;
        }
    }
}
