//! What a program may ask for. Each limit is checked before the memory or the time is spent.

use super::fault::{Place, RawFault};
use crate::operad::MAX_ATOMS;

pub(super) const MAX_NESTING: usize = 10_000;
pub(super) const MAX_ERRORS: usize = 100;
/// In a pattern given to `write` or `play`: a note takes far more room than an atom.
pub(super) const MAX_WRITTEN_ATOMS: usize = 1_000_000;
pub(super) const MAX_WRITES: usize = 1_000;

#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    /// Atoms in one pattern.
    pub pattern: usize,
    /// Atoms in all the patterns that have names.
    pub stored: usize,
    /// The k of one `generate`.
    pub steps: usize,
    /// Atoms made or read, and steps taken, in the whole run.
    pub work: usize,
}

impl Limits {
    pub const RUN: Self =
        Self { pattern: MAX_ATOMS, stored: 32_000_000, steps: 5_000_000, work: 100_000_000 };
    /// A Custom system is worked out again whenever a knob moves.
    pub const SYSTEM: Self =
        Self { pattern: 250_000, stored: 1_000_000, steps: 100_000, work: 2_000_000 };
}

/// The error for `subject` being past a limit of so many `things`.
pub(super) fn past_limit(place: Place, subject: &str, limit: usize, things: &str) -> RawFault {
    let limit = match limit {
        1_000_000.. => format!("{} million", limit / 1_000_000),
        1_000.. => format!("{},{:03}", limit / 1_000, limit % 1_000),
        _ => limit.to_string(),
    };
    RawFault::limit(place, format!("{subject} would pass the limit of {limit} {things}"))
}
