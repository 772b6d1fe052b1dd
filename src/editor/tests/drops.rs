//! Files that are dropped on the window.

use std::sync::Arc;

use egui::HoveredFile;

use super::rig::{Rig, notes_of};
use crate::editor::DroppedFile;
use crate::settings::Id;

impl Rig {
    fn drop_on(&mut self, control: &str, file: &str) -> &mut Self {
        self.harness.hover_at(self.place(control).center());
        self.harness.step();
        self.harness.input_mut().dropped_files.push(Arc::new(DroppedFile::read(file.into())));
        self.settle()
    }

    fn notes_in_the_seed(&self) -> usize {
        self.studio().seed_clip().map_or(0, |clip| clip.notes().len())
    }
}

const WALTZ: &str = "examples/waltz.mid";

#[test]
fn a_midi_file_becomes_the_seed_a_guest_or_the_chords_by_where_it_lands() {
    let mut rig = Rig::seeded();
    let hook = rig.studio().seed();
    assert!(rig.drop_on("Phrase notes", "examples/pads.mid").studio().has_progression());
    assert_eq!(rig.drop_on("Take 8", "examples/bass.mid").studio().guests().len(), 1);
    assert_eq!(rig.studio().seed(), hook);
    let waltz = notes_of(WALTZ.as_ref()).len();
    assert_eq!(rig.drop_on("Take 1", WALTZ).notes_in_the_seed(), waltz);
    assert_eq!(rig.click("Undo").studio().seed(), hook);
}

#[test]
fn with_no_seed_a_midi_file_is_the_seed_wherever_it_lands() {
    for control in ["Try Bass line", "Forget", "More"] {
        assert!(Rig::new().drop_on(control, WALTZ).notes_in_the_seed() > 0, "{control}");
    }
}

#[test]
fn a_program_is_loaded_as_one_and_any_other_file_is_refused_by_name() {
    let mut rig = Rig::seeded();
    let before = rig.notes();
    rig.drop_on("Take 1", "Cargo.toml").assert_says("Cargo.toml: not a MIDI file");
    assert_eq!(rig.notes(), before);
    assert_eq!(rig.drop_on("Show the seed", "examples/turns.bmb").shown(Id::System), "Custom");
}

#[test]
fn a_file_that_is_held_over_the_window_shows_where_it_can_land() {
    const CHORDS: &str = "Drop it here as the song's chords";
    let mut rig = Rig::seeded();
    assert!(!rig.draws(CHORDS));
    rig.harness.input_mut().hovered_files.push(HoveredFile::default());
    assert!(rig.settle().draws(CHORDS));
}

#[test]
fn a_dropped_clip_brings_its_key_signature_and_its_own_length() {
    let mut rig = Rig::new();
    let key = rig.drop_on("Forget", "tests/cases/key-signature.mid").studio().key();
    assert_eq!((key.root.class(), rig.duplicate().studio().key()), (2, key));
    let seed = rig.drop_on("Take 1", "tests/cases/three-bars.mid").studio().seed_clip().unwrap();
    assert_eq!(seed.length(), seed.metre().bar() * 3);
}
