//! Puts a phrase together: chooses the derivations, sounds them, and fits them to Length.

use super::guided::{self, Sections};
use super::layout::Layout;
use super::{Graft, GrownNote, Notice, Phrase, Recipe, Theme, custom, paper};
use crate::operad::{Bud, BudSystem, Derivation};
use crate::settings::{Growth, Length, System};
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
    let Some(theme) = Theme::of(recipe) else { return silent };
    let mut phrase = Phrase {
        length: theme.length,
        step: theme.step,
        metre: theme.metre,
        key: theme.key.clone(),
        is_drums: theme.is_drums,
        notices: Vec::from_iter(theme.is_crowded.then_some(Notice::CrowdedSeed)),
        ..silent
    };
    if let Err(reason) = phrase.fill(recipe, &theme) {
        phrase.grown.clear();
        phrase.notices.push(Notice::Failed(reason));
    }
    if !recipe.material.locks.is_empty() {
        phrase.lay_over(&recipe.material.locks);
    }
    phrase.sort();
    phrase
}

fn system(recipe: &Recipe, theme: &Theme) -> Result<BudSystem, String> {
    let settings = &recipe.settings;
    let seed = theme.pattern().map_err(|error| error.to_string())?;
    let system = match settings.system {
        System::Temporizator => BudSystem::temporizator(&seed, settings.max_hold),
        System::Rhythmic => BudSystem::rhythmic(&seed, &settings.rhythm.pattern()),
        System::Harmonizator => BudSystem::harmonizator(&seed, &settings.chord()),
        System::Arpeggiator => BudSystem::arpeggiator(&seed, &settings.chord()),
        System::Custom => return custom::system(recipe, &seed),
    };
    system.map_err(|error| error.to_string())
}

impl Phrase {
    fn fill(&mut self, recipe: &Recipe, theme: &Theme) -> Result<(), String> {
        let settings = &recipe.settings;
        let system = system(recipe, theme)?;
        self.voices = system.multiplicity();
        let bar = theme.metre.bar();
        let in_bars = match settings.length {
            Length::Bars(bars) => Some(bar * bars.into()),
            Length::Natural | Length::WholeBars => None,
        };
        let is_custom = settings.system == System::Custom;
        let is_guided = settings.growth == Growth::Guided && !is_custom;
        let layout = || Layout::new(theme, system.clone(), settings, recipe.stream());

        let (grown_length, wanted) = if is_guided {
            let layout = layout();
            let wanted = if recipe.song.is_some() {
                recipe.fit
            } else {
                in_bars.map(|bars| bars.max(theme.length.ceil(bar)))
            };
            let sections = guided::derive(&layout, recipe, wanted, &mut self.notices);
            (self.add_sections(&layout, sections), recipe.fit.or(wanted))
        } else {
            let tree = paper::derive(&system, recipe, &mut self.notices);
            let length = theme.step * tree.length() as i64;
            let wanted = recipe.fit.or(in_bars);
            if is_custom || tree.node(Bud::ROOT).is_none() {
                self.add_pattern(&tree, theme)?;
            } else {
                self.add_section(
                    &layout(),
                    &tree,
                    0,
                    Span::new(Ticks::ZERO, wanted.unwrap_or(Ticks::FOREVER)),
                );
            }
            self.derivations.push(tree);
            (length, wanted)
        };

        // The empty rhythm can delete every beat, and a phrase must still take some time.
        let natural = grown_length.max(theme.step);
        self.length = wanted.unwrap_or(if settings.length == Length::WholeBars {
            natural.ceil(bar)
        } else {
            natural
        });
        if wanted.is_some() {
            self.repeat(natural);
        }
        if self.grown.len() > Self::MAX_NOTES && self.grown.iter().any(|note| note.rides) {
            self.notices.push(Notice::NoteLimit);
        }
        let length = self.length;
        self.grown.retain_mut(|note| note.cut(length).map(|kept| *note = kept).is_some());
        if !is_guided {
            self.sort();
            self.hold_until_next();
        }
        Ok(())
    }

    /// Returns where the last section ends.
    fn add_sections(&mut self, layout: &Layout<'_>, sections: Sections) -> Ticks {
        for (index, (tree, span)) in sections.trees.into_iter().enumerate() {
            self.add_section(layout, &tree, index, span);
            self.derivations.push(tree);
        }
        sections.end
    }

    fn add_section(&mut self, layout: &Layout<'_>, tree: &Derivation, index: usize, span: Span) {
        let (first_note, first_graft) = (self.grown.len(), self.grafts.len());
        layout.walk(tree, index, span.length(), &mut self.grafts, |leaf, graft, kind| {
            layout.sound(leaf, Some(graft), kind, &mut self.grown);
        });
        self.grown[first_note..].iter_mut().for_each(|note| *note = note.moved(span.start));
        for graft in &mut self.grafts[first_graft..] {
            graft.span =
                Span::new(graft.span.start + span.start, graft.span.end + span.start).within(span);
        }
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
                if !(thinned && note.rides) {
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
    fn sort(&mut self) {
        if !self.grown.is_sorted_by_key(|note| note.start) {
            self.grown.sort_by_key(|note| note.start);
        }
    }
}
