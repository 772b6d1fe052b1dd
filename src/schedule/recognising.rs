//! Knows a seed by its first notes, so that a repeat is varied before its bar has been remembered.

use std::sync::Arc;

use super::cutting::loop_of;
use super::expected::Tune;
use super::heard::HeardTrack;
use super::{Arrangement, Cutting, Expected, Placement};
use crate::capture::{EARLIEST, Memory, ROUNDING, Seed};
use crate::midi::PlayedNote;
use crate::time::{Span, Ticks};

impl Expected {
    /// Whether the bar on `line` begins with just `notes`. Their last chord may be incomplete.
    pub fn begins_with(&self, line: Ticks, notes: &[PlayedNote]) -> bool {
        let is_played = |wanted: PlayedNote| {
            notes
                .iter()
                .any(|it| it.key == wanted.key && (it.start - wanted.start).abs() <= ROUNDING)
        };
        let so_far = Span::new(line, notes.last().map_or(line, |it| it.start - EARLIEST));
        notes.iter().all(|it| self.find(it).is_some())
            && self.starting_in(so_far).all(|it| is_played(it.note))
    }
}

impl Cutting {
    /// The seed whose bar on `line` begins with `notes`, from there on. `before` is the memory as
    /// it is cut up to that line, and `whole` is all of it.
    pub fn recognise(
        &self,
        memory: &Memory,
        [before, whole]: [&Arrangement; 2],
        line: Ticks,
        notes: &[PlayedNote],
    ) -> Option<Placement> {
        let going_on = before.at(line, false).1.cloned();
        let is_in_new_music =
            before.placements.last().is_some_and(|it| it.is_unfinished && it.span.end == line);
        let known = before.placements.iter().rev().chain(&whole.placements);
        let returning = known.filter(|it| !it.is_unfinished && !is_in_new_music);
        let returning = returning.map(|it| Placement { origin: line, ..it.clone() });
        let mut candidates =
            going_on.into_iter().chain(returning).chain(self.odd_loops(memory, before, line));
        let found = candidates.find(|it| it.expected().begins_with(line, notes))?;
        Some(Placement { span: Span::new(line, Span::ALWAYS.end), ..found })
    }

    /// The loops of other lengths that the latest music may turn out to be.
    fn odd_loops(&self, memory: &Memory, before: &Arrangement, line: Ticks) -> Vec<Placement> {
        let Some(last) = before.placements.iter().rfind(|it| !it.is_unfinished) else {
            return Vec::new();
        };
        let (track, origin) = (HeardTrack::new(memory, line), last.origin);
        let Some(passage) = track.passage_at(origin).filter(|it| it.span.end == line) else {
            return Vec::new();
        };
        let ends = self.odd_lengths().map(|bars| origin + passage.bars.metre.bar() * bars);
        let clips = ends
            .filter(|&end| end <= line)
            .filter_map(|end| loop_of(memory, Span::new(origin, end)));
        let replaces_the_first = before.first_seed().is_some_and(|(_, anchor)| anchor == origin);
        let loops = clips.map(|clip| Placement {
            tune: Tune::of(Arc::new(Seed::Played(clip))),
            replaces_the_first,
            ..last.clone()
        });
        loops
            .filter(|it| {
                track.agrees_until(&it.expected(), Span::new(origin, line), passage) == line
            })
            .collect()
    }
}
