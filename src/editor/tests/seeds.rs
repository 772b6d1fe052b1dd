//! Seeds that are drawn, typed, picked or loaded.

use egui::{PointerButton, Pos2, vec2};

use super::rig::{Rig, hook, notes_in, notes_of};
use crate::capture::Seed;
use crate::editor::Answer;
use crate::editor::factory::EXAMPLES;
use crate::midi::{Channel, Key, PlayedNote};
use crate::settings::{Id, Input};
use crate::time::Ticks;

/// Each note's start, length and key.
fn seed(rig: &Rig) -> Vec<(i64, i64, u8)> {
    let seed = rig.shared.document().material().seed.clone();
    let Some(Seed::Played(clip)) = seed.as_deref() else { return Vec::new() };
    clip.notes().iter().map(|note| (note.start.0, note.length.0, note.key.get())).collect()
}

#[test]
fn notes_are_added_moved_stretched_and_removed_with_the_mouse_a_step_of_undo_each() {
    let mut rig = Rig::new();
    let roll = rig.by_the_seed().click("Edit").place("Seed notes");
    // A blank roll has two bars and 21 keys, with F#4 in the middle.
    let (beat, row) = (roll.width() / 8.0, roll.height() / 21.0);
    let at = |beats: f32, key: f32| {
        Pos2::new(roll.left() + beats * beat, roll.center().y - (key - 66.0) * row)
    };

    rig.click_at(at(0.1, 60.0), PointerButton::Primary, 1)
        .drag_from(at(2.1, 64.0), vec2(1.9 * beat, 0.0));
    assert_eq!(
        (seed(&rig), rig.settings().input),
        (vec![(0, 480, 60), (1920, 1920, 64)], Input::Hold)
    );
    rig.drag_from(at(2.5, 64.0), vec2(beat, -3.0 * row)).drag_from(at(0.47, 60.0), vec2(beat, 0.0));
    assert_eq!(seed(&rig), [(0, 1440, 60), (2880, 1920, 67)]);
    assert!(rig.notes().iter().any(|it| it.rule != "c1"), "it grows");
    assert_eq!(seed(rig.click_at(at(0.5, 60.0), PointerButton::Primary, 1)), [(2880, 1920, 67)]);
    assert_eq!(seed(rig.click("Remove a bar")), [(2880, 960, 67)]);
    assert_eq!(seed(rig.click("Clear")), []);
    (0..4).for_each(|_| _ = rig.click("Undo"));
    assert_eq!(seed(&rig), [(0, 480, 60), (2880, 1920, 67)]);
}

#[test]
fn a_typed_seed_is_grown_and_a_wrong_one_is_explained_and_loses_nothing() {
    let mut rig = Rig::seeded();
    rig.automate(Id::K, "0")
        .automate(Id::Length, "Natural")
        .by_the_seed()
        .click("Edit")
        .click("Pattern")
        .enter("0, 2, −1 .");
    let keys = |rig: &Rig| rig.notes().iter().map(|note| note.key).collect::<Vec<_>>();
    assert_eq!((keys(&rig), rig.settings().input), (vec![60, 64, 59], Input::Hold));
    rig.click("Pattern").enter("0 x").assert_says("at character 3, found 'x'");
    assert_eq!(keys(&rig), [60, 64, 59]);
}

#[test]
fn every_example_gives_a_phrase_of_its_own() {
    let mut rig = Rig::new();
    let phrases = EXAMPLES.map(|(name, _)| rig.by_the_seed().click("Load").click(name).notes());
    for (index, notes) in phrases.iter().enumerate() {
        assert!(!notes.is_empty() && !phrases[..index].contains(notes), "{}", EXAMPLES[index].0);
    }
}

#[test]
fn a_new_user_hears_an_example_with_one_click_and_the_transport_stopped() {
    let mut rig = Rig::new();
    let first = rig.click("Try Synth hook").notes()[0].key;
    let heard = notes_in(&rig.stop(), Ticks::QUARTER);
    assert_eq!((heard[0].start, heard[0].key.get()), (Ticks::ZERO, first));
    rig.assert_says("Auditioning bar 1 of 8");
    rig.click("Audition").stop();
    assert_eq!(rig.stop(), []);
}

#[test]
fn a_midi_file_gives_the_seed_and_one_that_is_not_midi_loses_nothing() {
    let mut rig = Rig::seeded();
    let before = rig.notes();
    rig.by_the_seed()
        .click("Load")
        .click("From a MIDI file…")
        .choose("song.mid", "la la")
        .assert_says("song.mid: not a MIDI file");
    assert_eq!(rig.notes(), before);

    let waltz = std::path::absolute("examples/waltz.mid").unwrap();
    rig.by_the_seed().click("Load").click("From a MIDI file…").answer(Answer::NoDialog);
    rig.enter(&format!("\"{}\" ", waltz.display()));
    assert_eq!((seed(&rig).len(), rig.settings().input), (notes_of(&waltz).len(), Input::Hold));
}

