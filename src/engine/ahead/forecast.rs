//! Lists the stretches that the audio thread may want next, the likeliest first.

use super::lanes::{Expected, Lanes};
use super::movement::{Movement, Moving};
use super::situation::{Situation, SongPlace};
use crate::engine::Query;
use crate::engine::link::Want;
use crate::time::Ticks;

/// Each move that comes brings a new forecast, so a few remembered moves ahead are enough.
const FEWEST_MOVES: usize = 8;
/// But all that may fall in one block must be ready together.
const BURST: Ticks = Ticks::EIGHTH;
const MOST_MOVES: usize = 64;
/// A change this long before the end of a stretch or a loop leaves time to ask for what follows.
const LEAD: Ticks = Ticks::EIGHTH;
/// Until its end is this near, the settings that a loop will wrap with may well change again.
const NEAR_THE_WRAP: Ticks = Ticks(Ticks::QUARTER.0 * 2);

pub(super) struct Forecast<'a> {
    situation: &'a Situation,
    lanes: &'a Lanes,
    movement: &'a Movement,
    wants: Vec<Want>,
}

impl<'a> Forecast<'a> {
    /// It is empty while no parameter has moved.
    pub fn of(situation: &'a Situation, lanes: &'a Lanes, movement: &'a Movement) -> Vec<Want> {
        let mut forecast = Self { situation, lanes, movement, wants: Vec::new() };
        if let Some(song) = situation.song {
            forecast.add_this_pass(song);
        }
        let moving: Vec<_> =
            movement.moving(situation.seconds).filter(|it| forecast.is_a_guess(it)).collect();
        forecast.add_next_values(&moving);
        forecast.add_next_start();
        forecast.add_sweeps(&moving);
        forecast.wants
    }

    /// The moves that earlier passes had from here on, and round the loop.
    fn add_this_pass(&mut self, song: SongPlace) {
        let query = self.situation.want.query;
        let end = song.looped.map_or(Ticks::FOREVER, |looped| looped.end);
        let mut to_come = self.lanes.moves_to_come(MOST_MOVES);
        to_come.retain(|it| it.at < end);
        let last = self.add_moves(query, &to_come);
        // Lanes that moved together last time may move a block apart.
        for next in self.lanes.next_moves().filter(|it| it.at < end) {
            self.add_in_song(query.with(next.id, next.value), next.at);
        }
        // A point that repeated a lane's value was no move, but is one if the lane is now elsewhere.
        for (id, value) in self.lanes.values_at(song.now).filter(|&(id, it)| query.get(id) != it) {
            self.add_in_song(query.with(id, value), song.now);
        }
        let looped = song.looped.filter(|_| self.lanes.last_start().is_some());
        if let Some((looped, last)) = looped.zip(last) {
            self.add_start(self.lanes.chased(last, looped.start), looped.start);
            if self.movement.is_settled(self.situation.seconds) || end - song.now <= NEAR_THE_WRAP {
                self.add_start(last, looped.start);
            }
        }
    }

    /// People play the same part of a song again.
    fn add_next_start(&mut self) {
        let (query, Some(start)) = (self.situation.want.query, self.lanes.last_start()) else {
            return;
        };
        self.add_start(self.lanes.chased(query, start), start);
        // A host may leave a lane as it is until the first point.
        if self.situation.song.is_none() {
            self.add_start(query, start);
        }
    }

    fn add_start(&mut self, query: Query, start: Ticks) {
        self.add_in_song(query, start);
        self.add_moves(query, &self.lanes.moves_from(start, MOST_MOVES));
    }

    /// Adds the settings after each of the first `moves`. Returns the last, if it came to the end.
    fn add_moves(&mut self, mut query: Query, moves: &[Expected]) -> Option<Query> {
        for (index, together) in moves.chunk_by(|a, b| a.at == b.at).enumerate() {
            let at = together[0].at;
            if index >= FEWEST_MOVES && at - moves[0].at > BURST {
                return None;
            }
            query = together.iter().fold(query, |query, it| query.with(it.id, it.value));
            self.add_in_song(query, at);
        }
        Some(query)
    }

    /// Whether the lanes do not tell where it goes next.
    fn is_a_guess(&self, moving: &Moving) -> bool {
        let is_looped = self.situation.song.is_none_or(|song| song.looped.is_some());
        let has_more = is_looped || self.lanes.next_moves().any(|it| it.id == moving.id);
        !(moving.was_foreseen && has_more)
    }

    fn add_next_values(&mut self, moving: &[Moving]) {
        let query = self.situation.want.query;
        for position in self.positions() {
            let next = |it: &Moving| query.with(it.id, it.next_value(query.get(it.id)));
            self.wants.extend(moving.iter().map(|it| Want { query: next(it), position }));
        }
    }

    fn add_sweeps(&mut self, moving: &[Moving]) {
        let Situation { want: Want { query, .. }, seconds, .. } = *self.situation;
        for it in moving.iter().filter(|it| self.movement.is_worth_a_sweep(it, seconds)) {
            let value = query.get(it.id);
            for position in self.positions() {
                let values = [value].into_iter().chain(it.sweep(value));
                self.wants.extend(values.map(|to| Want { query: query.with(it.id, to), position }));
            }
        }
    }

    /// `query` comes into effect at `position` in the song.
    fn add_in_song(&mut self, query: Query, position: Ticks) {
        if query.is_keyed() {
            let positions = self.positions();
            return self.wants.extend(positions.map(|position| Want { query, position }));
        }
        let looped = self.situation.song.and_then(|song| song.looped);
        let wraps = looped.filter(|looped| position + LEAD >= looped.end);
        let soon = wraps.map_or(position + LEAD, |looped| looped.start);
        self.wants.extend([position, soon].map(|position| Want { query, position }));
    }

    /// Where the phrase is, and where it may be before the next situation comes.
    fn positions(&self) -> impl Iterator<Item = Ticks> + use<> {
        let Situation { want, next_stretch, .. } = *self.situation;
        let next_key = want.query.is_keyed().then_some(Ticks::ZERO);
        [want.position].into_iter().chain(next_key).chain(next_stretch)
    }
}
