//! What passes between the engine and its host.

use crate::harmony::Chord;
use crate::midi::{Channel, Control, Expression, Key, Velocity};

/// Levels run from 0 to 1, so that what is passed through keeps its resolution.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Event {
    NoteOn(Channel, Key, f32),
    NoteOff(Channel, Key, f32),
    /// Releases a key on every channel. Only hosts send it.
    KeyOff(Key, f32),
    /// Releases every key of one channel or of all. Only hosts send it.
    AllOff(Option<Channel>),
    Expression(Channel, Key, Expression, f32),
    Control(Channel, Control),
    SysEx(SysExId),
}

/// The number of a System Exclusive message in its block. The plugin keeps the bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct SysExId(pub u16);

impl Velocity {
    pub fn from_level(level: f32) -> Self {
        Self::clamped((level * 127.0).round() as i64)
    }

    pub fn level(self) -> f32 {
        f32::from(self.get()) / 127.0
    }
}

/// What the engine needs of whatever runs it, for the length of one block.
pub(crate) trait Host {
    /// The next event that comes in, with its sample in the block. They come in order.
    fn receive(&mut self) -> Option<(u32, Event)>;

    /// Whether the host took the event. The engine sends them in order.
    fn send(&mut self, sample: u32, event: Event) -> bool;

    /// Gives the worker a moment, if this block may take longer than real time allows.
    fn wait(&mut self) -> bool;

    /// Preview's chord from `sample` on. It is no event, and never leaves as MIDI.
    fn accompany(&mut self, _sample: u32, _chord: Option<Chord>) {}
}
