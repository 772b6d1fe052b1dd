//! How much the players of each part change in a repeat, where, and with which moves.
//!
//! `cargo xtask count-taste` counts `shares`, `beats` and `INTERVALS`. Those of a melody are from 651
//! repeats and those of keys from 1,196 in POP909 (Wang et al. 2020, MIT), and those of drums from 519
//! in the Groove MIDI Dataset (Gillick et al. 2019, CC BY 4.0). A bass's are set by hand.
//! The odds of the moves start from what it counts of the ways of changing. They and the costs are
//! tuned on piano rolls and against people's repeats.

use crate::capture::Part;
use crate::phrase::terms::Kind;

pub(crate) struct Habits {
    /// For each bar of four, eight equally likely shares of its notes that change, in percent.
    pub shares: [[usize; 8]; 4],
    /// Equally likely ways in which four bars lean as a whole: how many notes they have, in percent
    /// of the seed's, where a bar changes much.
    pub fullness: [usize; 6],
    /// For each bar, the percent of those shares to ask for so that as much changes. Moves are of
    /// other sizes than people's changes, and a melody's last bar refuses most.
    pub daring: [usize; 4],
    /// The most that a second take asks of four bars, in percent. A tune is the soonest lost.
    pub utmost: usize,
    /// The share that changes at full Amount.
    pub boldest: usize,
    /// The odds of a change on each quarter of the bar.
    pub beats: [usize; 4],
    pub moves: &'static [(Kind, usize)],
    /// What it costs a bar to have one more of each trait than the seed has there, and one fewer.
    pub more: Traits,
    pub fewer: Traits,
}

/// What gives a bar its character.
#[derive(Debug, Default)]
pub(crate) struct Traits {
    pub notes: usize,
    /// Notes between the beats.
    pub offbeats: usize,
    /// Those between the eighths.
    pub syncopes: usize,
    /// Strikes that follow within a sixteenth.
    pub hurried: usize,
    /// The semitones that the top line moves by.
    pub motion: usize,
    pub repeats: usize,
    /// Notes outside the chord.
    pub tensions: usize,
}

impl Traits {
    pub fn all(&self) -> [usize; 7] {
        [
            self.notes,
            self.offbeats,
            self.syncopes,
            self.hurried,
            self.motion,
            self.repeats,
            self.tensions,
        ]
    }
}

const MELODY: Habits = Habits {
    shares: [
        [0, 0, 0, 0, 0, 14, 27, 58],
        [0, 0, 0, 0, 0, 15, 25, 47],
        [0, 0, 0, 10, 18, 30, 46, 66],
        [0, 0, 7, 20, 26, 38, 55, 83],
    ],
    fullness: [60, 80, 95, 100, 110, 135],
    daring: [72, 72, 80, 132],
    utmost: 42,
    boldest: 50,
    beats: [24, 25, 21, 31],
    moves: &[
        (Kind::Contour, 34),
        (Kind::Timing, 44),
        (Kind::Answer, 22),
        (Kind::Steps, 6),
        (Kind::Breath, 2),
    ],
    more: Traits {
        notes: 5,
        offbeats: 0,
        syncopes: 1,
        hurried: 0,
        motion: 3,
        repeats: 1,
        tensions: 0,
    },
    fewer: Traits {
        notes: 2,
        offbeats: 0,
        syncopes: 0,
        hurried: 0,
        motion: 0,
        repeats: 3,
        tensions: 3,
    },
};

const BASS: Habits = Habits {
    shares: [
        [0, 0, 0, 0, 0, 0, 20, 55],
        [0, 0, 0, 0, 0, 15, 25, 50],
        [0, 0, 0, 0, 0, 15, 30, 60],
        [0, 15, 22, 30, 40, 50, 70, 95],
    ],
    fullness: [35, 60, 90, 100, 120, 160],
    daring: [100, 100, 100, 76],
    utmost: 65,
    boldest: 50,
    // The first half of a bar holds the groove.
    beats: [10, 20, 28, 42],
    moves: &[
        (Kind::Answer, 40),
        (Kind::Approach, 30),
        (Kind::Octave, 10),
        (Kind::Restrike, 12),
        (Kind::Space, 14),
        (Kind::Push, 4),
        (Kind::Ghost, 3),
    ],
    more: Traits {
        notes: 7,
        offbeats: 1,
        syncopes: 4,
        hurried: 3,
        motion: 3,
        repeats: 0,
        tensions: 0,
    },
    fewer: Traits {
        notes: 4,
        offbeats: 0,
        syncopes: 1,
        hurried: 0,
        motion: 0,
        repeats: 6,
        tensions: 6,
    },
};

