//! Which seed lies where on the track.

use std::sync::Arc;

use super::Expected;
use super::expected::Tune;
use crate::capture::Seed;
use crate::time::{Span, Ticks};

/// A stretch of the track that plays one seed, once or several times over.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Placement {
    /// As far as it has been heard.
    pub span: Span,
    /// The seed starts here, which is before `span` if playing began in the middle of it.
    pub origin: Ticks,
    pub(super) tune: Arc<Tune>,
    /// It is new music, of which fewer than Seed Length bars have been heard.
    pub is_unfinished: bool,
    /// Where what has not been heard after it ends. The seed is expected to go on until then.
    pub(super) expected_until: Ticks,
    /// What has not been heard after a rest that follows it. It may come back there, in step.
    pub(super) after_its_rest: Option<Span>,
    /// It is another reading of the first seed, which the memory has yet to bear out.
    pub(super) replaces_the_first: bool,
}

impl Placement {
    pub fn seed(&self) -> &Arc<Seed> {
        &self.tune.seed
    }

    pub fn expected(&self) -> Expected {
        Expected::new(Arc::clone(&self.tune), self.origin)
    }

    pub(super) fn is_repeated(&self) -> bool {
        self.span.length() > self.tune.length()
    }

    /// Whether both have the same notes at the same times.
    pub fn is_in_step_with(&self, other: &Self) -> bool {
        self.tune == other.tune && (self.origin - other.origin).is_on(self.tune.length())
    }
}

#[derive(Debug, Default)]
pub(crate) struct Arrangement {
    /// In order. Notes that are in none pass as they were written.
    pub(super) placements: Vec<Placement>,
    /// The seed that counts as the song's own, and the bar line that its phrase is counted from.
    pub(super) first_seed: Option<(Arc<Seed>, Ticks)>,
    /// The track has notes besides those of the first placement, and keyswitches.
    pub(super) has_scraps: bool,
}

impl Arrangement {
    /// The first seed that was heard to its end, with its anchor. While the song has no seed at all,
    /// one that is unfinished will do.
    pub fn first_seed(&self) -> Option<(&Arc<Seed>, Ticks)> {
        self.first_seed.as_ref().map(|(seed, anchor)| (seed, *anchor))
    }

    pub fn placements(&self) -> &[Placement] {
        &self.placements
    }

    pub fn is_one_loop(&self) -> bool {
        self.placements.is_empty() || (self.placements.len() == 1 && !self.has_scraps)
    }

    /// Whether both have the same seeds in the same places, however much of them has been heard.
    pub fn plays_like(&self, other: &Self) -> bool {
        let is_alike = |(a, b): (&Placement, &Placement)| {
            let is_open =
                !a.is_unfinished && !b.is_unfinished && a.expected_until == b.expected_until;
            a == b || (is_open && a.span.start == b.span.start && a.is_in_step_with(b))
        };
        (self.placements.len(), &self.first_seed) == (other.placements.len(), &other.first_seed)
            && self.placements.iter().zip(&other.placements).all(is_alike)
    }

    /// Whether a seed that was heard to its end starts by `position`.
    pub(super) fn has_a_seed_by(&self, position: Ticks) -> bool {
        self.placements
            .iter()
            .take_while(|it| it.span.start <= position)
            .any(|it| !it.is_unfinished)
    }

    /// The placement that plays at `position` and how long it does, or else the gap. If it
    /// `plays_on`, each lasts until the next.
    pub fn at(&self, position: Ticks, plays_on: bool) -> (Span, Option<&Placement>) {
        let (before, after) = self
            .placements
            .split_at(self.placements.partition_point(|it| it.span.start <= position));
        let next = after.first().map_or(Span::ALWAYS.end, |it| it.span.start);
        let Some(last) = before.last() else { return (Span::new(Span::ALWAYS.start, next), None) };
        let end = match (last.is_unfinished, plays_on) {
            (true, _) => last.span.end,
            (false, true) => next,
            (false, false) => last.expected_until.min(next),
        };
        let rest = Span::new(end, next);
        match last.after_its_rest.filter(|_| !last.is_unfinished).map(|it| it.within(rest)) {
            _ if position < end => (Span::new(last.span.start, end), Some(last)),
            Some(unheard) if unheard.contains(position) => (unheard, Some(last)),
            Some(unheard) if position < unheard.start => {
                (Span::new(end, unheard.start.min(next)), None)
            }
            Some(unheard) => (Span::new(unheard.end.max(end), next), None),
            None => (rest, None),
        }
    }
}
