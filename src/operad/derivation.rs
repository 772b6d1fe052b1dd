//! Derivation trees. Growth adds to the tree and the pattern is worked out once at the end, so the
//! time taken is linear in the result. Nothing here recurses: a tree can be millions of rules deep.

use std::fmt;
use std::ops::Range;

use super::multi_pattern::room_for;
use super::outline::Outline;
use super::{BudSystem, Color, Error, MultiPattern, RuleId};

/// An input of a rule in a tree, or the place of the tree's root.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Bud(u32);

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
    /// Marks an open bud. No real node equals it, since bud 0 is the root and never an input.
    const NONE: Self = Self { rule: RuleId(0), first_input: 0 };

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

/// Which rule was grafted where.
///
/// It is written as in `c1[* c3 *]`: `c3` is on the second input of `c1`, and `*` is an open bud.
#[derive(Debug, Clone)]
pub struct Derivation {
    system: BudSystem,
    /// What each bud holds.
    buds: Vec<Node>,
    length: usize,
    arity: usize,
}

impl Derivation {
    /// The tree of no rules.
    pub(crate) fn unit(system: &BudSystem) -> Self {
        Self { system: system.clone(), buds: vec![Node::NONE], length: 1, arity: 1 }
    }

    pub(crate) fn system(&self) -> &BudSystem {
        &self.system
    }

    /// The length of the pattern that this gives.
    pub(crate) fn length(&self) -> usize {
        self.length
    }

    /// The number of buds, open or not.
    pub(crate) fn size(&self) -> usize {
        self.buds.len()
    }

    pub(crate) fn node(&self, bud: Bud) -> Option<Node> {
        Some(self.buds[bud.0 as usize]).filter(|&node| node != Node::NONE)
    }

    /// The node that [`Self::graft`] would make now.
    pub(crate) fn next_node(&self, rule: RuleId) -> Node {
        Node { rule, first_input: self.buds.len() as u32 }
    }

    /// Grafts `rule` on an open bud of its colour.
    pub(crate) fn graft(&mut self, bud: Bud, rule: RuleId) -> Node {
        debug_assert!(self.node(bud).is_none());
        let node = self.next_node(rule);
        let pattern = self.system.rule(rule).pattern();
        self.buds[bud.0 as usize] = node;
        self.buds.resize(self.buds.len() + pattern.arity(), Node::NONE);
        self.length = self.length + pattern.length() - 1;
        self.arity = self.arity + pattern.arity() - 1;
        node
    }

    /// Whether this is `earlier` with further grafts, or none.
    #[cfg(test)]
    pub(crate) fn builds_on(&self, earlier: &Self) -> bool {
        let is_kept = |(old, new): (&Node, &Node)| *old == Node::NONE || old == new;
        self.size() >= earlier.size() && earlier.buds.iter().zip(&self.buds).all(is_kept)
    }

    /// The multi-pattern that the tree composes to.
    pub fn evaluate(&self) -> Result<MultiPattern, Error> {
        let multiplicity = self.system.multiplicity();
        let mut atoms = room_for(self.length, multiplicity)?;
        let outline = self.outline();
        for voice in 0..multiplicity {
            outline.walk_voice(voice, |atom, _| atoms.push(atom))?;
        }
        Ok(MultiPattern::from_even_atoms(atoms, multiplicity, self.arity))
    }

    pub(crate) fn outline(&self) -> Outline<'_> {
        let mut rules = Vec::with_capacity(self.buds.len());
        let mut unvisited = vec![self.buds[0]];
        while let Some(node) = unvisited.pop() {
            let is_open = node == Node::NONE;
            rules.push(if is_open { Outline::OPEN } else { node.rule });
            if !is_open {
                let Range { start, end } = self.inputs(node);
                unvisited.extend(self.buds[start as usize..end as usize].iter().rev());
            }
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
