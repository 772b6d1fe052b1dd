//! Where notation can put a note: bars, their beats, and a subdivision for each beat.

use std::collections::BTreeMap;

use crate::formats::{Sheet, Tempo};
use crate::score::Sound;
use crate::time::{Metre, Span, Ticks};

const MAX_BARS: usize = 250_000;
/// The shortest note that can be printed, a 128th, and a triplet of it.
pub(super) const FINEST: Ticks = Ticks(30);
const FINEST_TRIPLET: Ticks = Ticks(20);
/// The ways to cut a beat, the easiest to read first.
const SUBDIVISIONS: [i64; 12] = [1440, 960, 480, 240, 320, 160, 120, 80, 60, 40, 30, 20];
/// How far a loosely played note may be moved for the sake of an easier subdivision.
const LOOSE_START: Ticks = Ticks(40);
/// The same for any note's end: less than a 32nd, so that written lengths survive.
const LOOSE_END: Ticks = Ticks(110);

/// A score that is too long to write as ABC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the score would pass the limit of 250,000 bars")]
pub(crate) struct TooManyBars;

#[derive(Debug, Clone, Copy)]
pub(super) struct Bar {
    /// It is short before a change of metre, and at the end.
    pub span: Span,
    pub metre: Metre,
    pub tempo: Tempo,
}

impl Bar {
    /// At least one.
    pub fn all(sheet: &Sheet) -> Result<Vec<Self>, TooManyBars> {
        let printable = |at: Ticks| at.ceil(Ticks::SIXTY_FOURTH);
        let end = printable(sheet.score.length);
        let end = if end == Ticks::ZERO { sheet.score.metre.bar() } else { end };
        let (mut metres, mut tempos) = (sheet.metres().peekable(), sheet.tempos().peekable());
        let mut bar = Self { span: Span::default(), metre: sheet.score.metre, tempo: sheet.tempo };
        let mut bars = Vec::new();
        while bar.span.end < end {
            if bars.len() == MAX_BARS {
                return Err(TooManyBars);
            }
            let start = bar.span.end;
            while let Some((_, metre)) = metres.next_if(|&(at, _)| printable(at) <= start) {
                bar.metre = metre;
            }
            while let Some((_, tempo)) = tempos.next_if(|&(at, _)| at <= start) {
                bar.tempo = tempo;
            }
            let next_metre = metres.peek().map_or(end, |&(at, _)| printable(at));
            bar.span = Span::new(start, (start + bar.metre.bar()).min(next_metre));
            bars.push(bar);
        }
        Ok(bars)
    }

    pub fn beats(&self) -> impl Iterator<Item = Span> {
        let next = |beat: &Span| (beat.end < self.span.end).then(|| self.beat_at(beat.end));
        std::iter::successors(Some(self.beat_at(self.span.start)), next)
    }

    pub fn beat_at(&self, position: Ticks) -> Span {
        Span::tile(self.span.start, self.metre.beat(), position).within(self.span)
    }
}

/// The subdivision of each beat in which a voice has a note start or end.
pub(super) struct Grid<'a> {
    bars: &'a [Bar],
    /// By the beat's start.
    steps: BTreeMap<Ticks, Ticks>,
}

/// A note's start or end, and how far it may be moved.
struct Edge {
    at: Ticks,
    slack: Ticks,
    is_start: bool,
}

impl<'a> Grid<'a> {
    /// `labels` are the places of chord symbols, which give way to the notes.
    pub fn fitting(sounds: &[Sound], labels: &[Ticks], bars: &'a [Bar]) -> Self {
        let is_exact =
            |sound: &Sound| sound.start.is_on(FINEST) || sound.start.is_on(FINEST_TRIPLET);
        let start_slack = if sounds.iter().all(is_exact) { Ticks::ZERO } else { LOOSE_START };
        let edges = sounds.iter().flat_map(|sound| {
            let end_slack = sound.length.scaled(1, 4).min(LOOSE_END).max(start_slack);
            [
                Edge { at: sound.start, slack: start_slack, is_start: true },
                Edge { at: sound.end(), slack: end_slack, is_start: false },
            ]
        });
        let labels = labels.iter().map(|&at| Edge { at, slack: LOOSE_END, is_start: false });
        let mut edges: Vec<_> = edges.chain(labels).collect();
        edges.sort_by_key(|edge| edge.at);

        let mut grid = Self { bars, steps: BTreeMap::new() };
        let mut rest = &edges[..];
        while let Some(first) = rest.first().filter(|edge| edge.at < grid.end()) {
            let beat = grid.beat_at(first.at);
            let within;
            (within, rest) = rest.split_at(rest.partition_point(|edge| edge.at < beat.end));
            grid.steps.insert(beat.start, subdivision(beat, within));
        }
        grid
    }

    fn end(&self) -> Ticks {
        self.bars[self.bars.len() - 1].span.end
    }

    /// `position` is before the end.
    fn beat_at(&self, position: Ticks) -> Span {
        self.bars[self.bars.partition_point(|bar| bar.span.end <= position)].beat_at(position)
    }

    /// From the last place on the grid that is not after `position` to the next.
    fn cell_at(&self, position: Ticks) -> Span {
        let position = position.min(self.end() - Ticks::ONE);
        let beat = self.beat_at(position);
        let step = self.steps.get(&beat.start).copied().unwrap_or(beat.length());
        Span::tile(beat.start, step, position)
    }

    pub fn snap(&self, position: Ticks) -> Ticks {
        let cell = self.cell_at(position);
        if position - cell.start < cell.end - position { cell.start } else { cell.end }
    }

    /// Where `sound` is written. It is never empty.
    pub fn place(&self, sound: &Sound) -> Span {
        let shortest = self.cell_at(self.snap(sound.start));
        Span::new(shortest.start, self.snap(sound.end()).max(shortest.end))
    }
}

/// The easiest that suits every edge, or else the finest that suits the starts.
fn subdivision(beat: Span, edges: &[Edge]) -> Ticks {
    let steps = || SUBDIVISIONS.map(Ticks).into_iter().filter(|&step| beat.length().is_on(step));
    let suits = |step: Ticks, edge: &Edge| {
        let offset = edge.at - beat.start;
        (offset.round(step) - offset).abs() <= edge.slack
    };
    let suits_starts = |&step: &Ticks| edges.iter().all(|it| !it.is_start || suits(step, it));
    steps()
        .find(|&step| edges.iter().all(|edge| suits(step, edge)))
        .or_else(|| steps().rfind(suits_starts))
        .unwrap_or(FINEST_TRIPLET)
}
