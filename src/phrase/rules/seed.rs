//! The seed as it was played, at the root of every section.

use std::sync::Arc;

use super::Rule;
use crate::operad::{ColoredPattern, MultiPattern, Node, OPEN, START};
use crate::phrase::Kind;
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Effect, Leaf};

pub(super) struct Seed(Arc<MultiPattern>);

impl Seed {
    pub fn new(seed: &Arc<MultiPattern>) -> Self {
        Self(Arc::clone(seed))
    }
}

impl Rule for Seed {
    fn kind(&self) -> Kind {
        Kind::Seed
    }

    fn definition(&self) -> (String, ColoredPattern) {
        ("c1".into(), ColoredPattern::uniform(START, Arc::clone(&self.0), OPEN))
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
        out.push(Leaf { bud, onset, start, gap, entry: start, nudge: 0, ..*model });
    }
    if !layout.timing.pushes() {
        layout.fit_line(&mut out[first_leaf..]);
    }
}
