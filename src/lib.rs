//! Variations of a musical phrase, grown with the bud generating systems of Samuele Giraudo's
//! *Generation of musical patterns through operads*.
//!
//! This crate is the Budwood plugin and the `budwood` command. As a library it offers the paper's
//! algebra in [`operad`], and [`grow`], which makes the [`Phrase`] of a [`Recipe`] exactly as the
//! plugin does.

mod bmb;
mod by_key;
mod capture;
mod cli;
mod document;
mod editor;
mod engine;
mod expression;
mod formats;
mod harmony;
mod midi;
mod migration;
pub mod operad;
mod phrase;
mod pitch;
mod plugin;
mod schedule;
mod score;
mod settings;
#[cfg(test)]
mod testing;
mod text;
mod time;
mod voice;

#[doc(hidden)]
pub use cli::command_line;
#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub use editor::Headless;
pub use phrase::{Note, Phrase, Recipe, RecipeError, grow};
