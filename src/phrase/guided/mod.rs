//! Growth = Guided: the paper's rules, with the choices steered so that every step is heard and the
//! bars survive. No choice depends on k, so step k + 1 builds on the same first k steps.
//!
//! `turns` says what a step tries and where, `modes` takes the step, and `judge` says whether a
//! graft qualifies, for as long as `effort` allows. `by_hand` then applies the musician's own edits.

mod by_hand;
mod ear;
mod effort;
mod judge;
mod modes;
mod section;
mod sequence;
mod trial;
mod turns;

use self::effort::{Effort, Work};
use self::judge::{Bounds, Judge};
use self::section::Section;
use self::trial::Trial;
use self::turns::Turns;
use super::form::Form;
use super::layout::Layout;
use super::leaf::{Leaf, NoteId};
use super::rules::Family;
use super::{Notice, Recipe};
use crate::capture::{EARLIEST, Seed};
use crate::operad::{Chance, Derivation, RuleId};
use crate::settings::{Align, Ending, Fills, Settings};
use crate::time::{Span, Ticks};

/// A section that has finished growing.
pub(super) struct Grown {
    pub tree: Derivation,
    /// The time in the phrase that it may fill.
    pub span: Span,
    /// The section whose chance it shares.
    pub model: usize,
    /// Its last note, if that is played after `span` and in its own place.
    pub pinned: Option<Leaf>,
}

/// How long the sections of a phrase are, and how many.
#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub period: Ticks,
    /// `None` for a phrase that is as long as it grows.
    pub length: Option<Ticks>,
}

/// A graft that growth has made.
#[derive(Debug, Clone, Copy)]
struct Made {
    section: usize,
    note: NoteId,
    /// That of the note's leaf at the time.
    index: usize,
    rule: RuleId,
    /// Of the form.
    bar: usize,
}

struct Grower<'a> {
    layout: &'a Layout<'a>,
    settings: &'a Settings,
    form: &'a Form,
    judge: Judge<'a>,
    effort: &'a Effort,
    sections: Vec<Section>,
    /// With Align = Off, a section starts where the one before it ends.
    runs_on: bool,
    /// The phrase's end, if Length sets one.
    end: Option<Ticks>,
    chance: Chance,
    /// In order.
    made: Vec<Made>,
    met_the_limit: bool,
}

/// The sections, and where the last one ends.
pub(super) fn derive(
    layout: &Layout,
    recipe: &Recipe,
    frame: Frame,
    form: &Form,
    notices: &mut Vec<Notice>,
) -> (Vec<Grown>, Ticks) {
    let settings = &recipe.settings;
    let effort = Effort::for_steps(layout, settings, form);
    let mut grower = Grower::new(layout, recipe, frame, form, &effort);
    let ungrown = (!recipe.material.hand_edits.is_empty()).then(|| grower.sections.clone());
    let mut turns = Turns::new(form, &mut grower.chance);
    let taken = (0..settings.k)
        .take_while(|&step| !effort.is_used_up() && turns.take(step, &mut grower))
        .count() as u8;
    let is_meant_to_be_plain = form.bars.iter().all(|bar| bar.weight == 0);
    if effort.is_used_up() {
        notices.push(Notice::EffortLimit(taken));
    } else if grower.met_the_limit {
        notices.push(Notice::StepLimit(step_limit(layout)));
    } else if taken < settings.k && !is_meant_to_be_plain {
        notices.push(grower.why_it_stopped(taken));
    }
    if let Some(ungrown) = ungrown {
        grower.edit_by_hand(ungrown, recipe);
    }
    let end = frame.length.unwrap_or(grower.sections[0].length);
    let spans: Vec<_> = (0..grower.sections.len()).map(|index| grower.span(index)).collect();
    let grown = |(Section { tree, index, pinned, .. }, span)| Grown {
        tree,
        span,
        model: form.model_of(index),
        pinned,
    };
    (grower.sections.into_iter().zip(spans).map(grown).collect(), end)
}

/// For a phrase that is as long as it grows. Each step weighs the whole phrase, and a longer one
/// could not be grown within a block.
fn step_limit(layout: &Layout) -> usize {
    const MOST_ADDED: usize = 2048;
    (layout.theme.steps as usize + MOST_ADDED).min(Seed::MAX_STEPS)
}

