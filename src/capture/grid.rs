//! Step = Auto: the coarsest grid that the playing fits.

use super::drums::is_drums;
use super::limbs;
use crate::midi::PlayedNote;
use crate::time::{Span, Ticks};

/// Each grid, coarsest first, with how far from it a note may be. Each tolerance is small enough
/// that a note on a finer grid does not fit this one.
const GRIDS: [(Ticks, Ticks); 6] = [
    (Ticks(480), Ticks(110)),
    (Ticks(320), Ticks(65)),
    (Ticks(240), Ticks(70)),
    (Ticks(160), Ticks(36)),
    (Ticks(120), Ticks(30)),
    (Ticks(80), Ticks(20)),
];
/// How far a MIDI file's own resolution may move a note that is exactly on the grid.
const EXACT: Ticks = Ticks(5);
const EIGHTH_TRIPLET: Ticks = GRIDS[1].0;
const SIXTEENTH_TRIPLET: Ticks = GRIDS[3].0;

/// `notes` are in order, and timed from a bar line.
pub(crate) fn fitting_step(notes: &[PlayedNote]) -> Ticks {
    let as_played = step_of_onsets(notes);
    if as_played >= Ticks::SIXTEENTH {
        return as_played;
    }
    // So fine a grid may be there only for a limb or a voice that is steadily early or late.
    let is_a_kit = is_drums(notes);
    let in_time = limbs::in_time(notes, is_a_kit);
    let step = step_of_onsets(&in_time);
    if step >= Ticks::SIXTEENTH {
        return step;
    }
    let is_written = misfits(&onsets(notes), as_played, EXACT) == 0;
    if is_a_kit && as_played < SIXTEENTH_TRIPLET && !is_written && !limbs::has_rolls(notes) {
        return step_of_strokes(&in_time);
    }
    as_played
}

/// A drummer's limbs land too far apart to be grouped into chords, so each stroke counts alone.
fn step_of_strokes(notes: &[PlayedNote]) -> Ticks {
    let error = |note: &PlayedNote, grid| (note.start - note.start.round(grid)).abs();
    let fits = |&(grid, tolerance): &(Ticks, Ticks)| {
        notes.iter().filter(|note| error(note, grid) > tolerance).count() * 10 <= notes.len()
    };
    let total_error = |&grid: &Ticks| notes.iter().map(|note| error(note, grid).0).sum::<i64>();
    let fitting: Vec<_> = GRIDS[..4].iter().copied().filter(fits).map(|(grid, _)| grid).collect();
    match fitting[..] {
        [EIGHTH_TRIPLET, Ticks::SIXTEENTH, ..] | [] => [Ticks::SIXTEENTH, EIGHTH_TRIPLET]
            .into_iter()
            .min_by_key(total_error)
            .unwrap_or(Ticks::SIXTEENTH),
        [coarsest, ..] => coarsest,
    }
}

fn step_of_onsets(notes: &[PlayedNote]) -> Ticks {
    let onsets = onsets(notes);
    let few = onsets.len().div_ceil(10);
    // Prefer a grid that fits every onset. Failing that, allow one in ten to be off the grid.
    let fitting = coarsest(&onsets, 0).or_else(|| coarsest(&onsets, few));
    let separates_onsets =
        |&grid: &Ticks| onsets.is_sorted_by(|&a, &b| grid_line(a, grid) < grid_line(b, grid));
    match fitting {
        Some(grid) if grid >= Ticks::SIXTEENTH => grid,
        // The finest grids fit a mistimed note by chance. Keep one only if a coarser grid would
        // merge two onsets, or if several onsets lie exactly on the fine one.
        Some(fine) => {
            let strays = if misfits(&onsets, fine, EXACT) == 0 { 1 } else { few };
            let forgiving = coarsest(&onsets, strays).filter(|&grid| grid >= Ticks::SIXTEENTH);
            forgiving.filter(separates_onsets).unwrap_or(fine)
        }
        // The rhythm is free. Notes keep their offsets, so any grid that separates them will do.
        None => [Ticks::EIGHTH, Ticks::SIXTEENTH]
            .into_iter()
            .find(separates_onsets)
            .unwrap_or(Ticks::THIRTY_SECOND),
    }
}

fn coarsest(onsets: &[Span], misfits_allowed: usize) -> Option<Ticks> {
    let fits =
        |&(grid, tolerance): &(Ticks, Ticks)| misfits(onsets, grid, tolerance) <= misfits_allowed;
    let mut fitting = GRIDS.into_iter().filter(fits).map(|(grid, _)| grid);
    let total_error = |grid| onsets.iter().map(|&onset| error(onset, grid).0).sum::<i64>();
    match (fitting.next(), fitting.next()) {
        // The two are so close that loose playing can fit both.
        (Some(EIGHTH_TRIPLET), Some(Ticks::SIXTEENTH)) => {
            [EIGHTH_TRIPLET, Ticks::SIXTEENTH].into_iter().min_by_key(|&grid| total_error(grid))
        }
        (coarsest, _) => coarsest,
    }
}

/// For each chord, from its first note to its last, however raggedly it was struck or strummed.
fn onsets(notes: &[PlayedNote]) -> Vec<Span> {
    /// The gap between notes of one chord, and the time from its first note to its last.
    const RAGGED: (Ticks, Ticks) = (Ticks(50), Ticks(150));
    /// The same for notes that go on sounding together. A longer row of them is a run under a pedal.
    const STRUMMED: (Ticks, Ticks) = (Ticks(200), Ticks(300));
    let are_close = |a: &PlayedNote, b: &PlayedNote| {
        let together = a.end().min(b.end()) - b.start >= Ticks::SIXTEENTH;
        b.start - a.start <= if together { STRUMMED.0 } else { RAGGED.0 }
    };
    let mut onsets: Vec<Span> = Vec::new();
    for row in notes.chunk_by(are_close) {
        let is_one_chord = row[row.len() - 1].start - row[0].start <= STRUMMED.1;
        for (index, &PlayedNote { start, .. }) in row.iter().enumerate() {
            let is_ragged =
                |chord: &Span| start - chord.end <= RAGGED.0 && start - chord.start <= RAGGED.1;
            match onsets.last_mut() {
                Some(chord) if index > 0 && (is_one_chord || is_ragged(chord)) => chord.end = start,
                _ => onsets.push(Span::new(start, start)),
            }
        }
    }
    onsets
}

/// The grid line that an onset is nearest to.
fn grid_line(onset: Span, grid: Ticks) -> Ticks {
    (onset.start + onset.length().scaled(1, 2)).round(grid)
}

fn error(onset: Span, grid: Ticks) -> Ticks {
    let grid_line = grid_line(onset, grid);
    (grid_line - grid_line.clamp(onset.start, onset.end)).abs()
}

/// How many onsets are too far from the grid, or on the step of the one before.
fn misfits(onsets: &[Span], grid: Ticks, tolerance: Ticks) -> usize {
    let shares_a_step = |index: usize| {
        index > 0 && grid_line(onsets[index - 1], grid) == grid_line(onsets[index], grid)
    };
    (0..onsets.len())
        .filter(|&index| shares_a_step(index) || error(onsets[index], grid) > tolerance)
        .count()
}
