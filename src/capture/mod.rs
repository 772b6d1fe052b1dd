//! From notes in ticks to seeds, in the same way for the plugin, the editor and files. In the
//! plugin it runs on the worker.

mod bar_line;
mod captured;
mod chord_keys;
mod chord_listener;
mod drums;
mod grid;
mod heard;
mod held;
mod keyboard;
mod limbs;
mod listener;
mod memory;
mod metre_changes;
mod part;
mod played_chords;
mod recording;
mod run;
mod samplers;
mod seed;
mod shaping;
mod shift;
mod survey;
mod upbeat;

pub(crate) use captured::{Captured, CapturedSeed, HeardBars, Tie};
pub(crate) use chord_keys::{CHORD_LEEWAY, ChordEvent, ChordKeys, Grip};
pub(crate) use chord_listener::ChordListener;
pub(crate) use grid::fitting_step;
pub(crate) use heard::{Heard, Listening};
pub(crate) use listener::Listener;
pub(crate) use memory::{DamagedMemory, Memory, Passage};
pub(crate) use metre_changes::MetreChanges;
pub(crate) use part::Part;
pub(crate) use played_chords::{ChordTake, DamagedChords, Gaps, PlayedChord, PlayedChords};
pub(crate) use recording::{PedalMove, Recording};
pub(crate) use samplers::is_a_lane;
pub(crate) use seed::{Clip, Seed, SeedError};
pub(crate) use shift::steady_shift;
pub(crate) use survey::Survey;

use crate::time::Ticks;

/// A window closes this long before its end, so that its phrase is ready for the downbeat.
pub(crate) const CLOSING: Ticks = Ticks::SIXTY_FOURTH;
/// A note may come this long before the bar line that it is meant for.
pub(crate) const EARLIEST: Ticks = Ticks::THIRTY_SECOND;
/// How far a host's rounding may move a note.
pub(crate) const ROUNDING: Ticks = Ticks(4);

#[cfg(test)]
mod tests;
