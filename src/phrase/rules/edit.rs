//! What the rules share that change a line as its writer would. They keep to their note's own time
//! whatever Align is, and what they make stays open.

use std::sync::Arc;

use super::rule::Proposal;
use crate::operad::{Atom, ColoredPattern, Degree, Error, MultiPattern, Node, OPEN};
use crate::phrase::analysis::Accent;
use crate::phrase::layout::{Edit, Layout, Leaf};
use crate::phrase::taste;
use crate::time::{Span, Ticks};

/// One voice, with `None` for a rest.
pub(super) fn pattern(degrees: &[Option<i64>]) -> Result<Arc<MultiPattern>, Error> {
    let atom = |degree: &Option<i64>| degree.map_or(Atom::REST, |it| Atom::beat(Degree(it)));
    MultiPattern::from_voices(&[Vec::from_iter(degrees.iter().map(atom))]).map(Arc::new)
}

pub(super) fn definition(pattern: &Arc<MultiPattern>, voices: usize) -> ColoredPattern {
    ColoredPattern::uniform(OPEN, MultiPattern::in_voices(pattern, voices), OPEN)
}

/// `up2`, `down1`.
pub(super) fn direction(degrees: i64) -> String {
    format!("{}{}", if degrees < 0 { "down" } else { "up" }, degrees.abs())
}

/// `odds` are in percent of the likeliest change of its kind.
pub(super) fn appeal(layout: &Layout, proposal: &Proposal, odds: usize) -> usize {
    let bar = layout.theme.metre.bar();
    let bars_left = (layout.theme.length - proposal.leaf.start - Ticks::ONE) / bar;
    let place = taste::TOWARDS_THE_END[bars_left.rem_euclid(4) as usize];
    let is_beside_a_change = proposal.before.into_iter().chain(proposal.next).any(Leaf::is_changed);
    let appeal = Proposal::BEST * odds * place / (100 * taste::TOWARDS_THE_END[0]);
    let appeal = match proposal.next {
        _ if is_beside_a_change => appeal,
        None => appeal * 2 / taste::CLUSTERING,
        Some(_) => appeal / taste::CLUSTERING,
    };
    let moved = proposal.new.iter().filter(|new| new.start != proposal.leaf.start);
    moved.fold(appeal, |appeal, new| appeal * layout.idiom(new.start) / 100)
}

/// `leaf` as input number `index` of `node`.
pub(super) fn input(leaf: &Leaf, node: Node, index: usize) -> Leaf {
    Leaf { bud: Some(node.input(index)), id: leaf.id.child(index as u32), ..*leaf }
}

impl Layout<'_> {
    /// The shortest note that a line is given: a sixteenth, or its triplet.
    pub fn shortest(&self) -> Ticks {
        self.theme.instrument.auto_rate(self.theme.step)
    }

    /// How much at home a note at `time` is in the seed, in percent. A line of eighths has no place
    /// for a syncopated sixteenth.
    fn idiom(&self, time: Ticks) -> usize {
        let theme = self.theme;
        if Accent::at(theme.metre, time) > Accent::Light {
            return 100;
        }
        (250 * theme.groove().light_onsets / theme.onsets.len()).clamp(12, 100)
    }

    /// `leaf` at another time, with the feel that the seed has at that place in the beat.
    pub fn moved_to(&self, leaf: &Leaf, start: Ticks) -> Leaf {
        let offset = Some(self.theme.feel_at(start).0 as i16);
        let edit = Edit { offset, is_retimed: true, is_early: false, ..leaf.edit };
        Leaf { start, entry: start, gap: leaf.start + leaf.gap - start, edit, ..*leaf }
    }

    /// A single note that is added to `leaf` for `span`, played as loud as its neighbours and its
    /// place in the bar suggest, and as smoothly as `leaf`.
    pub fn added_to(&self, leaf: &Leaf, span: Span) -> Leaf {
        let line = self.theme.line_of(leaf.guest);
        let velocity =
            |onset: usize| i64::from(line.tones(onset % line.onsets.len())[0].velocity.get());
        let (own, next) = (velocity(leaf.onset.into()), velocity(usize::from(leaf.onset) + 1));
        let accent = taste::velocity::ADDED[Accent::at(self.theme.metre, span.start) as usize];
        let sounding = if self.ends_a_line(leaf) {
            80
        } else {
            100 * self.top_length(leaf).0 / leaf.gap.0.max(1)
        };
        let moved = self
            .moved_to(leaf, span.start)
            .lasting(span.length().scaled(sounding.clamp(50, 100), 100));
        let louder = ((own + next) * accent / 200 - own) as i8;
        Leaf { gap: span.length(), edit: Edit { louder, is_alone: true, ..moved.edit }, ..moved }
    }
}
