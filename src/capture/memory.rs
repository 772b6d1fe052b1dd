//! What has been heard on the track, by song position.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::bar_line::count_before;
use super::seed::{move_alike, sound_alike};
use super::{CLOSING, Clip, EARLIEST, HeardBars, ROUNDING, Survey, Tie};
use crate::expression::{self, Move};
use crate::harmony::find_key;
use crate::midi::PlayedNote;
use crate::pitch::FoundKey;
use crate::time::{Bars, Metre, Span, Ticks};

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
    /// In order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    moves: Vec<Move>,
    /// A bar was dropped because of [`Self::MAX_NOTES`] or [`Self::MAX_MOVES`].
    full: bool,
    #[serde(skip)]
    found: Found,
}

/// What has been worked out from all the notes since they last changed.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Found {
    survey: OnceLock<Arc<Survey>>,
    /// For each root, and for none.
    keys: [OnceLock<FoundKey>; 13],
}

/// A saved [`Memory`] whose passages or notes are unsorted or out of range.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the notes that it remembers of the track are out of order")]
pub(crate) struct DamagedMemory;

impl Memory {
    pub const MAX_NOTES: usize = 65_536;
    pub const MAX_MOVES: usize = 65_536;

    pub fn is_empty(&self) -> bool {
        self.notes.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.full
    }

    /// In order.
    pub fn notes(&self) -> &[PlayedNote] {
        &self.notes
    }

    /// In order.
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// The notes that belong to the bars of `span`, with their early downbeats.
    pub fn notes_of(&self, span: Span) -> &[PlayedNote] {
        &self.notes[self.notes_in(span)]
    }

    /// Each metre that has been heard, with the bar line that it starts on.
    pub fn metres(&self) -> Vec<(Ticks, Metre)> {
        let mut passages = self.passages.clone();
        passages.dedup_by_key(|it| it.bars);
        passages.iter().map(|it| (it.bars.bar_at(it.span.start).start, it.bars.metre)).collect()
    }

    /// Whether remembering this would change nothing.
    pub fn knows(&self, bars: &HeardBars) -> bool {
        let HeardBars { passage, moves, .. } = bars;
        let notes = self.as_written(bars);
        match self.passage_at(passage.span.start) {
            Ok(known) => {
                known.bars == passage.bars
                    && passage.span.within(known.span) == passage.span
                    && sound_alike(self.notes_of(passage.span), &notes, passage.span.end)
                    && move_alike(
                        expression::within(&self.moves, passage.span.moved(-CLOSING)),
                        moves,
                    )
            }
            Err(_) => self.full && !self.has_room(notes.len(), moves.len()),
        }
    }

    fn has_room(&self, notes: usize, moves: usize) -> bool {
        self.notes.len() + notes <= Self::MAX_NOTES && self.moves.len() + moves <= Self::MAX_MOVES
    }

    /// The notes of `bars` as the track has them. Where playing begins, a host leaves out the notes
    /// that start a little earlier, or strikes them there, as it may all that still sound.
    fn as_written(&self, bars: &HeardBars) -> Vec<PlayedNote> {
        let (start, mut notes) = (bars.passage.span.start, bars.notes.clone());
        if !bars.is_first {
            return notes;
        }
        let is_same_key = |a: &PlayedNote, b: &PlayedNote| (a.key, a.channel) == (b.key, b.channel);
        let earlier = &self.notes[..self.notes.partition_point(|it| it.start < start - ROUNDING)];
        notes.retain(|note| {
            let is_chased = |it: &PlayedNote| is_same_key(it, note) && it.end() > start + EARLIEST;
            (note.start - start).abs() > ROUNDING || !earlier.iter().any(is_chased)
        });
        let first_beat = notes.partition_point(|note| note.start <= start + EARLIEST);
        let early = self.notes_of(bars.passage.span).iter().take_while(|it| it.start < start);
        let is_missed =
            |it: &&PlayedNote| !notes[..first_beat].iter().any(|heard| is_same_key(it, heard));
        // A silent bar has lost its early notes too.
        let missed = Vec::from_iter(early.filter(is_missed).filter(|_| !bars.notes.is_empty()));
        missed.into_iter().copied().chain(notes).collect()
    }

