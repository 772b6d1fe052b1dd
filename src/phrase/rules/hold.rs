//! The temporizator's ornament: a note is held for some steps longer.

use std::sync::Arc;

use super::ornament;
use super::rule::{Hearing, Pitches, Proposal, Rule};
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::analysis::Tone;
use crate::phrase::layout::{Effect, Layout, Leaf, Ornament, Sounding};
use crate::phrase::terms::{GrownNote, Kind};
use crate::time::Span;

pub(super) struct Hold {
    steps: u8,
    pattern: Arc<MultiPattern>,
}

impl Hold {
    pub fn new(steps: u8) -> Result<Self, Error> {
        Ok(Self { steps, pattern: MultiPattern::held(steps)?.into() })
    }
}

impl Rule for Hold {
    fn kind(&self) -> Kind {
        Kind::Hold
    }

    fn variant(&self) -> Option<String> {
        Some(self.steps.to_string())
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        ornament::definition(&self.pattern, voices)
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        let in_place = || {
            let (held, longer) = (layout.held(leaf), layout.theme.step * self.steps.into());
            let clash =
                layout.clash(leaf, Span::new(leaf.start + held, leaf.start + held + longer));
            clash.is_none().then_some(held + longer)
        };
        layout.place_ornament(leaf, node, in_place, out)
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], ornament: Ornament) {
        let (layout, leaf) = (sounding.layout, sounding.leaf);
        let own_end = leaf.start + layout.held(leaf);
        let clash = layout.clash(leaf, Span::new(own_end, own_end + ornament.run));
        for (index, tone) in chord.iter().enumerate() {
            let note = sounding.note(tone, 0);
            let end = layout.end_of_held(leaf, ornament, note.end);
            let end = clash.map_or(end, |clash| end.min(clash.max(note.end)));
            sounding.add(GrownNote { end, is_lower: index > 0, ..note });
        }
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        ornament::appeal(layout, proposal)
    }

    fn hearing(&self, layout: &Layout) -> Hearing {
        Hearing { pitches: Pitches::Unchanged, lengths: layout.theme.instrument.sustains() }
    }
}
