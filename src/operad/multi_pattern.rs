//! The music box operad: multi-patterns and their compositions.

use std::iter;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Error, Monoid};

/// The most atoms that one pattern may hold, over all its voices.
pub(crate) const MAX_ATOMS: usize = 16_000_000;

/// A place in a scale: 0 is the root, 1 the next note up and -1 the next note down.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Degree(pub i64);

impl Degree {
    /// The least `i64` is kept back to stand for a rest.
    #[inline]
    pub(crate) fn checked(value: Option<i64>) -> Result<Self, Error> {
        match value {
            Some(value) if value != i64::MIN => Ok(Self(value)),
            _ => Err(Error::Overflow),
        }
    }
}

/// A degree or a rest, in half the room of an `Option<Degree>`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Atom(i64);

impl Atom {
    pub const REST: Self = Self(i64::MIN);

    pub fn beat(degree: Degree) -> Self {
        Self(degree.0)
    }

    #[inline]
    pub fn degree(self) -> Option<Degree> {
        (self != Self::REST).then_some(Degree(self.0))
    }
}

/// One or more voices of degrees and rests, all of the same length and the same arity.
///
/// It is written as in `0 . 2 + . 1 3`, where `.` is a rest and `+` starts the next voice. The
/// paper's *pattern* is a multi-pattern of one voice.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct MultiPattern {
    /// Voice after voice.
    atoms: Vec<Atom>,
    multiplicity: usize,
    length: usize,
    arity: usize,
}

impl MultiPattern {
    pub(crate) fn from_voices(voices: &[impl AsRef<[Atom]>]) -> Result<Self, Error> {
        let arity_of = |voice: &[Atom]| voice.iter().filter_map(|atom| atom.degree()).count();
        let first = voices.first().ok_or(Error::Count(1, 0))?.as_ref();
        let arity = arity_of(first);
        let mut atoms = room_for(first.len(), voices.len())?;
        for voice in voices.iter().map(AsRef::as_ref) {
            if voice.len() != first.len() {
                return Err(Error::UnevenLengths(first.len(), voice.len()));
            }
            if arity_of(voice) != arity {
                return Err(Error::UnevenArities(arity, arity_of(voice)));
            }
            atoms.extend_from_slice(voice);
        }
        Ok(Self::from_even_atoms(atoms, voices.len(), arity))
    }

    /// For callers whose construction already makes the voices agree.
    pub(super) fn from_even_atoms(atoms: Vec<Atom>, multiplicity: usize, arity: usize) -> Self {
        Self { length: atoms.len() / multiplicity, atoms, multiplicity, arity }
    }

    /// The number of voices.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// The number of atoms, degrees and rests alike, in each voice.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The number of degrees in each voice.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// Each voice in turn, with `None` for a rest.
    pub fn voices(&self) -> impl Iterator<Item = impl Iterator<Item = Option<Degree>>> {
        (0..self.multiplicity).map(|index| self.voice(index).iter().map(|atom| atom.degree()))
    }

    pub(crate) fn voice(&self, index: usize) -> &[Atom] {
        let length = self.length();
        &self.atoms[index * length..][..length]
    }

    pub(super) fn is_in_unison(&self) -> bool {
        (1..self.multiplicity).all(|voice| self.voice(voice) == self.voice(0))
    }

    pub(crate) fn degrees(&self) -> impl Iterator<Item = Degree> {
        self.atoms.iter().filter_map(|atom| atom.degree())
    }

    /// The room that the pattern takes. A voice with no atoms counts as one.
    pub(crate) fn size(&self) -> usize {
        self.atoms.len().max(self.multiplicity)
    }

    /// The partial composition ∘ᵢ: in each voice, `guest` takes the place of degree number
    /// `position`, moved by that degree.
    pub fn compose_partial(&self, position: usize, guest: &Self) -> Result<Self, Error> {
        self.compose_partial_in(Monoid::Add, position, guest)
    }

    /// The full composition: every degree at once, each with its own guest.
    pub fn compose_full(&self, guests: &[Self]) -> Result<Self, Error> {
        if guests.len() != self.arity {
            return Err(Error::Count(self.arity, guests.len()));
        }
        self.compose_in(Monoid::Add, |input| guests.get(input))
    }

    pub(crate) fn compose_partial_in(
        &self,
        monoid: Monoid,
        position: usize,
        guest: &Self,
    ) -> Result<Self, Error> {
        self.same_multiplicity(guest)?;
        if !(1..=self.arity).contains(&position) {
            return Err(Error::Position(position, self.arity));
        }
        self.compose_in(monoid, |input| (input + 1 == position).then_some(guest))
    }

