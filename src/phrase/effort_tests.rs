//! The bound on the search for grafts.

use super::mix_tests::example;
use super::*;

/// Its pitch rules search 64 bars of 32nds, and find fewer and fewer places.
fn heavy(flags: &[(&str, &str)]) -> Recipe {
    let mut recipe = Recipe::from_pattern(&"0 2 4 2 5 4 2 1 ".repeat(4)).unwrap();
    let heavy = [("step", "1/32"), ("length", "64"), ("mode", "colored"), ("k", "128")];
    let searching = [("mix", "pitch"), ("progression", "Am F | C G7")];
    for (name, value) in heavy.iter().chain(&searching).chain(flags) {
        recipe.set(name, value).unwrap();
    }
    recipe
}

fn steps_taken(phrase: &Phrase) -> Option<u8> {
    phrase.notices.iter().find_map(|notice| match *notice {
        Notice::EffortLimit(steps) => Some(steps),
        _ => None,
    })
}

#[test]
fn growth_that_would_take_too_long_says_where_it_stopped_and_is_gradual_up_to_there() {
    let whole = grow(&heavy(&[]));
    let taken = steps_taken(&whole).unwrap();
    let at = |k: u8| grow(&heavy(&[("k", &k.to_string())]));
    let (before, last) = (at(taken - 1), at(taken));
    assert_eq!(steps_taken(&before), None);
    assert_ne!(before.notes(), whole.notes());
    assert_eq!(last.notes(), whole.notes());
    let mut trees = whole.derivations.iter().zip(&before.derivations);
    assert!(trees.all(|(later, earlier)| later.builds_on(earlier)));
}

/// Songs depend on these. If this fails, a price has changed, or a place where one is charged.
#[test]
fn where_growth_stops_is_pinned() {
    let stop = |flags: &[_]| {
        let phrase = grow(&heavy(flags));
        (steps_taken(&phrase), phrase.grafts.len())
    };
    let echoes = [("ornament", "-100")];
    let runs = [("mix", "rhythm arpeggio"), ("rate", "1/64T"), ("ornament", "100")];
    assert_eq!(
        [stop(&[]), stop(&echoes), stop(&runs)],
        [(Some(29), 512), (Some(17), 195), (Some(56), 1144)]
    );
}

#[test]
fn sixteen_bars_of_an_example_reach_the_highest_k_in_every_mode() {
    for name in ["hook", "bass", "pads", "drums", "waltz"] {
        for (mode, mix) in
            ["partial", "full", "colored"].into_iter().flat_map(|it| [(it, "off"), (it, "on")])
        {
            let flags = [("k", "128"), ("length", "16"), ("fit", "added notes")];
            let phrase =
                grow(&example(name, &[&flags[..], &[("mode", mode), ("mix", mix)]].concat()));
            assert_eq!(steps_taken(&phrase), None, "{name}, {mode}, mix {mix}");
        }
    }
}

#[test]
fn a_bar_that_is_too_full_to_be_drawn_anew_changes_in_part_and_stays_about_as_full() {
    let mut recipe = heavy(&[]);
    let phrase = grow(&recipe);
    recipe.material.hand_edits.add(HandEdit::Reroll(phrase.bar_place(5), 1)).unwrap();
    let rerolled = grow(&recipe);
    let grafts = |phrase: &Phrase| {
        let is_in_the_bar = |graft: &&Graft| graft.span.start / phrase.metre.bar() == 5;
        phrase.grafts.iter().filter(is_in_the_bar).count()
    };
    assert_ne!(rerolled.notes(), phrase.notes());
    assert!(
        grafts(&rerolled) * 4 >= grafts(&phrase) * 3,
        "{} of {}",
        grafts(&rerolled),
        grafts(&phrase)
    );
}
