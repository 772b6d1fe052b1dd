//! Whose turn a step is: which family of rules it tries first, and in which section or bar.

use std::cmp::Reverse;

use super::grower::Grower;
use super::modes::Area;
use crate::operad::Chance;
use crate::phrase::analysis::{Bar, Form};
use crate::phrase::rules::{Family, Rules};
use crate::time::Span;

pub(super) struct Turns {
    /// How near the next echo is to being due, in hundredths.
    echo_owed: usize,
    /// Those that may still take a step. Empty for an even form, where sections take turns.
    bars: Vec<Share>,
    /// How likely each section is to get an edit. They are drawn when the first edit is.
    edit_odds: Vec<usize>,
}

/// A bar's claim to the next step.
#[derive(Debug, Clone, Copy)]
struct Share {
    bar: usize,
    weight: u64,
    taken: u64,
}

impl Turns {
    pub fn new(form: &Form, chance: &mut Chance) -> Self {
        let echo_owed = chance.below(100);
        let growing =
            form.bars.iter().enumerate().filter(|(_, bar)| bar.weight > 0 && !form.is_even);
        // A little chance in each weight, or bars of equal weight would always grow in one order.
        let share = |(bar, it): (usize, &Bar)| Share {
            bar,
            weight: u64::from(it.weight) * (1000 + chance.below(250) as u64),
            taken: 0,
        };
        Self { echo_owed, bars: growing.map(share).collect(), edit_odds: Vec::new() }
    }

    /// Takes a step, and says whether anything qualified. Sections are counted round to `turn`.
    pub fn take(&mut self, is_first: bool, turn: usize, grower: &mut Grower) -> bool {
        let mut families = self.families(is_first, grower);
        if grower.form.is_even {
            let count = grower.sections.len();
            let is_an_edit =
                families.first().is_some_and(|&it| grower.rules.families[it].kind.is_an_edit());
            let first = if is_an_edit { self.section_to_edit(grower) } else { turn % count };
            grower.stay_with_the_last_edit(first, &mut families);
            let turns = (0..count).map(|later| (first + later) % count);
            let mut attempts =
                families.iter().flat_map(|&family| turns.clone().map(move |it| (family, it)));
            return attempts.any(|(family, section)| {
                grower.step(Area { section, span: Span::ALWAYS }, family)
            });
        }
        // Steps are shared out as seats are, by the highest average.
        let claim =
            |share: &Share| (share.weight * 256 / (2 * share.taken + 1), Reverse(share.bar));
        loop {
            let is_ready = |&index: &usize| !self.must_wait(self.bars[index].bar, grower);
            let next =
                (0..self.bars.len()).filter(is_ready).max_by_key(|&it| claim(&self.bars[it]));
            let Some(next) = next else { return false };
            if grower.step_in_bar(self.bars[next].bar, &families) {
                self.bars[next].taken += 1;
                return true;
            }
            self.bars.swap_remove(next);
        }
    }

    /// A writer leaves one repeat nearly as it was and reworks another, so edits do not take turns.
    fn section_to_edit(&mut self, grower: &mut Grower) -> usize {
        let chance = &mut grower.chance;
        if self.edit_odds.is_empty() {
            self.edit_odds = grower.sections.iter().map(|_| 2 + chance.below(7)).collect();
        }
        chance.by_weight(self.edit_odds.iter().copied()).unwrap_or(0)
    }

    /// In a build, a section waits until the next is well ahead of it, or has stopped growing.
    fn must_wait(&self, bar: usize, grower: &Grower) -> bool {
        /// Room for a short ornament.
        const LEAD: i64 = 3;
        let section = grower.form.place_of(bar).0;
        let next_grows = || {
            self.bars
                .iter()
                .any(|it| grower.stage(grower.form.place_of(it.bar).0) == grower.stage(section) + 1)
        };
        grower.form.builds && grower.headroom(section) < LEAD && next_grows()
    }

    /// The families that a step tries, in order. The first step is an ornament if there is any.
    pub fn families(&mut self, is_first: bool, grower: &mut Grower) -> Vec<usize> {
        let (ornament, chance) = (grower.settings.ornament, &mut grower.chance);
        let mut families = by_weight(&grower.rules.families, chance);
        if ornament < 100 && (!is_first || families.is_empty()) {
            let place = if self.is_an_echo_due(ornament, chance) { 0 } else { families.len() };
            families.insert(place, Rules::ECHOES);
        }
        families
    }

    /// Echoes are spread evenly over the steps, from a place that is drawn. Drawn one by one, they
    /// would often come only when ornaments had left no room, and such variations are all alike.
    fn is_an_echo_due(&mut self, ornament: i8, chance: &mut Chance) -> bool {
        let share = 100 - ornament_odds(ornament);
        // An exact period would put every echo in the same sections.
        let sway = share.min(100 - share) / 2;
        let owed = self.echo_owed + share - sway + chance.below(2 * sway + 1);
        self.echo_owed = owed % 100;
        owed >= 100
    }
}

impl Grower<'_> {
    /// A writer who has begun to move a line's notes, or to change its pitches, mostly goes on so.
    /// One edit stands in for another, so on the whole each still has its share.
    fn stay_with_the_last_edit(&mut self, section: usize, families: &mut [usize]) {
        let rules = self.rules;
        let last = self
            .made
            .iter()
            .rfind(|made| made.section == section && rules.has(made.rule))
            .map(|made| rules[made.rule].kind());
        let place = families.iter().position(|&family| Some(rules.families[family].kind) == last);
        let is_an_edit = |place: usize| rules.families[families[place]].kind.is_an_edit();
        if let Some(place) = place.filter(|&place| is_an_edit(0) && is_an_edit(place))
            && self.chance.odds(2, 3)
        {
            families.swap(0, place);
        }
    }
}

/// The chance of an ornament in percent: none at −100, three in four at 0 and all at 100.
fn ornament_odds(ornament: i8) -> usize {
    let ornament = i32::from(ornament);
    (75 + if ornament < 0 { ornament * 3 / 4 } else { ornament / 4 }) as usize
}

/// The families of ornaments, each drawn by its weight from those that are left. The last takes no
/// draw, so neither does a system of one.
fn by_weight(families: &[Family], chance: &mut Chance) -> Vec<usize> {
    let weight = |index: usize| usize::from(families[index].weight);
    let is_drawn = |&index: &usize| {
        index != Rules::ECHOES && weight(index) > 0 && !families[index].rules.is_empty()
    };
    let mut order: Vec<_> = (0..families.len()).filter(is_drawn).collect();
    for first in 0..order.len().saturating_sub(1) {
        let place =
            first + chance.by_weight(order[first..].iter().map(|&it| weight(it))).unwrap_or(0);
        order.swap(first, place);
    }
    order
}
