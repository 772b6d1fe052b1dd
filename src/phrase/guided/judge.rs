//! Whether one graft qualifies as a step, and how well it would sit in the music.

use super::ear::{Change, Ear};
use super::section::Section;
use super::trial::Trial;
use crate::operad::RuleId;
use crate::phrase::layout::Layout;
use crate::phrase::leaf::Leaf;
use crate::phrase::rules::Proposal;
use crate::time::Ticks;

pub(super) struct Judge<'a> {
    layout: &'a Layout<'a>,
    ear: Ear<'a>,
    /// Scratch space, since a step makes many trials.
    leaves: Vec<Leaf>,
}

impl<'a> Judge<'a> {
    pub fn new(layout: &'a Layout<'a>, spread: u8) -> Self {
        Self { layout, ear: Ear::new(layout, spread), leaves: Vec::new() }
    }

    /// `room` is the time that the section may fill, and `slack` how far later notes may be pushed.
    pub fn trial(
        &mut self,
        section: &Section,
        index: usize,
        rule: RuleId,
        room: Ticks,
        slack: Ticks,
    ) -> Option<Trial> {
        let layout = self.layout;
        let (leaf, step) = (section.leaves_from(index).next()?, layout.theme.step);
        let overflows = layout.timing.pushes()
            && step * (layout.rules.atoms(rule) - 1) > slack.max(Ticks::ZERO);
        let hearing = layout.rules[rule].hearing(layout);
        if leaf.bud.is_none() || overflows || self.ear.rules_out(leaf, hearing, room) {
            return None;
        }
        self.leaves.clear();
        let effect = layout.sprout(leaf, section.tree.next_node(rule), &mut self.leaves)?;
        let later = section.leaves_from(index + 1);
        let covered = later.take_while(|later| later.entry < effect.covers);
        if covered.clone().any(|later| later.ornament.is_some()) {
            return None;
        }
        self.leaves
            .extend(covered.clone().filter_map(|&later| layout.give_way(later, effect.covers)));
        let replaces = index..index + 1 + covered.clone().count();
        let change = Change {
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

        let next = section.leaves_from(replaces.end).next();
        let proposal = Proposal { leaf, effect, new: &self.leaves, next };
        Some(Trial {
            section: section.index,
            index,
            rule,
            replaces,
            leaves: self.leaves.clone(),
            pushes: effect.pushes,
            heard_by: (leaf.start + step * 2).min(effect.span.end.max(leaf.start + step)).min(room),
            appeal: self.appeal(rule, &proposal, covered, room),
        })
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
        let mut appeal = self.layout.rules[rule].appeal(self.layout, proposal);
        for lost in covered {
            appeal /= match lost.start {
                start if start.is_on(metre.bar()) => 64,
                start if metre.is_a_beat(start) => 4,
                _ => 2,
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
