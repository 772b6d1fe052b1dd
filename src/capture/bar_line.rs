//! Which bar a note belongs to. Windows, the halves of a clip and the memory all ask here.
//!
//! A note up to a 32nd before a bar line is that line's downbeat, played early, unless it is a fast
//! note in its own right: one that ends a run, or was written there.

use super::{CLOSING, EARLIEST, ROUNDING};
use crate::midi::PlayedNote;
use crate::time::{Span, Ticks};

/// How many of `notes`, which are in order of start, belong before `line`.
pub(super) fn count_before(notes: &[PlayedNote], line: Ticks) -> usize {
    let mut count = count_before_closing(notes, line);
    while let Some((next, due)) = notes.get(count).zip(next_stroke(&notes[..count], line))
        && (next.start - due).abs() <= ROUNDING
    {
        count += 1;
    }
    count
}

/// When the next stroke is due, if `notes` end in a roll that runs into the last 64th before `line`.
/// A window stays open for it.
pub(super) fn next_stroke(notes: &[PlayedNote], line: Ticks) -> Option<Ticks> {
    const FASTEST: Ticks = Ticks(20);
    let [.., first, second, last] = notes else { return None };
    let pace = last.start - second.start;
    let is_a_roll = (FASTEST..=CLOSING + ROUNDING).contains(&pace)
        && (second.start - first.start - pace).abs() <= ROUNDING;
    let closing = Span::new(line - CLOSING - ROUNDING, line - FASTEST);
    Some(last.start + pace).filter(|&due| is_a_roll && closing.contains(due))
}

/// Nothing from the last 64th on has a say in this.
fn count_before_closing(notes: &[PlayedNote], line: Ticks) -> usize {
    let before = |time: Ticks| notes.partition_point(|note| note.start < time);
    let (surely, at_most) = (before(line - EARLIEST), before(line - CLOSING));
    if surely == at_most {
        return surely;
    }
    let last_beats = &notes[before(line - Ticks::QUARTER * 2)..at_most];
    let gap = line - notes[surely].start;
    if is_written(last_beats, line) || ends_a_run(last_beats, line, gap) { at_most } else { surely }
}

/// No player keeps exactly to 32nds and their triplets.
fn is_written(notes: &[PlayedNote], line: Ticks) -> bool {
    let is_on = |time: Ticks, grid| (time - time.round(grid)).abs() < ROUNDING;
    notes.iter().all(|note| [Ticks(120), Ticks(80)].iter().any(|&it| is_on(line - note.start, it)))
}

/// Whether two more notes lead up to the one that is `gap` before the line, at the pace
/// at which it leads to the line.
fn ends_a_run(notes: &[PlayedNote], line: Ticks, gap: Ticks) -> bool {
    const UNEVEN: Ticks = Ticks(25);
    let pace = gap - UNEVEN..=gap + UNEVEN;
    let step_back = |time: Ticks| {
        notes.iter().rfind(|note| pace.contains(&(time - note.start))).map(|note| note.start)
    };
    step_back(line - gap).and_then(step_back).is_some()
}