#[test]
fn the_phrase_as_a_seed_gives_itself_at_k_0_with_no_setting_applied_twice() {
    let mut rig = Rig::seeded();
    let sound =
        |rig: &Rig| rig.notes().iter().map(|it| (it.start, it.length, it.key)).collect::<Vec<_>>();
    let first =
        sound(rig.automate(Id::Mirror, "On").automate(Id::Octave, "1").automate(Id::Gate, "50"));
    rig.by_the_seed().click("Load").click("Use phrase as seed");
    assert_eq!(sound(rig.automate(Id::K, "0")), first);
}

#[test]
fn after_forget_the_track_passes_through_and_is_heard_anew() {
    let mut rig = Rig::seeded();
    let before = rig.notes();
    assert_eq!(rig.by_the_seed().click("Forget").notes(), []);
    assert_eq!(notes_in(&rig.play(0..16, &hook()), Ticks::WHOLE * 4), hook());
    assert_eq!(rig.notes(), before);
}

#[test]
fn forget_takes_back_the_hold_that_an_example_set_and_not_one_that_was_chosen() {
    let mut rig = Rig::new();
    assert_eq!(
        rig.click("Try Synth hook").by_the_seed().click("Forget").settings().input,
        Input::WhilePlaying
    );
    rig.by_the_seed()
        .click("Input")
        .click("Hold")
        .click("Try Synth hook")
        .by_the_seed()
        .click("Forget");
    assert_eq!(rig.settings().input, Input::Hold);
}

fn loaded(file: &str) -> Rig {
    let mut rig = Rig::new();
    rig.by_the_seed().click("Load").click("From a MIDI file…").answer(Answer::Chosen(file.into()));
    rig
}

fn dragged_notes(rig: &mut Rig) -> Vec<PlayedNote> {
    notes_of(&rig.drag("Drag MIDI", vec2(0.0, -90.0)).dragged_files()[0])
}

#[test]
fn a_placeholder_metre_is_read_as_common_time_with_a_notice() {
    let mut rig = loaded("tests/cli/files/placeholder-metre.mid");
    rig.assert_says("is a placeholder, so it is read in 4/4");
    rig.by_the_seed().assert_says("of 4/4");
}

#[test]
fn a_steady_shift_is_told_and_one_click_puts_the_seed_on_the_grid() {
    let mut rig = loaded("tests/cli/files/off-the-grid.mid");
    rig.assert_says("steadily 0.333 beats late");
    let late = seed(&rig);
    let moved = seed(rig.by_the_seed().click("Edit").click("To grid"));
    assert_eq!(moved, Vec::from_iter(late.iter().map(|it| (it.0 - 320, it.1, it.2))));
    assert!(rig.studio().message.is_none());
    assert_eq!(seed(rig.click("To grid")), moved);
    assert_eq!(seed(rig.click("Undo")), late);
}

#[test]
fn a_nudge_is_a_step_of_undo_and_takes_a_note_round_the_seeds_end() {
    let mut rig = Rig::seeded();
    let before = seed(&rig);
    let earlier = seed(rig.by_the_seed().click("Edit").click("Earlier"));
    assert_eq!(earlier[0].0, before[1].0 - 240);
    assert_eq!(earlier.last(), Some(&(16 * 960 - 240, before[0].1, before[0].2)));
    assert_eq!(seed(rig.click("Later")), before);
    assert_eq!(seed(rig.click("Undo")), earlier);
    assert_eq!(seed(rig.click("Undo")), before);
}

/// The hook, and a bass note from its last beat that is tied for one more.
fn with_a_tie() -> Rig {
    let (start, length) = (Ticks::QUARTER * 15, Ticks::QUARTER * 2);
    let bass = PlayedNote { start, length, key: Key::clamped(48), ..hook()[0] };
    let mut rig = Rig::new();
    rig.play(0..18, &[hook(), vec![bass]].concat());
    rig.stop();
    rig
}

#[test]
fn drawing_keeps_a_tie() {
    let mut rig = with_a_tie();
    let (before, tie) = (seed(&rig), (15 * 960, 1920, 48));
    let roll = rig.by_the_seed().click("Edit").place("Seed notes");
    let drawn = seed(rig.click_at(roll.center_top() + vec2(0.0, 2.0), PointerButton::Primary, 1));
    assert!(drawn.len() == before.len() + 1 && drawn.contains(&tie), "{drawn:?}");
    assert_eq!(seed(rig.click("Add a bar")), drawn);
}

#[test]
fn a_drag_keeps_the_ties_between_the_repeats_of_a_round() {
    let mut rig = with_a_tie();
    rig.automate(Id::K, "0")
        .automate(Id::Length, "4 bars")
        .click("Type chords")
        .enter("C C C C F F F F");
    let bass = dragged_notes(&mut rig).into_iter().filter(|note| note.key.get() == 48);
    assert_eq!(Vec::from_iter(bass.map(|note| note.length.0)), [1920, 960]);
}

#[test]
fn a_beat_on_channel_10_is_dragged_out_on_channel_10() {
    let notes = dragged_notes(&mut loaded("tests/cases/beat-channel-10.mid"));
    assert!(!notes.is_empty() && notes.iter().all(|note| note.channel == Channel::DRUMS));
}
