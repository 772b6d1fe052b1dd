//! The bar lines on which the song's metre has been heard to change. The phrase starts again on each.

use serde::{Deserialize, Serialize};

use crate::time::{Span, Ticks};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
struct MetreChange {
    line: Ticks,
    /// The anchor from here to the next change: `line`, unless a seed was heard to begin later.
    anchor: Ticks,
}

/// In order.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct MetreChanges(Vec<MetreChange>);

impl MetreChanges {
    /// Later ones are not remembered.
    const MAX: usize = 4096;
    pub const NONE: &Self = &Self(Vec::new());

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The part of the song in one metre that holds `position`, and its anchor if it begins with a
    /// change.
    pub fn around(&self, position: Ticks) -> (Span, Option<Ticks>) {
        let (before, after) = self.0.split_at(self.0.partition_point(|it| it.line <= position));
        let start = before.last().map_or(Span::ALWAYS.start, |it| it.line);
        let end = after.first().map_or(Span::ALWAYS.end, |it| it.line);
        (Span::new(start, end), before.last().map(|it| it.anchor))
    }

    /// Notes whether the metre changes on `line`. Returns whether that is news.
    pub fn hear(&mut self, line: Ticks, changes: bool) -> bool {
        match self.0.binary_search_by_key(&line, |it| it.line) {
            Ok(index) if !changes => _ = self.0.remove(index),
            Err(index) if changes && self.0.len() < Self::MAX => {
                self.0.insert(index, MetreChange { line, anchor: line });
            }
            _ => return false,
        }
        true
    }

    /// Makes a seed's anchor that of its part of the song.
    pub fn anchor_at(&mut self, anchor: Ticks) {
        if let Some(change) = self.0.iter_mut().rfind(|it| it.line <= anchor) {
            change.anchor = anchor;
        }
    }

    /// Whether changes that were loaded from a saved state are in order and in the song.
    pub fn is_valid(&self) -> bool {
        let mut times = self.0.iter().flat_map(|it| [it.line, it.anchor]);
        self.0.len() <= Self::MAX
            && self.0.is_sorted_by(|a, b| a.line < b.line)
            && times.all(|it| Span::ALWAYS.contains(it))
    }
}
