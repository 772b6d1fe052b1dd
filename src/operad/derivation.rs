//! Derivation trees. Growth adds to the tree and the pattern is worked out once at the end, so the
//! time taken is linear in the result. Nothing here recurses: a tree can be millions of rules deep.

use std::fmt;
use std::ops::Range;

use super::outline::Outline;
use super::tables::Size;
use super::{BudSystem, Color, Error, MultiPattern, RuleId};

/// An input of a rule in a tree, or the place of the tree's root.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bud(pub(super) u32);

impl Bud {
    pub const ROOT: Self = Self(0);
}

/// A rule in a tree. Its inputs are consecutive buds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Node {
    pub rule: RuleId,
    first_input: u32,
}

impl Node {
    /// Tells apart the grafts of one tree, and grows with the order in which they were made.
    pub fn number(self) -> u32 {
        self.first_input
    }

    /// Which of its inputs `bud` is, from 0.
    pub fn index_of(self, bud: Bud) -> usize {
        (bud.0 - self.first_input) as usize
    }

    /// The input at `index`, from 0.
    pub fn input(self, index: usize) -> Bud {
        Bud(self.first_input + index as u32)
    }
}

/// What a bud holds: a node by the order in which it was grafted, from 1, or none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Graft(u32);

impl Graft {
    const NONE: Self = Self(0);

    pub fn is_none(self) -> bool {
        self == Self::NONE
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A graft with its rule and its inputs.
#[derive(Clone, Copy, Default)]
pub(super) struct Sprig {
    pub graft: Graft,
    pub rule: RuleId,
    first_input: u32,
    arity: u32,
}

/// Which rule was grafted where.
///
/// It is written as in `c1[* c3 *]`: `c3` is on the second input of `c1`, and `*` is an open bud.
#[derive(Debug, Clone)]
pub struct Derivation {
    system: BudSystem,
    /// Those past `size` are ready for later grafts.
    buds: Vec<Graft>,
    size: usize,
    /// In the order in which they were grafted.
    nodes: Vec<Node>,
    length: usize,
    arity: usize,
}

impl Derivation {
    /// The tree of no rules.
    pub(crate) fn unit(system: &BudSystem) -> Self {
        Self::with_room(system, 0)
    }

    /// The same, with memory for about so many grafts.
    pub(crate) fn with_room(system: &BudSystem, grafts: usize) -> Self {
        const USUAL_ARITY: usize = 3;
        Self {
            system: system.clone(),
            buds: vec![Graft::NONE; 1 + grafts * USUAL_ARITY],
            size: 1,
            nodes: Vec::with_capacity(grafts),
            length: 1,
            arity: 1,
        }
    }

    pub(crate) fn system(&self) -> &BudSystem {
        &self.system
    }

    /// The length of the pattern that this gives.
    pub(crate) fn length(&self) -> usize {
        self.length
    }

    pub(super) fn arity(&self) -> usize {
        self.arity
    }

    /// The number of buds, open or not.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn node(&self, bud: Bud) -> Option<Node> {
        Some(self.nodes[self.buds[bud.0 as usize].index().checked_sub(1)?])
    }

    /// In the order in which they were made.
    pub(super) fn sprigs(&self) -> impl ExactSizeIterator<Item = Sprig> {
        let tables = self.system.tables();
        self.nodes.iter().enumerate().map(move |(index, &Node { rule, first_input })| {
            let arity = tables.row(rule).size.arity as u32;
            Sprig { graft: Graft(index as u32 + 1), rule, first_input, arity }
        })
    }

    /// What each input holds.
    #[inline]
    pub(super) fn grafts_on(&self, sprig: Sprig) -> &[Graft] {
        &self.buds[sprig.first_input as usize..sprig.first_input as usize + sprig.arity as usize]
    }

    /// The node that [`Self::graft`] would make now.
    pub(crate) fn next_node(&self, rule: RuleId) -> Node {
        Node { rule, first_input: self.size as u32 }
    }

    /// Grafts `rule` on an open bud of its colour.
    pub(crate) fn graft(&mut self, bud: Bud, rule: RuleId) -> Node {
        self.graft_of_size(bud, rule, Size::of(self.system.rule(rule)))
    }

    /// The same for a rule that the system does not have yet, but will by [`Self::in_system`].
    pub(crate) fn graft_new(&mut self, bud: Bud, rule: RuleId, pattern: &MultiPattern) -> Node {
        self.graft_of_size(bud, rule, Size { length: pattern.length(), arity: pattern.arity() })
    }

    /// `system` has all the rules of this tree, under the same numbers.
    pub(crate) fn in_system(self, system: &BudSystem) -> Self {
        Self { system: system.clone(), ..self }
    }

    /// As [`Self::graft`], for a caller that has looked the rule up.
    #[inline(always)]
    pub(super) fn graft_of_size(&mut self, bud: Bud, rule: RuleId, size: Size) -> Node {
        debug_assert!(self.node(bud).is_none());
        let node = self.next_node(rule);
        self.length = self.length + size.length - 1;
        self.arity = self.arity + size.arity - 1;
        self.size += size.arity;
        if self.size > self.buds.len() {
            self.buds.resize(self.size + self.size / 4, Graft::NONE);
        }
        self.nodes.push(node);
        self.buds[bud.0 as usize] = Graft(self.nodes.len() as u32);
        node
    }

    /// Whether this is `earlier` with further grafts, or none.
    #[cfg(test)]
    pub(crate) fn builds_on(&self, earlier: &Self) -> bool {
        let is_kept = |bud| earlier.node(bud).is_none_or(|old| self.node(bud) == Some(old));
        self.size() >= earlier.size() && (0..earlier.size() as u32).map(Bud).all(is_kept)
    }

    pub(crate) fn outline(&self) -> Outline<'_> {
        let mut rules = Vec::with_capacity(self.size);
        let mut unvisited = vec![Bud::ROOT];
        while let Some(bud) = unvisited.pop() {
            let node = self.node(bud);
            rules.push(node.map_or(Outline::OPEN, |node| node.rule));
            unvisited.extend(node.map_or(0..0, |node| self.inputs(node)).rev().map(Bud));
        }
        Outline { system: &self.system, rules }
    }

