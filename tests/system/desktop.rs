//! The window as a guest in the host's: the keyboard, dropped files, and what its controls send.

use std::fs;
use std::process::{Command, Stdio};

use xtask::clip::{Clip, Note};
use xtask::host::vst3_window::Vst3Window;
use xtask::host::window::{Live, place};
use xtask::host::{Clap, Message, Plugin, Setup, Song, Vst3};

use crate::bench::{BUNDLES, PAUSE, Phrase, assert_notes, seeded, tune};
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
    song.seek(0.0).idle(PAUSE).play(32.0).stop().notes()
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

        live.click(place::HELP).unwrap();
        live.until("the help has the keys", |it| press(it, "BackSpace").is_empty()).unwrap();
        assert!(press(&mut live, "Escape").is_empty());
        live.until("Escape has closed it", |it| press(it, "space") == [SPACE]).unwrap();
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

/// The host's checker fails on any event that is out of order.
#[test]
fn a_click_reaches_the_host_after_the_notes_of_its_block() {
    in_a_new_home("a_click_reaches_the_host", |_| {
        // A block is a bar, so each has notes past its first sample.
        let setup = Setup { offline: false, largest_block: 96_000, ..Setup::default() };
        let song = Song::new(Box::new(Clap::load(&BUNDLES.clap()).unwrap()), setup);
        let mut live = Live::start(seeded(song, &tune(), &[]), true).unwrap();
        live.open(1.0).unwrap();
        live.click(place::DICE).unwrap();
        live.until("the click is taken", |it| it.song().shown("Variation") != "1").unwrap();
        let take = live.finish().unwrap().stop();
        let (moment, _) = take.others[0];
        assert!(moment.position % 4.0 > 0.1, "no note came before it, so nothing was checked");
    });
}

#[test]
fn a_favourite_that_is_kept_under_modulation_has_the_value_that_was_set() {
    in_a_new_home("a_favourite_that_is_kept", |_| {
        let [plain, modulated] = [0.0, 40.0].map(|steps| {
            let mut song = playing().finish().unwrap();
            let id = song.parameter("k").unwrap().id;
            song.deck.send(Message::Modulation { id, steps });
            let mut live = Live::start(song, true).unwrap();
            live.open(1.0).unwrap();
            let before = live.song().plugin.save();
            live.click(place::KEEP).unwrap();
            live.until("it is kept", |it| it.song().plugin.save() != before).unwrap();
            String::from_utf8(live.finish().unwrap().plugin.save())
        });
        assert_eq!(modulated, plain);
    });
}

fn vst3_window(scale: f32) -> Vst3Window {
    Vst3Window::open(Vst3::load(&BUNDLES.vst3()).unwrap(), scale).unwrap()
}

#[test]
fn a_vst3_window_first_opens_at_the_scale_that_the_host_has_given() {
    in_a_new_home("a_vst3_window_first_opens", |_| {
        let mut window = vst3_window(2.0);
        let (width, height) = window.size().unwrap();
        window.until_filled_at((2 * width, 2 * height)).unwrap();
    });
}

#[test]
fn the_grip_grows_a_window_that_may_not_resize_itself() {
    in_a_new_home("the_grip_grows_a_window", |_| {
        let mut window = vst3_window(1.0);
        let (width, height) = window.size().unwrap();
        window.until_filled_at((width, height)).unwrap();
        let to =
            |more: u32| format!("mousemove {} {} sleep 0.3", width - 5 + more, height - 5 + more);
        let drag = format!("{} mousedown 1 sleep 0.3 {} {} mouseup 1", to(0), to(50), to(100));
        assert!(Command::new("xdotool").args(drag.split(' ')).status().unwrap().success());
        window.until_filled_at((width + 100, height + 100)).unwrap();
    });
}
