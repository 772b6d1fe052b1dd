//! A phrase as it is drawn, worked out once for each change and not for each frame.

use std::collections::HashMap;
use std::sync::Arc;

use super::roll::Rows;
use crate::midi::{Key, Velocity};
use crate::phrase::{Kind, NotePlace, Phrase};
use crate::settings::{Settings, SoloVoice};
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
    /// It is not as it was written.
    pub is_changed: bool,
}

pub(super) struct Picture {
    pub phrase: Arc<Phrase>,
    /// The notes as they are played, in order of start.
    pub marks: Vec<Mark>,
    /// The notes that were written and are not played there, in order of start.
    pub left_out: Vec<Mark>,
    pub rows: Rows,
    /// How many grafts each graft stands on, besides the seed.
    pub depths: Vec<u8>,
    /// The kinds that occur among the notes, in order.
    pub kinds: Vec<Kind>,
}

fn marks_of(phrase: &Phrase, settings: &Settings) -> Vec<Mark> {
    let marks = phrase.perform(settings).into_iter().map(|(sound, note)| Mark {
        span: Span::new(sound.start, sound.end()),
        key: sound.pitch.key,
        velocity: sound.velocity,
        kind: note.kind,
        graft: note.graft,
        at: note.at,
        place: phrase.place_of(note),
        is_changed: !matches!(note.kind, Kind::Seed | Kind::Follow),
    });
    marks.collect()
}

/// Says of each of `marks` whether it was written so, and returns those of `written` that they lack.
/// A length counts only on an instrument that `sustains`.
fn compare(marks: &mut [Mark], mut written: Vec<Mark>, sustains: bool) -> Vec<Mark> {
    let lengths = |marks: &[Mark]| {
        HashMap::<_, _>::from_iter(marks.iter().map(|it| ((it.at, it.key), it.span.length())))
    };
    let (old, new) = (lengths(&written), lengths(marks));
    for mark in marks {
        let length = old.get(&(mark.at, mark.key));
        if length.is_some() && mark.kind == Kind::Harmony {
            // Only the new line has the harmony's colour.
            (mark.kind, mark.is_changed) = (Kind::Seed, false);
        }
        mark.is_changed |= length.is_none_or(|&it| sustains && it != mark.span.length());
    }
    written.retain(|it| !new.contains_key(&(it.at, it.key)));
    written
}

impl Picture {
    /// `written` has the same bars with nothing varied.
    pub fn of(phrase: &Arc<Phrase>, settings: Settings, written: Option<&Phrase>) -> Self {
        let mut marks = marks_of(phrase, &settings);
        let all_voices = Settings { solo_voice: SoloVoice::Off, ..settings };
        let left_out = written
            .map(|it| compare(&mut marks, marks_of(it, &all_voices), phrase.instrument.sustains()))
            .unwrap_or_default();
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
        let keys = marks.iter().chain(&left_out).map(|mark| mark.key);
        let rows = Rows::around(keys, !phrase.instrument.is_pitched());
        Self { phrase: Arc::clone(phrase), marks, left_out, rows, depths, kinds }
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
    pub left_out: Vec<Mark>,
    pub rows: Rows,
    pub span: Span,
}

impl Thumbnail {
    pub fn of(picture: &Picture) -> Self {
        const MOST: usize = 512;
        let [marks, left_out] = [&picture.marks, &picture.left_out]
            .map(|all| all.iter().copied().step_by(all.len().div_ceil(MOST).max(1)).collect());
        let span = Span::new(Ticks::ZERO, picture.phrase.length);
        Self { marks, left_out, rows: picture.rows.clone(), span }
    }

    pub fn notes_in(&self, span: Span) -> impl Iterator<Item = &Mark> {
        self.marks.iter().chain(&self.left_out).filter(move |it| span.contains(it.at))
    }
}
