//! Step = Auto: the coarsest grid that the playing fits.

use crate::midi::PlayedNote;
use crate::time::Ticks;

/// Each grid, coarsest first, with how far from it a note may be. Each allowance is less than the
/// distance to the places of the finer grids that would otherwise be mistaken for it.
const GRIDS: [(Ticks, Ticks); 6] = [
    (Ticks(480), Ticks(110)),
    (Ticks(320), Ticks(65)),
    (Ticks(240), Ticks(70)),
    (Ticks(160), Ticks(36)),
    (Ticks(120), Ticks(30)),
    (Ticks(80), Ticks(20)),
];
const EIGHTH_TRIPLET: Ticks = GRIDS[1].0;

/// `notes` are in order, and timed from a bar line.
pub(crate) fn fitting_step(notes: &[PlayedNote]) -> Ticks {
    let onsets = onsets(notes);
    // Every note is taken as meant if some grid explains them all. Failing that, players slip.
    let fitting = coarsest(&onsets, 0).or_else(|| coarsest(&onsets, onsets.len().div_ceil(10)));
    fitting.unwrap_or_else(|| {
        // The rhythm is free. Notes keep their offsets, so any plain grid that parts them will do.
        let parts_them = |&grid: &Ticks| onsets.is_sorted_by(|a, b| a.round(grid) < b.round(grid));
        [Ticks::EIGHTH, Ticks::SIXTEENTH]
            .into_iter()
            .find(parts_them)
            .unwrap_or(Ticks::THIRTY_SECOND)
    })
}

fn coarsest(onsets: &[Ticks], slips_allowed: usize) -> Option<Ticks> {
    let fits =
        |&(grid, allowance): &(Ticks, Ticks)| slips(onsets, grid, allowance) <= slips_allowed;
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

/// One time for each chord, however raggedly it was struck.
fn onsets(notes: &[PlayedNote]) -> Vec<Ticks> {
    const RAGGED: Ticks = Ticks(50);
    const STRUM: Ticks = Ticks(150);
    let mut onsets: Vec<Ticks> = Vec::new();
    let mut previous = -Ticks::FOREVER;
    for note in notes {
        let joins = note.start - previous <= RAGGED
            && onsets.last().is_some_and(|&first| note.start - first <= STRUM);
        if !joins {
            onsets.push(note.start);
        }
        previous = note.start;
    }
    onsets
}

fn error(onset: Ticks, grid: Ticks) -> Ticks {
    (onset - onset.round(grid)).abs()
}

/// How many onsets are too far from the grid, or on the step of the one before.
fn slips(onsets: &[Ticks], grid: Ticks, allowance: Ticks) -> usize {
    let shares_a_step =
        |index: usize| index > 0 && onsets[index - 1].round(grid) == onsets[index].round(grid);
    (0..onsets.len())
        .filter(|&index| shares_a_step(index) || error(onsets[index], grid) > allowance)
        .count()
}
