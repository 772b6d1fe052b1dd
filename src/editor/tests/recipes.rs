//! The actions of each recipe in `docs/recipes.md`, and of the first steps.

use std::collections::BTreeSet;

use egui::vec2;

use super::rig::{Rig, hook, hooks, notes_in, notes_of};
use crate::editor::Answer;
use crate::midi::PlayedNote;
use crate::phrase::{Kind, Note};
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
    let notes = notes_of(format!("examples/{example}.mid").as_ref());
    let bar: Vec<_> = notes.into_iter().filter(|it| it.start < Ticks::WHOLE - Ticks(60)).collect();
    rig.automate(Id::SeedLength, "1").play(0..5, &bar);
    rig.stop();
    rig
}

/// The pitch classes of Am, F, C and G.
const TRIADS: [[u8; 3]; 4] = [[9, 0, 4], [5, 9, 0], [0, 4, 7], [7, 11, 2]];

fn is_on_its_chord(start: Ticks, key: u8) -> bool {
    TRIADS[((start + Ticks(60)) / Ticks::WHOLE % 4) as usize].contains(&(key % 12))
}

fn hook_with_chords() -> Rig {
    let mut rig = Rig::seeded();
    rig.click("Type chords").enter("Am F C G");
    rig
}

fn dragged(rig: &mut Rig, handle: &str) -> Vec<PlayedNote> {
    notes_of(&rig.drag(handle, vec2(0.0, -90.0)).dragged_files()[0])
}

/// The hook's notes that are not among `notes`, over as many bars as those have, and the reverse.
fn missing_and_added(notes: &[PlayedNote], bars: i64) -> [Vec<PlayedNote>; 2] {
    let tune = hooks(bars / 4);
    [(&tune[..], notes), (notes, &tune)].map(|(these, those)| {
        let is_apart = |a: &&PlayedNote| those.iter().all(|b| (a.start, a.key) != (b.start, b.key));
        these.iter().filter(is_apart).copied().collect()
    })
}

#[test]
fn from_an_empty_track_to_sixteen_bars_that_fit_the_chords_dragged_into_a_clip() {
    let mut rig = Rig::new();
    rig.play(0..17, &hook());
    rig.click("Arpeggio")
        .click("Type chords")
        .enter("Am F C G")
        .click("Length")
        .click("Length 16 bars");
    let clip = dragged(&mut rig, "Drag MIDI");

    rig.stop();
    assert_eq!(clip, notes_in(&rig.play(0..64, &hooks(4)), Ticks::WHOLE * 16));
    assert!(clip.last().unwrap().start >= Ticks::WHOLE * 15);
    let [_, added] = missing_and_added(&clip, 16);
    let on_beats: Vec<_> = added.iter().filter(|it| it.start.is_on(Ticks::QUARTER)).collect();
    assert!(on_beats.len() >= 4, "{added:?}");
    assert!(on_beats.iter().all(|it| is_on_its_chord(it.start, it.key.get())), "{on_beats:?}");
}

#[test]
fn a_second_verse_changes_a_few_notes_and_a_locked_bar_stays_through_rerolls() {
    let mut rig = hook_with_chords();
    rig.click("Presets").click("Songwriter");
    let [missing, added] = missing_and_added(&dragged(&mut rig, "Drag MIDI"), 8);
    assert!(!added.is_empty() && missing.len() < hook().len(), "{missing:?}");

    let bar = |rig: &Rig| -> Vec<_> {
        in_bars(&rig.notes(), 2..3).iter().map(|it| (it.start.to_bits(), it.key)).collect()
    };
    let (kept, before) = (bar(rig.click("Lock bar 3")), rig.notes());
    assert_eq!(bar(rig.click("Reroll")), kept);
    assert_ne!(rig.notes(), before);
}

#[test]
fn a_harmony_line_lies_above_or_below_the_melody_and_can_be_had_alone() {
    for (preset, side) in [("Thirds above a melody", 1), ("Sixths below a melody", -1)] {
        let mut rig = hook_with_chords();
        rig.click("Presets").click(preset).click("More").click("Output");
        let line = dragged(rig.click("Solo Voice").click("2"), "Drag MIDI");
        assert_eq!(line.len(), 2 * hook().len(), "{preset}");
        for (second, first) in line.iter().zip(hook().iter().cycle()) {
            let interval = side * (i64::from(second.key.get()) - i64::from(first.key.get()));
            assert!((3..=12).contains(&interval), "{preset}: {second:?} on {first:?}");
        }
    }
}

#[test]
fn automating_blend_turns_one_melody_into_another() {
    let mut rig = hook_with_chords();
    rig.click("Add a guest").click("From a MIDI file…");
    rig.answer(Answer::Chosen("examples/loose.mid".into())).drag("Amount", vec2(0.0, 110.0));
    let kinds = ["0", "50", "100"].map(|blend| {
        rig.automate(Id::Blend, blend);
        [Kind::Seed, Kind::Guest].map(|kind| rig.has_notes_of(kind))
    });
    assert_eq!(kinds, [[true, false], [true, true], [false, true]]);
}

#[test]
fn one_held_chord_becomes_an_arpeggio_or_a_gate_that_follows_the_song() {
    for preset in ["Plucked sixteenths", "Broken chords", "Gated pad"] {
        let mut rig = one_bar_of("pads");
        rig.click("Type chords").enter("Am F C G").click("Fit").click("Nearest");
        let clip = dragged(rig.click("Presets").click(preset), "Drag MIDI");
        let onsets = BTreeSet::from_iter(clip.iter().map(|note| note.start));
        assert!(onsets.len() >= 8 * 8, "{preset}: {}", onsets.len());
        assert!(clip.iter().all(|it| is_on_its_chord(it.start, it.key.get())), "{preset}");
    }
}

#[test]
fn a_hook_becomes_sixteen_bars_that_start_sparse_build_and_end_on_the_root() {
    let actions: [Action; 3] = [
        |rig| rig.click("Length").click("16 bars"),
        |rig| rig.click("Shape").click("Build"),
        |rig| rig.click("Shape").click("Resolve"),
    ];
    for rig in done(hook_with_chords, &actions, "Build to the root") {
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
    for mut rig in done(|| one_bar_of("drums"), &actions, "Fill every four bars") {
        let notes = rig.notes();
        let bar = |bar: usize| -> Vec<_> {
            let hits = in_bars(&notes, bar..bar + 1).into_iter();
            hits.map(|it| (((it.start - 4.0 * bar as f64) * 24.0).round() as i64, it.key)).collect()
        };
        assert_eq!(BTreeSet::from([1, 3, 7, 11, 15].map(bar)).len(), 5);
        assert!([2, 5, 6, 9, 10, 13, 14].into_iter().all(|it| bar(it) == bar(1)));
        assert!([0, 4, 8, 12].into_iter().all(|it| bar(it).contains(&(0, 49))), "a crash");

        let rerolled = rig.click("Reroll bar 8").notes();
        assert_ne!(in_bars(&rerolled, 7..8), in_bars(&notes, 7..8));
        assert_eq!(in_bars(&rerolled, 0..7), in_bars(&notes, 0..7));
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
        rig.by_the_seed().click("Input").click("Follow").play(0..65, &song());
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
        rig.stop();
        assert_eq!(dragged(&mut rig, "Last take"), played);
    }
}
