//! A program as the parser leaves it.

use super::Place;
use crate::operad::{Atom, Color, Mode, Monoid};

#[derive(Debug, Clone)]
pub(super) struct Instruction {
    pub action: Action,
    pub place: Place,
}

/// A pattern's name where the program mentions it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Name {
    /// Its position among the program's words, as a [`Color`] is too.
    pub word: usize,
    pub place: Place,
}

#[derive(Debug, Clone)]
pub(super) enum Action {
    Scale(Vec<i64>),
    Root(i64),
    Tempo(i64),
    Sounds(Vec<i64>),
    Monoid(Monoid),
    Define(Name, Expression),
    Colorize { result: Name, output: Color, pattern: Name, inputs: Inputs },
    Generate(Generate),
    Show,
    Write(Name),
    Play(Name),
}

impl Action {
    pub fn is_effect(&self) -> bool {
        matches!(self, Self::Show | Self::Write(_) | Self::Play(_))
    }
}

/// An instruction's way of making a plain pattern.
#[derive(Debug, Clone)]
pub(super) enum Expression {
    Voices(Vec<Vec<Atom>>),
    Mirror(Name),
    Inverse(Name),
    Concatenate(Name, Vec<Name>),
    ConcatenateRepeat(Name, usize),
    Stack(Name, Vec<Name>),
    StackRepeat(Name, usize),
    PartialCompose(Name, usize, Name),
    FullCompose(Name, Vec<Name>),
    HomogeneousCompose(Name, Name),
}

#[derive(Debug, Clone)]
pub(super) enum Inputs {
    Each(Vec<Color>),
    All(Color),
}

#[derive(Debug, Clone)]
pub(super) struct Generate {
    pub result: Name,
    pub mode: Mode,
    pub steps: usize,
    pub initial: Color,
    pub rules: Vec<Name>,
}

impl Generate {
    pub fn has_the_system_of(&self, other: &Self) -> bool {
        let word = |name: &Name| name.word;
        self.initial == other.initial
            && self.rules.iter().map(word).eq(other.rules.iter().map(word))
    }
}
