//! Puts a phrase together: chooses the derivations, sounds them, and fits them to Length.

use super::fit::SeedChords;
use super::guided::Grown;
use super::layout::Layout;
use super::rules::Rules;
use super::{Graft, GrownNote, GrowthError, Notice, Phrase, Recipe, Theme, custom, paper};
use crate::operad::Bud;
use crate::settings::{Length, System};
use crate::time::{Span, Ticks};

/// Grows the phrase of a recipe. The same recipe gives the same notes on every platform and in
/// every release.
///
/// ```
/// use budwood::{Recipe, grow};
///
/// let mut recipe = Recipe::from_pattern("0 . 2 1 3 . 1 .")?;
/// recipe.set("system", "harmonizator")?.set("k", "4")?.set("length", "2 bars")?;
/// let phrase = grow(&recipe);
/// assert_eq!(phrase.length(), 8.0);
/// assert!(phrase.notes().iter().any(|note| note.rule == "c3"));
/// # Ok::<(), budwood::RecipeError>(())
/// ```
pub fn grow(recipe: &Recipe) -> Phrase {
    let silent = Phrase::silent(recipe.settings);
    let Some(mut theme) = Theme::of(recipe) else { return silent.with_keyswitches(recipe) };
    let mut phrase = Phrase {
        length: theme.length,
        step: theme.step,
        metre: theme.metre,
        key: theme.key.clone(),
        instrument: theme.instrument,
        notices: Vec::from_iter(theme.is_crowded.then_some(Notice::CrowdedSeed)),
        window: recipe.window.as_ref().map(|window| window.start),
        played_keys: theme.played_keys.clone(),
        ..silent
    };
    let grown = if recipe.settings.is_guided() {
        phrase.notices.extend(theme.invite_guests(recipe).into_iter().map(Notice::GuestIsDrums));
        phrase.grow_guided(recipe, &theme)
    } else {
        phrase.grow_as_published(recipe, &theme)
    };
    if let Err(reason) = grown {
        phrase.grown.clear();
        phrase.notices.push(Notice::Failed(reason));
    }
    if !theme.bent.is_empty() && phrase.failure().is_none() {
        phrase.restore_bent_notes(recipe, &theme);
    }
    if !recipe.material.locks.is_empty() {
        phrase.lay_over(&recipe.material.locks);
    }
    phrase.sort();
    phrase.add_moves(recipe);
    phrase.with_keyswitches(recipe)
}

impl Phrase {
    /// Length, if it is in bars.
    pub(super) fn length_in_bars(&self) -> Option<Ticks> {
        match self.settings.length {
            Length::Bars(bars) => Some(self.metre.bar() * bars.into()),
            Length::Natural | Length::WholeBars => None,
        }
    }

    fn grow_as_published(&mut self, recipe: &Recipe, theme: &Theme) -> Result<(), GrowthError> {
        let wanted = recipe.length.or(self.length_in_bars());
        let (system, rules) = if recipe.settings.system == System::Custom {
            (custom::system(recipe, theme)?, None)
        } else {
            let rules = Rules::new(recipe, theme, &[])?;
            (rules.system.clone(), Some(rules))
        };
        self.voices = system.multiplicity();
        let tree = paper::derive(&system, recipe, &mut self.notices);
        match rules.filter(|_| tree.node(Bud::ROOT).is_some()) {
            Some(rules) => {
                let layout = Layout::new(theme, &rules, recipe);
                let span = Span::new(Ticks::ZERO, wanted.unwrap_or(Ticks::FOREVER));
                let section = Grown { tree: tree.clone(), span, model: 0, pinned: None };
                self.add_section(&layout, &section, Ticks::ZERO, None);
            }
            None => self.add_pattern(&tree, theme)?,
        }
        self.set_length(theme.step * tree.length() as i64, wanted);
        self.derivations.push(tree);
        self.sort();
        self.hold_until_next();
        if let Some(chords) = SeedChords::of(recipe, theme) {
            self.fit_afterwards(&chords);
        }
        Ok(())
    }

    /// The length of what has `grown`, and that of the phrase.
    pub(super) fn lengths(&self, grown: Ticks, wanted: Option<Ticks>) -> (Ticks, Ticks) {
        // The empty rhythm can delete every beat, and a phrase must still take some time.
        let natural = grown.max(self.step);
        match (wanted, self.settings.length) {
            (Some(wanted), _) => (natural, wanted),
            (None, Length::WholeBars) => (natural, natural.ceil(self.metre.bar())),
            (None, _) => (natural, natural),
        }
    }

    /// Repeats or cuts what has grown to `grown`, if a length is `wanted`.
    pub(super) fn set_length(&mut self, grown: Ticks, wanted: Option<Ticks>) {
        let (natural, length) = self.lengths(grown, wanted);
        self.length = length;
        if wanted.is_some() {
            self.repeat(natural);
        }
        if self.grown.len() > Self::MAX_NOTES && self.grown.iter().any(|note| note.is_lower) {
            self.notices.push(Notice::NoteLimit);
        }
        self.cut_to_length();
    }

    pub(super) fn cut_to_length(&mut self) {
        let length = self.length;
        self.grown.retain_mut(|note| note.cut(length).map(|kept| *note = kept).is_some());
    }

    /// Repeats what takes `period` until the phrase is full.
    fn repeat(&mut self, period: Ticks) {
        let (notes, grafts) = (self.grown.len(), self.grafts.len());
        for copy in 1..self.length.ceil(period) / period {
            let (later, renumbered) =
                (period * copy, |graft: Option<u32>| Some(graft? + (grafts as i64 * copy) as u32));
            let thinned = self.grown.len() > Self::MAX_NOTES;
            for index in 0..notes {
                let note = self.grown[index];
                if !(thinned && note.is_lower) {
                    self.grown
                        .push(GrownNote { graft: renumbered(note.graft), ..note.moved(later) });
                }
            }
            for index in 0..grafts {
                let Graft { span, parent, .. } = self.grafts[index];
                let span = Span::new(span.start + later, span.end + later);
                self.grafts.push(Graft { span, parent: renumbered(parent), ..self.grafts[index] });
            }
        }
    }

    /// The sort is stable, so notes that start together stay in the order of their voices.
    pub(super) fn sort(&mut self) {
        if !self.grown.is_sorted_by_key(|note| note.start) {
            self.grown.sort_by_key(|note| note.start);
        }
    }
}
