//! Fits a line to its chords as a singer would: long notes and those on beats are tones of the
//! chord, the others pass by step, and the line rises and falls where it did.

use super::{Fitting, Semitones};
use crate::phrase::layout::Layout;
use crate::phrase::leaf::Leaf;
use crate::time::{Span, Ticks};

/// The most that a note moves, in semitones each way.
const REACH: i64 = 4;
const CHOICES: usize = 2 * REACH as usize + 1;

// What each fault costs, where a move costs its square in semitones.
const IMPOSSIBLE: i64 = 1 << 20;
const PAST_SPREAD: i64 = 400;
const LEAP_AT_A_PASSING_NOTE: i64 = 60;
const WRONG_DIRECTION: i64 = 50;
const LOST_MOTION: i64 = 22;
const RUB: i64 = 6;

/// A note of the line.
struct LineNote {
    wanted: Semitones,
    /// For each choice: what it costs by itself, and whether it is a tone of the chord.
    choices: [(i64, bool); CHOICES],
}

impl Fitting<'_> {
    /// Sets the `nudge` of each of some leaves that follow one another.
    pub fn fit_line(&self, layout: &Layout, leaves: &mut [Leaf]) {
        let places: Vec<_> = leaves.iter().map(|leaf| self.line_note(layout, leaf)).collect();
        let Some(last) = places.last() else { return };
        let mut totals = places[0].choices.map(|(cost, _)| cost);
        let mut came_from = Vec::with_capacity(places.len());
        for pair in places.windows(2) {
            let ways: [(i64, usize); CHOICES] = std::array::from_fn(|to| {
                let own = pair[1].choices[to].0;
                let possible =
                    |&from: &usize| own < IMPOSSIBLE && pair[0].choices[from].0 < IMPOSSIBLE;
                let by =
                    |from| (totals[from] + own + step_cost(&pair[0], from, &pair[1], to), from);
                (0..CHOICES)
                    .filter(possible)
                    .map(by)
                    .min()
                    .unwrap_or((i64::MAX / 2, REACH as usize))
            });
            totals = ways.map(|(total, _)| total);
            came_from.push(ways.map(|(_, from)| from as u8));
        }
        // What follows the line is not known, so its last note has nothing to pass to.
        let ending = |&choice: &usize| {
            totals[choice] + if last.choices[choice].1 { 0 } else { LEAP_AT_A_PASSING_NOTE }
        };
        let mut choice = (0..CHOICES).min_by_key(ending).unwrap_or(REACH as usize);
        for leaf in leaves.iter_mut().rev() {
            leaf.nudge = choice as i8 - REACH as i8;
            choice = came_from.pop().map_or(choice, |from| from[choice].into());
        }
    }

    fn line_note(&self, layout: &Layout, leaf: &Leaf) -> LineNote {
        let (theme, held) = (layout.theme, layout.held(leaf));
        let wanted = self.pitch_moved(&layout.tones(leaf)[0], leaf.shift);
        let palette = self.palette(leaf, self.home(leaf, Span::new(leaf.start, leaf.start + held)));
        // A guest is a tune that should be known again, so it may pass on a beat.
        let accents = if leaf.guest.is_some() { theme.metre.bar() } else { theme.metre.beat() };
        let is_strong = ((leaf.origin + leaf.start) % theme.metre.bar()).is_on(accents)
            || held > Ticks::EIGHTH
            || layout.tones(leaf).len() > 1;
        let stays = !leaf.is_added && self.own_chord(layout, leaf) == palette.chord;
        // A chord of one or two tones may have none within reach.
        let has_a_tone = (palette.tones.nearest(wanted) - wanted).abs() <= REACH;
        let allowed = if is_strong && has_a_tone { palette.tones } else { palette.scale };
        let is_stuck = stays || (allowed.nearest(wanted) - wanted).abs() > REACH;
        let choices = std::array::from_fn(|choice| {
            let (shift, pitch) = (choice as i64 - REACH, wanted + choice as i64 - REACH);
            if is_stuck {
                return (if shift == 0 { 0 } else { IMPOSSIBLE }, true);
            }
            let faults = [
                (!allowed.has(pitch), IMPOSSIBLE),
                (!self.is_in_range(pitch), PAST_SPREAD),
                (palette.rubs(pitch), RUB),
            ];
            (shift * shift + cost_of(faults), palette.tones.has(pitch))
        });
        LineNote { wanted, choices }
    }
}

fn step_cost(before: &LineNote, from: usize, after: &LineNote, to: usize) -> i64 {
    let wanted = after.wanted - before.wanted;
    let taken = wanted + to as i64 - from as i64;
    let passes = !before.choices[from].1 || !after.choices[to].1;
    cost_of([
        (passes && taken.abs() > 2, LEAP_AT_A_PASSING_NOTE),
        (wanted * taken < 0, WRONG_DIRECTION),
        ((wanted == 0) != (taken == 0), LOST_MOTION),
    ])
}

pub(super) fn cost_of(faults: impl IntoIterator<Item = (bool, i64)>) -> i64 {
    faults.into_iter().map(|(is_made, cost)| if is_made { cost } else { 0 }).sum()
}
