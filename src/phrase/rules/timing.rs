//! Keeps a line's pitches, and changes when they sound.

use std::sync::Arc;

use super::edit;
use super::rule::{Hearing, Pitches, Proposal, Rule};
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::analysis::Accent;
use crate::phrase::layout::{Edit, Effect, Layout, Leaf};
use crate::phrase::taste;
use crate::phrase::terms::Kind;
use crate::time::{Span, Ticks};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Retiming {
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

/// A change, its name, its pattern and its odds.
type Row = (Retiming, &'static str, &'static [Option<i64>], [usize; 2]);

const CHANGES: [Row; 7] = [
    (Retiming::Push, "push", &[NOTE, None], taste::retiming::PUSH),
    (Retiming::Delay, "delay", &[None, NOTE], taste::retiming::DELAY),
    (Retiming::Split, "split", &[NOTE, NOTE], taste::retiming::SPLIT),
    (Retiming::Tie, "tie", &[NOTE, None], taste::retiming::TIE),
    (Retiming::Skip, "skip", &[None], taste::retiming::SKIP),
    (Retiming::Lengthen, "lengthen", &[NOTE, None], taste::retiming::LENGTHEN),
    (Retiming::Shorten, "shorten", &[NOTE], taste::retiming::SHORTEN),
];

pub(super) struct Timing {
    change: Retiming,
    name: &'static str,
    odds: [usize; 2],
    pattern: Arc<MultiPattern>,
}

impl Timing {
    pub fn all() -> impl Iterator<Item = Result<Self, Error>> {
        CHANGES.into_iter().map(|(change, name, atoms, odds)| {
            Ok(Self { change, name, odds, pattern: edit::pattern(atoms)? })
        })
    }

    /// By the seed's own shortest value, or by an eighth from a beat now and then.
    fn distance(layout: &Layout, leaf: &Leaf) -> Ticks {
        let step = layout.theme.step.clamp(layout.shortest(), layout.shortest() * 2);
        let is_bold = layout.accent(leaf) >= Accent::Beat && layout.chance_at(leaf).odds(1, 3);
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
        line.onsets.get(next).filter(|_| leaf.strike.is_none())?;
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
        let touches_a_neighbour = matches!(self.change, Retiming::Push | Retiming::Tie);
        if leaf.edit.is_retimed || (touches_a_neighbour && !layout.may_touch_neighbours()) {
            return None;
        }
        let (own, distance) = (edit::input(leaf, node, 0), || Self::distance(layout, leaf));
        let (length, next) = (layout.top_length(leaf), leaf.start + leaf.gap);
        let changed = match self.change {
            Retiming::Push => Self::moved(layout, &own, -distance())?,
            Retiming::Delay => Self::moved(layout, &own, distance())?,
            Retiming::Tie => Self::tied(layout, &own)?,
            Retiming::Skip => {
                Leaf { bud: None, edit: Edit { is_retimed: true, ..own.as_a_rest().edit }, ..own }
            }
            Retiming::Lengthen => {
                Self::until(layout, &own, next.min(leaf.start + length + distance() * 2), next)
            }
            Retiming::Shorten => Self::until(layout, &own, leaf.start + length.scaled(1, 2), next),
            Retiming::Split => {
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
        let is_tied = self.change == Retiming::Tie;
        Some(Effect {
            is_a_splice: is_tied,
            ..layout.place_edit(span, if is_tied { next } else { changed.start })
        })
    }

    fn suits(
        &self,
        layout: &Layout,
        &Proposal { leaf, new, before, covered, .. }: &Proposal,
    ) -> bool {
        let instrument = layout.theme.instrument;
        let may_move = instrument.may_leave(layout.accent(leaf));
        let is_last = instrument.sustains() && layout.ends_a_line(leaf);
        let Some(tied) = covered else {
            return match self.change {
                Retiming::Push => {
                    may_move && before.is_none_or(|it| it.entry + layout.shortest() <= new[0].start)
                }
                Retiming::Delay => may_move,
                Retiming::Split => true,
                Retiming::Tie => false,
                Retiming::Skip => {
                    may_move
                        && layout.accent(leaf) < Accent::Downbeat
                        && layout.held(leaf) <= Ticks::EIGHTH
                }
                Retiming::Lengthen => is_last && layout.is_a_chord_tone(leaf),
                Retiming::Shorten => is_last && layout.top_length(leaf) >= Ticks::EIGHTH,
            };
        };
        let joins = instrument.sustains()
            && !layout.ends_a_line(leaf)
            && tied.start == leaf.start + leaf.gap;
        self.change == Retiming::Tie && joins && layout.height(tied) == layout.height(leaf)
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        let is_light = layout.accent(proposal.leaf) == Accent::Light;
        edit::appeal(layout, proposal, self.odds[usize::from(is_light)])
    }

    fn hearing(&self, layout: &Layout) -> Hearing {
        Hearing { pitches: Pitches::Unchanged, lengths: layout.theme.instrument.sustains() }
    }
}
