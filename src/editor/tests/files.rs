//! Clips, presets and programs.

use std::fs;
use std::path::Path;

use egui::{PointerButton, vec2};
use midly::{MidiMessage, PitchBend, Smf, TrackEventKind};

use super::rig::{Rig, hook, notes_in, notes_of};
use crate::editor::Answer;
use crate::editor::factory::{CHORDS, RHYTHMS};
use crate::engine::Event;
use crate::formats::factory;
use crate::formats::midi::MidiFile;
use crate::midi::{Channel, Control};
use crate::settings::{Id, Settings, read_assignment};
use crate::time::Ticks;

/// Of each track.
fn lengths(file: &Path) -> Vec<Ticks> {
    let bytes = fs::read(file).unwrap();
    let length = |track: Vec<midly::TrackEvent>| {
        Ticks(track.iter().map(|it| i64::from(it.delta.as_int())).sum())
    };
    Smf::parse(&bytes).unwrap().tracks.into_iter().map(length).collect()
}

#[test]
fn an_exported_clip_equals_what_the_plugin_plays_and_is_exactly_its_length() {
    let mut rig = Rig::seeded();
    rig.click("Lock bar 2").click("Reroll").automate(Id::Swing, "60").automate(Id::Gate, "30");
    let (file, length) = (rig.home.path().join("mon clip é.mid"), Ticks::WHOLE * 8);
    rig.click("Export").click("The phrase").answer(Answer::Chosen(file.clone()));
    assert_eq!(
        (notes_of(&file), lengths(&file)),
        (notes_in(&rig.play(0..32, &[]), length), vec![length])
    );

    rig.stop();
    rig.click("Export")
        .click("The phrase, a track for each voice")
        .answer(Answer::Chosen(file.clone()));
    let played = notes_in(&rig.automate(Id::Channels, "Per Voice").play(0..32, &[]), length);
    assert_eq!((notes_of(&file), lengths(&file)), (played, vec![length; 4]));
    let tracks = MidiFile::open(&file).unwrap().tracks;
    assert!(
        tracks[1..]
            .iter()
            .zip(1..)
            .all(|(it, voice)| it.notes.iter().all(|it| it.channel.get() == voice))
    );
}

#[test]
fn two_drags_leave_two_files_and_a_click_leaves_none() {
    let mut rig = Rig::seeded();
    let varied = rig.notes().len();
    rig.click("Drag MIDI").assert_says("let go over a track");
    rig.drag("Drag MIDI", vec2(0.0, -90.0))
        .automate(Id::K, "0")
        .drag("Drag MIDI", vec2(0.0, -90.0));
    let files = rig.dragged_files();
    assert_eq!(fs::read_dir(rig.home.path().join("Clips")).unwrap().count(), 2);
    assert_ne!(notes_of(&files[0]), notes_of(&files[1]));
    assert_eq!(notes_of(&files[0]).len(), varied);
    assert_eq!(notes_of(&files[1]).len(), rig.notes().len());
}

#[test]
fn the_last_take_is_what_was_played_automation_and_all() {
    let mut rig = Rig::new();
    rig.point_at(rig.place("Last take").center()).assert_says("nothing has been played yet");

    let mut rig = Rig::seeded();
    let mut played = rig.play(0..6, &hook());
    played.extend(rig.automate(Id::System, "Harmonizator").play(6..16, &hook()));
    rig.stop();
    let files = rig.drag("Last take", vec2(0.0, -90.0)).dragged_files();
    assert_eq!(notes_of(&files[0]), notes_in(&played, Ticks::WHOLE * 4));
}

#[test]
fn the_last_take_has_the_pedal_and_the_wheels_and_lets_them_go_at_its_end() {
    let mut rig = Rig::seeded();
    let played = [
        (-900, Control::Controller(1, 0.25)),
        (-800, Control::Controller(1, 1.0)),
        (960, Control::Controller(Control::PEDAL, 1.0)),
        (1000, Control::Bend(0.0)),
    ];
    rig.controls = played.map(|(at, it)| (Ticks(at), Event::Control(Channel::FIRST, it))).into();
    rig.play(-4..4, &hook());
    rig.stop();
    let bytes = fs::read(&rig.drag("Last take", vec2(0.0, -90.0)).dragged_files()[0]).unwrap();
    let (mut now, mut controls) = (0, Vec::new());
    for event in &Smf::parse(&bytes).unwrap().tracks[0] {
        now += event.delta.as_int();
        match event.kind {
            TrackEventKind::Midi {
                message: MidiMessage::Controller { controller, value }, ..
            } => controls.push(format!("{now}: {controller} = {value}")),
            TrackEventKind::Midi {
                message: MidiMessage::PitchBend { bend: PitchBend(bend) },
                ..
            } => controls.push(format!("{now}: bend = {bend}")),
            _ => {}
        }
    }
    assert_eq!(
        controls,
        ["0: 1 = 127", "960: 64 = 127", "1000: bend = 0", "3840: 64 = 0", "3840: bend = 8192"]
    );
}

#[test]
fn a_drag_whose_release_the_system_kept_does_not_spoil_the_next() {
    let mut rig = Rig::seeded();
    let handle = rig.place("Drag MIDI").center();
    rig.press(handle, PointerButton::Primary, true);
    rig.harness.hover_at(handle - vec2(0.0, 90.0));
    assert_ne!(rig.settle().drag("Amount", vec2(0.0, -60.0)).shown(Id::K), "16");
}

