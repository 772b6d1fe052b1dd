//! A simulated hostile host. It steps the engine and the worker on one thread and draws all that it
//! does from one number, so a failure prints a number that repeats it.
//!
//! `BUDWOOD_HOURS=100` simulates that many hours, and `BUDWOOD_EPISODE=7` repeats one episode.

mod ahead;
mod chaos;
mod late;
mod passing;
mod phrases;
mod promises;
mod rig;
mod session;
mod songs;
mod story;

use std::panic::{AssertUnwindSafe, catch_unwind};

use self::rig::Rig;
use crate::operad::Chance;

fn number_from(variable: &str) -> Option<u64> {
    std::env::var(variable).ok().map(|number| number.parse().unwrap())
}

/// Chaos, and then on the same instance a session in which every note is promised.
fn episode(number: u64) -> f64 {
    let mut chance = Chance::new(number);
    let mut rig = Rig::new(&mut chance);
    chaos::run(&mut rig, &mut chance);
    session::run(&mut rig, &mut chance);
    rig.seconds()
}

/// Rolled chords whose keys overlap, a clip whose notes change order when they are cut, and a
/// change one tick after a key's second stroke.
#[test]
fn the_episodes_that_once_failed_pass() {
    for number in [217, 596, 1133, 1794, 2763] {
        assert!(episode(number) > 0.0);
    }
}

#[test]
fn whatever_a_host_does_no_note_is_stuck_doubled_or_misplaced() {
    let only = number_from("BUDWOOD_EPISODE");
    let wanted = number_from("BUDWOOD_HOURS").unwrap_or(2) as f64 * 3600.0;
    let mut seconds = 0.0;
    for number in only.map_or(0..u64::MAX, |number| number..number + 1) {
        let outcome = catch_unwind(AssertUnwindSafe(|| episode(number)));
        seconds += outcome.unwrap_or_else(|_| panic!("BUDWOOD_EPISODE={number} repeats this"));
        if seconds >= wanted {
            println!("{} episodes, {:.1} hours", number + 1, seconds / 3600.0);
            break;
        }
    }
}
