//! Bounds the search for grafts, so that every recipe grows within a block. It counts work and not
//! time, so growth stops at the same graft on every machine.
//!
//! The prices and the places where they are charged decide the notes of a recipe that reaches the
//! limit. So they can no more change than a draw can.

use std::cell::Cell;

use super::trial::Trial;
use crate::operad::RuleId;
use crate::phrase::Kind;
use crate::phrase::form::Form;
use crate::phrase::layout::Layout;
use crate::settings::{Order, Settings, System};

/// Each with its price, which was about its time in nanoseconds on one machine.
#[derive(Debug, Clone, Copy)]
pub(super) enum Work {
    /// A leaf is passed over in a search.
    Glance = 2,
    /// A rule is considered for a leaf.
    Attempt = 25,
    /// It is laid out there.
    Layout = 110,
    /// For each leaf that this makes.
    Leaf = 20,
    /// The same, where the leaves are fitted to the chords as a line.
    FittedLeaf = 220,
    /// A leaf is sounded.
    Sounding = 70,
    /// The same, with an ornament on it.
    Ornament = 200,
    /// For each of its tones or of its notes, whichever are more.
    Note = 50,
    /// A graft is made.
    Graft = 600,
}

/// For the steps of a phrase whose seed has up to [`USUAL_NOTES`].
const FOR_STEPS: u64 = 2_500_000;
/// For all its bars, if all are rerolled.
const FOR_REROLLS: u64 = 1_000_000;
/// A larger seed gets more, in proportion.
const USUAL_NOTES: u64 = 128;

impl Work {
    /// For each leaf that `rule` makes.
    pub fn of_a_leaf(layout: &Layout, rule: RuleId) -> Self {
        let is_a_line = matches!(layout.rules[rule].kind(), Kind::Echo | Kind::Seed);
        if is_a_line && layout.fitting.is_some() { Self::FittedLeaf } else { Self::Leaf }
    }
}

pub(super) struct Effort {
    left: Cell<u64>,
    notes: u64,
}

impl Effort {
    pub fn for_steps(layout: &Layout, settings: &Settings, form: &Form) -> Self {
        // Growth that the first release had must keep its notes, and fits in a block as it is.
        let is_bounded = layout.fitting.is_some()
            || settings.is_mixed()
            || settings.system == System::Custom
            || (settings.order, settings.octaves) != (Order::Free, 1)
            || !layout.rules.guests.is_empty()
            || !form.is_even;
        let tones = (0..layout.theme.onsets.len()).map(|onset| layout.theme.tones(onset).len());
        let effort = Self { left: Cell::new(u64::MAX), notes: tones.sum::<usize>() as u64 };
        if is_bounded {
            effort.allow(FOR_STEPS);
        }
        effort
    }

    /// Each bar has its own share, so that rerolling one changes no other.
    pub fn start_reroll(&self, form: &Form) {
        self.allow(FOR_REROLLS / form.bars.len() as u64);
    }

    /// For grafts that are made again, or by hand. Their number is bounded already.
    pub fn lift_limit(&self) {
        self.left.set(u64::MAX);
    }

    fn allow(&self, effort: u64) {
        self.left.set(effort * self.notes.max(USUAL_NOTES) / USUAL_NOTES);
    }

    #[inline]
    pub fn spend(&self, work: Work, times: usize) {
        self.left.set(self.left().saturating_sub(work as u64 * times as u64));
    }

    /// Its trial is charged twice more: an edit by hand makes it again, and it must be played.
    pub fn spend_on_graft(&self, trial: &Trial) {
        self.left.set(self.left().saturating_sub(Work::Graft as u64 + 2 * trial.effort));
    }

    pub fn left(&self) -> u64 {
        self.left.get()
    }

    pub fn is_used_up(&self) -> bool {
        self.left() == 0
    }
}
