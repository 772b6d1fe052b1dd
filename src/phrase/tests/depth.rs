//! Amount never runs out for lack of effort.

use super::mix::example;
use crate::phrase::*;

#[test]
fn sixty_four_bars_of_an_example_take_every_step_in_every_mode() {
    for name in ["hook", "bass", "pads", "drums", "waltz"] {
        for mode in ["partial", "full", "colored"] {
            let flags = [("length", "64"), ("fit", "added notes"), ("mode", mode), ("mix", "on")];
            let [before, last] =
                ["127", "128"].map(|k| grow(&example(name, &[&flags[..], &[("k", k)]].concat())));
            let is_full = |it: &Notice| matches!(it, Notice::Saturated(_));
            assert!(
                before.notes() != last.notes() || last.notices.iter().any(is_full),
                "{name}, {mode}"
            );
            assert!(last.grafts.len() > 128, "{name}, {mode}");
            let mut trees = last.derivations.iter().zip(&before.derivations);
            assert!(trees.all(|(later, earlier)| later.builds_on(earlier)));
        }
    }
}
