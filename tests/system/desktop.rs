//! The window as a guest in the host's: the keyboard, and files that are dropped on it.

use std::fs;
use std::process::{Command, Stdio};

use xtask::clip::{Clip, Note};
use xtask::host::Plugin;
use xtask::host::window::{Live, place};

use crate::bench::{Phrase, assert_notes, tune};
use crate::window::{Program, drag, in_a_new_home, playing};

const SPACE: u32 = 0x20;
const CONTROL: u32 = 0xffe3;
const S: u32 = 0x73;

/// What the host's window gets when these keys are pressed.
fn press(live: &mut Live, keys: &str) -> Vec<u32> {
    live.xdotool(&format!("key {keys}")).unwrap();
    live.take_keys().unwrap()
}

/// The first bars that the plugin plays from the top, once the window has closed.
fn played(live: Live) -> Vec<Note> {
    let mut song = live.finish().unwrap();
    song.stop();
    song.deck.is_paced = false;
    song.seek(0.0).idle(crate::bench::PAUSE).play(32.0).stop().notes()
}

#[test]
fn the_host_gets_its_keys_unless_a_text_field_is_being_typed_in() {
    in_a_new_home("the_host_gets_its_keys", |_| {
        let mut live = playing();
        live.open(1.0).unwrap();
        live.point_at(place::DICE).unwrap();
        assert_eq!(press(&mut live, "space"), [SPACE], "with the pointer over the editor");
        live.click(place::DICE).unwrap();
        live.until("the click is taken", |it| it.song().shown("Variation") != "1").unwrap();
        assert_eq!(press(&mut live, "space ctrl+s"), [SPACE, CONTROL, S], "after a click");

        live.point_at(place::AMOUNT).unwrap();
        live.xdotool("click 3").unwrap();
        live.until("the field has the keys", |it| press(it, "BackSpace").is_empty()).unwrap();
        assert!(press(&mut live, "3 7 space Return").is_empty());
        live.until("the value is entered", |it| it.song().shown("k") == "37").unwrap();
        live.until("the host has them again", |it| press(it, "space") == [SPACE]).unwrap();
        live.finish().unwrap();
    });
}

#[test]
fn a_clip_that_is_dragged_from_a_file_manager_onto_the_seed_becomes_the_seed() {
    /// The only icon in the file manager's window.
    const ICON: (u32, u32) = (1310, 160);
    in_a_new_home("a_clip_that_is_dragged_from", |home| {
        let folder = home.join("riffs");
        fs::create_dir(&folder).unwrap();
        let lower = |note: &Note| Note { key: note.key - 7, ..*note };
        let riff = Clip::new(tune().notes.iter().map(lower).collect());
        riff.save(&folder.join("à 100%.mid")).unwrap();
        let mut manager = Command::new("pcmanfm");
        let manager =
            manager.arg(&folder).env("XDG_RUNTIME_DIR", home).stderr(Stdio::null()).spawn();
        let _manager = Program(manager.expect("pcmanfm is installed"));
        let mut live = playing();
        let find = "search --onlyvisible --name riffs windowmove 1100 50";
        live.until("the file manager opens", |live| live.xdotool(find).is_ok()).unwrap();
        live.open(1.0).unwrap();

        let before = live.song().plugin.save();
        drag(&mut live, ICON, place::SEED);
        live.until("the seed is another", |it| it.song().plugin.save() != before).unwrap();
        assert_notes(&played(live), &Phrase::of(&riff, &[]).between(0.0, 32.0));
    });
}

#[test]
fn a_drag_of_the_phrase_that_is_let_go_over_its_own_window_changes_nothing() {
    in_a_new_home("a_drag_of_the_phrase", |home| {
        let mut live = playing();
        live.open(1.0).unwrap();
        drag(&mut live, place::DRAG, place::SEED);
        live.until("the drag has begun", |_| home.join("Budwood/Clips").exists()).unwrap();
        live.click(place::KEEP).unwrap();
        assert_notes(&played(live), &Phrase::of(&tune(), &[]).between(0.0, 32.0));
    });
}
