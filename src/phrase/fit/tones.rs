//! The pitches of a leaf before any ornament: the seed's as Fit leaves or moves them, and those of
//! an echo on the chord.

use super::{Fitting, Moves, Palette, Semitones};
use crate::harmony::Chord;
use crate::phrase::layout::Layout;
use crate::phrase::leaf::Leaf;
use crate::phrase::theme::Tone;
use crate::settings::Fit;
use crate::time::{Span, Ticks};

impl Fitting<'_> {
    /// Whether the top notes of leaves like this one are fitted as a line.
    pub fn is_fitted_as_a_line(&self, leaf: &Leaf) -> bool {
        leaf.is_added || (self.moves_the_seed() && self.is_a_melody && self.how == Fit::Nearest)
    }

    /// The chord that a leaf's notes were played over, if they are to leave it.
    pub(super) fn own_chord(&self, layout: &Layout, leaf: &Leaf) -> Option<Chord> {
        let own = self.own.as_ref().filter(|_| leaf.guest.is_none())?;
        own.chord_at(layout.theme.step * layout.theme.onsets[usize::from(leaf.onset)].slot)
    }

    /// `tones`, which are the leaf's or the highest of them, as they sound at `time`. They are still
    /// highest first, and no two are alike.
    pub fn tones(&self, layout: &Layout, leaf: &Leaf, tones: &[Tone], time: Ticks) -> Vec<Tone> {
        let mut fitted = tones.to_vec();
        if self.is_fitted_as_a_line(leaf) {
            let chord = self.palette(leaf, time).tones;
            let mut above = None;
            for tone in &mut fitted {
                let wanted = self.pitch_moved(tone, leaf.shift) + i64::from(leaf.nudge);
                let under = |above| chord.nearest(wanted).min(chord.next(above, -1));
                *tone = self.with_pitch(tone, *above.insert(above.map_or(wanted, under)));
            }
        } else if self.moves_the_seed() {
            let own = Palette::over(self.own_chord(layout, leaf), self.own_scale, self.usable);
            let moves = Moves::new(self.how, own, self.palette(leaf, time));
            // The bass of a figure is in its lowest fifth.
            let bass_below = self.lowest + 7;
            for tone in &mut fitted {
                let pitch = self.pitch(tone);
                let is_bass = pitch <= bass_below;
                let moved = if is_bass { moves.apply_to_bass(pitch) } else { moves.apply(pitch) };
                *tone = self.with_pitch(tone, moved);
            }
            self.part_unisons(leaf, time, &mut fitted);
        }
        if leaf.edit.is_repitched {
            let home = self.home(leaf, Span::new(time, time + layout.held(leaf)));
            let pitch = self.pitch(&fitted[0]) + i64::from(leaf.edit.semitones);
            fitted[0] = self.with_pitch(&fitted[0], self.palette(leaf, home).scale.nearest(pitch));
        }
        fitted
    }

    /// Whether a leaf is a pad's chord or a held bass note: one with its bar to itself.
    pub fn is_sustained(&self, leaf: &Leaf, tones: &[Tone]) -> bool {
        let bar = self.theme.metre.bar();
        !self.is_fitted_as_a_line(leaf)
            && (leaf.gap * 4 >= bar * 3 || tones.len() >= 3 && leaf.gap * 2 >= bar)
    }

    pub fn top_pitch(&self, layout: &Layout, leaf: &Leaf) -> Semitones {
        self.pitch(&self.tones(layout, leaf, &layout.tones(leaf)[..1], leaf.start)[0])
    }

    /// Of two voices that have met, the lower takes the next tone of the chord down.
    fn part_unisons(&self, leaf: &Leaf, time: Ticks, tones: &mut Vec<Tone>) {
        tones.sort_by_key(|tone| -self.pitch(tone));
        for lower in 1..tones.len().saturating_sub(1) {
            let pitch = self.pitch(&tones[lower]);
            if pitch >= self.pitch(&tones[lower - 1]) {
                let under = self.palette(leaf, time).tones.next(self.pitch(&tones[lower - 1]), -1);
                // The bass stays the lowest.
                let floor = self.pitch(&tones[tones.len() - 1]);
                tones[lower] = self.with_pitch(&tones[lower], under.max(floor));
            }
        }
        tones.dedup_by_key(|tone| self.pitch(tone));
    }
}
