//! From a recipe to a phrase. [`grow`] is a pure function, and in the plugin it runs on the worker.
//!
//! ```text
//! recipe ─▶ theme ─▶ rules ─▶ paper or guided ─▶ derivations ─▶ layout ─▶ notes
//!                                      audio thread: notes ─▶ voicing, routing ─▶ sounds
//! ```

#[cfg(feature = "benchmarks")]
mod benchmarks;
mod blend;
mod custom;
mod error;
mod expressing;
mod figure;
mod finish;
mod fit;
mod form;
mod groove;
mod grow;
mod grown;
mod guests;
mod guided;
mod hand;
mod instrument;
mod keyswitches;
mod kind;
mod layout;
mod leaf;
mod locks;
mod paper;
mod playable;
mod recipe;
mod routing;
mod rules;
mod sections;
mod sounding;
mod theme;
mod thinning;
mod timing;
mod tonality;
mod voicing;
mod walk;

pub(crate) use error::GrowthError;
pub(crate) use expressing::PhraseMove;
pub(crate) use figure::{Figure, FigureError};
pub(crate) use fit::{ChordSource, Live, PhraseChords, fit_in_effect};
pub(crate) use form::{Bar, DrawnBars, DrawnBarsError};
pub use grow::grow;
pub(crate) use grown::{Graft, GrownNote, Notice};
pub use grown::{Note, Phrase};
pub(crate) use guests::{MAX_GUESTS, TooManyGuests};
pub(crate) use hand::{BarPlace, HandEdit, HandEdits, NotePlace};
pub(crate) use keyswitches::KEYSWITCH;
pub(crate) use kind::Kind;
pub(crate) use locks::{DamagedLock, Lock};
pub(crate) use recipe::{Material, ProgramText, Repeat, SongWindow};
pub use recipe::{Recipe, RecipeError};
pub(crate) use routing::Routing;
pub(crate) use theme::Theme;

#[cfg(test)]
mod effort_tests;
#[cfg(test)]
mod mix_tests;
#[cfg(test)]
mod released_locks;
#[cfg(test)]
mod shape_tests;
#[cfg(test)]
mod tests;
