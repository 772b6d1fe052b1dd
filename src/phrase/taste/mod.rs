//! The odds and the strengths that make growth musical, as tables.
//!
//! The odds of edits are counted from 651 varied repeats in POP909 (Wang et al. 2020, MIT), with the
//! phrases that people labelled for Dai, Zhang and Dannenberg (2020, MIT). `cargo xtask count-taste`
//! counts the first three tables again from any folder of melodies. The other tables are set by
//! judging piano rolls. A change to any number changes the notes of saved songs.

pub(crate) mod drummers;
pub(crate) mod players;

/// Each move of a pitch in degrees, with its odds in percent of the likeliest.
pub(crate) const PITCH_MOVES: [(i64, usize); 8] =
    [(1, 100), (-1, 93), (2, 83), (-2, 56), (3, 72), (-3, 28), (4, 36), (-4, 23)];
/// Of a writer's changes, the shares in the last bar of four and in those before it.
pub(crate) const TOWARDS_THE_END: [usize; 4] = [43, 27, 14, 16];
/// A note is so many times as likely to change when its neighbour has.
pub(crate) const CLUSTERING: usize = 5;

/// Odds in percent of the likeliest change: for a note on an eighth, and for one between two.
pub(crate) mod retiming {
    pub const PUSH: [usize; 2] = [55, 20];
    /// A syncopation is more often straightened than made.
    pub const DELAY: [usize; 2] = [18, 90];
    pub const SPLIT: [usize; 2] = [26, 26];
    pub const TIE: [usize; 2] = [80, 80];
    pub const SKIP: [usize; 2] = [25, 25];
    pub const LENGTHEN: [usize; 2] = [90, 90];
    pub const SHORTEN: [usize; 2] = [45, 45];
}

/// Odds of added notes, in percent of the likeliest.
pub(crate) mod stepping {
    pub const PASSING_NOTE: usize = 100;
    pub const NEIGHBOUR: usize = 70;
    pub const PICKUP: usize = 60;
    /// Two notes or more, after a note of a beat or more.
    pub const RUN: usize = 20;
    pub const HURRIED_RUN: usize = 4;
}

/// How many times less a graft appeals for each fault.
pub(crate) mod rarer {
    pub const STEP_TO_A_NEW_PITCH: usize = 3;
    pub const MOVE_TO_A_NEW_PITCH: usize = 5;
    /// A long note outside the chord is a tension that the writer meant.
    pub const MOVING_A_TENSION: usize = 4;
    pub const ORNAMENT_OFF_THE_CHORD: usize = 4;
    pub const ORNAMENT_IN_AN_ECHOS_WAY: usize = 16;
    pub const HARMONY_OFF_THE_BEAT: usize = 6;
    pub const RUN_ON_A_SHORT_NOTE: usize = 4;
    pub const HURRIED_PROGRAM: usize = 16;
    pub const COVERING_A_DOWNBEAT: usize = 64;
    pub const COVERING_A_BEAT: usize = 4;
    pub const COVERING_A_NOTE: usize = 2;
}

/// Velocities, in percent of the note that is grafted on.
pub(crate) mod velocity {
    pub const HARMONY: u8 = 85;
    pub const GHOST: u8 = 55;
    pub const RUN_ON_A_BEAT: u8 = 92;
    pub const RUN_OFF_THE_BEAT: u8 = 82;
    /// For a note that an edit adds: between eighths, on an offbeat, a beat and a downbeat.
    pub const ADDED: [i64; 4] = [86, 92, 98, 98];
}

/// How firmly a note holds out against Thin: between eighths, on an offbeat, a beat and a downbeat.
pub(crate) const FIRMNESS: [i64; 4] = [0, 32, 72, 128];

/// The strokes of a beat of a drum fill. Each is as likely as it is often listed.
pub(crate) const FILLS_IN_FOUR: [&str; 9] =
    ["xxxx", "xxxx", "xxxx", "x.xx", "x.xx", "xxx.", "xx.x", ".xxx", "x.x."];
pub(crate) const FILLS_IN_THREE: [&str; 5] = ["xxx", "xxx", "xxx", "x.x", ".xx"];
