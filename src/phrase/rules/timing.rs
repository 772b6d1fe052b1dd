//! Keeps a line's pitches, and changes when they sound.

use std::sync::Arc;

use super::{Hearing, Pitches, Proposal, Rule, Weight, edit};
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::Kind;
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Edit, Effect, Leaf};
use crate::time::{Span, Ticks};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Change {
    /// The note comes early, and ends where it did.
    Push,
    Delay,
    Split,
    /// The note is held through the next, which has its pitch.
    Tie,
    /// A short note is left out, as it is when a line has a syllable fewer.
    Skip,
    /// Of the last note of a line.
    Lengthen,
    Shorten,
}

const NOTE: Option<i64> = Some(0);

/// Each change with its name and its pattern.
const CHANGES: [(Change, &str, &[Option<i64>]); 7] = [
    (Change::Push, "push", &[NOTE, None]),
    (Change::Delay, "delay", &[None, NOTE]),
    (Change::Split, "split", &[NOTE, NOTE]),
    (Change::Tie, "tie", &[NOTE, None]),
    (Change::Skip, "skip", &[None]),
    (Change::Lengthen, "lengthen", &[NOTE, None]),
    (Change::Shorten, "shorten", &[NOTE]),
];

pub(super) struct Timing {
    change: Change,
    name: &'static str,
    pattern: Arc<MultiPattern>,
}

impl Timing {
    pub fn all() -> impl Iterator<Item = Result<Self, Error>> {
        CHANGES
            .into_iter()
            .map(|(change, name, atoms)| Ok(Self { change, name, pattern: edit::pattern(atoms)? }))
    }

    /// By the seed's own shortest value, or by an eighth from a beat now and then.
    fn distance(layout: &Layout, leaf: &Leaf) -> Ticks {
        let step = layout.theme.step.clamp(layout.shortest(), layout.shortest() * 2);
        let is_bold = layout.weight(leaf) >= Weight::Beat && layout.chance_at(leaf).odds(1, 3);
        if is_bold { layout.shortest() * 2 } else { step }
    }

    /// `leaf` starting `by` later, or earlier if that is negative.
    fn moved(layout: &Layout, leaf: &Leaf, by: Ticks) -> Option<Leaf> {
        let (start, length) = (leaf.start + by, layout.top_length(leaf));
        // A short note moves whole, and a long one keeps its end.
        let length = if length > by.abs() * 2 || by < Ticks::ZERO {
            length - by
        } else {
            length.min(leaf.gap - by)
        };
        let moved = layout.moved_to(leaf, start).lasting(length);
        let lower_longer = leaf.edit.lower_longer - by.0 as i32;
        let edit = Edit { lower_longer, is_early: by < Ticks::ZERO, ..moved.edit };
        (leaf.unpushed() + by >= Ticks::ZERO && by < leaf.gap).then_some(Leaf { edit, ..moved })
    }

    /// `leaf` with all its notes lasting until `end`, and its time until `next`.
    fn until(layout: &Layout, leaf: &Leaf, end: Ticks, next: Ticks) -> Leaf {
        let longer = end - leaf.start - layout.top_length(leaf);
        let held = leaf.lasting(end - leaf.start);
        let lower_longer = leaf.edit.lower_longer + longer.0 as i32;
        Leaf {
            gap: next - leaf.start,
            edit: Edit { lower_longer, is_retimed: true, ..held.edit },
            ..held
        }
    }

    /// `leaf` held through the onset after it.
    fn tied(layout: &Layout, leaf: &Leaf) -> Option<Leaf> {
        let (line, next) = (layout.theme.line_of(leaf.guest), usize::from(leaf.onset) + 1);
        line.onsets.get(next)?;
        let (start, gap) = (leaf.start + leaf.gap, line.step * line.gap(next));
        let end = start + line.tones(next)[0].length.min(gap);
        (start + gap <= leaf.limit).then(|| Self::until(layout, leaf, end, start + gap))
    }
}

impl Rule for Timing {
    fn kind(&self) -> Kind {
        Kind::Timing
    }

