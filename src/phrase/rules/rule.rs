//! What growth asks of a rule.

use crate::operad::{ColoredPattern, Node};
use crate::phrase::analysis::Tone;
use crate::phrase::layout::{Effect, Layout, Leaf, Ornament, Sounding};
use crate::phrase::terms::{Kind, NoteId};
use crate::time::Ticks;

pub(crate) trait Rule {
    fn kind(&self) -> Kind;

    /// Its name in a derivation. `is_in_the_paper` where it is the ornament of one of the four systems.
    fn name(&self, is_in_the_paper: bool) -> String {
        match (is_in_the_paper, self.variant()) {
            (true, None) => "c3".into(),
            (true, Some(number)) => format!("t{number}"),
            (false, None) => self.kind().key().into(),
            (false, Some(variant)) => format!("{}.{variant}", self.kind().key()),
        }
    }

    /// The note by which a hand knows its graft on `leaf`.
    fn host(&self, leaf: &Leaf) -> NoteId {
        leaf.id
    }

    /// Whether it has a place of its own in the graft lane.
    fn is_shown(&self) -> bool {
        true
    }

    /// What tells it from the other rules of its kind.
    fn variant(&self) -> Option<String> {
        None
    }

    /// Its pattern in so many voices, with the colour that it takes and those that it gives.
    fn definition(&self, voices: usize) -> ColoredPattern;

    /// How many voices it needs.
    fn voices(&self) -> usize {
        1
    }

    /// Adds the leaves that take the place of `leaf` to `out`. `None` if it has no room there, and
    /// then what it has added means nothing.
    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect>;

    /// Makes the notes of a leaf that has this rule as its ornament. `chord` is highest first.
    fn sound(&self, _sounding: &mut Sounding, _chord: &[&Tone], _ornament: Ornament) {}

    /// Whether a graft agrees with the colours of its note and of that note's neighbours.
    fn suits(&self, _layout: &Layout, _proposal: &Proposal) -> bool {
        true
    }

    /// How well a graft would sit in the music, up to [`Proposal::BEST`].
    fn appeal(&self, _layout: &Layout, _proposal: &Proposal) -> usize {
        Proposal::BEST
    }

    /// What guided growth must check before it takes a graft for a step.
    fn hearing(&self, _layout: &Layout) -> Hearing {
        Hearing { pitches: Pitches::Any, lengths: false }
    }

    /// How much of this ornament on `leaf` has each of its pitches, if that is less than all.
    fn opening(&self, _layout: &Layout, _leaf: &Leaf) -> Option<Ticks> {
        None
    }
}

/// A graft that is being tried, as its rule sees it.
#[derive(Clone, Copy)]
pub(crate) struct Proposal<'a> {
    /// What it is grafted on.
    pub leaf: &'a Leaf,
    pub effect: Effect,
    pub new: &'a [Leaf],
    pub before: Option<&'a Leaf>,
    /// The first of the later leaves whose time it takes.
    pub covered: Option<&'a Leaf>,
    /// The first leaf after those that it replaces.
    pub next: Option<&'a Leaf>,
}

impl Proposal<'_> {
    pub const BEST: usize = 256;
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Hearing {
    pub pitches: Pitches,
    /// A graft that only changes how long notes last counts as heard.
    pub lengths: bool,
}

/// What a rule's pitches depend on. All but the first let the search save time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pitches {
    Any,
    /// They are the same for every leaf of one onset and shift.
    OfItsNote,
    /// They are those of the whole seed, moved to the leaf's degree.
    OfTheSeed,
    /// They are pieces of the seed's own kit.
    OfTheKit,
    Unchanged,
}
