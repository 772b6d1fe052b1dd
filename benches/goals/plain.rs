//! The partial algorithm as the paper defines it, with a new pattern at each step. It stands in for
//! Bud Music Box where that is not installed.

use budwood::operad::{BudSystem, ColoredPattern, Degree, DegreePattern};
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

pub fn arpeggiate(k: usize, chance: &mut impl Rng) -> ColoredPattern {
    let chord = DegreePattern([0, 2, 4].map(Degree).into());
    let system = BudSystem::arpeggiator(&"0 . 2 1 3 . 1".parse().unwrap(), &chord).unwrap();
    let start = system.initial();
    let mut pattern = ColoredPattern::new(start, "0 + 0 + 0".parse().unwrap(), &[start]).unwrap();
    for _ in 0..k {
        let input = chance.random_range(0..pattern.inputs().len());
        let rules = system.rules().map(|(_, rule)| rule);
        let fitting: Vec<_> =
            rules.filter(|rule| rule.output() == pattern.inputs()[input]).collect();
        if let Some(rule) = fitting.choose(chance) {
            pattern = pattern.compose_partial(input + 1, rule).unwrap();
        }
    }
    pattern
}
