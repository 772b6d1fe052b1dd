//! Lays notes that no derivation has over those that have grown.

use super::draft::Draft;
use crate::phrase::terms::{Graft, GrownNote, Kind, NotePlace, Voices};
use crate::time::{Span, Ticks};

impl Draft<'_> {
    /// Adds a graft that no derivation has, and gives its number.
    pub fn lay_graft(&mut self, span: Span, kind: Kind, host: Option<NotePlace>) -> Option<u32> {
        let parent = self.section_at(span.start);
        self.grafts.push(Graft { span, kind, rule: None, parent, host });
        Some(self.grafts.len() as u32 - 1)
    }

    /// Takes away the notes in `spans` that `gives_way`, and ends those that reach into one. The
    /// spans are in order, and do not overlap.
    pub fn clear(&mut self, spans: &[Span], gives_way: impl Fn(&GrownNote) -> bool) {
        self.grown.retain_mut(|note| {
            let next = spans.get(spans.partition_point(|span| span.end <= note.at));
            let Some(span) = next.filter(|it| note.end > it.start && gives_way(note)) else {
                return true;
            };
            (note.end, note.tie) = (span.start.max(note.start + Ticks::ONE), 0);
            note.at < span.start
        });
        for graft in self.grafts.iter_mut().filter(|it| it.kind != Kind::Seed) {
            if let Some(span) = spans.get(spans.partition_point(|it| it.end < graft.span.end)) {
                graft.span.end = graft.span.end.min(span.start.max(graft.span.start));
            }
        }
    }

    /// A note like `model` that takes up `span`, in every voice and with the seed's feel.
    pub fn note_like(&self, model: &GrownNote, span: Span) -> GrownNote {
        let start = span.start + self.theme.feel_at(span.start);
        GrownNote {
            at: span.start,
            start,
            end: span.end.max(start + Ticks::ONE),
            voices: Voices::first(self.voices),
            is_lower: false,
            follows_chords: self.chords.is_some(),
            source: None,
            id: None,
            tie: 0,
            ..*model
        }
    }
}
