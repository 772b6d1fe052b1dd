//! `--chords-from` and `--split`: the notes of the seed's file that are not grown.

use super::chords::SeedFile;
use super::error::UsageError;
use super::report::{Failure, warn};
use crate::capture::{ChordListener, EARLIEST, PlayedChords};
use crate::formats::midi::{Part, Selection};
use crate::settings::{ChordsFrom, Input, Settings, Split};
use crate::time::Ticks;

/// What the plugin would remember after one pass through the file. A channel of chords may be on
/// any track.
pub(super) fn played_chords(file: SeedFile, settings: &Settings) -> Result<PlayedChords, Failure> {
    let whole = Selection { bars_skipped: 0, ..file.selection };
    let selection = match settings.chords_from {
        ChordsFrom::Off => return Ok(PlayedChords::default()),
        ChordsFrom::BelowSplit if settings.split == Split::OFF => {
            return Err(UsageError::ChordsWithoutSplit.into());
        }
        ChordsFrom::BelowSplit => whole,
        ChordsFrom::Channel(channel) => Selection { track: None, channel: Some(channel), ..whole },
    };
    let mut part = file.midi.part(selection).map_err(|cause| file.input.error(cause))?;
    part.notes.retain(|note| settings.is_a_chord_note(note.channel, note.key));
    let metres = [vec![part.metres.at(Ticks::ZERO)], part.metres.after(Ticks::ZERO)].concat();
    let chords = ChordListener::read(&part.notes, &metres);
    if chords.is_empty() {
        warn(file.input.error("no notes are below --split, so there are no chords"));
    } else if chords.is_full() {
        warn(file.input.error(PlayedChords::FULL));
    }
    Ok(chords)
}

/// Leaves out the chords, and opening windows of keyswitches alone, which are no seed.
pub(super) fn keep_the_seeds_notes(part: &mut Part, settings: &Settings) -> Result<(), UsageError> {
    /// Each costs a pass over the notes.
    const MOST_SKIPPED: usize = 64;
    part.notes.retain(|note| !settings.is_a_chord_note(note.channel, note.key));
    let first = part.notes.iter().find(|note| !settings.is_a_keyswitch(note.key));
    let first = first.ok_or(UsageError::NothingAboveSplit)?.start;
    for _ in 0..MOST_SKIPPED {
        if settings.input == Input::Follow || part.notes[0].start >= first {
            break;
        }
        match part.first_seed(settings.seed_length) {
            Ok(taken) if taken.clip.above(settings.split).is_none() => {
                part.notes.retain(|note| note.start >= first.min(taken.window.end - EARLIEST));
            }
            _ => break,
        }
    }
    Ok(())
}
