//! The chords that the user gave, as they are saved with the song.

use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::sheet::{self, Sheet};
use super::{ProgressionError, Timeline, reading};
use crate::midi::PlayedNote;
use crate::pitch::RootedScale;
use crate::time::{Metre, Span, Ticks};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Saved", into = "Saved")]
pub(crate) struct Progression(Source);

#[derive(Debug, Clone, PartialEq, Eq)]
enum Source {
    /// Its bars follow the song's metre, and its numerals the key.
    Typed { text: String, sheet: Sheet, laid_out: LaidOut },
    /// Read from a clip, or edited in the lane.
    Timed(Timeline),
}

/// A sheet's last timeline, with the metre and the key that it was for. Every repeat of a phrase
/// asks for the same one.
#[derive(Debug, Clone, Default)]
struct LaidOut(Arc<Mutex<Option<(Metre, RootedScale, Timeline)>>>);

impl PartialEq for LaidOut {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for LaidOut {}

impl Progression {
    pub const MAX_CHORDS: usize = 4096;
    pub const MAX_BYTES: usize = 64 * 1024;
    /// Of text, or of 4/4 in a clip. It keeps a stray note, hours late, from costing much.
    pub const MAX_BARS: usize = 16_384;
    const MAX_LENGTH: Ticks = Ticks(Ticks::WHOLE.0 * Self::MAX_BARS as i64);

    pub fn parse(text: &str) -> Result<Self, ProgressionError> {
        if text.len() > Self::MAX_BYTES {
            return Err(ProgressionError::TooMuchText);
        }
        Ok(Self(Source::Typed {
            sheet: Sheet::parse(text)?,
            text: text.to_owned(),
            laid_out: LaidOut::default(),
        }))
    }

    /// Reads a clip of block chords, broken chords or a whole part, timed from a bar line.
    pub fn from_notes(
        notes: &[PlayedNote],
        length: Ticks,
        metre: Metre,
    ) -> Result<Self, ProgressionError> {
        if length > Self::MAX_LENGTH.min(metre.bar() * Self::MAX_BARS as i64) {
            return Err(ProgressionError::TooManyBars);
        }
        let mut notes: Vec<_> = notes.iter().copied().filter(|note| note.start < length).collect();
        if notes.is_empty() {
            return Err(ProgressionError::NoNotes);
        }
        notes.sort_unstable();
        Self::checked(reading::read_clip(&notes, length, metre))
    }

    /// What passes the limits is cut off, so that the song can always be loaded again.
    pub fn from_timeline(timeline: Timeline) -> Self {
        let past_limit = timeline.spans().nth(Self::MAX_CHORDS);
        let end =
            past_limit.map_or(timeline.length(), |(span, _)| span.start).min(Self::MAX_LENGTH);
        Self(Source::Timed(timeline.excerpt(Span::new(Ticks::ZERO, end))))
    }

    fn checked(timeline: Timeline) -> Result<Self, ProgressionError> {
        if timeline.spans().count() > Self::MAX_CHORDS {
            Err(ProgressionError::TooManyChords)
        } else if timeline.length() > Self::MAX_LENGTH {
            Err(ProgressionError::TooManyBars)
        } else {
            Ok(Self(Source::Timed(timeline)))
        }
    }

    pub fn timeline(&self, metre: Metre, key: &RootedScale) -> Timeline {
        match &self.0 {
            Source::Typed { sheet, laid_out, .. } => {
                let mut last = laid_out.0.lock().unwrap_or_else(PoisonError::into_inner);
                last.take_if(|it| it.0 != metre || (it.1 != *key && sheet.has_numerals()));
                last.get_or_insert_with(|| (metre, key.clone(), sheet.timeline(metre, key)))
                    .2
                    .clone()
            }
            Source::Timed(timeline) => timeline.clone(),
        }
    }

    /// As it was typed, or else written in bars.
    pub fn text(&self, metre: Metre, key: &RootedScale) -> String {
        match &self.0 {
            Source::Typed { text, .. } => text.clone(),
            Source::Timed(timeline) => sheet::write(timeline, metre, key),
        }
    }

    /// Whether its chords are placed in bars, and not in ticks.
    pub fn is_typed(&self) -> bool {
        matches!(self.0, Source::Typed { .. })
    }

    /// Whether the chords depend on the key, and so cannot tell it.
    pub fn has_numerals(&self) -> bool {
        matches!(&self.0, Source::Typed { sheet, .. } if sheet.has_numerals())
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Saved {
    Typed(String),
    Timed(Timeline),
}

impl TryFrom<Saved> for Progression {
    type Error = ProgressionError;

    fn try_from(saved: Saved) -> Result<Self, ProgressionError> {
        match saved {
            Saved::Typed(text) => Self::parse(&text),
            Saved::Timed(timeline) => Self::checked(timeline),
        }
    }
}

impl From<Progression> for Saved {
    fn from(Progression(source): Progression) -> Self {
        match source {
            Source::Typed { text, .. } => Self::Typed(text),
            Source::Timed(timeline) => Self::Timed(timeline),
        }
    }
}
