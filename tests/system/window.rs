//! The real bundle's window on an X server, used through `xdotool` while the song plays.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use xtask::clip::Clip;
use xtask::host::window::{Live, place};
use xtask::host::{Clap, Message, Plugin, Setup, Song};

use crate::bench::{BUNDLES, Format, Phrase, assert_notes, from_the_top, seeded, starting, tune};

/// Runs `test` in a process whose home is an empty folder, where the plugin may keep its files.
pub fn in_a_new_home(name: &str, test: impl FnOnce(&Path)) {
    const HOME: &str = "BUDWOOD_TEST_HOME";
    if let Some(home) = std::env::var_os(HOME) {
        return test(Path::new(&home));
    }
    let (_turn, home) =
        (crate::turn(), tempfile::Builder::new().prefix("mes idées ").tempdir().unwrap());
    let mut again = Command::new(std::env::current_exe().unwrap());
    again.arg(name).env(HOME, home.path()).env("HOME", home.path()).env_remove("XDG_CONFIG_HOME");
    // A test can put a program of its own in `bin`, and no dialog opens on anyone's desktop.
    let path = format!("{}/bin:{}", home.path().display(), std::env::var("PATH").unwrap());
    again.env("PATH", path).env("DBUS_SESSION_BUS_ADDRESS", "disabled:");
    let output = again.output().unwrap();
    let [printed, logged] =
        [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
    assert!(output.status.success() && printed.contains("ok. 1 passed"), "{printed}\n{logged}");
}

pub fn playing() -> Live {
    let setup = Setup { offline: false, ..Setup::default() };
    let song = Song::new(Box::new(Clap::load(&BUNDLES.clap()).unwrap()), setup);
    Live::start(seeded(song, &tune(), &[]), true).unwrap()
}

pub fn drag(live: &mut Live, from: (u32, u32), to: (u32, u32)) {
    live.point_at(from).unwrap();
    live.xdotool("mousedown 1").unwrap();
    for quarter in 1..=4 {
        let between = |from: u32, to: u32| (from * (4 - quarter) + to * quarter) / 4;
        live.point_at((between(from.0, to.0), between(from.1, to.1))).unwrap();
        live.pause(Duration::from_millis(200)).unwrap();
    }
    live.xdotool("mouseup 1").unwrap();
}

fn has_a_favourite(live: &mut Live) -> bool {
    !String::from_utf8_lossy(&live.song().plugin.save()).contains(r#"favourites\":[],\"preset"#)
}

#[test]
fn opening_resizing_using_and_closing_the_window_makes_no_note_late() {
    in_a_new_home("opening_resizing", |_| {
        let mut live = playing();
        for (scale, size) in
            [(1.0, (1300, 800)), (2.0, (10, 10)), (1.0, (960, 900)), (1.5, (1400, 700))]
        {
            live.open(scale).unwrap();
            live.resize(size).unwrap();
            live.resize((1040, 660)).unwrap();
            // A click may come before the new layout. One too many on either changes nothing.
            for (control, is_kept) in [(place::KEEP, true), (place::UNDO, false)] {
                let is_taken =
                    |it: &mut Live| it.click(control).is_ok() && has_a_favourite(it) == is_kept;
                live.until("the click is taken", is_taken).unwrap();
            }
            for control in [place::MORE, place::PRESETS, place::KEY, place::HELP] {
                live.click(control).unwrap();
            }
            live.close().unwrap();
        }
        for _ in 0..10 {
            live.open(2.0).unwrap();
            assert_eq!(live.picture().unwrap().size, (2080, 1320), "it keeps its size");
            live.close().unwrap();
        }
        let mut song = live.finish().unwrap();
        let (end, take) = (song.deck.now().position, song.stop());
        assert_notes(&take.notes(), &Phrase::of(&tune(), &[]).between(0.0, end));
        assert!(!take.others.iter().any(|(_, it)| matches!(it, Message::Gesture { .. })));
        assert_eq!(song.plugin.times_marked_changed(), 8, "for each click on Keep and Undo");
    });
}

#[test]
fn the_dice_and_a_knob_reach_the_host_as_gestures_and_change_what_is_played() {
    in_a_new_home("the_dice_and_a_knob", |_| {
        let mut live = playing();
        live.open(1.0).unwrap();
        live.click(place::DICE).unwrap();
        live.until("the host has the variation", |it| it.song().shown("Variation") != "1").unwrap();
        drag(&mut live, place::AMOUNT, (place::AMOUNT.0, place::AMOUNT.1 - 60));
        live.until("the host has k", |it| it.song().shown("k") != "16").unwrap();
        live.pause(Duration::from_secs(4)).unwrap();

        let mut song = live.finish().unwrap();
        let (end, take) = (song.deck.now().position, song.stop());
        let [variation, k] = ["Variation", "k"].map(|name| song.parameter(name).unwrap().id);
        let gesture = |&(_, it): &(_, _)| {
            if let Message::Gesture { id, begins } = it { Some((id, begins)) } else { None }
        };
        let gestures: Vec<_> = take.others.iter().filter_map(gesture).collect();
        assert_eq!(gestures, [(variation, true), (variation, false), (k, true), (k, false)]);

        let from = (take.others.last().unwrap().0.position + 1.0).ceil();
        let phrase = Phrase::of(
            &tune(),
            &[("Variation", &song.shown("Variation")), ("k", &song.shown("k"))],
        );
        assert_notes(&starting(&take.notes(), from, end), &phrase.between(from, end));
    });
}

#[test]
fn the_size_that_the_grip_gives_is_saved_with_the_song() {
    in_a_new_home("the_size_that_the_grip", |_| {
        let mut live = playing();
        live.open(1.0).unwrap();
        drag(&mut live, (1035, 655), (1175, 815));
        live.until("the window has grown", |it| it.picture().unwrap().size == (1180, 820)).unwrap();
        let state = live.finish().unwrap().plugin.save();

        let mut live = playing();
        live.song().plugin.load(&state).unwrap();
        live.open(1.0).unwrap();
        assert_eq!(live.picture().unwrap().size, (1180, 820));
        live.finish().unwrap();
    });
}

#[test]
fn preview_sounds_only_while_the_window_is_shown() {
    in_a_new_home("preview_sounds_only", |_| {
        let endings: [fn(&mut Live); 2] =
            [|live| live.close().unwrap(), |live| live.set_hidden(true).unwrap()];
        for end in endings {
            let mut song = playing().finish().unwrap();
            song.deck.recording = Some(Vec::new());
            let mut live = Live::start(song, true).unwrap();
            live.pause(Duration::from_secs(1)).unwrap();
            live.open(1.0).unwrap();
            live.pause(Duration::from_secs(3)).unwrap();
            end(&mut live);
            live.pause(Duration::from_secs(3)).unwrap();
            let audio = live.finish().unwrap().deck.recording.unwrap();
            let sounds = |part: &[f32]| part.iter().any(|&level| level != 0.0);
            assert_eq!(
                [&audio[..4800], &audio, &audio[audio.len() - 24_000..]].map(sounds),
                [false, true, false]
            );
        }
    });
}

/// Ended when the test is, however it ends.
pub struct Program(pub Child);

impl Drop for Program {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

/// The open window, and to its right a file manager that shows `folder`.
pub fn beside_a_file_manager(home: &Path, folder: &Path) -> (Program, Live) {
    let mut manager = Command::new("pcmanfm");
    let manager = manager.arg(folder).env("XDG_RUNTIME_DIR", home).stderr(Stdio::null()).spawn();
    let manager = Program(manager.expect("pcmanfm is installed"));
    let (mut live, title) = (playing(), folder.file_name().unwrap().display());
    let find = format!("search --onlyvisible --name {title} windowmove 1100 50");
    live.until("the file manager opens", |live| live.xdotool(&find).is_ok()).unwrap();
    live.open(1.0).unwrap();
    (manager, live)
}

#[test]
fn a_dragged_clip_lands_in_a_file_manager_and_is_what_the_plugin_plays() {
    in_a_new_home("a_dragged_clip_lands", |home| {
        let folder = home.join("landing");
        fs::create_dir(&folder).unwrap();
        let (_manager, mut live) = beside_a_file_manager(home, &folder);

        let landed =
            || Vec::from_iter(fs::read_dir(&folder).unwrap().map(|file| file.unwrap().path()));
        for count in 1..=2 {
            drag(&mut live, place::DRAG, (1600, 400));
            let is_whole = |file: &_| Clip::open(Path::new(file)).is_ok();
            live.until("the clip lands", |_| {
                landed().iter().filter(|it| is_whole(it.as_os_str())).count() == count
            })
            .unwrap();
        }
        let mut song = live.finish().unwrap();
        song.stop();
        song.deck.is_paced = false;
        let played = song.seek(0.0).play(32.0).stop().notes();
        landed().iter().for_each(|file| assert_notes(&Clip::open(file).unwrap().notes, &played));
        assert_eq!(
            fs::read_dir(home.join("Budwood/Clips")).unwrap().count(),
            2,
            "the originals stay"
        );
    });
}

#[test]
fn one_edit_reaches_four_instances_with_their_windows_closed_and_each_saves_its_own_copy() {
    in_a_new_home("one_edit_reaches", |_| {
        let saved =
            |song: &mut Song<Clap>| String::from_utf8_lossy(&song.plugin.save()).into_owned();
        let give = |live: &mut Live, chart: &str| {
            live.click(place::CHORDS).unwrap();
            live.pause(Duration::from_millis(600)).unwrap();
            live.xdotool(&format!("type {chart}")).unwrap();
            live.xdotool("key Return").unwrap();
            live.until("it has the chart", |it| saved(it.song()).contains(chart)).unwrap();
        };
        let mut band = [(); 4].map(|()| playing());
        for (number, live) in band.iter_mut().enumerate() {
            live.open(1.0).unwrap();
            live.pause(Duration::from_millis(600)).unwrap();
            if number == 0 {
                give(live, "[Verse]Am,F,[Chorus]C,G");
            } else {
                live.click(place::JOIN).unwrap();
                live.until("it has joined", |it| saved(it.song()).contains("edition")).unwrap();
            }
            live.close().unwrap();
        }
        let edited = "[Verse]Am,F,[Chorus]C,E7";
        band[3].open(1.0).unwrap();
        band[3].pause(Duration::from_millis(600)).unwrap();
        give(&mut band[3], edited);

        let promised = Phrase::of(&tune(), &[("Input", "Latch"), ("Progression", edited)]).notes;
        let [first, others @ ..] = band.map(|it| it.finish().unwrap());
        drop(first);
        for mut song in others {
            let mut reopened = Format::Clap.song();
            reopened.plugin.load(&song.plugin.save()).unwrap();
            assert_notes(&from_the_top(&mut reopened, 16.0), &promised);
        }
    });
}
