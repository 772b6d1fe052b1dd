//! The stretches that are being played, and what to do while one is missing. Audio thread.

use std::sync::Arc;

use crate::capture::EARLIEST;
use crate::engine::{Placed, Stretch};
use crate::time::{Span, Ticks};

/// A bounce that the host does not flag is recognized within so many blocks, and may then wait.
const BLOCKS_TO_DETECT_A_BOUNCE: u64 = 8;

/// Where a block stands in real time, in samples since the engine was made.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct Elapsed {
    pub now: u64,
    pub block_end: u64,
    pub largest_block: u32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Ready,
    /// The stretch has been missing since this sample, and its notes are held back.
    HoldingBack { since: u64 },
    /// It has been missing for too long, and the previous phrase plays in its place.
    StandingIn,
}

#[derive(Default)]
pub(super) struct Supply {
    state: State,
    current: Option<Arc<Stretch>>,
    /// The stretch after the current one, whose first notes may be early.
    next: Option<Arc<Stretch>>,
}

impl Supply {
    pub fn is_ready(&self) -> bool {
        self.state == State::Ready
    }

    pub fn is_holding_back(&self) -> bool {
        matches!(self.state, State::HoldingBack { .. })
    }

    pub fn current(&self) -> Option<&Stretch> {
        self.current.as_deref()
    }

    pub fn placed(&self) -> Option<&Placed> {
        self.current()?.placed.as_ref()
    }

    pub fn provide(&mut self, current: Arc<Stretch>, next: Option<Arc<Stretch>>) {
        *self = Self { state: State::Ready, current: Some(current), next };
    }

    /// The worker has not answered yet.
    pub fn miss(&mut self, is_playing: bool, elapsed: Elapsed) {
        // With no phrase to stand in, a note that is not held back is lost.
        let blocks = if self.current.is_some() { 1 } else { BLOCKS_TO_DETECT_A_BOUNCE };
        let longest_hold = blocks * u64::from(elapsed.largest_block);
        self.state = match self.state {
            State::Ready if is_playing => State::HoldingBack { since: elapsed.now },
            State::HoldingBack { since } if elapsed.block_end <= since + longest_hold => self.state,
            _ => State::StandingIn,
        };
        self.next = None;
    }

    /// The next miss counts as the first.
    pub fn reset_wait(&mut self) {
        self.state = State::Ready;
    }

    /// After this, no earlier phrase stands in for a missing one.
    pub fn forget(&mut self) {
        (self.current, self.next) = (None, None);
    }

    /// Whether a phrase plays where an input note at `position` belongs, which may be just ahead.
    pub fn has_phrase_for(&self, position: Ticks) -> bool {
        let is_over = |current: &&Stretch| position + EARLIEST >= current.span.end;
        let next = self.current().filter(is_over).and(self.next.as_deref());
        next.or(self.current()).is_some_and(|it| it.placed.is_some())
    }

    /// Each phrase at hand, with the places on the grid that it plays.
    pub fn phrases(&self) -> impl Iterator<Item = (&Arc<Stretch>, &Placed, Span)> {
        let current = self.current.as_ref().and_then(|current| {
            let placed = current.placed.as_ref()?;
            let stands_in = self.state == State::StandingIn && placed.phrase.window.is_none();
            let from_earliest = Span::new(placed.earliest, Ticks::FOREVER);
            Some((current, placed, if stands_in { from_earliest } else { current.span }))
        });
        // With a change of Length pending, the next stretch may begin before this one ends.
        let next = self.next.as_ref().zip(self.current()).and_then(|(next, current)| {
            let after_current = Span::new(current.span.end, Ticks::FOREVER);
            Some((next, next.placed.as_ref()?, next.span.within(after_current)))
        });
        current.into_iter().chain(next)
    }
}
