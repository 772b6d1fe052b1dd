//! Scales, the way from degrees to keys and back, and key finding.

mod catalogue;
mod finding;
mod scale;

pub(crate) use catalogue::NamedScale;
pub(crate) use finding::{Classes, Evidence, FoundKey};
pub(crate) use scale::{Cents, Pitch, RootedScale, Scale, ScaleError};
