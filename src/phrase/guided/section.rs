//! One repeat of the seed while it grows: its derivation, and the leaves that the derivation has
//! so far. Keeping the leaves up to date costs far less than laying them out again at each step.

use super::trial::Trial;
use crate::operad::{Bud, Derivation};
use crate::phrase::layout::Layout;
use crate::phrase::leaf::Leaf;
use crate::phrase::rules::Rules;
use crate::time::Ticks;

/// The two kinds of step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    Ornament,
    Echo,
}

/// A leaf, and what growth knows of it.
#[derive(Debug, Clone, Copy)]
struct Site {
    leaf: Leaf,
    /// The number of the graft that made it.
    born: u32,
    /// Its place in the seed, and that of each echo that it is in.
    color: u32,
    /// For each kind of move, whether it may still qualify here.
    may_qualify: [bool; 2],
}

pub(super) struct Section {
    pub index: usize,
    pub tree: Derivation,
    /// In the phrase. Every other time is counted from here.
    pub start: Ticks,
    pub length: Ticks,
    /// The time by which the last ornament has been heard.
    pub last_ornament: Option<Ticks>,
    sites: Vec<Site>,
}

impl Section {
    pub fn new(
        layout: &Layout<'_>,
        index: usize,
        start: Ticks,
        length: Ticks,
        limit: Ticks,
    ) -> Self {
        let mut tree = Derivation::unit(&layout.rules.system);
        let mut leaves = Vec::with_capacity(layout.theme.onsets.len());
        layout.sprout(
            &layout.root(index, start, limit),
            tree.graft(Bud::ROOT, Rules::SEED),
            &mut leaves,
        );
        let sites = leaves.into_iter().map(|leaf| Site::new(leaf, 0, 0)).collect();
        Self { index, tree, start, length, last_ornament: None, sites }
    }

    pub fn leaf(&self, index: usize) -> &Leaf {
        &self.sites[index].leaf
    }

    pub fn leaves_from(&self, index: usize) -> impl Iterator<Item = &Leaf> + Clone {
        self.sites[index..].iter().map(|site| &site.leaf)
    }

    /// How many leaves start before `time`.
    pub fn before(&self, time: Ticks) -> usize {
        self.sites.partition_point(|site| site.leaf.start < time)
    }

    pub fn is_open(&self, index: usize, kind: Move) -> bool {
        self.sites.get(index).is_some_and(|site| site.may_qualify[kind as usize])
    }

    /// The number that the next graft will have.
    pub fn next_graft(&self) -> u32 {
        self.tree.next_node(Rules::SEED).number()
    }

    /// Whether a leaf is open, and is older than graft number `newest`.
    pub fn was_open(&self, index: usize, kind: Move, newest: u32) -> bool {
        self.is_open(index, kind) && self.sites[index].born < newest
    }

    pub fn give_up(&mut self, index: usize, kind: Move) {
        self.sites[index].may_qualify[kind as usize] = false;
    }

    /// A leaf's place in the seed or, given the length of a `bar`, in its bar.
    pub fn color(&self, index: usize, bar: Option<Ticks>) -> i64 {
        let site = &self.sites[index];
        bar.map_or(site.color.into(), |bar| (site.leaf.start % bar).0)
    }

    pub fn with_color(
        &self,
        color: i64,
        kind: Move,
        bar: Option<Ticks>,
    ) -> impl Iterator<Item = usize> {
        (0..self.sites.len())
            .filter(move |&index| self.is_open(index, kind) && self.color(index, bar) == color)
    }

    /// `room` is the time that the section may fill.
    pub fn graft(&mut self, layout: &Layout<'_>, trial: Trial, room: Ticks) {
        let parent = self.sites[trial.index];
        let Some(bud) = parent.leaf.bud else { return };
        let born = self.tree.graft(bud, trial.rule).number();
        // With no end to fall off, only the leaves' order matters.
        if trial.pushes != Ticks::ZERO && !room.is_endless() {
            for site in &mut self.sites[trial.replaces.end..] {
                site.leaf = site.leaf.pushed(trial.pushes);
            }
            self.last_ornament = self.last_ornament.map(|last| {
                if last > parent.leaf.start + layout.theme.step {
                    last + trial.pushes
                } else {
                    last
                }
            });
        }
        if layout.rules[trial.rule].kind().is_ornament() && layout.timing.pushes() {
            self.last_ornament = self.last_ornament.max(Some(trial.heard_by));
        }
        self.sites.splice(
            trial.replaces,
            trial.leaves.into_iter().map(|leaf| Site::new(leaf, born, parent.color)),
        );
        self.sites.truncate(self.before(room));
    }
}

impl Site {
    fn new(leaf: Leaf, born: u32, parent_color: u32) -> Self {
        let color = parent_color.wrapping_mul(1031).wrapping_add(u32::from(leaf.onset) + 1);
        Self { leaf, born, color, may_qualify: [leaf.bud.is_some(); 2] }
    }
}
