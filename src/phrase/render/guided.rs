//! Puts a guided phrase together: its form, its guests, its sections, and what is laid over them.

use super::draft::Draft;
use super::walk::walk;
use crate::harmony::Timeline;
use crate::phrase::analysis::{Form, SeedChords, guest_parts};
use crate::phrase::choose::{Derived, Frame, GrownSection, derive_guided};
use crate::phrase::layout::Layout;
use crate::phrase::rules::{Rules, program_system};
use crate::phrase::terms::{BarPlace, GrowthError};
use crate::settings::{Ending, Fills, System};
use crate::time::Ticks;

impl Draft<'_> {
    pub fn grow_guided(&mut self) -> Result<(), GrowthError> {
        let Self { recipe, theme, .. } = *self;
        let (settings, whole_bars) = (&recipe.settings, theme.length.ceil(theme.metre.bar()));
        let length = match recipe.window {
            Some(_) => recipe.length,
            None => recipe.length_in_bars(theme.metre).map(|bars| bars.max(whole_bars)),
        };
        let period = if length.is_some() { whole_bars } else { theme.length };
        let form = Form::new(recipe, theme, length.unwrap_or(period), period);
        let parts = guest_parts(theme, &form, settings.blend, settings.spread, recipe.stream());
        let rules = match settings.system {
            System::Custom => {
                Rules::of_program(&program_system(recipe, theme)?, recipe, theme, &parts)?
            }
            _ => Rules::new(recipe, theme, &parts)?,
        };
        let chords = SeedChords::of(recipe, theme);
        let choosing = chords.as_ref().map(|it| it.for_choosing(length.unwrap_or(period)));
        let layout = rules.layout(recipe, theme).fitted(choosing);
        let frame = Frame { period, length };
        let Derived { mut sections, end, rewrites } = derive_guided(
            &layout,
            &rules,
            recipe,
            frame,
            &form,
            chords.as_ref(),
            &mut self.notices,
        );
        let rerolls = layout.rerolls;
        let rules = rules.with(rewrites)?;
        sections = sections
            .into_iter()
            .map(|it| GrownSection { tree: it.tree.in_system(&rules.system), ..it })
            .collect();
        let layout = rules.layout(recipe, theme);
        rerolls.into_inner().into_iter().for_each(|it| _ = layout.rerolls.set(it));

        let wanted = recipe.length.or(length);
        let (natural, length) = self.lengths(end, wanted);
        let fitting = chords.map(|chords| {
            let own = chords.own_timeline().filter(|_| layout.pushes());
            let own = own.map(|own| pushed_along(own, &layout, &rules, &sections, natural));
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
                self.add_section(&layout, &rules, section, start, Some((&form, index)));
            }
        }
        self.set_length(end * times, wanted);
        self.derivations = sections.into_iter().map(|section| section.tree).collect();
        self.finish(&layout, &form);
        self.bars = form.bars;
        Ok(())
    }

    /// Fills, the ending and dynamics need to know the notes around them, whatever k is.
    fn finish(&mut self, layout: &Layout, form: &Form) {
        let recipe = self.recipe;
        let resolves =
            recipe.settings.ending == Ending::Resolve && self.theme.instrument.is_pitched();
        if layout.is_sparing && recipe.settings.k > 0 {
            self.vary_the_touch(layout, form);
        }
        if recipe.settings.fills != Fills::Off
            || recipe.section().is_some_and(|it| it.marks_the_form)
        {
            self.add_fills(layout, resolves);
        }
        if recipe.builds_to_a_drop() {
            self.build(layout);
        }
        if resolves {
            self.resolve(layout);
        }
        if recipe.settings.dynamics > 0 {
            self.apply_dynamics(form, recipe.settings.dynamics);
        }
        self.cut_to_length();
    }
}

/// The seed's chords, each where grafts that push have put its notes.
fn pushed_along(
    own: &Timeline,
    layout: &Layout,
    rules: &Rules,
    sections: &[GrownSection],
    length: Ticks,
) -> Timeline {
    let theme = layout.theme;
    let leaves = sections.iter().flat_map(|GrownSection { tree, span, model, pinned }| {
        let root = layout.root(*model, span.start, span.length());
        let walked = walk(layout, rules, tree, root, BarPlace::InPhrase(0), &mut Vec::new());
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
