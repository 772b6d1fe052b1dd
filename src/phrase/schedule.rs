//! Which phrase plays where in the song. The engine, the editor and the command all ask here, so
//! Evolve and Follow mean the same in each.

use std::cell::OnceCell;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::fit::fit_in_effect;
use super::recipe::{FollowedWindow, Repeat};
use super::{Material, Phrase, Recipe};
use crate::capture::{Memory, MetreChanges, Seed, Survey};
use crate::harmony::Progression;
use crate::settings::{ChordsFrom, Fit, Input, Split};
use crate::time::{Span, Ticks};

/// With Fit on, the bars before one of Follow's windows that have a say in its key and register.
const LEAD_UP_BARS: i64 = 16;

/// Where in the song the seed was heard.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Anchor {
    /// Windows and the phrase are counted from this bar line.
    pub current: Ticks,
    /// Nothing is generated before this one.
    pub earliest: Ticks,
}

impl Anchor {
    /// The part of the song in one metre that holds `position`, and the bar line that the phrase is
    /// counted from there.
    pub fn origin_at(self, position: Ticks, changes: &MetreChanges) -> (Span, Ticks) {
        let (span, after_a_change) = changes.around(position);
        let heard_here = [self.current, self.earliest].into_iter().find(|&it| span.contains(it));
        (span, after_a_change.or(heard_here).unwrap_or_default())
    }
}

pub(crate) struct Schedule<'a> {
    recipe: &'a Recipe,
    memory: &'a Memory,
    anchor: Anchor,
    metre_changes: &'a MetreChanges,
    grow: fn(&Recipe) -> Phrase,
    /// The recipe's own phrase. Every later repeat keeps its length.
    first: OnceCell<Arc<Phrase>>,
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
    /// The last change of metre, on which the phrase started again.
    pub restart: Option<Ticks>,
}

impl<'a> Schedule<'a> {
    /// With no anchor, the phrase counts from the song's start.
    pub fn new(recipe: &'a Recipe, memory: &'a Memory, anchor: Option<Anchor>) -> Self {
        let anchor = anchor.filter(|_| recipe.settings.input != Input::Keys).unwrap_or_default();
        let metre_changes = MetreChanges::NONE;
        Self { recipe, memory, anchor, metre_changes, grow: super::grow, first: OnceCell::new() }
    }

    /// The phrase starts again after each change of metre, unless it is played from a key.
    pub fn restarting_at(self, metre_changes: &'a MetreChanges) -> Self {
        if self.recipe.settings.input == Input::Keys {
            self
        } else {
            Self { metre_changes, ..self }
        }
    }

    /// Lets a test put in growth that fails.
    pub fn growing_with(self, grow: fn(&Recipe) -> Phrase) -> Self {
        Self { grow, ..self }
    }

    pub fn at(&self, position: Ticks) -> Slot {
        let input = self.recipe.settings.input;
        let earliest =
            if input.keeps_its_seed() { Span::ALWAYS.start } else { self.anchor.earliest };
        if input == Input::Follow {
            self.window_at(position)
        } else if self.recipe.material.seed.is_none() {
            Slot { span: Span::ALWAYS, entry: None }
        } else if position < earliest {
            Slot { span: Span::new(Span::ALWAYS.start, earliest), entry: None }
        } else {
            let (in_one_metre, origin) = self.anchor.origin_at(position, self.metre_changes);
            let restart = Some(in_one_metre.start).filter(|&it| it > Span::ALWAYS.start);
            let (span, recipe) = self.repeat_at(origin, position);
            let span = span.within(in_one_metre).within(Span::new(earliest, Span::ALWAYS.end));
            Slot { span, entry: Some(Entry { recipe, origin, earliest, restart }) }
        }
    }

    /// Where the music begins, if there is any.
    pub fn beginning(&self) -> Option<Ticks> {
        if self.recipe.settings.input != Input::Follow {
            return self.recipe.material.seed.as_ref().map(|_| self.anchor.current);
        }
        let first = self.memory.next_sounding(Span::ALWAYS.start)?;
        Some(self.memory.window_at(first, self.recipe.settings.seed_length).0.start)
    }

    /// Each of Follow's windows that has notes, in order.
    pub fn windows(&self) -> impl Iterator<Item = Slot> {
        let window_from = |position| Some(self.window_at(self.memory.next_sounding(position)?));
        std::iter::successors(window_from(Span::ALWAYS.start), move |window| {
            window_from(window.span.end)
        })
    }

