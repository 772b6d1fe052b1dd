//! What rhythms and arpeggios share: a pattern that runs at Rate, repeated or cut to fill its time.

use std::sync::Arc;

use super::ornament;
use super::rule::Proposal;
use crate::operad::MultiPattern;
use crate::phrase::analysis::Tone;
use crate::phrase::layout::{Degrees, Hit, Layout, Leaf, Ornament, Sounding};
use crate::phrase::taste;
use crate::time::Ticks;

pub(super) struct Run {
    pub pattern: Arc<MultiPattern>,
    /// In order.
    beats: Vec<Beat>,
    pub intervals: Degrees,
}

/// An atom of the pattern that is struck.
#[derive(Debug, Clone, Copy)]
struct Beat {
    slot: i64,
    voice: usize,
    degree: i64,
    /// The atoms until the next that is struck later, which may be in the pattern's next round.
    gap: i64,
}

impl Run {
    pub fn new(pattern: Arc<MultiPattern>) -> Self {
        let beats = pattern.voices().enumerate().flat_map(|(voice, atoms)| {
            let atoms = atoms.zip(0..);
            atoms
                .filter_map(move |(atom, slot)| Some(Beat { slot, voice, degree: atom?.0, gap: 0 }))
        });
        let mut beats: Vec<_> = beats.collect();
        beats.sort_by_key(|beat| beat.slot);
        let mut next = beats.first().map_or(0, |first| first.slot) + pattern.length() as i64;
        for together in beats.chunk_by_mut(|a, b| a.slot == b.slot).rev() {
            together.iter_mut().for_each(|beat| beat.gap = next - beat.slot);
            next = together[0].slot;
        }
        let intervals = Degrees::new(beats.iter().map(|beat| beat.degree));
        Self { beats, intervals, pattern }
    }

    /// In order.
    pub fn degrees(&self) -> impl Iterator<Item = i64> {
        self.beats.iter().map(|beat| beat.degree)
    }

    /// Until the end of so many hits, as the pattern repeats. `None` if it has none.
    pub fn time_of(&self, layout: &Layout, hits: usize) -> Option<Ticks> {
        let rounds = (hits - 1).checked_div(self.beats.len())? as i64;
        let last = self.beats[(hits - 1) % self.beats.len()];
        Some(layout.rate * (rounds * self.pattern.length() as i64 + last.slot + 1))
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
        ornament::appeal(layout, proposal)
            / if is_short { taste::rarer::RUN_ON_A_SHORT_NOTE } else { 1 }
    }

    /// Has `strike` play each hit of the run on a leaf whose top note is `top`.
    pub fn play(
        &self,
        sounding: &mut Sounding,
        top: &Tone,
        ornament @ Ornament { run, .. }: Ornament,
        mut strike: impl FnMut(&mut Sounding, Hit),
    ) {
        let Some(first) = self.beats.first() else { return };
        let Sounding { layout, leaf, .. } = *sounding;
        // A sliver of a last hit would be a click.
        let has_room = |time| time == Ticks::ZERO || time + layout.rate.scaled(1, 2) <= run;
        // The player's timing fades over the run, so that it meets the next note on the grid.
        let offset = layout.offset(top);
        let played = |time: Ticks| leaf.start + time + offset.scaled((run - time).0, run.0);
        let run_end = layout.end_of_run(leaf, ornament);

        let mut time = layout.rate * first.slot;
        let mut next_start = has_room(time).then(|| played(time));
        let mut count = 0;
        for beats in self.beats.chunk_by(|a, b| a.slot == b.slot).cycle() {
            let Some(start) = next_start else { break };
            let at = leaf.start + time;
            time += layout.rate * beats[0].gap;
            next_start = has_room(time).then(|| played(time));
            let end = next_start.unwrap_or(run_end).min(start + top.length);
            for &Beat { voice, degree, .. } in beats {
                strike(sounding, Hit { count, voice, degree, octave: 0, at, start, end, run_end });
                count += 1;
            }
        }
    }
}
