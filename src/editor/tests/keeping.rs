//! Dice, locks, favourites, undo and redo.

use std::collections::BTreeSet;

use super::rig::{Rig, hook};
use crate::editor::Request;
use crate::engine::Event;
use crate::midi::{Channel, Control};
use crate::settings::{Id, Input};
use crate::time::Ticks;

fn bar(rig: &Rig, number: u8) -> Vec<(u64, u64, u8)> {
    let notes = rig.notes().into_iter().filter(|note| (note.start / 4.0) as u8 + 1 == number);
    notes.map(|note| (note.start.to_bits(), note.length.to_bits(), note.key)).collect()
}

#[test]
fn a_locked_bar_survives_twenty_rerolls_and_a_reopen() {
    let mut rig = Rig::seeded();
    let kept = bar(rig.automate(Id::K, "128"), 2);
    rig.click("Lock bar 2");
    assert_eq!(rig.settings().input, Input::Hold);
    let mut others = BTreeSet::new();
    for _ in 0..20 {
        let before = rig.settings().variation;
        assert_ne!(rig.click("Reroll").settings().variation, before);
        assert_eq!(bar(&rig, 2), kept);
        others.insert([1, 3, 4].map(|number| bar(&rig, number)));
    }
    assert!(others.len() > 10, "the other bars change");

    let mut rig = rig.reopened();
    assert_eq!(bar(rig.automate(Id::K, "0"), 2), kept);
    assert_ne!(bar(rig.click("Lock bar 2"), 2), kept);
    rig.click("Lock bar 1").click("Lock bar 8").click("Unlock all");
    assert_eq!(rig.shared.document().material().locks, []);
}

#[test]
fn undo_and_redo_restore_the_exact_phrase_at_every_step_even_after_a_reopen() {
    let steps: [fn(&mut Rig) -> &mut Rig; 7] = [
        |rig| rig.click("Reroll"),
        |rig| rig.click("Lock bar 3"),
        |rig| rig.drag("Amount", (0.0, -60.0).into()),
        |rig| rig.click("Presets").click("Gated pad"),
        |rig| rig.by_the_seed().click("Load").click("Use phrase as seed"),
        |rig| rig.by_the_seed().click("Load").click("Waltz"),
        |rig| rig.by_the_seed().click("Forget"),
    ];
    let state = |rig: &Rig| (rig.notes(), rig.settings(), rig.shared.document().anchor());
    let mut rig = Rig::seeded();
    let mut states = vec![state(&rig)];
    states.extend(steps.map(|step| state(step(&mut rig))));
    assert!(states.windows(2).all(|pair| pair[0] != pair[1]));

    let mut rig = rig.reopened();
    states.iter().rev().skip(1).for_each(|before| assert_eq!(state(rig.click("Undo")), *before));
    let mut rig = rig.reopened();
    states.iter().skip(1).for_each(|after| assert_eq!(state(rig.click("Redo")), *after));

    let rerolled = state(rig.click("Undo").click("Reroll"));
    assert_eq!(state(rig.click("Redo")), rerolled, "a new step ends what could be redone");
}

#[test]
fn undo_brings_back_what_follow_forgot_and_never_takes_away_what_it_heard() {
    let mut rig = Rig::new();
    rig.automate(Id::Input, "Follow").click("Reroll").play(0..16, &hook());
    assert!(!rig.click("Undo").shared.document().memory().is_empty());
    assert!(rig.by_the_seed().click("Forget").shared.document().memory().is_empty());
    assert!(!rig.click("Undo").shared.document().memory().is_empty());
}

#[test]
fn undo_leaves_a_seed_that_was_heard_since_and_what_the_host_has_moved() {
    let mut rig = Rig::new();
    rig.automate(Id::Input, "Hold").click("Presets").click("Gated pad").click("Reroll");
    rig.automate(Id::Channel, "5").play(0..16, &hook());
    rig.stop();
    let seed = rig.shared.document().material().seed.clone();
    assert_eq!(rig.click("Undo").shown(Id::Channel), "5");
    assert_eq!(rig.click("Undo").shown(Id::System), "Arpeggiator");
    assert!(seed.is_some() && rig.shared.document().material().seed == seed);
}

#[test]
fn the_presets_name_is_saved_with_the_song_and_is_undone_with_it() {
    let name = |rig: &Rig| rig.shared.document().preset().map(|preset| preset.name.clone());
    let mut rig = Rig::seeded();
    rig.click("Presets").click("Gated pad");
    let mut rig = rig.reopened();
    assert_eq!(name(&rig).as_deref(), Some("Gated pad"));
    assert_eq!(name(rig.click("Undo")), None);
}

#[test]
fn clearing_the_seed_leaves_no_lock_to_lie_over_the_next() {
    let mut rig = Rig::seeded();
    rig.click("Lock bar 2").by_the_seed().click("Edit").click("Clear");
    assert_eq!(rig.shared.document().material().locks, []);
    assert_eq!(rig.click("Undo").shared.document().material().locks.len(), 1);
}

#[test]
fn a_favourite_never_lets_go_of_a_seed_that_is_held() {
    let mut rig = Rig::seeded();
    rig.click("Keep").click("Reroll").click("Keep").by_the_seed().click("Load").click("Waltz");
    rig.automate(Id::Input, "Latch").click("Favourite 1").click("Favourite 2");
    assert_eq!(rig.settings().input, Input::Hold);
    assert_eq!(rig.automate(Id::Input, "Keys").click("Favourite 1").settings().input, Input::Keys);
}

