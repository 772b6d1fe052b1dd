//! The algorithms' odds against exact ones, which come from following the paper's definitions down
//! every branch.

use std::collections::HashMap;

use budwood::operad::{BudSystem, ColoredPattern, Mode, MultiPattern};

use crate::{degrees, example_system, examples, pattern};

const MODES: [Mode; 3] = [Mode::Partial, Mode::Full, Mode::Colored];

/// Every result of one step from `x`, with its chance.
fn step(system: &BudSystem, mode: Mode, x: &ColoredPattern) -> Vec<(ColoredPattern, f64)> {
    let rules = || system.rules().map(|(_, rule)| rule);
    let fitting: Vec<Vec<_>> = x
        .inputs()
        .iter()
        .map(|&color| rules().filter(|rule| rule.output() == color).collect())
        .collect();
    let mut results = Vec::new();
    match mode {
        Mode::Partial if !fitting.is_empty() => {
            for (index, rules) in fitting.iter().enumerate() {
                let chance = 1.0 / (fitting.len() * rules.len().max(1)) as f64;
                results.extend(
                    rules.iter().map(|rule| (x.compose_partial(index + 1, rule).unwrap(), chance)),
                );
                results.extend(rules.is_empty().then(|| (x.clone(), chance)));
            }
        }
        Mode::Full if fitting.iter().all(|rules| !rules.is_empty()) => {
            let tuples = fitting.iter().fold(vec![Vec::new()], |tuples, rules| {
                tuples
                    .iter()
                    .flat_map(|tuple| {
                        rules.iter().map(|&rule| [&tuple[..], std::slice::from_ref(rule)].concat())
                    })
                    .collect()
            });
            results.extend(
                tuples
                    .iter()
                    .map(|tuple| (x.compose_full(tuple).unwrap(), 1.0 / tuples.len() as f64)),
            );
        }
        Mode::Colored => results.extend(
            rules().map(|rule| (x.compose_colored(rule).unwrap(), 1.0 / rules().len() as f64)),
        ),
        Mode::Partial | Mode::Full => results.push((x.clone(), 1.0)),
    }
    results
}

fn exact_odds(system: &BudSystem, mode: Mode, k: usize) -> HashMap<MultiPattern, f64> {
    let voices = system.rules().next().unwrap().1.pattern().multiplicity();
    let unit = ColoredPattern::new(
        system.initial(),
        pattern(&vec!["0"; voices].join(" + ")),
        &[system.initial()],
    );
    let mut states = vec![(unit.unwrap(), 1.0)];
    for _ in 0..k {
        let after = |(x, chance): &(ColoredPattern, f64)| {
            step(system, mode, x)
                .into_iter()
                .map(|(y, share)| (y, chance * share))
                .collect::<Vec<_>>()
        };
        states = states.iter().flat_map(after).collect();
    }
    let mut odds = HashMap::new();
    for (x, chance) in states {
        *odds.entry(x.pattern().clone()).or_default() += chance;
    }
    odds
}

fn four_systems() -> [BudSystem; 4] {
    let (seed, chord) = (pattern("0 . 1"), degrees(&[0, 2]));
    [
        BudSystem::temporizator(&seed, 2),
        BudSystem::rhythmic(&seed, &"xx".parse().unwrap()),
        BudSystem::harmonizator(&seed, &chord),
        BudSystem::arpeggiator(&seed, &chord),
    ]
    .map(Result::unwrap)
}

#[test]
fn the_enumeration_gives_the_known_chances() {
    let assert_chance = |odds: &HashMap<MultiPattern, f64>, text, expected: f64| {
        assert!((odds[&pattern(text)] - expected).abs() < 1e-12, "{text}");
    };
    assert_chance(
        &exact_odds(&example_system(), Mode::Partial, 5),
        examples::PARTIAL,
        317.0 / 216_000.0,
    );
    assert_chance(&exact_odds(&example_system(), Mode::Full, 3), examples::FULL, 1.0 / 256.0);
    assert_chance(&exact_odds(&example_system(), Mode::Colored, 3), examples::COLORED, 1.0 / 125.0);
    let rhythmic = exact_odds(&four_systems()[1], Mode::Colored, 3);
    for (text, in_27) in [
        ("0", 8.0),
        ("0 . 1", 7.0),
        ("0 0 . 1 1", 6.0),
        ("0 . 1 . 1 . 2", 4.0),
        ("0 . 1 . 1 . 2 . 1 . 2 . 2 . 3", 1.0),
        ("0 0 . 1 1 . 1 1 . 2 2", 1.0),
    ] {
        assert_chance(&rhythmic, text, in_27 / 27.0);
    }
}

#[test]
fn each_system_and_mode_draws_with_the_exact_odds() {
    const RUNS: u64 = 20_000;
    let cases = four_systems().into_iter().flat_map(|system| {
        MODES.map(|mode| (system.clone(), mode, if mode == Mode::Full { 3 } else { 4 }))
    });
    for (system, mode, k) in cases.chain(MODES.map(|mode| (example_system(), mode, 2))) {
        let odds = exact_odds(&system, mode, k);
        let mut counts: HashMap<_, _> = odds.keys().map(|pattern| (pattern.clone(), 0.0)).collect();
        for variation in 0..RUNS {
            let drawn = system.generate(mode, k, variation).unwrap().evaluate().unwrap();
            *counts.get_mut(&drawn).expect("the paper can generate what was drawn") += 1.0;
        }
        // Pearson's statistic, against five standard deviations above its mean.
        let deviation = |(pattern, chance): (_, &f64)| {
            (counts[pattern] - chance * RUNS as f64).powi(2) / (chance * RUNS as f64)
        };
        let (statistic, freedom): (f64, f64) =
            (odds.iter().map(deviation).sum(), odds.len() as f64 - 1.0);
        assert!(
            statistic < freedom + 5.0 * (2.0 * freedom).sqrt(),
            "{mode:?}: {statistic} with {freedom} degrees of freedom"
        );
    }
}

/// Songs depend on these. If this fails, the random stream has changed.
#[test]
fn the_random_stream_is_pinned() {
    let mut pinned = String::new();
    for system in four_systems().into_iter().chain([example_system()]) {
        for (mode, k) in MODES.into_iter().zip([9, 3, 5]) {
            for variation in [1, 2, 999] {
                pinned += &format!(
                    "{mode:?} {variation}: {}\n",
                    system.generate(mode, k, variation).unwrap()
                );
            }
        }
    }
    insta::assert_snapshot!(pinned);
}
