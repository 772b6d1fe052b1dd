//! What had to be guessed or left out while a MIDI file was read.

use crate::text::counted;

/// The first few warnings in full, and a count of the rest.
#[derive(Default)]
pub(super) struct Warnings {
    list: Vec<String>,
    unlisted: usize,
}

impl Warnings {
    pub fn add(&mut self, warning: impl FnOnce() -> String) {
        const MOST_LISTED: usize = 10;
        if self.list.len() < MOST_LISTED { self.list.push(warning()) } else { self.unlisted += 1 }
    }

    pub fn into_list(mut self) -> Vec<String> {
        if self.unlisted > 0 {
            self.list.push(format!("and {}", counted(self.unlisted, "more warning")));
        }
        self.list
    }
}
