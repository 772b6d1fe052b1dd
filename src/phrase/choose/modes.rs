//! One step in each of the paper's three modes.

use std::ops::{Range, RangeInclusive};

use super::grower::Grower;
use super::section::Section;
use super::trial::Trial;
use crate::operad::{Mode, RuleId};
use crate::phrase::rules::Proposal;
use crate::phrase::terms::Kind;
use crate::time::{Span, Ticks};

/// How many qualifying grafts are weighed against each other in a step.
const CANDIDATES: usize = 4;
/// The most that a build has, each of one section or more.
const STAGES: usize = 4;

/// Where a step may graft: some of the time of a section.
#[derive(Debug, Clone, Copy)]
pub(super) struct Area {
    pub section: usize,
    pub span: Span,
}

impl Grower<'_> {
    /// Whether a graft of the family qualified.
    pub fn step(&mut self, area: Area, family: usize) -> bool {
        match self.settings.mode {
            Mode::Partial => self.partial(area, family),
            Mode::Full => self.full(area, family),
            Mode::Colored => self.colored(area, family),
        }
    }

    /// Tries each of `families` in a bar of the form. A part that plays this bar again gets the
    /// same grafts.
    pub fn step_in_bar(&mut self, bar: usize, families: &[usize]) -> bool {
        let ((section, span), first) = (self.form.place_of(bar), self.made.len());
        let is_taken = families.iter().any(|&family| self.step(Area { section, span }, family));
        for index in first..self.made.len() {
            let made = self.made[index];
            if let Some(later) = self.form.reprise_of(made.bar) {
                self.graft_again(later, &made);
            }
        }
        is_taken
    }

    pub fn partial(&mut self, area: Area, family: usize) -> bool {
        self.choose(area, family).map(|trial| self.apply(trial)).is_some()
    }

    /// One graft is sure, so that the step is heard. Of the other open notes most draw the unit,
    /// and the rest take the same kind of graft if it suits them.
    fn full(&mut self, area: Area, family: usize) -> bool {
        let (section, newest) = (area.section, self.sections[area.section].next_graft());
        if !self.partial(area, family) {
            return false;
        }
        // From the end, so that a graft moves no leaf that has yet to draw.
        for index in self.visible(area).rev() {
            if self.sections[section].was_open(index, family, newest) && self.chance.odds(1, 8) {
                let suits = self
                    .attempt(section, index, family)
                    .filter(|it| self.chance.odds(it.appeal, Proposal::BEST));
                suits.into_iter().for_each(|trial| self.apply(trial));
            }
        }
        true
    }

    /// A note's colour is its place in the seed, or in its bar if there is one section only.
    fn colored(&mut self, area: Area, family: usize) -> bool {
        let section = area.section;
        let bar = Some(self.layout.theme.metre.bar()).filter(|_| self.sections.len() == 1);
        if bar.is_some_and(|bar| self.sections[0].length <= bar) {
            return self.partial(area, family);
        }
        while let Some(leader) = self.choose(area, family) {
            let motif = self.sections[section].motif(leader.index, bar);
            let sections = self.sections.iter();
            let places = sections
                .flat_map(|it| it.with_motif(motif, family, bar).map(|index| (it.index, index)));
            let mut places: Vec<_> =
                places.filter(|&place| place != (section, leader.index)).collect();
            // The motif returns once for sure, and in about half of the other places.
            let first = self.chance.below(places.len().max(1));
            places.rotate_left(first);
            let follower =
                places.iter().find_map(|&(other, index)| self.follow(&leader, other, index));
            let Some(follower) = follower else {
                // A shape may leave a motif nowhere to return.
                if !self.form.is_even {
                    self.apply(leader);
                    return true;
                }
                self.sections[section].give_up(leader.index, family);
                continue;
            };
            let sure = [(section, leader.index), (follower.section, follower.index)];
            places.retain(|place| !sure.contains(place) && self.chance.odds(1, 2));
            places.extend(sure);
            places.sort_unstable();
            // From the end, so that a graft moves no leaf that is yet to take one.
            let mut grafted = false;
            for (section, index) in places.into_iter().rev() {
                grafted |= self
                    .judge_in_form(section, index, leader.rule)
                    .map(|trial| self.apply(trial))
                    .is_some();
            }
            return grafted;
        }
        false
    }

    /// The leader's rule at another place, if the two can both be grafted.
    fn follow(&mut self, leader: &Trial, section: usize, index: usize) -> Option<Trial> {
        let follower = self.judge_in_form(section, index, leader.rule)?;
        let is_earlier = (section, index) < (leader.section, leader.index);
        let (first, second) = if is_earlier { (&follower, leader) } else { (leader, &follower) };
        let apart = first.section != second.section;
        let room = self.span(second.section).length() - second.heard_by;
        let clash = (!apart && first.replaces.end > second.index)
            || ((!apart || self.runs_on) && first.pushes > room);
        (!clash).then_some(follower)
    }

    /// Finds a few grafts that qualify, and draws one by its appeal.
    pub fn choose(&mut self, area: Area, family: usize) -> Option<Trial> {
        let Range { start, end } = self.visible(area);
        let mut draw = Draw::default();
        if self.rules.families[family].kind.is_an_edit() {
            for index in self.likely_edits(area).into_iter().flatten() {
                self.attempt(area.section, index, family)
                    .into_iter()
                    .for_each(|it| draw.offer(it, self));
            }
        }
        for _ in 0..(end - start).min(CANDIDATES) {
            let first = start + self.chance.below(end - start);
            let mut search = |indices| self.first_to_qualify(area.section, indices, family);
            let Some(trial) = search(first..end).or_else(|| search(start..first)) else { break };
            draw.offer(trial, self);
        }
        draw.chosen
    }

    /// A graft on the first of some leaves that takes one.
    fn first_to_qualify(
        &mut self,
        section: usize,
        mut indices: Range<usize>,
        family: usize,
    ) -> Option<Trial> {
        loop {
            let index = indices.find(|&index| self.sections[section].is_open(index, family))?;
            if let Some(trial) = self.attempt(section, index, family) {
                return Some(trial);
            }
        }
    }

    /// A writer changes how a line ends, and goes on from a change that has been made. Those few
    /// places would seldom come up by chance.
    fn likely_edits(&self, area: Area) -> [Option<usize>; 3] {
        let (section, visible) = (&self.sections[area.section], self.visible(area));
        let last_change = section.newest().filter(|&index| section.leaf(index).is_changed());
        let is_plain = |&index: &usize| !section.leaf(index).is_changed();
        let before = last_change.and_then(|index| (visible.start..index).rfind(is_plain));
        let after = last_change.and_then(|index| (index..visible.end).find(is_plain));
        let last = visible
            .clone()
            .last()
            .filter(|&last| Some(last) != after && section.leaves_from(last + 1).next().is_none());
        [before, after, last].map(|index| index.filter(|index| visible.contains(index)))
    }

    /// Tries the rules of a family on one leaf. A leaf that takes none is not tried again.
    fn attempt(&mut self, section: usize, index: usize, family: usize) -> Option<Trial> {
        if !self.sections[section].is_open(index, family) {
            return None;
        }
        let trial = self.any_of(family, |grower, rule| grower.judge_in_form(section, index, rule));
        if trial.is_none() {
            self.sections[section].give_up(index, family);
        }
        trial
    }

    /// One rule of a family that qualifies.
    pub fn any_of(
        &mut self,
        family: usize,
        mut judge: impl FnMut(&mut Self, RuleId) -> Option<Trial>,
    ) -> Option<Trial> {
        let family = &self.rules.families[family];
        match (family.kind, family.rules.as_slice()) {
            (_, []) => None,
            (Kind::Echo, &[echo]) => judge(self, echo),
            (kind, rules) if kind.is_an_edit() => {
                let mut draw = Draw::default();
                for &rule in rules {
                    judge(self, rule).into_iter().for_each(|trial| draw.offer(trial, self));
                }
                draw.chosen
            }
            // Holds are in order of length, so a shorter may fit where the one drawn does not.
            (_, rules) => {
                let (shorter, longer) = rules.split_at(self.chance.below(rules.len()) + 1);
                shorter.iter().rev().chain(longer).find_map(|&rule| judge(self, rule))
            }
        }
    }

    /// As [`Self::judge`], and the graft must keep out of the bars that the shape leaves plain.
    fn judge_in_form(&mut self, section: usize, index: usize, rule: RuleId) -> Option<Trial> {
        let added = self.notes_to_add(section, rule);

        let trial = self.judge(section, index, rule)?;
        let grows = |time| self.form.bars[self.form.bar_at(section, time)].weight > 0;
        let is_inside =
            self.form.is_even || grows(trial.span.start) && grows(trial.span.end - Ticks::ONE);
        let mut count = || self.judge.added_notes(&self.sections[section], &trial);
        (is_inside && added.is_none_or(|added| added.contains(&count()))).then_some(trial)
    }

    /// In a build no graft takes notes away, an echo or a run brings more than it covers, and each
    /// section keeps fewer than the next. Holds and deletions can only take away, and are let be.
    /// `None` where any number will do.
    fn notes_to_add(&self, section: usize, rule: RuleId) -> Option<RangeInclusive<i64>> {
        let rules = self.rules;
        if !self.form.builds || rules[rule].kind() == Kind::Hold || self.layout.can_remove_notes {
            return None;
        }
        let must_add = matches!(rules[rule].kind(), Kind::Echo | Kind::Arpeggio | Kind::Rhythm);
        Some(i64::from(must_add)..=self.headroom(section).max(0))
    }

    /// How many notes a section of a build may gain before its stage has as many as the next.
    pub fn headroom(&self, section: usize) -> i64 {
        let stage = self.stage(section);
        let [own, next] = [stage, stage + 1].map(|stage| self.sections_of(stage));
        let notes = |sections: &[Section]| sections.iter().map(|it| it.notes).sum::<i64>();
        let as_many = (notes(next) * own.len() as i64).checked_div(next.len() as i64);
        as_many.map_or(i64::MAX, |it| it - notes(own) - 1)
    }

    /// Whether a player may add so many notes to a section. In a build each move adds some.
    pub fn may_gain(&self, section: usize, notes: i64) -> bool {
        !self.form.builds || (1..=self.headroom(section)).contains(&notes)
    }

    fn sections_of(&self, stage: usize) -> &[Section] {
        let count = self.sections.len();
        let first = |stage: usize| (stage * count).div_ceil(count.min(STAGES)).min(count);
        &self.sections[first(stage)..first(stage + 1)]
    }

    pub fn stage(&self, section: usize) -> usize {
        section * self.sections.len().min(STAGES) / self.sections.len()
    }

    /// The leaves of an area that start in time to be heard.
    fn visible(&self, Area { section, span }: Area) -> Range<usize> {
        let room = Span::new(Span::ALWAYS.start, self.span(section).length());
        self.sections[section].within(span.within(room))
    }
}

/// Keeps one of the trials that it is offered, each as often as its appeal says.
#[derive(Default)]
struct Draw {
    chosen: Option<Trial>,
    total: usize,
}

impl Draw {
    fn offer(&mut self, trial: Trial, grower: &mut Grower) {
        self.total += trial.appeal;
        if grower.chance.odds(trial.appeal, self.total) {
            self.chosen = Some(trial);
        }
    }
}
