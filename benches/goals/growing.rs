//! Growth, against the blocks that it must fit in.

use budwood::{Recipe, grow};

use crate::common::{hook, with};
use crate::{Table, median_time};

const SAMPLE_RATE: f64 = 48_000.0;
const GUEST: &str = "4 . 4 5 4 . 2 . 3 . 3 4 3 . 1 . 2 . 4 . 7 . 6 5 4 3 2 1 0 . . .";

pub fn measure(table: &mut Table) {
    let fitted = with(&hook(), &[("fit", "added notes"), ("ending", "keep")]);
    let mix = with(&fitted, &[("mix", "on"), ("guest-pattern", GUEST)]);
    for (name, recipe, goal) in [
        ("Growing four bars as Plain, with Fit off", hook(), 0.1),
        ("The same fitted to chords, reading them included", fitted, 0.25),
        ("A mix with a guest", mix, 0.25),
    ] {
        let seconds = median_time(2001, || grow(&recipe));
        let blocks = seconds * SAMPLE_RATE / 64.0;
        let result = format!("{blocks:.3} of a block ({:.0} µs)", seconds * 1e6);
        table.row(name, &result, &format!("{goal} of a 64-frame block"), blocks <= goal);
    }

    for example in ["hook", "bass", "pads", "drums"] {
        let file = std::fs::read(format!("examples/{example}.mid")).unwrap();
        let recipe = with(
            &Recipe::from_midi(&file).unwrap(),
            &[("part", "auto"), ("fit", "added notes"), ("ending", "keep")],
        );
        let seconds = median_time(1001, || grow(&recipe));
        let blocks = seconds * SAMPLE_RATE / 128.0;
        let result = format!("{blocks:.3} of a block ({:.0} µs)", seconds * 1e6);
        let measure = format!("Growing a new instance's eight bars of `{example}.mid`");
        table.row(&measure, &result, "0.25 of a 128-frame block", blocks <= 0.25);
    }
}
