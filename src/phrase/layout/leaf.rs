//! What a derivation is made of once it is laid out in time.

use crate::operad::{Bud, RuleId};
use crate::phrase::analysis::{Theme, Tone};
use crate::phrase::terms::NoteId;
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

/// An onset of the seed or of a guest where a derivation has put it, with its ornament if it has
/// one. Its times count from the start of its section.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Leaf {
    /// `None` once nothing more can be grafted here.
    pub bud: Option<Bud>,
    pub id: NoteId,
    /// The section whose chance it shares, which is its own unless that repeats another.
    pub section: u16,
    /// Where its section starts in the phrase.
    pub origin: Ticks,
    /// The guest that `onset` belongs to, from 0.
    pub guest: Option<u8>,
    pub onset: u16,
    /// The player's strike that it has in the place of the notes of `onset`.
    pub strike: Option<u32>,
    /// The degrees that echoes have moved it by.
    pub shift: i64,
    /// The further semitones that make its top note fit the chord.
    pub nudge: i8,
    /// It is no note of the seed in its own place.
    pub is_added: bool,
    pub start: Ticks,
    /// How far grafts have pushed it.
    pub drift: i32,
    /// The time until the next onset.
    pub gap: Ticks,
    /// When it comes in. That is after `start` if an earlier graft took its first steps.
    pub entry: Ticks,
    /// It must be over by then.
    pub limit: Ticks,
    pub ornament: Option<Ornament>,
    pub edit: Edit,
    /// The pitches that it keeps to.
    pub allowed: Classes,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Ornament {
    pub rule: RuleId,
    /// Chooses among the ways to play it, where there are several.
    pub style: u8,
    /// How long it goes on.
    pub run: Ticks,
}

/// How a leaf differs from its onset. Rules that leave their notes open make these changes, which
/// are to the top note unless they say otherwise. The times are in ticks, and small to keep leaves so.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Edit {
    pub degrees: i8,
    /// What `degrees` comes to with Fit on.
    pub semitones: i8,
    pub length: Option<u32>,
    /// Added to the lengths of the notes under the top one.
    pub lower_longer: i32,
    /// From the grid, for a note that has moved to another place in the beat.
    pub offset: Option<i16>,
    pub louder: i8,
    /// The one voice that plays it.
    pub voice: Option<u8>,
    /// It has no notes under the top one.
    pub is_alone: bool,
    pub is_repitched: bool,
    pub is_retimed: bool,
    /// It starts early, and ends the note before it.
    pub is_early: bool,
}

/// What a graft does to the leaves after it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effect {
    /// The time that it takes up itself.
    pub span: Span,
    /// Those before this give way.
    pub covers: Ticks,
    /// They start this much later.
    pub pushes: Ticks,
    /// It takes its time whole: a note that it covers does not come in after it.
    pub is_a_splice: bool,
}

impl Leaf {
    /// Highest first.
    pub fn tones<'a>(&self, theme: &'a Theme) -> &'a [Tone] {
        match self.strike {
            Some(strike) => &theme.strikes[strike as usize],
            None => theme.line_of(self.guest).tones(self.onset.into()),
        }
    }

    pub fn top_length(&self, theme: &Theme) -> Ticks {
        self.edit.length.map_or_else(|| self.tones(theme)[0].length, |it| Ticks(it.into()))
    }

    /// How long its top note lasts, in whole steps.
    pub fn held(&self, theme: &Theme) -> Ticks {
        if self.gap <= theme.step {
            return self.gap;
        }
        self.top_length(theme).round(theme.step).clamp(theme.step, self.gap)
    }

    pub fn pushed(self, by: Ticks) -> Self {
        let drift = self.drift.saturating_add(by.0 as i32);
        Self { start: self.start + by, entry: self.entry + by, drift, ..self }
    }

    /// Where it would start if no graft had pushed it. No later step changes that.
    pub fn unpushed(&self) -> Ticks {
        self.start - Ticks(self.drift.into())
    }

    /// Whether a step has changed it, which no later step may undo.
    pub fn is_changed(&self) -> bool {
        self.ornament.is_some()
            || self.strike.is_some()
            || self.edit.is_repitched
            || self.edit.is_retimed
    }

    pub fn is_a_rest(&self) -> bool {
        self.edit.length == Some(0)
    }

    pub fn as_a_rest(self) -> Self {
        Self { edit: Edit { length: Some(0), is_alone: true, ..self.edit }, ..self }
    }

    /// With a top note that lasts for `length`.
    pub fn lasting(self, length: Ticks) -> Self {
        let length = Some(length.0.clamp(1, i32::MAX.into()) as u32);
        Self { edit: Edit { length, ..self.edit }, ..self }
    }
}

impl Effect {
    pub fn covering(span: Span) -> Self {
        Self { covers: span.end, ..Self::within(span) }
    }

    /// Of a graft that keeps to the time of its own note.
    pub fn within(span: Span) -> Self {
        Self { span, covers: Span::ALWAYS.start, pushes: Ticks::ZERO, is_a_splice: false }
    }

    /// Of a graft that takes `length` in the place of one `step`.
    pub fn pushing(start: Ticks, length: Ticks, step: Ticks) -> Self {
        Self { pushes: length - step, ..Self::within(Span::new(start, start + length)) }
    }
}
