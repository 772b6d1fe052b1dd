//! What harmony is to drums, which have no chords: another piece of the seed's own kit joins a hit
//! as a ghost note.

use std::sync::Arc;

use super::ornament;
use super::rule::{Hearing, Pitches, Proposal, Rule};
use crate::operad::{ColoredPattern, Degree, Error, MultiPattern, Node};
use crate::phrase::analysis::{Theme, Tone};
use crate::phrase::layout::{Effect, Layout, Leaf, Ornament, Sounding};
use crate::phrase::taste;
use crate::phrase::terms::{GrownNote, Kind};
use crate::settings::Settings;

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
        layout.place_ornament(leaf, node, || Some(layout.held(leaf)), out)
    }

    fn sound(&self, sounding: &mut Sounding, hit: &[&Tone], ornament: Ornament) {
        sounding.add(sounding.note(hit[0], 0));
        if self.0.multiplicity() > 1 {
            let ghost = Tone { degree: piece(sounding.layout.theme, ornament), ..*hit[0] };
            let voices = (1..self.0.multiplicity()).collect();
            sounding.add(sounding.softened(
                GrownNote { voices, ..sounding.note(&ghost, 0) },
                taste::velocity::GHOST,
            ));
        }
    }

    /// A piece that is in the hit already would not be heard.
    fn suits(&self, layout: &Layout, &Proposal { leaf, new, .. }: &Proposal) -> bool {
        let Some(ornament) = new[0].ornament else { return true };
        let ghost = piece(layout.theme, ornament);
        let struck = if leaf.edit.is_alone { &layout.tones(leaf)[..1] } else { layout.tones(leaf) };
        struck.iter().all(|tone| tone.degree != ghost)
    }

    fn hearing(&self, _: &Layout) -> Hearing {
        Hearing { pitches: Pitches::OfTheKit, lengths: false }
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        ornament::appeal_on_beats(layout, proposal)
    }
}

/// The one that is added: the lowest of some hit of the seed.
fn piece(theme: &Theme, ornament: Ornament) -> Degree {
    let hit = theme.tones(usize::from(ornament.style) % theme.onsets.len());
    hit[hit.len() - 1].degree
}
