//! The seed's larger roll: velocity, selection and snapping.

use egui::{PointerButton, Pos2, vec2};

use super::rig::Rig;
use crate::midi::PlayedNote;
use crate::settings::Id;

impl Rig {
    /// A blank roll has two bars and 21 keys, with F#4 in the middle.
    fn cell(&self, beats: f32, key: u8) -> Pos2 {
        let roll = self.place("Seed notes");
        let up = (f32::from(key) - 66.0) * roll.height() / 21.0;
        Pos2::new(roll.left() + beats * roll.width() / 8.0, roll.center().y - up)
    }

    fn click_cell(&mut self, beats: f32, key: u8) -> &mut Self {
        self.click_at(self.cell(beats, key), PointerButton::Primary, 1)
    }

    fn drag_cell(&mut self, from: (f32, u8), to: (f32, u8)) -> &mut Self {
        let (from, to) = (self.cell(from.0, from.1), self.cell(to.0, to.1));
        self.drag_from(from, to - from)
    }

    fn drawn_notes(&self) -> Vec<PlayedNote> {
        self.studio().seed_clip().map(|clip| clip.notes().to_vec()).unwrap_or_default()
    }

    /// Each note's start in 16ths, and its key.
    fn tune(&self) -> Vec<(i64, u8)> {
        self.drawn_notes().iter().map(|note| (note.start.0 / 240, note.key.get())).collect()
    }

    fn velocities(&self) -> Vec<u8> {
        self.drawn_notes().iter().map(|note| note.velocity.get()).collect()
    }
}

/// C, E, G and A, a beat apart.
fn four_notes() -> Rig {
    let mut rig = Rig::new();
    rig.by_the_seed().click("Edit").click_cell(0.1, 60).click_cell(1.1, 64).click_cell(2.1, 67);
    rig.click_cell(3.1, 69);
    rig
}

#[test]
fn notes_snap_to_the_scale_that_is_set_until_snapping_is_turned_off() {
    let mut rig = Rig::new();
    rig.by_the_seed().click("Edit").click_cell(0.1, 61).click_cell(1.1, 66);
    assert_eq!(rig.tune(), [(0, 60), (4, 65)], "Auto does not wander from C major");
    rig.automate(Id::Root, "D").automate(Id::Scale, "Major").click_cell(2.1, 66);
    assert!(rig.draws("Snap to D Major"));
    rig.click("Snap to the scale").click_cell(3.1, 68);
    assert_eq!(rig.tune()[2..], [(8, 66), (12, 68)]);

    rig.click("Snap to the scale").drag_cell((3.2, 68), (4.2, 68));
    assert_eq!(rig.tune()[3], (16, 68), "a move in time alone keeps its key");
}

#[test]
fn a_box_selects_notes_that_then_move_together_by_steps_of_the_scale() {
    let mut rig = four_notes();
    let before = rig.tune();
    assert!(rig.click("Select").drag_cell((0.8, 62), (2.8, 68)).draws("2 selected"));
    assert_eq!(rig.tune(), before);
    rig.drag_cell((1.2, 64), (5.2, 65));
    assert_eq!(rig.tune(), [(0, 60), (12, 69), (20, 65), (24, 69)]);
    rig.drag_cell((5.2, 65), (7.9, 65));
    assert_eq!(rig.tune()[2..], [(27, 65), (31, 69)], "both stop when one meets the end");
    assert_eq!(rig.click("Undo").click("Undo").tune(), before);
    assert!(rig.draws("All notes"), "what was selected has gone");
}

#[test]
fn the_buttons_act_on_the_selection_or_else_on_every_note() {
    let mut rig = four_notes();
    assert_eq!(rig.click("Higher").tune(), [(0, 62), (4, 65), (8, 69), (12, 71)]);
    rig.click("Select").click_cell(1.2, 65).click("Lower").click("Lower").click("Later");
    assert_eq!(rig.tune(), [(0, 62), (5, 62), (8, 69), (12, 71)]);
    assert_eq!(rig.click("Clear").tune(), [(0, 62), (8, 69), (12, 71)]);
    assert_eq!(rig.click("Clear").tune(), []);
}

#[test]
fn a_stroke_through_the_stems_sets_velocities_in_one_step_and_the_phrase_plays_them() {
    let mut rig = four_notes();
    let (before, lane) = (rig.automate(Id::K, "0").velocities(), rig.place("Velocities"));
    let rising = vec2(lane.width() * 3.0 / 8.0, 4.0 - lane.height());
    let ramp = rig.drag_from(lane.left_bottom() + vec2(2.0, -3.0), rising).velocities();
    assert!(ramp.is_sorted_by(|a, b| a < b) && ramp[0] < 20 && ramp[3] > 120, "{ramp:?}");
    assert_eq!(Vec::from_iter(rig.notes()[..4].iter().map(|note| note.velocity)), ramp);
    assert_eq!(rig.click("Undo").velocities(), before);

    rig.click("Select").click_cell(1.2, 64);
    rig.drag_from(lane.left_center() + vec2(2.0, 0.0), vec2(rising.x, 0.0));
    assert_eq!(rig.velocities(), [before[0], 64, before[2], before[3]]);
}

#[test]
fn pointing_at_a_note_names_it_with_its_velocity() {
    let mut rig = four_notes();
    rig.point_at(rig.cell(1.2, 64)).assert_says("E4  ·  velocity 96");
    let small = rig.click("Done").place("Seed notes");
    let first = small.left_bottom() + vec2(8.0, -small.height() * 2.5 / 15.0);
    rig.point_at(first).assert_says("C4  ·  velocity 96");
}

#[test]
fn a_beat_is_edited_on_the_named_rows_of_a_kit() {
    let mut rig = Rig::new();
    let roll = rig
        .by_the_seed()
        .click("Load")
        .click("Drum beat")
        .by_the_seed()
        .click("Edit")
        .place("Seed notes");
    assert!(["Kick", "Snare", "Hat", "Ride"].into_iter().all(|name| rig.draws(name)));
    rig.click_at(roll.left_top() + vec2(3.0, 3.0), PointerButton::Primary, 1);
    assert!(rig.tune().contains(&(0, 51)) && rig.studio().is_drums());
}

#[test]
fn zooming_in_edits_a_part_of_the_seed_and_keeps_the_rest() {
    let mut rig = four_notes();
    let (before, velocities) = (rig.tune(), rig.velocities());
    let bar = rig.click("Zoom in on these notes").place("Scroll these notes");
    rig.click_at(bar.right_center() - vec2(9.0, 0.0), PointerButton::Primary, 1)
        .click_cell(4.1, 72);
    assert_eq!(rig.tune(), [&before[..], &[(24, 72)]].concat());
    let lane = rig.place("Velocities");
    rig.drag_from(lane.left_center() + vec2(2.0, 0.0), vec2(lane.width() - 4.0, 0.0));
    assert_eq!(rig.velocities(), [&velocities[..], &[64]].concat());
}

#[test]
fn a_seed_that_is_drawn_under_the_songs_chords_snaps_to_their_key() {
    let mut rig = Rig::seeded();
    rig.click("Type chords")
        .enter("Dm Bb Gm Dm")
        .by_the_seed()
        .click("Forget")
        .by_the_seed()
        .click("Edit")
        .click_cell(0.1, 62);
    assert!(rig.draws("Snap to D Minor"));
}
