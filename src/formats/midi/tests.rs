use midly::{MidiMessage, Smf, TrackEventKind};

use super::*;
use crate::formats::{Sheet, Tempo, Tracks};
use crate::midi::{Channel, Key, Velocity};
use crate::pitch::Pitch;
use crate::score::{Score, Sound};
use crate::time::{Metre, Ticks};

const END: &[u8] = &[0, 0xff, 0x2f, 0];
/// Two quarter notes, C4 and D4, at 96 ticks to the quarter.
const C: &[u8] = &[0, 0x90, 60, 100, 96, 60, 0];
const D: &[u8] = &[0, 0x90, 62, 100, 96, 0x80, 62, 0];
const C_THEN_D: [(i64, u8, i64); 2] = [(0, 60, 960), (960, 62, 960)];

fn chunk(id: &[u8], parts: &[&[u8]]) -> Vec<u8> {
    let data = parts.concat();
    [id, &(data.len() as u32).to_be_bytes(), &data].concat()
}

fn header(tracks: u8, division: [u8; 2]) -> Vec<u8> {
    chunk(b"MThd", &[&[0, 1, 0, tracks], &division])
}

fn file(events: &[&[u8]]) -> Vec<u8> {
    [header(1, [0, 96]), chunk(b"MTrk", events)].concat()
}

/// The start, key and length of each note, and the warnings.
fn read(bytes: &[u8]) -> (Vec<(i64, u8, i64)>, String) {
    let file = MidiFile::parse(bytes).unwrap();
    let notes = file.tracks.iter().flat_map(|track| &track.notes);
    (notes.map(|it| (it.start.0, it.key.get(), it.length.0)).collect(), file.warnings.join("\n"))
}

#[test]
fn every_valid_way_of_writing_two_notes_gives_them_with_no_warning() {
    let plain = file(&[C, D, END]);
    let riff = [b"RIFF\0\0\0\0RMIDINFO\x01\0\0\0x\0data", &(plain.len() as u32).to_le_bytes()[..]];
    let track = chunk(b"MTrk", &[C, D, END]);
    let one_second_a_quarter: &[u8] = &[0, 0xff, 0x51, 3, 0x0f, 0x42, 0x40];
    for bytes in [
        [&riff.concat()[..], &plain, b"LIST\x02\0\0\0hi"].concat(),
        [&[0; 128], &plain[..], &[0x1a; 40]].concat(),
        [header(1, [0, 96]), chunk(b"Junk", &[b"MTrk"]), track.clone()].concat(),
        [chunk(b"MThd", &[&[0, 0, 0, 1, 0, 96, 7, 7]]), track.clone()].concat(),
        // Running status across a text and a system exclusive, and a padded delta.
        file(&[
            C,
            &[0, 0xff, 1, 1, b'x', 0, 0xf0, 1, 0xf7, 0, 62, 100, 0x80, 0x80, 96, 62, 0],
            END,
        ]),
        // SMPTE time: 24 frames of 8 ticks at the default tempo, then of 4 at half of it.
        [header(1, [0xe8, 8]), track].concat(),
        [header(1, [0xe8, 4]), chunk(b"MTrk", &[one_second_a_quarter, C, D, END])].concat(),
    ] {
        assert_eq!(read(&bytes), (C_THEN_D.to_vec(), String::new()), "{bytes:x?}");
    }
}

#[test]
fn a_damaged_file_gives_its_notes_and_says_what_was_wrong() {
    let plain = file(&[C, D, END]);
    let track = chunk(b"MTrk", &[C, D, END]);
    for (bytes, warning) in [
        (plain[..plain.len() - 1].to_vec(), "track 1, byte 40: it is cut short"),
        (file(&[C, &[0, 0x90, 62, 100, 96, 0xff, 0x2f, 0]]), "1 note with no note-off"),
        (file(&[C, END, D, END]), "1 invalid event"),
        (file(&[C, &[0, 0xf2, 1, 1, 0, 0xff, 0x51, 3, 0, 0, 0], D, END]), "2 invalid events"),
        (file(&[&C[..4], C, D, END]), "1 note struck twice"),
        (file(&[C, D, &[0xff; 9]]), "past four bytes"),
        ([header(3, [0, 96]), track.clone()].concat(), "announces 3 tracks, but the file has 1"),
        ([header(1, [0, 96]), vec![0; 3], track].concat(), "byte 14: skipped 3 stray bytes"),
    ] {
        let (notes, warnings) = read(&bytes);
        assert!(notes == C_THEN_D && warnings.contains(warning), "{notes:?} {warnings}");
    }
}

#[test]
fn a_track_whose_length_is_too_great_does_not_swallow_the_next() {
    let first = [b"MTrk\x7f\0\0\0", C, END].concat();
    assert_eq!(read(&[header(2, [0, 96]), first, chunk(b"MTrk", &[D, END])].concat()).0.len(), 2);
}