    fn inputs(&self, node: Node) -> Range<u32> {
        node.first_input..node.first_input + self.system.rule(node.rule).inputs().len() as u32
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open_lists: Vec<Range<u32>> = Vec::new();
        let mut bud = Bud::ROOT;
        loop {
            let node = self.node(bud);
            f.write_str(node.map_or("*", |node| self.system.name(node.rule)))?;
            let inputs = node.map_or(0..0, |node| self.inputs(node));
            let mut separator = " ";
            if inputs.clone().any(|input| self.node(Bud(input)).is_some()) {
                open_lists.push(inputs);
                separator = "[";
            }
            bud = loop {
                match open_lists.last_mut().map(Iterator::next) {
                    None => return Ok(()),
                    Some(Some(input)) => break Bud(input),
                    Some(None) => {
                        open_lists.pop();
                        f.write_str("]")?;
                    }
                }
            };
            f.write_str(separator)?;
        }
    }
}

/// What the parser of a derivation has yet to read.
enum Expected {
    /// A rule of this colour, or `*`.
    Input(Bud, Color),
    /// `]`, or the empty word that ends the text.
    Closer(&'static str),
}

impl BudSystem {
    /// Reads a derivation of this system, written as in `c1[* c3 *]`.
    pub fn derivation(&self, text: &str) -> Result<Derivation, Error> {
        let spaced = text.replace('[', " [ ").replace(']', " ] ");
        let mut searched = 0;
        let words = spaced.split_whitespace().map(|word| {
            let at = searched + text[searched..].find(word).unwrap_or(0);
            searched = at + word.len();
            (word, at)
        });
        let mut words = words.chain([("", text.len())]).peekable();
        let fault = |(found, at): (&str, usize), expected| Error::Notation {
            column: text[..at].chars().count() + 1,
            expected,
            found: found.into(),
        };

        let mut tree = Derivation::unit(self);
        // A stack: the next thing to read is last.
        let mut awaited = vec![Expected::Closer(""), Expected::Input(Bud::ROOT, self.initial())];
        while let Some((next, word)) = awaited.pop().zip(words.next()) {
            let (bud, color) = match next {
                Expected::Closer(closer) if word.0 == closer => continue,
                Expected::Closer(_) => return Err(fault(word, "no more inputs")),
                Expected::Input(..) if word.0 == "*" => continue,
                Expected::Input(bud, color) => (bud, color),
            };
            let fits = |&id: &RuleId| self.name(id) == word.0 && self.rule(id).output() == color;
            let rule = self.rule_ids().find(fits);
            let rule = rule.ok_or_else(|| fault(word, "'*' or a rule of this input's colour"))?;
            let node = tree.graft(bud, rule);
            if tree.size() > super::MAX_ATOMS {
                return Err(Error::TooLarge);
            }
            if words.next_if(|word| word.0 == "[").is_some() {
                let colors = self.rule(rule).inputs().iter().enumerate().rev();
                awaited.push(Expected::Closer("]"));
                awaited.extend(
                    colors.map(|(index, &color)| Expected::Input(node.input(index), color)),
                );
            }
        }
        Ok(tree)
    }
}
