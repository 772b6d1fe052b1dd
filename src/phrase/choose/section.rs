//! One repeat of the seed while it grows: its derivation, and the leaves that the derivation has
//! so far. Keeping the leaves up to date costs far less than laying them out again at each step.

use std::ops::Range;

use super::trial::Trial;
use crate::operad::{Bud, Color, Derivation, Node, RuleId};
use crate::phrase::layout::{Layout, Leaf, Strike};
use crate::phrase::rules::{Rewrite, Rules};
use crate::phrase::terms::{Kind, NoteId};
use crate::time::{Span, Ticks};

/// A leaf, and what growth knows of it.
#[derive(Debug, Clone, Copy)]
struct Site {
    leaf: Leaf,
    /// The number of the graft that made it.
    born: u32,
    /// What a rule must give to be grafted here.
    color: Color,
    /// A bit for each family of rules that may still qualify here.
    may_qualify: u16,
    /// It stays as it was played: no step changes it or covers it.
    is_kept: bool,
    /// No player's move does either.
    is_fixed: bool,
    /// That of the rule that made it.
    kind: Kind,
}

#[derive(Clone)]
pub(super) struct Section {
    pub index: usize,
    pub tree: Derivation,
    /// In the phrase. Every other time is counted from here.
    pub start: Ticks,
    pub length: Ticks,
    /// The time by which the last ornament has been heard.
    pub last_ornament: Option<Ticks>,
    /// Its last note, if that stays in its place while those before it are pushed.
    pub pinned: Option<Leaf>,
    /// How many notes its grafts have added. It is counted only in a form that builds.
    pub notes: i64,
    sites: Vec<Site>,
}

impl Section {
    /// `root` is what the seed is grafted on.
    pub fn new(layout: &Layout, rules: &Rules, index: usize, root: Leaf, length: Ticks) -> Self {
        let mut tree = Derivation::with_room(layout.system, layout.theme.onsets.len());
        let mut leaves = Vec::with_capacity(layout.theme.onsets.len());
        let node = tree.graft(Bud::ROOT, Rules::SEED);
        rules[node.rule].sprout(layout, &root, node, &mut leaves);
        let sites = leaves.into_iter().map(|leaf| Site::new(layout, rules, leaf, node)).collect();
        Self {
            index,
            tree,
            start: root.origin,
            length,
            last_ornament: None,
            pinned: None,
            notes: 0,
            sites,
        }
    }

    /// Grafts a part of a guest that starts at `time`. It comes before any step, and is not judged.
    pub fn splice(&mut self, layout: &Layout, rules: &Rules, rule: RuleId, time: Ticks) {
        let index = self.before(time).saturating_sub(1);
        let Some(&host) = self.sites.get(index) else { return };
        let (node, mut leaves) = (self.tree.next_node(rule), Vec::new());
        let Some((bud, effect)) =
            host.leaf.bud.zip(rules[rule].sprout(layout, &host.leaf, node, &mut leaves))
        else {
            return;
        };
        self.tree.graft(bud, rule);
        leaves.retain(|leaf| leaf.start < leaf.limit);
        // A guest's notes take whatever the seed's own do.
        let sites = leaves
            .into_iter()
            .map(|leaf| Site { color: host.color, ..Site::new(layout, rules, leaf, node) });
        self.sites.splice(index..self.before(effect.covers).max(index + 1), sites);
    }

    /// Keeps every leaf in `span` as it is, from a player too.
    pub fn fix(&mut self, span: Span) {
        self.keep(span);
        self.within(span).for_each(|index| self.sites[index].is_fixed = true);
    }

    /// Keeps the systems from every leaf in `span`.
    pub fn keep(&mut self, span: Span) {
        self.within(span).for_each(|index| self.sites[index].is_kept = true);
    }

    /// The last leaf that sounds, unless it is the only one: then nothing could grow.
    pub fn ending(&self) -> Option<Leaf> {
        let mut notes =
            self.sites.iter().rev().map(|site| site.leaf).filter(|leaf| !leaf.is_a_rest());
        notes.next().filter(|_| notes.next().is_some())
    }

    pub fn pin(&mut self, ending: Leaf) {
        self.sites.truncate(self.before(ending.start));
        self.pinned = Some(ending);
    }

    /// Lets steps and hands change every leaf again.
    pub fn keep_nothing(&mut self) {
        self.sites.iter_mut().for_each(|site| (site.is_kept, site.is_fixed) = (false, false));
    }

    pub fn leaf(&self, index: usize) -> &Leaf {
        &self.sites[index].leaf
    }

    pub fn is_kept(&self, index: usize) -> bool {
        self.sites[index].is_kept
    }

    /// Whether a player must leave a leaf alone.
    pub fn is_fixed(&self, index: usize) -> bool {
        self.sites[index].is_fixed || self.leaf(index).bud.is_none()
    }

    pub fn color(&self, index: usize) -> Color {
        self.sites[index].color
    }

    pub fn strike(&self, layout: &Layout, index: usize) -> Strike {
        layout.strike_of(self.leaf(index), self.sites[index].kind)
    }

    /// The numbers of those of some leaves that sound.
    pub fn sounding(&self, indices: Range<usize>) -> impl DoubleEndedIterator<Item = usize> {
        indices.filter(|&index| !self.leaf(index).is_a_rest())
    }

    pub fn count(&self) -> usize {
        self.sites.len()
    }

