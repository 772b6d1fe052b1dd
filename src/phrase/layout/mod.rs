//! The ground that rules stand on: leaves in time, and the keys that their degrees become.
//!
//! Only `timing` knows whether a graft pushes later notes, and only `keys` whether degrees follow a
//! scale, chords or a kit. Rules say what they make, and ask here.

mod context;
mod degrees;
mod fit_after;
mod fit_line;
mod fit_tones;
mod fitting;
mod keys;
mod leaf;
mod sounding;
mod strike;
mod striker;
mod timing;
mod voicing;

pub(crate) use self::context::Layout;
pub(crate) use self::degrees::Degrees;
pub(crate) use self::fitting::{ANTICIPATION, Fitting};
pub(crate) use self::leaf::{Edit, Effect, Leaf, Ornament};
pub(crate) use self::sounding::{Sounding, WIDEST_CHORD};
pub(crate) use self::strike::{Note, Strike};
pub(crate) use self::striker::{Hit, Striker};
pub(crate) use self::timing::Excerpt;
pub(crate) use self::voicing::Voicing;
