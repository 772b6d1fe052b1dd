//! Whether one graft qualifies as a step, and how well it would sit in the music.

use std::ops::Range;

use super::ear::{Change, Ear};
use super::section::Section;
use crate::operad::RuleId;
use crate::phrase::Kind;
use crate::phrase::layout::{Effect, Layout, Leaf};
use crate::time::Ticks;

/// A graft that qualifies.
pub(super) struct Trial {
    pub section: usize,
    pub index: usize,
    pub rule: RuleId,
    /// The section's leaves that it replaces, and those that take their place.
    pub replaces: Range<usize>,
    pub leaves: Vec<Leaf>,
    pub pushes: Ticks,
    /// Enough of it has sounded by then to tell that it is there.
    pub heard_by: Ticks,
    /// From 1 to [`Self::BEST`].
    pub appeal: usize,
}

impl Trial {
    pub const BEST: usize = 256;
}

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
        let overflows =
            !layout.in_place && step * (layout.atoms(rule) - 1) > slack.max(Ticks::ZERO);
        if leaf.bud.is_none() || overflows || self.ear.rules_out(leaf, rule, room) {
            return None;
        }
        self.leaves.clear();
        let effect =
            layout.sprout(leaf, section.tree.next_node(rule), section.index, &mut self.leaves)?;
        let later = section.leaves_from(index + 1);
        let covered = later.clone().take_while(|later| later.entry < effect.covers);
        if covered.clone().any(|later| later.ornament.is_some()) {
            return None;
        }
        self.leaves
            .extend(covered.clone().filter_map(|&later| layout.give_way(later, effect.covers)));
        let replaces = index..index + 1 + covered.count();
        let change = Change {
            rule,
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
        let lost = later.take(replaces.len() - 1);
        let appeal = self.appeal(leaf, rule, effect, lost, next, room).clamp(1, Trial::BEST);
        let heard_by =
            (leaf.start + step * 2).min(effect.span.end.max(leaf.start + step)).min(room);
        Some(Trial {
            section: section.index,
            index,
            rule,
            replaces,
            leaves: self.leaves.clone(),
            pushes: effect.pushes,
            heard_by,
            appeal,
        })
    }

    /// What a musician would weigh: a long note carries an ornament best, each note that a graft
    /// covers is a loss, above all on a beat, and an echo should join its neighbours without a leap.
    fn appeal<'l>(
        &self,
        leaf: &Leaf,
        rule: RuleId,
        effect: Effect,
        covered: impl Iterator<Item = &'l Leaf>,
        next: Option<&Leaf>,
        room: Ticks,
    ) -> usize {
        let layout = self.layout;
        let metre = layout.theme.metre;
        let mut appeal = Trial::BEST;
        if rule.is_ornament() {
            let is_short = layout.held(leaf) < layout.rate * 3;
            let on_a_beat = metre.beat_at(leaf.start).start == leaf.start;
            appeal /= match layout.kind {
                Kind::Harmony if !on_a_beat => 6,
                Kind::Rhythm | Kind::Arpeggio if is_short => 4,
                _ => 1,
            };
            // Motifs fill a phrase fast, and only a bar whose end is still plain can take an echo.
            let to_bar_line = metre.bar() - (effect.span.end - Ticks::ONE) % metre.bar();
            if layout.plays_motifs && layout.in_place && to_bar_line <= metre.beat() {
                appeal /= 16;
            }
        } else {
            let leap = |from: Option<&Leaf>, to: Option<&Leaf>| {
                from.zip(to)
                    .map_or(0, |(from, to)| layout.degree(from).0.abs_diff(layout.degree(to).0))
            };
            let echoed = || self.leaves.iter().filter(|new| new.bud.is_some());
            let leaps = leap(Some(leaf), echoed().next()) + leap(echoed().next_back(), next);
            let octaves_tenths =
                leaps as usize * 10 / layout.theme.key.scale.degrees_per_octave() as usize;
            appeal = appeal * 40 / (40 + octaves_tenths.saturating_pow(2)).max(1) / 2;
        }
        for lost in covered {
            appeal /= match () {
                () if lost.start.is_on(metre.bar()) => 64,
                () if metre.beat_at(lost.start).start == lost.start => 4,
                () => 2,
            };
        }
        if effect.pushes > Ticks::ZERO {
            // An ornament near the end leaves no room to push, and so ends the growth early.
            let left = ((room - leaf.start).0 * 16 / room.0.max(1)).max(1) as usize;
            appeal = appeal * left * left / 256;
        }
        appeal
    }
}
