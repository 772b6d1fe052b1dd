//! From a derivation to its pattern. A graft is made after the one that it is on, so going through
//! the grafts backwards tells how long each grows, and going forwards then tells where each lies.
//!
//! In the paper's systems the voices part only in ornaments, on which nothing is grafted. The
//! *stem* of such a tree is written once and copied to the other voices, and its *tips* are added.

use std::hint::select_unpredictable;

use super::derivation::Sprig;
use super::multi_pattern::check_size;
use super::tables::Tables;
use super::{Atom, Bud, Degree, Derivation, Error, Monoid, MultiPattern};

/// An atom past the end of a voice, which takes what is written and not wanted.
const SPARE: usize = 1;

/// The atoms that a graft takes up in a voice, with all that is grafted on it.
#[derive(Clone, Copy)]
struct Place {
    start: u32,
    length: u32,
    /// The degree of the input that it is on.
    degree: Degree,
}

/// A monoid's product, or `None` if that overflows.
trait Product: Fn(Degree, Degree) -> Option<Degree> + Copy {}

impl<T: Fn(Degree, Degree) -> Option<Degree> + Copy> Product for T {}

impl Derivation {
    /// The multi-pattern that the tree composes to.
    pub fn evaluate(&self) -> Result<MultiPattern, Error> {
        let (monoid, voices) = (self.system().monoid(), self.system().multiplicity());
        check_size(self.length(), voices)?;
        let mut atoms = Vec::with_capacity(self.length() * voices + SPARE);
        if self.node(Bud::ROOT).is_none() {
            atoms.resize(voices, Atom::beat(monoid.unit()));
        } else if monoid == Monoid::Add && self.system().tables().has_small_degrees {
            // The usual case is compiled apart, with nothing to ask or to check for each atom.
            self.write(|a, b| Some(Degree(a.0 + b.0)), &mut atoms).ok_or(Error::Overflow)?;
        } else {
            self.write(|a, b| monoid.product(a, b).ok(), &mut atoms).ok_or(Error::Overflow)?;
        }
        Ok(MultiPattern::from_even_atoms(atoms, voices, self.arity()))
    }

    fn write(&self, product: impl Product, atoms: &mut Vec<Atom>) -> Option<()> {
        let (length, voices) = (self.length(), self.system().multiplicity());
        let tables = self.system().tables();
        let (mut places, stem, tips) = self.survey();

        // The root and what is on the stem are all that there is, if nothing is on a tip.
        if 1 + self.measure(&stem, &mut places) == self.sprigs().len() {
            self.add_voice(&stem, 0, product, tables, &mut places, atoms)?;
            (1..voices).for_each(|_| atoms.extend_from_within(..length));
            return self.write_tips(&tips, product, tables, &places, atoms);
        }
        let (mut places, all) = (self.survey().0, Vec::from_iter(self.sprigs()));
        self.measure(&all, &mut places);
        (0..voices)
            .try_for_each(|voice| self.add_voice(&all, voice, product, tables, &mut places, atoms))
    }

    /// The place that each graft would have alone, after one for any open bud. Then the stem, which
    /// is the same in every voice, and the tips, which are not.
    #[inline(never)]
    fn survey(&self) -> (Vec<Place>, Vec<Sprig>, Vec<Sprig>) {
        let tables = self.system().tables();
        let open = Place { start: 0, length: 1, degree: self.system().monoid().unit() };
        let mut places = vec![open; self.sprigs().len() + 1];
        let [mut stem, mut tips] = [(); 2].map(|()| vec![Sprig::default(); self.sprigs().len()]);
        let (mut in_stem, mut in_tips) = (0, 0);
        for (sprig, place) in self.sprigs().zip(&mut places[1..]) {
            let row = tables.row(sprig.rule);
            place.length = row.size.length as u32;
            // Chance has chosen the rules, so a branch on them would be slow.
            (stem[in_stem], tips[in_tips]) = (sprig, sprig);
            in_stem += usize::from(row.is_in_unison);
            in_tips += usize::from(!row.is_in_unison);
        }
        stem.truncate(in_stem);
        tips.truncate(in_tips);
        (places, stem, tips)
    }

    /// Lengthens `grafts` by those that are on them, and returns how many those are.
    #[inline(never)]
    fn measure(&self, grafts: &[Sprig], places: &mut [Place]) -> usize {
        let mut count = 0;
        for &sprig in grafts.iter().rev() {
            let inputs = self.grafts_on(sprig);
            let mut of_inputs = 0;
            for input in inputs {
                of_inputs += places[input.index()].length;
                count += usize::from(!input.is_none());
            }
            let length = &mut places[sprig.graft.index()].length;
            *length = *length - inputs.len() as u32 + of_inputs;
        }
        count
    }

