//! A soft organ, for the chords. A tone that two chords share is held through the change.

use std::f64::consts::TAU;

use super::usable_rate;
use crate::harmony::Chord;

/// The bass takes the octave from this key, G2, and the chord's tones the octave above.
const LOWEST_KEY: usize = 43;
/// Of one pipe. A whole chord is softer than one note of the keys at a usual velocity.
const LEVEL: f64 = 0.018;
/// The second partial's share, which lets small speakers carry the bass.
const OVERTONE: f64 = 0.4;
/// Seconds in which a pipe comes in or goes out.
const FADE: f64 = 0.03;

/// Its output depends on the chords alone, not on how it is cut into blocks.
#[derive(Debug, Clone)]
pub(crate) struct Pad {
    chord: Option<Chord>,
    /// One for each key, from the lowest.
    pipes: [Pipe; 24],
    /// How far a pipe's level moves in a sample.
    slope: f64,
}

impl Pad {
    pub fn new(sample_rate: f32) -> Self {
        let sample_rate = usable_rate(sample_rate);
        let pipes = std::array::from_fn(|index| {
            let hertz = 440.0 * (((LOWEST_KEY + index) as f64 - 69.0) / 12.0).exp2();
            let (sin, cos) = (TAU * hertz / sample_rate).sin_cos();
            Pipe { point: (1.0, 0.0), turn: (cos, sin), level: 0.0, is_open: false }
        });
        Self { chord: None, pipes, slope: LEVEL / (FADE * sample_rate) }
    }

    pub fn chord(&self) -> Option<Chord> {
        self.chord
    }

    pub fn play(&mut self, chord: Option<Chord>) {
        self.chord = chord;
        for (index, pipe) in self.pipes.iter_mut().enumerate() {
            let class = (LOWEST_KEY + index) % 12;
            pipe.is_open = chord.is_some_and(|it| {
                if index < 12 { it.bass() == class } else { it.tones().contains(class) }
            });
        }
    }

    /// Stops every pipe at once.
    pub fn silence(&mut self) {
        self.play(None);
        self.pipes.iter_mut().for_each(|pipe| pipe.level = 0.0);
    }

    /// Adds the next samples to `out`.
    pub fn add_to(&mut self, out: &mut [f32]) {
        for pipe in self.pipes.iter_mut().filter(|pipe| pipe.is_open || pipe.level > 0.0) {
            pipe.add_to(out, self.slope);
        }
    }
}

/// A point that goes round the unit circle, turned once for each sample.
#[derive(Debug, Clone, Copy)]
struct Pipe {
    point: (f64, f64),
    turn: (f64, f64),
    level: f64,
    is_open: bool,
}

impl Pipe {
    fn add_to(&mut self, out: &mut [f32], slope: f64) {
        if self.level == 0.0 {
            self.point = (1.0, 0.0);
        }
        let ((mut x, mut y), (cos, sin)) = (self.point, self.turn);
        let slope = if self.is_open { slope } else { -slope };
        for sample in out {
            (x, y) = (x * cos - y * sin, x * sin + y * cos);
            self.level = (self.level + slope).clamp(0.0, LEVEL);
            // The sine of twice the angle is 2xy.
            *sample += (self.level * (y + OVERTONE * 2.0 * x * y)) as f32;
        }
        self.point = (x, y);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A tenth of a second of each chord, and then of none.
    fn played(block: usize) -> Vec<f32> {
        let chords = ["Am", "F/A", "Am"].map(|name| Chord::try_from(name.to_owned()).ok());
        let (mut pad, mut out) = (Pad::new(48_000.0), vec![0.0; 4 * 4_800]);
        for (part, chord) in out.chunks_mut(4_800).zip(chords.into_iter().chain([None])) {
            pad.play(chord);
            part.chunks_mut(block).for_each(|block| pad.add_to(block));
        }
        out
    }

    #[test]
    fn the_block_size_changes_no_sample() {
        assert_eq!(played(1), played(441));
    }

    #[test]
    fn chords_change_and_end_without_a_click() {
        let out = played(512);
        assert!(out.iter().any(|level| level.abs() > 0.03));
        assert!(out.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.005));
        assert!(out[16_000..].iter().all(|&level| level == 0.0));
    }
}
