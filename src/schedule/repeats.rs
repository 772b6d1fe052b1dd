//! The phrase of the song's first seed, and the recipe of each of its repeats.

use std::cell::OnceCell;
use std::sync::Arc;
use std::thread;

use serde::{Deserialize, Serialize};

use super::Grow;
use crate::capture::{MetreChanges, Part, Seed};
use crate::harmony::Progression;
use crate::phrase::{Phrase, Recipe};
use crate::pitch::FoundKey;
use crate::settings::{ChordsFrom, Fit, Input, Length};
use crate::time::{Span, Ticks};

/// Where in the song the seed was heard.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Anchor {
    /// The phrase is counted from this bar line.
    pub current: Ticks,
    /// Only Hold and Keys play before this one.
    pub earliest: Ticks,
}

impl Anchor {
    pub fn at(bar_line: Ticks) -> Self {
        Self { current: bar_line, earliest: bar_line }
    }

    /// The part of the song in one metre that holds `position`, and the bar line that the phrase is
    /// counted from there.
    pub fn origin_at(self, position: Ticks, changes: &MetreChanges) -> (Span, Ticks) {
        let (span, after_a_change) = changes.around(position);
        let heard_here = [self.current, self.earliest].into_iter().find(|&it| span.contains(it));
        (span, after_a_change.or(heard_here).unwrap_or_default())
    }
}

pub(super) struct Repeats {
    recipe: Recipe,
    pub anchor: Anchor,
    grow: Grow,
    /// The recipe's own phrase. Every later repeat keeps its length.
    first: OnceCell<Arc<Phrase>>,
    key: OnceCell<Option<FoundKey>>,
}

impl Repeats {
    /// `recipe`, with `seed` and `part` in the place of its own.
    pub fn of(
        recipe: &Recipe,
        seed: Option<&Arc<Seed>>,
        part: Option<Part>,
        anchor: Anchor,
        grow: Grow,
    ) -> Self {
        let mut recipe = recipe.clone();
        (recipe.material.seed, recipe.part) = (seed.cloned(), part);
        // A loop of three, five or six bars would otherwise fall out of step with its track.
        let clip = seed.and_then(|it| it.clip()).filter(|_| recipe.settings.input.finds_loops());
        let bars =
            clip.map_or(1, |it| (it.length().ceil(it.metre().bar()) / it.metre().bar()) as u8);
        if let Length::Bars(wanted) = &mut recipe.settings.length
            && !bars.is_power_of_two()
        {
            *wanted = wanted.next_multiple_of(bars).min(Length::MAX_BARS / bars * bars);
        }
        Self { recipe, anchor, grow, first: OnceCell::new(), key: OnceCell::new() }
    }

    pub fn seed(&self) -> Option<&Arc<Seed>> {
        self.recipe.material.seed.as_ref()
    }

    pub fn phrase(&self, recipe: &Recipe) -> Arc<Phrase> {
        if *recipe == self.recipe {
            Arc::clone(self.first())
        } else {
            Arc::new((self.grow)(recipe))
        }
    }

    /// A second thread grows half of them, if the system gives one.
    pub fn phrases(&self, recipes: &[&Recipe]) -> Vec<Arc<Phrase>> {
        let ((own, other), grow) = (recipes.split_at(recipes.len().div_ceil(2)), self.grow);
        let help = move || Vec::from_iter(other.iter().map(|it| Arc::new(grow(it))));
        thread::scope(|scope| {
            let helper =
                other.first().and_then(|_| thread::Builder::new().spawn_scoped(scope, help).ok());
            let own = Vec::from_iter(own.iter().map(|it| self.phrase(it)));
            [own, helper.and_then(|it| it.join().ok()).unwrap_or_else(help)].concat()
        })
    }

    fn first(&self) -> &Arc<Phrase> {
        self.first.get_or_init(|| Arc::new((self.grow)(&self.recipe)))
    }

    /// See [`Schedule::round`](super::Schedule::round).
    pub fn round(
        &self,
        round: i64,
        chords_from: Ticks,
    ) -> impl ExactSizeIterator<Item = (Ticks, Arc<Phrase>)> {
        let (count, length, anchor) = (self.in_a_round(), self.first().length, self.anchor.current);
        (0..count as usize).map(move |repeat| {
            let start = length * repeat as i64;
            let (_, recipe) =
                self.at(anchor, chords_from, anchor + length * (round * count) + start);
            (start, self.phrase(&recipe))
        })
    }

    /// How many repeats it takes to play all the chords, and to reach a fill.
    fn in_a_round(&self) -> i64 {
        let first = self.first();
        let played = self.recipe.material.played_chords.extent().filter(|_| self.hears_chords());
        let played = played.map_or(Ticks::ZERO, |played| played.end - self.anchor.current);
        let played = played.min(first.metre.bar() * Progression::MAX_BARS as i64);
        let longest = [Some(played), self.length_of_the_chords(), self.time_between_fills()];
        let longest = longest.into_iter().flatten().fold(first.length, Ticks::max);
        longest.ceil(first.length) / first.length
    }

    fn length_of_the_chords(&self) -> Option<Ticks> {
        Some(self.first().chords.as_ref()?.progression.as_ref()?.length())
    }

    /// `None` without fills, or if the phrase does not keep to the bar lines.
    fn time_between_fills(&self) -> Option<Ticks> {
        let settings = &self.recipe.settings;
        let bars = settings.fills.bars().filter(|_| settings.is_guided())?;
        let bar = self.first().metre.bar();
        self.first().length.is_on(bar).then(|| bar * bars)
    }

    /// The recipe of the repeat that holds `position`, and how long it is kept.
    pub fn at(&self, origin: Ticks, chords_from: Ticks, position: Ticks) -> (Span, Recipe) {
        let settings = &self.recipe.settings;
        let (mut span, mut recipe) = (Span::ALWAYS, self.recipe.clone());
        if let Some(phrases) = settings.evolve.phrases() {
            let length = self.first().length;
            let moves = (position - origin) / (length * phrases);
            (span, recipe) = (Span::tile(origin, length * phrases, position), recipe.later(moves));
            recipe.length = (moves % Recipe::VARIATIONS != 0).then_some(length);
        }
        if let Some(period) = self.time_between_fills().filter(|&it| !self.first().length.is_on(it))
        {
            span = Span::tile(origin, self.first().length, position);
            recipe.place.after_a_fill = (span.start - origin) % period / self.first().metre.bar();
        }
        if settings.fit_in_effect() == Fit::Off {
            return (span, recipe);
        }
        let repeat = Span::tile(origin, self.first().length, position);
        if let Some(chords) = self.length_of_the_chords() {
            recipe.place.from_anchor = (repeat.start - chords_from) % chords;
            span = if repeat.length().is_on(chords) { span } else { repeat };
        }
        if self.hears_chords() {
            (span, recipe.place.in_song) = (repeat, Some(repeat.start));
        }
        if recipe.place.from_anchor != Ticks::ZERO {
            recipe.key = self.key_of_its_chords();
        }
        (span, recipe)
    }

    pub fn key_of_its_chords(&self) -> Option<FoundKey> {
        *self.key.get_or_init(|| self.recipe.key_of_its_chords())
    }

    /// With Keys the phrase has no place in the song, and the audio thread fits it.
    fn hears_chords(&self) -> bool {
        let Recipe { settings, material, .. } = &self.recipe;
        settings.chords_from != ChordsFrom::Off
            && settings.input != Input::Keys
            && !material.played_chords.is_empty()
            && self.first().chords.is_some()
    }
}
