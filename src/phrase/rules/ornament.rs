//! What ornaments share. An ornament changes how one leaf sounds, and nothing is grafted on it.

use std::sync::Arc;

use super::Proposal;
use crate::operad::{CLOSED, ColoredPattern, MultiPattern, Node, OPEN};
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Effect, Leaf, Ornament};
use crate::phrase::timing::Timing;
use crate::time::{Span, Ticks};

/// Any count of styles up to six divides it.
const STYLES: usize = 240;

pub(super) fn definition(pattern: &Arc<MultiPattern>, voices: usize) -> ColoredPattern {
    ColoredPattern::uniform(OPEN, MultiPattern::in_voices(pattern, voices), CLOSED)
}

/// `run_in_place` says how long it goes on if it moves no other note.
pub(super) fn sprout(
    layout: &Layout,
    leaf: &Leaf,
    node: Node,
    run_in_place: impl FnOnce() -> Ticks,
    out: &mut Vec<Leaf>,
) -> Option<Effect> {
    layout.lead(layout.tones(leaf), 0)?;
    let effect = if layout.timing.pushes() {
        layout.pushing(leaf, node)
    } else {
        Effect::covering(Span::new(leaf.start, leaf.limit.min(leaf.start + run_in_place())))
    };
    let style = match layout.timing {
        Timing::Paper => 0,
        Timing::InPlace | Timing::Pushed => layout.chance_at(leaf).below(STYLES) as u8,
    };
    let ornament = Ornament { rule: node.rule, style, run: effect.span.length() };
    out.push(Leaf { bud: None, ornament: Some(ornament), ..*leaf });
    Some(effect)
}

/// An ornament draws the ear to its note, so that should be a tone of the chord.
pub(super) fn appeal(layout: &Layout, proposal: &Proposal) -> usize {
    let metre = layout.theme.metre;
    // Motifs fill a phrase fast, and only a bar whose end is still plain can take an echo.
    let to_bar_line = metre.bar() - (proposal.effect.span.end - Ticks::ONE) % metre.bar();
    let blocks_an_echo =
        layout.plays_motifs && !layout.timing.pushes() && to_bar_line <= metre.beat();
    let appeal = if blocks_an_echo { Proposal::BEST / 16 } else { Proposal::BEST };
    if layout.is_a_chord_tone(proposal.leaf) { appeal } else { appeal / 4 }
}

/// For notes that are struck together with a leaf's, which are best heard on a beat.
pub(super) fn appeal_on_beats(layout: &Layout, proposal: &Proposal) -> usize {
    let is_on_a_beat = layout.theme.metre.is_a_beat(proposal.leaf.start);
    appeal(layout, proposal) / if is_on_a_beat { 1 } else { 6 }
}
