//! A phrase while its notes are being made.

use crate::operad::Derivation;
use crate::phrase::analysis::{Bar, PhraseChords, Theme};
use crate::phrase::recipe::Recipe;
use crate::phrase::terms::{BarPlace, Graft, GrownNote, MAX_NOTES, Notice};
use crate::settings::Length;
use crate::time::{Span, Ticks};

pub(crate) struct Draft<'a> {
    pub recipe: &'a Recipe,
    pub theme: &'a Theme,
    pub grown: Vec<GrownNote>,
    pub grafts: Vec<Graft>,
    pub length: Ticks,
    pub voices: usize,
    pub chords: Option<PhraseChords>,
    pub bars: Vec<Bar>,
    /// For each section of guided growth: its place in `grafts`, and its first bar.
    pub sections: Vec<(u32, BarPlace)>,
    pub notices: Vec<Notice>,
    pub derivations: Vec<Derivation>,
}

impl<'a> Draft<'a> {
    pub fn new(recipe: &'a Recipe, theme: &'a Theme, notices: Vec<Notice>) -> Self {
        let (grown, grafts, bars, sections, derivations) = Default::default();
        let (length, voices, chords) = (theme.length, 1, None);
        Self {
            recipe,
            theme,
            grown,
            grafts,
            length,
            voices,
            chords,
            bars,
            sections,
            notices,
            derivations,
        }
    }

    /// The place in `grafts` of the section that holds `time`.
    pub fn section_at(&self, time: Ticks) -> Option<u32> {
        let firsts = self.sections.iter().map(|&(first, _)| first);
        firsts.take_while(|&it| self.grafts[it as usize].span.start <= time).last()
    }

    /// The length of what has `grown`, and that of the phrase.
    pub fn lengths(&self, grown: Ticks, wanted: Option<Ticks>) -> (Ticks, Ticks) {
        // The empty rhythm can delete every beat, and a phrase must still take some time.
        let natural = grown.max(self.theme.step);
        match (wanted, self.recipe.settings.length) {
            (Some(wanted), _) => (natural, wanted),
            (None, Length::WholeBars) => (natural, natural.ceil(self.theme.metre.bar())),
            (None, _) => (natural, natural),
        }
    }

    /// Repeats or cuts what has grown to `grown`, if a length is `wanted`.
    pub fn set_length(&mut self, grown: Ticks, wanted: Option<Ticks>) {
        let (natural, length) = self.lengths(grown, wanted);
        self.length = length;
        if wanted.is_some() {
            self.repeat(natural);
        }
        if self.grown.len() > MAX_NOTES && self.grown.iter().any(|note| note.is_lower) {
            self.notices.push(Notice::NoteLimit);
        }
        self.cut_to_length();
    }

    pub fn cut_to_length(&mut self) {
        let length = self.length;
        self.grown.retain_mut(|note| note.cut(length).map(|kept| *note = kept).is_some());
    }

    /// Repeats what takes `period` until the phrase is full.
    fn repeat(&mut self, period: Ticks) {
        let (notes, grafts) = (self.grown.len(), self.grafts.len());
        for copy in 1..self.length.ceil(period) / period {
            let (later, renumbered) =
                (period * copy, |graft: Option<u32>| Some(graft? + (grafts as i64 * copy) as u32));
            let thinned = self.grown.len() > MAX_NOTES;
            for index in 0..notes {
                let note = self.grown[index];
                if !(thinned && note.is_lower) {
                    self.grown
                        .push(GrownNote { graft: renumbered(note.graft), ..note.moved(later) });
                }
            }
            for index in 0..grafts {
                let Graft { span, parent, .. } = self.grafts[index];
                let span = Span::new(span.start + later, span.end + later);
                self.grafts.push(Graft { span, parent: renumbered(parent), ..self.grafts[index] });
            }
        }
    }

    /// The sort is stable, so notes that start together stay in the order of their voices.
    pub fn sort(&mut self) {
        if !self.grown.is_sorted_by_key(|note| note.start) {
            self.grown.sort_by_key(|note| note.start);
        }
    }
}
