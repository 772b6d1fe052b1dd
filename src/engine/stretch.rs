//! What plays where: the answer to "these settings, at this position". The worker and the editor
//! make stretches, and the audio thread only reads them.

use std::sync::Arc;

use crate::capture::Seed;
use crate::document::{Document, Revision};
use crate::phrase::{Phrase, Recipe, Schedule};
use crate::settings::{Fit, Input, Role, Settings};
use crate::time::{Span, Ticks};

/// The settings that a stretch depends on, with all others neutral.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Query(Settings);

impl Query {
    pub fn of(settings: &Settings) -> Self {
        // Notes are transposed before they are fitted.
        let transpose = if settings.fit == Fit::Off { 0 } else { settings.transpose };
        Self(Settings {
            transpose,
            ..Settings::NEUTRAL.taking(&[Role::Growth, Role::Listening], settings)
        })
    }

    pub fn settings(&self) -> &Settings {
        &self.0
    }
}

/// A part of the song over which one phrase plays, or none.
#[derive(Debug, Clone)]
pub(crate) struct Stretch {
    pub query: Query,
    pub revision: Revision,
    /// A note belongs to the stretch that holds its place on the grid.
    pub span: Span,
    pub placed: Option<Placed>,
    /// Where the music begins, if there is any: a free clock starts there.
    pub beginning: Option<Ticks>,
}

#[derive(Debug, Clone)]
pub(crate) struct Placed {
    pub phrase: Arc<Phrase>,
    /// The phrase starts here, and every phrase length before and after.
    pub origin: Ticks,
    /// No phrase plays before this, not even to stand in for a late answer.
    pub earliest: Ticks,
    silent_bars: SilentBars,
}

/// The bars in which the seed has no sound.
#[derive(Debug, Clone, Copy)]
struct SilentBars {
    /// A bit for each bar, the first lowest.
    bits: u64,
    seed_bars: i64,
}

impl Stretch {
    pub fn at(
        document: &Document,
        settings: &Settings,
        position: Ticks,
        grow: fn(&Recipe) -> Phrase,
    ) -> Self {
        let query = Query::of(settings);
        let recipe = document.recipe(query.0);
        let schedule =
            Schedule::new(&recipe, document.memory(), document.anchor()).growing_with(grow);
        let slot = schedule.at(position);
        let placed = slot.entry.map(|entry| Placed {
            phrase: schedule.phrase(&entry.recipe),
            origin: entry.origin,
            earliest: entry.earliest,
            silent_bars: SilentBars::of(&entry.recipe),
        });
        let (revision, beginning) = (document.revision(), schedule.beginning());
        Self { query, revision, span: slot.span, placed, beginning }
    }

    pub fn answers(&self, query: &Query, revision: Revision, position: Ticks) -> bool {
        self.revision == revision && self.span.contains(position) && self.query == *query
    }
}

impl Placed {
    /// The repeat of the phrase that holds `position`.
    pub fn cycle(&self, position: Ticks) -> Span {
        Span::tile(self.origin, self.phrase.length, position)
    }

    /// Whether the seed itself is silent in the bar that holds `position`.
    pub fn seed_rests_at(&self, position: Ticks) -> bool {
        let SilentBars { bits, seed_bars } = self.silent_bars;
        bits >> ((position - self.origin) / self.phrase.metre.bar()).rem_euclid(seed_bars) & 1 == 1
    }
}

/// A note that hangs over a bar line by no more than this does not sound in the next bar.
pub(super) const OVERHANG: Ticks = Ticks::EIGHTH;

impl SilentBars {
    fn of(recipe: &Recipe) -> Self {
        let seed =
            recipe.material.seed.as_deref().filter(|_| recipe.settings.input != Input::Follow);
        let Some(seed @ Seed::Played(clip)) = seed else { return Self { bits: 0, seed_bars: 1 } };
        let bar = seed.metre().bar();
        let sounding = clip.notes().iter().flat_map(|note| {
            let first = ((note.start + crate::capture::CLOSING) / bar).max(0);
            first..=first.max((note.end() - OVERHANG - Ticks::ONE) / bar)
        });
        let bits = sounding.fold(u64::MAX, |silent, bar| silent & !(1 << bar));
        Self { bits, seed_bars: clip.length().ceil(bar) / bar }
    }
}
