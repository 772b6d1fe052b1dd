//! The temporizator's ornament: a note is held for some steps longer.

use std::sync::Arc;

use super::{Hearing, Pitches, Proposal, Rule, ornament};
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Effect, Leaf, Ornament};
use crate::phrase::sounding::Sounding;
use crate::phrase::theme::Tone;
use crate::phrase::{GrownNote, Kind};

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

    fn definition(&self) -> (String, ColoredPattern) {
        ornament::definition(&format!("t{}", self.steps), &self.pattern)
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        let run = || layout.held(leaf) + layout.theme.step * self.steps.into();
        Some(ornament::sprout(layout, leaf, node, run, out))
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], ornament: Ornament) {
        let layout = sounding.layout;
        for (index, tone) in chord.iter().enumerate() {
            let note = sounding.note(tone, 0);
            let end = if layout.timing.pushes() {
                note.end + layout.theme.step * self.steps.into()
            } else {
                note.end.max(sounding.leaf.start + ornament.run)
            };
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
