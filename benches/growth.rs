//! `cargo bench --bench growth`: how long a phrase and a derivation take to grow.

mod common;

use budwood::grow;
use budwood::operad::{BudSystem, Degree, DegreePattern, Mode};
use divan::Bencher;

use self::common::{at_the_limits, hook, seed_of, with};

const SYSTEMS: [&str; 4] = ["Temporizator", "Rhythmic", "Harmonizator", "Arpeggiator"];
const MODES: [&str; 3] = ["Partial", "Full", "Colored"];

fn main() {
    divan::main();
}

#[divan::bench(args = SYSTEMS)]
fn four_bars_at_the_defaults(bencher: Bencher, system: &str) {
    let recipe = with(&hook(), &[("system", system)]);
    bencher.bench(|| grow(&recipe));
}

#[divan::bench(args = MODES)]
fn guided_at_the_limits(bencher: Bencher, mode: &str) {
    let recipe = with(&at_the_limits(&seed_of(128, 1)), &[("mode", mode)]);
    bencher.bench(|| grow(&recipe));
}

#[divan::bench(args = MODES)]
fn paper_at_the_limits(bencher: Bencher, mode: &str) {
    let recipe = with(&at_the_limits(&seed_of(128, 1)), &[("mode", mode), ("growth", "paper")]);
    bencher.bench(|| grow(&recipe));
}

#[divan::bench(args = [128, 10_000, 100_000])]
fn a_partial_derivation_and_its_pattern(bencher: Bencher, k: usize) {
    let chord = DegreePattern([0, 2, 4].map(Degree).into());
    let system = BudSystem::arpeggiator(&"0 . 2 1 3 . 1".parse().unwrap(), &chord).unwrap();
    bencher.bench(|| system.generate(Mode::Partial, k, 1).unwrap().evaluate());
}
