//! Puts a guided phrase together: its form, its guests, its sections, and their notes.

use super::fit::SeedChords;
use super::form::Form;
use super::guided::{self, Frame, Grown};
use super::layout::Layout;
use super::leaf::Leaf;
use super::rules::Rules;
use super::sounding::Sounding;
use super::{BarPlace, Graft, GrowthError, Kind, Phrase, Recipe, Theme, blend, custom};
use crate::harmony::Timeline;
use crate::settings::{Ending, System};
use crate::time::{Span, Ticks};

impl Phrase {
    pub(super) fn grow_guided(
        &mut self,
        recipe: &Recipe,
        theme: &Theme,
    ) -> Result<(), GrowthError> {
        let (settings, whole_bars) = (&recipe.settings, theme.length.ceil(theme.metre.bar()));
        let length = match recipe.window {
            Some(_) => recipe.length,
            None => self.length_in_bars().map(|bars| bars.max(whole_bars)),
        };
        let period = if length.is_some() { whole_bars } else { theme.length };
        let form = Form::new(recipe, theme, length.unwrap_or(period), period);
        let parts = blend::parts(theme, &form, settings.blend, settings.spread, recipe.stream());
        let rules = match settings.system {
            System::Custom => {
                Rules::of_program(&custom::system(recipe, theme)?, recipe, theme, &parts)?
            }
            _ => Rules::new(recipe, theme, &parts)?,
        };
        let chords = SeedChords::of(recipe, theme);
        let layout = Layout::new(theme, &rules, recipe)
            .fitted(chords.as_ref().map(SeedChords::for_choosing));
        let (sections, end) =
            guided::derive(&layout, recipe, Frame { period, length }, &form, &mut self.notices);

        let wanted = recipe.length.or(length);
        let (natural, length) = self.lengths(end, wanted);
        let fitting = chords.map(|chords| {
            let own = chords.own_timeline().filter(|_| layout.timing.pushes());
            let own = own.map(|own| pushed_along(own, &layout, &sections, natural));
            let (fitting, chords) = chords.for_playing(length, own);
            self.chords = Some(chords);
            fitting
        });
        // Where Evolve repeats the sections to fill the phrase, each time may have other chords.
        let times =
            if fitting.is_some() && wanted.is_some() { length.ceil(natural) / natural } else { 1 };
        let layout = layout.fitted(fitting);
        self.voices = rules.voices();
        for start in (0..times).map(|time| natural * time) {
            for (index, section) in sections.iter().enumerate() {
                self.add_section(&layout, section, start, Some((&form, index)));
            }
        }
        self.set_length(end * times, wanted);
        self.derivations = sections.into_iter().map(|section| section.tree).collect();
        self.finish(recipe, &layout, &form);
        self.bars = form.bars;
        Ok(())
    }

    /// Adds a section's notes, `delay` later than its own time. A guided section comes with its form
    /// and its number there.
    pub(super) fn add_section(
        &mut self,
        layout: &Layout,
        section: &Grown,
        delay: Ticks,
        form: Option<(&Form, usize)>,
    ) {
        let (first_note, first_graft) = (self.grown.len(), self.grafts.len());
        let span = Span::new(section.span.start + delay, section.span.end + delay);
        let bar =
            self.bar_place(form.map_or(0, |(form, index)| index * form.bars_in_a_section) as u16);
        let root = layout.root(section.model, span.start, span.length());
        let mut leaves = layout.walk(&section.tree, root, bar, &mut self.grafts);
        if let Some(ending) = section.pinned {
            let graft = self.graft_of_ending(layout, &ending, first_graft);
            leaves.push((Leaf { bud: None, origin: span.start, ..ending }, graft));
        }
        if form.is_some() && self.grafts.len() > first_graft {
            self.sections.push((first_graft as u32, bar));
        }
        self.grown.reserve(2 * leaves.len());
        let thinned =
            leaves.len() - usize::from(self.settings.ending != Ending::Free && !leaves.is_empty());
        for (number, (leaf, graft)) in leaves.iter().enumerate() {
            let kind = self.grafts[*graft as usize].kind;
            let thin = match form {
                Some((form, index))
                    if number < thinned && matches!(kind, Kind::Seed | Kind::Guest) =>
                {
                    form.bars[form.bar_at(index, leaf.unpushed())].thin.max(self.settings.thin)
                }
                _ => 0,
            };
            let has_room = self.grown.len() <= Self::MAX_NOTES;
            let (graft, out) = (Some(*graft), &mut self.grown);
            let sounding = Sounding { layout, leaf, kind, graft, out, is_enough: &|_| false };
            sounding.sound(|index, tone| tone.thinned_at > thin && (index == 0 || has_room));
        }
        self.grown[first_note..].iter_mut().for_each(|note| *note = note.moved(span.start));
        for graft in &mut self.grafts[first_graft..] {
            graft.span =
                Span::new(graft.span.start + span.start, graft.span.end + span.start).within(span);
        }
    }

    /// The graft of a pinned last note, which no walk reaches. `first` is its section's.
    fn graft_of_ending(&mut self, layout: &Layout, ending: &Leaf, first: usize) -> u32 {
        let (span, rule) = (Span::new(ending.start, ending.start), Some(Rules::SEED));
        let seed = Graft { span, kind: Kind::Seed, rule, parent: None, host: None };
        self.grafts.extend((self.grafts.len() == first).then_some(seed));
        let mut parts = layout.rules.guests.iter();
        let Some(&(_, rule)) = parts.find(|(part, _)| Some(part.guest) == ending.guest) else {
            return first as u32;
        };
        self.grafts.push(Graft {
            kind: Kind::Guest,
            rule: Some(rule),
            parent: Some(first as u32),
            ..seed
        });
        self.grafts.len() as u32 - 1
    }
}

/// The seed's chords, each where grafts that push have put its notes.
fn pushed_along(own: &Timeline, layout: &Layout, sections: &[Grown], length: Ticks) -> Timeline {
    let theme = layout.theme;
    let leaves = sections.iter().flat_map(|Grown { tree, span, model, pinned }| {
        let root = layout.root(*model, span.start, span.length());
        let walked = layout.walk(tree, root, BarPlace::InPhrase(0), &mut Vec::new());
        walked.into_iter().map(|(leaf, _)| leaf).chain(*pinned)
    });
    let changes = leaves.filter(|leaf| !leaf.is_added || leaf.guest.is_some()).map(|leaf| {
        let played = match leaf.guest {
            Some(_) => leaf.unpushed(),
            None => theme.step * theme.onsets[usize::from(leaf.onset)].slot,
        };
        (leaf.origin + leaf.start, own.chord_at(played))
    });
    Timeline::new([(Ticks::ZERO, own.chord_at(Ticks::ZERO))].into_iter().chain(changes), length)
}
