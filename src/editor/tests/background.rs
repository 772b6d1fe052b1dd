//! Growth happens off the drawing thread, and the window is at rest when nothing changes.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::channel;

use egui::vec2;

use super::rig::Rig;

impl Rig {
    /// Does `actions` while the thread that grows is busy with something else.
    fn while_held_up(&mut self, actions: impl FnOnce(&mut Self)) -> &mut Self {
        let (release, held) = channel::<()>();
        let _job = self.studio().in_background(move |_| held.recv().ok());
        self.harness.state_mut().waits = false;
        actions(self);
        drop(release);
        self.harness.state_mut().waits = true;
        self.settle().settle()
    }

    fn asks_for_a_frame(&self) -> bool {
        self.harness.output().viewport_output.values().any(|it| it.repaint_delay.as_secs() < 60)
    }
}

#[test]
fn the_window_goes_on_with_its_last_picture_while_the_next_is_grown() {
    let mut rig = Rig::seeded();
    let before = rig.notes();
    rig.while_held_up(|rig| {
        rig.click("Harmony")
            .click("Reroll")
            .by_the_seed()
            .click("Edit")
            .click("Pattern")
            .enter("0 . 2 1");
        assert_eq!(rig.shown_notes(), before);
        assert!(rig.asks_for_a_frame() && rig.studio().evolved_to().is_none());
    });
    assert_ne!(rig.notes(), before);
    assert_eq!(rig.studio().seed_clip().unwrap().notes().len(), 3);
}

#[test]
fn a_die_and_a_chords_menu_act_once_their_phrases_have_been_grown() {
    let mut rig = Rig::seeded();
    rig.while_held_up(|rig| assert!(!rig.click("Reroll bar 3").studio().is_rerolled(2)));
    assert!(rig.studio().is_rerolled(2));
    rig.while_held_up(|rig| assert!(!rig.click("Lane chord 1").has("Split in two")));
    assert!(rig.has("Split in two"));
}

#[test]
fn a_clip_that_is_ready_only_after_the_mouse_has_let_go_is_saved_and_not_dragged() {
    let mut rig = Rig::seeded();
    rig.while_held_up(|rig| _ = rig.drag("Drag MIDI", vec2(0.0, -90.0))).assert_says("Saved as");
    assert!(rig.dragged_files().is_empty());
}

#[test]
fn an_idle_editor_asks_for_no_frame_and_is_woken_by_what_other_threads_change() {
    static WOKEN: AtomicBool = AtomicBool::new(false);
    let mut rig = Rig::seeded();
    rig.click("Keep").by_the_seed().click("Edit").click("Pattern").enter("0 . 2 1").wait(9.0);
    rig.shared.watch(|| WOKEN.store(true, Relaxed));
    rig.stop();
    assert!(!rig.asks_for_a_frame() && !WOKEN.load(Relaxed));
    rig.play(0..1, &[]);
    assert!(rig.asks_for_a_frame() && WOKEN.load(Relaxed));
}
