//! Reads block chords exactly, strike by strike.

use super::Changes;
use crate::harmony::Chord;
use crate::harmony::keys::classes_of;
use crate::midi::PlayedNote;
use crate::time::{Metre, Ticks};

/// `None` unless every strike leaves a chord sounding, and few are passing notes.
pub(super) fn read(notes: &[PlayedNote], metre: Metre) -> Option<Changes> {
    let mut changes = Changes::new();
    let mut ends = [-Ticks::FOREVER; 128];
    let (mut strikes, mut passing, mut last_keys) = (0, 0, 0);
    let mut rest = notes;
    while !rest.is_empty() {
        let strike;
        (strike, rest) = rest.split_at(strike_length(rest));
        let start = strike[0].start;
        let longest = strike.iter().map(|note| note.length).max()?;
        // A key that is let go just after the strike belongs to the chord before.
        let settled = start + longest.scaled(1, 2).min(Ticks::EIGHTH);
        let mut keys: u128 = (0..128).filter(|&key| ends[key] > settled).map(|key| 1 << key).sum();
        for note in strike {
            keys |= 1 << note.key.get();
            ends[note.key.index()] = ends[note.key.index()].max(note.end());
        }
        let repeated = changes.last().filter(|_| keys == last_keys).map(|last| last.1);
        let chord = repeated.or_else(|| Chord::of_keys(keys))?;
        let is_power_chord = chord.third().is_none() && classes_of(keys) == chord.tones();
        if classes_of(keys).count() < 3 && !(is_power_chord && chord.fifth() == Some(7)) {
            return None;
        }
        strikes += 1;
        let is_brief = rest.first().map_or(longest, |next| next.start - start) < Ticks::EIGHTH * 3;
        passing += usize::from(strike.len() == 1 && is_brief);

        let start = on_grid(start);
        // A chord that is struck again in its bar, but for the bass, is no inversion.
        let is_again = changes.last().is_some_and(|&(since, last)| {
            let is_same_bar = since / metre.bar() == start / metre.bar();
            is_same_bar && keys & !last_keys == 0 && last.tones() == chord.tones()
        });
        if !is_again {
            last_keys = keys;
            if changes.last().is_none_or(|last| last.1 != chord) {
                changes.push((start, chord));
            }
        }
    }
    (passing * 4 <= strikes).then_some(changes)
}

/// Whether one bar's chords are a progression, and not a figure that decorates one chord.
pub(super) fn are_plain(chords: &Changes) -> bool {
    let is_progress = |pair: &[(Ticks, Chord)]| {
        pair[0].1.root() != pair[1].1.root() && pair[1].0 - pair[0].0 >= Ticks::QUARTER
    };
    chords.windows(2).all(is_progress)
}

/// How many of the notes come with the first, as a chord that may be strummed.
fn strike_length(notes: &[PlayedNote]) -> usize {
    let first = notes[0];
    let is_with = |pair: &&[PlayedNote]| {
        let start = pair[1].start;
        start - pair[0].start <= Ticks::THIRTY_SECOND
            && start - first.start < Ticks::EIGHTH
            && start < first.end()
    };
    1 + notes.windows(2).take_while(is_with).count()
}

/// The place that was meant: an exact 16th or triplet, a near eighth, or the nearest 16th.
fn on_grid(start: Ticks) -> Ticks {
    const TRIPLET: Ticks = Ticks(320);
    const EXACT: Ticks = Ticks(15);
    let near = |&(grid, slack): &(Ticks, Ticks)| (start.round(grid) - start).abs() <= slack;
    let grid = [(TRIPLET, EXACT), (Ticks::EIGHTH, Ticks::THIRTY_SECOND)].into_iter().find(near);
    start.round(grid.map_or(Ticks::SIXTEENTH, |(grid, _)| grid))
}
