//! Lays a finished derivation out in time. Paper and Guided growth share this one way to notes.

use crate::operad::Derivation;
use crate::phrase::layout::{Layout, Leaf};
use crate::phrase::rules::Rules;
use crate::phrase::terms::{BarPlace, Graft, Kind, NotePlace};
use crate::time::{Span, Ticks};

/// The leaves that `tree` grows from `root`, in order, each with its graft's place in `grafts`.
pub fn walk(
    layout: &Layout,
    rules: &Rules,
    tree: &Derivation,
    root: Leaf,
    bar: BarPlace,
    grafts: &mut Vec<Graft>,
) -> Vec<(Leaf, u32)> {
    let mut walk = Walk {
        layout,
        rules,
        tree,
        bar,
        grafts,
        found: Vec::with_capacity(2 * layout.theme.onsets.len()),
        covered: Span::ALWAYS.start,
        spliced: Span::ALWAYS.start,
        pushed: Ticks::ZERO,
        stack: Vec::with_capacity(2 * layout.theme.onsets.len()),
    };
    walk.descend(root, None);
    layout.settle_pushed(&mut walk.found);
    walk.found
}

struct Walk<'a> {
    layout: &'a Layout<'a>,
    rules: &'a Rules,
    tree: &'a Derivation,
    /// Where the section starts.
    bar: BarPlace,
    grafts: &'a mut Vec<Graft>,
    found: Vec<(Leaf, u32)>,
    /// The grafts so far have taken the time until then.
    covered: Ticks,
    /// No note that starts before this comes in late.
    spliced: Ticks,
    /// They have moved later leaves by this much.
    pushed: Ticks,
    /// The leaves of every graft on the way down, one graft after another.
    stack: Vec<Leaf>,
}

impl Walk<'_> {
    /// A graft adds at most one level, so this goes no deeper than a bar has grafts.
    fn descend(&mut self, leaf: Leaf, parent: Option<u32>) {
        if leaf.start >= leaf.limit {
            return;
        }
        let first = self.stack.len();
        let node = leaf.bud.and_then(|bud| self.tree.node(bud));
        let sprouted = node.and_then(|node| {
            Some((node, self.rules[node.rule].sprout(self.layout, &leaf, node, &mut self.stack)?))
        });
        let Some((node, effect)) = sprouted else {
            self.stack.truncate(first);
            return parent.into_iter().for_each(|graft| self.add(leaf, graft));
        };
        if !self.rules[node.rule].is_shown() {
            return;
        }
        let (graft, kind) = (self.grafts.len(), self.rules[node.rule].kind());
        // Each part of a guest stands on its section, though it may be grafted on the part before.
        let section =
            || std::iter::successors(parent, |&it| self.grafts[it as usize].parent).last();
        let stands_on = if kind == Kind::Guest { section() } else { parent };
        let host = Some(NotePlace { bar: self.bar, note: self.rules[node.rule].host(&leaf) })
            .filter(|_| !matches!(kind, Kind::Seed | Kind::Guest | Kind::Follow));
        self.grafts.push(Graft {
            span: effect.span,
            kind,
            rule: Some(node.rule),
            parent: stands_on,
            host,
        });
        let pushed_before = self.pushed;
        for index in first..self.stack.len() {
            let child = self.stack[index];
            // The note that a graft is on is no part of it where it lies outside its time.
            let is_outside = child.start < effect.span.start
                || (effect.is_a_splice && child.start >= effect.span.end);
            self.descend(
                child.pushed(self.pushed - pushed_before),
                if is_outside { parent } else { Some(graft as u32) },
            );
        }
        self.stack.truncate(first);
        self.grafts[graft].span.end += self.pushed - pushed_before;
        if effect.is_a_splice {
            self.spliced = self.spliced.max(effect.covers + self.pushed - pushed_before);
        } else {
            self.covered = self.covered.max(effect.covers);
        }
        self.pushed += effect.pushes;
    }

    fn add(&mut self, leaf: Leaf, graft: u32) {
        // A deletion takes a whole step, and a guest's notes may lie closer together than that.
        if leaf.entry < Ticks::ZERO {
            return;
        }
        if leaf.edit.is_early {
            self.found
                .last_mut()
                .into_iter()
                .for_each(|(last, _)| last.limit = last.limit.min(leaf.start));
            self.found.push((leaf, graft));
        } else if leaf.strike.is_some() {
            // A player has left room for what was grafted before, and nothing later covers it.
            self.found.extend((!leaf.is_a_rest()).then_some((leaf, graft)));
        } else if leaf.start >= self.spliced
            && !leaf.is_a_rest()
            && let Some(leaf) = self.layout.give_way(leaf, self.covered)
        {
            self.found.push((leaf, graft));
        }
    }
}