#[test]
fn with_no_dialog_export_goes_to_a_folder_that_it_names_and_a_cancelled_one_writes_nothing() {
    let mut rig = Rig::seeded();
    let file = rig.home.path().join("Clips").join("Melody take 1, A Minor.mid");
    rig.click("Export").click("The phrase").answer(Answer::Cancelled);
    assert!(!file.exists());
    rig.click("Export")
        .click("The phrase")
        .answer(Answer::NoDialog)
        .assert_says(file.to_str().unwrap());
    assert_eq!(notes_of(&file).len(), rig.notes().len());
}

#[test]
fn a_folder_that_cannot_be_written_gives_a_message_and_loses_nothing() {
    let mut rig = Rig::seeded();
    // Not even an administrator can make a folder where a file is.
    ["Clips", "Presets"]
        .into_iter()
        .for_each(|it| fs::write(rig.home.path().join(it), "mine").unwrap());
    let before = rig.notes();
    rig.drag("Drag MIDI", vec2(0.0, -90.0)).assert_says("Clips: cannot write it");
    assert!(rig.dragged_files().is_empty());
    rig.click("Presets").click("Save…").click("Save").assert_says("Presets: cannot write it");
    assert!(rig.has("Name"), "the name that was typed is still there");
    assert_eq!(
        (rig.notes(), fs::read(rig.home.path().join("Clips")).unwrap()),
        (before, b"mine".to_vec())
    );
}

#[test]
fn each_built_in_preset_gives_other_notes_and_leaves_the_seed_and_the_listening_alone() {
    let mut rig = Rig::seeded();
    rig.automate(Id::Input, "While Playing").automate(Id::Preview, "Off");
    let seed = rig.shared.document().material().seed.clone();
    let mut phrases = Vec::new();
    // A melody has no hi-hat to roll, or to put a ghost note under.
    for name in factory::names().filter(|name| !["Trap rolls", "Ghost notes"].contains(name)) {
        let notes = rig.click("Presets").click(name).notes();
        assert!(!rig.has("Dismiss") && !notes.is_empty() && !phrases.contains(&notes), "{name}");
        phrases.push(notes);
    }
    assert!(phrases.len() >= 20);
    assert_eq!(rig.shared.document().material().seed, seed);
    assert_eq!([Id::Input, Id::Preview].map(|id| rig.shown(id)), ["While Playing", "Off"]);
}

#[test]
fn every_named_chord_and_rhythm_is_valid() {
    let chords = CHORDS.iter().map(|(_, degrees)| read_assignment("chord", degrees));
    let rhythms = RHYTHMS.iter().map(|(_, word)| read_assignment("rhythm", word));
    assert_eq!(Vec::from_iter(chords.chain(rhythms).filter_map(Result::err)), []);
}

#[test]
fn a_saved_preset_is_a_file_that_another_song_can_load_and_replaces_no_other() {
    let mut rig = Rig::seeded();
    let first = rig.click("Rhythm").click("Reroll").settings();
    rig.click("Presets").click("Save…").click("Name").enter("../Nuit d'été");
    rig.click("Stretch").click("Presets").click("Save…").click("Name").enter("../Nuit d'été");
    assert_eq!(fs::read_dir(rig.home.path().join("Presets")).unwrap().count(), 2);

    let mut rig = rig.reopened();
    assert_eq!(rig.click("Presets").click("Default").settings(), Settings::default());
    assert_eq!(rig.click("Presets").click("-Nuit d'été").settings(), first);
}

#[test]
fn a_damaged_or_later_preset_gives_a_message_and_loses_nothing() {
    let mut rig = Rig::seeded();
    let before = (rig.click("Reroll").notes(), rig.settings());
    for (text, cause) in [
        (r#"{"version": 2, "parameters": {"k": 1}}"#, "of version 2"),
        (r#"{"parameters": {"k": 1, "swing": 99}}"#, "Swing takes 50 to 75%"),
        (r#"{"parameters": {"k": 1"#, "a damaged one"),
    ] {
        rig.click("Presets").click("Open…").choose("odd.budwood", text).assert_says(cause);
        assert_eq!((rig.notes(), rig.settings()), before);
    }
}

#[test]
fn a_program_is_the_custom_system_is_saved_with_the_song_and_writes_nothing() {
    let program = "monoid add scale 2 2 1 2 2 2 1 root 60 tempo 99 sounds 0 multi-pattern up 0 7\n\
        write up play up mono-colorize tune %a seed %b mono-colorize leap %b up %c\n\
        generate x partial 9 %a tune leap write x";
    let mut rig = Rig::seeded();
    rig.click("More")
        .click("Custom")
        .click("More")
        .click("Load a program…")
        .choose("leap.bmb", program);
    let notes = rig.notes();
    assert!(notes.iter().any(|note| note.rule == "leap"));
    assert_eq!(fs::read_dir(rig.home.path()).unwrap().count(), 1);

    fs::remove_file(rig.home.path().join("leap.bmb")).unwrap();
    let mut rig = rig.reopened();
    rig.click("Load a program…").choose("typo.bmb", "monoid add\nmulti-patern p 0");
    rig.assert_says("typo.bmb: line 2");
    assert_eq!(rig.notes(), notes);
    rig.click("Load a program…").choose("late.bmb", "monoid add\n\ngenerate x full 1 %a nothing");
    rig.assert_says("late.bmb: line 3");
}
