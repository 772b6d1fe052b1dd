//! The lanes that the soak plays.

use std::fmt;

use anyhow::Result;
use xtask::host::{Clap, Message, Parameter, Song};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Automation {
    None,
    One(&'static str),
    Several,
}

const SEVERAL: [&str; 4] = ["k", "Variation", "Mode", "Thin"];
/// In quarter notes. A lane ramps and jumps by turns, for so long each.
const TURN: f64 = 16.0;
/// A ramp's points fall on every part of the beat, and inside blocks.
const RAMP: f64 = 0.1237;
/// A jump falls on a step, where a note may be due on the very same sample.
const JUMP: f64 = 0.5;

impl Automation {
    pub const ALL: [Self; 8] = [
        Self::None,
        Self::One("k"),
        Self::One("Mode"),
        Self::One("Chord 2"),
        Self::One("Scale"),
        Self::One("Blend"),
        Self::One("Thin"),
        Self::Several,
    ];

    /// In order of position. `track` makes them differ from those of other tracks.
    pub fn points(self, song: &Song<Clap>, length: f64, track: u32) -> Result<Vec<(f64, Message)>> {
        let names = match &self {
            Self::None => &[],
            Self::One(name) => std::slice::from_ref(name),
            Self::Several => &SEVERAL,
        };
        let mut points = Vec::new();
        for (name, number) in names.iter().zip(track / Self::ALL.len() as u32..) {
            points.extend(lane(&song.parameter(name)?, length, number));
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(points)
    }

    /// One parameter is promised to be on time from its second move.
    pub fn promised_from(self, points: &[(f64, Message)]) -> f64 {
        let second_move = points.get(1).filter(|_| matches!(self, Self::One(_)));
        // Its own sample may round to just before it.
        second_move.map_or(0.0, |(position, _)| position - 0.001)
    }
}

/// Each point moves the parameter. Lanes of odd `number` begin with jumps.
fn lane(parameter: &Parameter, length: f64, number: u32) -> Vec<(f64, Message)> {
    let (mut points, mut position, mut value) = (Vec::new(), 0.0, parameter.default);
    let values = parameter.steps + 1;
    while position < length {
        let jumps = ((position / TURN) as u32 + number) % 2 == 1;
        let scrambled = (points.len() as u32 + 977 * number).wrapping_mul(2_654_435_761) >> 8;
        value = (value + 1 + if jumps { scrambled % (values - 1) } else { 0 }) % values;
        points.push((position, parameter.change_to(value)));
        position = if jumps { ((position / JUMP).floor() + 1.0) * JUMP } else { position + RAMP };
    }
    points
}

impl fmt::Display for Automation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("None"),
            Self::One(name) => f.write_str(name),
            Self::Several => write!(f, "{} at once", SEVERAL.join(", ")),
        }
    }
}
