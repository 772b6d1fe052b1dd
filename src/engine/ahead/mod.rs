//! Grows phrases before automation asks for them, so that a change lands on its sample. Worker.
//!
//! | File | Knows |
//! | --- | --- |
//! | `lanes` | Where in the song each parameter moved on earlier passes |
//! | `movement` | Which parameters are moving now, and how far each may go next |
//! | `forecast` | From those, the stretches that may be wanted, likeliest first |
//! | `shelf` | The ones that have been grown, and how the audio thread finds them |
//!
//! None of this can change a note. A wrong guess only costs the work.

mod forecast;
mod lanes;
mod movement;
mod shelf;

use std::sync::Arc;

use self::forecast::Forecast;
use self::lanes::Lanes;
use self::movement::Movement;
pub(super) use self::movement::SECONDS_TO_SETTLE;
pub(super) use self::shelf::{Order, Shelf, ShelfReader};
use super::Stretch;
use super::link::Want;
use crate::document::Revision;
use crate::time::{Span, Ticks};

/// How things stand on the audio thread. It is sent when any of it but the time has changed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Outlook {
    /// The host's latest settings, at the phrase's position.
    pub want: Want,
    /// The phrase's position where it next leaves this stretch.
    pub next_stretch: Option<Ticks>,
    /// `None` while the song is stopped.
    pub song: Option<SongPlace>,
    /// Since the engine was made.
    pub seconds: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct SongPlace {
    pub now: Ticks,
    pub looped: Option<Span>,
}

pub(super) struct Ahead {
    outlook: Option<Outlook>,
    lanes: Lanes,
    movement: Movement,
    shelf: Shelf,
    /// The revision that the shelf was planned for. `None` if the outlook has changed since.
    planned: Option<Revision>,
}

impl Ahead {
    pub fn new(shelf: Shelf) -> Self {
        let (lanes, movement) = Default::default();
        Self { outlook: None, lanes, movement, shelf, planned: None }
    }

    /// Another song has been loaded.
    pub fn forget(&mut self) {
        (self.outlook, self.lanes, self.movement, self.planned) = Default::default();
    }

    pub fn observe(&mut self, outlook: Outlook) {
        let before = self.outlook.replace(outlook).unwrap_or(outlook).want.query;
        self.planned = None;
        if let Some(song) = outlook.song {
            self.lanes.reach(song.now);
        }
        let mut moves = Vec::new();
        for change in outlook.want.query.changes_from(&before) {
            let was_foreseen = outlook.song.is_some_and(|song| self.lanes.record(song.now, change));
            moves.push((change, was_foreseen));
        }
        // While the song is stopped nothing can be late, unless keys play the phrase.
        if outlook.song.is_some() || outlook.want.query.is_keyed() {
            self.movement.record(&moves, outlook.seconds);
        }
    }

    /// The song has stopped, jumped or wrapped at `end`.
    pub fn end_pass(&mut self, end: Ticks) {
        self.lanes.end_pass(end);
    }

    /// A new seed takes over at `position`, of which the audio thread will only tell when there.
    pub fn expect_seed_at(&mut self, position: Ticks) {
        if let Some(outlook) = &mut self.outlook {
            outlook.want.position = position;
        }
    }

    /// What is most worth growing, if anything is left.
    pub fn next_order(&mut self, revision: Revision) -> Option<Order> {
        if self.planned.replace(revision) != Some(revision) {
            let wants = self.outlook.map(|it| Forecast::of(&it, &self.lanes, &self.movement));
            self.shelf.plan(revision, wants.unwrap_or_default());
        }
        self.shelf.next_order()
    }

    /// Returns the stretch as the audio thread will get it, if it is kept.
    pub fn shelve(&mut self, order: Order, stretch: Stretch) -> Option<Arc<Stretch>> {
        self.shelf.put(order, stretch)
    }
}
