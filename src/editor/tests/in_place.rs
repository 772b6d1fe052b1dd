//! The window over a whole part: what it says, what it drags, and what Undo brings back.

use std::sync::Arc;

use egui::vec2;

use super::rig::{Rig, hook, hooks, notes_in, notes_of};
use crate::document::Edit;
use crate::editor::studio::Studio;
use crate::engine::Event;
use crate::expression::Level;
use crate::formats::midi::MidiFile;
use crate::midi::{Channel, Control, Key, PlayedNote};
use crate::settings::{Id, Input};
use crate::time::Ticks;

/// The hook from a bar on, so many semitones higher.
fn section(bar: i64, raised: i64) -> Vec<PlayedNote> {
    let key = |it: &PlayedNote| Key::clamped(i64::from(it.key.get()) + raised);
    hook().iter().map(|it| PlayedNote { key: key(it), ..it.moved(Ticks::WHOLE * bar) }).collect()
}

fn heard(track: &[PlayedNote], bars: i64) -> Rig {
    let mut rig = Rig::new();
    rig.play(0..bars * 4, track);
    rig.stop();
    rig
}

fn dragged(rig: &mut Rig, handle: &str) -> (String, Vec<PlayedNote>) {
    let file = rig.drag(handle, vec2(0.0, -90.0)).dragged_files().remove(0);
    (file.file_stem().unwrap().to_string_lossy().into(), notes_of(&file))
}

#[test]
fn one_drag_gives_the_whole_part_from_bar_1_just_as_the_next_pass_plays_it() {
    let track = [section(2, 0), section(6, 5), section(12, 0), section(16, -2)].concat();
    for input in ["While Playing", "Follow"] {
        let mut rig = Rig::new();
        rig.automate(Id::Input, input).play(0..84, &track);
        rig.stop();
        let (name, notes) = dragged(&mut rig, "Drag MIDI");
        assert_eq!(name, "Melody take 1, A Minor");
        assert!(notes.len() > track.len());
        assert_eq!(notes, notes_in(&rig.play(0..84, &track), Ticks::WHOLE * 21));
    }
}

#[test]
fn a_loop_and_a_take_that_start_later_have_their_bar_in_their_names() {
    let mut rig = heard(&[section(8, 0), section(12, 0), section(16, 0)].concat(), 20);
    let (name, notes) = dragged(&mut rig, "Drag MIDI");
    assert_eq!(
        (name.as_str(), notes.len()),
        ("Melody take 1 from bar 9, A Minor", rig.notes().len())
    );
    assert_eq!(dragged(&mut rig, "Last take").0, "Melody as played from bar 9");
}

#[test]
fn a_take_that_was_played_with_the_window_closed_can_be_dragged() {
    let mut rig = Rig::new();
    rig.shared.set_editor_open(false);
    rig.play(0..16, &hook());
    rig.stop();
    rig.shared.set_editor_open(true);
    assert_eq!(dragged(rig.settle(), "Last take").1, hook());
}

#[test]
fn a_drag_has_the_bends_in_each_repeat() {
    let mut rig = Rig::new();
    let bend = |(at, level)| (Ticks(at), Event::Control(Channel::FIRST, Control::Bend(level)));
    rig.controls = [(100, 1.0), (700, Control::CENTRED)].map(bend).into();
    rig.play(0..16, &hook());
    rig.stop();
    let file = rig.drag("Drag MIDI", vec2(0.0, -90.0)).dragged_files().remove(0);
    let moves = MidiFile::open(&file).unwrap().tracks.remove(0).moves;
    let bent = moves.iter().filter(|it| it.level != Level::CENTRE).map(|it| it.at.0);
    assert_eq!(Vec::from_iter(bent), [100, 15_460]);
}

#[test]
fn new_music_is_said_to_pass_and_one_click_plays_on_through_a_rest() {
    let mut rig = Rig::new();
    let track = [hook(), section(4, 5)].concat();
    rig.play(0..22, &track);
    rig.assert_says("New music passes as written");
    assert_eq!(
        notes_in(&rig.play(22..40, &track), Ticks::ZERO).last().unwrap().start / Ticks::WHOLE,
        7
    );
    rig.assert_says("Resting");
    assert_eq!(rig.click("Play on").settings().input, Input::Latch);
    assert!(!notes_in(&rig.play(40..48, &track), Ticks::WHOLE * 12).is_empty());
}

#[test]
fn a_seed_that_the_track_replaces_comes_back_with_one_undo_also_after_reopening() {
    let mut rig = Rig::seeded();
    let before = rig.notes();
    rig.play(0..16, &section(0, 5));
    rig.assert_says("Undo brings the old seed back");
    rig.stop();
    assert_ne!(rig.notes(), before);
    let mut rig = rig.reopened();
    assert_eq!((rig.click("Undo").notes(), rig.settings().input), (before, Input::Hold));
    assert_eq!(rig.click("Redo").settings().input, Input::WhilePlaying);
}

#[test]
fn a_lock_on_a_loop_says_that_it_holds_the_seed_and_taking_it_back_restores_input() {
    let mut rig = Rig::seeded();
    rig.click("Lock bar 2").assert_says("Input is now Hold");
    let mut rig = rig.reopened();
    assert_eq!(rig.click("Lock bar 3").click("Lock bar 2").settings().input, Input::Hold);
    rig.click("Lock bar 3").assert_says("Input is now While Playing");
    rig.automate(Id::Input, "Hold");
    assert_eq!(rig.click("Lock bar 2").click("Lock bar 2").settings().input, Input::Hold);
}

#[test]
fn a_lock_in_a_song_leaves_input_alone_and_holds_through_a_reroll() {
    let track = [hooks(1), section(4, 5)].concat();
    let mut rig = heard(&track, 8);
    let bar_6 = |rig: &mut Rig| {
        let mut notes = notes_in(&rig.play(0..26, &track), Ticks::WHOLE * 8);
        notes.retain(|it| it.start / Ticks::WHOLE == 5);
        notes
    };
    let before = bar_6(&mut rig);
    assert_eq!(rig.click("Lock bar 6").settings().input, Input::WhilePlaying);
    assert_eq!(bar_6(rig.automate(Id::Variation, "2").automate(Id::K, "60")), before);
}

#[test]
fn a_preset_for_a_whole_song_and_a_free_clock_set_the_input_that_they_need_and_say_so() {
    let mut rig = Rig::seeded();
    rig.automate(Id::Input, "Hold").click("Presets").click("Whole song, lightly");
    rig.assert_says("Input is now While Playing");
    rig.click("More")
        .click("Playback")
        .click("Clock")
        .click("Free")
        .assert_says("Input is now Latch");
}

#[test]
fn an_edit_in_the_window_does_not_undo_a_seed_that_the_worker_has_stored_meanwhile() {
    let (rig, heard) = (Rig::new(), Rig::seeded());
    let mut studio =
        Studio::new(Arc::clone(&rig.shared), Arc::default(), rig.studio().folders.clone());
    let seed = heard.shared.document().material().seed.clone().unwrap();
    rig.shared.apply(Edit::FirstSeed {
        seed: Arc::clone(&seed),
        anchor: Ticks::WHOLE,
        is_a_step: false,
    });
    studio.type_progression("Am F").unwrap();
    let stored = rig.shared.document();
    assert_eq!(stored.material().seed, Some(seed));
    assert!(stored.material().progression.is_some() && stored.anchor().is_some());
}
