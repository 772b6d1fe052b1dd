//! A simulated hostile host. It steps the engine and the worker on one thread and draws all that it
//! does from one number, so a failure prints a number that repeats it.
//!
//! `BUDWOOD_HOURS=100` simulates that many hours, and `BUDWOOD_EPISODE=7` repeats one episode.

mod chaos;
mod model;
mod rig;
mod session;

use std::panic::{AssertUnwindSafe, catch_unwind};

use self::rig::Rig;
use super::{Event, Transport};
use crate::midi::{Channel, Key};
use crate::operad::Chance;
use crate::time::Metre;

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

#[test]
fn while_the_worker_is_late_no_phrase_stands_in_before_the_anchor() {
    let mut rig = Rig::new(&mut Chance::new(0));
    let mut play = |from: f64, until: f64, mut input: &[(u32, Event)], may_wait: bool| {
        let quarters = f64::from(rig.largest_block) * 2.0 / rig.sample_rate;
        rig.may_wait = may_wait;
        for block in 0..((until - from) / quarters) as u32 {
            let transport = Transport {
                playing: true,
                position: Some(from + quarters * f64::from(block)),
                seconds: None,
                tempo: Some(120.0),
                metre: Some(Metre::COMMON),
                bar_start: None,
                looped: None,
            };
            rig.process(rig.largest_block, &transport, std::mem::take(&mut input));
        }
        rig.heard.len() + rig.sounding.len()
    };
    let (channel, key) = (Channel::FIRST, Key::MIDDLE_C);
    let note = [(0, Event::NoteOn(channel, key, 1.0)), (60, Event::NoteOff(channel, key, 0.0))];
    let struck = play(0.0, 32.0, &note, true);
    assert!(struck > 1, "the phrase plays");
    assert_eq!(play(-16.0, -1.0, &[], false), struck);
}
