//! The chords that have been played, by song position.

use serde::{Deserialize, Serialize};

use crate::harmony::Chord;
use crate::time::Span;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct PlayedChords {
    /// In order, and none overlaps another.
    spans: Vec<(Span, Chord)>,
}

impl PlayedChords {
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// From the first chord's start to the last one's end.
    pub fn extent(&self) -> Option<Span> {
        Some(Span::new(self.spans.first()?.0.start, self.spans.last()?.0.end))
    }

    /// Those that sound in `span`, cut to it.
    pub fn within(&self, span: Span) -> impl Iterator<Item = (Span, Chord)> {
        let from = &self.spans[self.spans.partition_point(|(it, _)| it.end <= span.start)..];
        let sounding = from.iter().take_while(move |(it, _)| it.start < span.end);
        sounding.map(move |&(it, chord)| (it.within(span), chord))
    }
}
