//! Finds playing that keeps time, but steadily off the song's grid.

use crate::midi::PlayedNote;
use crate::time::{Metre, Ticks};

/// Notes so close together are one onset.
const RAGGED: Ticks = Ticks(50);
/// How far from its place a note may be when it is played, and when it is programmed.
const LOOSE: Ticks = Ticks(35);
const EXACT: Ticks = Ticks(5);
/// A shift that is nearer than this to a multiple of a 16th is feel, or syncopation.
const SMALLEST: Ticks = Ticks(45);
const EIGHTH_TRIPLET: Ticks = Ticks(320);
const MOST_ONSETS: usize = 128;

/// How late the notes are, up to a beat either way, if they all are by the same amount. They are in
/// order, and timed from a bar line.
pub(crate) fn steady_shift(notes: &[PlayedNote], metre: Metre) -> Option<Ticks> {
    let chords = notes.chunk_by(|a, b| b.start - a.start <= RAGGED);
    let onsets: Vec<_> = chords.map(|it| it[it.len() / 2].start).take(MOST_ONSETS).collect();
    // A few loose notes fit some shift by chance.
    let tolerance = match onsets.len() {
        ..4 => return None,
        4..10 => EXACT,
        _ => LOOSE,
    };
    let places = |shift: Ticks| {
        onsets.iter().filter_map(move |&at| Place::near(at - shift, metre, tolerance))
    };
    if !is_astray(&onsets, metre) {
        return None;
    }
    let merit = |&shift: &Ticks| {
        let opens_a_bar = distance(onsets[0] - shift, metre.bar()).abs() <= tolerance;
        let weight = places(shift).map(|place| place.weight).sum::<i64>();
        (weight + 4 * i64::from(opens_a_bar), -shift.abs())
    };
    let rough = (-metre.beat().0..metre.beat().0).step_by(5).map(Ticks).max_by_key(merit)?;
    let mut errors: Vec<_> = places(rough).map(|place| place.error).collect();
    errors.sort_unstable();
    let shift = rough + *errors.get(errors.len() / 2)?;
    let is_steady = places(shift).count() * 10 >= onsets.len() * 9;
    (is_steady && distance(shift, Ticks::SIXTEENTH).abs() >= SMALLEST).then_some(shift)
}

/// Whether the onsets make no sense where they are: few are on a 16th, and they are not just the
/// swung offbeats.
fn is_astray(onsets: &[Ticks], metre: Metre) -> bool {
    let in_bar = || onsets.iter().map(|&at| at % metre.bar());
    let on_the_grid = in_bar().filter(|&at| distance(at, Ticks::SIXTEENTH).abs() <= LOOSE).count();
    let is_swung = |at| distance(at + EIGHTH_TRIPLET, Ticks::QUARTER).abs() <= LOOSE;
    on_the_grid * 4 <= onsets.len() && !in_bar().all(is_swung)
}

/// From the nearest line of `grid`.
fn distance(at: Ticks, grid: Ticks) -> Ticks {
    at - at.round(grid)
}

/// A place in the bar where a note is likely.
struct Place {
    weight: i64,
    error: Ticks,
}

impl Place {
    /// The strongest within `tolerance`.
    fn near(at: Ticks, metre: Metre, tolerance: Ticks) -> Option<Self> {
        let in_bar = (at + tolerance) % metre.bar() - tolerance;
        let grids = [
            (metre.bar(), 6),
            (metre.beat(), 4),
            (Ticks::EIGHTH, 3),
            (Ticks::SIXTEENTH, 2),
            (EIGHTH_TRIPLET, 1),
        ];
        let mut places =
            grids.into_iter().map(|(grid, weight)| Self { weight, error: distance(in_bar, grid) });
        places.find(|place| place.error.abs() <= tolerance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::midi::{Channel, Key, Velocity};

    const TUNE: [i64; 12] = [0, 960, 1920, 2400, 2880, 3840, 4800, 5760, 7680, 8400, 8640, 9600];

    fn shift_of(starts: impl IntoIterator<Item = i64>) -> Option<i64> {
        let note = |start| PlayedNote {
            start: Ticks(start),
            key: Key::MIDDLE_C,
            length: Ticks::SIXTEENTH,
            velocity: Velocity::DEFAULT,
            channel: Channel::FIRST,
        };
        steady_shift(&Vec::from_iter(starts.into_iter().map(note)), Metre::COMMON).map(|it| it.0)
    }

    #[test]
    fn a_tune_that_is_steadily_early_or_late_gives_its_shift() {
        for shift in [-100, 70, 130, 320, 400, 640, 850] {
            assert_eq!(shift_of(TUNE.map(|start| start + shift)), Some(shift));
            let loose = TUNE.iter().zip([-20, 0, 15].iter().cycle()).map(|(a, b)| a + b + shift);
            assert!(shift_of(loose).is_some_and(|found| (found - shift).abs() <= 20), "{shift}");
        }
    }

    #[test]
    fn feel_syncopation_swing_and_triplets_are_no_shift() {
        for shift in [0, 30, -30, 240, 480] {
            assert_eq!(shift_of(TUNE.map(|start| start + shift)), None);
        }
        for (first, step) in [(640, 960), (0, 320), (0, 160), (0, 120), (0, 80), (0, 437)] {
            assert_eq!(shift_of((0..24).map(|index| first + index * step)), None, "{step}");
        }
    }
}
