//! Grows phrases before automation asks for them, so that a change lands on its sample. Worker.
//!
//! | File | Knows |
//! | --- | --- |
//! | `situation` | How things stand on the audio thread |
//! | `lanes` | Where in the song each parameter moved on earlier passes |
//! | `movement` | Which parameters are moving now, and how far each may go next |
//! | `forecast` | From those, the stretches that may be wanted, likeliest first |
//! | `cache` | The ones that have been grown, and how the audio thread finds them |
//!
//! None of this can change a note. A wrong guess only costs the work.

mod cache;
mod forecast;
mod lanes;
mod movement;
mod situation;

use std::sync::Arc;

pub(super) use self::cache::{Cache, CacheReader, Order};
use self::forecast::Forecast;
use self::lanes::Lanes;
use self::movement::Movement;
pub(super) use self::movement::SECONDS_TO_SETTLE;
pub(super) use self::situation::{Situation, SongPlace};
use super::Stretch;
use crate::document::Revision;
use crate::time::Ticks;

pub(super) struct Ahead {
    situation: Option<Situation>,
    lanes: Lanes,
    movement: Movement,
    cache: Cache,
    /// The revision that the cache was planned for. `None` if the situation has changed since.
    planned: Option<Revision>,
}

impl Ahead {
    pub fn new(cache: Cache) -> Self {
        let (lanes, movement) = Default::default();
        Self { situation: None, lanes, movement, cache, planned: None }
    }

    /// Another song has been loaded.
    pub fn forget(&mut self) {
        (self.situation, self.lanes, self.movement, self.planned) = Default::default();
    }

    pub fn observe(&mut self, situation: Situation) {
        let before = self.situation.replace(situation).unwrap_or(situation).want.query;
        self.planned = None;
        if let Some(song) = situation.song {
            self.lanes.reach(song.now);
        }
        let mut moves = Vec::new();
        for change in situation.want.query.changes_from(&before) {
            let was_foreseen =
                situation.song.is_some_and(|song| self.lanes.record(song.now, change));
            moves.push((change, was_foreseen));
        }
        // While the song is stopped nothing can be late, unless keys play the phrase.
        if situation.song.is_some() || situation.want.query.is_keyed() {
            self.movement.record(&moves, situation.seconds);
        }
    }

    /// The song has stopped, jumped or wrapped at `end`.
    pub fn end_pass(&mut self, end: Ticks) {
        self.lanes.end_pass(end);
    }

    /// A new seed takes over at `position`, of which the audio thread will only tell when there.
    pub fn expect_seed_at(&mut self, position: Ticks) {
        if let Some(situation) = &mut self.situation {
            situation.want.position = position;
        }
    }

    /// What is most worth growing, if anything is left.
    pub fn next_order(&mut self, revision: Revision) -> Option<Order> {
        if self.planned.replace(revision) != Some(revision) {
            let wants = self.situation.map(|it| Forecast::of(&it, &self.lanes, &self.movement));
            self.cache.plan(revision, wants.unwrap_or_default());
        }
        self.cache.next_order()
    }

    /// Returns the stretch as the audio thread will get it, if it is kept.
    pub fn store(&mut self, order: Order, stretch: Stretch) -> Option<Arc<Stretch>> {
        self.cache.put(order, stretch)
    }
}
