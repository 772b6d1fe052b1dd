//! The words that every stage uses: notes in degrees, grafts, and the kinds of rule.

mod kind;
mod note;
mod notice;
mod place;
mod voices;

pub(crate) use self::kind::Kind;
pub(crate) use self::note::{Graft, GrownNote, MAX_NOTES, PhraseMove};
pub(crate) use self::notice::{GrowthError, Notice};
pub(crate) use self::place::{BarPlace, NoteId, NotePlace};
pub(crate) use self::voices::Voices;
