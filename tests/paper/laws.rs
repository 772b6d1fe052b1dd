//! The operad's axioms, and the laws of its maps.

use budwood::operad::{Degree, DegreePattern, MultiPattern, RhythmPattern};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::pattern;

/// The degrees and the rhythm of one voice.
fn factors(arity: usize, rests: usize) -> impl Strategy<Value = (DegreePattern, RhythmPattern)> {
    let degrees =
        prop::collection::vec((-9..=9_i64).prop_map(Degree), arity).prop_map(DegreePattern);
    (
        degrees,
        Just([vec![true; arity], vec![false; rests]].concat())
            .prop_shuffle()
            .prop_map(RhythmPattern),
    )
}

fn any_factors(least_arity: usize) -> impl Strategy<Value = (DegreePattern, RhythmPattern)> {
    (least_arity..5, 0..4_usize).prop_flat_map(|(arity, rests)| factors(arity, rests))
}

/// A pattern of two voices, each in a rhythm of its own.
fn duet(least_arity: usize) -> impl Strategy<Value = MultiPattern> {
    let voices = (least_arity..5, 0..4_usize)
        .prop_flat_map(|(arity, rests)| [factors(arity, rests), factors(arity, rests)]);
    voices.prop_map(|voices| {
        let [first, second] =
            voices.map(|(degrees, rhythm)| MultiPattern::from_factors(&degrees, &rhythm).unwrap());
        pattern(&format!("{first} + {second}"))
    })
}

fn at(x: &MultiPattern, position: usize, y: &MultiPattern) -> MultiPattern {
    x.compose_partial(position, y).unwrap()
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn grafts_on_top_of_each_other_associate(x in duet(1), y in duet(1), z in duet(0), i: Index, j: Index) {
        let (i, j) = (i.index(x.arity()) + 1, j.index(y.arity()) + 1);
        prop_assert_eq!(at(&at(&x, i, &y), i + j - 1, &z), at(&x, i, &at(&y, j, &z)));
    }

    #[test]
    fn grafts_side_by_side_commute(x in duet(2), y in duet(0), z in duet(0), i: Index, j: Index) {
        let j = j.index(x.arity() - 1) + 2;
        let i = i.index(j - 1) + 1;
        prop_assert_eq!(at(&at(&x, i, &y), j + y.arity() - 1, &z), at(&at(&x, j, &z), i, &y));
    }

    #[test]
    fn the_unit_changes_nothing_on_either_side(x in duet(1), i: Index) {
        let unit = pattern("0 + 0");
        prop_assert_eq!(&at(&unit, 1, &x), &x);
        prop_assert_eq!(&at(&x, i.index(x.arity()) + 1, &unit), &x);
    }

    #[test]
    fn the_full_composition_is_the_partial_ones_from_the_right(x in duet(0), guests in prop::collection::vec(duet(0), 4)) {
        let guests = &guests[..x.arity()];
        let one_by_one = guests.iter().enumerate().rev().fold(x.clone(), |x, (index, y)| at(&x, index + 1, y));
        prop_assert_eq!(x.compose_full(guests), Ok(one_by_one));
    }

    #[test]
    fn patterns_are_the_hadamard_product_of_degrees_and_rhythms((d, r) in any_factors(1), (e, s) in any_factors(0), i: Index) {
        let i = i.index(r.arity()) + 1;
        let of = |degrees: &DegreePattern, rhythm: &RhythmPattern| MultiPattern::from_factors(degrees, rhythm).unwrap();
        prop_assert_eq!(at(&of(&d, &r), i, &of(&e, &s)), of(&d.compose_partial(i, &e).unwrap(), &r.compose_partial(i, &s).unwrap()));
    }

    #[test]
    fn phi_is_a_morphism(x in duet(1), y in duet(0), i: Index, alpha in [-3..=3_i64, -3..=3_i64], beta in 0..4_usize) {
        let i = i.index(x.arity()) + 1;
        let phi = |x: &MultiPattern| x.morphism(&alpha, beta).unwrap();
        prop_assert_eq!(phi(&at(&x, i, &y)), at(&phi(&x), i, &phi(&y)));
        prop_assert_eq!(phi(&pattern("0 + 0")), pattern("0 + 0"));
    }

    #[test]
    fn the_mirror_is_an_antimorphism_and_its_own_inverse(x in duet(1), y in duet(0), i: Index) {
        let i = i.index(x.arity()) + 1;
        prop_assert_eq!(at(&x, i, &y).mirror(), at(&x.mirror(), x.arity() - i + 1, &y.mirror()));
        prop_assert_eq!(x.mirror().mirror(), x);
    }
}