const KEYS: Habits = Habits {
    shares: [
        [0, 0, 15, 29, 41, 54, 68, 90],
        [0, 0, 0, 8, 24, 40, 53, 80],
        [0, 0, 0, 0, 15, 28, 44, 72],
        [0, 0, 10, 23, 35, 46, 60, 86],
    ],
    fullness: [60, 80, 100, 130, 165, 210],
    daring: [135; 4],
    utmost: 65,
    boldest: 54,
    beats: [22, 26, 25, 27],
    moves: &[
        (Kind::Voicing, 30),
        (Kind::Answer, 55),
        (Kind::Restrike, 18),
        (Kind::Space, 8),
        (Kind::Suspension, 5),
        (Kind::Push, 3),
    ],
    more: Traits {
        notes: 2,
        offbeats: 2,
        syncopes: 0,
        hurried: 1,
        motion: 0,
        repeats: 25,
        tensions: 1,
    },
    fewer: Traits {
        notes: 3,
        offbeats: 0,
        syncopes: 0,
        hurried: 0,
        motion: 0,
        repeats: 0,
        tensions: 0,
    },
};

const DRUMS: Habits = Habits {
    shares: [
        [6, 12, 17, 23, 29, 37, 46, 66],
        [6, 12, 17, 22, 26, 32, 40, 57],
        [6, 12, 16, 20, 25, 32, 40, 54],
        [10, 17, 25, 32, 38, 46, 59, 75],
    ],
    fullness: [85, 95, 100, 110, 120, 135],
    daring: [118; 4],
    utmost: 65,
    boldest: 58,
    beats: [23, 23, 24, 30],
    moves: &[
        (Kind::Answer, 70),
        (Kind::Hats, 16),
        (Kind::Ghost, 16),
        (Kind::Kick, 14),
        (Kind::Turnaround, 24),
    ],
    more: Traits {
        notes: 2,
        offbeats: 3,
        syncopes: 1,
        hurried: 0,
        motion: 0,
        repeats: 0,
        tensions: 0,
    },
    fewer: Traits {
        notes: 3,
        offbeats: 0,
        syncopes: 0,
        hurried: 0,
        motion: 0,
        repeats: 0,
        tensions: 0,
    },
};

pub(crate) fn habits(part: Part) -> &'static Habits {
    match part {
        Part::Melody => &MELODY,
        Part::Bass => &BASS,
        Part::Keys => &KEYS,
        Part::Drums => &DRUMS,
    }
}

/// Of a melody's moves, the percent that go by each number of semitones.
pub(crate) const INTERVALS: [u64; 13] = [25, 8, 35, 14, 4, 7, 0, 4, 1, 1, 0, 0, 1];

/// One take is nearly the last, and another reworks it: equally likely percents of a usual one.
pub(crate) const DARING: [usize; 6] = [35, 60, 85, 110, 145, 190];

/// Equally likely ways for four bars to go in pitch. A repeat more often lifts than sinks.
pub(crate) const LIFTS: [i64; 5] = [-1, 0, 0, 1, 1];

/// How much of a repeat's change the first statement gets, in percent.
pub(crate) const FIRST_STATEMENT: usize = 60;

/// The odds of a kick on each sixteenth of a beat.
pub(crate) const KICK_PLACES: [usize; 4] = [3, 1, 8, 4];

impl Kind {
    /// Those that only this part's player makes.
    pub(crate) fn moves_of(part: Part) -> impl Iterator<Item = Self> {
        habits(part).moves.iter().map(|it| it.0).filter(|it| it.is_a_move())
    }
}
