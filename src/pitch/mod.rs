//! Scales, the way from degrees to keys and back, and key finding.

mod catalogue;
mod classes;
mod finding;
mod scale;
mod signed;

pub(crate) use catalogue::NamedScale;
pub(crate) use classes::Classes;
pub(crate) use finding::{Evidence, FoundKey};
pub(crate) use scale::{Cents, Pitch, RootedScale, Scale, ScaleError};
pub(crate) use signed::SignedKey;
