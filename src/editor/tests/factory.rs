//! The factory presets in a song, and the examples with their chords.

use super::rig::Rig;
use crate::editor::factory::EXAMPLES;
use crate::formats::factory;
use crate::settings::Id;

const SONG: [(Id, &str); 5] = [
    (Id::Root, "B"),
    (Id::Scale, "Dorian"),
    (Id::Channel, "10"),
    (Id::Length, "16 bars"),
    (Id::Fit, "Nearest"),
];

fn in_a_song() -> Rig {
    let mut rig = Rig::seeded();
    SONG.iter().for_each(|&(id, value)| _ = rig.automate(id, value));
    rig
}

fn progression(rig: &Rig) -> Option<String> {
    rig.studio().has_progression().then(|| rig.studio().snapshot().unwrap().progression_text())
}

#[test]
fn a_preset_leaves_the_key_the_channel_the_length_and_fit_alone() {
    let mut rig = in_a_song();
    rig.click("Presets").click("Light touches");
    assert_eq!(SONG.map(|(id, _)| rig.shown(id)), SONG.map(|(_, value)| value));
    assert_eq!(rig.shown(Id::Ornament), "100");
}

#[test]
fn the_song_gets_back_what_a_preset_took_over_unless_it_was_set_since() {
    let mut rig = in_a_song();
    rig.click("Presets").click("Ghost notes").click("Presets").click("The arpeggiator");
    assert_eq!(SONG.map(|(id, _)| rig.shown(id)), ["A", "Hirajoshi", "10", "Natural", "Off"]);
    rig.automate(Id::Length, "4").click("Presets").click("Songwriter");
    assert_eq!(SONG.map(|(id, _)| rig.shown(id)), ["B", "Dorian", "10", "4 bars", "Nearest"]);
}

#[test]
fn going_through_every_preset_leaves_the_song_as_it_was() {
    let mut rig = in_a_song();
    let chords = progression(rig.click("Type chords").enter("Bm E"));
    for name in factory::names().chain(["Default"]) {
        rig.click("Presets").click(name);
    }
    assert_eq!(SONG.map(|(id, _)| rig.shown(id)), SONG.map(|(_, value)| value));
    assert_eq!(progression(&rig), chords);
}

#[test]
fn every_played_example_but_the_beat_brings_its_chords() {
    let mut rig = Rig::new();
    for (name, _) in EXAMPLES {
        let has_chords = name != "Drum beat" && !name.starts_with("Paper");
        assert_eq!(
            progression(rig.by_the_seed().click("Load").click(name)).is_some(),
            has_chords,
            "{name}"
        );
    }
    assert_eq!(rig.by_the_seed().click("Load").click("Bass line").shown(Id::Fit), "Root");
}

#[test]
fn the_bass_lines_fit_goes_with_it() {
    let mut rig = Rig::new();
    assert_eq!(
        rig.click("Try Bass line").by_the_seed().click("Forget").shown(Id::Fit),
        "Added Notes"
    );
    assert_eq!(rig.click("Undo").shown(Id::Fit), "Root");
    assert_eq!(rig.by_the_seed().click("Load").click("Drum beat").shown(Id::Fit), "Added Notes");
}

#[test]
fn an_examples_chords_go_with_it_and_come_back_with_undo() {
    let mut rig = Rig::new();
    assert_eq!(progression(rig.click("Try Synth hook")).as_deref(), Some("[Example] Am F C G"));
    assert_eq!(progression(rig.by_the_seed().click("Forget")), None);
    assert_eq!(progression(rig.click("Undo")).as_deref(), Some("[Example] Am F C G"));
    assert_eq!(progression(rig.click("Undo")), None);
}

#[test]
fn the_arrows_go_round_the_factorys_presets_and_the_users_and_pass_over_a_damaged_one() {
    let name = |rig: &Rig| rig.shared.document().preset().unwrap().name.clone();
    let names: Vec<_> = factory::names().collect();
    let mut rig = Rig::seeded();
    assert_eq!(name(rig.click("Next preset")), names[1]);
    rig.click("Raise Variation").click("Presets").click("Save…").enter(names[2]);
    std::fs::write(rig.home.path().join("Presets/Zz.budwood"), "la la").unwrap();
    rig.click("Presets").click(names[1]).click("Previous preset").click("Previous preset");
    rig.assert_says("Zz.budwood");
    assert_eq!((name(&rig), rig.settings().variation), (names[2].to_owned(), 2));
    assert_eq!(name(rig.click("Previous preset")), names[names.len() - 1]);
    assert_eq!(name(rig.click("Next preset").click("Next preset")), names[0]);
}

#[test]
fn pointing_at_a_preset_says_what_it_does() {
    let mut rig = Rig::seeded();
    let entry = rig.click("Presets").place("Gated pad").center();
    rig.point_at(entry).assert_says(factory::find("Gated pad").unwrap().description);
}

#[test]
fn an_examples_chords_are_not_called_the_users() {
    let mut rig = Rig::new();
    assert!(rig.click("Try Bass line").draws("the example's chords"));
    assert!(rig.click("Type chords").enter("Dm G").draws("your chords"));
}
