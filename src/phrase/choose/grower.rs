//! The sections of a phrase while they grow, and the making of one graft.

use super::judge::{Bounds, Judge};
use super::manners::Manners;
use super::section::Section;
use super::trial::Trial;
use crate::capture::{EARLIEST, Part, Seed};
use crate::operad::{Chance, RuleId};
use crate::phrase::analysis::Form;
use crate::phrase::layout::Layout;
use crate::phrase::recipe::Recipe;
use crate::phrase::rules::{Family, Rewrite, Rules};
use crate::phrase::terms::{NoteId, Notice};
use crate::settings::{Align, Ending, Fills, Settings};
use crate::time::{Span, Ticks};

/// How long the sections of a phrase are, and how many.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Frame {
    pub period: Ticks,
    /// `None` for a phrase that is as long as it grows.
    pub length: Option<Ticks>,
}

/// A graft that growth has made.
#[derive(Debug, Clone, Copy)]
pub(super) struct Made {
    pub section: usize,
    pub note: NoteId,
    /// The number of the note's leaf at the time.
    pub index: usize,
    pub rule: RuleId,
    /// Of the form.
    pub bar: usize,
}

pub(super) struct Grower<'a> {
    pub layout: &'a Layout<'a>,
    pub rules: &'a Rules,
    pub settings: &'a Settings,
    pub form: &'a Form,
    pub judge: Judge<'a>,

    pub sections: Vec<Section>,
    /// With Align = Off, a section starts where the one before it ends.
    pub runs_on: bool,
    /// The phrase's end, if Length sets one.
    pub end: Option<Ticks>,
    pub chance: Chance,
    /// In order.
    pub made: Vec<Made>,
    /// The rules that a player has made up, which are numbered on from `rules`.
    pub rewrites: Vec<Rewrite>,
    pub met_the_limit: bool,
}

/// For a phrase that is as long as it grows. Each step weighs the whole phrase, so its length
/// needs a limit.
pub(super) fn step_limit(layout: &Layout) -> usize {
    const MOST_ADDED: usize = 2048;
    (layout.theme.steps as usize + MOST_ADDED).min(Seed::MAX_STEPS)
}

impl<'a> Grower<'a> {
    pub fn new(
        layout: &'a Layout<'a>,
        rules: &'a Rules,
        recipe: &'a Recipe,
        frame: Frame,
        form: &'a Form,
    ) -> Self {
        let (settings, Frame { period, length }) = (&recipe.settings, frame);
        let total = length.unwrap_or(period);
        let runs_on = settings.align == Align::Off;
        let section = |index: usize| {
            let start = period * index as i64;
            let limit = if runs_on { Ticks::FOREVER } else { period.min(total - start) };
            Section::new(
                layout,
                rules,
                index,
                layout.root(form.model_of(index), start, limit),
                period,
            )
        };
        let mut sections: Vec<_> =
            (0..(total.ceil(period) / period) as usize).map(section).collect();
        for (part, rule) in &rules.guests {
            sections[part.section].splice(layout, rules, *rule, part.span.start);
        }
        let is_a_melody = layout.theme.played_as == Some(Part::Melody);
        let line_ending = layout.theme.line_ending().filter(|_| is_a_melody);
        for section in sections.iter_mut().filter(|_| settings.ending != Ending::Free) {
            match section.ending() {
                _ if is_a_melody => line_ending
                    .into_iter()
                    .for_each(|at| section.keep(Span::new(at, at + Ticks::ONE))),
                // The end of a bar is where a band's other players are freest.
                _ if layout.is_sparing => {}
                Some(ending) if settings.align == Align::Section => section.pin(ending),
                Some(ending) => section.keep(Span::new(ending.start, Ticks::FOREVER)),
                None => {}
            }
        }
        for section in &mut sections {
            layout.theme.bent.iter().for_each(|&(_, span)| section.fix(span.moved(-EARLIEST)));
        }
        // A step under a fill would not be heard.
        let filled_as = (settings.fills != Fills::Off || recipe.section().is_some())
            .then(|| layout.theme.filled_as());
        for bar in 0..form.bars.len() {
            if let Some(fill) =
                filled_as.and_then(|it| recipe.fill_in(bar as i64, layout.theme.metre, it))
            {
                let (section, span) = form.place_of(bar);
                sections[section].fix(Span::new(span.end - fill.length, span.end));
            }
        }
        Self {
            layout,
            rules,
            settings,
            form,
            judge: Judge::new(layout, rules, Manners::of(layout, settings)),
            sections,
            runs_on,
            end: length,
            chance: Chance::new(recipe.stream()),
            made: Vec::with_capacity(settings.k.into()),
            rewrites: Vec::new(),
            met_the_limit: false,
        }
    }

