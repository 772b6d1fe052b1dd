//! A phrase as it is drawn, worked out once for each change and not for each frame.

use std::sync::Arc;

use super::roll::Rows;
use crate::midi::{Key, Velocity};
use crate::phrase::{Kind, NotePlace, Phrase};
use crate::settings::Settings;
use crate::time::{Span, Ticks};

#[derive(Debug, Clone, Copy)]
pub(super) struct Mark {
    pub span: Span,
    /// Its place on the grid.
    pub at: Ticks,
    pub key: Key,
    pub velocity: Velocity,
    pub kind: Kind,
    pub graft: Option<u32>,
    /// Where a hand can graft on it.
    pub place: Option<NotePlace>,
}

pub(super) struct Picture {
    pub phrase: Arc<Phrase>,
    /// The notes as they are played, in order of start.
    pub marks: Vec<Mark>,
    pub rows: Rows,
    /// How many grafts each graft stands on, besides the seed.
    pub depths: Vec<u8>,
    /// The kinds that occur among the notes, in order.
    pub kinds: Vec<Kind>,
}

impl Picture {
    pub fn of(phrase: &Arc<Phrase>, settings: Settings) -> Self {
        let marks = phrase.perform(&settings).into_iter().map(|(sound, note)| Mark {
            span: Span::new(sound.start, sound.end()),
            key: sound.pitch.key,
            velocity: sound.velocity,
            kind: note.kind,
            graft: note.graft,
            at: note.at,
            place: phrase.place_of(note),
        });
        let marks: Vec<_> = marks.collect();
        let mut depths: Vec<u8> = Vec::with_capacity(phrase.grafts.len());
        for graft in &phrase.grafts {
            let depth_under = |parent: usize| {
                depths[parent].saturating_add((phrase.grafts[parent].kind != Kind::Seed).into())
            };
            depths.push(graft.parent.map_or(0, |parent| depth_under(parent as usize)));
        }
        let mut kinds = Vec::new();
        for mark in &marks {
            if !kinds.contains(&mark.kind) {
                kinds.push(mark.kind);
            }
        }
        kinds.sort_by_key(|&kind| kind as u8);
        let rows = Rows::around(marks.iter().map(|mark| mark.key), !phrase.instrument.is_pitched());
        Self { phrase: Arc::clone(phrase), marks, rows, depths, kinds }
    }

    /// For each graft, whether it is `ancestor` or stands on it. A graft comes after its parent.
    pub fn family(&self, ancestor: u32) -> Vec<bool> {
        let mut family = Vec::with_capacity(self.phrase.grafts.len());
        for (graft, index) in self.phrase.grafts.iter().zip(0..) {
            family.push(index == ancestor || graft.parent.is_some_and(|it| family[it as usize]));
        }
        family
    }
}

/// A phrase with few enough notes to draw in every frame.
pub(super) struct Thumbnail {
    pub marks: Vec<Mark>,
    pub rows: Rows,
    pub span: Span,
}

impl Thumbnail {
    pub fn of(phrase: &Arc<Phrase>, settings: Settings) -> Self {
        const MOST: usize = 512;
        let Picture { marks, rows, .. } = Picture::of(phrase, settings);
        let marks = marks.iter().copied().step_by(marks.len().div_ceil(MOST).max(1)).collect();
        Self { marks, rows, span: Span::new(Ticks::ZERO, phrase.length) }
    }
}