#[test]
fn notes_that_overlap_on_one_key_are_all_kept() {
    let overlapping = file(&[&[0, 0x90, 60, 9, 48, 60, 9, 48, 60, 0, 48, 60, 0], END]);
    assert_eq!(read(&overlapping).0, [(0, 60, 480), (480, 60, 960)]);
    let struck_before_released = file(&[&[0, 0x90, 60, 9, 96, 60, 9, 0, 60, 0, 96, 60, 0], END]);
    assert_eq!(read(&struck_before_released).0, [(0, 60, 960), (960, 60, 960)]);
    let one_note_off_missing =
        file(&[&[0, 0x90, 60, 9, 96, 60, 9, 48, 60, 0, 48, 60, 9, 48, 60, 0], END]);
    assert_eq!(read(&one_note_off_missing).0, [(0, 60, 960), (960, 60, 480), (1920, 60, 480)]);
}

#[test]
fn what_cannot_be_read_at_all_is_told_why() {
    for (bytes, cause) in [
        (Vec::new(), "not a MIDI file"),
        (b"RIFF\0\0\0\0WAVEdata\x04\0\0\0wave".to_vec(), "not a MIDI file"),
        (b"MThd\0\0".to_vec(), "cut short"),
        (header(1, [0x80, 0]), "time division (0x8000)"),
        (header(1, [0, 0]), "time division"),
    ] {
        assert!(MidiFile::parse(&bytes).unwrap_err().to_string().contains(cause), "{cause}");
    }
}

#[test]
fn a_track_name_with_a_stray_byte_is_read_and_kept_to_one_line() {
    let named = MidiFile::parse(&file(&[b"\0\xff\x03\x07Fl\xfbte\n1", END])).unwrap();
    assert_eq!(named.tracks[0].name, "Fl\u{fffd}te 1");
}

/// A score of quarter notes on middle C, each with its start and its detuning.
fn score(notes: impl IntoIterator<Item = (i64, i8)>, length: i64) -> Score {
    let sound = |(start, detune)| Sound {
        start: Ticks(start),
        length: Ticks::QUARTER,
        pitch: Pitch { key: Key::MIDDLE_C, detune },
        velocity: Velocity::DEFAULT,
        channel: Channel::FIRST,
        voice: 0,
    };
    let sounds = notes.into_iter().map(sound).collect();
    Score {
        sections: Vec::new(),
        sounds,
        length: Ticks(length),
        metre: Metre::COMMON,
        key: None,
        chords: Vec::new(),
        moves: Vec::new(),
    }
}

#[test]
fn an_early_note_is_written_at_zero_and_a_very_late_one_in_its_place() {
    let score = score([(-30, 0), (600_000_000, 0)], 700_000_000);
    let sheet = Sheet { tracks: Tracks::PerVoice, ..Sheet::new(&score, "", Tempo::default()) };
    let bytes = write(&sheet).bytes;
    assert_eq!(read(&bytes).0, [(0, 60, 930), (600_000_000, 60, 960)]);
    assert!(MidiFile::parse(&bytes).unwrap().tracks.iter().all(|track| track.end == score.length));
}

#[test]
fn two_early_strikes_of_one_key_are_not_doubled_at_zero() {
    let mut score = score([(-90, 0), (-30, 0)], 960);
    score.sounds[0].length = Ticks(60);
    let bytes = write(&Sheet::new(&score, "", Tempo::default())).bytes;
    assert_eq!(read(&bytes), (vec![(0, 60, 930)], String::new()));
}

/// The bend, in cents, that each note is struck with. No bend may come while a note sounds.
fn cents_heard(bytes: &[u8]) -> Vec<i8> {
    let (mut bends, mut sounding, mut heard) = ([0.0; 16], [0; 16], Vec::new());
    for event in &Smf::parse(bytes).unwrap().tracks[0] {
        let TrackEventKind::Midi { channel, message } = event.kind else { continue };
        let channel = usize::from(channel.as_int());
        match message {
            MidiMessage::PitchBend { bend } => {
                assert_eq!(sounding[channel], 0);
                bends[channel] = bend.as_f64() * 200.0;
            }
            MidiMessage::NoteOn { .. } => {
                sounding[channel] += 1;
                heard.push(bends[channel].round() as i8);
            }
            MidiMessage::NoteOff { .. } => sounding[channel] -= 1,
            _ => {}
        }
    }
    assert_eq!(bends, [0.0; 16], "every bend is centred at the end");
    heard
}

#[test]
fn more_tunings_than_channels_take_turns_and_are_all_in_tune() {
    let score = score((0..99).map(|index| (index * 480, index as i8 - 49)), 50 * 960);
    let written = write(&Sheet::new(&score, "", Tempo::default()));
    assert_eq!(cents_heard(&written.bytes), Vec::from_iter(-49..50));
    assert_eq!(written.out_of_tune, 0);
}

#[test]
fn more_tunings_at_once_than_channels_are_counted() {
    let score = score((0..17).map(|detune| (0, detune)), 960);
    assert_eq!(write(&Sheet::new(&score, "", Tempo::default())).out_of_tune, 2);
}

#[test]
fn a_note_that_finds_no_channel_to_bend_never_takes_another_notes_bend() {
    let score = score((1..=17).map(|detune| (0, detune)), 960);
    let written = write(&Sheet::new(&score, "", Tempo::default()));
    let in_tune_and_then_unbent = Vec::from_iter((1..=14).chain([0; 3]));
    assert_eq!((cents_heard(&written.bytes), written.out_of_tune), (in_tune_and_then_unbent, 3));
}
