//! How notes move from one chord to another. Nothing here allocates, so the audio thread may use it.

use super::palette::{Palette, Semitones};
use crate::harmony::Chord;
use crate::pitch::Classes;
use crate::settings::Fit;

/// For each pitch class, the semitones that it moves by.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Moves {
    of_class: [i8; 12],
    /// The move of a figure's lowest note, if that is of this class.
    of_bass: Option<(usize, i8)>,
}

impl Moves {
    pub fn new(fit: Fit, from: Palette, to: Palette) -> Self {
        match from.chord.zip(to.chord) {
            Some((old, new)) if fit == Fit::Root && old != new => {
                Self::with_root(old, from, new, to)
            }
            _ => Self::nearest(from, to),
        }
    }

    /// Each tone of the chord goes to another of the new one, by the least in all and with no two
    /// crossing. Other notes keep their place between them.
    pub fn nearest(from: Palette, to: Palette) -> Self {
        let mut moves = Self::default();
        if from.chord == to.chord || to.chord.is_none() {
            return moves;
        }
        let chord_tones = from.chord.map(|_| from.tones).unwrap_or_default();
        let (old, new) = (chord_tones.count() as i64, to.tones.count() as i64);
        // The new chord's tones are numbered upwards for ever, and tone i of the old one takes the
        // number that is as far through the octave.
        let mut new_tones = [0; 12];
        new_tones.iter_mut().zip(to.tones.iter()).for_each(|(it, class)| *it = class as i64);
        let rung =
            |number: i64| new_tones[number.rem_euclid(new) as usize] + 12 * number.div_euclid(new);
        let shifts = |first: i64| {
            let tones = chord_tones.iter().zip(0..);
            tones.map(move |(class, i)| {
                (class, rung((first + i * new).div_euclid(old)) - class as i64)
            })
        };
        // Of a chord with more tones than there are voices, the third and the seventh tell most.
        let telling = to.chord.map_or([None; 2], |chord| {
            [chord.third(), chord.seventh()].map(|height| Some(chord.root() + height?))
        });
        let cost = |&first: &i64| {
            let (mut reached, mut distance) = (Classes::default(), 0);
            for (class, shift) in shifts(first) {
                reached = reached.with((class as i64 + shift).rem_euclid(12) as usize);
                distance += shift * shift;
            }
            let missed = telling.map(|tone| tone.is_some_and(|tone| !reached.contains(tone)));
            distance + cost_of(missed.into_iter().zip([8, 3]))
        };
        let best = (-old * new..=old * new).min_by_key(cost).unwrap_or(0);
        for class in 0..12 {
            let pitch = class as i64;
            let in_scale = to.scale.nearest(pitch);
            let is_free = from.chord.is_some() && (!to.rubs(in_scale) || from.rubs(pitch));
            let moved = if is_free { in_scale } else { to.tones.nearest(pitch) };
            moves.of_class[class] = (moved - pitch) as i8;
        }
        shifts(best).for_each(|(class, shift)| moves.of_class[class] = shift as i8);
        moves
    }

    /// Everything moves with the root, by at most a tritone, and keeps its place in the chord.
    fn with_root(old: Chord, from: Palette, new: Chord, to: Palette) -> Self {
        let shift = shortest(old.root(), new.root());
        let root = new.root() as i64;
        let height_in_new = |height: usize| {
            let counterpart = if height == 0 {
                Some(0)
            } else if Some(height) == old.third() {
                new.third().or(new.fifth())
            } else if Some(height) == old.fifth() {
                new.fifth()
            } else if Some(height) == old.seventh() {
                new.seventh().or(Some(12))
            } else {
                None
            };
            if let Some(counterpart) = counterpart {
                return counterpart as i64;
            }
            let pitch = (old.root() + height) as i64;
            // A chromatic note, such as a blue third or a leading note, stays chromatic.
            if !from.scale.has(pitch) {
                return height as i64;
            }
            let in_scale = same_degree(height as i64, root, to);
            let is_a_new_clash = to.rubs(in_scale) && !from.rubs(pitch);
            (if is_a_new_clash { to.tones.nearest(in_scale) } else { in_scale }) - root
        };
        let of_class: [i8; 12] = std::array::from_fn(|class| {
            let height = (class + 12 - old.root()) % 12;
            (shift + height_in_new(height) - height as i64) as i8
        });
        // A bass on the root or on the slash goes to the new chord's bass.
        Self { of_class, of_bass: Some((old.bass(), shortest(old.bass(), new.bass()) as i8)) }
    }

    pub fn apply(&self, pitch: Semitones) -> Semitones {
        pitch + i64::from(self.of_class[pitch.rem_euclid(12) as usize])
    }

    /// For the lowest note of a figure.
    pub fn apply_to_bass(&self, pitch: Semitones) -> Semitones {
        match self.of_bass {
            Some((class, shift)) if pitch.rem_euclid(12) as usize == class => {
                pitch + i64::from(shift)
            }
            _ => self.apply(pitch),
        }
    }
}

/// In semitones from one pitch class to another, down if that is as short.
fn shortest(from: usize, to: usize) -> i64 {
    (to as i64 - from as i64 + 6).rem_euclid(12) - 6
}

/// The pitch of the scale that is the same interval above `root`, major or minor.
fn same_degree(height: i64, root: Semitones, palette: Palette) -> Semitones {
    let other = match height {
        1 | 3 | 5 | 8 | 10 => height + 1,
        _ => height - 1,
    };
    let mut either = [root + height, root + other].into_iter();
    either.find(|&pitch| palette.scale.has(pitch)).unwrap_or(palette.scale.nearest(root + height))
}

/// The sum for the faults that are made.
pub(crate) fn cost_of(faults: impl IntoIterator<Item = (bool, i64)>) -> i64 {
    faults.into_iter().map(|(is_made, cost)| if is_made { cost } else { 0 }).sum()
}
