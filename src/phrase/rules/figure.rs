//! One of the user's figures. It runs on the top note, and the rest of a chord is held under it.

use super::run::Run;
use super::striker::Striker;
use super::{Proposal, Rule, ornament};
use crate::operad::{ColoredPattern, Node};
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Effect, Leaf, Ornament};
use crate::phrase::sounding::Sounding;
use crate::phrase::theme::Tone;
use crate::phrase::{self, Kind};

pub(super) struct Figure {
    /// From 1.
    number: usize,
    run: Run,
}

impl Figure {
    pub fn new(number: usize, figure: &phrase::Figure) -> Self {
        Self { number, run: Run::new(figure.pattern().clone()) }
    }
}

impl Rule for Figure {
    fn kind(&self) -> Kind {
        Kind::Figure
    }

    fn variant(&self) -> Option<String> {
        Some(self.number.to_string())
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        ornament::definition(&self.run.pattern, voices)
    }

    fn voices(&self) -> usize {
        self.run.pattern.multiplicity()
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        ornament::sprout(layout, leaf, node, || self.run.length_in_place(layout, leaf), out)
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], ornament: Ornament) {
        let mut striker = Striker::new(&self.run);
        self.run.play(sounding, chord[0], ornament, |sounding, hit| {
            striker.strike(sounding, hit, &chord[..1], hit.degree);
        });
        chord[1..].iter().for_each(|tone| sounding.add_lower(tone, 0));
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        self.run.appeal(layout, proposal)
    }
}
