//! A graft that qualifies as a step, and has yet to be made.

use std::ops::Range;

use crate::operad::RuleId;
use crate::phrase::layout::Leaf;
use crate::time::{Span, Ticks};

pub(super) struct Trial {
    pub section: usize,
    pub index: usize,
    pub rule: RuleId,
    /// The section's leaves that it replaces, and those that take their place.
    pub replaces: Range<usize>,
    pub leaves: Vec<Leaf>,
    /// The time that it takes up itself.
    pub span: Span,
    pub pushes: Ticks,
    /// Enough of it has sounded by then to tell that it is there.
    pub heard_by: Ticks,
    /// From 1 to [`Proposal::BEST`](crate::phrase::rules::Proposal::BEST).
    pub appeal: usize,
}
