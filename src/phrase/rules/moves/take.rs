//! The strikes of a bar while a move works on them.

use std::cmp::Reverse;
use std::ops::Range;

use crate::capture::Part;
use crate::phrase::analysis::Semitones;
use crate::phrase::layout::{Note, Strike};
use crate::time::{Span, Ticks};

pub(crate) struct Take {
    /// In order, with one more on each side of the bar. A move may leave some empty.
    pub strikes: Vec<Strike>,
    /// The time in which strikes may change.
    pub room: Span,
    /// Where the move should be. It is in `room`.
    pub focus: Ticks,
    /// The strike on the next bar line may be pulled into this bar.
    pub may_reach_the_next_bar: bool,
}

impl Take {
    pub fn new(strikes: Vec<Strike>, room: Span, focus: Ticks) -> Self {
        Self { strikes, room, focus, may_reach_the_next_bar: false }
    }

    /// The numbers of the strikes in `span` that may change.
    pub fn within(&self, span: Span) -> Range<usize> {
        let span = span.within(self.room);
        let [start, end] =
            [span.start, span.end].map(|at| self.strikes.partition_point(|it| it.at < at));
        start..end.max(start)
    }

    /// The one of those that is nearest to the focus.
    pub fn nearest(&self) -> Option<usize> {
        self.within(self.room).min_by_key(|&index| (self.strikes[index].at - self.focus).abs())
    }

    pub fn at(&self, time: Ticks) -> Option<&Strike> {
        self.strikes.iter().find(|it| it.at == time)
    }

    /// The number of the last strike before `time`.
    pub fn before(&self, time: Ticks) -> Option<usize> {
        self.strikes.partition_point(|it| it.at < time).checked_sub(1)
    }

    /// When the first strike after `time` starts.
    pub fn next_after(&self, time: Ticks) -> Option<Ticks> {
        self.strikes.iter().map(|it| it.at).find(|&at| at > time)
    }

    /// Its notes join any that are there.
    pub fn add(&mut self, strike: Strike) {
        match self.strikes.binary_search_by_key(&strike.at, |it| it.at) {
            Ok(index) => {
                let own = &mut self.strikes[index];
                let new = Vec::from_iter(strike.notes.into_iter().filter(|it| !own.has(it.pitch)));
                own.notes.extend(new);
            }
            Err(index) => self.strikes.insert(index, strike),
        }
    }

    pub fn remove(&mut self, at: Ticks, pitch: Semitones) {
        self.remove_notes(Span::new(at, at + Ticks::ONE), |_, it| it.pitch == pitch);
    }

    pub fn remove_notes(&mut self, span: Span, goes: impl Fn(Ticks, &Note) -> bool) {
        for Strike { at, notes } in &mut self.strikes[..] {
            notes.retain(|it| !(span.contains(*at) && self.room.contains(*at) && goes(*at, it)));
        }
        self.strikes.retain(|it| !it.notes.is_empty());
    }

    /// Its strikes in good order. Where a line differs from the `old` one, each note ends before the next.
    pub fn tidied(mut self, old: &[Strike], part: Part) -> Vec<Strike> {
        self.strikes.retain(|it| !it.notes.is_empty());
        for strike in self.strikes.iter_mut().filter(|it| !old.contains(it)) {
            strike.notes.sort_by_key(|it| Reverse(it.pitch));
            // A drummer may strike a piece twice in a flam.
            strike.notes.dedup_by(|a, b| {
                a.pitch == b.pitch && (part != Part::Drums || a.tone.offset == b.tone.offset)
            });
        }
        for index in (1..self.strikes.len()).filter(|_| part.is_a_line()) {
            let (before, strike) = (&self.strikes[index - 1], &self.strikes[index]);
            let pair = old.windows(2).find(|it| (it[0].at, it[1].at) == (before.at, strike.at));
            // A little overlap is the player's legato, or a slide.
            let is_legato =
                before.top() != strike.top() && before.end() - strike.at <= Ticks::THIRTY_SECOND;
            if !pair.is_some_and(|it| is_legato || (&it[0], &it[1]) == (before, strike)) {
                let start = strike.at + strike.notes[0].tone.offset;
                self.strikes[index - 1].cut(start);
            }
        }
        self.strikes
    }
}
