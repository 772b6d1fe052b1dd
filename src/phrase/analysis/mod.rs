//! What a recipe says before anything is grown: its seed as degrees, its key, part and chords, and
//! the form that the steps are shared out over.

mod accent;
mod blend;
mod chords;
mod form;
mod groove;
mod guests;
mod instrument;
mod kit;
mod moves;
mod palette;
mod part;
mod reading;
mod spelling;
mod theme;
mod thinning;
mod tonality;
mod tone;

pub(crate) use self::accent::Accent;
pub(crate) use self::blend::{GuestPart, guest_parts};
pub(crate) use self::chords::{ChordSource, PhraseChords, SeedChords, Unfitted};
pub(crate) use self::form::{Bar, Form};
pub(crate) use self::instrument::{Instrument, KeyMap, Piece};
pub(crate) use self::kit::Kit;
pub(crate) use self::moves::{Moves, cost_of};
pub(crate) use self::palette::{LOW_E, Palette, Semitones};
pub(crate) use self::part::make_mud;
pub(crate) use self::spelling::{Spelling, transposed};
pub(crate) use self::theme::Theme;
pub(crate) use self::tone::{Tone, Tones};
