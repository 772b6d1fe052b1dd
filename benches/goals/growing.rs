//! Growth, against the blocks that it must fit in.

use budwood::grow;

use crate::common::{hook, with};
use crate::{Table, heaviest, median_time};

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

    for (name, rerolls_every_bar) in [
        ("Growing the heaviest recipe found, from 128 notes", false),
        ("The same, with every bar rerolled", true),
    ] {
        let (seconds, heaviest) = heaviest::search(rerolls_every_bar);
        eprintln!("{name}: {heaviest}");
        let blocks = seconds * SAMPLE_RATE / 512.0;
        let result = format!("{blocks:.2} of a block ({:.1} ms)", seconds * 1e3);
        table.row(name, &result, "one 512-frame block", blocks <= 1.0);
    }
}
