//! Random seeds of the kinds that musicians bring. Any change here changes the recipes, so none may
//! be made.

use xtask::clip::{Clip, Metre, Note};

use crate::recipes::Dice;

/// In ticks, as all times are here.
const QUARTER: i64 = 960;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Line,
    Chords,
    Drums,
    Loose,
    Typed,
    /// Long enough for several of Follow's windows.
    Song,
}

impl Kind {
    pub fn of(number: u64) -> Self {
        [Self::Line, Self::Chords, Self::Drums, Self::Loose, Self::Typed, Self::Song]
            [number as usize % 6]
    }
}

pub fn typed(dice: &mut Dice) -> String {
    let mut atoms = vec![dice.pick(&["0", "2", ". 1"]).to_owned()];
    for _ in 0..dice.between(0, 15) {
        atoms.push(if dice.one_in(3) { ".".into() } else { dice.between(-4, 8).to_string() });
    }
    atoms.join(" ")
}

pub fn played(kind: Kind, dice: &mut Dice) -> Clip {
    let metres = [(4, 4), (4, 4), (4, 4), (4, 4), (3, 4), (6, 8), (7, 8), (5, 4)];
    let (count, unit) = dice.pick(&metres);
    let bar = QUARTER * 4 * i64::from(count) / i64::from(unit);
    let bars = if kind == Kind::Song { dice.between(5, 14) } else { dice.pick(&[1, 2, 4, 4]) };
    let mut part = Part {
        grid: dice.pick(&[480, 480, 240, if unit == 4 { 320 } else { 240 }]),
        tonic: dice.between(52, 69),
        looseness: if kind == Kind::Loose { dice.between(8, 40) } else { 0 },
        notes: Vec::new(),
        dice,
    };
    let is_chordal = kind == Kind::Chords || (kind != Kind::Line && part.dice.one_in(3));
    let channel = part.dice.pick(&[1, 10, 10]);
    for start in (0..bars).map(|index| index * bar) {
        match kind {
            Kind::Drums => part.beat(start, start + bar, channel),
            _ => part.tune(start, start + bar, is_chordal),
        }
    }
    part.notes.sort_by(|a, b| a.start.total_cmp(&b.start));
    Clip { metre: Metre(count, unit), ..Clip::new(part.notes) }
}

struct Part<'a> {
    dice: &'a mut Dice,
    grid: i64,
    tonic: i64,
    /// How far from the grid a note may be.
    looseness: i64,
    notes: Vec<Note>,
}

impl Part<'_> {
    fn add(&mut self, start: i64, length: i64, key: i64, channel: u8) {
        let start = (start + self.dice.between(-self.looseness, self.looseness)).max(0);
        let [start, length] = [start, length].map(|ticks| ticks as f64 / QUARTER as f64);
        let velocity = self.dice.between(40, 127) as u8;
        self.notes.push(Note { start, length, key: key as u8, velocity, channel });
    }

    fn key(&self, degree: i64) -> i64 {
        self.tonic
            + degree.div_euclid(7) * 12
            + [0, 2, 4, 5, 7, 9, 11][degree.rem_euclid(7) as usize]
    }

    fn tune(&mut self, mut now: i64, end: i64, is_chordal: bool) {
        let (first, mut degree) = (now, self.dice.between(0, 7));
        while now < end {
            let gap = (self.grid * self.dice.pick(&[1, 1, 1, 2, 2, 3, 4, 8])).min(end - now);
            let length = (gap * self.dice.pick(&[4, 9, 10]) / 10 - 2 * self.looseness).max(30);
            degree += self.dice.pick(&[-3, -2, -1, -1, 0, 1, 1, 2, 4]);
            if now == first || !self.dice.one_in(7) {
                let accidental = i64::from(self.dice.one_in(25));
                self.add(now, length, self.key(degree) + accidental, 1);
                let lower = if is_chordal { self.dice.between(0, 4) as usize } else { 0 };
                for below in &[2, 4, 7, 11][..lower] {
                    let length = if self.dice.one_in(4) { length / 3 } else { length };
                    self.add(now, length, self.key(degree - below), 1);
                }
            }
            now += gap;
        }
    }

    fn beat(&mut self, start: i64, end: i64, channel: u8) {
        for now in (start..end).step_by(self.grid as usize) {
            let in_two_beats = (now - start) % (2 * QUARTER);
            let pieces = [
                (36, in_two_beats == 0 || self.dice.one_in(8)),
                (38, in_two_beats == QUARTER || self.dice.one_in(14)),
                (self.dice.pick(&[42, 42, 42, 42, 42, 46]), !self.dice.one_in(9)),
            ];
            for (key, _) in pieces.into_iter().filter(|&(_, is_struck)| is_struck) {
                self.add(now, 100, key, channel);
            }
        }
    }
}
