//! What rhythms and arpeggios share: a pattern that runs at Rate, repeated or cut to fill its time.

use std::sync::Arc;

use super::{Proposal, ornament};
use crate::operad::MultiPattern;
use crate::phrase::GrownNote;
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Leaf, Ornament};
use crate::phrase::routing::Voices;
use crate::phrase::sounding::Sounding;
use crate::phrase::theme::Tone;
use crate::time::Ticks;

pub(super) struct Run {
    pub pattern: Arc<MultiPattern>,
    /// In order.
    beats: Vec<Beat>,
}

/// An atom of the pattern that is struck.
#[derive(Debug, Clone, Copy)]
struct Beat {
    slot: i64,
    voice: usize,
    degree: i64,
}

/// A beat of the pattern as it is played.
#[derive(Debug, Clone, Copy)]
pub(super) struct Hit {
    /// From 0.
    pub count: usize,
    pub voice: usize,
    pub degree: i64,
    /// Its place on the grid.
    pub at: Ticks,
    pub start: Ticks,
    pub end: Ticks,
    /// When the whole run is over.
    pub run_end: Ticks,
}

impl Run {
    pub fn new(pattern: MultiPattern) -> Self {
        let beats = pattern.voices().enumerate().flat_map(|(voice, atoms)| {
            let atoms = atoms.zip(0..);
            atoms.filter_map(move |(atom, slot)| Some(Beat { slot, voice, degree: atom?.0 }))
        });
        Self { beats: beats.collect(), pattern: pattern.into() }
    }

    /// Beat number `count`, from 0, with the atoms before it. The pattern repeats if need be.
    fn beat(&self, count: usize) -> Option<(i64, Beat)> {
        let repeats = count.checked_div(self.beats.len())? as i64;
        let beat = self.beats[count % self.beats.len()];
        Some((repeats * self.pattern.length() as i64 + beat.slot, beat))
    }

    /// Until the end of so many hits. `None` if the pattern has none.
    pub fn time_of(&self, layout: &Layout, hits: usize) -> Option<Ticks> {
        self.beat(hits - 1).map(|(atoms, _)| layout.rate * (atoms + 1))
    }

    /// As long as its note, or on a short note as long as it takes to be made out.
    pub fn length_in_place(&self, layout: &Layout, leaf: &Leaf) -> Ticks {
        let (theme, held) = (layout.theme, layout.held(leaf));
        let whole = self.time_of(layout, self.beats.len().max(2));
        let Some((least, whole)) = self.time_of(layout, 2).zip(whole) else { return held };
        let metre = theme.metre;
        let to_beat = (metre.beat_at(leaf.start).end - leaf.start).max(leaf.gap);
        let room = if !theme.instrument.sustains() {
            leaf.gap
        } else if whole <= metre.beat() && least <= to_beat {
            to_beat
        } else {
            (metre.bar() - leaf.start % metre.bar()).max(leaf.gap)
        };
        held.max(whole.ceil(theme.step).min(room))
    }

    /// A long note carries a run best.
    pub fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        let is_short = layout.held(proposal.leaf) < layout.rate * 3;
        ornament::appeal(layout, proposal) / if is_short { 4 } else { 1 }
    }

    /// The hits of the run on a leaf whose top note is `top`.
    pub fn hits<'a>(
        &'a self,
        layout: &'a Layout,
        leaf: &'a Leaf,
        top: &'a Tone,
        Ornament { run, .. }: Ornament,
    ) -> impl Iterator<Item = Hit> {
        let timed = (0..).map_while(|count| {
            self.beat(count).map(|(atoms, beat)| (count, layout.rate * atoms, beat))
        });
        // A sliver of a last hit would be a click.
        let has_room = move |time| time == Ticks::ZERO || time + layout.rate.scaled(1, 2) <= run;
        let mut timed = timed.take_while(move |&(_, time, _)| has_room(time)).peekable();

        // The player's timing fades over the run, so that it meets the next note on the grid.
        let offset = layout.timing.offset(top);
        let played = move |time: Ticks| leaf.start + time + offset.scaled((run - time).0, run.0);
        let rests_after = if layout.timing.pushes() {
            layout.held(leaf) - layout.theme.step
        } else {
            Ticks::ZERO
        };
        let run_end = leaf.start + run + rests_after;
        std::iter::from_fn(move || {
            let (count, time, Beat { voice, degree, .. }) = timed.next()?;
            let (at, start) = (leaf.start + time, played(time));
            let next = timed.peek().map_or(run_end, |&(_, time, _)| played(time));
            Some(Hit {
                count,
                voice,
                degree,
                at,
                start,
                end: next.min(start + top.length),
                run_end,
            })
        })
    }
}

impl Hit {
    /// Strikes `tones`, the highest first, `interval` degrees away.
    pub fn strike(self, sounding: &mut Sounding, tones: &[&Tone], interval: i64) {
        let Self { count, voice, at, start, end, .. } = self;
        let accent = if count == 0 {
            100
        } else if sounding.layout.theme.metre.is_a_beat(at) {
            92
        } else {
            82
        };
        for (index, tone) in tones.iter().enumerate() {
            let (voices, is_lower) = (Voices::only(voice), index > 0);
            let note =
                GrownNote { at, start, end, voices, is_lower, ..sounding.note(tone, interval) };
            sounding.add(sounding.softened(note, accent));
        }
    }
}
