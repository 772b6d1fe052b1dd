//! The partial, full and colored random generation algorithms.
//!
//! A uniform draw does not care about order, so open buds are kept in whatever order is cheapest.

use std::mem;

use smallvec::SmallVec;

use super::{Bud, BudSystem, Chance, Color, Derivation, Error, MAX_ATOMS, RuleId};

/// Which of the paper's three algorithms takes the steps.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mode {
    /// A step grafts a rule on one input.
    Partial,
    /// A step grafts a rule on every input, if every input has one.
    Full,
    /// A step grafts one rule on every input of its colour.
    Colored,
}

/// How far a tree may grow.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    /// The pattern's length, in atoms for each voice.
    pub length: usize,
    /// The tree's size. Rules of one atom grow the tree and not the pattern.
    pub buds: usize,
}

impl Budget {
    /// What keeps a pattern of `system` within `atoms`.
    pub fn of_atoms(atoms: usize, system: &BudSystem) -> Self {
        Self { length: atoms / system.multiplicity(), buds: atoms + atoms / 2 }
    }
}

/// A step would have passed the budget, and growth stopped before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Overrun;

impl BudSystem {
    /// Takes `k` steps from the unit. The same `variation` always gives the same derivation.
    pub fn generate(&self, mode: Mode, k: usize, variation: u64) -> Result<Derivation, Error> {
        let budget = Budget::of_atoms(MAX_ATOMS, self);
        self.generate_whole(budget, mode, k, &mut Chance::new(variation))
            .map_err(|Overrun| Error::TooLarge)
    }

    /// All `k` steps or nothing, so growth that is sure to overrun is not begun.
    pub(crate) fn generate_whole(
        &self,
        budget: Budget,
        mode: Mode,
        k: usize,
        chance: &mut Chance,
    ) -> Result<Derivation, Overrun> {
        let mut growth = Growth::new(self, budget, k);
        // The other modes grow so fast that they reach any budget in a moment.
        if mode == Mode::Partial {
            growth.check_partial_budget(k)?;
        }
        growth.take_steps(mode, k, chance)?;
        Ok(growth.tree)
    }

    /// As many of the `k` steps as fit.
    pub(crate) fn generate_within(
        &self,
        budget: Budget,
        mode: Mode,
        k: usize,
        chance: &mut Chance,
    ) -> (Derivation, Result<(), Overrun>) {
        let mut growth = Growth::new(self, budget, k);
        let outcome = growth.take_steps(mode, k, chance);
        (growth.tree, outcome)
    }
}

/// An open bud, and which group of rules fits it.
#[derive(Clone, Copy)]
struct Open {
    bud: Bud,
    group: u32,
}

struct Growth<'a> {
    system: &'a BudSystem,
    budget: Budget,
    tree: Derivation,
    /// The output colours, sorted.
    colors: Vec<Color>,
    /// The rules of each output colour, then an empty group for every other colour.
    groups: Vec<SmallVec<[RuleId; 4]>>,
    /// By rule: the number and the group of each of its inputs that some rule fits.
    live_inputs: Vec<SmallVec<[(u32, u32); 8]>>,
}

/// Memory is taken at the start for each step, up to this many.
const MOST_RESERVED: usize = 1 << 16;

impl<'a> Growth<'a> {
    fn new(system: &'a BudSystem, budget: Budget, k: usize) -> Self {
        let mut colors: Vec<_> = system.rules().map(|(_, rule)| rule.output()).collect();
        colors.sort_unstable();
        colors.dedup();
        let groups = vec![SmallVec::new(); colors.len() + 1];
        let tree = Derivation::with_room(system, k.min(MOST_RESERVED));
        let live_inputs = Vec::with_capacity(system.rules().len());
        let mut growth = Self { system, budget, tree, colors, groups, live_inputs };
        for (id, (_, rule)) in system.rule_ids().zip(system.rules()) {
            let group = growth.group(rule.output());
            growth.groups[group as usize].push(id);
            let inputs = (0..).zip(rule.inputs().iter().map(|&color| growth.group(color)));
            let live =
                inputs.filter(|&(_, group)| (group as usize) < growth.colors.len()).collect();
            growth.live_inputs.push(live);
        }
        growth
    }

    fn group(&self, color: Color) -> u32 {
        self.colors.binary_search(&color).unwrap_or(self.colors.len()) as u32
    }

    fn root(&self) -> Open {
        Open { bud: Bud::ROOT, group: self.group(self.system.initial()) }
    }

    fn rules_for(&self, open: Open) -> &[RuleId] {
        &self.groups[open.group as usize]
    }

    /// Whether grafting each rule so many times stays within the budget.
    fn check_budget(
        &self,
        grafts: impl IntoIterator<Item = (RuleId, usize)>,
    ) -> Result<(), Overrun> {
        let (mut length, mut buds) = (self.tree.length(), self.tree.size());
        for (rule, times) in grafts {
            let pattern = self.system.rule(rule).pattern();
            length = length.saturating_add(pattern.length().saturating_mul(times)) - times;
            buds = buds.saturating_add(pattern.arity().saturating_mul(times));
        }
        if length <= self.budget.length && buds <= self.budget.buds { Ok(()) } else { Err(Overrun) }
    }

