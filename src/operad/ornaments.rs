//! The patterns with which the paper's four systems ornament a beat.

use super::{Atom, Degree, DegreePattern, Error, MultiPattern, RhythmPattern};

impl MultiPattern {
    /// A beat and so many rests.
    pub(crate) fn held(rests: u8) -> Result<Self, Error> {
        let mut voice = vec![Atom::REST; usize::from(rests) + 1];
        voice[0] = Atom::beat(Degree(0));
        Self::from_voices(&[voice])
    }

    /// Degree 0 on each beat of `rhythm`.
    pub(crate) fn repeated(rhythm: &RhythmPattern) -> Result<Self, Error> {
        Self::from_factors(&DegreePattern(vec![Degree(0); rhythm.arity()]), rhythm)
    }

    /// All the degrees at once, each in a voice of its own.
    pub(crate) fn chord(degrees: &DegreePattern) -> Result<Self, Error> {
        Self::spread(degrees, 1)
    }

    /// The degrees in a row, each in a voice of its own.
    pub(crate) fn arpeggio(degrees: &DegreePattern) -> Result<Self, Error> {
        Self::spread(degrees, degrees.0.len())
    }

    /// The voices come in one after another over `length` steps.
    fn spread(degrees: &DegreePattern, length: usize) -> Result<Self, Error> {
        let voice = |(index, degree): (usize, &Degree)| {
            let mut voice = vec![Atom::REST; length];
            voice[index % length] = Atom::beat(Degree::checked(Some(degree.0))?);
            Ok(voice)
        };
        let voices: Vec<_> =
            degrees.0.iter().enumerate().map(voice).collect::<Result<_, Error>>()?;
        Self::from_voices(&voices)
    }
}
