//! Keeps a note's time, and takes another pitch that fits the chord and both its neighbours.

use std::sync::Arc;

use super::edit;
use super::rule::{Proposal, Rule};
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::layout::{Effect, Layout, Leaf};
use crate::phrase::taste;
use crate::phrase::terms::Kind;
use crate::time::Span;

/// In semitones. A new pitch makes no wider leap than this, or than the old one did.
const WIDEST_LEAP: i64 = 7;

pub(super) struct Pitch {
    degrees: i64,
    odds: usize,
    pattern: Arc<MultiPattern>,
}

impl Pitch {
    pub fn all() -> impl Iterator<Item = Result<Self, Error>> {
        taste::PITCH_MOVES.into_iter().map(|(degrees, odds)| {
            Ok(Self { degrees, odds, pattern: edit::pattern(&[Some(degrees)])? })
        })
    }
}

impl Rule for Pitch {
    fn kind(&self) -> Kind {
        Kind::Pitch
    }

    fn variant(&self) -> Option<String> {
        Some(edit::direction(self.degrees))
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
        if leaf.edit.is_repitched {
            return None;
        }
        out.push(layout.repitched(
            edit::input(leaf, node, 0),
            leaf,
            self.degrees,
            |palette, from| {
                let pitch = palette.stepped(from, self.degrees);
                let may_pass = !layout.is_exposed(leaf) && !palette.rubs(pitch);
                if may_pass || palette.tones.has(pitch) {
                    pitch
                } else {
                    palette.tones.next(pitch, self.degrees.signum())
                }
            },
        )?);
        Some(Effect::within(Span::new(leaf.start, leaf.start + layout.held(leaf))))
    }

    fn suits(&self, layout: &Layout, &Proposal { leaf, new, before, next, .. }: &Proposal) -> bool {
        let (old, pitch) = (layout.height(leaf), layout.height(&new[0]));
        let neighbours =
            [before, next].map(|it| it.filter(|it| !it.is_a_rest()).map(|it| layout.height(it)));
        let is_singable = |&other: &i64| {
            (pitch - other).abs() <= WIDEST_LEAP.max((old - other).abs())
                && (pitch - other).abs() != 6
        };
        let passes =
            neighbours[1].is_some_and(|next| next == pitch || layout.is_a_step(pitch, next));
        // A note that was added to lead into this one would lead nowhere.
        let is_led_into =
            before.is_some_and(|before| before.edit.is_alone && before.edit.is_repitched);
        !is_led_into
            && layout.stays_on_top(&new[0])
            && neighbours.iter().flatten().all(is_singable)
            && (passes || layout.is_a_chord_tone(&new[0]))
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        let pitch = layout.height(&proposal.new[0]);
        // Writers keep to the pitches that the line has, unless they lift it to a new peak.
        let is_known = layout.is_in_the_seed(pitch)
            || (layout.is_a_peak(pitch) && layout.is_a_chord_tone(&proposal.new[0]));
        // The last note of a line is half as likely again to change as the others.
        let odds = if layout.ends_a_line(proposal.leaf) { self.odds } else { self.odds * 2 / 3 };
        let odds = if is_known { odds } else { odds / taste::rarer::MOVE_TO_A_NEW_PITCH };

        let is_a_tension =
            layout.is_exposed(proposal.leaf) && !layout.is_a_chord_tone(proposal.leaf);
        let odds = if is_a_tension { odds / taste::rarer::MOVING_A_TENSION } else { odds };
        // A varied line is on the whole no more jagged than it was.
        let old = layout.height(proposal.leaf);
        let neighbours =
            proposal.before.into_iter().chain(proposal.next).map(|it| layout.height(it));
        let wider: i64 = neighbours.map(|other| (pitch - other).abs() - (old - other).abs()).sum();
        edit::appeal(layout, proposal, odds * 6 / (6 + wider.max(0) as usize))
    }
}