    /// Every composition is this one: input `i`, from 0, takes `guest_at(i)` or stays as it is.
    pub(crate) fn compose_in<'a>(
        &self,
        monoid: Monoid,
        guest_at: impl Fn(usize) -> Option<&'a Self>,
    ) -> Result<Self, Error> {
        let (mut length, mut arity) = (self.length(), self.arity);
        for guest in (0..self.arity).filter_map(&guest_at) {
            self.same_multiplicity(guest)?;
            length = length.saturating_add(guest.length()) - 1;
            arity = arity.saturating_add(guest.arity) - 1;
        }
        let mut atoms = room_for(length, self.multiplicity)?;
        for voice in 0..self.multiplicity {
            let mut guests = (0..).map(&guest_at);
            for &atom in self.voice(voice) {
                match atom.degree().and_then(|degree| Some((degree, guests.next()??))) {
                    Some((degree, guest)) => {
                        for &atom in guest.voice(voice) {
                            atoms.push(map_degree(atom, |inner| monoid.product(degree, inner))?);
                        }
                    }
                    None => atoms.push(atom),
                }
            }
        }
        Ok(Self::from_even_atoms(atoms, self.multiplicity, arity))
    }

    /// The morphism φ: the degrees of voice `j` are multiplied by `alpha[j]`, and each rest becomes
    /// `beta` rests.
    pub fn morphism(&self, alpha: &[i64], beta: usize) -> Result<Self, Error> {
        if alpha.len() != self.multiplicity {
            return Err(Error::Count(self.multiplicity, alpha.len()));
        }
        let rests = (self.length() - self.arity).saturating_mul(beta);
        let mut atoms = room_for(rests.saturating_add(self.arity), self.multiplicity)?;
        for (voice, &factor) in alpha.iter().enumerate() {
            for &atom in self.voice(voice) {
                let copies = if atom == Atom::REST { beta } else { 1 };
                let atom =
                    map_degree(atom, |degree| Degree::checked(degree.0.checked_mul(factor)))?;
                atoms.extend(iter::repeat_n(atom, copies));
            }
        }
        Ok(Self::from_even_atoms(atoms, self.multiplicity, self.arity))
    }

    /// Each voice backwards.
    #[must_use]
    pub fn mirror(&self) -> Self {
        let mut mirrored = self.clone();
        for voice in mirrored.atoms.chunks_mut(self.length().max(1)) {
            voice.reverse();
        }
        mirrored
    }

    /// This pattern and then `others`, voice by voice.
    pub(crate) fn concatenate(&self, others: &[&Self]) -> Result<Self, Error> {
        let parts = || iter::once(self).chain(others.iter().copied());
        parts().try_for_each(|part| self.same_multiplicity(part))?;
        let mut atoms = room_for(parts().map(Self::length).sum(), self.multiplicity)?;
        let sounding: Vec<_> = parts().filter(|part| part.length() > 0).collect();
        for voice in 0..self.multiplicity {
            sounding.iter().for_each(|part| atoms.extend_from_slice(part.voice(voice)));
        }
        Ok(Self::from_even_atoms(atoms, self.multiplicity, parts().map(Self::arity).sum()))
    }

    pub(crate) fn concatenate_repeat(&self, copies: usize) -> Result<Self, Error> {
        let mut atoms = room_for(self.length().saturating_mul(copies), self.multiplicity)?;
        for voice in self.atoms.chunks(self.length().max(1)) {
            (0..copies).for_each(|_| atoms.extend_from_slice(voice));
        }
        Ok(Self::from_even_atoms(atoms, self.multiplicity, self.arity * copies))
    }

    /// This pattern's voices and then those of `others`.
    pub(crate) fn stack(&self, others: &[&Self]) -> Result<Self, Error> {
        let parts = || iter::once(self).chain(others.iter().copied());
        if let Some(other) = parts().find(|part| part.arity != self.arity) {
            return Err(Error::UnevenArities(self.arity, other.arity));
        }
        if let Some(other) = parts().find(|part| part.length() != self.length()) {
            return Err(Error::UnevenLengths(self.length(), other.length()));
        }
        let multiplicity = parts().map(Self::multiplicity).sum();
        let mut atoms = room_for(self.length(), multiplicity)?;
        parts().for_each(|part| atoms.extend_from_slice(&part.atoms));
        Ok(Self::from_even_atoms(atoms, multiplicity, self.arity))
    }

    /// The paper's \[p\]ₘ, for a positive number of copies.
    pub(crate) fn stack_repeat(&self, copies: usize) -> Result<Self, Error> {
        let multiplicity = self.multiplicity.saturating_mul(copies);
        let mut atoms = room_for(self.length(), multiplicity)?;
        (0..copies).for_each(|_| atoms.extend_from_slice(&self.atoms));
        Ok(Self::from_even_atoms(atoms, multiplicity, self.arity))
    }

    /// `pattern` with its voices repeated until there are so many.
    pub(crate) fn in_voices(pattern: &Arc<Self>, voices: usize) -> Arc<Self> {
        if pattern.multiplicity() == voices {
            return Arc::clone(pattern);
        }
        let atoms = (0..voices).flat_map(|voice| pattern.voice(voice % pattern.multiplicity()));
        Arc::new(Self::from_even_atoms(atoms.copied().collect(), voices, pattern.arity()))
    }

    pub(super) fn same_multiplicity(&self, other: &Self) -> Result<(), Error> {
        if self.multiplicity == other.multiplicity {
            Ok(())
        } else {
            Err(Error::Multiplicities(self.multiplicity, other.multiplicity))
        }
    }
}

/// Checks the limit before the memory is taken.
fn room_for(length: usize, multiplicity: usize) -> Result<Vec<Atom>, Error> {
    check_size(length, multiplicity).map(|()| Vec::with_capacity(length * multiplicity))
}

pub(super) fn check_size(length: usize, multiplicity: usize) -> Result<(), Error> {
    let fits = length.max(1).saturating_mul(multiplicity) <= MAX_ATOMS;
    if fits { Ok(()) } else { Err(Error::TooLarge) }
}

fn map_degree(atom: Atom, map: impl Fn(Degree) -> Result<Degree, Error>) -> Result<Atom, Error> {
    atom.degree().map_or(Ok(atom), |degree| map(degree).map(Atom::beat))
}
