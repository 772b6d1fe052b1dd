//! What plays where: the answer to "these settings, at this position". The worker and the editor
//! make stretches, and the audio thread only reads them.

use std::sync::Arc;

use crate::capture::Seed;
use crate::document::{Document, Revision};
use crate::phrase::{Phrase, Recipe};
use crate::settings::{Input, Role, Settings};
use crate::time::{Span, Ticks};

/// The settings that a stretch depends on, with all others at their defaults.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Query(Settings);

impl Query {
    pub fn of(settings: &Settings) -> Self {
        Self(Settings::default().taking(&[Role::Growth, Role::Listening], settings))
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
    /// A bit for each bar of the seed, set if it is silent, and the number of its bars.
    silent_bars: (u64, i64),
}

impl Stretch {
    pub fn at(
        document: &Document,
        settings: &Settings,
        position: Ticks,
        mut grow: impl FnMut(&Recipe) -> Phrase,
    ) -> Self {
        let query = Query::of(settings);
        let recipe = document.recipe(query.0);
        let mut stretch = Self {
            query,
            revision: document.revision(),
            span: Span::ALWAYS,
            placed: None,
            beginning: None,
        };
        if settings.input == Input::Follow {
            let window = recipe.window_at(document.memory(), position);
            let first = document.memory().next_sounding(Span::ALWAYS.start);
            stretch.beginning =
                first.map(|first| document.memory().window_at(first, settings.seed_length).0.start);
            stretch.span = window.span;
            stretch.placed = window.grown_from.map(|(origin, recipe)| Placed {
                phrase: Arc::new(grow(&recipe)),
                origin,
                earliest: window.span.start,
                silent_bars: (0, 1),
            });
            return stretch;
        }
        let Some(seed) = &recipe.material.seed else { return stretch };

        let anchor = document.anchor().filter(|_| settings.input != Input::Keys);
        let (origin, earliest) =
            anchor.map_or((Ticks::ZERO, Ticks::ZERO), |anchor| (anchor.current, anchor.earliest));
        stretch.beginning = Some(origin);
        if !settings.input.keeps_its_seed() {
            if position < earliest {
                stretch.span.end = earliest;
                return stretch;
            }
            stretch.span.start = earliest;
        }
        let (mut phrase, earliest) = (grow(&recipe), stretch.span.start);
        if let Some(phrases) = settings.evolve.phrases() {
            let length = phrase.length;
            stretch.span = stretch.span.within(Span::tile(origin, length * phrases, position));
            let evolved = recipe.evolved((position - origin) / length, length);
            if evolved != recipe {
                phrase = grow(&evolved);
            }
        }
        stretch.placed = Some(Placed {
            phrase: Arc::new(phrase),
            origin,
            earliest,
            silent_bars: silent_bars(seed),
        });
        stretch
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
        let (silent, count) = self.silent_bars;
        silent >> ((position - self.origin) / self.phrase.metre.bar()).rem_euclid(count) & 1 == 1
    }
}

/// A note that hangs over a bar line by no more than this does not sound in the next bar.
pub(super) const OVERHANG: Ticks = Ticks::EIGHTH;

fn silent_bars(seed: &Seed) -> (u64, i64) {
    let Seed::Played(clip) = seed else { return (0, 1) };
    let bar = seed.metre().bar();
    let sounding = clip.notes().iter().flat_map(|note| {
        let first = ((note.start + crate::capture::CLOSING) / bar).max(0);
        first..=first.max((note.end() - OVERHANG - Ticks::ONE) / bar)
    });
    (sounding.fold(u64::MAX, |silent, bar| silent & !(1 << bar)), clip.length().ceil(bar) / bar)
}
