//! Turns the degrees of an ornament into pitches over a chord.

use std::ops::RangeInclusive;

use super::fitting::Fitting;
use crate::phrase::analysis::{Palette, Semitones, Tone, cost_of};

/// The degrees that an ornament has besides 0.
#[derive(Debug, Clone)]
pub(crate) struct Degrees {
    /// Outwards from 0: the positive ones going up, and then the negative ones going down.
    degrees: Vec<i64>,
    /// From the lowest degree to the highest, with 0.
    range: RangeInclusive<i64>,
}

/// The pitch of each degree of a figure.
pub(crate) struct DegreePitches {
    lowest: i64,
    /// By degree, from `lowest` up.
    pitches: Vec<Option<Semitones>>,
}

impl DegreePitches {
    pub fn of(&self, degree: i64) -> Option<Semitones> {
        *self.pitches.get(usize::try_from(degree - self.lowest).ok()?)?
    }
}

impl Degrees {
    pub fn new(degrees: impl IntoIterator<Item = i64>) -> Self {
        let mut degrees: Vec<_> = degrees.into_iter().filter(|&degree| degree != 0).collect();
        degrees.sort_unstable_by_key(|&degree| (degree < 0, degree.abs()));
        degrees.dedup();
        let all = || degrees.iter().copied();
        Self { range: all().fold(0, i64::min)..=all().fold(0, i64::max), degrees }
    }

    /// Whether it only repeats its note.
    pub fn is_empty(&self) -> bool {
        self.degrees.is_empty()
    }

    /// Whether it leaves its note by a step, as a turn or a run does.
    pub fn starts_by_step(&self) -> bool {
        self.degrees.iter().any(|degree| degree.abs() == 1)
    }

    /// The nearest tone of the chord to `pitch`, on the side that the figure leaves free.
    pub fn resolved(&self, palette: Palette, pitch: Semitones) -> Semitones {
        let away = self.degrees.first().map_or(-1, |degree| -degree.signum());
        if palette.tones.has(pitch) { pitch } else { palette.tones.next(pitch, away) }
    }

    /// For notes in a row. A degree that leaps is a tone of the chord, and one that steps is the
    /// next note of its scale. They keep their order, and no two are alike.
    pub fn in_a_row(&self, fitting: &Fitting, palette: Palette, base: &Tone) -> DegreePitches {
        let octave = fitting.theme.key.scale.degrees_per_octave();
        self.outwards(fitting.pitch(base), |degree, (inner_degree, inner)| {
            let direction = degree.signum();
            if degree - inner_degree == direction {
                return Some(palette.scale.next(inner, direction));
            }
            let nearest = |degree| palette.tones.nearest(fitting.pitch_moved(base, degree));
            let leads_to_an_octave =
                (degree + direction) % octave == 0 && self.degrees.contains(&(degree + direction));
            let before_octave = || palette.scale.next(nearest(degree + direction), -direction);
            let is_beyond = |pitch: &Semitones| (pitch - inner) * direction > 0;
            let leading = leads_to_an_octave.then(before_octave).filter(is_beyond);
            let wanted = leading.or_else(|| Some(nearest(degree)).filter(is_beyond));
            Some(wanted.unwrap_or_else(|| palette.tones.next(inner, direction)))
        })
    }

    /// For notes that sound with the `melody`: tones of the chord on their own side of it, and none
    /// a second or a seventh away. `before` gives the pitch that a degree's voice comes from.
    pub fn together(
        &self,
        fitting: &Fitting,
        palette: Palette,
        melody: &Tone,
        before: impl Fn(i64) -> Option<Semitones>,
    ) -> DegreePitches {
        let tune = fitting.pitch(melody);
        let octave = fitting.theme.key.scale.degrees_per_octave();
        self.outwards(tune, |degree, (_, inner)| {
            let (wanted, before) = (fitting.pitch_moved(melody, degree), before(degree));
            if degree % octave == 0 && (wanted - inner) * degree > 0 {
                return Some(wanted);
            }
            let interval = |pitch: Semitones| (pitch - tune).abs() % 12;
            let cost = |&pitch: &Semitones| {
                let is_hollow =
                    interval(pitch) != interval(wanted) && matches!(interval(pitch), 0 | 5 | 7);
                let faults =
                    [(!fitting.is_in_range(pitch), 100), (interval(pitch) == 6, 8), (is_hollow, 4)];
                let leap = before.map_or(0, |before| (pitch - before).abs());
                2 * (pitch - wanted).abs() + leap + cost_of(faults)
            };
            let is_beyond = |pitch: &Semitones| (pitch - inner) * degree > 0;
            // A voice that is crowded out by those inside it may go further than its degree.
            let centre = if is_beyond(&wanted) { wanted } else { inner + degree.signum() };
            (centre - 7..=centre + 7)
                .filter(is_beyond)
                .filter(|&it| palette.tones.has(it) && !matches!(interval(it), 1 | 2 | 10 | 11))
                .min_by_key(cost)
        })
    }

    /// Whether it adds one voice, which is then a line of its own.
    pub fn is_a_second_voice(&self) -> bool {
        self.degrees.len() == 1
    }

    /// As a singer takes a second voice: in parallel with the `melody`, and on a tone of the chord
    /// where the melody `dwells` on one.
    pub fn in_parallel(
        &self,
        fitting: &Fitting,
        palette: Palette,
        melody: &Tone,
        dwells: bool,
    ) -> DegreePitches {
        let tune = fitting.pitch(melody);
        self.outwards(tune, |degree, _| {
            let wanted = fitting.pitch_moved(melody, degree);
            let (widest, rests) = ((wanted - tune).abs().max(9), dwells && palette.tones.has(tune));
            let is_in_reach = |pitch: &Semitones| {
                (3..=widest).contains(&((pitch - tune) * degree.signum())) || *pitch == wanted
            };
            let cost = |&pitch: &Semitones| {
                let faults = [
                    (rests && !palette.tones.has(pitch), 12),
                    (palette.rubs(pitch) && palette.tones.has(tune), 1),
                    ((pitch - tune).abs() == 6, 6),
                    (!fitting.is_in_range(pitch), 100),
                ];
                2 * (pitch - wanted).abs() + cost_of(faults)
            };
            palette.scale.between(wanted - 4, wanted + 4).filter(is_in_reach).min_by_key(cost)
        })
    }

    /// `place` gives a degree its pitch, knowing the last one that was placed on its side of `base`.
    fn outwards(
        &self,
        base: Semitones,
        mut place: impl FnMut(i64, (i64, Semitones)) -> Option<Semitones>,
    ) -> DegreePitches {
        let (lowest, mut last) = (*self.range.start(), (0, base));
        let mut pitches = vec![None; (self.range.end() - lowest + 1) as usize];
        pitches[-lowest as usize] = Some(base);
        for &degree in &self.degrees {
            let inner = if last.0 * degree > 0 { last } else { (0, base) };
            if let Some(pitch) = place(degree, inner) {
                (pitches[(degree - lowest) as usize], last) = (Some(pitch), (degree, pitch));
            }
        }
        DegreePitches { lowest, pitches }
    }
}
