//! The bud operad: multi-patterns with colours that say which compositions are allowed.

use std::sync::Arc;

use super::{Error, Monoid, MultiPattern};

/// A colour: the paper's b₁ is `Color(1)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Color(pub u32);

/// A multi-pattern with an output colour, and an input colour for each of its degrees.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct ColoredPattern {
    output: Color,
    pattern: Arc<MultiPattern>,
    inputs: Arc<[Color]>,
    /// Whether all the voices are the same.
    is_in_unison: bool,
    /// Whether each fits in 32 bits.
    has_small_degrees: bool,
}

impl ColoredPattern {
    /// Colours `pattern`, which needs one of `inputs` for each degree.
    pub fn new(output: Color, pattern: MultiPattern, inputs: &[Color]) -> Result<Self, Error> {
        Self::sharing(output, Arc::new(pattern), inputs)
    }

    pub(crate) fn sharing(
        output: Color,
        pattern: Arc<MultiPattern>,
        inputs: &[Color],
    ) -> Result<Self, Error> {
        if inputs.len() != pattern.arity() {
            return Err(Error::Count(pattern.arity(), inputs.len()));
        }
        Ok(Self::from_parts(output, pattern, inputs.into()))
    }

    /// The same colour on every input.
    pub(crate) fn uniform(output: Color, pattern: Arc<MultiPattern>, input: Color) -> Self {
        let inputs = std::iter::repeat_n(input, pattern.arity()).collect();
        Self::from_parts(output, pattern, inputs)
    }

    fn from_parts(output: Color, pattern: Arc<MultiPattern>, inputs: Arc<[Color]>) -> Self {
        let has_small_degrees = pattern.degrees().all(|degree| i32::try_from(degree.0).is_ok());
        Self { output, is_in_unison: pattern.is_in_unison(), has_small_degrees, pattern, inputs }
    }

    /// With its voices repeated until there are so many.
    pub(crate) fn in_voices(&self, voices: usize) -> Self {
        let pattern = MultiPattern::in_voices(&self.pattern, voices);
        Self::from_parts(self.output, pattern, Arc::clone(&self.inputs))
    }

    pub(super) fn is_in_unison(&self) -> bool {
        self.is_in_unison
    }

    pub(super) fn has_small_degrees(&self) -> bool {
        self.has_small_degrees
    }

    /// The colour of the inputs that this can be grafted on.
    pub fn output(&self) -> Color {
        self.output
    }

    /// The paper's *pruning*: the pattern without its colours.
    pub fn pattern(&self) -> &MultiPattern {
        &self.pattern
    }

    /// The colour of each degree.
    pub fn inputs(&self) -> &[Color] {
        &self.inputs
    }

    /// The partial composition, defined when input `position` has the output colour of `guest`.
    pub fn compose_partial(&self, position: usize, guest: &Self) -> Result<Self, Error> {
        if !(1..=self.inputs.len()).contains(&position) {
            return Err(Error::Position(position, self.inputs.len()));
        }
        self.compose(|input| (input + 1 == position).then_some(guest))
    }

    /// The full composition, defined when each input has the output colour of its guest.
    pub fn compose_full(&self, guests: &[Self]) -> Result<Self, Error> {
        if guests.len() != self.inputs.len() {
            return Err(Error::Count(self.inputs.len(), guests.len()));
        }
        self.compose(|input| guests.get(input))
    }

    /// The colored composition ⊙: `guest` goes on every input that has its output colour.
    pub fn compose_colored(&self, guest: &Self) -> Result<Self, Error> {
        self.compose(|input| (self.inputs[input] == guest.output).then_some(guest))
    }

    fn compose<'a>(&self, guest_at: impl Fn(usize) -> Option<&'a Self>) -> Result<Self, Error> {
        let pattern =
            self.pattern.compose_in(Monoid::Add, |input| guest_at(input).map(Self::pattern))?;
        let mut inputs = Vec::with_capacity(pattern.arity());
        for (input, &color) in self.inputs.iter().enumerate() {
            match guest_at(input) {
                Some(guest) if guest.output == color => inputs.extend_from_slice(&guest.inputs),
                Some(_) => return Err(Error::ColorMismatch(input + 1)),
                None => inputs.push(color),
            }
        }
        Self::new(self.output, pattern, &inputs)
    }
}
