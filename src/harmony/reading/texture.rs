//! Tells what kind of part some notes are, since each kind shows its chords in its own way.

use crate::midi::PlayedNote;
use crate::time::Ticks;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Texture {
    /// Several voices, or broken chords in one.
    Part,
    Bass,
    Melody,
}

impl Texture {
    pub fn of(notes: &[PlayedNote]) -> Self {
        const C3: u8 = 48;
        const F3: u8 = 53;
        let pairs = || notes.iter().zip(notes.iter().skip(1));
        let is_mostly_below =
            |key| notes.iter().filter(|note| note.key.get() < key).count() * 2 > notes.len();

        // Octaves only thicken a line, and a legato line overlaps a little.
        let is_harmony = |(a, b): &(&PlayedNote, &PlayedNote)| {
            let is_together = b.start - a.start < Ticks::SIXTY_FOURTH && a.end() > b.start;
            let overlap = a.end().min(b.end()) - b.start;
            let is_held = overlap > Ticks::THIRTY_SECOND && overlap * 2 > b.length;
            a.key.class() != b.key.class() && (is_together || is_held)
        };
        if pairs().filter(is_harmony).count() * 8 > notes.len() {
            return Self::Part;
        }

        let moves = || {
            let moves = pairs().filter(|(a, b)| b.start - a.start >= Ticks::SIXTY_FOURTH);
            moves.map(|(a, b)| a.key.get().abs_diff(b.key.get()))
        };
        let steps = moves().filter(|size| matches!(size % 12, 1 | 2)).count();
        let leaps = moves().filter(|size| size % 12 > 2).count();
        // An arpeggio with a seventh has some steps, but its rhythm is even.
        let gaps = || pairs().map(|(a, b)| b.start - a.start);
        let is_even = gaps().max() < gaps().min().map(|gap| gap * 2);
        let leaps_per_step = if is_even { 2 } else { 3 };
        let is_broken =
            leaps >= 2 && leaps >= steps * leaps_per_step && leaps * 2 > moves().count();
        // A bass line of roots leaps too, but only once or twice in a bar.
        let is_quick = gaps().filter(|&gap| gap < Ticks::EIGHTH * 3).count() * 2 >= notes.len();
        if is_mostly_below(C3) {
            Self::Bass
        } else if is_broken && is_quick {
            Self::Part
        } else if is_mostly_below(F3) {
            Self::Bass
        } else {
            Self::Melody
        }
    }
}
