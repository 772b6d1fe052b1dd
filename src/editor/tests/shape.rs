//! The shape lane.

use egui::{PointerButton, Pos2, vec2};

use super::rig::{Rig, hook};
use crate::settings::Id;
use crate::time::Ticks;

fn drawn(rig: &Rig) -> String {
    rig.shared.document().material().bars.to_string()
}

/// In bar `bar`, from 1, of `bars`.
fn point(rig: &Rig, (bar, bars): (u8, u8), amount: f32) -> Pos2 {
    let lane = rig.place("Shape lane");
    let x = lane.width() * (f32::from(bar) - 0.5) / f32::from(bars);
    lane.left_center() + vec2(x, -amount * (lane.height() / 2.0 - 1.0) / 4.0)
}

#[test]
fn a_stroke_makes_the_shape_drawn_and_is_one_step() {
    let mut rig = Rig::seeded();
    let even = rig.notes();
    let (from, to) = (point(&rig, (1, 8), -4.0), point(&rig, (3, 8), -4.0));
    rig.drag_from(from, to - from);
    assert_eq!([rig.shown(Id::Shape), drawn(&rig)], ["Drawn", "-4 -4 -4 2 2 2 2 2"]);
    let notes = rig.notes();
    assert_eq!(notes.iter().filter(|it| it.start < 12.0).count(), 3, "a note in each bar");

    let mut rig = rig.reopened();
    assert_eq!(rig.notes(), notes);
    assert_eq!((rig.click("Undo").notes(), drawn(&rig)), (even, String::new()));
}

#[test]
fn drawing_starts_from_the_shape_that_is_shown() {
    let mut rig = Rig::seeded();
    rig.click("Shape").click("Rise");
    rig.click_at(point(&rig, (7, 8), 0.0), PointerButton::Primary, 1);
    assert_eq!(drawn(&rig), "1 1 2 2 3 3 0 4");
    rig.click_at(point(&rig, (1, 8), 3.0), PointerButton::Primary, 1);
    assert_eq!(drawn(&rig), "3 1 2 2 3 3 0 4");
}

#[test]
fn with_follow_a_bar_is_drawn_at_its_place_in_the_song() {
    let mut rig = Rig::new();
    let song =
        (0..3).flat_map(|it| hook().into_iter().map(move |note| note.moved(Ticks::WHOLE * 4 * it)));
    let song: Vec<_> = song.collect();
    rig.automate(Id::Input, "Follow").play(0..49, &song);
    rig.play(16..17, &song);
    rig.click_at(point(&rig, (2, 4), -2.0), PointerButton::Primary, 1);
    assert_eq!(drawn(&rig), "2 2 2 2 2 -2 2 2 2 2 2 2");
}

#[test]
fn paper_growth_has_no_shape_to_draw() {
    let mut rig = Rig::seeded();
    rig.automate(Id::Growth, "Paper").assert_says("A Shape needs Guided growth");
    assert!(!rig.has("Shape lane") && !rig.has("Reroll bar 1"));
}
