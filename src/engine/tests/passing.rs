//! The phrase takes over from an input that is still being passed through.

use super::late::{BLOCKS_IN_A_BEAT, play, unseeded};
use super::rig::Rig;
use crate::engine::Event;
use crate::midi::{Channel, Key};

/// The block that the second window starts on.
const TAKEOVER: i32 = 16 * BLOCKS_IN_A_BEAT;
const ON: (u32, Event) = (0, Event::NoteOn(Channel::FIRST, Key::MIDDLE_C, 1.0));
const OFF: (u32, Event) = (400, Event::NoteOff(Channel::FIRST, Key::MIDDLE_C, 0.0));

/// It has heard a downbeat, which the phrase will repeat, and has played up to `block`.
fn listening_until(block: i32) -> Rig {
    let mut rig = unseeded();
    rig.settings.k = 0;
    play(&mut rig, 0..1, &[ON, OFF]);
    play(&mut rig, 1..block, &[]);
    rig
}

#[test]
fn a_downbeat_that_passed_through_early_is_not_struck_again_even_if_it_has_ended() {
    let mut rig = listening_until(TAKEOVER - 2);
    assert_eq!(play(&mut rig, TAKEOVER - 2..TAKEOVER - 1, &[ON, OFF]), 1);
    assert_eq!(play(&mut rig, TAKEOVER - 1..TAKEOVER + 4, &[]), 0);
    assert_eq!(
        play(&mut rig, TAKEOVER + 4..TAKEOVER + 5 * BLOCKS_IN_A_BEAT, &[]),
        1,
        "the next plays"
    );
}

#[test]
fn a_note_that_passed_through_while_the_worker_was_late_is_not_struck_again() {
    let mut rig = listening_until(TAKEOVER - 4);
    rig.may_wait = false;
    play(&mut rig, TAKEOVER - 4..TAKEOVER, &[]);
    assert_eq!(play(&mut rig, TAKEOVER..TAKEOVER + 1, &[(100, ON.1)]), 1);
    rig.may_wait = true;
    assert_eq!(play(&mut rig, TAKEOVER + 1..TAKEOVER + 2, &[]), 0);
}
