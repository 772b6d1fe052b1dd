//! Cuts the memory into seeds, from the song's start on. At each bar with notes it takes whichever
//! reaches furthest: a seed that the song has had, the next Seed Length bars, or a loop of another
//! length.

use std::sync::Arc;

use super::expected::Tune;
use super::heard::HeardTrack;
use super::{Arrangement, Expected, Placement};
use crate::capture::{Clip, EARLIEST, Memory, Passage, Recording, Seed};
use crate::midi::PlayedNote;
use crate::settings::{Settings, Split};
use crate::time::{Span, Ticks};

/// How many of the latest seeds are looked for again. It keeps the cost in proportion to the song.
const RECALLED: usize = 64;

/// All that decides how a memory is cut.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Cutting {
    pub seed_length: u8,
    pub split: Split,
    /// The song's own seed and its anchor. Where playing began in its middle, they place it.
    pub stored: Option<(Arc<Seed>, Ticks)>,
}

/// Whether `notes`, which are in order, are too little to be a seed: a stray key, or a last chord.
pub(crate) fn is_a_scrap(notes: &[PlayedNote]) -> bool {
    notes.len() <= 2 || notes[notes.len() - 1].start - notes[0].start <= EARLIEST
}

impl Cutting {
    pub fn new(settings: &Settings) -> Self {
        Self { seed_length: settings.seed_length, split: settings.split, stored: None }
    }

    pub fn cut(&self, memory: &Memory) -> Arrangement {
        self.cut_until(memory, Span::ALWAYS.end)
    }

    /// As if nothing had been heard from `end` on.
    pub fn cut_until(&self, memory: &Memory, end: Ticks) -> Arrangement {
        let mut cutter =
            Cutter { cutting: self, track: HeardTrack::new(memory, end), known: Vec::new() };
        let (mut placements, mut position) = (Vec::new(), Span::ALWAYS.start);
        while let Some(start) = memory.next_sounding(position).filter(|&it| it < end) {
            let Some(passage) = cutter.track.passage_at(start) else {
                position = start + EARLIEST + Ticks::ONE;
                continue;
            };
            let bar = passage.bars.bar_at(start).within(passage.span);
            let placement = cutter.place(bar, passage);
            let reached = placement.as_ref().map_or(bar.end, |it| it.span.end);
            position = cutter.end_of_bar(reached).max(bar.end);
            placements.extend(placement);
        }
        self.arrange(placements, &cutter.track)
    }

    fn arrange(&self, mut placements: Vec<Placement>, track: &HeardTrack) -> Arrangement {
        let is_scrap = |seed: &Seed| {
            let clip = seed.clip().and_then(|it| it.above(self.split));
            clip.is_some_and(|it| is_a_scrap(it.notes()))
        };
        let stored = self.stored.as_ref().map(|(seed, _)| seed);
        // A scrap is a seed only where there is nothing better.
        let is_all_scraps =
            placements.iter().map(Placement::seed).chain(stored).all(|it| is_scrap(it));
        let beginning = placements.first().map(|it| it.span);
        placements.retain(|it| {
            let will_do = is_all_scraps && (!it.is_unfinished || Some(it.span) == beginning);
            will_do || it.is_repeated() || !is_scrap(it.seed())
        });
        let finished = placements.iter().find(|it| !it.is_unfinished);
        let first = finished.or(placements.first().filter(|_| self.stored.is_none()));
        let first_seed = first.map(|it| match &self.stored {
            Some((seed, anchor))
                if seed == it.seed()
                    && !has_a_clear_start(track, it.span.start)
                    && (it.origin - *anchor).is_on(it.tune.length()) =>
            {
                (Arc::clone(seed), *anchor)
            }
            _ => (Arc::clone(it.seed()), it.origin),
        });
        let has_scraps = placements.first().is_some_and(|it| {
            // The bar before the seed may hold its upbeat.
            let before = Span::new(Span::ALWAYS.start, it.origin - it.seed().metre().bar());
            let mut others = [before, Span::new(it.span.end, Span::ALWAYS.end)]
                .into_iter()
                .flat_map(|it| track.memory.notes_of(it));
            others.any(|note| !self.split.is_above(note.key))
        });
        Arrangement { placements, first_seed, has_scraps }
    }

