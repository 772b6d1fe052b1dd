//! The chords that have been played, by song position. Looking one up does not allocate, so the
//! audio thread may do it.

use serde::{Deserialize, Serialize};

use super::CHORD_LEEWAY;
use crate::harmony::{Chord, Progression};
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

/// What some keys say about the harmony.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum PlayedChord {
    Named(Chord),
    /// One key, alone or in octaves. Its chord depends on the phrase's key, which may change.
    OneFinger(u8),
}

impl PlayedChord {
    /// Of the MIDI keys whose bits are set.
    pub(super) fn of_keys(keys: u128) -> Option<Self> {
        if classes_of(keys).count() == 1 {
            return Some(Self::OneFinger((keys.trailing_zeros() % 12) as u8));
        }
        Chord::of_keys(keys).map(Self::Named)
    }

    pub fn in_scale(self, scale: Classes) -> Option<Chord> {
        match self {
            Self::Named(chord) => Some(chord),
            Self::OneFinger(class) => Chord::of_keys_in(1 << class, scale),
        }
    }
}

pub(super) fn classes_of(keys: u128) -> Classes {
    (0..128).filter(|key| keys >> key & 1 == 1).collect()
}

/// Chords as they were played, to take the place of those remembered there.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct ChordTake {
    pub(super) spans: Vec<(Span, PlayedChord)>,
    /// Playback ended here, so the last chord may only have been waiting for the next.
    pub(super) stopped_at: Option<Ticks>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct PlayedChords {
    /// Where each was played: from its start to the next chord, or to the end of the bar in which
    /// it was let go. In order, and none overlaps another.
    spans: Vec<(Span, PlayedChord)>,
    /// A chord was left out because of [`Self::MAX`].
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    full: bool,
}

/// What plays where no chord was played.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gaps {
    /// The chord before, so the last holds for ever. There is none before the first.
    HoldOn,
    /// The progression that was given.
    StayOpen,
}

impl Gaps {
    pub fn under(has_a_progression: bool) -> Self {
        if has_a_progression { Self::StayOpen } else { Self::HoldOn }
    }
}

/// Saved [`PlayedChords`] that are unsorted or out of range.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the chords that were played are out of order, or too many")]
pub(crate) struct DamagedChords;

impl PlayedChords {
    pub const MAX: usize = Progression::MAX_CHORDS;
    pub const FULL: &str = "Budwood remembers up to 4,096 played chords, and leaves out the rest";

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.full
    }

    /// From the first chord's start to where the last one was let go.
    pub fn extent(&self) -> Option<Span> {
        Some(Span::new(self.spans.first()?.0.start, self.spans.last()?.0.end))
    }

    /// The chord at `position` and how long it lasts, or else all of the gap.
    pub fn at(&self, position: Ticks, gaps: Gaps) -> (Span, Option<PlayedChord>) {
        let next = self.spans.partition_point(|(it, _)| it.start <= position);
        let end = self.spans.get(next).map_or(Span::ALWAYS.end, |(it, _)| it.start);
        match self.spans[..next].last() {
            Some(&(span, chord)) if gaps == Gaps::HoldOn => {
                (Span::new(span.start, end), Some(chord))
            }
            Some(&(span, chord)) if span.contains(position) => (span, Some(chord)),
            Some(&(span, _)) => (Span::new(span.end, end), None),
            None => (Span::new(Span::ALWAYS.start, end), None),
        }
    }

    /// Those that hold in `span`, cut to it. `scale` names the chords of single keys.
    pub fn within(
        &self,
        span: Span,
        gaps: Gaps,
        scale: Classes,
    ) -> impl Iterator<Item = (Span, Chord)> {
        let span = span.within(Span::ALWAYS);
        let next =
            move |(last, _): &(Span, _)| (last.end < span.end).then(|| self.at(last.end, gaps));
        std::iter::successors(Some(self.at(span.start, gaps)), next)
            .filter_map(move |(it, chord)| Some((it.within(span), chord?.in_scale(scale)?)))
    }

    /// The first time from `position` on at which a chord was played, and not merely holding on.
    pub fn next_played(&self, position: Ticks) -> Ticks {
        let next = self.spans.partition_point(|(it, _)| it.end <= position);
        self.spans.get(next).map_or(Ticks::FOREVER, |(it, _)| it.start.max(position))
    }

    /// These chords with `take` in place of what they have there, if that changes anything.
    pub fn with(&self, take: &ChordTake) -> Option<Self> {
        let next_change = take
            .stopped_at
            .map(|stop| self.at(stop - CHORD_LEEWAY - Ticks::ONE, Gaps::HoldOn).0.end);
        let mut new = self.clone();
        for (index, &(mut span, chord)) in take.spans.iter().enumerate() {
            let is_last = index + 1 == take.spans.len();
            if let Some(next) = next_change.filter(|&next| is_last && next > span.start) {
                span.end = span.end.min(next);
            }
            new.replace(span, chord);
        }
        (new != *self).then_some(new)
    }

    fn replace(&mut self, span: Span, chord: PlayedChord) {
        let first = self.spans.partition_point(|(it, _)| it.end < span.start);
        let last = self.spans.partition_point(|(it, _)| it.start <= span.end);
        let touched = &self.spans[first..last];
        let before = touched.first().map(|&(it, old)| (Span::new(it.start, span.start), old));
        let after = touched.last().map(|&(it, old)| (Span::new(span.end, it.end), old));
        let mut parts = Vec::from_iter([before, Some((span, chord)), after].into_iter().flatten());
        parts.retain(|(it, _)| it.length() > Ticks::ZERO);
        parts.dedup_by(|next, kept| {
            let is_the_same = next.1 == kept.1;
            if is_the_same {
                kept.0.end = next.0.end;
            }
            is_the_same
        });
        if self.spans.len() - touched.len() + parts.len() > Self::MAX {
            self.full = true;
        } else {
            self.spans.splice(first..last, parts);
        }
    }

    /// Checks chords that were loaded from a saved state.
    pub fn check(&self) -> Result<(), DamagedChords> {
        let edges = || self.spans.iter().flat_map(|(span, _)| [span.start, span.end]);
        let is_valid = |&(span, chord): &(Span, PlayedChord)| {
            span.start < span.end && !matches!(chord, PlayedChord::OneFinger(12..))
        };
        let is_valid = self.spans.len() <= Self::MAX
            && edges().all(|edge| Span::ALWAYS.contains(edge))
            && edges().is_sorted()
            && self.spans.iter().all(is_valid);
        if is_valid { Ok(()) } else { Err(DamagedChords) }
    }
}
