//! The rhythmic system's ornament: a note or a chord is struck again and again in a rhythm.

use super::ornament;
use super::rule::{Proposal, Rule};
use super::run::Run;
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::analysis::Tone;
use crate::phrase::layout::{Effect, Layout, Leaf, Ornament, Sounding, Striker};
use crate::phrase::terms::Kind;
use crate::settings::Settings;
use crate::time::Ticks;

pub(super) struct Rhythm(Run);

impl Rhythm {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        Ok(Self(Run::new(MultiPattern::repeated(&settings.rhythm.pattern())?.into())))
    }
}

impl Rule for Rhythm {
    fn kind(&self) -> Kind {
        Kind::Rhythm
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        ornament::definition(&self.0.pattern, voices)
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        layout.place_ornament(leaf, node, || Some(self.0.length_in_place(layout, leaf)), out)
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], ornament: Ornament) {
        let mut striker = Striker::new(&self.0.intervals);
        let whole = sounding.whole_chord(chord);
        let whole = Vec::from_iter(&whole);
        self.0.play(sounding, chord[0], ornament, |sounding, hit| {
            striker.strike(sounding, hit, &whole, 0);
        });
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        self.0.appeal(layout, proposal)
    }

    fn opening(&self, layout: &Layout, _: &Leaf) -> Option<Ticks> {
        self.0.time_of(layout, 2)
    }
}
