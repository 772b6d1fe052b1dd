//! How two degrees combine in a composition. The paper adds; `.bmb` programs may choose.

use std::fmt;

use super::{Degree, Error};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Monoid {
    Add,
    /// Addition modulo a positive number.
    Cyclic(i64),
    Mul,
    /// Multiplication modulo a positive number.
    MulMod(i64),
    /// The greater of two degrees, from this least one up.
    Max(i64),
}

impl Monoid {
    pub fn unit(self) -> Degree {
        Degree(match self {
            Self::Add | Self::Cyclic(_) => 0,
            Self::Mul => 1,
            Self::MulMod(modulus) => 1 % modulus,
            Self::Max(least) => least,
        })
    }

    pub fn contains(self, Degree(degree): Degree) -> bool {
        match self {
            Self::Add | Self::Mul => true,
            Self::Cyclic(modulus) | Self::MulMod(modulus) => (0..modulus).contains(&degree),
            Self::Max(least) => degree >= least,
        }
    }

    #[inline]
    pub fn product(self, Degree(a): Degree, Degree(b): Degree) -> Result<Degree, Error> {
        let reduce = |value: i128, modulus: i64| i64::try_from(value % i128::from(modulus)).ok();
        Degree::checked(match self {
            Self::Add => a.checked_add(b),
            Self::Mul => a.checked_mul(b),
            Self::Cyclic(modulus) => reduce(i128::from(a) + i128::from(b), modulus),
            Self::MulMod(modulus) => reduce(i128::from(a) * i128::from(b), modulus),
            Self::Max(_) => Some(a.max(b)),
        })
    }
}

impl fmt::Display for Monoid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Add => write!(f, "add"),
            Self::Cyclic(modulus) => write!(f, "cyclic {modulus}"),
            Self::Mul => write!(f, "mul"),
            Self::MulMod(modulus) => write!(f, "mul-mod {modulus}"),
            Self::Max(least) => write!(f, "max {least}"),
        }
    }
}
