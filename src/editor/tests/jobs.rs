//! Four jobs of a producer's. Once the seed and the chords are in, each takes at most four actions
//! with the controls, or one preset.

use std::collections::BTreeSet;

use egui::vec2;

use super::rig::{Rig, hook, notes_in};
use crate::midi::PlayedNote;
use crate::phrase::Note;
use crate::settings::Id;
use crate::time::Ticks;

/// A choice from a menu, a click or a drag.
type Action = fn(&mut Rig) -> &mut Rig;

/// The window after the job was done each way.
fn done(start: fn() -> Rig, actions: &[Action], preset: &str) -> [Rig; 2] {
    assert!(actions.len() <= 4);
    let [mut by_hand, mut by_preset] = [start(), start()];
    actions.iter().for_each(|action| _ = action(&mut by_hand));
    by_preset.click("Presets").click(preset);
    [by_hand, by_preset]
}

/// Bars count from 0.
fn in_bars(notes: &[Note], bars: std::ops::Range<usize>) -> Vec<&Note> {
    notes.iter().filter(|it| bars.contains(&(((it.start + 0.1) / 4.0) as usize))).collect()
}

fn one_bar_of(example: &str) -> Rig {
    let mut rig = Rig::new();
    let notes = super::rig::notes_of(format!("examples/{example}.mid").as_ref());
    let bar: Vec<_> = notes.into_iter().filter(|it| it.start < Ticks::WHOLE - Ticks(60)).collect();
    rig.automate(Id::SeedLength, "1").play(0..5, &bar);
    rig.stop();
    rig
}

#[test]
fn a_hook_becomes_sixteen_bars_that_start_sparse_build_and_end_on_the_root() {
    let start = || {
        let mut rig = Rig::seeded();
        rig.click("Type chords").enter("Am F C G");
        rig
    };
    let actions: [Action; 3] = [
        |rig| rig.click("Length").click("16 bars"),
        |rig| rig.click("Shape").click("Build"),
        |rig| rig.click("Shape").click("Resolve"),
    ];
    for rig in done(start, &actions, "Build to the root") {
        let notes = rig.notes();
        let counts = [0, 4, 8, 12].map(|bar| in_bars(&notes, bar..bar + 4).len());
        let builds = counts[0] < hook().len() && counts.is_sorted_by(|a, b| a < b);
        assert!(builds, "{counts:?} at k = {}", rig.settings().k);
        let last = notes.last().unwrap();
        assert!(last.key % 12 == 7 && last.start >= 60.0 && last.length >= 1.0, "{last:?}");
    }
}

#[test]
fn a_bar_of_bass_follows_eight_bars_of_chords_and_walks_into_every_fourth() {
    const ROOTS: [u8; 8] = [9, 5, 0, 7, 2, 9, 5, 4];
    let start = || {
        let mut rig = one_bar_of("bass");
        rig.click("Type chords").enter("Am F C G Dm Am F Em");
        rig
    };
    let actions: [Action; 3] = [
        |rig| rig.click("Fit").click("Root"),
        |rig| rig.click("Fills").click("4 bars"),
        |rig| rig.drag("Amount", vec2(0.0, 110.0)),
    ];
    for rig in done(start, &actions, "Walking the chords") {
        let notes = rig.notes();
        for (bar, root) in ROOTS.into_iter().enumerate() {
            let here = in_bars(&notes, bar..bar + 1);
            assert_eq!(here[0].key % 12, root, "bar {bar}");
            let last = here.last().unwrap();
            assert_eq!(last.rule == "fill", bar % 4 == 3, "bar {bar}");
            let to_the_next = (last.key + 12 - ROOTS[(bar + 1) % 8]) % 12;
            assert!(last.rule != "fill" || [1, 2, 10, 11].contains(&to_the_next), "{last:?}");
        }
    }
}

#[test]
fn a_bar_of_drums_becomes_sixteen_with_four_different_fills() {
    let actions: [Action; 3] = [
        |rig| rig.click("Length").click("16 bars"),
        |rig| rig.click("Fills").click("4 bars"),
        |rig| rig.drag("Amount", vec2(0.0, 110.0)),
    ];
    for rig in done(|| one_bar_of("drums"), &actions, "Fill every four bars") {
        let notes = rig.notes();
        let bar = |bar: usize| -> Vec<_> {
            let hits = in_bars(&notes, bar..bar + 1).into_iter();
            hits.map(|it| (((it.start - 4.0 * bar as f64) * 24.0).round() as i64, it.key)).collect()
        };
        assert_eq!(BTreeSet::from([1, 3, 7, 11, 15].map(bar)).len(), 5);
        assert!([2, 5, 6, 9, 10, 13, 14].into_iter().all(|it| bar(it) == bar(1)));
        assert!([0, 4, 8, 12].into_iter().all(|it| bar(it).contains(&(0, 49))), "a crash");
    }
}

#[test]
fn a_whole_songs_melody_is_varied_lightly_and_stays_the_tune() {
    fn song() -> Vec<PlayedNote> {
        let verse = |it: i64| hook().into_iter().map(move |note| note.moved(Ticks::WHOLE * 4 * it));
        (0..4).flat_map(verse).collect()
    }
    let start = || {
        let mut rig = Rig::new();
        rig.click("Input").click("Follow").play(0..65, &song());
        rig.stop();
        rig
    };
    let actions: [Action; 2] = [|rig| rig.click("Mix"), |rig| rig.right_click("Amount").enter("3")];
    for mut rig in done(start, &actions, "Whole song, lightly") {
        rig.stop();
        let (tune, played) = (song(), notes_in(&rig.play(0..64, &song()), Ticks::WHOLE * 16));
        let is_kept = |note: &&PlayedNote| {
            played.iter().any(|it| (it.start, it.key) == (note.start, note.key))
        };
        let kept = tune.iter().filter(is_kept).count();
        assert!(kept * 100 >= tune.len() * 75, "{kept} of {}", tune.len());
        assert!(played != tune && played.len() * 100 <= tune.len() * 140, "{}", played.len());
    }
}
