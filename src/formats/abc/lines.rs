//! Where the printed lines end. `abcm2ps` fails on a line that is too full, and cannot itself break
//! one within a bar.

use std::collections::BTreeSet;

use super::grid::{Bar, FINEST};
use super::labels::Labels;
use super::staff::Chord;
use crate::time::{Span, Ticks};

const MOST_BARS: usize = 4;
/// Places for a note head, a rest or a dot. They fit even if all have accidentals.
const MOST_COLUMNS: usize = 32;
const LETTERS_TO_A_COLUMN: usize = 2;

/// At bar lines, and between the beats of a bar that is too full for one line.
pub(super) fn breaks<'a>(
    bars: &[Bar],
    labels: &Labels,
    chords: impl Iterator<Item = &'a Chord>,
) -> BTreeSet<Ticks> {
    let edges = chords.flat_map(|chord| [chord.span.start, chord.span.end]);
    let edges: BTreeSet<_> = edges.chain(labels.keys().copied()).collect();
    let columns = |beat: Span| {
        let inner = || edges.range(beat.start + Ticks::ONE..beat.end).copied();
        let gaps = inner().chain([beat.end]).zip([beat.start].into_iter().chain(inner()));
        let label = |at| labels.get(&at).map_or(0, |name| name.len().div_ceil(LETTERS_TO_A_COLUMN));
        gaps.map(|(end, start)| heads_and_dots(end - start).max(label(start))).sum::<usize>()
    };
    let mut breaks = BTreeSet::new();
    let (mut bars_on_line, mut filled) = (0, 0);
    for bar in bars {
        let in_bar: usize = bar.beats().map(columns).sum();
        for beat in bar.beats() {
            let is_full = if beat.start == bar.span.start {
                bars_on_line == MOST_BARS || filled + in_bar > MOST_COLUMNS
            } else {
                filled + columns(beat) > MOST_COLUMNS
            };
            if is_full && filled > 0 {
                breaks.insert(beat.start);
                (bars_on_line, filled) = (0, 0);
            }
            filled += columns(beat);
        }
        bars_on_line += 1;
    }
    breaks
}

/// A length takes one for each of its binary digits. Triplets are written half as long again.
fn heads_and_dots(length: Ticks) -> usize {
    let written = if length.is_on(FINEST) { length } else { length.scaled(3, 2) };
    (written / FINEST).count_ones().max(1) as usize
}
