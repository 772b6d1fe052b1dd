//! MIDI's small numbers, as types that cannot hold a value out of range.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::time::{Span, Ticks};

/// A number that is no key, velocity or channel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{name} must be from {min} to {max}")]
pub(crate) struct OutOfRange {
    name: &'static str,
    min: u8,
    max: u8,
}

macro_rules! bounded {
    ($(#[$doc:meta])* $name:ident, $min:literal..=$max:literal) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(try_from = "u8")]
        pub(crate) struct $name(u8);

        impl $name {
            /// The value in range that is nearest to `value`.
            pub const fn clamped(value: i64) -> Self {
                Self(if value < $min { $min } else if value > $max { $max } else { value as u8 })
            }

            pub const fn get(self) -> u8 {
                self.0
            }
        }

        impl TryFrom<u8> for $name {
            type Error = OutOfRange;

            fn try_from(value: u8) -> Result<Self, Self::Error> {
                let error = OutOfRange { name: stringify!($name), min: $min, max: $max };
                ($min..=$max).contains(&value).then_some(Self(value)).ok_or(error)
            }
        }
    };
}

bounded! {
    /// A MIDI key. Middle C is 60, and is called C4.
    Key, 0..=127
}
bounded! {
    /// How hard a key is struck. Zero would be a note-off.
    Velocity, 1..=127
}
bounded! {
    /// A channel as musicians count them, from 1.
    Channel, 1..=16
}

impl Key {
    pub const MIDDLE_C: Self = Self(60);
    pub const CLASS_NAMES: [&str; 12] =
        ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];

    pub fn index(self) -> usize {
        self.0.into()
    }

    /// Semitones above the C below.
    pub fn class(self) -> usize {
        self.index() % 12
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", Self::CLASS_NAMES[self.class()], i32::from(self.0) / 12 - 1)
    }
}

impl Velocity {
    /// For notes that were written and not played.
    pub const DEFAULT: Self = Self(96);

    pub fn scaled(self, percent: u8) -> Self {
        Self::clamped((i64::from(self.0) * i64::from(percent) + 50) / 100)
    }
}

impl Default for Channel {
    fn default() -> Self {
        Self::FIRST
    }
}

impl Channel {
    pub const FIRST: Self = Self(1);
    /// Where General MIDI keeps its drums.
    pub const DRUMS: Self = Self(10);

    /// Counts from 0, and wraps after the sixteenth.
    pub fn from_index(index: usize) -> Self {
        Self((index % 16) as u8 + 1)
    }

    pub fn index(self) -> usize {
        usize::from(self.0) - 1
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (0..16).map(Self::from_index)
    }
}

/// A note as it came in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct PlayedNote {
    pub start: Ticks,
    pub key: Key,
    pub length: Ticks,
    pub velocity: Velocity,
    pub channel: Channel,
}

impl PlayedNote {
    pub fn end(&self) -> Ticks {
        self.start + self.length
    }

    pub fn span(&self) -> Span {
        Span::new(self.start, self.end())
    }

    pub fn moved(self, by: Ticks) -> Self {
        Self { start: self.start + by, ..self }
    }
}

/// A property of one sounding note.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Expression {
    Pressure,
    /// In semitones.
    Tuning,
    Volume,
    Pan,
    Vibrato,
    Intensity,
    Brightness,
}

/// A message for a whole channel. Its levels run from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Control {
    Controller(u8, f32),
    Bend(f32),
    Pressure(f32),
    Program(u8),
}

impl Control {
    pub const PEDAL: u8 = 64;
    pub const ALL_SOUND_OFF: u8 = 120;
    pub const CENTRED: f32 = 0.5;

    /// The message that resets this one, if it is a pedal that is down or a bend off centre.
    pub fn let_go(self) -> Option<Self> {
        match self {
            Self::Controller(Self::PEDAL, level) if level > 0.0 => {
                Some(Self::Controller(Self::PEDAL, 0.0))
            }
            // MIDI's centre, 8192 of 16,383, is a hair over a half.
            Self::Bend(level) if (level - Self::CENTRED).abs() > 0.75 / 16_383.0 => {
                Some(Self::Bend(Self::CENTRED))
            }
            _ => None,
        }
    }

    /// All Sound Off, All Notes Off, and the mode messages that imply it.
    pub fn ends_notes(self) -> bool {
        matches!(self, Self::Controller(Self::ALL_SOUND_OFF | 123..=127, _))
    }
}
