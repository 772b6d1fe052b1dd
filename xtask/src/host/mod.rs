//! A headless host for both formats.
//!
//! A [`Song`] is one [`Plugin`] and a [`Deck`]. The deck is the transport and the track: it cuts
//! time into blocks, and all that comes back goes through its one checker.

mod checker;
mod clap;
mod deck;
pub mod place;
mod song;
#[cfg(feature = "vst3")]
mod vst3;
#[cfg(all(feature = "vst3", target_os = "linux"))]
pub mod vst3_window;
#[cfg(windows)]
pub mod win32;
#[cfg(target_os = "linux")]
pub mod window;

use anyhow::Result;

pub use self::checker::{Heard, Moment, Take};
pub use self::clap::{Clap, ClapProcessor};
pub use self::deck::{Deck, Report, Wrap};
pub use self::song::Song;
#[cfg(feature = "vst3")]
pub use self::vst3::Vst3;
use crate::clip::Metre;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Setup {
    pub sample_rate: f64,
    pub largest_block: u32,
    /// Whether the plugin is told that this is a bounce.
    pub offline: bool,
}

impl Default for Setup {
    fn default() -> Self {
        Self { sample_rate: 48_000.0, largest_block: 512, offline: true }
    }
}

/// What the host says at the start of a block. Positions are in quarter notes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Transport {
    pub playing: bool,
    pub position: Option<f64>,
    pub seconds: f64,
    pub tempo: Option<f64>,
    pub metre: Metre,
    pub bar_start: f64,
    pub looped: Option<(f64, f64)>,
}

/// An event, in or out. Channels count from 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Message {
    On {
        channel: u8,
        key: u8,
        velocity: u8,
    },
    Off {
        channel: u8,
        key: u8,
    },
    /// On whichever channel it is down. Only CLAP can say so.
    OffAnywhere {
        key: u8,
    },
    /// A note-on that gives its note an id.
    OnWithId {
        channel: u8,
        key: u8,
        id: u32,
    },
    /// A note-on with a tuning of its own. Only VST3 can say so.
    TunedOn {
        channel: u8,
        key: u8,
        cents: f32,
    },
    /// Only CLAP can say so.
    OffById {
        id: u32,
    },
    /// `kind` is the number that both formats have for it.
    ExpressionById {
        id: u32,
        kind: u32,
        value: f64,
    },
    /// Any but tuning, as the plugin sends it.
    Expression {
        channel: u8,
        key: u8,
        kind: u32,
        value: f64,
    },
    Tuning {
        channel: u8,
        key: u8,
        semitones: f64,
    },
    Control {
        channel: u8,
        controller: u8,
        value: u8,
    },
    /// Centred at 8,192.
    Bend {
        channel: u8,
        value: u16,
    },
    Pressure {
        channel: u8,
        value: u8,
    },
    SysEx(&'static [u8]),
    /// What a CLAP host adds to a parameter's value.
    Modulation {
        id: u32,
        steps: f64,
    },
    /// A parameter's id, and its value as a fraction of its range.
    Parameter {
        id: u32,
        fraction: f64,
    },
    /// The user has taken hold of a parameter in the editor, or let go.
    Gesture {
        id: u32,
        begins: bool,
    },
    Transport(Transport),
}

/// A message with its sample in the block.
pub type Timed = (u32, Message);

#[derive(Debug, Clone, PartialEq)]
pub struct Parameter {
    pub id: u32,
    pub name: String,
    /// One less than the number of its values.
    pub steps: u32,
    pub default: u32,
    pub is_automatable: bool,
    pub is_bypass: bool,
}

/// One call of `process`.
pub struct Block<'a> {
    /// `None` from a host that has no transport.
    pub transport: Option<Transport>,
    pub input: &'a [Timed],
    pub output: &'a mut Vec<Timed>,
    /// The host takes no more events than this.
    pub capacity: usize,
    /// Left and right, each as long as the block.
    pub audio: [&'a mut [f32]; 2],
}

/// An instance's side on the audio thread.
pub trait Processor {
    fn process(&mut self, block: Block<'_>);
    fn reset(&mut self);
}

/// An instance's side on the main thread.
pub trait Plugin {
    /// Deactivates it first if need be.
    fn activate(&mut self, setup: Setup);
    fn processor(&mut self) -> &mut dyn Processor;
    fn parameters(&mut self) -> Vec<Parameter>;
    /// Counted in steps from the bottom of the range.
    fn value(&mut self, parameter: &Parameter) -> u32;
    fn show(&mut self, parameter: &Parameter, value: u32) -> String;
    fn parse(&mut self, parameter: &Parameter, text: &str) -> Option<u32>;
    /// The framework's JSON, which is the same in both formats.
    fn save(&mut self) -> Vec<u8>;
    fn load(&mut self, state: &[u8]) -> Result<()>;
}
