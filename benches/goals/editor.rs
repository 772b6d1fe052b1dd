//! The editor's frames.

use budwood::{Headless, grow};

use crate::common::{at_the_limits, seed_of, with};
use crate::{Table, median, median_time};

pub fn measure(table: &mut Table) {
    let seed = with(
        &at_the_limits(&seed_of(1024, 16)),
        &[("channels", "per voice"), ("length", "natural")],
    );
    let candidates = (1..=20).flat_map(|variation| {
        let paper = with(&seed, &[("growth", "paper"), ("variation", &variation.to_string())]);
        ["Rhythmic", "Harmonizator"]
            .map(|system| with(&paper, &[("system", system), ("mode", "colored")]))
    });
    let counted = candidates.map(|recipe| (grow(&recipe).notes().len(), recipe));
    let (notes, largest) = counted.max_by_key(|&(notes, _)| notes).unwrap();

    let mut editor = Headless::new(&largest);
    let mut width = 0.0;
    let seconds = median_time(201, || {
        width = 1.0 - width;
        editor.frame(width)
    });
    row(
        table,
        &format!("Laying out a phrase of {notes} notes, with no shape reused"),
        seconds,
        0.25,
    );

    // egui follows each change with a frame or two of its own.
    (0..3).for_each(|_| _ = editor.frame(0.0));
    let asked = (0..100).filter(|_| editor.frame(0.0)).count();
    table.row(
        "Frames that an idle editor asks for, of 100",
        &asked.to_string(),
        "none",
        asked == 0,
    );

    let seconds = median_time(201, || {
        editor.next_variation();
        editor.frame(0.0)
    });
    row(table, "A frame of that editor while Variation is automated", seconds, 0.25);

    let mut editor = Headless::having_heard(&crate::song::song(128, 1)).unwrap();
    editor.show_the_song();
    assert!(editor.reroll() > 128, "it is varied");
    let seconds = after_a_rest(&mut editor, |it| _ = it.reroll());
    row(table, "A reroll of a 128-bar part, until the Song view has drawn all of it", seconds, 1.0);

    let slowest = ["hook", "bass", "pads", "drums"].map(|name| {
        let file = std::fs::read(format!("examples/{name}.mid")).unwrap();
        let mut editor = Headless::having_heard(&file).unwrap();
        after_a_rest(&mut editor, |it| assert_eq!(it.deal(), 8, "{name}"))
    });
    let measure =
        "Eight takes of eight bars, until they are drawn, for the slowest of the four parts";
    row(table, measure, slowest.into_iter().fold(0.0, f64::max), 1.0);
}

/// The median time of a click, each in an editor that is idle.
fn after_a_rest(editor: &mut Headless, click: impl Fn(&mut Headless)) -> f64 {
    let time = |_| {
        editor.rest();
        median_time(1, || click(editor))
    };
    median((0..31).map(time).collect())
}

fn row(table: &mut Table, measure: &str, seconds: f64, frames: f64) {
    let result = format!("{:.2} of a frame ({:.1} ms)", seconds * 60.0, seconds * 1e3);
    table.row(measure, &result, &format!("{frames} of a 60 Hz frame"), seconds * 60.0 < frames);
}
