//! Both bundles' window in a Win32 host, used through the system's mouse and keyboard.

use std::fs;
use std::sync::{Mutex, PoisonError};

use xtask::clip::{Clip, Note};
use xtask::host::win32::input::{self, BACKSPACE, Button, RETURN, SPACE};
use xtask::host::win32::{Editor, Frame, Track, drop_file};
use xtask::host::{Clap, Setup, Song, Vst3, place};

use crate::bench::*;

/// Runs `test` on a stopped song that has its seed. There is one mouse, so the tests take turns.
fn in_each_format(test: impl Fn(&mut Song<dyn Editor>)) {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    for format in formats() {
        let plugin: Box<dyn Editor> = match format {
            Format::Clap => Box::new(Clap::load(&BUNDLES.clap()).unwrap()),
            Format::Vst3 => Box::new(Vst3::load(&BUNDLES.vst3()).unwrap()),
        };
        test(&mut seeded(Song::new(plugin, Setup::default()), &tune(), &[]));
    }
}

fn reroll(frame: &mut Frame) {
    let before = frame.song.shown("Variation");
    input::click(Button::Left, place::DICE);
    frame.until("the host has the variation", |it| it.song.shown("Variation") != before).unwrap();
}

#[track_caller]
fn assert_plays(song: &mut Song<dyn Editor>, phrase: &Phrase) {
    assert_notes(&song.seek(0.0).idle(PAUSE).play(16.0).stop().notes(), &phrase.between(0.0, 16.0));
}

#[test]
fn the_dice_change_the_hosts_parameter_and_what_is_played() {
    in_each_format(|song| {
        reroll(&mut Frame::open(song).unwrap());
        let phrase = Phrase::of(&tune(), &[("Variation", &song.shown("Variation"))]);
        assert_plays(song, &phrase);
    });
}

#[test]
fn the_window_opens_again_at_the_size_that_the_host_gave_it() {
    in_each_format(|song| {
        Frame::open(song).unwrap().resize((1300, 800)).unwrap();
        assert_eq!(Frame::open(song).unwrap().size(), (1300, 800));
    });
}

#[test]
fn the_host_gets_its_keys_unless_a_text_field_is_being_typed_in() {
    in_each_format(|song| {
        let mut frame = Frame::open(song).unwrap();
        reroll(&mut frame);
        assert!(frame.gives_the_host(SPACE), "after a click");

        input::click(Button::Right, place::AMOUNT);
        frame.until("the field has the keys", |it| !it.gives_the_host(BACKSPACE)).unwrap();
        for key in [b'3', b'7', SPACE, RETURN] {
            assert!(!frame.gives_the_host(key));
        }
        frame.until("the value is entered", |it| it.song.shown("k") == "37").unwrap();
        frame.until("the host has the keys again", |it| it.gives_the_host(SPACE)).unwrap();
    });
}

/// On the seed. Returns what the command grows from it.
fn drop_a_riff(frame: &mut Frame) -> Phrase {
    let riff = Clip::new(tune().notes.iter().map(|it| Note { key: it.key - 7, ..*it }).collect());
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("à 100%.mid");
    riff.save(&file).unwrap();
    let before = frame.song.plugin.save();
    frame.until("the editor wants the file", |_| drop_file(&file, place::SEED).unwrap()).unwrap();
    frame.until("the seed is another", |it| it.song.plugin.save() != before).unwrap();
    Phrase::of(&riff, &[])
}

#[test]
fn a_clip_that_is_dropped_on_the_seed_becomes_the_seed() {
    in_each_format(|song| {
        let phrase = drop_a_riff(&mut Frame::open(song).unwrap());
        assert_plays(song, &phrase);
    });
}

#[test]
fn a_dragged_clip_lands_on_a_track_and_the_window_goes_on_working() {
    in_each_format(|song| {
        let (track, mut frame) = (Track::open().unwrap(), Frame::open(song).unwrap());
        for _ in 0..2 {
            frame.drag(place::DRAG, &track).unwrap();
        }
        drop_a_riff(&mut frame);
        reroll(&mut frame);

        for file in track.drops.files() {
            let notes = Clip::open(&file).unwrap().notes;
            fs::remove_file(file).unwrap();
            assert_notes(&notes, &Phrase::of(&tune(), &[]).between(0.0, 32.0));
        }
    });
}