    /// Where no partial step can be wasted, each adds at least what the shortest rule does.
    fn check_partial_budget(&self, k: usize) -> Result<(), Overrun> {
        let has_rule = |color: &Color| self.colors.binary_search(color).is_ok();
        let goes_on = |inputs: &[Color]| !inputs.is_empty() && inputs.iter().all(has_rule);
        let rules = || self.system.rules().map(|(_, rule)| rule);
        if !has_rule(&self.system.initial()) || !rules().all(|rule| goes_on(rule.inputs())) {
            return Ok(());
        }
        let least = rules().map(|rule| rule.pattern().length() - 1).min().unwrap_or(0);
        if least.saturating_mul(k) < self.budget.length { Ok(()) } else { Err(Overrun) }
    }

    /// Returns the new buds that some rule fits.
    #[inline]
    fn graft(&mut self, bud: Bud, rule: RuleId) -> impl Iterator<Item = Open> {
        let node = self.tree.graft(bud, rule);
        let open = move |&(index, group)| Open { bud: node.input(index as usize), group };
        self.live_inputs[rule.0 as usize].iter().map(open)
    }

    fn take_steps(&mut self, mode: Mode, k: usize, chance: &mut Chance) -> Result<(), Overrun> {
        match mode {
            Mode::Partial => self.partial(k, chance),
            Mode::Full => self.full(k, chance),
            Mode::Colored => self.colored(k, chance),
        }
    }

    fn partial(&mut self, k: usize, chance: &mut Chance) -> Result<(), Overrun> {
        let mut live = Vec::with_capacity(2 * k.min(MOST_RESERVED));
        live.extend(Some(self.root()).filter(|&root| !self.rules_for(root).is_empty()));
        for _ in 0..k {
            if live.is_empty() {
                break;
            }
            // The buds that no rule fits count as the last. A step that draws one is wasted.
            let index = chance.below(self.tree.arity());
            if let Some(rule) = live.get(index).and_then(|&open| chance.pick(self.rules_for(open)))
            {
                self.check_budget([(rule, 1)])?;
                let bud = live.swap_remove(index).bud;
                live.extend(self.graft(bud, rule));
            }
        }
        Ok(())
    }

    fn full(&mut self, k: usize, chance: &mut Chance) -> Result<(), Overrun> {
        let (mut live, mut opened, mut rules) = (Vec::new(), Vec::new(), Vec::new());
        live.extend(Some(self.root()).filter(|&root| !self.rules_for(root).is_empty()));
        for _ in 0..k {
            // A step that cannot be taken changes nothing, so no later one can be taken either.
            if live.is_empty() || live.len() < self.tree.arity() {
                break;
            }
            rules.extend(live.iter().filter_map(|&open| chance.pick(self.rules_for(open))));
            self.check_budget(rules.iter().map(|&rule| (rule, 1)))?;
            for (open, rule) in live.drain(..).zip(rules.drain(..)) {
                opened.extend(self.graft(open.bud, rule));
            }
            mem::swap(&mut live, &mut opened);
        }
        Ok(())
    }

    fn colored(&mut self, k: usize, chance: &mut Chance) -> Result<(), Overrun> {
        let mut open = vec![Vec::new(); self.groups.len()];
        open[self.root().group as usize].push(Bud::ROOT);
        let mut taken = Vec::new();
        for _ in 0..k {
            let rule = RuleId(chance.below(self.system.rules().len()) as u32);
            let group = self.group(self.system.rule(rule).output()) as usize;
            self.check_budget([(rule, open[group].len())])?;
            mem::swap(&mut open[group], &mut taken);
            for bud in taken.drain(..) {
                self.graft(bud, rule).for_each(|new| open[new.group as usize].push(new.bud));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::operad::ColoredPattern;

    const BUDGET: Budget = Budget { length: 21, buds: 1000 };

    /// Each rule has the output colour 0, and one colour for all its inputs.
    fn system(rules: &[(&str, u32)]) -> BudSystem {
        let rule = |&(pattern, inputs): &(&str, u32)| {
            let inputs = vec![Color(inputs); pattern.matches(char::is_numeric).count()];
            let rule = ColoredPattern::new(Color(0), pattern.parse().unwrap(), &inputs);
            (pattern.to_owned(), rule.unwrap())
        };
        BudSystem::new(Color(0), rules.iter().map(rule).collect()).unwrap()
    }

    #[test]
    fn growth_that_is_sure_to_overrun_is_refused_before_its_first_draw() {
        let mut chance = Chance::new(1);
        let outcome =
            system(&[("0 1 2", 0)]).generate_whole(BUDGET, Mode::Partial, 11, &mut chance);
        assert_eq!(outcome.err(), Some(Overrun));
        assert_eq!(chance.below(1 << 30), Chance::new(1).below(1 << 30));
    }

    #[test]
    fn growth_that_would_fit_is_never_refused() {
        let systems: [&[_]; 4] = [
            &[("0 1 2", 0)],
            &[("0 1 2", 0), ("1", 0)],
            &[("0 1 2", 0), ("0 1 2 3", 1)],
            &[("0 1 2", 0), (". . .", 0)],
        ];
        for system in systems.map(system) {
            for k in 0..40 {
                let chance = || Chance::new(k as u64);
                let whole = system.generate_whole(BUDGET, Mode::Partial, k, &mut chance());
                let (_, fits) = system.generate_within(BUDGET, Mode::Partial, k, &mut chance());
                assert_eq!(whole.map(drop), fits, "k = {k}");
            }
        }
    }
}
