//! Plays a song by its sections: each has phrases of its own, with its own settings.

use std::sync::Arc;

use super::sections::{Sections, SongSection};
use super::{Entry, Schedule, Slot};
use crate::capture::{EARLIEST, Survey};
use crate::harmony::kind_of;
use crate::phrase::{Recipe, Repeat, SectionPlace, SongWindow, Theme, Treatment};
use crate::settings::{Fills, Input, Length, Settings, Shape};
use crate::time::{Span, Ticks};

impl Schedule<'_> {
    pub fn sections(&self) -> &Sections {
        self.sections.get_or_init(|| {
            let (material, memory) = (&self.recipe.material, self.track.memory);
            let metre = self.metre_at(self.repeats.anchor.current);
            let chart = material.progression.as_ref().map(|it| {
                let from = self.chords_from();
                (Span::new(from, from + it.length(metre)), it.sections(metre))
            });
            let bar_of =
                |at: Ticks| memory.passage_at(at).map(|it| it.bars).unwrap_or_default().bar_at(at);
            let ends = memory.notes().first().zip(memory.notes().last());
            let music = ends.map(|(first, last)| {
                Span::new(bar_of(first.start + EARLIEST).start, bar_of(last.start + EARLIEST).end)
            });
            Sections::new(&material.form, chart, &self.track.arrangement, music.unwrap_or_default())
        })
    }

    /// The sections, if they have a say in the notes. A player heeds those that all tracks can know.
    pub(super) fn heeded_sections(&self) -> Option<&Sections> {
        let (settings, material) = (&self.recipe.settings, &self.recipe.material);
        let is_set = settings.arrange || !material.form.treatments.is_empty();
        let may_be_given = material.progression.is_some() || !material.form.splits.is_empty();
        let may_heed = settings.is_guided()
            && settings.input != Input::Keys
            && (is_set || settings.has_a_player() && may_be_given);
        may_heed.then(|| self.sections()).filter(|it| it.all.len() > 1 && (is_set || !it.are_found))
    }

    /// What was said of a section, with what Arrange says where nothing was.
    pub fn treatment_of(&self, index: usize) -> Treatment {
        let (sections, form) = (self.sections(), &self.recipe.material.form);
        let section = &sections.all[index];
        let mut own = form.treatment_of(&section.name, section.nth);
        if self.recipe.settings.with(own.lock.iter().copied()).arrange {
            // A first statement is plain, but its player still marks the form.
            own.amount = own.amount.or(Some(sections.boldness_of(index).max(1)));
        }
        own
    }

    /// The section whose notes this one has: an earlier one, or else itself.
    fn model_of(&self, index: usize) -> usize {
        let (all, form) = (&self.sections().all, &self.recipe.material.form);
        let earlier = |&own: &usize| {
            let model = form.treatment_of(&all[own].name, all[own].nth).same_as?;
            all[..own].iter().position(|it| model.means(&it.name, it.nth))
        };
        std::iter::successors(Some(index), earlier).last().unwrap_or(index)
    }

    /// A section's settings, and whether its player marks the form.
    fn settings_of(&self, index: usize) -> (Settings, bool) {
        let treatment = self.treatment_of(index);
        let song = self.recipe.settings.with(treatment.lock);
        let leads_in = ["prechorus", "pre", "build"]
            .contains(&kind_of(&self.sections().all[index].name).as_str());
        let shape =
            if song.arrange && leads_in && song.has_a_player() { Shape::Build } else { song.shape };
        let mut settings = Settings { shape, ..song }.with(treatment.values);
        let percent = treatment.amount.unwrap_or(100);
        settings.k = ((u32::from(song.k) * u32::from(percent) + 50) / 100).min(128) as u8;
        settings.variation = Recipe::variation_after(settings.variation, treatment.rerolls.into());
        if percent == 0 {
            settings =
                Settings { shape: Shape::Even, fills: Fills::Off, thin: 0, blend: 0, ..settings };
        }
        (settings, percent > 0 && song.k > 0 && settings.has_a_player())
    }

    /// `slot` as its section plays it at `position`.
    pub(super) fn in_its_section(&self, slot: Slot, position: Ticks) -> Slot {
        let Some((sections, entry)) = self.heeded_sections().zip(slot.entry.as_ref()) else {
            return slot;
        };
        let (index, section) = match sections.at(position) {
            Ok(found) => found,
            Err(outside) => return Slot { span: slot.span.within(outside), ..slot },
        };
        let model = self.model_of(index);
        let (settings, marks_the_form) = self.settings_of(model);
        let Some((phrase, mut window)) = self.window_in(section, entry, &settings, position) else {
            return slot;
        };
        let bar = self.metre_at(position).bar();
        let turns = |it: &SongSection| (it.span.length().ceil(bar * 4) / (bar * 4)) as usize;
        let moved = if model == index {
            Ticks::ZERO
        } else {
            sections.all[model].span.start - sections.all[index].span.start
        };
        (window.start, window.chance_from) = (phrase.start, phrase.start + moved);
        window.section = Some(SectionPlace {
            span: section.moved(-phrase.start),
            turns_before: sections.all[..model].iter().map(turns).sum(),
            is_first: model == 0,
            is_last: model + 1 == sections.all.len(),
            marks_the_form,
        });
        let is_the_first_seeds = entry.recipe.window.is_none();
        let recipe = Recipe {
            settings,
            length: Some(phrase.length()),
            window: Some(window),
            place: Repeat { in_song: Some(phrase.start), ..Repeat::default() },
            key: entry
                .recipe
                .key
                .or_else(|| self.repeats.key_of_its_chords().filter(|_| is_the_first_seeds)),
            ..entry.recipe.clone()
        };
        let span = slot.span.within(phrase).within(section);
        Slot { span, entry: Some(Entry { recipe, origin: phrase.start, ..entry.clone() }) }
    }

    /// The phrase at `position`, counted from the section's start in whole repeats of the seed. A
    /// Shape gets all of the section at once.
    fn window_in(
        &self,
        section: Span,
        entry: &Entry,
        settings: &Settings,
        position: Ticks,
    ) -> Option<(Span, SongWindow)> {
        let (seed, old) = (entry.recipe.material.seed.as_ref()?, entry.recipe.window.clone());
        if settings.input == Input::Follow {
            return Some((Span::new(entry.origin, entry.origin + entry.recipe.length?), old?));
        }
        let bar = seed.metre().bar();
        let turn = seed
            .clip()
            .map_or_else(|| Theme::of(&entry.recipe).map_or(bar, |it| it.length), |it| it.length())
            .ceil(bar);
        let [start, end] =
            [(section.start - entry.origin).floor(turn), (section.end - entry.origin).ceil(turn)]
                .map(|it| entry.origin + it);
        let length = match settings.length {
            _ if settings.shape != Shape::Even => {
                (bar * Length::MAX_BARS.into()).floor(turn).max(turn)
            }
            Length::Bars(bars) => (bar * bars.into()).ceil(turn),
            Length::Natural | Length::WholeBars => turn,
        };
        let phrase = Span::tile(start, length, position).within(Span::new(start, end));
        let window = match old {
            Some(old) => SongWindow {
                lead_up: old.lead_up.map(|(from, notes)| (from + phrase.start - old.start, notes)),
                ..old
            },
            None => {
                let above = seed.clip().and_then(|it| it.above(settings.split));
                let notes = above.as_ref().map_or(&[][..], |it| it.notes());
                SongWindow::at(
                    phrase.start,
                    entry.chords_from,
                    Arc::new(Survey::new(notes, seed.metre())),
                    None,
                )
            }
        };
        Some((phrase, window))
    }
}
