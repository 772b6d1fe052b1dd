//! What is done to a guided phrase once it has grown, whatever k is: fills, the ending and dynamics.
//! These need to know the notes around them, and so are laid over the finished notes.

mod chord_fill;
mod drum_fill;
mod dynamics;
mod ending;
mod fills;
mod line_fill;
mod onsets;

use super::form::Form;
use super::layout::Layout;
use super::routing::Voices;
use super::{Graft, GrownNote, Kind, NotePlace, Phrase, Recipe};
use crate::operad::Degree;
use crate::settings::{Ending, Fills};
use crate::time::{Span, Ticks};

impl Phrase {
    pub(super) fn finish(&mut self, recipe: &Recipe, layout: &Layout, form: &Form) {
        let resolves = recipe.settings.ending == Ending::Resolve && self.instrument.is_pitched();
        if recipe.settings.fills != Fills::Off {
            self.add_fills(recipe, layout, resolves);
        }
        if resolves {
            self.resolve(layout);
        }
        if recipe.settings.dynamics > 0 {
            self.apply_dynamics(form, recipe.settings.dynamics);
        }
        self.cut_to_length();
    }

    /// Adds a graft that no derivation has, and gives its number.
    fn lay_graft(&mut self, span: Span, kind: Kind, host: Option<NotePlace>) -> Option<u32> {
        let holds = |&first: &u32| self.grafts[first as usize].span.start <= span.start;
        let parent = self.sections.iter().map(|&(first, _)| first).take_while(holds).last();
        self.grafts.push(Graft { span, kind, rule: None, parent, host });
        Some(self.grafts.len() as u32 - 1)
    }

    /// Takes away the notes in `spans` that `gives_way`, and ends those that reach into one. The
    /// spans are in order, and do not overlap.
    fn clear(&mut self, spans: &[Span], gives_way: impl Fn(&GrownNote) -> bool) {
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
    fn note_like(&self, layout: &Layout, model: &GrownNote, span: Span) -> GrownNote {
        let start = span.start + layout.theme.feel_at(span.start);
        GrownNote {
            at: span.start,
            start,
            end: span.end.max(start + Ticks::ONE),
            voices: Voices::first(self.voices),
            is_lower: false,
            follows_chords: layout.fitting.is_some(),
            source: None,
            id: None,
            tie: 0,
            ..*model
        }
    }
}

impl Layout<'_> {
    /// In semitones from key 0.
    fn pitch_of(&self, note: &GrownNote) -> i64 {
        let plain = || self.theme.cents(note.degree, note.accidental).nearest_key();
        self.fitting.as_ref().map_or_else(plain, |fitting| fitting.pitch_of_note(note))
    }

    fn is_within_spread(&self, note: &GrownNote) -> bool {
        let plain = || self.range.contains(&self.theme.cents(note.degree, note.accidental));
        self.fitting.as_ref().map_or_else(plain, |it| it.is_in_range(it.pitch_of_note(note)))
    }

    /// `note` on the next pitch up or down that there is at `time` of the phrase.
    fn stepped(&self, note: GrownNote, direction: i64, time: Ticks) -> GrownNote {
        if let Some(fitting) = &self.fitting {
            let pitch =
                fitting.palette_at(time).scale.next(fitting.pitch_of_note(&note), direction);
            return fitting.note_at_pitch(note, pitch);
        }
        let here = self.theme.cents(note.degree, note.accidental);
        let degrees = (0..=12).map(|steps| Degree(note.degree.0 + steps * direction));
        let mut onward = degrees.filter(|&it| (self.theme.cents(it, 0).0 - here.0) * direction > 0);
        let degree = onward.find(|&it| self.theme.is_among(self.theme.allowed, it, 0));
        degree.map_or(note, |degree| GrownNote { degree, accidental: 0, ..note })
    }
}
