//! The order in which Thin takes a seed's notes away.

use super::accent::Accent;
use super::instrument::Piece;
use super::theme::Theme;
use crate::phrase::taste;
use crate::time::Ticks;

impl Theme {
    /// Gives each tone the amount at which it goes. A bar's strongest note never does. A drum kit
    /// goes piece by piece and a chord as one, but for a bar's strongest, which loses its inner notes first.
    pub fn rank_for_thinning(&mut self) {
        let mut ranked = Vec::new();
        for (index, onset) in self.onsets.iter().enumerate() {
            let time = self.step * onset.slot;
            let size = if self.instrument.is_pitched() { onset.tones.len() } else { 1 };
            for first in onset.tones.clone().step_by(size) {
                let strength = self.strength(index, first - onset.tones.start);
                ranked.push((time / self.metre.bar(), strength, -time, first..first + size));
            }
        }
        ranked.sort_unstable_by_key(|(bar, strength, early, tones)| {
            (*bar, *strength, *early, tones.start)
        });
        for notes in ranked.chunk_by(|a, b| a.0 == b.0) {
            // Bars lose their notes at different amounts, so that the knob has no dead stretch.
            let head_start = [2, 0, 3, 1][notes[0].0 as usize % 4];
            let mut weak: Vec<_> = notes.iter().map(|(.., tones)| tones.clone()).collect();
            let under_the_top = weak.pop().into_iter().flatten().skip(1);
            weak.extend(under_the_top.map(|tone| tone..tone + 1));
            for (rank, tones) in weak.iter().enumerate() {
                let amount = (100 * (4 * rank + 4 - head_start)).div_ceil(4 * weak.len() + 1);
                self.tones[tones.clone()]
                    .iter_mut()
                    .for_each(|tone| tone.thinned_at = amount as u8);
            }
        }
    }

    fn strength(&self, onset: usize, tone: usize) -> i64 {
        let tone = &self.tones(onset)[tone];
        let place =
            taste::FIRMNESS[Accent::at(self.metre, self.step * self.onsets[onset].slot) as usize];
        let velocity = i64::from(tone.velocity.get());
        if self.instrument.is_pitched() {
            return place + (tone.length / Ticks::SIXTEENTH).min(8) * 16 + velocity / 4;
        }
        let piece = match self.piece(self.cents(tone.degree, 0).nearest_key()) {
            Piece::Kick | Piece::Snare => 96,
            Piece::Hat | Piece::Tom | Piece::Other => 0,
        };
        place + piece + velocity
    }
}
