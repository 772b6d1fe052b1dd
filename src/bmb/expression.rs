//! The instructions that make a plain pattern of others, and what each means in the operad.

use super::syntax::{Expression, Name};
use crate::operad::{Error, Monoid, MultiPattern};
use crate::text::counted;

/// Why an expression has no value.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(super) enum ExpressionError {
    #[error("expected {}, one for each degree, not {given}", counted(*needed, "pattern"))]
    GuestCount { needed: usize, given: usize },
    #[error(transparent)]
    Undefined(#[from] Error),
}

impl Expression {
    /// The patterns that it reads. The other methods take their values, in this order.
    pub fn operands(&self) -> impl Iterator<Item = Name> {
        let (first, others) = match self {
            Self::Voices(_) => (None, &[][..]),
            Self::Mirror(first)
            | Self::Inverse(first)
            | Self::ConcatenateRepeat(first, _)
            | Self::StackRepeat(first, _) => (Some(first), &[][..]),
            Self::Concatenate(first, others)
            | Self::Stack(first, others)
            | Self::FullCompose(first, others) => (Some(first), &others[..]),
            Self::PartialCompose(first, _, guest) | Self::HomogeneousCompose(first, guest) => {
                (Some(first), std::slice::from_ref(guest))
            }
        };
        first.into_iter().chain(others).copied()
    }

    /// The result's size in atoms, worked out without making it.
    pub fn size(&self, operands: &[&MultiPattern]) -> usize {
        let total = |of: fn(&MultiPattern) -> usize| {
            operands.iter().fold(0, |sum: usize, operand| sum.saturating_add(of(operand)))
        };
        let length = match self {
            Self::Voices(voices) => return voices.iter().map(|voice| voice.len().max(1)).sum(),
            Self::Mirror(_) | Self::Inverse(_) | Self::Stack(..) => {
                return total(MultiPattern::size);
            }
            Self::StackRepeat(_, copies) => return operands[0].size().saturating_mul(*copies),
            Self::ConcatenateRepeat(_, copies) => operands[0].length().saturating_mul(*copies),
            Self::Concatenate(..) => total(MultiPattern::length),
            Self::PartialCompose(..) | Self::FullCompose(..) => {
                total(MultiPattern::length).saturating_sub(operands.len() - 1)
            }
            Self::HomogeneousCompose(..) => {
                let (host, guest) = (operands[0], operands[1]);
                let rests = host.length() - host.arity();
                host.arity().saturating_mul(guest.length()).saturating_add(rests)
            }
        };
        length.max(1).saturating_mul(operands[0].multiplicity())
    }

    pub fn apply(
        &self,
        monoid: Monoid,
        operands: &[&MultiPattern],
    ) -> Result<MultiPattern, ExpressionError> {
        let (first, others) = (|| operands[0], operands.get(1..).unwrap_or_default());
        let result = match self {
            Self::Voices(voices) => MultiPattern::from_voices(voices),
            Self::Mirror(_) => Ok(first().mirror()),
            Self::Inverse(_) => first().morphism(&vec![-1; first().multiplicity()], 1),
            Self::Concatenate(..) => first().concatenate(others),
            Self::ConcatenateRepeat(_, copies) => first().concatenate_repeat(*copies),
            Self::Stack(..) => first().stack(others),
            Self::StackRepeat(_, copies) => first().stack_repeat(*copies),
            Self::PartialCompose(_, position, _) => {
                first().compose_partial_in(monoid, *position, others[0])
            }
            Self::FullCompose(..) if others.len() != first().arity() => {
                let (needed, given) = (first().arity(), others.len());
                return Err(ExpressionError::GuestCount { needed, given });
            }
            Self::FullCompose(..) => first().compose_in(monoid, |input| others.get(input).copied()),
            // Composing into a pattern with no degrees would skip the check on the guest's voices.
            Self::HomogeneousCompose(..) if first().multiplicity() != others[0].multiplicity() => {
                Err(Error::Multiplicities(first().multiplicity(), others[0].multiplicity()))
            }
            Self::HomogeneousCompose(..) => first().compose_in(monoid, |_| Some(others[0])),
        };
        Ok(result?)
    }
}
