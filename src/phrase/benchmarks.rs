//! For the benchmarks only: what the editor can add to a recipe, and the public API cannot.

use std::sync::Arc;

use super::{HandEdit, HandEdits, Kind, MAX_GUESTS, Phrase, Recipe, grow};

#[doc(hidden)]
impl Recipe {
    /// Makes the seed of `other` every one of the guests.
    pub fn fill_with_guests(&mut self, other: &Self) {
        let seeds = other.material.seed.iter().cycle();
        self.material.guests = seeds.take(MAX_GUESTS).cloned().collect();
    }

    pub fn reroll_every_bar(&mut self) {
        let phrase = grow(self);
        self.add_edits(bars(&phrase).map(|bar| HandEdit::Reroll(phrase.bar_place(bar), 1)));
    }

    /// Grafts each kind of rule in turn, on notes from all over the phrase.
    pub fn fill_with_grafts_by_hand(&mut self) {
        let phrase = grow(self);
        let mut places: Vec<_> = phrase.grown.iter().filter_map(|it| phrase.place_of(it)).collect();
        places.dedup();
        let spread_out = places.iter().step_by((places.len() / HandEdits::MAX).max(1));
        let kinds = Kind::MIXED.into_iter().chain([Kind::Echo]).cycle();
        self.add_edits(spread_out.zip(kinds).map(|(&place, kind)| HandEdit::Graft(place, kind)));
    }

    pub fn lock_every_bar(&mut self) {
        let phrase = grow(self);
        self.material.locks = bars(&phrase).map(|bar| Arc::new(phrase.lock(bar))).collect();
    }

    /// As many of `edits` as there is room for.
    fn add_edits(&mut self, mut edits: impl Iterator<Item = HandEdit>) {
        edits.try_for_each(|edit| self.material.hand_edits.add(edit)).ok();
    }
}

fn bars(phrase: &Phrase) -> impl Iterator<Item = u16> + use<> {
    let bar = phrase.metre.bar();
    0..(phrase.length.ceil(bar) / bar) as u16
}
