//! The seed as it was played, at the root of every section.

use super::Rule;
use crate::operad::{ColoredPattern, Node};
use crate::phrase::Kind;
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Edit, Effect, Leaf};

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
        copy(layout, leaf, node, 0, out);
        Some(layout.pushing(leaf, node))
    }
}

/// Adds the seed's onsets from number `first` on, timed and moved like `model`.
pub(super) fn copy(layout: &Layout, model: &Leaf, node: Node, first: usize, out: &mut Vec<Leaf>) {
    let (theme, first_leaf) = (layout.theme, out.len());
    for (index, onset) in theme.onsets.iter().enumerate().skip(first) {
        let start = model.start + theme.step * onset.slot;
        if start >= model.limit && !layout.pulls_back() {
            break;
        }
        let gap = theme.step * theme.gap(index);
        let gap = if layout.timing.pushes() { gap } else { gap.min(model.limit - start) };
        let (bud, onset) = (Some(node.input(index)), index as u16);
        let (id, edit) = (model.id.child(onset.into()), Edit::default());
        out.push(Leaf {
            bud,
            id,
            guest: None,
            onset,
            start,
            gap,
            entry: start,
            nudge: 0,
            edit,
            ..*model
        });
    }
    if !layout.timing.pushes() {
        layout.fit_line(&mut out[first_leaf..]);
    }
}
