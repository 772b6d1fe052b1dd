//! The partial, full and colored random generation algorithms.
//!
//! A uniform draw does not care about order, so open buds are kept in whatever order is cheapest.

use std::collections::HashSet;
use std::mem;

use super::tables::{LiveBud, Member, Size, Tables};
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

struct Growth<'a> {
    system: &'a BudSystem,
    budget: Budget,
    tree: Derivation,
    tables: &'a Tables,
}

/// Memory is taken at the start for each step, up to this many.
const MOST_RESERVED: usize = 1 << 16;

impl<'a> Growth<'a> {
    fn new(system: &'a BudSystem, budget: Budget, k: usize) -> Self {
        let tree = Derivation::with_room(system, k.min(MOST_RESERVED));
        Self { system, budget, tree, tables: system.tables() }
    }

    fn root(&self) -> Option<LiveBud> {
        Some(LiveBud::new(Bud::ROOT, self.tables.fitting(self.system.initial())?))
    }

    /// Whether so many grafts, whose sizes add up to `size`, stay within the budget.
    #[inline(always)]
    fn check_budget(&self, grafts: usize, size: Size) -> Result<(), Overrun> {
        let fits = self.tree.length().saturating_add(size.length) - grafts <= self.budget.length
            && self.tree.size().saturating_add(size.arity) <= self.budget.buds;
        if fits { Ok(()) } else { Err(Overrun) }
    }

    /// Where no partial step can be wasted, each adds at least what the shortest rule does.
    fn check_partial_budget(&self, k: usize) -> Result<(), Overrun> {
        let rules = || self.system.rules().map(|(_, rule)| rule);
        let least = rules().map(|rule| rule.pattern().length().saturating_sub(1)).min();
        if least.unwrap_or(0).saturating_mul(k) < self.budget.length {
            return Ok(());
        }
        let has_rule = |&color: &Color| self.tables.fitting(color).is_some();
        let goes_on = |inputs: &[Color]| !inputs.is_empty() && inputs.iter().all(has_rule);
        // A program may name one huge rule many times.
        let mut seen = HashSet::new();
        let mut inputs = rules().map(|it| it.inputs()).filter(|it| seen.insert(it.as_ptr()));
        if self.root().is_some() && inputs.all(goes_on) { Err(Overrun) } else { Ok(()) }
    }

    /// Adds the new buds that some rule fits to `live`.
    #[inline(always)]
    fn graft(&mut self, bud: Bud, rule: RuleId, size: Size, live: &mut Vec<LiveBud>) {
        let node = self.tree.graft_of_size(bud, rule, size);
        self.tables.add_live_inputs(node, live);
    }

    fn take_steps(&mut self, mode: Mode, k: usize, chance: &mut Chance) -> Result<(), Overrun> {
        // A copy can be kept in registers.
        let mut own = chance.clone();
        let outcome = match mode {
            Mode::Partial => self.partial(k, &mut own),
            Mode::Full => self.full(k, &mut own),
            Mode::Colored => self.colored(k, &mut own),
        };
        *chance = own;
        outcome
    }

    fn partial(&mut self, k: usize, chance: &mut Chance) -> Result<(), Overrun> {
        let Some(root) = self.root() else { return Ok(()) };
        let mut live = Vec::with_capacity(2 * k.min(MOST_RESERVED));
        live.push(root);
        let (mut group, mut members) = (root.group(), self.tables.members(root.group()));
        for _ in 0..k {
            if live.is_empty() {
                break;
            }
            // The buds that no rule fits count as the last. A step that draws one is wasted.
            let index = chance.below(self.tree.arity());
            if index < live.len() {
                let open = live.swap_remove(index);
                // It is mostly the same group again, and then the next draw need not wait for it.
                if open.group() != group {
                    std::hint::cold_path();
                    (group, members) = (open.group(), self.tables.members(open.group()));
                }
                let Member { rule, size, .. } = members[chance.below(members.len())];
                self.check_budget(1, size)?;
                self.graft(open.bud(), rule, size, &mut live);
            }
        }
        Ok(())
    }

    fn full(&mut self, k: usize, chance: &mut Chance) -> Result<(), Overrun> {
        let (mut live, mut opened, mut drawn) = (Vec::from_iter(self.root()), vec![], vec![]);
        for _ in 0..k {
            // A step that cannot be taken changes nothing, so no later one can be taken either.
            if live.is_empty() || live.len() < self.tree.arity() {
                break;
            }
            let draw = |open: &LiveBud| chance.pick(self.tables.members(open.group()));
            drawn.extend(live.iter().filter_map(draw).map(|member| member.rule));
            let sizes = drawn.iter().map(|&rule| self.tables.row(rule).size);
            self.check_budget(drawn.len(), sizes.fold(Size::default(), Size::plus))?;
            for (open, rule) in live.drain(..).zip(drawn.drain(..)) {
                self.graft(open.bud(), rule, self.tables.row(rule).size, &mut opened);
            }
            mem::swap(&mut live, &mut opened);
        }
        Ok(())
    }

    fn colored(&mut self, k: usize, chance: &mut Chance) -> Result<(), Overrun> {
        let mut open = vec![Vec::new(); self.system.rules().len()];
        self.root().into_iter().for_each(|root| open[root.group().number()].push(root.bud()));
        let (mut taken, mut opened) = (Vec::new(), Vec::new());
        for _ in 0..k {
            let rule = RuleId(chance.below(self.system.rules().len()) as u32);
            let Some(group) = self.tables.fitting(self.system.rule(rule).output()) else {
                continue;
            };
            let (size, buds) = (self.tables.row(rule).size, &mut open[group.number()]);
            self.check_budget(buds.len(), size.times(buds.len()))?;
            mem::swap(buds, &mut taken);
            for bud in taken.drain(..) {
                self.graft(bud, rule, size, &mut opened);
                opened.drain(..).for_each(|new| open[new.group().number()].push(new.bud()));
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
