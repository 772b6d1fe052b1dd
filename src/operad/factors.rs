//! Degree patterns and rhythm patterns: the two operads whose Hadamard product is the operad of
//! patterns.

use std::fmt;
use std::str::FromStr;

use super::{Atom, Degree, Error, Monoid, MultiPattern};
use crate::text::is_blank;

/// A word of degrees: the pitches of a pattern without its rhythm.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct DegreePattern(pub Vec<Degree>);

impl DegreePattern {
    /// The partial composition ∘ᵢ: `guest`, moved by degree number `position`, takes its place.
    pub fn compose_partial(&self, position: usize, guest: &Self) -> Result<Self, Error> {
        let index = position.wrapping_sub(1);
        let &degree = self.0.get(index).ok_or(Error::Position(position, self.0.len()))?;
        let moved = guest.0.iter().map(|&inner| Monoid::Add.product(degree, inner));
        let moved: Vec<_> = moved.collect::<Result<_, _>>()?;
        Ok(Self([&self.0[..index], &moved, &self.0[index + 1..]].concat()))
    }
}

/// A word of beats (`true`, written `x`) and rests (`false`, written `.`).
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct RhythmPattern(pub Vec<bool>);

impl RhythmPattern {
    /// The number of beats.
    pub fn arity(&self) -> usize {
        self.beats().count()
    }

    /// The partial composition ∘ᵢ: `guest` takes the place of beat number `position`.
    pub fn compose_partial(&self, position: usize, guest: &Self) -> Result<Self, Error> {
        let index = self.beats().nth(position.wrapping_sub(1));
        let index = index.ok_or_else(|| Error::Position(position, self.arity()))?;
        Ok(Self([&self.0[..index], &guest.0, &self.0[index + 1..]].concat()))
    }

    fn beats(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&index| self.0[index])
    }
}

impl FromStr for RhythmPattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut atoms = Vec::new();
        for (character, column) in text.chars().zip(1..) {
            match character {
                'x' | 'X' | '×' => atoms.push(true),
                '.' => atoms.push(false),
                '…' => atoms.extend([false; 3]),
                _ if character == ',' || is_blank(character) => {}
                _ => {
                    let found = character.to_string();
                    return Err(Error::Notation { column, expected: "'x' or '.'", found });
                }
            }
        }
        Ok(Self(atoms))
    }
}

impl fmt::Display for RhythmPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|&beat| f.write_str(if beat { "x" } else { "." }))
    }
}

impl MultiPattern {
    /// The pattern of one voice that plays `degrees` in `rhythm`.
    pub fn from_factors(degrees: &DegreePattern, rhythm: &RhythmPattern) -> Result<Self, Error> {
        if degrees.0.len() != rhythm.arity() {
            return Err(Error::Count(rhythm.arity(), degrees.0.len()));
        }
        let mut voice = vec![Atom::REST; rhythm.0.len()];
        for (index, degree) in rhythm.beats().zip(&degrees.0) {
            voice[index] = Atom::beat(Degree::checked(Some(degree.0))?);
        }
        Self::from_voices(&[voice])
    }
}
