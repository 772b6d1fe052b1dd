//! Which phrase plays where in the song. The engine, the editor and the command all ask here, so
//! Evolve and Follow mean the same in each.

use std::cell::OnceCell;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::recipe::FollowedWindow;
use super::{Material, Phrase, Recipe};
use crate::capture::{Memory, Seed};
use crate::settings::Input;
use crate::time::{Span, Ticks};

/// Where in the song the seed was heard.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Anchor {
    /// Windows and the phrase are counted from this bar line.
    pub current: Ticks,
    /// Nothing is generated before this one.
    pub earliest: Ticks,
}

pub(crate) struct Schedule<'a> {
    recipe: &'a Recipe,
    memory: &'a Memory,
    anchor: Anchor,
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
}

impl<'a> Schedule<'a> {
    /// With no anchor, the phrase counts from the song's start.
    pub fn new(recipe: &'a Recipe, memory: &'a Memory, anchor: Option<Anchor>) -> Self {
        let anchor = anchor.filter(|_| recipe.settings.input != Input::Keys).unwrap_or_default();
        Self { recipe, memory, anchor, grow: super::grow, first: OnceCell::new() }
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
            let (span, recipe) = self.repeat_at(position);
            let span = span.within(Span::new(earliest, Span::ALWAYS.end));
            Slot { span, entry: Some(Entry { recipe, origin: self.anchor.current, earliest }) }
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

    /// The phrase of repeat number `index` from the anchor, from 0.
    pub fn repeat(&self, index: i64) -> Arc<Phrase> {
        self.phrase(&self.repeat_at(self.anchor.current + self.first().length * index).1)
    }

    /// Grows a recipe that this schedule gave.
    pub fn phrase(&self, recipe: &Recipe) -> Arc<Phrase> {
        if recipe == self.recipe { Arc::clone(self.first()) } else { Arc::new((self.grow)(recipe)) }
    }

    fn first(&self) -> &Arc<Phrase> {
        self.first.get_or_init(|| Arc::new((self.grow)(self.recipe)))
    }

    /// The recipe of the repeat that holds `position`, and how long it is kept.
    fn repeat_at(&self, position: Ticks) -> (Span, Recipe) {
        let Some(phrases) = self.recipe.settings.evolve.phrases() else {
            return (Span::ALWAYS, self.recipe.clone());
        };
        let (origin, length) = (self.anchor.current, self.first().length);
        let moves = (position - origin) / (length * phrases);
        let mut recipe = self.recipe.later(moves);
        if moves % Recipe::VARIATIONS != 0 {
            recipe.length = Some(length);
        }
        (Span::tile(origin, length * phrases, position), recipe)
    }

    /// The recipe's own seed and locks play no part in Follow.
    fn window_at(&self, position: Ticks) -> Slot {
        let Recipe { settings, material, .. } = self.recipe;
        let (span, heard) = self.memory.window_at(position, settings.seed_length);
        let entry = heard.map(|(origin, clip)| {
            let length = Some(clip.length());
            let window = Some(FollowedWindow { start: origin, song: self.memory.survey() });
            let seed = Some(Arc::new(Seed::Played(clip)));
            let material = Material { seed, locks: Vec::new(), ..material.clone() };
            let recipe = Recipe { settings: *settings, material, length, window };
            Entry { recipe, origin, earliest: span.start }
        });
        Slot { span, entry }
    }
}
