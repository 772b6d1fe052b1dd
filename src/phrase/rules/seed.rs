//! The seed as it was played, at the root of every section.

use super::rule::Rule;
use crate::operad::{ColoredPattern, Node};
use crate::phrase::layout::{Effect, Layout, Leaf};
use crate::phrase::terms::Kind;

pub(super) struct Seed {
    name: String,
    rule: ColoredPattern,
}

impl Seed {
    pub fn new(name: &str, rule: ColoredPattern) -> Self {
        Self { name: name.to_owned(), rule }
    }
}

impl Rule for Seed {
    fn kind(&self) -> Kind {
        Kind::Seed
    }

    fn name(&self, _: bool) -> String {
        self.name.clone()
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        self.rule.in_voices(voices)
    }

    fn voices(&self) -> usize {
        self.rule.pattern().multiplicity()
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        Some(layout.place_seed(leaf, node, out))
    }
}
