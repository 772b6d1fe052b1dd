//! A worker that is late, by as much as a test wants.

use std::cell::Cell;
use std::ops::Range;

use super::rig::Rig;
use super::songs::CHORDS;
use crate::document::{Direction, Document, Edit, Favourite};
use crate::engine::link::Purpose;
use crate::engine::{Event, Transport};
use crate::harmony::Progression;
use crate::midi::{Channel, Key};
use crate::operad::Chance;
use crate::phrase::{Material, grow};
use crate::settings::{ChordsFrom, Evolve, Input};
use crate::time::Metre;

pub const BLOCK: u32 = 500;
/// At 120 bpm.
pub const BLOCKS_IN_A_BEAT: i32 = 48;

/// At 48 kHz and with Input at Latch, with a worker that runs whenever the engine waits for it.
pub fn unseeded() -> Rig {
    let mut rig = Rig::new(&mut Chance::new(0));
    (rig.sample_rate, rig.largest_block) = (48_000.0, BLOCK);
    rig.settings.input = Input::Latch;
    rig.engine.activate(rig.sample_rate, BLOCK);
    rig
}

/// With one note as its seed, and a worker that runs only when it is told to.
fn seeded() -> Rig {
    let mut rig = unseeded();
    let (channel, key) = (Channel::FIRST, Key::MIDDLE_C);
    let note = [(0, Event::NoteOn(channel, key, 1.0)), (400, Event::NoteOff(channel, key, 0.0))];
    play(&mut rig, 0..1, &note);
    assert!(play(&mut rig, 1..32 * BLOCKS_IN_A_BEAT, &[]) > 1, "the phrase plays");
    rig.may_wait = false;
    rig
}

/// Returns how many notes were struck.
pub fn play(rig: &mut Rig, blocks: Range<i32>, input: &[(u32, Event)]) -> usize {
    let struck = |rig: &Rig| rig.heard.len() + rig.sounding.len();
    let before = struck(rig);
    for block in blocks {
        let transport = Transport {
            playing: true,
            position: Some(f64::from(block) / f64::from(BLOCKS_IN_A_BEAT)),
            tempo: Some(120.0),
            metre: Some(Metre::COMMON),
            ..Transport::default()
        };
        rig.process(BLOCK, &transport, input);
    }
    struck(rig) - before
}

#[test]
fn no_phrase_stands_in_before_the_anchor() {
    assert_eq!(play(&mut seeded(), -16 * BLOCKS_IN_A_BEAT..-BLOCKS_IN_A_BEAT, &[]), 0);
}

#[test]
fn a_bounce_that_is_not_flagged_keeps_its_first_note_until_it_may_wait_for_it() {
    let mut rig = seeded();
    (rig.settings.evolve, rig.settings.k, rig.settings.gate) = (Evolve::Every1, 0, 400);
    rig.shared.load(Document::load(&rig.shared.document().save()).unwrap(), &rig.settings);
    let start = 64 * BLOCKS_IN_A_BEAT;
    assert_eq!(play(&mut rig, start..start + 5, &[]), 0, "the phrase is not ready");
    rig.may_wait = true;
    assert_eq!(play(&mut rig, start + 5..start + 6, &[]), 1);
}

#[test]
fn however_many_changes_the_worker_has_missed_it_grows_only_for_the_last() {
    thread_local! {
        static GROWN: Cell<usize> = const { Cell::new(0) };
    }
    let mut rig = seeded();
    rig.shared.grow_with(|recipe| {
        GROWN.set(GROWN.get() + 1);
        grow(recipe)
    });
    for block in 0..900 {
        rig.settings.variation += 1;
        play(&mut rig, block..block + 1, &[]);
    }
    rig.shared.work();
    assert!((1..=Purpose::COUNT).contains(&GROWN.get()), "{} were grown", GROWN.get());
}

#[test]
fn undoing_a_favourite_on_the_sample_of_a_note_does_not_hold_the_note_back() {
    let mut rig = seeded();
    let (settings, material) = (rig.settings, rig.shared.document().material().clone());
    rig.shared.apply(Edit::Step(Vec::new()));
    let keep =
        Edit::Favourites(vec![Favourite { name: String::new(), settings, material, preset: None }]);
    rig.shared.apply(Edit::InStep(Box::new(keep)));
    rig.shared.apply(Edit::Travel(Direction::Undo, settings));
    assert!(rig.shared.document().favourites().is_empty());
    let downbeat = 32 * BLOCKS_IN_A_BEAT;
    assert!(play(&mut rig, downbeat..downbeat + 1, &[]) > 0);
}

/// Whether any message was sent to the worker during `blocks`.
fn wakes_the_worker(rig: &mut Rig, blocks: Range<i32>) -> bool {
    rig.shared.work();
    let served = rig.shared.served();
    play(rig, blocks, &[]);
    rig.shared.work();
    rig.shared.served() != served
}

#[test]
fn with_no_chord_input_the_worker_is_left_asleep() {
    let mut rig = unseeded();
    rig.settings.chords_from = ChordsFrom::Channel(CHORDS);
    play(&mut rig, 0..1, &[]);
    assert!(!wakes_the_worker(&mut rig, 1..32 * BLOCKS_IN_A_BEAT));

    let key = Key::MIDDLE_C;
    let stab = [(0, Event::NoteOn(CHORDS, key, 1.0)), (400, Event::NoteOff(CHORDS, key, 0.0))];
    play(&mut rig, 32 * BLOCKS_IN_A_BEAT..32 * BLOCKS_IN_A_BEAT + 1, &stab);
    assert!(wakes_the_worker(&mut rig, 32 * BLOCKS_IN_A_BEAT + 1..40 * BLOCKS_IN_A_BEAT));
    assert!(!wakes_the_worker(&mut rig, 40 * BLOCKS_IN_A_BEAT..64 * BLOCKS_IN_A_BEAT));

    let has_chords = |rig: &Rig| !rig.shared.document().material().played_chords.is_empty();
    assert!(has_chords(&rig));
    rig.shared.apply(Edit::Forget);
    play(&mut rig, 64 * BLOCKS_IN_A_BEAT..72 * BLOCKS_IN_A_BEAT, &[]);
    assert!(!has_chords(&rig));
}

#[test]
fn an_edit_on_the_sample_of_a_note_lets_the_old_phrase_play_it() {
    let mut rig = seeded();
    let document = rig.shared.document();
    let progression = Some(Progression::parse("F").unwrap().into());
    rig.shared.apply(document.edit_to(Material { progression, ..document.material().clone() }));
    let downbeat = 32 * BLOCKS_IN_A_BEAT;
    assert!(play(&mut rig, downbeat..downbeat + 1, &[]) > 0);
}

#[test]
fn a_knob_that_is_turned_on_the_sample_of_a_note_makes_no_note_late() {
    let mut rig = seeded();
    rig.shared.note_a_move_by_hand();
    rig.settings.variation = 500;
    let downbeat = 32 * BLOCKS_IN_A_BEAT;
    assert!(play(&mut rig, downbeat..downbeat + 1, &[]) > 0);
}
