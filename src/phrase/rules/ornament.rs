//! What ornaments share. An ornament changes how one leaf sounds, and nothing is grafted on it.

use std::sync::Arc;

use super::rule::Proposal;
use crate::operad::{CLOSED, ColoredPattern, MultiPattern, OPEN};
use crate::phrase::layout::Layout;
use crate::phrase::taste;

pub(super) fn definition(pattern: &Arc<MultiPattern>, voices: usize) -> ColoredPattern {
    ColoredPattern::uniform(OPEN, MultiPattern::in_voices(pattern, voices), CLOSED)
}

/// An ornament draws the ear to its note, so that should be a tone of the chord.
pub(super) fn appeal(layout: &Layout, proposal: &Proposal) -> usize {
    let is_in_the_way = layout.blocks_an_echo(proposal.effect.span);
    let appeal =
        Proposal::BEST / if is_in_the_way { taste::rarer::ORNAMENT_IN_AN_ECHOS_WAY } else { 1 };
    appeal
        / if layout.is_a_chord_tone(proposal.leaf) {
            1
        } else {
            taste::rarer::ORNAMENT_OFF_THE_CHORD
        }
}

/// For notes that are struck together with a leaf's, which are best heard on a beat.
pub(super) fn appeal_on_beats(layout: &Layout, proposal: &Proposal) -> usize {
    let is_on_a_beat = layout.theme.metre.is_a_beat(proposal.leaf.start);
    appeal(layout, proposal) / if is_on_a_beat { 1 } else { taste::rarer::HARMONY_OFF_THE_BEAT }
}