    /// Adds a voice of rests, with the degrees of the open inputs of `grafts` in it. The other
    /// inputs get their places.
    #[inline(never)]
    fn add_voice(
        &self,
        grafts: &[Sprig],
        voice: usize,
        product: impl Product,
        tables: &Tables,
        places: &mut [Place],
        voices: &mut Vec<Atom>,
    ) -> Option<()> {
        let length = self.length();
        voices.resize((voice + 1) * length + SPARE, Atom::REST);
        let atoms = &mut voices[voice * length..];
        for &sprig @ Sprig { graft, rule, .. } in grafts {
            let inputs = self.grafts_on(sprig);
            let beats = &tables.row(rule).beats()[voice * inputs.len()..];
            // An input that grows to no atoms at all pulls the later ones back.
            let Place { start: mut shift, degree: base, .. } = places[graft.index()];
            for (&input, beat) in inputs.iter().zip(beats) {
                let (start, degree) =
                    (shift.wrapping_add(beat.offset), product(base, beat.degree)?);
                let place = &mut places[input.index()];
                (place.start, place.degree) = (start, degree);
                shift = shift.wrapping_add(place.length).wrapping_sub(1);
                // Chance has said which inputs are open, so a branch on that would be slow.
                let index = select_unpredictable(input.is_none(), start as usize, length);
                atoms[index] = Atom::beat(degree);
            }
        }
        voices.truncate((voice + 1) * length);
        Some(())
    }

    #[inline(never)]
    fn write_tips(
        &self,
        tips: &[Sprig],
        product: impl Product,
        tables: &Tables,
        places: &[Place],
        atoms: &mut [Atom],
    ) -> Option<()> {
        for &tip in tips {
            let Place { start, degree: base, .. } = places[tip.graft.index()];
            for beat in tables.row(tip.rule).beats() {
                let index = beat.voice as usize * self.length() + (start + beat.offset) as usize;
                atoms[index] = Atom::beat(product(base, beat.degree)?);
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::operad::{BudSystem, Budget, Chance, Color, ColoredPattern, Mode};
    use crate::testing::seeded;

    /// Of two voices. It may have no atoms, or more inputs than are copied at once.
    fn any_rule() -> impl Strategy<Value = (String, ColoredPattern)> {
        let atoms = prop::collection::vec((prop::option::of(0..5_i64), 0..3_u32), 0..12);
        (atoms, 0..2_u32, any::<bool>()).prop_map(|(atoms, output, is_in_unison)| {
            let atom = |&(degree, _): &(Option<i64>, _)| {
                degree.map_or(Atom::REST, |degree| Atom::beat(Degree(degree)))
            };
            let first = Vec::from_iter(atoms.iter().map(atom));
            let second =
                if is_in_unison { first.clone() } else { first.iter().rev().copied().collect() };
            let inputs = Vec::from_iter(atoms.iter().filter_map(|it| it.0.and(Some(Color(it.1)))));
            let pattern = MultiPattern::from_voices(&[first, second]).unwrap();
            (String::new(), ColoredPattern::new(Color(output), pattern, &inputs).unwrap())
        })
    }

    #[test]
    fn a_sum_of_large_degrees_is_exact_until_it_overflows() {
        let sum = |degree: i64, k| {
            let pattern = MultiPattern::from_voices(&[vec![Atom::beat(Degree(degree))]]).unwrap();
            let rule = ColoredPattern::new(Color(0), pattern, &[Color(0)]).unwrap();
            let system = BudSystem::new(Color(0), vec![(String::new(), rule)]).unwrap();
            let sum = system.generate(Mode::Partial, k, 1).unwrap().evaluate();
            sum.map(|pattern| Vec::from_iter(pattern.degrees()))
        };
        assert_eq!(sum(i32::MIN.into(), 1024), Ok(vec![Degree(-1 << 41)]));
        assert_eq!(sum(1 << 61, 3), Ok(vec![Degree(3 << 61)]));
        assert_eq!(sum(1 << 61, 4), Err(Error::Overflow));
        assert_eq!(sum(-1 << 61, 4), Err(Error::Overflow), "that sum stands for a rest");
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn any_tree_gives_the_atoms_that_a_walk_through_it_meets(
            rules in prop::collection::vec(any_rule(), 1..5),
            monoid in prop::sample::select(&[Monoid::Add, Monoid::Cyclic(5)]),
            mode in prop::sample::select(&[Mode::Partial, Mode::Full, Mode::Colored]),
            k in 0..12_usize,
            variation: u64,
        ) {
            let system = BudSystem::over(monoid, Color(0), rules).unwrap();
            let budget = Budget { length: 500, buds: 500 };
            let (tree, _) = system.generate_within(budget, mode, k, &mut Chance::new(variation));
            let pattern = tree.evaluate().unwrap();
            for voice in 0..2 {
                let mut walked = Vec::new();
                tree.outline().walk_voice(voice, |atom, _| walked.push(atom)).unwrap();
                prop_assert_eq!(pattern.voice(voice), walked);
            }
        }
    }
}
