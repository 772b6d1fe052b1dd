//! What a player's move comes to: a rule whose pattern is the notes that it plays. It is grafted on
//! the first note that it replaces, and each of the others takes the empty rhythm.

use std::sync::Arc;

use super::edit;
use super::rule::Rule;
use crate::operad::{Color, ColoredPattern, MultiPattern, Node};
use crate::phrase::layout::{Effect, Layout, Leaf};
use crate::phrase::terms::{Kind, NoteId};
use crate::time::Span;

pub(crate) struct Rewrite {
    pub kind: Kind,
    /// In order. The empty rhythm replaces none of its own accord.
    pub replaces: Vec<NoteId>,
    /// The note that a hand put it on, which need not be the first that it replaces.
    pub asked_of: Option<NoteId>,
    pub leaves: Vec<Leaf>,
    /// The time of the notes that it changes.
    pub span: Span,
    /// It takes this colour, and gives it.
    pub color: Color,
    pub pattern: Arc<MultiPattern>,
}

impl Rewrite {
    /// Degree 0 of its pattern is `host`.
    pub fn pattern_of(layout: &Layout, host: &Leaf, leaves: &[Leaf]) -> Option<Arc<MultiPattern>> {
        let degree = |leaf: &Leaf| Some(layout.degree(leaf).0 - layout.degree(host).0);
        let atoms = leaves.iter().map(degree).chain(leaves.is_empty().then_some(None));
        edit::pattern(&Vec::from_iter(atoms)).ok()
    }

    /// The empty rhythm, for a note of this `color`.
    pub fn rest(color: Color) -> Option<Self> {
        let (replaces, leaves, span) = (Vec::new(), Vec::new(), Span::ALWAYS);
        Some(Self {
            kind: Kind::Space,
            asked_of: None,
            replaces,
            leaves,
            span,
            color,
            pattern: edit::pattern(&[None]).ok()?,
        })
    }

    pub fn is_a_rest(&self) -> bool {
        self.replaces.is_empty()
    }

    /// Its leaves as the inputs of `node`.
    pub fn inputs(&self, node: Node) -> impl Iterator<Item = Leaf> {
        self.leaves
            .iter()
            .enumerate()
            .map(move |(index, leaf)| Leaf { bud: Some(node.input(index)), ..*leaf })
    }
}

impl Rule for Rewrite {
    fn kind(&self) -> Kind {
        self.kind
    }

    fn name(&self, _: bool) -> String {
        if self.is_a_rest() { "rest" } else { self.kind.key() }.into()
    }

    fn host(&self, leaf: &Leaf) -> NoteId {
        self.asked_of.unwrap_or(leaf.id)
    }

    fn is_shown(&self) -> bool {
        !self.is_a_rest()
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        ColoredPattern::uniform(
            self.color,
            MultiPattern::in_voices(&self.pattern, voices),
            self.color,
        )
    }

    fn sprout(&self, _: &Layout, leaf: &Leaf, node: Node, out: &mut Vec<Leaf>) -> Option<Effect> {
        out.extend(self.inputs(node).map(|it| Leaf { origin: leaf.origin, ..it }));
        Some(Effect::within(self.span))
    }
}
