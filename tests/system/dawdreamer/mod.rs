//! The VST3 in DawDreamer, a JUCE host that sends no blocks while the window is open.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use x11rb::CURRENT_TIME;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ClientMessageEvent, ConnectionExt, EventMask, MapState};
use x11rb::rust_connection::RustConnection;
use xtask::clip::Clip;
use xtask::host::window::place;

use crate::bench::{BUNDLES, moved, tune};
use crate::window::in_a_new_home;

// A window manager would have made these, and JUCE does not ask whether one has.
x11rb::atom_manager! {
    Atoms: AtomsCookie {
        WM_PROTOCOLS, WM_TAKE_FOCUS, WM_DELETE_WINDOW, WM_CHANGE_STATE, WM_STATE,
        _NET_WM_PING, _NET_WM_STATE, _NET_WM_STATE_HIDDEN, _NET_WM_WINDOW_TYPE,
        _NET_WM_WINDOW_TYPE_NORMAL,
    }
}

/// The host's window, and where the editor's corner is on the screen, once the editor is shown.
fn shown(display: &RustConnection, root: u32) -> Option<(u32, (u32, u32))> {
    let children = |window| Some(display.query_tree(window).ok()?.reply().ok()?.children);
    children(root)?.into_iter().find_map(|frame| {
        let editor = *children(*children(frame)?.first()?)?.first()?;
        let state = display.get_window_attributes(editor).ok()?.reply().ok()?.map_state;
        let corner = display.translate_coordinates(editor, root, 0, 0).ok()?.reply().ok()?;
        (state == MapState::VIEWABLE).then_some((frame, (corner.dst_x as u32, corner.dst_y as u32)))
    })
}

#[test]
fn a_take_is_saved_and_played_though_the_host_sent_no_blocks_meanwhile() {
    in_a_new_home("a_take_is_saved_and_played", |home| {
        let (display, screen) = x11rb::connect(None).unwrap();
        let (atoms, root) =
            (Atoms::new(&display).unwrap().reply().unwrap(), display.setup().roots[screen].root);
        let looped = [0.0, 8.0, 16.0, 24.0].map(|start| moved(&tune().notes, start));
        Clip::new(looped.concat()).save(&home.join("loop.mid")).unwrap();
        let mut host = Command::new("target/ci/python/bin/python")
            .arg("tests/system/dawdreamer/host.py")
            .args([BUNDLES.vst3(), home.to_owned()])
            .stdout(Stdio::piped())
            .spawn()
            .expect("`.ci/run` installs DawDreamer in target/ci/python");
        let mut lines = BufReader::new(host.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert_eq!(lines.next().as_deref(), Some("open"));

        let wait = || sleep(Duration::from_millis(100));
        let window = (0..600).find_map(|_| shown(&display, root).ok_or_else(wait).ok());
        let Some((frame, (left, top))) = window else {
            host.kill().unwrap();
            panic!("no window opened: {:?}", host.wait());
        };
        // The first frames take long on a busy machine, so there are several clicks, far apart.
        let click = format!(
            "mousemove {} {} sleep 1 click 1",
            left + place::SECOND_TAKE.0,
            top + place::SECOND_TAKE.1
        );
        let clicks = format!("{click} {click} {click} sleep 2");
        assert!(Command::new("xdotool").args(clicks.split(' ')).status().unwrap().success());
        let close = [atoms.WM_DELETE_WINDOW, CURRENT_TIME, 0, 0, 0];
        let close = ClientMessageEvent::new(32, frame, atoms.WM_PROTOCOLS, close);
        display.send_event(false, frame, EventMask::NO_EVENT, close).unwrap().check().unwrap();

        let (variation, reopened) = (lines.next().unwrap(), lines.next().unwrap());
        assert!(host.wait().unwrap().success());
        assert_ne!(variation, "1");
        assert_eq!(reopened, variation);
        let [before, after, reopened] =
            ["before", "after", "reopened"].map(|it| fs::read(home.join(it)).unwrap());
        assert!(before.iter().any(|&it| it != 0), "Preview sounds");
        assert!(before != after, "another take is played");
        assert!(after == reopened, "the saved state plays that take");
    });
}
