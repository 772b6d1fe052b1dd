//! Finds a phrase's notes by their places on the grid, with no look at the rest of them.

use crate::phrase::layout::Layout;
use crate::phrase::terms::GrownNote;
use crate::time::{Span, Ticks};

pub(super) struct Onsets<'a> {
    layout: &'a Layout<'a>,
    notes: &'a [GrownNote],
    /// The place of each of `notes` with its number, in order.
    places: Vec<(Ticks, usize)>,
    /// From any note's place to its end.
    longest: Ticks,
}

impl<'a> Onsets<'a> {
    pub fn of(notes: &'a [GrownNote], layout: &'a Layout<'a>) -> Self {
        let mut places: Vec<_> = notes.iter().map(|note| note.at).zip(0..).collect();
        places.sort_by_key(|&(at, _)| at);
        let longest = notes.iter().map(|note| note.end - note.at).max().unwrap_or_default();
        Self { layout, notes, places, longest }
    }

    /// In the phrase's order.
    pub fn at(&self, time: Ticks) -> impl Iterator<Item = &'a GrownNote> {
        let places = self.places_in(Span::new(time, time + Ticks::ONE));
        places.iter().map(|&(_, number)| &self.notes[number])
    }

    pub fn count_in(&self, span: Span) -> usize {
        self.places_in(span).len()
    }

    /// In the phrase's order.
    pub fn within(&self, span: Span) -> impl Iterator<Item = &'a GrownNote> {
        let mut numbers = Vec::from_iter(self.places_in(span).iter().map(|&(_, number)| number));
        numbers.sort();
        numbers.into_iter().map(|number| &self.notes[number])
    }

    /// The first note of each pitch that sounds in `span`, lowest first.
    pub fn sounding_in(&self, span: Span) -> Vec<GrownNote> {
        let mut found: Vec<(i64, usize)> = Vec::new();
        let near = self.places_in(Span::new(span.start - self.longest, span.end));
        for &(_, number) in near.iter().filter(|&&(_, it)| self.notes[it].end > span.start) {
            let pitch = self.layout.pitch_of(&self.notes[number]);
            match found.binary_search_by_key(&pitch, |&(pitch, _)| pitch) {
                Ok(index) => found[index].1 = found[index].1.min(number),
                Err(index) => found.insert(index, (pitch, number)),
            }
        }
        found.into_iter().map(|(_, number)| self.notes[number]).collect()
    }

    /// The notes of the last onset before `time`, highest first. The phrase goes round.
    pub fn last_before(&self, time: Ticks) -> Vec<GrownNote> {
        self.onset(self.places[..self.count_before(time)].last().or(self.places.last()))
    }

    /// The notes of the first onset from `time` on, highest first. The phrase goes round.
    pub fn first_from(&self, time: Ticks) -> Vec<GrownNote> {
        self.onset(self.places.get(self.count_before(time)).or(self.places.first()))
    }

    fn onset(&self, place: Option<&(Ticks, usize)>) -> Vec<GrownNote> {
        let mut notes = Vec::from_iter(place.into_iter().flat_map(|&(at, _)| self.at(at)).copied());
        notes.sort_by_key(|note| -self.layout.pitch_of(note));
        notes.dedup_by_key(|note| self.layout.pitch_of(note));
        notes
    }

    fn places_in(&self, span: Span) -> &[(Ticks, usize)] {
        let end = self.count_before(span.end);
        &self.places[self.count_before(span.start).min(end)..end]
    }

    fn count_before(&self, time: Ticks) -> usize {
        self.places.partition_point(|&(at, _)| at < time)
    }
}