impl<'a> Grower<'a> {
    fn new(
        layout: &'a Layout<'a>,
        recipe: &'a Recipe,
        frame: Frame,
        form: &'a Form,
        effort: &'a Effort,
    ) -> Self {
        let (settings, Frame { period, length }) = (&recipe.settings, frame);
        let total = length.unwrap_or(period);
        let runs_on = settings.align == Align::Off;
        let section = |index: usize| {
            let start = period * index as i64;
            let limit = if runs_on { Ticks::FOREVER } else { period.min(total - start) };
            Section::new(layout, index, layout.root(form.model_of(index), start, limit), period)
        };
        let mut sections: Vec<_> =
            (0..(total.ceil(period) / period) as usize).map(section).collect();
        for (part, rule) in &layout.rules.guests {
            sections[part.section].splice(layout, *rule, part.span.start);
        }
        for section in sections.iter_mut().filter(|_| settings.ending != Ending::Free) {
            match section.ending() {
                Some(ending) if settings.align == Align::Section => section.pin(ending),
                Some(ending) => section.keep(Span::new(ending.start, Ticks::FOREVER)),
                None => {}
            }
        }
        for section in &mut sections {
            layout.theme.bent.iter().for_each(|&(_, span)| section.keep(span.moved(-EARLIEST)));
        }
        // A step under a fill would not be heard.
        for bar in (0..form.bars.len()).filter(|&bar| recipe.ends_in_a_fill(bar as i64, form.bar)) {
            let (section, span) = form.place_of(bar);
            sections[section]
                .keep(Span::new(span.end - recipe.longest_fill(layout.theme.metre), span.end));
        }
        Self {
            layout,
            settings,
            form,
            judge: Judge::new(layout, effort),
            effort,
            sections,
            runs_on,
            end: length,
            chance: Chance::new(recipe.stream()),
            made: Vec::with_capacity(settings.k.into()),
            met_the_limit: false,
        }
    }

    fn why_it_stopped(&self, taken: u8) -> Notice {
        let (layout, theme) = (self.layout, self.layout.theme);
        let is_drawn = |family: &Family| family.weight > 0 && !family.rules.is_empty();
        let has_the_drum =
            (0..theme.onsets.len()).any(|it| layout.lead(theme.tones(it), 0).is_some());
        let keeps_notes = self.settings.ending != Ending::Free
            || self.settings.fills != Fills::Off
            || !self.form.is_even;
        match taken {
            0 if !layout.rules.families[1..].iter().any(is_drawn) => Notice::NoRules,
            0 if !has_the_drum => Notice::NoSuchDrum,
            1.. if keeps_notes => Notice::OnlyKeptNotes(taken),
            _ => Notice::Saturated(taken),
        }
    }

    /// The time that a section may fill.
    fn span(&self, index: usize) -> Span {
        let section = &self.sections[index];
        let length = section.pinned.map_or(section.length, |ending| ending.start);
        let end = if self.runs_on { Ticks::FOREVER } else { section.start + length };
        Span::new(section.start, end.min(self.end.unwrap_or(end)).max(section.start))
    }

    fn judge(&mut self, section: usize, index: usize, rule: RuleId) -> Option<Trial> {
        self.judge_adding(section, index, rule, None)
    }

    /// A graft that adds more notes than `most_added` may be refused.
    fn judge_adding(
        &mut self,
        section: usize,
        index: usize,
        rule: RuleId,
        most_added: Option<i64>,
    ) -> Option<Trial> {
        self.effort.spend(Work::Attempt, 1);
        let room = self.span(section).length();
        if self.runs_on && self.end.is_none() {
            let steps =
                self.sections[section].tree.length() as i64 + self.layout.rules.atoms(rule) - 1;
            if steps > step_limit(self.layout) as i64 {
                self.met_the_limit = true;
                return None;
            }
        }
        let bounds = Bounds { room, slack: self.slack(section, index, room), most_added };
        let trial = self.judge.trial(&self.sections[section], index, rule, bounds);
        if let Some(trial) = trial.as_ref().filter(|_| !self.layout.timing.pushes()) {
            self.sections[section].remember_as_heard(trial);
        }
        trial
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

    fn apply(&mut self, trial: Trial) {
        self.effort.spend_on_graft(&trial);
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
        self.sections[section].graft(self.layout, trial, room);
        if self.runs_on {
            // On a coarse Step, the empty rhythm can delete more time than the section has.
            let pushes = pushes.max(-self.sections[section].length);
            self.sections[section].length += pushes;
            self.sections[section + 1..].iter_mut().for_each(|later| later.start += pushes);
        }
    }

    /// Makes a graft again in `section`, if its note is open there and it qualifies.
    fn graft_again(&mut self, section: usize, made: &Made) {
        self.judge_again(section, made).into_iter().for_each(|trial| self.apply(trial));
    }

    fn judge_again(&mut self, section: usize, made: &Made) -> Option<Trial> {
        let index = self.sections.get(section)?.find_near(made.note, made.index)?;
        self.judge(section, index, made.rule)
    }
}
