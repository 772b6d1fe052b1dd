//! `--chords-from` and `--split`: the notes of the seed's file that are not grown.

use super::chords::SeedFile;
use super::error::UsageError;
use super::report::{Failure, warn};
use crate::capture::{ChordListener, EARLIEST, PlayedChords};
use crate::formats::midi::{Part, Selection};
use crate::settings::{ChordsFrom, Settings, Split};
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

/// Leaves out the chords, and parts and opening windows of keyswitches alone, which are no seed.
pub(super) fn keep_the_seeds_notes(
    parts: &mut Vec<Part>,
    settings: &Settings,
) -> Result<(), UsageError> {
    /// Each costs a pass over the notes.
    const MOST_SKIPPED: usize = 64;
    let first_of = |part: &Part| {
        part.notes.iter().find(|it| !settings.is_a_keyswitch(it.key)).map(|it| it.start)
    };
    parts.retain_mut(|part| {
        part.notes.retain(|note| !settings.is_a_chord_note(note.channel, note.key));
        first_of(part).is_some()
    });
    let (first, part) = parts
        .first_mut()
        .and_then(|it| Some((first_of(it)?, it)))
        .ok_or(UsageError::NothingAboveSplit)?;
    for _ in 0..MOST_SKIPPED {
        if !settings.input.keeps_its_seed() || part.notes[0].start >= first {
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
