//! Which recipe plays where in the song. The engine, the window and the command all ask here.
//!
//! While Playing, Latch and Follow share one memory of the track, and differ in how they cut it.
//! Follow cuts it into fixed windows. The other two find its loops, and Latch lets each play on
//! until the next. Hold and Keys have one seed, which plays everywhere.
//!
//! | File | Knows |
//! | --- | --- |
//! | `expected` | The notes that the track has where a seed goes round |
//! | `heard` | How far the memory agrees with a seed |
//! | `arrangement`, `cutting` | Which seed lies where, and how that is found |
//! | `recognising` | Which seed a bar that is being played begins like |
//! | `repeats` | The repeats of the first seed's phrase, with Evolve, fills and long progressions |
//! | `windows` | The recipes of all other seeds, which belong to one place each |
//! | `sections`, `treating` | Where the song's sections are, and the recipes that they make of those |
//! | `performance` | The whole part as it is played, for a drag or a file |

mod arrangement;
mod cutting;
mod expected;
mod heard;
mod performance;
mod recognising;
mod repeats;
mod sections;
mod treating;
mod windows;

use std::cell::OnceCell;
use std::sync::Arc;

pub(crate) use self::arrangement::{Arrangement, Placement};
pub(crate) use self::cutting::{Cutting, is_a_scrap};
use self::expected::Tune;
pub(crate) use self::expected::{Expected, ExpectedNote};
pub(crate) use self::performance::{Maker, Performance, Played};
pub(crate) use self::repeats::Anchor;
use self::repeats::Repeats;
pub(crate) use self::sections::{Sections, SongSection};
pub(crate) use self::windows::Band;
use crate::capture::{Memory, MetreChanges, Part};
use crate::harmony::Timeline;
use crate::phrase::{Phrase, Recipe, grow};
use crate::settings::{Input, PartChoice};
use crate::time::{Metre, Span, Ticks};

/// [`grow`], in whose place a test may put one that fails or counts.
pub(crate) type Grow = fn(&Recipe) -> Phrase;

/// What is known of the track.
#[derive(Clone)]
pub(crate) struct Track<'a> {
    pub memory: &'a Memory,
    /// Only While Playing and Latch read it.
    pub arrangement: Arc<Arrangement>,
    /// What the bar that is being played begins like, where that is not what was remembered.
    pub cue: Option<&'a Placement>,
    /// With none, the phrase counts from the song's start.
    pub anchor: Option<Anchor>,
    pub metre_changes: &'a MetreChanges,
    /// The song's other parts, which only a file has.
    pub band: Option<&'a Band>,
    /// Where a short progression starts, if other tracks have a say in that.
    pub chords_from: Option<Ticks>,
}

impl<'a> Track<'a> {
    /// With no seed found in it yet.
    pub fn new(memory: &'a Memory, anchor: Option<Anchor>) -> Self {
        let (arrangement, cue, band, chords_from) = Default::default();
        Self {
            memory,
            arrangement,
            cue,
            anchor,
            metre_changes: MetreChanges::NONE,
            band,
            chords_from,
        }
    }
}

pub(crate) struct Schedule<'a> {
    recipe: &'a Recipe,
    track: Track<'a>,
    /// Those of the first seed.
    repeats: Repeats,
    /// What the whole track reads as.
    part: Option<Part>,
    sections: OnceCell<Sections>,
    grow: Grow,
}

/// A part of the song in which one recipe plays, or none.
#[derive(Debug, Clone)]
pub(crate) struct Slot {
    pub span: Span,
    pub entry: Option<Entry>,
}

#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub recipe: Recipe,
    /// Its phrase starts here, and every phrase length before and after.
    pub origin: Ticks,
    /// No phrase plays before this, not even to stand in for one that is late.
    pub earliest: Ticks,
    /// Where the progression starts in the song.
    pub chords_from: Ticks,
    /// The last change of metre, on which the phrase started again.
    pub restart: Option<Ticks>,
    /// The track's notes, which the phrase stands in for. `None` with Hold and Keys.
    pub expected: Option<Expected>,
}

impl<'a> Schedule<'a> {
    pub fn new(recipe: &'a Recipe, track: Track<'a>) -> Self {
        Self::growing_with(recipe, track, grow)
    }