    fn variant(&self) -> Option<String> {
        Some(self.name.into())
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        edit::definition(&self.pattern, voices)
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        let touches_a_neighbour = matches!(self.change, Change::Push | Change::Tie);
        if leaf.edit.is_retimed || (touches_a_neighbour && layout.timing.pushes()) {
            return None;
        }
        let (own, distance) = (edit::input(leaf, node, 0), || Self::distance(layout, leaf));
        let (length, next) = (layout.top_length(leaf), leaf.start + leaf.gap);
        let changed = match self.change {
            Change::Push => Self::moved(layout, &own, -distance())?,
            Change::Delay => Self::moved(layout, &own, distance())?,
            Change::Tie => Self::tied(layout, &own)?,
            Change::Skip => {
                Leaf { bud: None, edit: Edit { is_retimed: true, ..own.as_a_rest().edit }, ..own }
            }
            Change::Lengthen => {
                Self::until(layout, &own, next.min(leaf.start + length + distance() * 2), next)
            }
            Change::Shorten => Self::until(layout, &own, leaf.start + length.scaled(1, 2), next),
            Change::Split => {
                let room = leaf.gap.min(length.ceil(layout.shortest() * 2));
                let first = room.scaled(1, 2).floor(layout.shortest());
                if first <= Ticks::ZERO {
                    return None;
                }
                let second = layout.added_to(
                    &edit::input(leaf, node, 1),
                    Span::new(leaf.start + first, leaf.start + room),
                );
                let head = own.lasting(length.min(layout.top_length(&second)).min(first));
                out.push(Leaf { gap: first, edit: Edit { is_retimed: true, ..head.edit }, ..head });
                Leaf { gap: leaf.gap - first, ..second }
            }
        };
        out.push(changed);
        let span = Span::new(leaf.start.min(changed.start), changed.start + layout.held(&changed));
        let is_tied = self.change == Change::Tie;
        Some(Effect {
            is_a_splice: is_tied,
            ..edit::effect(layout, span, if is_tied { next } else { changed.start })
        })
    }

    fn suits(
        &self,
        layout: &Layout,
        &Proposal { leaf, new, before, covered, .. }: &Proposal,
    ) -> bool {
        let instrument = layout.theme.instrument;
        // The beats of a drum part hold the groove.
        let may_move = instrument.is_pitched() || layout.weight(leaf) < Weight::Beat;
        let is_last = instrument.sustains() && layout.ends_a_line(leaf);
        let Some(tied) = covered else {
            return match self.change {
                Change::Push => {
                    may_move && before.is_none_or(|it| it.entry + layout.shortest() <= new[0].start)
                }
                Change::Delay => may_move,
                Change::Split => true,
                Change::Tie => false,
                Change::Skip => {
                    may_move
                        && layout.weight(leaf) < Weight::Downbeat
                        && layout.held(leaf) <= Ticks::EIGHTH
                }
                Change::Lengthen => is_last && layout.is_a_chord_tone(leaf),
                Change::Shorten => is_last && layout.top_length(leaf) >= Ticks::EIGHTH,
            };
        };
        let joins = instrument.sustains()
            && !layout.ends_a_line(leaf)
            && tied.start == leaf.start + leaf.gap;
        self.change == Change::Tie && joins && layout.height(tied) == layout.height(leaf)
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        let is_light = layout.weight(proposal.leaf) == Weight::Light;
        let odds = match self.change {
            Change::Push if is_light => 20,
            Change::Push => 55,
            // A syncopation is more often straightened than made.
            Change::Delay if is_light => 90,
            Change::Delay => 18,
            Change::Split => 26,
            Change::Tie => 80,
            Change::Skip => 25,
            Change::Lengthen => 90,
            Change::Shorten => 45,
        };
        edit::appeal(layout, proposal, odds)
    }

    fn hearing(&self, layout: &Layout) -> Hearing {
        Hearing { pitches: Pitches::Unchanged, lengths: layout.theme.instrument.sustains() }
    }
}
