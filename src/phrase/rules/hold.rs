//! The temporizator's ornament: a note is held for some steps longer.

use std::sync::Arc;

use super::{Hearing, Pitches, Proposal, Rule, ornament};
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Effect, Leaf, Ornament};
use crate::phrase::sounding::Sounding;
use crate::phrase::theme::Tone;
use crate::phrase::{GrownNote, Kind};
use crate::time::{Span, Ticks};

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
        let run = || layout.held(leaf) + layout.theme.step * self.steps.into();
        let longer = Span::new(leaf.start + layout.held(leaf), leaf.start + run());
        if !layout.timing.pushes() && clash(layout, leaf, longer).is_some() {
            return None;
        }
        ornament::sprout(layout, leaf, node, run, out)
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], ornament: Ornament) {
        let (layout, leaf) = (sounding.layout, sounding.leaf);
        let own_end = leaf.start + layout.held(leaf);
        let clash = clash(layout, leaf, Span::new(own_end, own_end + ornament.run));
        for (index, tone) in chord.iter().enumerate() {
            let note = sounding.note(tone, 0);
            let end = if layout.timing.pushes() {
                note.end + layout.theme.step * self.steps.into()
            } else {
                note.end.max(leaf.start + ornament.run)
            };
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

/// The first change of chord in `span` that the leaf's top note cannot be held over.
fn clash(layout: &Layout, leaf: &Leaf, span: Span) -> Option<Ticks> {
    let fitting = layout.fitting.as_ref()?;
    let span = Span::new(span.start - Ticks::ONE, span.end.min(leaf.limit));
    fitting.clash(leaf, fitting.top_pitch(leaf), span)
}
