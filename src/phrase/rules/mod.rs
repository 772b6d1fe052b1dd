//! The rules that a phrase grows with, one to a file. [`table`] says which a recipe has.
//!
//! To add a rule, write a file that implements [`Rule`], and give it a row in that table.

mod arpeggio;
mod color;
mod echo;
mod edit;
mod figure;
mod ghost;
mod guest;
mod harmony;
mod hold;
mod ornament;
mod pitch;
mod program;
mod rhythm;
mod rule;
mod run;
mod seed;
mod steps;
mod striker;
mod table;
mod timing;

use std::ops::Index;

pub(super) use self::color::Weight;
pub(super) use self::rule::{Hearing, Pitches, Proposal, Rule};
pub(super) use self::table::voices_of;
use super::Kind;
use super::blend::GuestPart;
use crate::operad::{BudSystem, RuleId};

/// A bud system, and what each of its rules means in music.
pub(super) struct Rules {
    pub system: BudSystem,
    /// By [`RuleId`].
    meanings: Vec<Box<dyn Rule>>,
    /// The echoes are first.
    pub families: Vec<Family>,
    /// The parts of guests in order of time, each with its rule.
    pub guests: Vec<(GuestPart, RuleId)>,
    can_remove_notes: bool,
}

/// The rules of one kind. A step draws a family, and then one of its rules.
#[derive(Debug, Clone)]
pub(super) struct Family {
    pub kind: Kind,
    pub rules: Vec<RuleId>,
    /// Against the other ornaments'. At 0 it is grafted only by hand.
    pub weight: u8,
}

impl Rules {
    /// What every section starts from.
    pub const SEED: RuleId = RuleId(0);
    /// The echoes' place in `families`.
    pub const ECHOES: usize = 0;

    /// The length of a rule's pattern.
    pub fn atoms(&self, rule: RuleId) -> i64 {
        self.system.rule(rule).pattern().length() as i64
    }

    pub fn voices(&self) -> usize {
        self.system.multiplicity()
    }

    pub fn can_remove_notes(&self) -> bool {
        self.can_remove_notes
    }
}

impl Index<RuleId> for Rules {
    type Output = dyn Rule;

    fn index(&self, rule: RuleId) -> &Self::Output {
        &*self.meanings[rule.0 as usize]
    }
}
