//! A derivation's rules in the order in which they are played, which tells the rule of each atom.

use super::{Atom, BudSystem, Degree, Error, RuleId};

pub(crate) struct Outline<'a> {
    pub(super) system: &'a BudSystem,
    /// What each bud holds, with a rule before its inputs.
    pub(super) rules: Vec<RuleId>,
}

/// What is left of one rule's atoms, and the degree that it is grafted on.
struct Frame<'a> {
    atoms: &'a [Atom],
    rule: RuleId,
    degree: Degree,
}

impl Outline<'_> {
    pub(super) const OPEN: RuleId = RuleId(u32::MAX);

    /// Visits the atoms of one voice in order, each with the rule that it comes from.
    pub fn walk_voice(
        &self,
        voice: usize,
        mut visit: impl FnMut(Atom, RuleId),
    ) -> Result<(), Error> {
        let monoid = self.system.monoid();
        let voices: Vec<_> =
            self.system.rules().map(|(_, rule)| rule.pattern().voice(voice)).collect();
        let enter = |rule: RuleId, degree| Frame { atoms: voices[rule.0 as usize], rule, degree };
        let mut buds = self.rules.iter().copied();
        let mut next_graft = || buds.next().filter(|&rule| rule != Self::OPEN);
        let Some(root) = next_graft() else {
            visit(Atom::beat(monoid.unit()), RuleId(0));
            return Ok(());
        };
        let mut frame = enter(root, monoid.unit());
        let mut parents = Vec::new();
        loop {
            let Some((&atom, rest)) = frame.atoms.split_first() else {
                match parents.pop() {
                    Some(parent) => frame = parent,
                    None => return Ok(()),
                }
                continue;
            };
            frame.atoms = rest;
            let Some(degree) = atom.degree() else {
                visit(atom, frame.rule);
                continue;
            };
            let degree = monoid.product(frame.degree, degree)?;
            match next_graft() {
                Some(child) if rest.is_empty() => frame = enter(child, degree),
                Some(child) => parents.push(std::mem::replace(&mut frame, enter(child, degree))),
                None => visit(Atom::beat(degree), frame.rule),
            }
        }
    }
}
