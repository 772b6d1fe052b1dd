//! Which parameters are moving, and which of their values are worth growing ahead.
//!
//! What is grown for one parameter is useless once another moves. So all the values are grown only
//! while one moves alone, or in a lull. Several that move at once get their next value each.

use crate::engine::stretch::Change;
use crate::settings::{Id, Role};

/// This long without a move is a lull.
pub(in crate::engine) const SECONDS_TO_SETTLE: f64 = 0.4;
/// After this long a parameter counts as resting.
const SECONDS_TO_REST: f64 = 120.0;
/// Loading a preset moves many, and few of them will move again.
const MOST_MOVING: usize = 6;
/// A parameter with no more values than k has may jump to any of them.
const WHOLE_RANGE: i32 = 128;
/// The others, such as Variation, get this many either way.
const NEAR: i32 = 8;

#[derive(Default)]
pub(super) struct Movement {
    /// The latest first.
    moving: Vec<Moving>,
    /// The last two times that a parameter moved after another, or with one. The latest first.
    handovers: [Option<f64>; 2],
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Moving {
    pub id: Id,
    /// An earlier pass foretold its last move.
    pub was_foreseen: bool,
    step: i32,
    seconds: f64,
}

impl Movement {
    /// `moves` came together, and each says whether it was foreseen.
    pub fn record(&mut self, moves: &[(Change, bool)], seconds: f64) {
        let last = self.moving.first().map(|it| it.id);
        if moves.len() > 1 || moves.iter().any(|(change, _)| Some(change.id) != last) {
            self.handovers = [Some(seconds), self.handovers[0]];
        }
        for &(Change { id, from, to }, was_foreseen) in moves {
            // Nobody sweeps Input or Split, and the seed would be heard anew.
            if id.parameter().role != Role::Listening {
                self.moving.retain(|it| it.id != id);
                self.moving.insert(0, Moving { id, was_foreseen, step: to - from, seconds });
            }
        }
        self.moving.retain(|it| seconds - it.seconds < SECONDS_TO_REST);
        self.moving.truncate(MOST_MOVING);
    }

    /// The latest first.
    pub fn moving(&self, seconds: f64) -> impl Iterator<Item = Moving> {
        self.moving.iter().copied().filter(move |it| seconds - it.seconds < SECONDS_TO_REST)
    }

    pub fn is_settled(&self, seconds: f64) -> bool {
        self.moving.first().is_none_or(|it| seconds - it.seconds >= SECONDS_TO_SETTLE)
    }

    /// Whether all the values of `moving` are likely to stay of use.
    pub fn is_worth_a_sweep(&self, moving: &Moving, seconds: f64) -> bool {
        let is_crowded = self.handovers[1].is_some_and(|it| seconds - it < SECONDS_TO_SETTLE);
        let is_latest = self.moving.first().is_some_and(|it| it.seconds == moving.seconds);
        self.is_settled(seconds) || (is_latest && !is_crowded)
    }
}

impl Moving {
    /// Where it goes from `value` if it moves again as it last did.
    pub fn next_value(&self, value: i32) -> i32 {
        value + self.step
    }

    /// Where else it may go, the nearest first.
    pub fn sweep(&self, value: i32) -> impl Iterator<Item = i32> + use<> {
        let range = self.id.parameter().domain.range();
        let reach = if range.end() - range.start() <= WHOLE_RANGE { WHOLE_RANGE } else { NEAR };
        let onward = self.step.signum();
        let values = (1..=reach).flat_map(move |by| [value + by * onward, value - by * onward]);
        values.filter(move |it| range.contains(it))
    }
}
