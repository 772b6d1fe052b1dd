//! Lays a finished derivation out in time. Paper and Guided growth share this one way to notes.

use super::Graft;
use super::layout::Layout;
use super::leaf::Leaf;
use crate::operad::Derivation;
use crate::time::{Span, Ticks};

impl Layout<'_> {
    /// The leaves that `tree` grows from `root`, in order, each with its graft's place in `grafts`.
    pub fn walk(&self, tree: &Derivation, root: Leaf, grafts: &mut Vec<Graft>) -> Vec<(Leaf, u32)> {
        let mut walk = Walk {
            layout: self,
            tree,
            grafts,
            found: Vec::with_capacity(self.theme.onsets.len()),
            covered: Span::ALWAYS.start,
            pushed: Ticks::ZERO,
            stack: Vec::new(),
        };
        walk.descend(root, None);
        let mut found = walk.found;
        // Only now is it known where grafts that push have put each line.
        if self.timing.pushes() && self.fitting.is_some() {
            for run in
                found.chunk_by_mut(|(a, _), (b, _)| (a.is_added, a.shift) == (b.is_added, b.shift))
            {
                let mut line: Vec<_> = run.iter().map(|&(leaf, _)| leaf).collect();
                self.fit_line(&mut line);
                run.iter_mut().zip(line).for_each(|((leaf, _), fitted)| *leaf = fitted);
            }
        }
        found
    }
}

struct Walk<'a> {
    layout: &'a Layout<'a>,
    tree: &'a Derivation,
    grafts: &'a mut Vec<Graft>,
    found: Vec<(Leaf, u32)>,
    /// The grafts so far have taken the time until then.
    covered: Ticks,
    /// They have moved later leaves by this much.
    pushed: Ticks,
    /// The leaves of every graft on the way down, one graft after another.
    stack: Vec<Leaf>,
}

impl Walk<'_> {
    /// Each step adds at most one level, so this goes no deeper than k.
    fn descend(&mut self, leaf: Leaf, parent: Option<u32>) {
        if leaf.start >= leaf.limit {
            return;
        }
        let first = self.stack.len();
        let node = leaf.bud.and_then(|bud| self.tree.node(bud));
        let sprouted =
            node.and_then(|node| Some((node, self.layout.sprout(&leaf, node, &mut self.stack)?)));
        let Some((node, effect)) = sprouted else {
            return self.found.extend(self.layout.give_way(leaf, self.covered).zip(parent));
        };
        let (graft, kind) = (self.grafts.len(), self.layout.rules[node.rule].kind());
        self.grafts.push(Graft { span: effect.span, kind, rule: Some(node.rule), parent });
        let pushed_before = self.pushed;
        for index in first..self.stack.len() {
            let child = self.stack[index].pushed(self.pushed - pushed_before);
            // The start of a note that a graft cuts short is no part of that graft.
            let is_before = child.start < effect.span.start;
            self.descend(child, if is_before { parent } else { Some(graft as u32) });
        }
        self.stack.truncate(first);
        self.grafts[graft].span.end += self.pushed - pushed_before;
        self.pushed += effect.pushes;
        self.covered = self.covered.max(effect.covers);
    }
}
