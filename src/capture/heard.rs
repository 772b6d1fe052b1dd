//! What the listener is told.

use crate::expression::{Curve, Level};
use crate::midi::{Channel, Key, Velocity};
use crate::settings::{Input, Settings};
use crate::time::{Bars, Span};

/// Something that happened at a position in the song.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Heard {
    /// The transport starts here, or has jumped here.
    Start(Listening),
    /// The metre, the loop or a setting changed, and the transport runs on.
    Change(Listening),
    Stop,
    NoteOn(Channel, Key, Velocity),
    NoteOff(Channel, Key),
    /// The sustain pedal goes down, or lifts. Notes that are let go under it ring until it lifts.
    Pedal(Channel, bool),
    /// All Notes Off, for one channel or for all. A note that starts on the same tick stays held.
    AllOff(Option<Channel>),
    Move(Channel, Curve, Level),
    /// No event: the position has advanced, which may close a window.
    Time,
}

/// The bar lines, loop and settings that decide where windows lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Listening {
    pub bars: Bars,
    /// The loop, if the transport is inside one.
    pub looped: Option<Span>,
    pub input: Input,
    pub seed_length: u8,
}

impl Listening {
    pub fn new(bars: Bars, looped: Option<Span>, settings: &Settings) -> Self {
        Self { bars, looped, input: settings.input, seed_length: settings.seed_length }
    }

    /// Whether each bar is remembered in its place. Otherwise one window gives the seed.
    pub(super) fn remembers(self) -> bool {
        !self.input.keeps_its_seed()
    }
}
