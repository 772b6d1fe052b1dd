//! Growth, against the blocks that it must fit in.

use budwood::grow;

use crate::common::{MODES, SYSTEMS, at_the_limits, hook, strummed_seed_of, with};
use crate::{Table, median_time};

const SAMPLE_RATE: f64 = 48_000.0;
const GUEST: &str = "4 . 4 5 4 . 2 . 3 . 3 4 3 . 1 . 2 . 4 . 7 . 6 5 4 3 2 1 0 . . .";

pub fn measure(table: &mut Table) {
    let new_instance = with(&hook(), &[("fit", "added notes"), ("ending", "keep")]);
    let mix = with(&new_instance, &[("mix", "on"), ("guest-pattern", GUEST)]);
    for (name, recipe, goal) in [
        ("Growing four bars with Fit off", hook(), 0.1),
        ("The default recipe, chord reading included", new_instance, 0.25),
        ("A mix with a guest", mix, 0.25),
    ] {
        let seconds = median_time(2001, || grow(&recipe));
        let blocks = seconds * SAMPLE_RATE / 64.0;
        let result = format!("{blocks:.3} of a block ({:.0} µs)", seconds * 1e6);
        table.row(name, &result, &format!("{goal} of a 64-frame block"), blocks <= goal);
    }

    let (seconds, heaviest) = heaviest();
    eprintln!("The heaviest recipe: {heaviest}");
    let blocks = seconds * SAMPLE_RATE / 512.0;
    let result = format!("{blocks:.2} of a block ({:.1} ms)", seconds * 1e3);
    table.row(
        "Growing the heaviest recipe found, from 128 notes",
        &result,
        "one 512-frame block",
        blocks <= 1.0,
    );
}

/// Tries every combination of the choices that decide how growth goes, with the rest at its limits.
fn heaviest() -> (f64, String) {
    let choices: [&[&[(&str, &str)]]; 5] = [
        &[
            &[("growth", "paper")],
            &[("align", "in place")],
            &[("align", "section")],
            &[("align", "off")],
        ],
        &[&[("length", "64")], &[("length", "natural")]],
        &[&[("ornament", "-100")], &[("ornament", "0")], &[("ornament", "100")]],
        &[&[("spread", "36")], &[("spread", "0")], &[("intervals", "0")]],
        &[&[("rests", "1")], &[("rests", "0")], &[("step", "1/32T")]],
    ];
    let mut combinations: Vec<Vec<_>> = SYSTEMS
        .iter()
        .flat_map(|&system| MODES.map(|mode| vec![("system", system), ("mode", mode)]))
        .collect();
    for choice in choices {
        let extended = |before: &Vec<_>| {
            choice.iter().map(|option| [before, *option].concat()).collect::<Vec<_>>()
        };
        combinations = combinations.iter().flat_map(extended).collect();
    }
    let mut timed = Vec::new();
    for (together, apart) in [(1, 0.0), (4, 0.0), (16, 0.0), (64, 0.0), (16, 0.002)] {
        let seed = at_the_limits(&strummed_seed_of(128, together, apart));
        for settings in &combinations {
            let recipe = with(&seed, settings);
            let name = format!("{together} at a time, {apart} apart, {settings:?}");
            timed.push((median_time(1, || grow(&recipe)), recipe, name));
        }
    }
    // One run may have been disturbed, so the slowest are timed again.
    timed.sort_by(|a, b| b.0.total_cmp(&a.0));
    let again = timed
        .into_iter()
        .take(200)
        .map(|(_, recipe, name)| (median_time(5, || grow(&recipe)), name));
    again.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}
