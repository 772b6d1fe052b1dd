//! The window with no mouse.

use egui::Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, Enter, Escape};

use super::rig::Rig;
use crate::editor::{FilePurpose, Request};
use crate::settings::Id;

fn has_the_keyboard(rig: &Rig) -> bool {
    rig.harness.ctx.memory(|it| it.focused().is_some())
}

#[test]
fn from_an_empty_window_to_an_export() {
    let mut rig = Rig::new();
    rig.tab_to("Try Synth hook").keys(&[Enter]);
    rig.tab_to("Type chords").keys(&[Enter]).enter("Dm G C Am");
    assert!(rig.draws("your chords") && rig.has_focus("Type chords"));
    rig.tab_to("Take 1").keys(&[ArrowRight, ArrowRight, ArrowLeft]);
    assert!(rig.settings().variation > 1 && rig.has_focus("Take 2"));
    rig.tab_to("Amount").keys(&[ArrowUp, ArrowRight, ArrowDown]).shifted(ArrowUp);
    assert_eq!(rig.settings().k, 27);
    rig.tab_to("Mode").keys(&[Enter]).tab_to("Colored").keys(&[Enter]);
    assert!(rig.shown(Id::Mode) == "Colored" && rig.has_focus("Mode"));
    rig.tab_to("Export").keys(&[Enter]).tab_to("8 takes, a track for each").keys(&[Enter]);
    assert!(
        rig.take_requests().iter().any(|it| matches!(it, Request::Dialog(FilePurpose::Export(_))))
    );
}

#[test]
fn escape_closes_a_menu_and_then_gives_the_keys_back_as_a_click_does() {
    let mut rig = Rig::seeded();
    assert!(!has_the_keyboard(rig.click("Take 2").click("Mode").click("Full")));
    assert!(
        rig.tab_to("Length").keys(&[Enter]).tab_to("Natural").keys(&[Escape]).has_focus("Length")
    );
    assert!(!rig.has("Natural") && !has_the_keyboard(rig.keys(&[Escape])));
    assert!(!has_the_keyboard(rig.tab_to("Amount").click("Reroll")));
}

#[test]
fn a_bar_is_taken_a_note_is_grafted_on_and_bars_are_selected() {
    let mut rig = Rig::seeded();
    rig.tab_to("Take 4").keys(&[ArrowDown, Enter]);
    assert_eq!(rig.studio().locked_bars().len(), 1);
    rig.tab_to("Undo").keys(&[Enter]);
    rig.automate(Id::K, "0").tab_to("Phrase notes").keys(&[ArrowRight, ArrowRight, Enter]);
    rig.tab_to("Graft Rhythm").keys(&[Enter]);
    assert!(!rig.studio().hand_edits().is_empty() && rig.has_focus("Phrase notes"));
    rig.shifted(ArrowRight).shifted(ArrowRight).shifted(ArrowRight).shifted(ArrowLeft);
    assert!(rig.draws("Bars 1–2"));
}

#[test]
fn a_section_of_a_song_is_made_bolder() {
    let mut rig = Rig::seeded();
    rig.click("Type chords").enter("[Verse] Am F C G [Chorus] F G Am Am");
    rig.tab_to("Song").keys(&[Enter]).tab_to("Section 2").keys(&[Enter]);
    rig.tab_to("Amount Bolder").keys(&[Enter, Escape]);
    assert!(rig.draws("bolder") && rig.has_focus("Section 2"));
}
