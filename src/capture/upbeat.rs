//! Whether a tune's first bar is an upbeat. Its notes may only look like one, in a clip that fits
//! its window, so the bar after the window decides.

use super::drums::is_drums;
use super::{CLOSING, CapturedSeed, Clip, EARLIEST, Listening};
use crate::midi::PlayedNote;
use crate::time::{Bars, Metre, Span, Ticks};

/// How far into its bar a note is, if that is late enough for an upbeat to begin.
pub(super) fn late_entry(start: Ticks, bars: Bars) -> Option<Ticks> {
    let entry = start - bars.bar_at(start + EARLIEST).start;
    let least = bars.metre.beat().min(bars.metre.bar().scaled(1, 2));
    (entry + CLOSING >= least && entry > EARLIEST).then_some(entry)
}

/// A seed that has been taken with a late entry, while the bar after its window is listened to.
#[derive(Debug)]
pub(super) struct LateEntry {
    pub seed: Clip,
    /// Those of its window, by song position.
    pub notes: Vec<PlayedNote>,
    /// How far into its bar the first note is.
    entry: Ticks,
    /// Its window, a bar later.
    pub window: Span,
    pub due: Ticks,
}

impl LateEntry {
    /// `None` unless `notes` enter late in the first bar of their window, and the next bar will come.
    pub fn of(taken: &CapturedSeed, notes: Vec<PlayedNote>, listening: Listening) -> Option<Self> {
        let (first, bar) = (notes.first()?.start, listening.bars.metre.bar());
        let entry =
            late_entry(first, listening.bars).filter(|&it| first - it == taken.window.start)?;
        let window = Span::new(taken.window.start + bar, taken.window.end + bar);
        let end = listening.looped.map_or(window.end, |looped| looped.end.min(window.end));
        // A clip that has been halved has repeated or ended within its window.
        let may_go_on = end > taken.window.end && taken.clip.length() == window.length();
        may_go_on.then(|| Self {
            seed: taken.clip.clone(),
            notes,
            entry,
            window,
            due: end - CLOSING,
        })
    }

    /// Whether the tune goes on into the part of the next bar that its first bar left empty. A clip
    /// that fits its window and repeats does not. More than half a bar is an upbeat only if the
    /// last bar leaves just that room, since many tunes simply begin with a rest. So is a drummer's
    /// way in: a groove that plays on has no place for it, and its notes would be lost.
    pub fn is_an_upbeat(&self, next_bar: &[PlayedNote], metre: Metre) -> bool {
        let entry = self.window.end - metre.bar() + self.entry;
        let goes_on = next_bar.iter().any(|note| note.start < entry - Ticks::SIXTEENTH + CLOSING);
        let leaves_room =
            next_bar.iter().all(|it| it.start < entry - EARLIEST && it.end() <= entry + EARLIEST);
        let is_short = (self.entry + EARLIEST) * 2 >= metre.bar();
        goes_on && (leaves_room || (is_short && !is_drums(self.seed.notes())))
    }
}

/// The last seed that had an upbeat, so that it is known at once when it comes round again.
#[derive(Debug)]
pub(super) struct KnownUpbeat {
    pub seed: Clip,
    /// Timed from the bar line that it leads to.
    pub first_note: PlayedNote,
}

impl KnownUpbeat {
    pub fn begins_with(&self, note: PlayedNote, line: Ticks) -> bool {
        note.key == self.first_note.key
            && (note.start - line - self.first_note.start).abs() <= CLOSING
    }
}
