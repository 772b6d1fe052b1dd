//! Makes a window's notes into a seed that goes round: its downbeat once, its upbeat at its end,
//! and no more bars than it needs.

use super::bar_line::count_before;
use super::drums::is_drums;
use super::seed::sound_alike;
use super::{CLOSING, Clip, EARLIEST};
use crate::midi::PlayedNote;
use crate::time::{Span, Ticks};

/// Takes out the notes that belong after `span`. Playing that began over a 64th early ends as early.
pub(super) fn split_off_next(notes: &mut Vec<PlayedNote>, span: Span) -> Vec<PlayedNote> {
    let early = Span::new(span.start - EARLIEST, span.start - CLOSING);
    let count = if notes.iter().any(|note| early.contains(note.start)) {
        notes.partition_point(|note| note.start < span.end - EARLIEST)
    } else {
        count_before(notes, span.end)
    };
    notes.split_off(count)
}

/// Takes out of `next` the early notes that the first beat of `span` lacks. A loop that was cut at
/// its bar lines has its early downbeat at its end, and needs it to go round.
pub(super) fn missing_downbeat(
    notes: &[PlayedNote],
    next: &mut Vec<PlayedNote>,
    span: Span,
) -> Vec<PlayedNote> {
    if next.first().is_none_or(|note| note.start >= span.end - CLOSING) {
        return Vec::new();
    }
    let is_a_kit = is_drums(notes);
    let is_missing = |early: &mut PlayedNote| {
        let mut downbeat =
            notes.iter().filter(|it| (it.start - span.start).abs() <= EARLIEST + CLOSING);
        early.start < span.end - CLOSING && !downbeat.any(|it| !is_a_kit || it.key == early.key)
    };
    next.extract_if(.., is_missing).collect()
}

impl Clip {
    /// Halves the clip while its second half is empty, and then while that repeats the first.
    /// `upbeat` is timed from the clip's start, and goes to its end if there is room.
    pub fn shaped(self, upbeat: &[PlayedNote]) -> Self {
        // A last note may hang over the bar line without making the next bars part of the clip.
        let is_empty = |first: &[PlayedNote], second: &[PlayedNote], length: Ticks| {
            second.is_empty() && first.iter().all(|note| note.end() <= length + Ticks::EIGHTH)
        };
        let short = self.clone().halved_while(is_empty);
        let led_in = short.with_upbeat(upbeat).or_else(|| self.with_upbeat(upbeat));
        led_in.unwrap_or(short).halved_while(sound_alike)
    }

    /// `None` if notes of its own lead round to its start.
    fn with_upbeat(&self, upbeat: &[PlayedNote]) -> Option<Self> {
        let entry = self.length() + upbeat.first()?.start;
        if self.is_crowded() || self.notes().last()?.start >= entry - EARLIEST {
            return None;
        }
        let upbeat = upbeat.iter().map(|note| note.moved(self.length()));
        let notes = self.notes().iter().copied().chain(upbeat).collect();
        Self::with_ties(notes, self.length(), self.metre())
    }

    /// `is_needless` is given both halves, each timed from its start, and their length.
    fn halved_while(
        mut self,
        is_needless: fn(&[PlayedNote], &[PlayedNote], Ticks) -> bool,
    ) -> Self {
        while !self.is_crowded() && self.length().is_on(self.metre().bar() * 2) {
            let half = Span::new(Ticks::ZERO, self.length().scaled(1, 2));
            let mut first = self.notes().to_vec();
            let mut second = split_off_next(&mut first, half);
            first.extend(missing_downbeat(&first, &mut second, half));
            second.iter_mut().for_each(|note| note.start -= half.end);
            let is_needless = is_needless(&first, &second, half.end);
            match Self::with_ties(first, half.end, self.metre()) {
                Some(first) if is_needless => self = first,
                _ => break,
            }
        }
        self
    }
}
