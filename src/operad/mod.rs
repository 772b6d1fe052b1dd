//! The paper's algebra: patterns, their compositions, bud generating systems and the three random
//! algorithms. It knows neither keys nor seconds, and it allocates, so it never runs on the audio
//! thread.
//!
//! Positions count from 1, as they do in the paper.
//!
//! ```
//! use budwood::operad::MultiPattern;
//!
//! let host: MultiPattern = ". -2 1 . 1".parse()?;
//! let guest: MultiPattern = "0 . -1".parse()?;
//! assert_eq!(host.compose_partial(2, &guest)?.to_string(), ". -2 1 . 0 . 1");
//! # Ok::<(), budwood::operad::Error>(())
//! ```

mod chance;
mod colored;
mod derivation;
mod error;
mod evaluate;
mod factors;
mod generate;
mod monoid;
mod multi_pattern;
mod notation;
mod ornaments;
mod outline;
mod system;
mod tables;

pub(crate) use chance::Chance;
pub use colored::{Color, ColoredPattern};
pub use derivation::Derivation;
pub(crate) use derivation::{Bud, Node};
pub use error::Error;
pub use factors::{DegreePattern, RhythmPattern};
pub(crate) use generate::Budget;
pub use generate::Mode;
pub(crate) use monoid::Monoid;
pub(crate) use multi_pattern::{Atom, MAX_ATOMS};
pub use multi_pattern::{Degree, MultiPattern};
pub(crate) use notation::write_voice;
pub use system::BudSystem;
pub(crate) use system::{CLOSED, OPEN, RuleId, START};
