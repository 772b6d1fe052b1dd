//! Where playing is. The audio thread writes it and the editor reads it, through a triple buffer:
//! a reader gets all the fields of one block, and the writer never waits.

use triple_buffer::{Input, Output, triple_buffer};

use super::song_clock::DEFAULT_TEMPO;
use crate::time::{Metre, Ticks};

/// Where playing is, as of the last block.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Playhead {
    /// Whether the host's transport, the free clock or an audition is running.
    pub rolling: bool,
    pub song: Ticks,
    /// The position to give [`Stretch::at`](super::Stretch::at), while the player runs. With
    /// Input = Keys it counts from the held key.
    pub playing: Option<Ticks>,
    /// While Playing has heard a silent bar, or Mute or Bypass is on.
    pub resting: bool,
    /// See [`Shared::tempo`](super::Shared::tempo).
    pub tempo: f64,
    pub metre: Metre,
    /// How many notes have gone out after their time.
    pub late_notes: u64,
}

impl Playhead {
    const BEFORE_ANY_BLOCK: Self = Self {
        rolling: false,
        song: Ticks::ZERO,
        playing: None,
        resting: false,
        tempo: DEFAULT_TEMPO,
        metre: Metre::COMMON,
        late_notes: 0,
    };

    /// The editor moves a visible playhead by itself, and its text changes only with the beat.
    fn looks_like(&self, other: &Self) -> bool {
        let shown =
            |it: &Self| (it.rolling, it.playing.is_some(), it.song / Ticks::QUARTER, it.metre);
        shown(self) == shown(other)
    }
}

/// The audio thread's end.
pub(super) struct PlayheadWriter {
    input: Input<Playhead>,
    last: Playhead,
}

impl PlayheadWriter {
    pub fn new() -> (Self, Output<Playhead>) {
        let (input, output) = triple_buffer(&Playhead::BEFORE_ANY_BLOCK);
        (Self { input, last: Playhead::BEFORE_ANY_BLOCK }, output)
    }

    /// Returns whether the editor should draw again.
    pub fn publish(&mut self, playhead: Playhead) -> bool {
        let needs_drawing = !playhead.looks_like(&self.last);
        self.input.write(playhead);
        self.last = playhead;
        needs_drawing
    }
}
