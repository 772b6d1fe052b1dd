//! Chords over time. Looking one up does not allocate, so the audio thread may do it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use thiserror::Error;

use super::Chord;
use crate::time::{Span, Ticks};

/// Chords from zero to a length, and round again for ever in both directions. `None` is N.C.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Saved")]
pub(crate) struct Timeline {
    /// In order, the first at zero, and each unlike the one before. Copies share them.
    changes: Arc<[(Ticks, Option<Chord>)]>,
    length: Ticks,
}

#[derive(Debug, Clone, PartialEq, Eq, Error)]
#[error("the chords are out of order, or do not lie within their progression")]
pub(crate) struct TimelineError;

impl Timeline {
    /// Of changes at one time the last counts, and those from `length` on are dropped. There is no
    /// chord before the first.
    pub fn new(changes: impl IntoIterator<Item = (Ticks, Option<Chord>)>, length: Ticks) -> Self {
        let length = length.clamp(Ticks::ONE, Ticks::FOREVER);
        let mut given: Vec<_> = changes.into_iter().filter(|&(start, _)| start < length).collect();
        given.sort_by_key(|&(start, _)| start);
        let mut changes = Vec::with_capacity(given.len() + 1);
        changes.push((Ticks::ZERO, None));
        for (start, chord) in given {
            changes.pop_if(|last| last.0 >= start);
            if changes.last().is_none_or(|last| last.1 != chord) {
                changes.push((start.max(Ticks::ZERO), chord));
            }
        }
        Self { changes: changes.into(), length }
    }

    /// The memory that its chords take.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.changes[..])
    }

    /// Whether a timeline from outside is one that [`Self::new`] could have made.
    pub fn check(&self) -> Result<(), TimelineError> {
        let is_tidy = *self == Self::new(self.changes.iter().copied(), self.length);
        is_tidy.then_some(()).ok_or(TimelineError)
    }

    pub fn length(&self) -> Ticks {
        self.length
    }

    pub fn chord_at(&self, position: Ticks) -> Option<Chord> {
        self.changes[self.index_at(position - self.round_at(position))].1
    }

    /// From the change at or before `position` to the next. The start of each round is a change.
    pub fn span_at(&self, position: Ticks) -> Span {
        self.find(position).1
    }

    /// The change that holds at `position`: its number in a round, its time and its chord.
    pub fn find(&self, position: Ticks) -> (usize, Span, Option<Chord>) {
        let round = self.round_at(position);
        let index = self.index_at(position - round);
        (index, self.span(index).moved(round), self.changes[index].1)
    }

    /// One round.
    pub fn spans(&self) -> impl ExactSizeIterator<Item = (Span, Option<Chord>)> {
        self.changes.iter().enumerate().map(|(index, &(_, chord))| (self.span(index), chord))
    }

    /// With `chord` over each of `spans`, which may reach over the end to the start.
    pub fn with(&self, spans: &[Span], chord: Option<Chord>) -> Self {
        let length = self.length;
        let mut covered = Vec::from_iter(spans.iter().flat_map(|span| {
            let start = span.start % length;
            let own = Span::new(start, start + span.length().min(length));
            [own.moved(-length), own]
        }));
        covered.sort_by_key(|it| it.start);
        let edges = covered.iter().flat_map(|it| [it.start % length, it.end % length]);
        let changes = self.changes.iter().map(|it| it.0).chain(edges).map(|at| {
            let last = covered[..covered.partition_point(|it| it.start <= at)].last();
            (at, if last.is_some_and(|it| it.contains(at)) { chord } else { self.chord_at(at) })
        });
        Self::new(changes, length)
    }

    /// The chords of `span`, timed from its start.
    pub fn excerpt(&self, span: Span) -> Self {
        if span == Span::new(Ticks::ZERO, self.length) {
            return self.clone();
        }
        // With one chord there is no change to find, however many rounds go by.
        let next = |&at: &Ticks| {
            Some(self.span_at(at).end).filter(|&end| end < span.end && self.changes.len() > 1)
        };
        let starts = std::iter::successors(Some(span.start), next);
        Self::new(starts.map(|at| (at - span.start, self.chord_at(at))), span.length())
    }

    /// The start of the round that `position` is in. Growth mostly asks about the first.
    fn round_at(&self, position: Ticks) -> Ticks {
        let is_in_the_first = (Ticks::ZERO..self.length).contains(&position);
        if is_in_the_first { Ticks::ZERO } else { position.floor(self.length) }
    }

    /// `position` lies in the first round.
    fn index_at(&self, position: Ticks) -> usize {
        self.changes.partition_point(|&(start, _)| start <= position) - 1
    }

    fn span(&self, index: usize) -> Span {
        let end = self.changes.get(index + 1).map_or(self.length, |&(start, _)| start);
        Span::new(self.changes[index].0, end)
    }
}

/// A timeline as it is loaded, before it is checked.
#[derive(Deserialize)]
struct Saved {
    changes: Vec<(Ticks, Option<Chord>)>,
    length: Ticks,
}

impl TryFrom<Saved> for Timeline {
    type Error = TimelineError;

    fn try_from(Saved { changes, length }: Saved) -> Result<Self, TimelineError> {
        let timeline = Self { changes: changes.into(), length };
        timeline.check().map(|()| timeline)
    }
}
