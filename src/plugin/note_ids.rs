//! A CLAP host may name a note by its id alone, and the engine knows notes by channel and key.
//! Audio thread.

use crate::midi::{Channel, Key};

/// The notes with ids that are down, at most one for each key of each channel.
pub(super) struct NoteIds(Vec<(i32, Channel, Key)>);

impl NoteIds {
    pub fn new() -> Self {
        Self(Vec::with_capacity(16 * 128))
    }

    /// A key that is struck again belongs to the new note alone.
    pub fn begin(&mut self, id: Option<i32>, channel: Channel, key: Key) {
        self.end(Some(channel), Some(key));
        self.0.extend(id.map(|id| (id, channel, key)));
    }

    pub fn find(&self, id: i32) -> Option<(Channel, Key)> {
        self.0.iter().rev().find(|note| note.0 == id).map(|&(_, channel, key)| (channel, key))
    }

    /// `None` is any channel or any key.
    pub fn end(&mut self, channel: Option<Channel>, key: Option<Key>) {
        self.0.retain(|note| {
            channel.is_some_and(|channel| channel != note.1) || key.is_some_and(|key| key != note.2)
        });
    }
}
