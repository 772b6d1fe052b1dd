//! Growth = Paper: the published algorithms, and the paper's reading of a pattern as notes.

use super::routing::Voices;
use super::{GrownNote, Notice, Phrase, Recipe};
use crate::capture::Seed;
use crate::operad::{BudSystem, Budget, Chance, Derivation};

/// Takes the recipe's k steps, or those before the one that would pass the limit.
pub(super) fn derive(system: &BudSystem, recipe: &Recipe, notices: &mut Vec<Notice>) -> Derivation {
    // Enough for every step of the longest phrase to be several rules deep.
    let budget = Budget { length: Seed::MAX_STEPS, buds: Seed::MAX_STEPS * 16 };
    let (mode, k) = (recipe.settings.mode, recipe.settings.k.into());
    let (derivation, outcome) =
        system.generate_within(budget, mode, k, &mut Chance::new(recipe.stream()));
    notices.extend(outcome.err().map(|_| Notice::StepLimit(Seed::MAX_STEPS)));
    derivation
}

impl Phrase {
    /// Each voice holds a note until its next. The notes are in order.
    pub(super) fn hold_until_next(&mut self) {
        let mut next = [self.length; Voices::MAX];
        let mut held = Vec::with_capacity(self.grown.len());
        for chord in self.grown.chunk_by(|a, b| a.start == b.start).rev() {
            for note in chord.iter().rev() {
                // Voices in unison part where they are held for different times.
                let parts = held.len();
                let mut voices = note.voices;
                while let Some(voice) = voices.lowest() {
                    let end = next[voice];
                    let alike = voices.iter().filter(|&other| next[other] == end).collect();
                    held.push(GrownNote { end, voices: alike, ..*note });
                    voices = voices.without(alike);
                }
                held[parts..].reverse();
            }
            let struck = chord.iter().flat_map(|note| note.voices.iter());
            struck.for_each(|voice| next[voice] = chord[0].start);
        }
        held.reverse();
        self.grown = held;
    }
}