    /// The lengths in bars of the loops that halving Seed Length does not find.
    pub(super) fn odd_lengths(&self) -> impl Iterator<Item = i64> + use<> {
        let bars = i64::from(self.seed_length);
        let is_found = move |length: i64| bars % length == 0 && (bars / length).count_ones() == 1;
        (3..(2 * bars).min(i64::from(Seed::MAX_BARS) + 1))
            .filter(move |&it| bars > 2 && !is_found(it))
    }
}

/// Whether music at `position` is known to begin there, and not merely the listening.
fn has_a_clear_start(track: &HeardTrack, position: Ticks) -> bool {
    position <= Ticks::ZERO || track.passage_at(position - Ticks::ONE).is_some()
}

struct Cutter<'a> {
    cutting: &'a Cutting,
    track: HeardTrack<'a>,
    /// The latest is last.
    known: Vec<Arc<Tune>>,
}

impl Cutter<'_> {
    /// The bar line that `position` is on, or the next.
    fn end_of_bar(&self, position: Ticks) -> Ticks {
        let before = position - Ticks::ONE;
        self.track
            .passage_at(before)
            .map_or(position, |it| it.bars.bar_at(before).within(it.span).end)
    }

    /// The seed that starts with `bar`, or that `bar` is the upbeat of.
    fn place(&mut self, bar: Span, passage: Passage) -> Option<Placement> {
        let line = passage.bars.bar_at(bar.start).start;
        let stored = self.cutting.stored.as_ref().filter(|(seed, _)| seed.clip().is_some());
        let stored = stored.map(|(seed, anchor)| (Tune::of(Arc::clone(seed)), *anchor));
        let window = self.window(bar, passage);
        // The stored seed tells its upbeat before enough has been heard to find it again.
        let leads_in =
            |(tune, anchor): &(_, Ticks)| *anchor == bar.end && self.is_an_upbeat(bar, tune);
        let needed = passage.bars.metre.bar() * (i64::from(self.cutting.seed_length) + 1);
        if stored.as_ref().is_some_and(leads_in)
            && passage.span.end < bar.end + needed
            && window.as_ref().is_none_or(|it| it.origin != bar.end)
        {
            return None;
        }
        let is_clear = has_a_clear_start(&self.track, bar.start);
        let is_sure = is_clear && window.as_ref().is_some_and(|it| !it.is_unfinished);
        let stored = stored.filter(|_| !is_sure).and_then(|(tune, anchor)| {
            let origin =
                if is_clear { line } else { Span::tile(anchor, tune.length(), line).start };
            self.repeated(&tune, origin, bar.start)
        });
        let known = self.known.iter().filter_map(|tune| self.repeated(tune, line, bar.start));
        // Of those that take in as many notes, the last counts.
        let reach =
            |it: &Placement| self.track.memory.notes_of(Span::new(bar.start, it.span.end)).len();
        let best = window.into_iter().chain(stored).chain(known).max_by_key(reach)?;
        let best = self.odd_loop(&best).unwrap_or(best);
        if !best.is_unfinished && !is_a_scrap(best.tune.notes()) {
            self.known.retain(|it| !Arc::ptr_eq(it, &best.tune));
            self.known.push(Arc::clone(&best.tune));
            self.known.drain(..self.known.len().saturating_sub(RECALLED));
        }
        Some(best)
    }

    /// Whether `bar` has just the notes that `tune` ends on, after a rest.
    fn is_an_upbeat(&self, bar: Span, tune: &Arc<Tune>) -> bool {
        let (notes, expected) =
            (self.track.memory.notes_of(bar), Expected::new(Arc::clone(tune), bar.end));
        let enters_late =
            notes.first().is_some_and(|it| it.start > bar.end - tune.seed.metre().bar() + EARLIEST);
        enters_late && notes.iter().all(|it| expected.find(it).is_some())
    }

    /// The seed of the Seed Length bars from `bar` on, as far as it is repeated.
    fn window(&self, bar: Span, passage: Passage) -> Option<Placement> {
        let (line, bar_length) = (passage.bars.bar_at(bar.start).start, passage.bars.metre.bar());
        let whole = Span::new(bar.start, line + bar_length * self.cutting.seed_length.into());
        let heard = whole.within(passage.span);
        let mut later_lines =
            (1..).map(|it| line + bar_length * it).take_while(|&it| it < heard.end);
        let returns_at = later_lines.find(|&line| {
            let mut returns = self.known.iter().filter_map(|it| self.repeated(it, line, line));
            returns.any(|it| it.span.end >= heard.end)
        });
        let is_cut_by_a_metre = heard != whole && self.track.passage_at(heard.end).is_some();
        let is_fresh = self.track.is_silent(Span::new(line - bar_length, line));
        let is_a_short_bar = is_cut_by_a_metre && heard == bar;
        let may_have_an_upbeat =
            is_fresh && returns_at.is_none() && (heard == whole || is_a_short_bar);
        let next_metre = self.track.passage_at(heard.end).unwrap_or(passage).bars.metre;
        let looked_at =
            bar.end + bar_length.max(next_metre.bar()) * (i64::from(self.cutting.seed_length) + 1);
        let with_upbeat = may_have_an_upbeat.then(|| self.after_a_rest(line, looked_at)).flatten();
        let with_upbeat = with_upbeat
            .filter(|&(origin, _)| origin <= bar.end && (heard == whole || origin == heard.end));
        let is_unfinished =
            heard != whole && returns_at.is_none() && with_upbeat.is_none() && !is_cut_by_a_metre;
        let (origin, clip) = with_upbeat.or_else(|| {
            let span = Span::new(heard.start, returns_at.unwrap_or(heard.end));
            let (origin, clip) = self.track.memory.clip_of(span)?;
            let clip = Clip::with_ties(
                clip.notes().to_vec(),
                clip.length().ceil(bar_length),
                clip.metre(),
            )?;
            Some((origin, clip.shaped(&[]).with_moves(self.track.memory.moves(), origin, false)))
        })?;
        // Keyswitches alone are no seed.
        clip.above(self.cutting.split)?;
        let (tune, start) = (self.tune_of(clip), origin.max(bar.start));
        let placement = self
            .repeated(&tune, origin, start)
            .or_else(|| self.as_far_as_it_agrees(&tune, origin, start))?;
        Some(Placement { is_unfinished, ..placement })
    }

    /// The seed that Hold would take from the bar line `line` on, which may begin with an upbeat.
    fn after_a_rest(&self, line: Ticks, end: Ticks) -> Option<(Ticks, Clip)> {
        let memory = self.track.memory;
        let heard = self.track.passage_at(line)?.span.end;
        let heard = self.track.passage_at(heard).map_or(heard, |next| next.span.end);
        let notes = memory.notes_of(Span::new(line, end.min(heard)));
        let mut metres = memory.metres();
        metres.retain(|&(start, _)| start < end);
        metres.drain(..metres.partition_point(|&(start, _)| start <= line).saturating_sub(1));
        // Listening begins a bar sooner, for an early downbeat.
        let (from, metre) = metres.first_mut()?;
        *from = line - metre.bar();
        let from = *from;
        let taken = Recording { notes, metres: &metres }
            .pedalled(&[])
            .first_seed(from, self.cutting.seed_length)?;
        let origin = taken.window.start;
        self.track.passage_at(origin)?;
        let as_long_as_heard = |note: &PlayedNote| PlayedNote {
            length: memory.find(&note.moved(origin)).map_or(note.length, |it| it.length),
            ..*note
        };
        let notes = taken.clip.notes().iter().map(as_long_as_heard).collect();
        let exact = Clip::with_ties(notes, taken.clip.length(), taken.clip.metre());
        let clip = exact.filter(|_| !taken.clip.is_crowded()).unwrap_or(taken.clip);
        Some((origin, clip.with_moves(memory.moves(), origin, taken.has_upbeat)))
    }

    /// The same tune for the same notes, so that a seed stays one seed.
    fn tune_of(&self, clip: Clip) -> Arc<Tune> {
        let is_it = |seed: &Seed| seed.clip().is_some_and(|it| it.is_played_like(&clip));
        let stored = self.cutting.stored.as_ref().map(|(seed, _)| seed).filter(|it| is_it(it));
        let known = self.known.iter().find(|it| is_it(&it.seed)).cloned();
        known.unwrap_or_else(|| {
            Tune::of(stored.cloned().unwrap_or_else(|| Arc::new(Seed::Played(clip.clone()))))
        })
    }

    /// A loop from the same place that has another length, and has come round further.
    fn odd_loop(&self, usual: &Placement) -> Option<Placement> {
        let (passage, origin) = (self.track.passage_at(usual.span.start)?, usual.origin);
        let (bar, seed_length) = (passage.bars.metre.bar(), i64::from(self.cutting.seed_length));
        let lengths =
            self.cutting.odd_lengths().filter(|&bars| usual.span.end < origin + bar * (2 * bars));
        let loops = lengths.filter_map(|bars| {
            let end = origin + bar * bars;
            // Most bars do not even begin as the first does.
            let [first, next] =
                [origin, end].map(|it| self.track.memory.notes_of(Span::new(it, it + bar)).first());
            first.zip(next).filter(|(a, b)| a.key == b.key && end < passage.span.end)?;
            let tune = self.tune_of(loop_of(self.track.memory, Span::new(origin, end))?);
            let found = self.repeated(&tune, origin, origin)?;
            let is_still_playing = found.span.end == passage.span.end
                && !usual.is_repeated()
                && found.span.end > origin + bar * bars.max(seed_length);
            Some(found).filter(|it| it.span.end >= end + bar * bars || is_still_playing)
        });
        loops.fold(None, |best: Option<Placement>, it| {
            if it.span.end > best.as_ref().unwrap_or(usual).span.end { Some(it) } else { best }
        })
    }

    /// `tune` from `start` on, for as many whole repeats as the track has. The last may break off,
    /// if a rest follows or nothing more has been heard.
    fn repeated(&self, tune: &Arc<Tune>, origin: Ticks, start: Ticks) -> Option<Placement> {
        let mut found = self.as_far_as_it_agrees(tune, origin, start)?;
        let (passage, end) = (self.track.passage_at(start)?, found.span.end);
        let rest = Span::new(end, self.end_of_bar(end + Ticks::ONE) + passage.bars.metre.bar());
        if end < passage.span.end && !self.track.is_silent(rest.within(passage.span)) {
            found.span.end = Span::tile(origin, tune.length(), end).start;
            found.expected_until = found.span.end;
        }
        Some(found).filter(|it| it.span.end > start && !self.track.is_silent(it.span))
    }

    fn as_far_as_it_agrees(
        &self,
        tune: &Arc<Tune>,
        origin: Ticks,
        start: Ticks,
    ) -> Option<Placement> {
        let passage =
            self.track.passage_at(start).filter(|it| it.bars.metre == tune.seed.metre())?;
        let expected = Expected::new(Arc::clone(tune), origin);
        let mut end =
            self.track.agrees_until(&expected, Span::new(start, passage.span.end), passage);
        // A seed that opens with a rest has not come round until its first note has.
        let repeat = Span::tile(origin, tune.length(), end).start;
        if end < passage.span.end && self.track.is_silent(Span::new(repeat, end)) {
            end = repeat;
        }
        (end > start).then(|| Placement {
            span: Span::new(start, end),
            origin,
            tune: Arc::clone(tune),
            is_unfinished: false,
            expected_until: self.track.unheard_until(end),
            after_its_rest: Some(passage.span.end)
                .filter(|&heard| end < heard && self.track.is_silent(Span::new(end, heard)))
                .map(|heard| Span::new(heard, self.track.unheard_until(heard))),
            replaces_the_first: false,
        })
    }
}

/// The bars of `span` as a loop. One that ends in a silent bar is a shorter seed and a rest.
pub(super) fn loop_of(memory: &Memory, span: Span) -> Option<Clip> {
    let (_, clip) = memory.clip_of(span)?;
    let last_bar = span.length() - clip.metre().bar();
    clip.notes().iter().any(|it| it.end() > last_bar + Ticks::EIGHTH).then_some(clip)
}
