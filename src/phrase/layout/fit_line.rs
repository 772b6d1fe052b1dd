//! Fits a line to its chords as a singer would: long notes and those on beats are tones of the
//! chord, the others pass by step, and the line rises and falls where it did.

use smallvec::SmallVec;

use super::fitting::Fitting;
use super::leaf::Leaf;
use crate::phrase::analysis::{Semitones, cost_of};
use crate::pitch::Classes;
use crate::time::Ticks;

/// The most that a note moves, in semitones each way.
const REACH: i64 = 4;
const CHOICES: usize = 2 * REACH as usize + 1;

// What each fault costs, where a move costs its square in semitones.
const PAST_SPREAD: i64 = 400;
const LEAP_AT_A_PASSING_NOTE: i64 = 60;
const WRONG_DIRECTION: i64 = 50;
const LOST_MOTION: i64 = 22;
const RUB: i64 = 6;

/// A note of the line.
struct LineNote {
    wanted: Semitones,
    /// Lowest first, and never none.
    choices: SmallVec<[Choice; CHOICES]>,
}

/// A pitch that a note may take.
#[derive(Clone, Copy)]
struct Choice {
    nudge: i8,
    is_a_chord_tone: bool,
    /// Which choice of the note before leads here best.
    from: u8,
    /// Its own, and then that of the best line that ends here.
    cost: i64,
}

impl Fitting<'_> {
    /// Sets the `nudge` of each of some leaves that follow one another.
    pub fn fit_line(&self, leaves: &mut [Leaf]) {
        let mut line = Vec::from_iter(leaves.iter().map(|leaf| self.line_note(leaf)));
        for index in 1..line.len() {
            let (before, after) = line.split_at_mut(index);
            after[0].follow(&before[index - 1]);
        }
        let Some(last) = line.last() else { return };
        // What follows the line is not known, so its last note has nothing to pass to.
        let ending =
            |it: &Choice| it.cost + cost_of([(!it.is_a_chord_tone, LEAP_AT_A_PASSING_NOTE)]);
        let (_, mut best) = cheapest(last.choices.iter().map(ending));
        for (leaf, note) in leaves.iter_mut().zip(&line).rev() {
            let choice = note.choices[usize::from(best)];
            (leaf.nudge, best) = (choice.nudge, choice.from);
        }
    }

    fn line_note(&self, leaf: &Leaf) -> LineNote {
        let (theme, tones) = (self.theme, leaf.tones(self.theme));
        let (wanted, palette) = (self.pitch_moved(&tones[0], leaf.shift), self.home_palette(leaf));
        // A guest is a tune that should be known again, so it may pass on a beat.
        let accents = if leaf.guest.is_some() { theme.metre.bar() } else { theme.metre.beat() };
        let is_strong = tones.len() > 1
            || leaf.held(theme) > Ticks::EIGHTH
            || ((leaf.origin + leaf.start) % theme.metre.bar()).is_on(accents);
        let within_reach = |classes: Classes| classes.between(wanted - REACH, wanted + REACH);
        // A chord of one or two tones may have none within reach.
        let takes_a_tone = is_strong && within_reach(palette.tones).next().is_some();
        let allowed = if takes_a_tone { palette.tones } else { palette.scale };
        let mut choices = SmallVec::new();
        if leaf.is_added || self.own_chord(leaf) != palette.chord {
            for pitch in within_reach(allowed) {
                let (nudge, is_a_chord_tone) = (pitch - wanted, palette.tones.has(pitch));
                let faults = [(!self.is_in_range(pitch), PAST_SPREAD), (palette.rubs(pitch), RUB)];
                let cost = nudge * nudge + cost_of(faults);
                choices.push(Choice { nudge: nudge as i8, is_a_chord_tone, from: 0, cost });
            }
        }
        if choices.is_empty() {
            choices.push(Choice { nudge: 0, is_a_chord_tone: true, from: 0, cost: 0 });
        }
        LineNote { wanted, choices }
    }
}

impl LineNote {
    fn follow(&mut self, before: &Self) {
        let wanted = self.wanted - before.wanted;
        for to in &mut self.choices {
            let through = |from: &Choice| {
                let taken = wanted + i64::from(to.nudge - from.nudge);
                let passes = !(from.is_a_chord_tone & to.is_a_chord_tone);
                from.cost + step_cost(wanted, taken, passes)
            };
            let (cost, from) = cheapest(before.choices.iter().map(through));
            (to.cost, to.from) = (to.cost + cost, from);
        }
    }
}

/// The least of `costs`, and the number of the first that has it.
fn cheapest(costs: impl Iterator<Item = i64>) -> (i64, u8) {
    costs.zip(0..).fold((i64::MAX, 0), |best, it| if it.0 < best.0 { it } else { best })
}

/// `wanted` is the interval that the line had there.
fn step_cost(wanted: i64, taken: i64, passes: bool) -> i64 {
    cost_of([
        (passes && taken.abs() > 2, LEAP_AT_A_PASSING_NOTE),
        (wanted * taken < 0, WRONG_DIRECTION),
        ((wanted == 0) != (taken == 0), LOST_MOTION),
    ])
}
