//! Adds notes that move by step at the end of a note's time, to lead into the next: a passing note
//! in a leap, a neighbour, a turn, or a pickup in a rest.

use std::sync::Arc;

use super::edit;
use super::rule::{Proposal, Rule};
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::analysis::Palette;
use crate::phrase::layout::{Effect, Layout, Leaf};
use crate::phrase::taste;
use crate::phrase::terms::Kind;
use crate::time::{Span, Ticks};

/// The degrees that follow the note itself.
const SHAPES: [&[i64]; 12] =
    [&[1], &[-1], &[2], &[-2], &[3], &[-3], &[4], &[-4], &[1, 2], &[-1, -2], &[1, 0], &[1, 0, -1]];

pub(super) struct Steps {
    added: &'static [i64],
    pattern: Arc<MultiPattern>,
}

impl Steps {
    pub fn all() -> impl Iterator<Item = Result<Self, Error>> {
        SHAPES.into_iter().map(|added| {
            let degrees = Vec::from_iter([&0].into_iter().chain(added).copied().map(Some));
            Ok(Self { added, pattern: edit::pattern(&degrees)? })
        })
    }

    /// An eighth where there is time for it and the next note is on one.
    fn unit(&self, layout: &Layout, leaf: &Leaf) -> Option<Ticks> {
        let (count, end) = (self.added.len() as i64, leaf.unpushed() + leaf.gap);
        let long = layout.shortest() * 2;
        let is_leisurely = count == 1 && end.is_on(long) && leaf.gap >= long * 2;
        let unit = if is_leisurely { long } else { layout.shortest() };
        (leaf.gap >= unit * (count + 1)).then_some(unit)
    }
}

impl Rule for Steps {
    fn kind(&self) -> Kind {
        Kind::Steps
    }

    fn variant(&self) -> Option<String> {
        Some(match *self.added {
            [degrees] => edit::direction(degrees),
            [_, 0] => "mordent".into(),
            [_, degrees] => format!("run-{}", edit::direction(degrees)),
            _ => "turn".into(),
        })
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
        let (unit, end) = (self.unit(layout, leaf)?, leaf.start + leaf.gap);
        let span = Span::new(end - unit * self.added.len() as i64, end);
        let gap = span.start - leaf.start;
        let shortened = edit::input(leaf, node, 0).lasting(layout.top_length(leaf).min(gap));
        out.push(Leaf { gap, ..shortened });
        for (index, &degrees) in self.added.iter().enumerate() {
            let start = span.start + unit * index as i64;
            let input = edit::input(leaf, node, index + 1);
            let note = layout.added_to(&input, Span::new(start, start + unit));
            let stepped = |palette: Palette, from| palette.stepped(from, degrees);
            out.push(layout.repitched(note, leaf, degrees, stepped)?);
        }
        Some(layout.place_edit(span, end - unit))
    }

    fn suits(
        &self,
        layout: &Layout,
        &Proposal { leaf, new, next, covered, .. }: &Proposal,
    ) -> bool {
        let Some((next, last)) = next.zip(new.last()) else { return false };
        let joins = layout.leads_into(leaf, next);
        let is_in_a_rest = layout.ends_a_line(leaf);
        if covered.is_some()
            || !joins
            || next.is_a_rest()
            || (is_in_a_rest && self.added.contains(&0))
        {
            return false;
        }
        let [from, first, last, to] = [leaf, &new[1], last, next].map(|leaf| layout.height(leaf));
        let is_between = (first - from) * (to - first) > 0;
        layout.is_a_step(last, to) && (is_in_a_rest || is_between || layout.is_a_step(from, first))
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        let Proposal { leaf, new, next, .. } = *proposal;
        let [from, first, to] =
            [leaf, &new[1], next.unwrap_or(leaf)].map(|leaf| layout.height(leaf));
        let odds = if self.added.len() > 1 {
            if leaf.gap >= layout.theme.metre.beat() {
                taste::stepping::RUN
            } else {
                taste::stepping::HURRIED_RUN
            }
        } else if layout.ends_a_line(leaf) {
            taste::stepping::PICKUP
        } else if (first - from) * (to - first) > 0 {
            taste::stepping::PASSING_NOTE
        } else {
            taste::stepping::NEIGHBOUR
        };
        let rarer =
            if layout.is_in_the_seed(first) { 1 } else { taste::rarer::STEP_TO_A_NEW_PITCH };
        edit::appeal(layout, proposal, odds / rarer)
    }
}
