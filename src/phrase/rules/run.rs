//! What rhythms and arpeggios share: a pattern that runs at Rate, repeated or cut to fill its time.

use std::sync::Arc;

use super::{Proposal, ornament};
use crate::operad::{Degree, MultiPattern};
use crate::phrase::GrownNote;
use crate::phrase::fit::{Degrees, Fitting};
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Leaf, Ornament};
use crate::phrase::routing::Voices;
use crate::phrase::sounding::Sounding;
use crate::phrase::theme::Tone;
use crate::time::{Span, Ticks};

pub(super) struct Run {
    pub pattern: Arc<MultiPattern>,
    /// In order.
    beats: Vec<Beat>,
    intervals: Degrees,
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
    /// How many octaves higher it is played.
    pub octave: i64,
    /// Its place on the grid.
    pub at: Ticks,
    pub start: Ticks,
    pub end: Ticks,
    /// When the whole run is over.
    pub run_end: Ticks,
}

impl Run {
    pub fn new(pattern: Arc<MultiPattern>) -> Self {
        let beats = pattern.voices().enumerate().flat_map(|(voice, atoms)| {
            let atoms = atoms.zip(0..);
            atoms.filter_map(move |(atom, slot)| Some(Beat { slot, voice, degree: atom?.0 }))
        });
        let mut beats: Vec<_> = beats.collect();
        beats.sort_by_key(|beat| beat.slot);
        let intervals = Degrees::new(beats.iter().map(|beat| beat.degree));
        Self { beats, intervals, pattern }
    }

    /// In order.
    pub fn degrees(&self) -> impl Iterator<Item = i64> {
        self.beats.iter().map(|beat| beat.degree)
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
        let mut timed = timed.take_while(move |&(_, time, _)| has_room(time));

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
            let mut later = (count + 1..)
                .map_while(|count| self.beat(count))
                .map(|(atoms, _)| layout.rate * atoms);
            let next = later
                .find(|&later| later > time)
                .filter(|&it| has_room(it))
                .map_or(run_end, played);
            Some(Hit {
                count,
                voice,
                degree,
                octave: 0,
                at,
                start,
                end: next.min(start + top.length),
                run_end,
            })
        })
    }

    /// Strikes `tones`, the highest first, `interval` degrees away.
    pub fn strike(&self, sounding: &mut Sounding, hit: Hit, tones: &[&Tone], interval: i64) {
        let Hit { count, voice, at, start, end, .. } = hit;
        let accent = if count == 0 {
            100
        } else if sounding.layout.theme.metre.is_a_beat(at) {
            92
        } else {
            82
        };
        let is_first = at == sounding.leaf.start || count == 0;
        let octaves = hit.octave * sounding.layout.theme.key.scale.degrees_per_octave();
        for (index, tone) in tones.iter().enumerate() {
            let (voices, is_lower) = (Voices::only(voice), index > 0);
            let note = self.note(sounding, at, is_first, tone, interval);
            let degree = Degree(note.degree.0 + octaves);
            let note = GrownNote { at, start, end, degree, voices, is_lower, ..note };
            sounding.add(sounding.softened(note, accent));
        }
    }

    /// The note of a hit `at` a time, over the chord that sounds then if Fit is on.
    #[inline]
    pub fn note(
        &self,
        sounding: &Sounding,
        at: Ticks,
        is_first: bool,
        tone: &Tone,
        interval: i64,
    ) -> GrownNote {
        match &sounding.layout.fitting {
            Some(fitting) => self.fitted_note(sounding, fitting, at, is_first, tone, interval),
            None => sounding.note(tone, interval),
        }
    }

    fn fitted_note(
        &self,
        sounding: &Sounding,
        fitting: &Fitting,
        at: Ticks,
        is_first: bool,
        tone: &Tone,
        interval: i64,
    ) -> GrownNote {
        let (leaf, note) = (sounding.leaf, sounding.note(tone, 0));
        let own_end = leaf.start + sounding.layout.held(leaf);
        let is_a_repeat = self.beats.iter().all(|beat| beat.degree == 0);
        // While the note itself would sound, repeats of it are the seed's own pitch.
        let is_the_note = is_first || (is_a_repeat && !note.follows_chords && at < own_end);
        if interval == 0 && is_the_note {
            return note;
        }
        let home = fitting.home(leaf, Span::new(leaf.start, own_end));
        let palette = fitting.palette(leaf, at);
        let mut base = if at < home { *tone } else { fitting.carried(leaf, tone, home, at) };
        // An arpeggio on a note outside the chord starts from it, and does not come back to it.
        if interval == 0 && !is_a_repeat && !self.intervals.starts_by_step() {
            base = fitting.with_pitch(&base, self.intervals.resolved(fitting, palette, &base));
        }
        let pitch = self.intervals.in_a_row(fitting, palette, &base).of(interval);
        sounding.at_pitch(note, pitch.unwrap_or(fitting.pitch(&base)))
    }
}
