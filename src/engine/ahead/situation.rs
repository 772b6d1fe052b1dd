//! What the audio thread tells the worker, so that it can grow ahead.

use crate::engine::link::Want;
use crate::time::{Span, Ticks};

/// How things stand on the audio thread. It is sent when any of it but the time has changed.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct Situation {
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
pub(in crate::engine) struct SongPlace {
    pub now: Ticks,
    pub looped: Option<Span>,
}
