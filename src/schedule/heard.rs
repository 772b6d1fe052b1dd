//! The memory up to some position, and how far it agrees with a seed.

use super::{Expected, ExpectedNote};
use crate::capture::{CLOSING, EARLIEST, Memory, Passage, ROUNDING};
use crate::expression::Bends;
use crate::midi::PlayedNote;
use crate::time::{Span, Ticks};

pub(super) struct HeardTrack<'a> {
    pub memory: &'a Memory,
    /// What comes later counts as unheard.
    until: Ticks,
    bends: Bends,
}

impl<'a> HeardTrack<'a> {
    pub fn new(memory: &'a Memory, until: Ticks) -> Self {
        let end = memory.notes().last().map_or(Ticks::ZERO, PlayedNote::end);
        Self { memory, until, bends: Bends::of(memory.moves(), end) }
    }

    /// `None` if `position` has not been heard.
    pub fn passage_at(&self, position: Ticks) -> Option<Passage> {
        let passage = self.memory.passage_at(position).ok().filter(|_| position < self.until)?;
        let span = Span::new(passage.span.start, passage.span.end.min(self.until));
        Some(Passage { span, ..*passage })
    }

    /// Where the time that has not been heard from `position` on ends.
    pub fn unheard_until(&self, position: Ticks) -> Ticks {
        match self.memory.passage_at(position) {
            _ if position >= self.until => Span::ALWAYS.end,
            Ok(_) => position,
            Err(gap) => gap.end,
        }
    }

    pub fn is_silent(&self, span: Span) -> bool {
        self.memory.notes_of(span).is_empty()
    }

    /// Where the track first departs from `expected` in `span`, or else the end of `span`. A note
    /// that is early for a bar line counts from that line.
    pub fn agrees_until(&self, expected: &Expected, span: Span, passage: Passage) -> Ticks {
        let is_expected = |heard: &&PlayedNote| {
            expected.find(heard).is_some_and(|it| self.is_alike(heard, it, expected, passage))
        };
        let unexpected = self.memory.notes_of(span).iter().find(|it| !is_expected(it));
        let until = unexpected.map_or(span.end - EARLIEST, |it| it.start);
        // An early downbeat before the passage's start was never sent.
        let from = (span.start - EARLIEST).max(passage.span.start);
        let is_missing = |it: &ExpectedNote| {
            it.note.start.max(it.repeat.start) >= span.start && self.memory.find(&it.note).is_none()
        };
        let missing = expected.starting_in(Span::new(from, until)).find(is_missing);
        let first = missing.map(|it| it.note.start).or(unexpected.map(|it| it.start));
        first.map_or(span.end, |time| {
            let bar = passage.bars.bar_at(time + EARLIEST);
            let place = if time < bar.start + EARLIEST { bar.start } else { time - CLOSING };
            place.clamp(span.start, span.end)
        })
    }

    /// How a note rings on after its repeat, or after what has been heard, makes no difference.
    fn is_alike(
        &self,
        heard: &PlayedNote,
        it: ExpectedNote,
        expected: &Expected,
        passage: Passage,
    ) -> bool {
        let end = |note: &PlayedNote| note.end().min(it.repeat.end.min(passage.span.end) - CLOSING);
        let is_newly_bent = self.bends.touch(heard.channel, heard.span())
            && !expected
                .is_bent(heard.channel, Span::new(heard.start - CLOSING, heard.end() + CLOSING));
        heard.velocity.get().abs_diff(it.note.velocity.get()) <= 1
            && (end(heard) - end(&it.note)).abs() <= ROUNDING
            && !is_newly_bent
    }
}