    /// Grafts the first of `rules`, which is a player's, on the first of some open leaves, and the
    /// empty rhythms that follow it on the others.
    pub fn rewrite<'r>(
        &mut self,
        indices: &[usize],
        rules: impl Iterator<Item = (RuleId, &'r Rewrite)>,
    ) {
        let (first, last) = (indices[0], indices[indices.len() - 1]);
        let (host, mut new) = (self.sites[first], Vec::new());
        let kept = Vec::from_iter(
            self.sites[first..=last].iter().filter(|it| it.is_kept).map(|it| it.leaf.start),
        );
        for (&index, (rule, rewrite)) in indices.iter().zip(rules) {
            let Some(bud) = self.leaf(index).bud else { continue };
            let node = self.tree.graft_new(bud, rule, &rewrite.pattern);
            let (born, kind) = (node.number(), rewrite.kind);
            new.extend(rewrite.inputs(node).map(|leaf| Site {
                leaf,
                born,
                kind,
                may_qualify: u16::MAX,
                is_kept: kept.contains(&leaf.start),
                ..host
            }));
        }
        self.sites.splice(first..=last, new);
        // The new leaves may have passed a rest.
        self.sites.sort_by_key(|site| site.leaf.start);
    }

    /// Whether the colours let `rule` be grafted on a leaf.
    pub fn takes(&self, index: usize, rule: RuleId) -> bool {
        self.tree.system().rule(rule).output() == self.sites[index].color
    }

    pub fn leaves_from(&self, index: usize) -> impl Iterator<Item = &Leaf> + Clone {
        self.sites[index..].iter().map(|site| &site.leaf)
    }

    /// The open leaf of this name.
    pub fn find(&self, note: NoteId) -> Option<usize> {
        self.leaves_from(0).position(|leaf| leaf.id == note && leaf.bud.is_some())
    }

    /// The same, where it is likely to be number `index` or a neighbour.
    pub fn find_near(&self, note: NoteId, index: usize) -> Option<usize> {
        const NEAR: usize = 16;
        let is_it = |&index: &usize| self.leaf(index).id == note && self.leaf(index).bud.is_some();
        let mut near = index.saturating_sub(NEAR)..self.sites.len().min(index + NEAR);
        near.find(is_it).or_else(|| self.find(note))
    }

    /// The last leaf of the last graft.
    pub fn newest(&self) -> Option<usize> {
        (0..self.sites.len()).max_by_key(|&index| self.sites[index].born)
    }

    /// How many leaves start before `time`.
    pub fn before(&self, time: Ticks) -> usize {
        self.sites.partition_point(|site| site.leaf.start < time)
    }

    /// The leaves that start in `span`.
    pub fn within(&self, span: Span) -> Range<usize> {
        let end = self.before(span.end);
        self.before(span.start).min(end)..end
    }

    pub fn is_open(&self, index: usize, family: usize) -> bool {
        self.sites
            .get(index)
            .is_some_and(|site| site.may_qualify >> family & 1 == 1 && !site.is_kept)
    }

    /// The number that the next graft will have.
    pub fn next_graft(&self) -> u32 {
        self.tree.next_node(Rules::SEED).number()
    }

    /// Whether a leaf is open, and is older than graft number `newest`.
    pub fn was_open(&self, index: usize, family: usize, newest: u32) -> bool {
        self.is_open(index, family) && self.sites[index].born < newest
    }

    pub fn give_up(&mut self, index: usize, family: usize) {
        self.sites[index].may_qualify &= !(1 << family);
    }

    /// What Colored mode knows a leaf by: its place in the seed or, given the length of a `bar`,
    /// in its bar.
    pub fn motif(&self, index: usize, bar: Option<Ticks>) -> i64 {
        let leaf = self.leaf(index);
        bar.map_or(leaf.id.0.into(), |bar| (leaf.start % bar).0)
    }

    pub fn with_motif(
        &self,
        motif: i64,
        family: usize,
        bar: Option<Ticks>,
    ) -> impl Iterator<Item = usize> {
        (0..self.sites.len())
            .filter(move |&index| self.is_open(index, family) && self.motif(index, bar) == motif)
    }

    /// `room` is the time that the section may fill.
    pub fn graft(&mut self, layout: &Layout, rules: &Rules, trial: Trial, room: Ticks) {
        let host = *self.leaf(trial.index);
        let Some(bud) = host.bud else { return };
        let node = self.tree.graft(bud, trial.rule);
        // With no end to fall off, only the leaves' order matters.
        if trial.pushes != Ticks::ZERO && !room.is_endless() {
            for Site { leaf, .. } in &mut self.sites[trial.replaces.end..] {
                *leaf = leaf.pushed(trial.pushes);
            }
            let is_later = |last| last > host.start + layout.theme.step;
            self.last_ornament = self
                .last_ornament
                .map(|last| if is_later(last) { last + trial.pushes } else { last });
        }
        if rules[trial.rule].kind().is_ornament() && layout.pushes() {
            self.last_ornament = self.last_ornament.max(Some(trial.heard_by));
        }
        let sites = trial.leaves.into_iter().map(|leaf| Site::new(layout, rules, leaf, node));
        self.sites.splice(trial.replaces, sites);
        self.sites.truncate(self.before(room));
    }
}

impl Site {
    fn new(layout: &Layout, rules: &Rules, leaf: Leaf, parent: Node) -> Self {
        let rule = layout.system.rule(parent.rule);
        let color = leaf.bud.map_or(rule.output(), |bud| rule.inputs()[parent.index_of(bud)]);
        let may_qualify = if leaf.bud.is_some() && !leaf.is_a_rest() { u16::MAX } else { 0 };
        Self {
            leaf,
            born: parent.number(),
            color,
            may_qualify,
            is_kept: false,
            is_fixed: false,
            kind: rules[parent.rule].kind(),
        }
    }
}
