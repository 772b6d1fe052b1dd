//! From a recipe to a phrase. [`grow`] is a pure function, and in the plugin it runs on the worker.
//!
//! ```text
//! seed ─▶ theme ─▶ paper or guided ─▶ derivations ─▶ layout ─▶ leaves ─▶ sounding ─▶ notes
//!                                                                  audio thread: voicing ─▶ sounds
//! ```

mod custom;
mod grow;
mod grown;
mod guided;
mod layout;
mod locks;
mod paper;
mod recipe;
mod sounding;
mod theme;
mod voicing;

pub use grow::grow;
pub(crate) use grown::{Graft, GrownNote, Kind, Notice};
pub use grown::{Note, Phrase};
pub(crate) use locks::Lock;
pub(crate) use recipe::{Material, ProgramText};
pub use recipe::{Recipe, RecipeError};
pub(crate) use theme::Theme;

#[cfg(test)]
mod released_locks;
#[cfg(test)]
mod tests;
