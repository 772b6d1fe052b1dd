//! The paper's worked examples, as corrected in `docs/paper.md`.

use budwood::operad::{BudSystem, Color, Error, Mode, RhythmPattern};

use crate::{colored, degrees, example_system, pattern};

pub const PARTIAL: &str = "0 1 . 2 . 1 3 . 2 . 1 5 . 0 4 + -5 . . -1 0 . -4 . . 1 1 1 1 0 0";
pub const FULL: &str = "2 4 . 3 . 2 6 . 2 . 1 . 0 1 . 2 . 1 . 1 . 0 4 + -5 . . 0 0 0 0 . 1 . 2 . -4 . . 0 1 . 2 1 . 2 1";
pub const COLORED: &str =
    "0 1 . 1 2 . 2 . 1 5 . 0 1 . 1 . 0 4 4 + -5 . . -1 -5 . . -1 0 0 0 -5 . . -1 0 0 0 0";

fn rhythm(text: &str) -> RhythmPattern {
    text.parse().unwrap()
}

#[track_caller]
fn assert_derives(system: &BudSystem, tree: &str, expected: &str) {
    let derivation = system.derivation(tree).unwrap();
    assert_eq!(derivation.evaluate().unwrap().to_string(), expected);
    assert_eq!(derivation.to_string(), tree);
}

#[test]
fn the_partial_compositions() {
    assert_eq!(
        degrees(&[0, 1, 2, 3, 4]).compose_partial(2, &degrees(&[-1, 1, 0])),
        Ok(degrees(&[0, 0, 2, 1, 2, 3, 4]))
    );
    assert_eq!(rhythm("xx.x..x").compose_partial(3, &rhythm(".x.x")), Ok(rhythm("xx..x.x..x")));
    assert_eq!(
        pattern(". -2 1 . 1").compose_partial(2, &pattern("0 . -1")),
        Ok(pattern(". -2 1 . 0 . 1"))
    );
    assert_eq!(
        pattern(". -2 -1 . 0 + 0 1 . . 1").compose_partial(2, &pattern("1 . 0 0 + -3 . 0 4")),
        Ok(pattern(". -2 0 . -1 -1 . 0 + 0 -2 . 1 5 . . 1"))
    );
    assert_eq!(
        colored(3, "0 1 . + -1 . 0", &[2, 1])
            .compose_partial(2, &colored(1, "1 1 2 + 2 -1 -2", &[3, 3, 2])),
        Ok(colored(3, "0 2 2 3 . + -1 . 2 -1 -2", &[2, 3, 3, 2]))
    );
}

#[test]
fn the_tree_of_three_multi_patterns() {
    let rules = vec![
        ("m1".into(), colored(1, "0 . + . 0", &[1])),
        ("m2".into(), colored(1, "1 0 1 + -7 0 0", &[1; 3])),
        ("m3".into(), colored(1, "1 2 . 3 + -1 0 . 1", &[1; 3])),
    ];
    assert_derives(
        &BudSystem::new(Color(1), rules).unwrap(),
        "m2[* m1[m2] m3]",
        "1 1 0 1 . 2 3 . 4 + -7 . -7 0 0 -1 0 . 1",
    );
}

#[test]
fn the_morphism_and_the_mirror() {
    let trio = pattern("1 . . 2 + . 1 . 3 + 3 1 . .");
    assert_eq!(
        trio.morphism(&[2, 0, -1], 2),
        Ok(pattern("2 . . . . 4 + . . 0 . . 0 + -3 -1 . . . ."))
    );
    assert_eq!(trio.mirror(), pattern("2 . . 1 + 3 . 1 . + . . 1 3"));
}

#[test]
fn the_derivations_of_the_example_system() {
    assert_derives(&example_system(), "c1[* c3 c2[* c1] * c5]", PARTIAL);
    assert_derives(&example_system(), "c2[c2[c1 c2] c1[c5 c3 c2 c2 c5]]", FULL);
    assert_derives(&example_system(), "c1[* c3 c1[* c3 * * *] c1[* c3 * * *] *]", COLORED);
}

#[test]
fn the_derivations_of_the_four_systems() {
    assert_derives(
        &BudSystem::temporizator(&pattern("0 2 . 1 . 0 4"), 2).unwrap(),
        "c1[* t2 c2[t1 t2 * * *] t2 t1]",
        "0 2 . . . 1 . 3 . . . 2 . 1 5 . 0 . . 4 .",
    );
    assert_derives(
        &BudSystem::rhythmic(&pattern("1 . 0 1 1 . 2"), &rhythm("xx..x.")).unwrap(),
        "c1[c2[c3 * * * *] c2 c2[* * c3 * *] * c3]",
        "2 2 . . 2 . . 1 2 2 . 3 . 1 . 0 1 1 . 2 2 . 1 2 2 . . 2 . 2 . 3 1 . 2 2 . . 2 .",
    );
    assert_derives(
        &BudSystem::harmonizator(&pattern("2 1 0 2 . 1 . 0 ."), &degrees(&[0, 5, -7])).unwrap(),
        "c1[* c3 c3 * * *]",
        "2 1 0 2 . 1 . 0 . + 2 6 5 2 . 1 . 0 . + 2 -6 -7 2 . 1 . 0 .",
    );
    assert_derives(
        &BudSystem::arpeggiator(&pattern("0 . 2 1 3 . 1"), &degrees(&[0, 2, 4])).unwrap(),
        "c1[c2[* * c3 * *] c2[* * * * c3] c3 * *]",
        "0 . 2 1 . . 3 . 1 . 2 . 4 3 5 . 3 . . 1 . . 3 . 1 + 0 . 2 . 3 . 3 . 1 . 2 . 4 3 5 . . 5 . . 3 . 3 . 1 + \
         0 . 2 . . 5 3 . 1 . 2 . 4 3 5 . . . 7 . . 5 3 . 1",
    );
}

#[test]
fn growth_stops_when_the_empty_rhythm_has_deleted_every_beat() {
    let system = BudSystem::rhythmic(&pattern("0 ."), &rhythm("")).unwrap();
    for mode in [Mode::Partial, Mode::Full, Mode::Colored] {
        assert_eq!(system.generate(mode, 1000, 1).unwrap().evaluate().unwrap().arity(), 0);
    }
}

#[test]
fn a_tree_half_a_million_rules_deep_is_evaluated_and_written() {
    let climbing = BudSystem::new(Color(1), vec![("up".into(), colored(1, "1 .", &[1]))]).unwrap();
    let derivation = climbing.generate(Mode::Partial, 500_000, 1).unwrap();
    assert!(derivation.evaluate().unwrap().to_string().starts_with("500000 . ."));
    assert!(derivation.to_string().starts_with("up[up[up["));
}

#[test]
fn what_the_paper_leaves_undefined_is_an_error() {
    assert_eq!(pattern("0 1").compose_partial(3, &pattern("0")), Err(Error::Position(3, 2)));
    assert_eq!(
        pattern("0").compose_partial(1, &pattern("0 + 0")),
        Err(Error::Multiplicities(1, 2))
    );
    assert_eq!(
        colored(1, "0", &[2]).compose_partial(1, &colored(1, "0", &[1])),
        Err(Error::ColorMismatch(1))
    );
    assert_eq!(
        "0 1 + 0 .".parse::<budwood::operad::MultiPattern>(),
        Err(Error::UnevenArities(2, 1))
    );
    assert!(example_system().derivation("c1[c3 * * * *]").is_err());
    assert_eq!(example_system().generate(Mode::Full, 100, 1).err(), Some(Error::TooLarge));
}