    pub fn growing_with(recipe: &'a Recipe, mut track: Track<'a>, grow: Grow) -> Self {
        let input = recipe.settings.input;
        if input == Input::Keys {
            (track.anchor, track.metre_changes) = (None, MetreChanges::NONE);
        }
        if !input.finds_loops() {
            (track.arrangement, track.cue) = Default::default();
        }
        let stored = track.anchor.unwrap_or_default();
        // One loop is read from its seed, so that its part is settled when it has been heard once.
        let is_one_loop = input.finds_loops() && track.arrangement.is_one_loop();
        let reads =
            recipe.settings.part == PartChoice::Auto && !input.keeps_its_seed() && !is_one_loop;
        let read = || Part::read(track.memory.notes(), recipe.settings.split, recipe.label);
        let part = reads.then(read).flatten();
        let repeats = match track.arrangement.first_seed() {
            Some((seed, current)) => {
                let anchor = if current == stored.current { stored } else { Anchor::at(current) };
                Repeats::of(recipe, Some(seed), part, anchor, grow)
            }
            None => Repeats::of(recipe, recipe.material.seed.as_ref(), recipe.part, stored, grow),
        };
        Self { recipe, track, repeats, part, sections: OnceCell::new(), grow }
    }

    pub fn at(&self, position: Ticks) -> Slot {
        let slot = match self.recipe.settings.input {
            Input::Follow => self.window_at(position),
            Input::Latch | Input::WhilePlaying => self.arranged_at(position),
            Input::Hold | Input::Keys => {
                self.first_seed_at(&self.repeats, Span::ALWAYS, None, position)
            }
        };
        self.in_its_section(slot, position)
    }

    /// The same, if the first seed were played everywhere.
    fn held_at(&self, position: Ticks) -> Slot {
        self.in_its_section(
            self.first_seed_at(&self.repeats, Span::ALWAYS, None, position),
            position,
        )
    }

    /// The first seed's, or else the one that was heard at `position`.
    fn metre_at(&self, position: Ticks) -> Metre {
        let heard = || self.track.memory.passage_at(position).ok().map(|it| it.bars.metre);
        self.repeats.seed().map(|it| it.metre()).or_else(heard).unwrap_or_default()
    }

    /// Where the music begins, if there is any.
    pub fn beginning(&self) -> Option<Ticks> {
        let settings = &self.recipe.settings;
        if settings.input != Input::Follow {
            return self.repeats.seed().map(|_| self.repeats.anchor.current);
        }
        let first = self.track.memory.next_sounding(Span::ALWAYS.start)?;
        Some(self.track.memory.window_at(first, settings.seed_length).0.start)
    }

    /// Where the progression starts in the song.
    pub fn chords_from(&self) -> Ticks {
        let follows = self.recipe.settings.input == Input::Follow;
        self.chords_counted_from(if follows { Ticks::ZERO } else { self.repeats.anchor.current })
    }

    /// The same, where the first seed's phrase is counted from `origin`.
    fn chords_counted_from(&self, origin: Ticks) -> Ticks {
        let Some(chart) = &self.recipe.material.progression else {
            return self.track.chords_from.unwrap_or(origin);
        };
        let seed = self.repeats.seed().filter(|_| self.recipe.settings.input != Input::Keys);
        let metre = self.metre_at(origin);
        match self.track.chords_from {
            Some(shared) if !chart.has_a_place() => shared,
            _ => {
                chart.start_under(seed.map_or(Span::default(), |it| it.bars()).moved(origin), metre)
            }
        }
    }

    /// The chords over `span` of the song, if a chart was given and `phrase` follows it.
    pub fn chart_over(&self, span: Span, phrase: &Phrase) -> Option<Timeline> {
        Some(phrase.chords.as_ref()?.progression.as_ref()?.excerpt(span.moved(-self.chords_from())))
    }

    /// Whether all that has been heard is one clip, once or repeated, so that its phrase is the part.
    pub fn is_one_loop(&self) -> bool {
        self.recipe.settings.input != Input::Follow && self.track.arrangement.is_one_loop()
    }

    /// The repeats of the first seed's phrase that play all the chords once, each with its start:
    /// those from the anchor for `round` 0, the next as many for 1, and so on.
    pub fn round(&self, round: i64) -> impl ExactSizeIterator<Item = (Ticks, Arc<Phrase>)> {
        self.repeats.round(round, self.chords_from())
    }

