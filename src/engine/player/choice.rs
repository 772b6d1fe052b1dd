//! The settings in effect, and a change that waits for an Apply boundary. Audio thread.

use crate::engine::link::Want;
use crate::engine::{Placed, Query};
use crate::settings::{Apply, Role, Settings};
use crate::time::{Bars, Span, Ticks};

/// Hosts deliver automation that was written on a boundary up to this late.
const GRACE: Ticks = Ticks::SIXTY_FOURTH;

/// Settings, with what they ask of the worker.
#[derive(Debug, Clone, Copy)]
struct Choice {
    settings: Settings,
    query: Query,
}

impl Choice {
    fn of(settings: Settings) -> Self {
        Self { settings, query: Query::of(&settings) }
    }
}

pub(super) struct Choices {
    applied: Choice,
    pending: Option<Choice>,
}

impl Choices {
    pub fn new() -> Self {
        Self { applied: Choice::of(Settings::default()), pending: None }
    }

    pub fn applied(&self) -> &Settings {
        &self.applied.settings
    }

    pub fn has_pending(&self) -> bool {
        self.pending.is_some()
    }

    /// Listening and live parameters take effect at once. A change to any other is left pending.
    pub fn choose(&mut self, settings: &Settings) {
        self.applied = Choice::of(self.applied().taking(&[Role::Listening, Role::Live], settings));
        self.pending = (self.applied() != settings).then(|| Choice::of(*settings));
    }

    pub fn apply_pending(&mut self) {
        if let Some(pending) = self.pending.take() {
            self.applied = pending;
        }
    }

    /// The stretch at `position` under the settings in effect.
    pub fn want_now(&self, position: Ticks) -> Want {
        Want { query: self.applied.query, position }
    }

    /// The stretch at `position` once any pending change is in effect.
    pub fn want_later(&self, position: Ticks) -> Want {
        Want { query: self.pending.as_ref().unwrap_or(&self.applied).query, position }
    }

    /// The Apply boundary that a change must wait for, or `None` if `now` counts as being on one.
    /// Without the song's bars, they are counted from the phrase's start.
    pub fn boundary_after(&self, now: Ticks, placed: &Placed, bars: Option<Bars>) -> Option<Ticks> {
        let cycle = placed.cycle(now);
        let bars = bars.unwrap_or(Bars::through(placed.origin, placed.phrase.metre));
        let bar = bars.bar_at(now);
        let unit = match self.applied().apply {
            Apply::Step => Span::tile(cycle.start, placed.phrase.step, now).within(cycle),
            Apply::Beat => Span::tile(bar.start, bars.metre.beat(), now).within(bar),
            Apply::Bar => bar,
            Apply::Phrase => cycle,
        };
        (now - unit.start > GRACE).then_some(unit.end)
    }
}
