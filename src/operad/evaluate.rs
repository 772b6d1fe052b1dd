//! From a derivation to its pattern. A graft is made after the one that it is on, so going through
//! the grafts backwards tells how long each grows, and going forwards then tells where each lies.
//!
//! Most of a tree is the seed in unison. That part is written once, and copied to the other voices.

use std::hint::select_unpredictable;

use super::derivation::{Graft, Sprig};
use super::multi_pattern::room_for;
use super::{Atom, Bud, BudSystem, Degree, Derivation, Error, Monoid, MultiPattern};

/// The atoms that a graft takes up in a voice, with all that is grafted on it.
#[derive(Clone, Copy)]
struct Place {
    start: u32,
    length: u32,
    /// That of the input which it is on.
    degree: Degree,
}

/// A degree of a rule, in one voice.
#[derive(Clone, Copy)]
struct Beat {
    rests_before: u32,
    degree: Degree,
}

impl Derivation {
    /// The multi-pattern that the tree composes to.
    pub fn evaluate(&self) -> Result<MultiPattern, Error> {
        let atoms = match self.system().monoid() {
            // The paper's own is compiled apart, so that no atom has to ask which monoid it is.
            Monoid::Add => self.atoms(|a, b| Monoid::Add.product(a, b).ok()),
            monoid => self.atoms(|a, b| monoid.product(a, b).ok()),
        };
        Ok(MultiPattern::from_even_atoms(atoms?, self.system().multiplicity(), self.arity()))
    }

    fn atoms(
        &self,
        product: impl Fn(Degree, Degree) -> Option<Degree>,
    ) -> Result<Vec<Atom>, Error> {
        let (system, length) = (self.system(), self.length());
        let mut atoms = room_for(length, system.multiplicity())?;
        let unit = system.monoid().unit();
        atoms.resize(
            length,
            if self.node(Bud::ROOT).is_none() { Atom::beat(unit) } else { Atom::REST },
        );
        let (mut places, mut beats) = (self.measured(unit), Beats::default());

        beats.read(system, 0);
        let in_unison = Vec::from_iter(system.rules().map(|(_, it)| it.pattern().is_in_unison()));
        let mut is_apart = vec![false; places.len()];
        let mut apart: Vec<Graft> = Vec::with_capacity(places.len());
        for sprig in self.sprigs() {
            if in_unison[sprig.rule.0 as usize] && !is_apart[sprig.graft.index()] {
                write(sprig, &beats, &product, &mut places, &mut atoms)?;
            } else {
                sprig.inputs.iter().for_each(|input| is_apart[input.index()] = true);
                apart.push(sprig.graft);
            }
        }

        (1..system.multiplicity()).for_each(|_| atoms.extend_from_within(..length));
        for voice in 0..system.multiplicity() {
            beats.read(system, voice);
            let atoms = &mut atoms[voice * length..][..length];
            for &graft in &apart {
                write(self.sprig(graft), &beats, &product, &mut places, atoms)?;
            }
        }
        Ok(atoms)
    }

    /// The place that each graft would have at the root. An open bud has one atom.
    fn measured(&self, unit: Degree) -> Vec<Place> {
        let mut places = vec![Place { start: 0, length: 1, degree: unit }; self.sprigs().len() + 1];
        for Sprig { graft, rule, inputs } in self.sprigs().rev() {
            let pattern = self.system().rule(rule).pattern();
            let of_inputs: u32 = inputs.iter().map(|input| places[input.index()].length).sum();
            places[graft.index()].length = (pattern.length() - inputs.len()) as u32 + of_inputs;
        }
        places
    }
}

/// Writes the degrees of a graft's open inputs over the rests of `atoms`, and places the others.
#[inline(always)]
fn write(
    Sprig { graft, rule, inputs }: Sprig,
    beats: &Beats,
    product: impl Fn(Degree, Degree) -> Option<Degree>,
    places: &mut [Place],
    atoms: &mut [Atom],
) -> Result<(), Error> {
    let Place { mut start, degree: base, .. } = places[graft.index()];
    for (&input, beat) in inputs.iter().zip(&beats.all[beats.first[rule.0 as usize]..]) {
        let Some(degree) = product(base, beat.degree) else { return Err(Error::Overflow) };
        let place = &mut places[input.index()];
        (place.start, place.degree) = (start + beat.rests_before, degree);
        if place.length > 0 {
            // Chance has said which inputs are open, so a branch on that would be slow.
            atoms[place.start as usize] =
                select_unpredictable(input.is_none(), Atom::beat(degree), Atom::REST);
        }
        start += beat.rests_before + place.length;
    }
    Ok(())
}

/// Those of every rule in one voice.
#[derive(Default)]
struct Beats {
    all: Vec<Beat>,
    /// By rule.
    first: Vec<usize>,
}

impl Beats {
    fn read(&mut self, system: &BudSystem, voice: usize) {
        self.all.clear();
        self.first.clear();
        self.all.reserve(system.rules().map(|(_, rule)| rule.inputs().len()).sum());
        for (_, rule) in system.rules() {
            self.first.push(self.all.len());
            let mut rests_before = 0;
            for atom in rule.pattern().voice(voice) {
                match atom.degree() {
                    Some(degree) => {
                        self.all.push(Beat { rests_before, degree });
                        rests_before = 0;
                    }
                    None => rests_before += 1,
                }
            }
        }
    }
}
