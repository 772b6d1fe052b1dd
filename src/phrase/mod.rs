//! From a recipe to a phrase. [`grow`] is a pure function, and in the plugin it runs on the worker.
//!
//! The stages are in a line, and each imports only those before it. `tests/layers.rs` checks that.
//!
//! | Stage | Holds |
//! | --- | --- |
//! | `terms` | Notes in degrees, grafts, and the kinds of rule |
//! | `recipe` | All that a phrase depends on |
//! | `taste` | The odds, as tables |
//! | `analysis` | The seed's degrees, key, part and chords, and the form |
//! | `layout` | Leaves in time, and the keys that their degrees become |
//! | `rules` | The bud system, a rule to a file |
//! | `choose` | A derivation for each repeat: guided, or as in the paper |
//! | `render` | The draft: notes over the chords, with fills, the ending and locks |
//! | `play` | What the audio thread plays |
//! | `finished` | The phrase |

mod analysis;
mod choose;
mod finished;
mod layout;
mod play;
mod recipe;
mod render;
mod rules;
mod taste;
mod terms;
#[cfg(test)]
mod tests;

pub(crate) use self::analysis::{Bar, ChordSource, KeyMap, PhraseChords, Theme, Unfitted};
pub(crate) use self::finished::KEYSWITCH;
pub use self::finished::{Note, Phrase, grow};
pub(crate) use self::play::{Live, Playable, Routing};
pub(crate) use self::recipe::{
    DamagedLock, DrawnBars, DrawnBarsError, Figure, FigureError, HandEdit, HandEdits, Lock,
    MAX_GUESTS, Material, Need, ProgramText, Repeat, SectionName, SectionPlace, SongForm,
    SongWindow, TooManyEdits, TooManyGuests, Treatment,
};
pub use self::recipe::{Recipe, RecipeError};
pub(crate) use self::terms::{
    BarPlace, GrownNote, GrowthError, Kind, NotePlace, Notice, PhraseMove,
};
