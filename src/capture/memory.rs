//! What Follow has heard, by song position.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::bar_line::count_before;
use super::seed::sound_alike;
use super::{CLOSING, Clip, EARLIEST, Survey, Tie};
use crate::midi::PlayedNote;
use crate::time::{Bars, Span, Ticks};

/// A part of the song that has been listened to from end to end, in one metre.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Passage {
    pub span: Span,
    pub bars: Bars,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Memory {
    /// In order. Neighbours in one metre are joined.
    passages: Vec<Passage>,
    /// In order.
    notes: Vec<PlayedNote>,
    /// A window was dropped because of [`Self::MAX_NOTES`].
    full: bool,
    #[serde(skip)]
    survey: OnceLock<Arc<Survey>>,
}

/// A saved [`Memory`] whose passages or notes are unsorted or out of range.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the notes that Follow remembers are out of order")]
pub(crate) struct DamagedMemory;

impl Memory {
    pub const MAX_NOTES: usize = 65_536;

    pub fn is_empty(&self) -> bool {
        self.notes.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.full
    }

    /// Whether remembering this would change nothing.
    pub fn knows(&self, passage: Passage, notes: &[PlayedNote]) -> bool {
        let covers = |known: &Passage| {
            known.bars == passage.bars && passage.span.within(known.span) == passage.span
        };
        match self.passage_at(passage.span.start) {
            Ok(known) => {
                covers(known)
                    && sound_alike(
                        &self.notes[self.notes_in(passage.span)],
                        notes,
                        passage.span.end,
                    )
            }
            Err(_) => self.full && self.notes.len() + notes.len() > Self::MAX_NOTES,
        }
    }

    /// Puts `notes` in the place of whatever was heard there before.
    pub fn remember(&mut self, passage: Passage, mut notes: Vec<PlayedNote>) {
        let heard = Span::new(passage.span.start - EARLIEST, passage.span.end - CLOSING);
        notes.retain(|note| heard.contains(note.start));
        notes.sort_unstable();
        // What was heard has the last word on which side of an edge the early notes there lie.
        let before = |time| self.notes.partition_point(|note| note.start < time);
        let (first, last) = (before(heard.start), before(heard.end));
        let mut replaced = self.notes_in(passage.span);
        if notes.first().is_some_and(|note| note.start < passage.span.start - CLOSING) {
            replaced.start = first;
        }
        if notes.last().is_some_and(|note| note.start >= passage.span.end - EARLIEST) {
            replaced.end = last;
        }
        let fits = self.notes.len() - replaced.len() + notes.len() <= Self::MAX_NOTES;
        self.full |= !fits;
        self.notes.splice(replaced, notes.into_iter().filter(|_| fits));
        self.survey = OnceLock::new();

        let first = self.passages.partition_point(|known| known.span.end < passage.span.start);
        let last = self.passages.partition_point(|known| known.span.start <= passage.span.end);
        let touched = &self.passages[first..last];
        let part = |known: &Passage, start, end| Passage {
            span: known.span.within(Span::new(start, end)),
            ..*known
        };
        let before = touched.first().map(|known| part(known, -Ticks::FOREVER, passage.span.start));
        let after = touched.last().map(|known| part(known, passage.span.end, Ticks::FOREVER));
        let mut parts: Vec<_> =
            [before, fits.then_some(passage), after].into_iter().flatten().collect();
        parts.retain(|part| part.span.length() > Ticks::ZERO);
        parts.dedup_by(|next, kept| {
            let joins = kept.bars == next.bars && kept.span.end == next.span.start;
            if joins {
                kept.span.end = next.span.end;
            }
            joins
        });
        self.passages.splice(first..last, parts);
    }

    /// Whether [`Self::tie`] would change nothing.
    pub fn knows_ties(&self, ties: &[Tie]) -> bool {
        ties.iter().all(|tie| !tie.is_followed || tie.corrects(&self.notes).is_none())
    }

    /// Gives notes that were held past their windows their whole lengths.
    pub fn tie(&mut self, ties: &[Tie]) {
        for tie in ties.iter().filter(|tie| tie.is_followed) {
            if let Some(index) = tie.corrects(&self.notes) {
                self.notes[index].length = tie.note.length;
                let start = self.notes[index].start;
                let chord = self.notes.partition_point(|note| note.start < start)
                    ..self.notes.partition_point(|note| note.start <= start);
                self.notes[chord].sort_unstable();
                self.survey = OnceLock::new();
            }
        }
    }

