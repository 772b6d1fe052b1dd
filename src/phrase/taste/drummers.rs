//! What drummers play in the last two beats of a fill, sixteenth by sixteenth, in percent.
//!
//! `cargo xtask count-taste` counts it from 284 fills in straight styles of the Groove MIDI Dataset
//! (Gillick et al. 2019, CC BY 4.0).

/// What the hands do. The tables are in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stroke {
    Rest,
    Snare,
    Tom,
    SnareAndTom,
    Cymbal,
    Crash,
}

pub(crate) const STROKES: [Stroke; 6] =
    [Stroke::Rest, Stroke::Snare, Stroke::Tom, Stroke::SnareAndTom, Stroke::Cymbal, Stroke::Crash];

pub(crate) const FIRST: [usize; 6] = [15, 48, 19, 11, 6, 1];

/// On an eighth and between two, with a row for each stroke before.
pub(crate) const NEXT: [[[usize; 6]; 6]; 2] = [
    [
        [37, 23, 26, 8, 5, 1],
        [14, 58, 20, 4, 3, 1],
        [15, 16, 67, 1, 1, 1],
        [4, 14, 11, 71, 0, 0],
        [26, 29, 6, 0, 38, 0],
        [20, 40, 0, 0, 0, 40],
    ],
    [
        [63, 18, 15, 1, 4, 1],
        [26, 52, 17, 1, 3, 1],
        [31, 15, 50, 1, 0, 3],
        [43, 17, 9, 31, 0, 0],
        [33, 25, 2, 0, 40, 0],
        [33, 33, 0, 0, 0, 33],
    ],
];

/// A kick under each stroke, on an eighth and between two.
pub(crate) const KICK: [[usize; 6]; 2] = [[11, 5, 6, 7, 21, 42], [15, 3, 4, 0, 38, 56]];

/// A flam or a double.
pub(crate) const DOUBLE: [usize; 6] = [0, 24, 14, 18, 0, 0];

/// The hi-hat's pedal, on each sixteenth of a beat.
pub(crate) const PEDAL: [usize; 4] = [16, 2, 2, 4];

/// Equally likely velocities of the snare and of a tom, in percent of the hardest.
pub(crate) const VELOCITY: [[u8; 6]; 2] = [[30, 44, 65, 84, 100, 100], [51, 66, 78, 88, 100, 100]];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gait {
    Sixteenths,
    Eighths,
    /// With rests, as the tables say.
    Broken,
}

/// Set by hand.
pub(crate) const GAITS: [(Gait, usize); 3] =
    [(Gait::Sixteenths, 40), (Gait::Eighths, 12), (Gait::Broken, 48)];