    /// Puts `bars` in the place of whatever was heard there before.
    pub fn remember(&mut self, bars: &HeardBars) {
        let (passage, mut notes) = (bars.passage, self.as_written(bars));
        let heard = Span::new(passage.span.start - EARLIEST, passage.span.end - CLOSING);
        notes.retain(|note| (heard.start..passage.span.end).contains(&note.start));
        notes.sort_unstable();
        // What was heard has the last word on which side of an edge the early notes there lie.
        let before = |time| self.notes.partition_point(|note| note.start < time);
        let (first, last) = (before(heard.start), before(heard.end));
        let mut replaced = self.notes_in(passage.span);
        if notes.first().is_some_and(|note| note.start < passage.span.start - CLOSING) {
            replaced.start = first;
        }
        if notes.last().is_some_and(|note| note.start >= passage.span.end - EARLIEST) {
            replaced.end = replaced.end.max(last);
        }
        let [first_move, end_of_moves] = [passage.span.start, passage.span.end]
            .map(|line| self.moves.partition_point(|it| it.at < line - CLOSING));
        self.notes.drain(replaced.clone());
        self.moves.drain(first_move..end_of_moves);
        let fits = self.has_room(notes.len(), bars.moves.len());
        self.full |= !fits;
        if fits {
            self.notes.splice(replaced.start..replaced.start, notes);
            self.moves.splice(first_move..first_move, bars.moves.iter().copied());
        }
        self.found = Found::default();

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
        ties.iter().all(|tie| !tie.is_in_song || tie.corrects(&self.notes).is_none())
    }

    /// Gives notes that were held past their windows their whole lengths.
    pub fn tie(&mut self, ties: &[Tie]) {
        for tie in ties.iter().filter(|tie| tie.is_in_song) {
            if let Some(index) = tie.corrects(&self.notes) {
                self.notes[index].length = tie.note.length;
                let start = self.notes[index].start;
                let chord = self.notes.partition_point(|note| note.start < start)
                    ..self.notes.partition_point(|note| note.start <= start);
                self.notes[chord].sort_unstable();
                self.found = Found::default();
            }
        }
    }

    /// The note that is remembered with this key, channel and start, give or take a host's rounding.
    pub fn find(&self, note: &PlayedNote) -> Option<&PlayedNote> {
        let from = &self.notes[self.notes.partition_point(|it| it.start < note.start - ROUNDING)..];
        let near = from.iter().take_while(|it| it.start <= note.start + ROUNDING);
        let alike = near.filter(|it| (it.key, it.channel) == (note.key, note.channel));
        alike.min_by_key(|it| (it.start - note.start).abs())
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
        (span, self.clip_of(span).map(|(line, clip)| (line, clip.held_to_its_end())))
    }

    /// The notes and the expression of `span`, and the bar line that they are timed from.
    pub fn clip_of(&self, span: Span) -> Option<(Ticks, Clip)> {
        let bars = self.passage_at(span.start).ok()?.bars;
        let line = bars.bar_at(span.start).start;
        let notes = self.notes_of(span).iter().map(|note| note.moved(-line)).collect();
        let clip = Clip::with_ties(notes, span.end - line, bars.metre)?;
        Some((line, clip.with_moves(&self.moves, line, false)))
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

    /// What all the notes together say about register and drums.
    pub fn survey(&self) -> Arc<Survey> {
        let survey = || Arc::new(Survey::new(&self.notes, self.first_bars().metre));
        Arc::clone(self.found.survey.get_or_init(survey))
    }

    /// The key of all the notes together, on `root` if that is given.
    pub fn key(&self, root: Option<usize>) -> FoundKey {
        *self.found.keys[root.unwrap_or(12)].get_or_init(|| {
            let (bars, first) = (self.first_bars(), self.next_sounding(Span::ALWAYS.start));
            let start = bars.bar_at(first.unwrap_or_default()).start;
            find_key(
                &Vec::from_iter(self.notes.iter().map(|it| it.moved(-start))),
                bars.metre,
                None,
                root,
            )
        })
    }

    fn first_bars(&self) -> Bars {
        self.passages.first().map(|passage| passage.bars).unwrap_or_default()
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
            && self.notes.is_sorted()
            && self.moves.len() <= Self::MAX_MOVES
            && self.moves.iter().all(|it| in_song(it.at))
            && self.moves.is_sorted_by_key(|it| it.at);
        if is_valid { Ok(()) } else { Err(DamagedMemory) }
    }

    /// The passage that holds `position`, or else the gap between passages that does.
    pub fn passage_at(&self, position: Ticks) -> Result<&Passage, Span> {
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