    /// Whether a note with this start, key and channel is remembered.
    pub fn has(&self, note: &PlayedNote) -> bool {
        let place = |it: &PlayedNote| (it.start, it.key);
        let from = &self.notes[self.notes.partition_point(|it| place(it) < place(note))..];
        from.iter().take_while(|it| place(it) == place(note)).any(|it| it.channel == note.channel)
    }

    /// Where the last note stops ringing.
    pub fn end(&self) -> Option<Ticks> {
        self.notes.iter().map(PlayedNote::end).max()
    }

    /// The window that holds `position`, and its notes if it has any. Where nothing has been heard,
    /// the span is all of the gap.
    pub fn window_at(&self, position: Ticks, seed_length: u8) -> (Span, Option<(Ticks, Clip)>) {
        let passage = match self.passage_at(position) {
            Ok(passage) => passage,
            Err(gap) => return (gap, None),
        };
        let span = passage.bars.group_at(position, seed_length).within(passage.span);
        let bar_line = passage.bars.bar_at(span.start).start;
        let notes =
            self.notes[self.notes_in(span)].iter().map(|note| note.moved(-bar_line)).collect();
        (
            span,
            Clip::with_ties(notes, span.end - bar_line, passage.bars.metre)
                .map(|clip| (bar_line, clip)),
        )
    }

    /// A position in the first window with notes that does not start before `position`.
    pub fn next_sounding(&self, position: Ticks) -> Option<Ticks> {
        let next = count_before(&self.notes, position);
        (next < self.notes.len()).then(|| self.place_of(next).max(position))
    }

    /// A position in the bar that the note at `index` belongs to.
    fn place_of(&self, index: usize) -> Ticks {
        let start = self.notes[index].start;
        let line = self
            .passage_at(start + EARLIEST)
            .map(|passage| passage.bars.bar_at(start + EARLIEST).start.max(passage.span.start));
        let early_for = line.ok().filter(|&line| count_before(&self.notes, line) <= index);
        early_for.unwrap_or(start).max(start + CLOSING)
    }

    /// The notes of `window` and of so many bars before it, timed from the bar line that is given
    /// with them. Nothing that is heard later changes them.
    pub fn lead_up_to(&self, window: Span, bars: i64) -> (Ticks, Vec<PlayedNote>) {
        let grid = self.passage_at(window.start).map(|passage| passage.bars).unwrap_or_default();
        let earliest = grid.bar_at(window.start).start - grid.metre.bar() * bars;
        let notes = self.notes_in(Span::new(earliest, window.end));
        let start =
            notes.clone().next().map_or(earliest, |it| grid.bar_at(self.place_of(it)).start);
        (start, self.notes[notes].iter().map(|note| note.moved(-start)).collect())
    }

    /// What all the notes together say about the key.
    pub fn survey(&self) -> Arc<Survey> {
        let metre = self.passages.first().map(|passage| passage.bars.metre).unwrap_or_default();
        Arc::clone(self.survey.get_or_init(|| Arc::new(Survey::new(&self.notes, metre))))
    }

    /// Checks a memory that was loaded from a saved state.
    pub fn check(&self) -> Result<(), DamagedMemory> {
        let in_song = |position| Span::ALWAYS.contains(position);
        let edges =
            || self.passages.iter().flat_map(|passage| [passage.span.start, passage.span.end]);
        let is_valid_note = |note: &PlayedNote| {
            in_song(note.start) && (Ticks::ONE..Ticks::FOREVER).contains(&note.length)
        };
        let is_valid = edges().all(in_song)
            && edges().is_sorted()
            && self.notes.len() <= Self::MAX_NOTES
            && self.notes.iter().all(is_valid_note)
            && self.notes.is_sorted();
        if is_valid { Ok(()) } else { Err(DamagedMemory) }
    }

    /// The passage that holds `position`, or else the gap between passages that does.
    fn passage_at(&self, position: Ticks) -> Result<&Passage, Span> {
        let (before, after) = self
            .passages
            .split_at(self.passages.partition_point(|known| known.span.end <= position));
        after.first().filter(|known| known.span.contains(position)).ok_or_else(|| Span {
            start: before.last().map_or(Span::ALWAYS.start, |known| known.span.end),
            end: after.first().map_or(Span::ALWAYS.end, |known| known.span.start),
        })
    }

    fn notes_in(&self, span: Span) -> Range<usize> {
        let first = count_before(&self.notes, span.start);
        first..count_before(&self.notes, span.end).max(first)
    }
}
