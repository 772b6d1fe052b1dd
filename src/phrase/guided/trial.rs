//! Whether one graft qualifies as a step, and how well it would sit in the music.

use std::ops::{Range, RangeInclusive};

use super::section::Section;
use crate::operad::RuleId;
use crate::phrase::layout::{Effect, Layout, Leaf};
use crate::phrase::{GrownNote, Kind};
use crate::pitch::Cents;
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

/// A note as far as a listener can tell it from another: onset, pitch and end.
type Impression = (Ticks, Cents, Ticks);

pub(super) struct Judge<'a> {
    layout: &'a Layout<'a>,
    range: RangeInclusive<Cents>,
    // Scratch space, since a step makes many trials.
    leaves: Vec<Leaf>,
    notes: Vec<GrownNote>,
    before: Vec<Impression>,
    after: Vec<Impression>,
}

impl<'a> Judge<'a> {
    pub fn new(layout: &'a Layout<'a>, spread: u8) -> Self {
        let range = layout.theme.range(spread);
        Self {
            layout,
            range,
            leaves: Vec::new(),
            notes: Vec::new(),
            before: Vec::new(),
            after: Vec::new(),
        }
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
        if leaf.bud.is_none()
            || (!layout.in_place && step * (layout.atoms(rule) - 1) > slack.max(Ticks::ZERO))
        {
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

        // A push is heard in the notes that it moves, and the first few of them are enough to tell.
        let moved = later.take(if layout.in_place { 0 } else { 3 });
        let horizon = section
            .leaves_from(index)
            .nth(4)
            .filter(|_| !layout.in_place)
            .map_or(room, |next| room.min(next.start + effect.pushes.min(Ticks::ZERO)));
        let lengths_matter =
            layout.kind == Kind::Hold && rule.is_ornament() && !layout.theme.is_drums;
        self.after.clear();
        for index in 0..self.leaves.len() {
            let new = self.leaves[index];
            if new.start < room && !self.listen(&new, horizon, lengths_matter) {
                return None;
            }
        }
        moved.clone().for_each(|later| {
            _ = self.listen(&later.pushed(effect.pushes), horizon, lengths_matter)
        });
        std::mem::swap(&mut self.before, &mut self.after);
        self.after.clear();
        let old = section.leaves_from(index).take(replaces.len());
        old.clone().chain(moved).for_each(|old| _ = self.listen(old, horizon, lengths_matter));
        for impressions in [&mut self.before, &mut self.after] {
            impressions.sort_unstable();
            impressions.dedup();
        }
        if self.before == self.after {
            return None;
        }

        let next = section.leaves_from(replaces.end).next();
        let appeal = self.appeal(leaf, rule, effect, old.skip(1), next, room).clamp(1, Trial::BEST);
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

    /// Notes what `leaf` sounds like before `horizon`, and says whether all its pitches are allowed.
    fn listen(&mut self, leaf: &Leaf, horizon: Ticks, lengths_matter: bool) -> bool {
        let theme = self.layout.theme;
        self.notes.clear();
        self.layout.sound(leaf, None, Kind::Seed, &mut self.notes);
        let mut allowed = true;
        for note in &self.notes {
            let cents = theme.cents(note.degree, note.accidental);
            allowed &= self.range.contains(&cents) && theme.certain.contains(cents.class());
            if note.at < horizon {
                let end = if lengths_matter {
                    note.end.min(horizon).round(Ticks::THIRTY_SECOND)
                } else {
                    note.at
                };
                self.after.push((note.at, cents, end));
            }
        }
        allowed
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
