//! Notes that outlast their windows. A window is grown before they end, so their lengths follow.

use super::{Captured, Tie};
use crate::midi::{Channel, Key, PlayedNote};
use crate::time::Ticks;

#[derive(Debug, Clone, Copy)]
struct HeldNote {
    /// By song position.
    note: PlayedNote,
    window_end: Ticks,
    /// Where its seed starts. `None` for a note that is remembered by song position.
    seed_start: Option<Ticks>,
}

#[derive(Debug, Default)]
pub(super) struct HeldNotes {
    /// At most one for each key of each channel.
    held: Vec<HeldNote>,
    /// Not yet handed over.
    ties: Vec<Tie>,
}

impl HeldNotes {
    pub fn is_empty(&self) -> bool {
        self.held.is_empty() && self.ties.is_empty()
    }

    pub fn add(&mut self, note: PlayedNote, window_end: Ticks, seed_start: Option<Ticks>) {
        self.forget(note.channel, note.key);
        self.held.push(HeldNote { note, window_end, seed_start });
    }

    /// The note of this key ends at `at`. If it was cut short there, it may be longer than that.
    pub fn end(&mut self, at: Ticks, channel: Channel, key: Key, is_cut_short: bool) {
        if let Some(held) = self.held.iter_mut().find(|it| it.is(channel, key)) {
            self.ties.push(held.end(at, is_cut_short));
        }
    }

    /// Whether the note of this key has had no note-off yet.
    pub fn sounds(&self, channel: Channel, key: Key) -> bool {
        self.held.iter().any(|it| it.is(channel, key) && it.note.length == Ticks::FOREVER)
    }

    pub fn forget(&mut self, channel: Channel, key: Key) {
        self.held.retain(|it| !it.is(channel, key));
    }

    /// Listening ends at `at`, for one channel or for all.
    pub fn cut_short(&mut self, at: Ticks, channel: Option<Channel>) {
        let cut = self.held.extract_if(.., |it| channel.is_none_or(|of| of == it.note.channel));
        let sounding = cut.filter(|it| it.note.length == Ticks::FOREVER);
        self.ties.extend(sounding.map(|mut held| held.end(at, true)));
    }

    pub fn take(&mut self) -> Option<Captured> {
        (!self.ties.is_empty()).then(|| Captured::Ties(std::mem::take(&mut self.ties)))
    }
}

impl HeldNote {
    fn is(&self, channel: Channel, key: Key) -> bool {
        (self.note.channel, self.note.key) == (channel, key)
    }

    fn end(&mut self, at: Ticks, is_still_held: bool) -> Tie {
        // A seed has been grown by now, and is not grown again for a note that is a hair shorter.
        let end = if self.seed_start.is_some() { at.max(self.window_end) } else { at };
        self.note.length = (end - self.note.start).max(Ticks::ONE);
        let start = self.seed_start.unwrap_or_default();
        let (note, cut_at) = (self.note.moved(-start), self.window_end - start);
        Tie { note, cut_at, is_in_song: self.seed_start.is_none(), is_still_held }
    }
}