    /// Grows a recipe that this schedule gave.
    pub fn phrase(&self, recipe: &Recipe) -> Arc<Phrase> {
        self.repeats.phrase(recipe)
    }

    fn arranged_at(&self, position: Ticks) -> Slot {
        let Track { arrangement, cue, .. } = &self.track;
        let plays_on = self.recipe.settings.input == Input::Latch;
        let (mut span, placement) = match *cue {
            Some(cue) if cue.span.contains(position) => (cue.span, Some(cue)),
            _ => arrangement.at(position, plays_on),
        };
        if let Some(cue) = cue.filter(|cue| position < cue.span.start) {
            span.end = span.end.min(cue.span.start);
        }
        let Some(placement) = placement else { return self.stored_seed_at(span, position) };
        let seed = placement.seed();
        let is_the_first = self.repeats.seed().is_some_and(|first| first == seed);
        let mut slot =
            if self.track.band.is_some() || !(is_the_first || placement.replaces_the_first) {
                self.placed_window_at(placement, span, position)
            } else if is_the_first {
                self.first_seed_at(&self.repeats, span, Some(placement), position)
            } else {
                let repeats =
                    Repeats::of(self.recipe, Some(seed), self.part, self.repeats.anchor, self.grow);
                self.first_seed_at(&repeats, span, Some(placement), position)
            };
        if let Some(expected) = slot.entry.as_mut().and_then(|it| it.expected.as_mut()) {
            expected.is_a_guess = span.start > placement.span.start;
        }
        slot
    }

    /// In a `gap` between the track's seeds. Until one of those has been heard, the song's own seed
    /// is expected from its anchor on: it may have been drawn, or played with nothing remembered.
    fn stored_seed_at(&self, gap: Span, position: Ticks) -> Slot {
        let Track { arrangement, memory, .. } = &self.track;
        let stored = self.recipe.material.seed.as_ref();
        if stored != self.repeats.seed() || arrangement.has_a_seed_by(position) {
            return Slot { span: gap, entry: None };
        }
        let (span, is_expected) = match memory.passage_at(position) {
            _ if self.recipe.settings.input == Input::Latch => (gap, true),
            Ok(heard) => (gap.within(heard.span), false),
            Err(unheard) => (gap.within(unheard), stored.is_some_and(|it| it.clip().is_some())),
        };
        let earliest = self.repeats.anchor.earliest;
        if !is_expected {
            Slot { span, entry: None }
        } else if position < earliest {
            Slot { span: span.within(Span::new(Span::ALWAYS.start, earliest)), entry: None }
        } else {
            let span = span.within(Span::new(earliest, Span::ALWAYS.end));
            self.first_seed_at(&self.repeats, span, None, position)
        }
    }

    /// The first seed's phrase goes round from the anchor, unless the track has it out of step.
    fn first_seed_at(
        &self,
        repeats: &Repeats,
        span: Span,
        placement: Option<&Placement>,
        position: Ticks,
    ) -> Slot {
        let Some(seed) = repeats.seed() else { return Slot { span, entry: None } };
        let (in_one_metre, counted_from) =
            repeats.anchor.origin_at(position, self.track.metre_changes);
        let restart = Some(in_one_metre.start).filter(|&it| it > Span::ALWAYS.start);
        let own_origin = placement.filter(|it| {
            let is_in_this_metre = it.span.end > in_one_metre.start;
            is_in_this_metre && !(it.origin - counted_from).is_on(it.tune.length())
        });
        let origin = own_origin.map_or(counted_from, |it| it.origin);
        let chords_from = self.chords_counted_from(counted_from);
        let (repeat, recipe) = repeats.at(origin, chords_from, position);
        let expected = self.recipe.settings.input.finds_loops().then(|| {
            let tune =
                placement.map_or_else(|| Tune::of(Arc::clone(seed)), |it| Arc::clone(&it.tune));
            Expected::new(tune, origin)
        });
        let entry = Entry { recipe, origin, earliest: span.start, chords_from, restart, expected };
        Slot { span: span.within(repeat).within(in_one_metre), entry: Some(entry) }
    }
}
