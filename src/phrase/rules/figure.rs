//! One of the user's figures. It runs on the top note, and the rest of a chord is held under it.

use super::ornament;
use super::rule::{Proposal, Rule};
use super::run::Run;
use crate::operad::{ColoredPattern, Node};
use crate::phrase::analysis::Tone;
use crate::phrase::layout::{Effect, Layout, Leaf, Ornament, Sounding, Striker};
use crate::phrase::recipe;
use crate::phrase::terms::Kind;

pub(crate) struct Figure {
    /// From 1.
    number: usize,
    run: Run,
}

impl Figure {
    pub fn new(number: usize, figure: &recipe::Figure) -> Self {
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
        layout.place_ornament(leaf, node, || Some(self.run.length_in_place(layout, leaf)), out)
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], ornament: Ornament) {
        let mut striker = Striker::new(&self.run.intervals);
        self.run.play(sounding, chord[0], ornament, |sounding, hit| {
            striker.strike(sounding, hit, &chord[..1], hit.degree);
        });
        chord[1..].iter().for_each(|tone| sounding.add_lower(tone, 0));
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        self.run.appeal(layout, proposal)
    }
}
