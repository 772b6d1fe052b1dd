//! Guests, and Blend.

use egui::{PointerButton, vec2};

use super::rig::Rig;
use crate::editor::Answer;
use crate::phrase::Kind;
use crate::settings::Id;

fn guests(rig: &Rig) -> usize {
    rig.shared.document().material().guests.len()
}

#[test]
fn an_example_becomes_a_guest_and_blend_gives_it_more_of_the_phrase() {
    let mut rig = Rig::seeded();
    let (alone, seed) = (rig.automate(Id::Blend, "0").notes(), rig.studio().seed());
    assert!(rig.studio().why_inactive(Id::Blend).is_some());
    rig.click("Add a guest").click("Swung melody");
    let of_the_guest = |rig: &Rig| rig.notes().iter().filter(|it| it.rule == "guest1").count();
    let half = of_the_guest(&rig);
    assert!(half > 0 && rig.studio().why_inactive(Id::Blend).is_none());
    assert!(of_the_guest(rig.drag("Blend", vec2(100.0, 0.0))) > half);
    assert_eq!(rig.studio().seed(), seed);

    let mut rig = rig.reopened();
    assert_eq!(rig.click("Guest 1").click("Remove the guest").notes(), alone);
    assert!(!rig.has("Guest 1") && rig.click("Undo").has("Guest 1"));
}

#[test]
fn the_seed_and_the_phrase_are_kept_as_guests_through_a_new_seed_up_to_three() {
    let mut rig = Rig::seeded();
    let hook = rig.studio().seed();
    rig.click("Add a guest").click("Keep the seed as a guest");
    rig.click("Add a guest")
        .click("Keep the phrase as a guest")
        .by_the_seed()
        .click("Load")
        .click("Bass line");
    assert_eq!((guests(&rig), rig.studio().guests().first()), (2, hook.as_ref()));
    assert!(rig.has_notes_of(Kind::Guest));
    assert!(!rig.click("Add a guest").click("Waltz").has("Add a guest"));
}

#[test]
fn a_guest_is_drawn_and_typed_and_the_seed_stays() {
    let mut rig = Rig::seeded();
    let seed = rig.studio().seed();
    rig.click("Add a guest").click("Draw or type one").click("Done");
    assert!(!rig.has("Guest 1"), "a blank guest is dropped");

    let roll = rig.click("Add a guest").click("Draw or type one").place("Seed notes");
    rig.drag_from(roll.center(), vec2(80.0, 0.0));
    rig.click_at(roll.left_center() + vec2(5.0, 0.0), PointerButton::Primary, 1);
    assert_eq!((guests(&rig), rig.studio().line_clip().unwrap().notes().len()), (1, 2));
    let typed = rig.click("Pattern").enter("0 2 4 2").notes();
    assert_eq!(rig.studio().line_clip().unwrap().notes().len(), 4);
    rig.click("Pattern").enter("0 x").assert_says("found 'x'");
    assert_eq!((rig.notes(), rig.studio().seed()), (typed, seed));
    assert_eq!(guests(rig.click("Undo").click("Undo").click("Undo")), 0);
}

#[test]
fn a_file_becomes_a_guest_and_a_damaged_or_a_fourth_one_changes_nothing() {
    let mut rig = Rig::seeded();
    let before = rig.notes();
    rig.click("Add a guest").click("From a MIDI file…").choose("song.mid", "la la");
    rig.assert_says("song.mid: not a MIDI file");
    assert_eq!((rig.notes(), guests(&rig)), (before, 0));

    let waltz = || Answer::Chosen(std::path::absolute("examples/waltz.mid").unwrap());
    assert_eq!(guests(rig.click("Add a guest").click("From a MIDI file…").answer(waltz())), 1);
    // The places fill up while the dialog is open.
    rig.click("Add a guest").click("From a MIDI file…");
    let full =
        rig.click("Add a guest").click("Bass line").click("Add a guest").click("Waltz").notes();
    rig.answer(waltz()).assert_says("at most 3 guests");
    assert_eq!(rig.notes(), full);
}
