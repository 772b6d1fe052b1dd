//! Whether one graft qualifies as a step, and how well it would sit in the music.

use super::ear::{Ear, Replacement};
use super::manners::Manners;
use super::section::Section;
use super::trial::Trial;
use crate::operad::RuleId;
use crate::phrase::layout::{Effect, Layout, Leaf};
use crate::phrase::rules::{Proposal, Rules};
use crate::phrase::taste;
use crate::time::Ticks;

pub(super) struct Judge<'a> {
    layout: &'a Layout<'a>,
    ear: Ear<'a>,
    rules: &'a Rules,
    /// Scratch space, since a step makes many trials.
    leaves: Vec<Leaf>,
    manners: Option<Manners>,
    /// A hand may put any rule on any open note, whatever its colour and the part's manners.
    pub is_by_hand: bool,
}

/// What a graft must keep within.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    /// The time that the section may fill.
    pub room: Ticks,
    /// How far later notes may be pushed.
    pub slack: Ticks,
}

impl<'a> Judge<'a> {
    pub fn new(layout: &'a Layout<'a>, rules: &'a Rules, manners: Option<Manners>) -> Self {
        Self {
            layout,
            ear: Ear::new(layout, rules),
            rules,
            leaves: Vec::new(),
            manners,
            is_by_hand: false,
        }
    }

    pub fn trial(
        &mut self,
        section: &Section,
        index: usize,
        rule: RuleId,
        Bounds { room, slack }: Bounds,
    ) -> Option<Trial> {
        let layout = self.layout;
        let (leaf, step) = (section.leaves_from(index).next()?, layout.theme.step);
        let meaning = &self.rules[rule];
        let overflows = layout.push_of(rule, meaning.kind()) > slack.max(Ticks::ZERO);
        let is_open = leaf.bud.is_some() && (section.takes(index, rule) || self.is_by_hand);
        let hearing = self.ear.plan(meaning.hearing(layout));
        if !is_open || overflows || self.ear.rules_out(leaf, hearing, room) {
            return None;
        }
        self.leaves.clear();
        let effect =
            meaning.sprout(layout, leaf, section.tree.next_node(rule), &mut self.leaves)?;

        let covered =
            section.leaves_from(index + 1).take_while(|later| later.entry < effect.covers);
        let replaces = index..index + 1 + covered.clone().count();
        let must_stay = |index| section.leaf(index).is_changed() || section.is_kept(index);
        if replaces.clone().skip(1).any(must_stay) || runs_into_the_last(section, index, effect) {
            return None;
        }
        let before = index.checked_sub(1).map(|index| section.leaf(index));
        let next = section.leaves_from(replaces.end).next();
        let around =
            Proposal { leaf, effect, new: &[], before, covered: covered.clone().next(), next };
        if !meaning.suits(layout, &Proposal { new: &self.leaves, ..around }) {
            return None;
        }
        let resumed = covered.clone().filter(|_| !effect.is_a_splice);
        self.leaves.extend(resumed.filter_map(|&later| layout.give_way(later, effect.covers)));
        let change = Replacement {
            hearing,
            old: section.leaves_from(index),
            replaced: replaces.len(),
            new: &self.leaves,
            pushes: effect.pushes,
            room,
        };
        if !self.ear.approves(&change) {
            return None;
        }

        let proposal = Proposal { new: &self.leaves, ..around };
        if let Some(manners) = self.manners.as_ref().filter(|_| !self.is_by_hand) {
            let old = section.leaves_from(index).take(replaces.len());
            if !manners.allow(layout, self.rules, meaning.kind(), old, &proposal) {
                return None;
            }
        }
        Some(Trial {
            section: section.index,
            index,
            rule,
            replaces,
            leaves: self.leaves.clone(),
            span: effect.span,
            pushes: effect.pushes,
            heard_by: (leaf.start + step * 2).min(effect.span.end.max(leaf.start + step)).min(room),
            appeal: self.appeal(rule, &proposal, covered, room),
        })
    }

    /// How many notes a trial would add to its section, or take from it.
    pub fn added_notes(&mut self, section: &Section, trial: &Trial) -> i64 {
        let replaced = section.leaves_from(trial.index).take(trial.replaces.len());
        self.ear.count(trial.leaves.iter()) - self.ear.count(replaced)
    }

    /// The rule's own view, less what any graft loses: each note that it covers, above all on a beat.
    fn appeal<'l>(
        &self,
        rule: RuleId,
        proposal: &Proposal,
        covered: impl Iterator<Item = &'l Leaf>,
        room: Ticks,
    ) -> usize {
        let metre = self.layout.theme.metre;
        let mut appeal = self.rules[rule].appeal(self.layout, proposal);
        // An edit covers only the note that it means to.
        for lost in covered.filter(|_| !proposal.effect.is_a_splice) {
            appeal /= match lost.start {
                start if start.is_on(metre.bar()) => taste::rarer::COVERING_A_DOWNBEAT,
                start if metre.is_a_beat(start) => taste::rarer::COVERING_A_BEAT,
                _ => taste::rarer::COVERING_A_NOTE,
            };
        }
        if proposal.effect.pushes > Ticks::ZERO {
            // An ornament near the end leaves no room to push, and so ends the growth early.
            let sixteenths_left = ((room - proposal.leaf.start).0 * 16 / room.0.max(1)).max(1);
            appeal = appeal * (sixteenths_left * sixteenths_left) as usize / 256;
        }
        appeal.clamp(1, Proposal::BEST)
    }
}

/// Whether a graft that starts before its leaf would cut short a note that must stay whole.
fn runs_into_the_last(section: &Section, index: usize, effect: Effect) -> bool {
    let is_early = effect.span.start < section.leaf(index).start;
    let last = index.checked_sub(1).filter(|_| is_early);
    last.is_some_and(|last| section.is_kept(last) || section.leaf(last).ornament.is_some())
}