    pub fn why_it_stopped(&self, taken: u8) -> Notice {
        let (layout, theme) = (self.layout, self.layout.theme);
        let is_drawn = |family: &Family| family.weight > 0 && !family.rules.is_empty();
        let has_the_drum =
            (0..theme.onsets.len()).any(|it| layout.lead(theme.tones(it), 0).is_some());
        let keeps_notes = self.settings.ending != Ending::Free
            || self.settings.fills != Fills::Off
            || !self.form.is_even;
        match taken {
            0 if !self.rules.families[1..].iter().any(is_drawn) => Notice::NoRules,
            0 if !has_the_drum => Notice::NoSuchDrum,
            1.. if keeps_notes => Notice::OnlyKeptNotes(taken),
            _ => Notice::Saturated(taken),
        }
    }

    /// The time that a section may fill.
    pub fn span(&self, index: usize) -> Span {
        let section = &self.sections[index];
        let length = section.pinned.map_or(section.length, |ending| ending.start);
        let end = if self.runs_on { Ticks::FOREVER } else { section.start + length };
        Span::new(section.start, end.min(self.end.unwrap_or(end)).max(section.start))
    }

    pub fn judge(&mut self, section: usize, index: usize, rule: RuleId) -> Option<Trial> {
        let room = self.span(section).length();
        if self.runs_on && self.end.is_none() {
            let steps = self.sections[section].tree.length() as i64 + self.layout.atoms(rule) - 1;
            if steps > step_limit(self.layout) as i64 {
                self.met_the_limit = true;
                return None;
            }
        }
        let slack = self.slack(section, index, room);
        self.judge.trial(&self.sections[section], index, rule, Bounds { room, slack })
    }

    /// How far a leaf may push the ornaments after it before one falls off the end of `room`.
    fn slack(&self, section: usize, index: usize, room: Ticks) -> Ticks {
        let pushed_along = if self.runs_on {
            &self.sections[section..]
        } else {
            &self.sections[section..=section]
        };
        let own = &self.sections[section];
        let last = pushed_along
            .iter()
            .rev()
            .find_map(|later| Some(later.start - own.start + later.last_ornament?));
        let later = last.filter(|&last| last > own.leaf(index).start + self.layout.theme.step);
        later.map_or(Ticks::FOREVER, |last| room - last)
    }

    pub fn apply(&mut self, trial: Trial) {
        let Trial { section, index, rule, pushes, .. } = trial;
        let (room, host) = (self.span(section).length(), self.sections[section].leaf(index));
        self.made.push(Made {
            section,
            note: host.id,
            index,
            rule,
            bar: self.form.bar_at(section, trial.span.start),
        });
        if self.form.builds {
            self.sections[section].notes += self.judge.added_notes(&self.sections[section], &trial);
        }
        self.sections[section].graft(self.layout, self.rules, trial, room);
        if self.runs_on {
            // On a coarse Step, the empty rhythm can delete more time than the section has.
            let pushes = pushes.max(-self.sections[section].length);
            self.sections[section].length += pushes;
            self.sections[section + 1..].iter_mut().for_each(|later| later.start += pushes);
        }
    }

    /// Makes a graft again in `section`, if its note is open there and it qualifies.
    pub fn graft_again(&mut self, section: usize, made: &Made) {
        let index = self.sections.get(section).and_then(|it| it.find_near(made.note, made.index));
        if let Some(trial) = index.and_then(|index| self.judge(section, index, made.rule)) {
            self.apply(trial);
        }
    }
}
