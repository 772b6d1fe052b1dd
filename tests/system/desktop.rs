//! The window as a guest in the host's: the keyboard, dropped files, and what its controls send.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::time::Duration;

use xtask::clip::{Clip, Note};
use xtask::host::vst3_window::Vst3Window;
use xtask::host::window::{Live, place};
use xtask::host::{Clap, Message, Plugin, Setup, Song, Vst3};

use crate::bare_source::drop_and_delete;
use crate::bench::{BUNDLES, PAUSE, Phrase, assert_notes, seeded, tune};
use crate::window::{beside_a_file_manager, drag, in_a_new_home, playing};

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
fn an_arrow_plays_a_take_while_the_host_keeps_its_keys_and_tab_takes_them_until_escape() {
    in_a_new_home("an_arrow_plays_a_take", |_| {
        let mut live = playing();
        live.open(1.0).unwrap();
        live.click(place::SECOND_TAKE).unwrap();
        live.until("the second take plays", |it| it.song().shown("Variation") != "1").unwrap();
        assert_eq!(press(&mut live, "Left space"), [SPACE]);
        live.until("the first does", |it| it.song().shown("Variation") == "1").unwrap();

        assert!(press(&mut live, "Tab").is_empty());
        live.xdotool("mousemove 2000 1000").unwrap();
        live.until("the editor has the keys", |it| press(it, "BackSpace").is_empty()).unwrap();
        // The first control is Previous preset.
        assert!(press(&mut live, "Return").is_empty());
        live.until("a preset is loaded", |it| it.song().shown("Growth") == "Paper").unwrap();
        live.xdotool("key Escape").unwrap();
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
        let (_manager, mut live) = beside_a_file_manager(home, &folder);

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

/// With no portal the dialog is `zenity`. This one types the first name in a list, and notes the
/// name that it was opened with.
const ZENITY: &str = r#"#!/bin/sh
while [ "$1" != --filename ]; do shift; done
echo "$2" >>"$HOME/offered"
echo "$HOME/$(head -n 1 "$HOME/typed")"
sed -i 1d "$HOME/typed"
"#;

#[test]
fn an_export_gets_its_extension_and_replaces_no_file_unasked() {
    in_a_new_home("an_export_gets_its", |home| {
        fs::create_dir(home.join("bin")).unwrap();
        fs::write(home.join("bin/zenity"), ZENITY).unwrap();
        fs::set_permissions(home.join("bin/zenity"), fs::Permissions::from_mode(0o755)).unwrap();
        fs::write(home.join("typed"), "verse\nverse 1.5\n").unwrap();
        fs::write(home.join("verse.mid"), "older").unwrap();

        let mut live = playing();
        live.open(1.0).unwrap();
        live.click(place::EXPORT).unwrap();
        live.pause(Duration::from_secs(1)).unwrap();
        live.click(place::EXPORT_PHRASE).unwrap();
        let saved = home.join("verse 1.5.mid");
        live.until("the clip is saved", |_| saved.exists()).unwrap();
        assert_notes(&Clip::open(&saved).unwrap().notes, &played(live));
        assert_eq!(fs::read_to_string(home.join("verse.mid")).unwrap(), "older");
        let offered = fs::read_to_string(home.join("offered")).unwrap();
        assert_eq!(offered.lines().nth(1), Some("verse.mid"), "the second dialog asks about it");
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

#[test]
fn preview_follows_a_window_that_the_host_hides_and_shows_without_a_word() {
    in_a_new_home("preview_follows_a_window", |_| {
        for (steps, sounds) in [(&[true][..], false), (&[true, false], true)] {
            let mut song = playing().finish().unwrap();
            song.deck.recording = Some(Vec::new());
            let mut live = Live::start(song, true).unwrap();
            live.open(1.0).unwrap();
            for &is_hidden in steps {
                live.set_hidden_silently(is_hidden).unwrap();
                live.pause(Duration::from_secs(3)).unwrap();
            }
            let audio = live.finish().unwrap().deck.recording.unwrap();
            assert_eq!(audio[audio.len() - 48_000..].iter().any(|&level| level != 0.0), sounds);
        }
    });
}

fn xdotool(command: &str) {
    assert!(Command::new("xdotool").args(command.split(' ')).status().unwrap().success());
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
        let mut window = vst3_window(2.0);
        let (width, height) = window.size().map(|(width, height)| (2 * width, 2 * height)).unwrap();
        window.until_filled_at((width, height)).unwrap();
        let (x, y) = (width - 10, height - 10);
        xdotool(&format!("mousemove {x} {y} sleep 1 mousedown 1 sleep 2"));
        xdotool(&format!("mousemove {} {}", x + 100, y + 100));
        let grown = window.until_filled_at((width + 100, height + 100));
        xdotool("mouseup 1");
        grown.unwrap();
    });
}

#[test]
fn an_edit_marks_a_vst3_hosts_project_as_changed() {
    in_a_new_home("an_edit_marks_a_vst3", |_| {
        let mut window = vst3_window(1.0);
        window.until_filled_at(window.size().unwrap()).unwrap();
        let click = format!(
            "mousemove {} {} sleep 0.3 click 1 sleep 0.5",
            place::EXAMPLE.0,
            place::EXAMPLE.1
        );
        window.until_marked_changed(|| xdotool(&click)).unwrap();
    });
}

#[test]
fn shift_and_caps_lock_count_as_they_are_now_whatever_the_host_got_meanwhile() {
    in_a_new_home("shift_and_caps_lock", |_| {
        let mut live = playing();
        live.open(1.0).unwrap();
        for (in_a_sheet, afterwards, chart) in [
            ("keydown Shift_L", "keyup Shift_L", "Am7,Dm7"),
            ("key Caps_Lock", "key Caps_Lock", "Em7,Gm7"),
        ] {
            live.click(place::HELP).unwrap();
            live.until("the help has the keys", |it| press(it, "BackSpace").is_empty()).unwrap();
            live.xdotool(in_a_sheet).unwrap();
            live.xdotool("key Escape").unwrap();
            live.until("the host has them", |it| press(it, "space").contains(&SPACE)).unwrap();
            live.xdotool(afterwards).unwrap();

            live.click(place::CHORDS).unwrap();
            live.until("the chart has the keys", |it| press(it, "BackSpace").is_empty()).unwrap();
            live.xdotool(&format!("type {chart}")).unwrap();
            live.xdotool("key Return").unwrap();
            let has_it =
                |it: &mut Live| String::from_utf8_lossy(&it.song().plugin.save()).contains(chart);
            live.until("it has the chords as they were typed", has_it).unwrap();
        }
        live.finish().unwrap();
    });
}

#[test]
fn a_drop_arrives_from_a_source_that_heeds_no_proxy_and_deletes_its_file() {
    in_a_new_home("a_drop_arrives_from", |home| {
        let lower = |note: &Note| Note { key: note.key - 7, ..*note };
        let (riff, file) =
            (Clip::new(tune().notes.iter().map(lower).collect()), home.join("riff.mid"));
        riff.save(&file).unwrap();
        let mut live = playing();
        live.open(1.0).unwrap();
        let before = live.song().plugin.save();
        drop_and_delete(&mut live, &file, place::SEED);
        live.until("the seed is another", |it| it.song().plugin.save() != before).unwrap();

        let before = live.song().plugin.save();
        live.click(place::KEEP).unwrap();
        live.until("clicks arrive again", |it| it.song().plugin.save() != before).unwrap();
        assert_notes(&played(live), &Phrase::of(&riff, &[]).between(0.0, 32.0));
    });
}

#[test]
fn the_window_opens_in_a_clap_host_that_has_no_extension_for_windows() {
    in_a_new_home("the_window_opens_in_a_clap", |_| {
        let plugin = Box::new(Clap::load_in_a_bare_host(&BUNDLES.clap()).unwrap());
        let song = Song::new(plugin, Setup { offline: false, ..Setup::default() });
        let mut live = Live::start(seeded(song, &tune(), &[]), true).unwrap();
        live.open(1.0).unwrap();
        live.click(place::DICE).unwrap();
        live.until("the click is taken", |it| it.song().shown("Variation") != "1").unwrap();
        live.finish().unwrap();
    });
}
