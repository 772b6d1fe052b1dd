//! What a derivation is made of once it is laid out in time.

use crate::operad::{Bud, RuleId};
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

/// An onset of the seed where a derivation has put it, with its ornament if it has one. Its times
/// count from the start of its section.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Leaf {
    /// `None` once nothing more can be grafted here.
    pub bud: Option<Bud>,
    pub section: u16,
    /// Where its section starts in the phrase.
    pub origin: Ticks,
    pub onset: u16,
    /// The degrees that echoes have moved it by.
    pub shift: i64,
    /// The further semitones that make its top note fit the chord.
    pub nudge: i8,
    /// It is no note of the seed in its own place.
    pub is_added: bool,
    pub start: Ticks,
    /// The time until the next onset.
    pub gap: Ticks,
    /// When it comes in. That is after `start` if an earlier graft took its first steps.
    pub entry: Ticks,
    /// It must be over by then.
    pub limit: Ticks,
    pub ornament: Option<Ornament>,
    /// The pitches that it keeps to.
    pub allowed: Classes,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Ornament {
    pub rule: RuleId,
    /// Chooses among the ways to play it, where there are several.
    pub style: u8,
    /// How long it goes on.
    pub run: Ticks,
}

/// What a graft does to the leaves after it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effect {
    /// The time that it takes up itself.
    pub span: Span,
    /// Those before this give way.
    pub covers: Ticks,
    /// They start this much later.
    pub pushes: Ticks,
}

impl Leaf {
    pub fn pushed(self, by: Ticks) -> Self {
        Self { start: self.start + by, entry: self.entry + by, ..self }
    }
}

impl Effect {
    pub fn covering(span: Span) -> Self {
        Self { span, covers: span.end, pushes: Ticks::ZERO }
    }

    /// Of a graft that takes `length` in the place of one `step`.
    pub fn pushing(start: Ticks, length: Ticks, step: Ticks) -> Self {
        let span = Span::new(start, start + length);
        Self { span, covers: Span::ALWAYS.start, pushes: length - step }
    }
}
