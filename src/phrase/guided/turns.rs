//! Whose turn a step is: which family of rules it tries first, and in which section or bar.

use std::cmp::Reverse;

use super::Grower;
use super::modes::Area;
use crate::operad::Chance;
use crate::phrase::form::Form;
use crate::phrase::rules::{Family, Rules};
use crate::time::Span;

pub(super) struct Turns {
    /// How near the next echo is to being due, in hundredths.
    echo_owed: usize,
    /// Those that may still take a step. Empty for an even form, where sections take turns.
    bars: Vec<Share>,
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
        let share = |(bar, it): (usize, &crate::phrase::Bar)| Share {
            bar,
            weight: u64::from(it.weight) * (1000 + chance.below(250) as u64),
            taken: 0,
        };
        Self { echo_owed, bars: growing.map(share).collect() }
    }

    /// Takes step number `step`, and says whether anything qualified.
    pub fn take(&mut self, step: u8, grower: &mut Grower) -> bool {
        let families = self.families(step == 0, grower);
        if grower.form.is_even {
            let count = grower.sections.len();
            let turns = (0..count).map(|later| (usize::from(step) + later) % count);
            let mut attempts =
                families.iter().flat_map(|&family| turns.clone().map(move |it| (family, it)));
            return attempts.any(|(family, section)| {
                grower.step(Area { section, span: Span::ALWAYS }, family)
            });
        }
        // Steps are shared out as seats are, by the highest average.
        let claim =
            |share: &Share| (share.weight * 256 / (2 * share.taken + 1), Reverse(share.bar));
        while let Some(next) = (0..self.bars.len()).max_by_key(|&index| claim(&self.bars[index])) {
            if grower.step_in_bar(self.bars[next].bar, &families) {
                self.bars[next].taken += 1;
                return true;
            }
            self.bars.swap_remove(next);
        }
        false
    }

    /// The families that a step tries, in order. The first step is an ornament if there is any.
    pub fn families(&mut self, is_first: bool, grower: &mut Grower) -> Vec<usize> {
        let (ornament, chance) = (grower.settings.ornament, &mut grower.chance);
        let mut families = by_weight(&grower.layout.rules.families, chance);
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
        let (mut draw, mut place) =
            (chance.below(order[first..].iter().map(|&it| weight(it)).sum()), first);
        while let Some(rest) = draw.checked_sub(weight(order[place])) {
            (draw, place) = (rest, place + 1);
        }
        order.swap(first, place);
    }
    order
}
