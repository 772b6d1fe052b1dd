//! Puts a phrase together: chooses the derivations, sounds them, and fits them to Length.

use super::fit::SeedChords;
use super::guided::Sections;
use super::layout::Layout;
use super::rules::Rules;
use super::sounding::Sounding;
use super::timing::Timing;
use super::{Graft, GrownNote, GrowthError, Notice, Phrase, Recipe, Theme, custom, guided, paper};
use crate::harmony::Timeline;
use crate::operad::{Bud, Derivation};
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
    let Some(theme) = Theme::of(recipe) else { return silent };
    let mut phrase = Phrase {
        length: theme.length,
        step: theme.step,
        metre: theme.metre,
        key: theme.key.clone(),
        instrument: theme.instrument,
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

impl Phrase {
    fn fill(&mut self, recipe: &Recipe, theme: &Theme) -> Result<(), GrowthError> {
        let settings = &recipe.settings;
        let bar = theme.metre.bar();
        let in_bars = match settings.length {
            Length::Bars(bars) => Some(bar * bars.into()),
            Length::Natural | Length::WholeBars => None,
        };
        if settings.system == System::Custom || Timing::of(settings) == Timing::Paper {
            return self.fill_as_published(recipe, theme, recipe.length.or(in_bars));
        }
        let rules = Rules::new(settings, theme)?;
        let chords = SeedChords::of(recipe, theme);
        let layout = Layout::new(theme, &rules, settings, recipe.stream())
            .fitted(chords.as_ref().map(SeedChords::for_choosing));
        let wanted = match recipe.window {
            Some(_) => recipe.length,
            None => in_bars.map(|bars| bars.max(theme.length.ceil(bar))),
        };
        let sections = guided::derive(&layout, recipe, wanted, &mut self.notices);
        self.voices = rules.voices();
        let wanted = recipe.length.or(wanted);
        let grown = match chords {
            Some(chords) => self.add_fitted_sections(layout, &sections, &chords, wanted),
            None => self.add_sections(&layout, &sections, Ticks::ZERO),
        };
        self.set_length(grown, wanted);
        self.derivations = sections.trees.into_iter().map(|(tree, _)| tree).collect();
        Ok(())
    }

    fn fill_as_published(
        &mut self,
        recipe: &Recipe,
        theme: &Theme,
        wanted: Option<Ticks>,
    ) -> Result<(), GrowthError> {
        let (system, rules) = if recipe.settings.system == System::Custom {
            (custom::system(recipe, theme)?, None)
        } else {
            let rules = Rules::new(&recipe.settings, theme)?;
            (rules.system.clone(), Some(rules))
        };
        self.voices = system.multiplicity();
        let tree = paper::derive(&system, recipe, &mut self.notices);
        match rules.filter(|_| tree.node(Bud::ROOT).is_some()) {
            Some(rules) => {
                let layout = Layout::new(theme, &rules, &recipe.settings, recipe.stream());
                let span = Span::new(Ticks::ZERO, wanted.unwrap_or(Ticks::FOREVER));
                self.add_section(&layout, &tree, 0, span);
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

    /// Returns where the last one ends.
    fn add_sections(&mut self, layout: &Layout, sections: &Sections, start: Ticks) -> Ticks {
        for (index, (tree, span)) in sections.trees.iter().enumerate() {
            self.add_section(layout, tree, index, Span::new(start + span.start, start + span.end));
        }
        start + sections.end
    }

    /// Fills the whole phrase, since a repeat of the sections may have other chords.
    fn add_fitted_sections<'a>(
        &mut self,
        layout: Layout<'a>,
        sections: &Sections,
        chords: &SeedChords<'a>,
        wanted: Option<Ticks>,
    ) -> Ticks {
        let (natural, length) = self.lengths(sections.end, wanted);
        let own = chords.own_timeline().filter(|_| layout.timing.pushes());
        let own = own.map(|own| pushed_along(own, &layout, sections, natural));
        let (fitting, chords) = chords.for_playing(length, own);
        self.chords = Some(chords);
        let layout = layout.fitted(Some(fitting));
        let repeats = if wanted.is_some() { length.ceil(natural) / natural } else { 1 };
        (0..repeats).for_each(|repeat| _ = self.add_sections(&layout, sections, natural * repeat));
        natural * repeats
    }

    /// The length of what has `grown`, and that of the phrase.
    fn lengths(&self, grown: Ticks, wanted: Option<Ticks>) -> (Ticks, Ticks) {
        // The empty rhythm can delete every beat, and a phrase must still take some time.
        let natural = grown.max(self.step);
        match (wanted, self.settings.length) {
            (Some(wanted), _) => (natural, wanted),
            (None, Length::WholeBars) => (natural, natural.ceil(self.metre.bar())),
            (None, _) => (natural, natural),
        }
    }

    /// Repeats or cuts what has grown to `grown`, if a length is `wanted`.
    fn set_length(&mut self, grown: Ticks, wanted: Option<Ticks>) {
        let (natural, length) = self.lengths(grown, wanted);
        self.length = length;
        if wanted.is_some() {
            self.repeat(natural);
        }
        if self.grown.len() > Self::MAX_NOTES && self.grown.iter().any(|note| note.is_lower) {
            self.notices.push(Notice::NoteLimit);
        }
        self.grown.retain_mut(|note| note.cut(length).map(|kept| *note = kept).is_some());
    }

    fn add_section(&mut self, layout: &Layout<'_>, tree: &Derivation, index: usize, span: Span) {
        let (first_note, first_graft) = (self.grown.len(), self.grafts.len());
        for (leaf, graft) in
            &layout.walk(tree, layout.root(index, span.start, span.length()), &mut self.grafts)
        {
            let tones = layout.tones(leaf);
            let tones = if self.grown.len() > Self::MAX_NOTES { &tones[..1] } else { tones };
            let (kind, graft) = (self.grafts[*graft as usize].kind, Some(*graft));
            Sounding { layout, leaf, kind, graft, out: &mut self.grown }.sound(tones);
        }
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
    fn sort(&mut self) {
        if !self.grown.is_sorted_by_key(|note| note.start) {
            self.grown.sort_by_key(|note| note.start);
        }
    }
}

/// The seed's chords, each where grafts that push have put its notes.
fn pushed_along(own: &Timeline, layout: &Layout, sections: &Sections, length: Ticks) -> Timeline {
    let theme = layout.theme;
    let leaves = sections.trees.iter().enumerate().flat_map(|(index, (tree, span))| {
        layout.walk(tree, layout.root(index, span.start, span.length()), &mut Vec::new())
    });
    let changes = leaves.filter(|(leaf, _)| !leaf.is_added).map(|(leaf, _)| {
        let played = theme.step * theme.onsets[usize::from(leaf.onset)].slot;
        (leaf.origin + leaf.start, own.chord_at(played))
    });
    Timeline::new([(Ticks::ZERO, own.chord_at(Ticks::ZERO))].into_iter().chain(changes), length)
}
