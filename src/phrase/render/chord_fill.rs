//! A fill for chords: the next chord pushed ahead of its bar, or this one broken up towards it.

use super::draft::Draft;
use super::fill::{Fill, FillSite};
use crate::phrase::terms::GrownNote;
use crate::time::Span;

impl Draft<'_> {
    pub(super) fn chord_fill(&self, place: &mut FillSite) -> Option<Fill> {
        let long = place.layout.theme.long_value();
        let last = place.onsets.last_before(place.bar.end).first()?.at;
        let mut span = place.span(2);
        // The bar's own chord is heard first, and so is a section's last.
        let first_free =
            if place.keeps_the_ending && last < span.end { last } else { place.bar.start };
        span.start = span.start.max(first_free + long);
        if span.length() < long {
            return None;
        }
        let next = place.onsets.first_from(place.bar.end);
        let pushes = next.len() > 1 && place.may_be_shorter && place.chance.odds(1, 2);
        Some(if pushes { self.push(place, &next) } else { self.break_up(place, span) })
    }

    fn push(&self, place: &FillSite, next: &[GrownNote]) -> Fill {
        let (layout, end) = (place.layout, place.bar.end);
        let span = Span::new(end - layout.theme.long_value(), end);
        let note = |(index, note): (usize, &GrownNote)| {
            let early = self.note_like(note, span);
            // At the phrase's end the next chord may be another than its first.
            let next_chord = layout.chord_at(end).filter(|_| note.follows_chords);
            let pitched = next_chord.map_or(early, |(_, it)| {
                layout.at_pitch(early, it.tones.nearest(layout.pitch_of(note)))
            });
            GrownNote { is_lower: index > 0, follows_chords: false, ..pitched }
        };
        Fill { span, notes: next.iter().enumerate().map(note).collect() }
    }

    fn break_up(&self, place: &mut FillSite, span: Span) -> Fill {
        let (layout, long) = (place.layout, place.layout.theme.long_value());
        let unit = if span.length() >= long * 4 && place.chance.odds(1, 2) {
            long
        } else {
            long.scaled(1, 2)
        };
        let count = span.length() / unit;
        let span = Span::new(span.end - unit * count, span.end);
        let recent = Span::new(span.start - self.theme.metre.beat(), span.end);
        let mut chord = place.onsets.sounding_in(recent);
        if let Some((_, palette)) = layout.chord_at(span.start) {
            chord.retain(|note| palette.tones.has(layout.pitch_of(note)));
        }
        if chord.is_empty() {
            chord.extend(place.onsets.last_before(span.start).into_iter().rev());
        }
        if place.chance.odds(1, 3) {
            chord.reverse();
        }
        // It is counted back from its last note, which is the chord's highest or lowest.
        let notes = chord.iter().rev().cycle().zip(1..=count).map(|(note, back)| {
            let at = span.end - unit * back;
            let timed = self.note_like(note, Span::new(at, span.end.min(at + unit * 2)));
            GrownNote { velocity: note.velocity.scaled((100 - 16 * back / count) as u8), ..timed }
        });
        let mut notes: Vec<_> = notes.collect();
        notes.reverse();
        Fill { span, notes }
    }
}
