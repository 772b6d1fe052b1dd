//! The rhythmic system's ornament: a note or a chord is struck again and again in a rhythm.

use super::run::Run;
use super::striker::Striker;
use super::{Proposal, Rule, ornament};
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::Kind;
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Effect, Leaf, Ornament};
use crate::phrase::sounding::Sounding;
use crate::phrase::theme::Tone;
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
        ornament::sprout(layout, leaf, node, || self.0.length_in_place(layout, leaf), out)
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], ornament: Ornament) {
        let mut striker = Striker::new(&self.0);
        self.0.play(sounding, chord[0], ornament, |sounding, hit| {
            striker.strike(sounding, hit, chord, 0);
        });
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        self.0.appeal(layout, proposal)
    }

    fn opening(&self, layout: &Layout, _: &Leaf) -> Option<Ticks> {
        self.0.time_of(layout, 2)
    }
}
