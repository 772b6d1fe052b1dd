//! The host's automation lanes, as far as they have been played. Hosts do not show them to a
//! plugin, so each move is remembered by its position in the song.

use std::collections::BTreeMap;

use crate::engine::stretch::{Change, Query};
use crate::settings::Id;
use crate::time::Ticks;

/// A host that reads its lanes once a block gives the same move this far apart on two passes.
const JITTER: Ticks = Ticks::SIXTEENTH;
/// Moves past this many are not remembered. They take about a megabyte.
const MOST_MOVES: usize = 32_768;

#[derive(Default)]
pub(super) struct Lanes {
    lanes: Vec<Lane>,
    /// Counts the passes.
    pass: u32,
    /// In the pass that is under way, what earlier ones left has been erased up to here.
    erased_until: Option<Ticks>,
    last_start: Option<Ticks>,
}

struct Lane {
    id: Id,
    /// The value before the earliest move.
    first: i32,
    moves: BTreeMap<Ticks, Move>,
}

#[derive(Debug, Clone, Copy)]
struct Move {
    value: i32,
    pass: u32,
}

/// A move that is expected to come.
#[derive(Debug, Clone, Copy)]
pub(super) struct Expected {
    pub at: Ticks,
    pub id: Id,
    pub value: i32,
}

impl Lanes {
    /// The song has played to `now`. Moves that should have come by then are no longer in it.
    pub fn reach(&mut self, now: Ticks) {
        match self.erased_until {
            Some(_) => self.erase_until(now - JITTER),
            None => (self.erased_until, self.last_start) = (Some(now), Some(now)),
        }
    }

    pub fn end_pass(&mut self, end: Ticks) {
        self.erase_until(end);
        (self.erased_until, self.pass) = (None, self.pass.wrapping_add(1));
        self.lanes.retain(|lane| !lane.moves.is_empty());
    }

    fn erase_until(&mut self, end: Ticks) {
        let Some(start) = self.erased_until.filter(|&start| start < end) else { return };
        for lane in &mut self.lanes {
            lane.erase(start, end, self.pass);
        }
        self.erased_until = Some(end);
    }

    /// Returns whether earlier passes foretold the change.
    pub fn record(&mut self, now: Ticks, Change { id, from, to }: Change) -> bool {
        let has_room = self.lanes.iter().map(|lane| lane.moves.len()).sum::<usize>() < MOST_MOVES;
        let index = self.lanes.iter().position(|lane| lane.id == id).unwrap_or_else(|| {
            self.lanes.push(Lane { id, first: from, moves: BTreeMap::new() });
            self.lanes.len() - 1
        });
        let (lane, pass) = (&mut self.lanes[index], self.pass);

        let mut near = lane.moves.range(now - JITTER..now + JITTER);
        let same = near.find(|(_, it)| it.pass != pass && it.value == to).map(|(&at, _)| at);
        let was_foreseen = same.is_some() || lane.value_at(now) == to;
        // What lies before the start of this pass has not been played over.
        let start = self.erased_until.unwrap_or(now).min(same.unwrap_or(now));
        lane.erase(start, same.unwrap_or(now) + Ticks::ONE, pass);
        if lane.moves.range(..now).next().is_none() {
            lane.first = from;
        }
        if has_room {
            lane.moves.insert(now, Move { value: to, pass });
        }
        was_foreseen
    }

    /// Where the song last started, jumped to or wrapped to, if anything has moved in it.
    pub fn last_start(&self) -> Option<Ticks> {
        self.last_start.filter(|_| !self.lanes.is_empty())
    }

    /// `query` as a host will set it on going to `position`.
    pub fn chased(&self, query: Query, position: Ticks) -> Query {
        self.values_at(position).fold(query, |query, (id, value)| query.with(id, value))
    }

    pub fn values_at(&self, position: Ticks) -> impl Iterator<Item = (Id, i32)> {
        self.lanes.iter().map(move |lane| (lane.id, lane.value_at(position)))
    }

    /// The first `count` moves from `start` on, in a pass that is yet to begin.
    pub fn moves_from(&self, start: Ticks, count: usize) -> Vec<Expected> {
        in_order(self.lanes.iter().flat_map(|lane| lane.expected(start, None).take(count)), count)
    }

    /// The first `count` moves that this pass has yet to bring.
    pub fn moves_to_come(&self, count: usize) -> Vec<Expected> {
        in_order(self.lanes.iter().flat_map(|lane| self.to_come_in(lane).take(count)), count)
    }

    /// The first of those in each lane.
    pub fn next_moves(&self) -> impl Iterator<Item = Expected> {
        self.lanes.iter().filter_map(|lane| self.to_come_in(lane).next())
    }

    fn to_come_in<'a>(&self, lane: &'a Lane) -> impl Iterator<Item = Expected> + use<'a> {
        lane.expected(self.erased_until.unwrap_or(Ticks::FOREVER), Some(self.pass))
    }
}

fn in_order(moves: impl Iterator<Item = Expected>, count: usize) -> Vec<Expected> {
    let mut moves = Vec::from_iter(moves);
    moves.sort_by_key(|it| it.at);
    moves.truncate(count);
    moves
}

impl Lane {
    fn value_at(&self, position: Ticks) -> i32 {
        self.moves.range(..=position).next_back().map_or(self.first, |(_, it)| it.value)
    }

    fn expected(&self, start: Ticks, but_for: Option<u32>) -> impl Iterator<Item = Expected> {
        let moves = self.moves.range(start..).filter(move |(_, it)| Some(it.pass) != but_for);
        moves.map(|(&at, it)| Expected { at, id: self.id, value: it.value })
    }

    /// Erases the moves of other passes than `pass`.
    fn erase(&mut self, start: Ticks, end: Ticks, pass: u32) {
        self.moves.extract_if(start..end.max(start), |_, it| it.pass != pass).for_each(drop);
    }
}
