//! The status line, and the help.

use std::time::{Duration, Instant};

use super::rig::{Rig, hook};
use crate::engine::WorkerThread;
use crate::midi::PlayedNote;
use crate::settings::Id;
use crate::testing::note;
use crate::time::Ticks;

fn later(bars: i64) -> Vec<PlayedNote> {
    hook().iter().map(|note| note.moved(Ticks::WHOLE * bars)).collect()
}

#[test]
fn the_status_follows_a_first_session_from_silence_to_the_phrase() {
    let mut rig = Rig::new();
    rig.assert_says("Put a clip or a whole part on this track");
    for (beats, words) in [
        (140..141, "Listening for the first note"),
        (141..146, "Listening to bar 1 of 4"),
        (146..154, "Listening to bar 3 of 4"),
        (154..161, "Playing bar 5 of 8"),
        (8..9, "The phrase rests when the track does"),
    ] {
        rig.play(beats, &[later(36), later(40)].concat());
        rig.assert_says(words);
    }
    rig.stop();
    rig.assert_says("Transport stopped");
    rig.click("Arpeggio")
        .automate(Id::K, "128")
        .automate(Id::Ornament, "100")
        .assert_says("On this seed, Amounts above");
}

#[test]
fn the_status_says_why_nothing_is_heard() {
    for (id, value, words) in [
        (Id::Mute, "On", "Muted"),
        (Id::Bypass, "On", "Bypassed"),
        (Id::Input, "Keys", "Hold a key"),
        (Id::Input, "While Playing", "Resting"),
        (Id::Input, "Follow", "Resting"),
        (Id::System, "Custom", "no .bmb program is loaded"),
    ] {
        let mut rig = Rig::seeded();
        // Otherwise Custom would grow with the example.
        rig.automate(Id::CustomGrowth, "Paper");
        rig.automate(id, value).play(0..9, &[]);
        rig.assert_says(words);
    }
}

#[test]
fn the_status_says_when_the_clip_is_too_crowded() {
    let mut rig = Rig::new();
    rig.play(0..16, &Vec::from_iter((0..1500).map(|index| note(index * 10, 5, 40 + index % 40))));
    rig.assert_says("the rest are left out");
}

#[test]
fn a_long_dense_phrase_takes_the_highest_amount_with_no_notice() {
    let mut rig = Rig::new();
    rig.play(0..16, &Vec::from_iter((0..128).map(|it| note(it * 120, 120, 60 + it * 2 % 12))));
    for (id, value) in [(Id::Length, "64"), (Id::Mode, "colored"), (Id::Mix, "on"), (Id::K, "128")]
    {
        rig.automate(id, value);
    }
    assert_eq!(rig.settle().studio().phrase().unwrap().notices, []);
}

#[test]
fn a_refused_state_is_shown_until_it_is_dismissed() {
    let mut rig = Rig::seeded();
    rig.shared.report("the saved state is damaged");
    rig.wait(10.0).assert_says("the saved state is damaged");
    assert!(!rig.click("Dismiss").has("Dismiss"));
}

#[test]
fn the_help_explains_the_ideas_each_fit_each_input_and_each_daw() {
    let mut rig = Rig::new();
    rig.click("Help");
    for (page, terms) in [
        ("The idea", "Seed,Phrase,Echo,Amount,Mode,Locks"),
        ("Chords", "The chord lane,Added Notes,Nearest,Root"),
        ("Going further", "Mix,Guests,Shape and Fills,By hand"),
        ("Input", "Latch,While Playing,Follow,Hold,Keys"),
        ("Reaching a synth", "Ardour,Bitwig,Reaper,Live,Cubase,Studio One,FL Studio,Logic"),
    ] {
        rig.click(page);
        terms.split(',').for_each(|term| rig.assert_says(term));
    }
    assert!(!rig.click("Close").has("Close"));
}

#[test]
fn notes_appear_as_they_are_heard_with_no_bar_line_to_wake_the_worker() {
    let mut rig = Rig::new();
    rig.worker = Some(WorkerThread::spawn(&rig.shared).unwrap());
    let track = [note(1440, 240, 60), note(2400, 3840, 64)];
    for (beat, count) in [(0, 0), (1, 1), (2, 2)] {
        rig.play(beat..beat + 1, &track);
        // The limit only keeps a failure from hanging.
        let limit = Instant::now() + Duration::from_secs(60);
        while rig.settle().studio().heard().map_or(0, |heard| heard.notes.len()) != count {
            assert!(Instant::now() < limit, "note {count} never appeared");
        }
    }
    rig.assert_says("Listening to bar 1 of 4");
    assert!(!rig.draws("What Budwood hears on the track appears here"));
}
