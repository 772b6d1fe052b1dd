//! What harmony is to drums, which have no chords: another piece of the seed's own kit joins a hit
//! as a ghost note.

use std::sync::Arc;

use super::{Proposal, Rule, ornament};
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Effect, Leaf, Ornament};
use crate::phrase::sounding::Sounding;
use crate::phrase::theme::Tone;
use crate::phrase::{GrownNote, Kind};
use crate::settings::Settings;

/// The ghost note's velocity, in percent of the hit's.
const SOFTER: u8 = 55;

pub(super) struct Ghost(Arc<MultiPattern>);

impl Ghost {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        Ok(Self(MultiPattern::chord(&settings.chord())?.into()))
    }
}

impl Rule for Ghost {
    fn kind(&self) -> Kind {
        Kind::Harmony
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        ornament::definition(&self.0, voices)
    }

    fn voices(&self) -> usize {
        self.0.multiplicity()
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        ornament::sprout(layout, leaf, node, || layout.held(leaf), out)
    }

    fn sound(&self, sounding: &mut Sounding, hit: &[&Tone], ornament: Ornament) {
        sounding.add(sounding.note(hit[0], 0));
        if self.0.multiplicity() > 1 {
            let theme = sounding.layout.theme;
            let other = theme.tones(usize::from(ornament.style) % theme.onsets.len());
            let ghost = Tone { degree: other[other.len() - 1].degree, ..*hit[0] };
            let voices = (1..self.0.multiplicity()).collect();
            sounding
                .add(sounding.softened(GrownNote { voices, ..sounding.note(&ghost, 0) }, SOFTER));
        }
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        ornament::appeal_on_beats(layout, proposal)
    }
}
