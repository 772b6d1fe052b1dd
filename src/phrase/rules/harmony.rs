//! The harmonizator's ornament: a note becomes a chord, with a voice for each of its degrees.

use std::sync::Arc;

use super::ornament;
use super::rule::{Hearing, Pitches, Proposal, Rule};
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::analysis::Tone;
use crate::phrase::layout::{Effect, Layout, Leaf, Ornament, Sounding, Voicing};
use crate::phrase::terms::Kind;
use crate::settings::Settings;

pub(super) struct Harmony {
    voicing: Voicing,
    pattern: Arc<MultiPattern>,
}

impl Harmony {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let chord = settings.chord();
        Ok(Self { pattern: MultiPattern::chord(&chord)?.into(), voicing: Voicing::new(chord.0) })
    }
}

impl Rule for Harmony {
    fn kind(&self) -> Kind {
        Kind::Harmony
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        ornament::definition(&self.pattern, voices)
    }

    fn voices(&self) -> usize {
        self.pattern.multiplicity()
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        layout.place_ornament(leaf, node, || Some(layout.held(leaf)), out)
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], _: Ornament) {
        self.voicing.strike(sounding, chord);
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        ornament::appeal_on_beats(layout, proposal)
    }

    fn hearing(&self, _: &Layout) -> Hearing {
        Hearing { pitches: Pitches::OfItsNote, lengths: false }
    }
}