#[test]
fn keep_takes_the_variation_that_evolve_has_come_to() {
    let mut rig = Rig::seeded();
    let first = rig.automate(Id::Evolve, "1").notes();
    rig.play(64..65, &[]);
    let evolved = rig.shown_notes();
    assert!(rig.click("Keep").has("Name…") && evolved != first);
    rig.stop();
    assert_eq!(rig.click("Favourite 1").notes(), evolved);
}

#[test]
fn a_long_history_is_saved_only_as_far_back_as_its_budget() {
    let mut rig = Rig::seeded();
    rig.click("Rhythm")
        .automate(Id::K, "128")
        .automate(Id::Length, "32")
        .by_the_seed()
        .click("Load")
        .click("Use phrase as seed");
    let seed = rig.shared.document().material().seed.clone();
    rig.click("Keep");
    (0..8).for_each(|_| _ = rig.click("Favourite 1").by_the_seed().click("Load").click("Waltz"));
    assert!(rig.shared.document().save().len() < 400_000);
    assert_eq!(rig.reopened().click("Undo").shared.document().material().seed, seed);
}

#[test]
fn a_favourite_keeps_a_whole_recipe_through_a_new_seed_and_a_reopen() {
    let mut rig = Rig::seeded();
    let first = rig.click("Harmony").click("Reroll").click("Keep").notes();
    let second = rig
        .by_the_seed()
        .click("Load")
        .click("Bass line")
        .click("Lock bar 1")
        .click("Rhythm")
        .click("Keep")
        .notes();

    let mut rig = rig.reopened();
    assert_eq!(rig.click("Favourite 1").notes(), first);
    assert_eq!(rig.settings().input, Input::Hold, "or the track would replace its seed");
    assert_eq!(rig.click("Favourite 2").notes(), second);
    assert!(!rig.click("Name…").click("Remove").has("Favourite 2"));
    assert!(rig.click("Undo").has("Favourite 2"));
}

#[test]
fn a_favourite_has_a_picture_of_its_own_phrase_and_a_name_that_is_saved_and_undone() {
    let mut rig = Rig::seeded();
    let first = rig.click("Keep").notes();
    assert!(rig.draws("Take 1"));
    let second =
        rig.by_the_seed().click("Load").click("Waltz").click("Rhythm").click("Keep").notes();
    rig.right_click("Favourite 1").enter(" Chorus ");

    let mut rig = rig.reopened();
    assert!(rig.draws("Chorus") && rig.draws("Rhythm 1"));
    for (favourite, notes) in rig.shared.document().favourites().iter().zip([first, second]) {
        let marks = &rig.studio().thumbnail(favourite).unwrap().marks;
        assert!(marks.iter().map(|mark| mark.key.get()).eq(notes.iter().map(|note| note.key)));
    }
    assert!(rig.click("Undo").draws("Take 1"));
}

#[test]
fn a_reroll_leaves_the_presets_name_and_a_favourite_brings_it_back() {
    let mut rig = Rig::seeded();
    let variation = rig.click("Next preset").click("Reroll").click("Keep").settings().variation;
    assert!(rig.draws("Songwriter") && rig.draws(&format!("Songwriter {variation}")));
    assert!(rig.click("Next preset").click("Favourite 1").draws("Songwriter"));
    assert!(rig.click("Mode").click("Full").draws("Songwriter (changed)"));
}

#[test]
fn a_new_seed_says_that_it_drops_the_locks() {
    let mut rig = Rig::seeded();
    rig.click("Lock bar 2").by_the_seed().click("Edit").click("Pattern").enter("0 2 4");
    rig.assert_says("went with the old seed");
}

#[test]
fn a_ninth_favourite_is_refused_until_another_is_removed() {
    let mut rig = Rig::seeded();
    (0..9).for_each(|_| _ = rig.click("Keep").click("Raise Variation"));
    rig.assert_says("You have 8 favourites");
    rig.click("Dismiss").right_click("Favourite 2").click("Remove").click("Keep");
    let variations =
        [1, 2, 7, 8].map(|it| rig.click(&format!("Favourite {it}")).shown(Id::Variation));
    assert_eq!(variations, ["1", "3", "8", "10"]);
}

#[test]
fn an_edit_that_moves_no_parameter_still_tells_the_host_that_the_project_changed() {
    let mut rig = Rig::seeded();
    assert_eq!(rig.click("Keep").take_requests(), [Request::MarkChanged]);
}

#[test]
fn controllers_reach_the_voices_of_a_locked_arpeggio_after_a_switch_to_rhythm() {
    let mut rig = Rig::seeded();
    rig.click("Arpeggio").automate(Id::K, "32").click("Lock bar 1").click("Lock bar 2");
    rig.click("Rhythm").automate(Id::Channels, "Per Voice");
    let wheel = Control::Controller(1, 0.5);
    rig.controls.push((Ticks::QUARTER, Event::Control(Channel::FIRST, wheel)));
    let sent = rig.play(0..8, &[]);
    for channel in [1, 2, 3].map(Channel::clamped) {
        assert!(sent.iter().any(|it| matches!(it.1, Event::NoteOn(on, ..) if on == channel)));
        assert!(sent.iter().any(|it| it.1 == Event::Control(channel, wheel)), "{channel:?}");
    }
}