    /// How many repeats of the phrase it takes to play all the chords, and to reach a fill.
    fn repeats_in_a_round(&self) -> i64 {
        let first = self.first();
        let played = self
            .recipe
            .material
            .played_chords
            .extent()
            .filter(|_| self.hears_chords() && first.chords.is_some());
        let played = played.map_or(Ticks::ZERO, |played| played.end - self.anchor.current);
        let played = played.min(first.metre.bar() * Progression::MAX_BARS as i64);
        let given = first
            .chords
            .as_ref()
            .and_then(|it| it.progression.as_ref())
            .map_or(Ticks::ZERO, |given| given.length());
        (played.max(given).max(self.time_between_fills().unwrap_or_default()).ceil(first.length)
            / first.length)
            .max(1)
    }

    /// `None` without fills, or if the phrase does not keep to the bar lines.
    fn time_between_fills(&self) -> Option<Ticks> {
        let settings = &self.recipe.settings;
        let bars = settings.fills.bars().filter(|_| settings.is_guided())?;
        let bar = self.first().metre.bar();
        self.first().length.is_on(bar).then(|| bar * bars)
    }

    /// The repeats that play all the chords once, each with its start: those from the anchor for
    /// `round` 0, the next as many for 1, and so on. It is what a drag or a file holds.
    pub fn round(&self, round: i64) -> impl Iterator<Item = (Ticks, Arc<Phrase>)> {
        let (repeats, length) = (self.repeats_in_a_round(), self.first().length);
        (0..repeats).map(move |repeat| {
            let position = self.anchor.current + length * (round * repeats + repeat);
            (length * repeat, self.phrase(&self.repeat_at(self.anchor.current, position).1))
        })
    }

    /// Grows a recipe that this schedule gave.
    pub fn phrase(&self, recipe: &Recipe) -> Arc<Phrase> {
        if recipe == self.recipe { Arc::clone(self.first()) } else { Arc::new((self.grow)(recipe)) }
    }

    fn first(&self) -> &Arc<Phrase> {
        self.first.get_or_init(|| Arc::new((self.grow)(self.recipe)))
    }

    /// The recipe of the repeat that holds `position`, and how long it is kept.
    fn repeat_at(&self, origin: Ticks, position: Ticks) -> (Span, Recipe) {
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
        if fit_in_effect(settings) == Fit::Off {
            return (span, recipe);
        }
        let repeat = Span::tile(origin, self.first().length, position);
        let given = self.first().chords.as_ref().and_then(|chords| chords.progression.as_ref());
        if let Some(given) = given.filter(|given| !repeat.length().is_on(given.length())) {
            (span, recipe.place.from_anchor) = (repeat, (repeat.start - origin) % given.length());
        }
        if self.hears_chords() && self.first().chords.is_some() {
            (span, recipe.place.in_song) = (repeat, Some(repeat.start));
        }
        (span, recipe)
    }

    /// With Keys the phrase has no place in the song, and the audio thread fits it.
    fn hears_chords(&self) -> bool {
        let Recipe { settings, material, .. } = self.recipe;
        settings.chords_from != ChordsFrom::Off
            && settings.input != Input::Keys
            && !material.played_chords.is_empty()
    }

    /// The recipe's own seed plays no part in Follow.
    fn window_at(&self, position: Ticks) -> Slot {
        let Recipe { settings, material, .. } = self.recipe;
        let (span, heard) = self.memory.window_at(position, settings.seed_length);
        let entry = heard.map(|(origin, clip)| {
            let length = Some(clip.length());
            let (song, lead_up) =
                if fit_in_effect(settings) == Fit::Off && settings.split == Split::OFF {
                    (self.memory.survey(), None)
                } else {
                    let (start, mut notes) = self.memory.lead_up_to(span, LEAD_UP_BARS);
                    notes.retain(|note| !settings.split.is_above(note.key));
                    (Arc::new(Survey::new(&notes, clip.metre())), Some((start, notes.into())))
                };
            let window = Some(FollowedWindow { start: origin, song, lead_up });
            let place = Repeat { in_song: Some(origin), ..Repeat::default() };
            let seed = Some(Arc::new(Seed::Played(clip)));
            let material = Material { seed, ..material.clone() };
            let recipe = Recipe { settings: *settings, material, length, window, place };
            Entry { recipe, origin, earliest: span.start, restart: None }
        });
        Slot { span, entry }
    }
}
