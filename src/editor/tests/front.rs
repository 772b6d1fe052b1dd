//! What a new instance shows first, and the usual jobs from there.

use egui::{Role, vec2};
use egui_kittest::kittest::Queryable;

use super::rig::{Rig, hook, notes_of};
use crate::document::Edit;
use crate::phrase::Kind;
use crate::settings::{Id, Settings};

fn dragged_name(rig: &mut Rig, handle: &str) -> String {
    let file = rig.drag(handle, vec2(0.0, -90.0)).dragged_files().remove(0);
    file.file_stem().unwrap().to_string_lossy().into()
}

#[test]
fn one_line_says_what_was_read_and_a_click_corrects_each_thing() {
    let mut rig = Rig::seeded();
    assert!(["Melody", "A Minor", "guessed chords"].iter().all(|it| rig.draws(it)));
    rig.assert_says("changes a few notes");
    rig.click("Part").click("Bass").assert_says("keeps the roots");
    rig.click("Key").click("A").click("Dorian").click("Key").click("Type chords").enter("Am D");
    assert!(["Bass", "A Dorian", "your chords"].iter().all(|it| rig.draws(it)));
}

#[test]
fn the_front_stays_within_its_count_of_controls_with_the_systems_a_click_away() {
    let mut rig = Rig::seeded();
    assert!(rig.harness.query_all_by_role(Role::Button).count() <= 91);
    assert!(!rig.has("Custom") && rig.click("More").has("Custom"));
    assert_eq!(rig.click("More").click("Rhythm").settings().player, 0);
    assert!(rig.notes().iter().all(|it| ["c1", "c2", "c3"].contains(&it.rule.as_str())));
    assert!(rig.click("Harmony").has("Chord 2") && rig.has("Mode"));
    assert_eq!(rig.click("Player").settings().player, Settings::DEFAULT.player);
}

#[test]
fn the_roll_keeps_the_place_of_each_note_that_was_left_out_or_moved() {
    let mut rig = Rig::seeded();
    let left_out = |rig: &Rig| rig.studio().picture.as_ref().unwrap().left_out.clone();
    assert!(left_out(rig.automate(Id::K, "0")).is_empty() && !rig.draws("Left out"));
    let written = rig.notes();
    let played = rig.automate(Id::K, "48").notes();
    let is_gone =
        |old: &&crate::Note| played.iter().all(|it| (it.start, it.key) != (old.start, old.key));
    let gone = Vec::from_iter(written.iter().filter(is_gone).map(|it| (it.start, it.key)));
    assert!(!gone.is_empty() && rig.draws("Left out"));
    assert_eq!(
        Vec::from_iter(left_out(&rig).iter().map(|it| (it.span.start.quarters(), it.key.get()))),
        gone
    );
}

#[test]
fn a_harmony_line_is_one_click_and_has_its_own_colour_and_its_own_clip() {
    let mut rig = Rig::seeded();
    rig.click("Type chords").enter("Am F C G").click("Try Thirds above a melody");
    let marks = &rig.studio().picture.as_ref().unwrap().marks;
    let counts =
        [Kind::Seed, Kind::Harmony].map(|kind| marks.iter().filter(|it| it.kind == kind).count());
    assert_eq!(counts, [2 * hook().len(); 2]);

    let line = notes_of(&rig.drag("Only the new line", vec2(0.0, -90.0)).dragged_files()[0]);
    assert!(line.iter().zip(hook().iter().cycle()).all(|(new, old)| new.key > old.key));
    let keys = Vec::from_iter(rig.click("Only the new line").notes().iter().map(|it| it.key));
    assert_eq!(keys, Vec::from_iter(line.iter().map(|it| it.key.get())));
    assert_eq!(rig.click("Only the new line").notes().len(), 2 * line.len());
    assert_eq!(rig.click("Player").settings(), Settings::default());
}

#[test]
fn the_presets_of_the_part_come_first() {
    let mut rig = Rig::new();
    rig.click("Try Drum beat").click("Presets");
    assert!(rig.place("Ghost notes").left() < rig.place("Songwriter").left());
    rig.click("Presets").click("Next preset");
    assert_eq!(rig.shared.document().preset().unwrap().name, "Fill every four bars");
}

#[test]
fn a_clip_is_called_after_its_track_its_take_and_what_was_done() {
    let mut rig = Rig::seeded();
    assert_eq!(dragged_name(&mut rig, "Drag MIDI"), "Melody take 1, A Minor");
    rig.shared.apply(Edit::TrackName("Flute 1/2".into()));
    rig.settle().click("Presets").click("Folk turns").click("Raise Variation");
    assert_eq!(dragged_name(&mut rig, "Drag MIDI"), "Flute 1-2 take 2, Folk turns, A Minor");
}
