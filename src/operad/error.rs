//! Why an operation on patterns has no result.

use super::MAX_ATOMS;

/// Why a pattern, a composition or a derivation is not defined.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Text that is not in the paper's notation.
    #[error("expected {expected} at character {column}, found '{found}'")]
    #[non_exhaustive]
    Notation {
        /// Where the fault is, in characters from 1.
        column: usize,
        /// What may stand there.
        expected: &'static str,
        /// What does stand there.
        found: String,
    },
    /// Voices of one pattern that differ in length.
    #[error("voices must have the same length, but one has {0} atoms and another {1}")]
    UnevenLengths(usize, usize),
    /// Voices of one pattern that differ in arity.
    #[error("voices must have the same number of degrees, but one has {0} and another {1}")]
    UnevenArities(usize, usize),
    /// Operands with different numbers of voices.
    #[error("the patterns must have the same number of voices, but one has {0} and another {1}")]
    Multiplicities(usize, usize),
    /// A position, and the arity that it does not lie within.
    #[error("there is no degree number {0} in a pattern of {1} degrees")]
    Position(usize, usize),
    /// How many operands, colours or factors were needed, and how many came.
    #[error("expected {0} of them, one for each, but found {1}")]
    Count(usize, usize),
    /// An output colour that is not the colour of the input that it was put on.
    #[error("the output colour does not match the colour of input {0}")]
    ColorMismatch(usize),
    /// A degree that 64 bits cannot hold.
    #[error("a degree passes the limit of 64 bits")]
    Overflow,
    /// A result past the limit on a pattern's size.
    #[error("the pattern would pass the limit of {} million atoms", MAX_ATOMS / 1_000_000)]
    TooLarge,
}
