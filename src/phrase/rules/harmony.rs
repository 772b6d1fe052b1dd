//! The harmonizator's ornament: a note becomes a chord, with a voice for each of its degrees.

use std::sync::Arc;

use super::{Hearing, Pitches, Proposal, Rule, ornament};
use crate::operad::{ColoredPattern, Degree, Error, MultiPattern, Node};
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Effect, Leaf, Ornament};
use crate::phrase::routing::Voices;
use crate::phrase::sounding::Sounding;
use crate::phrase::theme::Tone;
use crate::phrase::{GrownNote, Kind};
use crate::settings::Settings;

/// The velocity of the added voices, in percent of the first's.
const SOFTER: u8 = 85;

pub(super) struct Harmony {
    degrees: Vec<Degree>,
    pattern: Arc<MultiPattern>,
}

impl Harmony {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let chord = settings.chord();
        Ok(Self { pattern: MultiPattern::chord(&chord)?.into(), degrees: chord.0 })
    }
}

impl Rule for Harmony {
    fn kind(&self) -> Kind {
        Kind::Harmony
    }

    fn definition(&self) -> (String, ColoredPattern) {
        ornament::definition("c3", &self.pattern)
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        Some(ornament::sprout(layout, leaf, node, || layout.held(leaf), out))
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], _: Ornament) {
        for (voice, degree) in self.degrees.iter().enumerate() {
            let note =
                GrownNote { voices: Voices::only(voice), ..sounding.note(chord[0], degree.0) };
            sounding.add(if voice == 0 { note } else { sounding.softened(note, SOFTER) });
        }
        for tone in &chord[1..] {
            sounding.add_lower(sounding.note(tone, self.degrees[0].0));
        }
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        ornament::appeal_on_beats(layout, proposal)
    }

    fn hearing(&self, layout: &Layout) -> Hearing {
        let pitches = if layout.timing.pushes() { Pitches::CheckedOnce } else { Pitches::Checked };
        Hearing { pitches, lengths: false }
    }
}
