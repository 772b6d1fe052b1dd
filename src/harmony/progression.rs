//! The chords that the user gave, as they are saved with the song.

use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::chart::{self, Chart, Start};
use super::symbol::Tonic;
use super::{ProgressionError, Timeline, reading};
use crate::midi::PlayedNote;
use crate::pitch::{FoundKey, RootedScale};
use crate::time::{Metre, Span, Ticks};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Saved", into = "Saved")]
pub(crate) struct Progression(Source);

#[derive(Debug, Clone, PartialEq, Eq)]
enum Source {
    /// Its bars follow the song's metre, and its numerals the key.
    Typed { chart: Box<Chart>, laid_out: LaidOut },
    /// Read from a clip or from markers, or edited in the lane.
    Timed(Timed),
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Timed {
    #[serde(flatten)]
    timeline: Timeline,
    /// In order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    sections: Vec<Section>,
    /// The notes were written over these chords, so none is moved to suit them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_the_parts_own: bool,
}

/// A named part of a song, such as a chorus. It lasts until the next.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Section {
    pub start: Ticks,
    /// Empty for bars that follow a section and belong to none.
    pub name: String,
}

impl Section {
    pub const MOST: usize = 256;
}

/// A chart's last timeline, with the metre and the key that it was for. Every repeat of a phrase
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
        let chart = Chart::parse(text)?;
        if chart.section_count() > Section::MOST {
            return Err(ProgressionError::TooManySections);
        }
        Ok(Self::typed(chart))
    }

    fn typed(chart: Chart) -> Self {
        Self(Source::Typed { chart: Box::new(chart), laid_out: LaidOut::default() })
    }

    fn timed(timeline: Timeline) -> Self {
        Self(Source::Timed(Timed { timeline, sections: Vec::new(), is_the_parts_own: false }))
    }

    fn chart(&self) -> Option<&Chart> {
        match &self.0 {
            Source::Typed { chart, .. } => Some(chart),
            Source::Timed(_) => None,
        }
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
        Self::timed(timeline.excerpt(Span::new(Ticks::ZERO, end)))
    }

    /// A typed one keeps those of its text.
    pub fn with_sections(mut self, mut sections: Vec<Section>) -> Self {
        if let Source::Timed(timed) = &mut self.0 {
            sections.retain(|it| (Ticks::ZERO..timed.timeline.length()).contains(&it.start));
            sections.sort_by_key(|it| it.start);
            timed.sections = sections;
        }
        self
    }

    /// For chords that came with the notes.
    pub fn as_the_parts_own(&self) -> Self {
        match &self.0 {
            Source::Timed(timed) => {
                Self(Source::Timed(Timed { is_the_parts_own: true, ..timed.clone() }))
            }
            Source::Typed { .. } => self.clone(),
        }
    }

    pub fn is_the_parts_own(&self) -> bool {
        matches!(self.0, Source::Timed(Timed { is_the_parts_own: true, .. }))
    }

    fn checked(timeline: Timeline) -> Result<Self, ProgressionError> {
        if timeline.spans().count() > Self::MAX_CHORDS {
            Err(ProgressionError::TooManyChords)
        } else if timeline.length() > Self::MAX_LENGTH {
            Err(ProgressionError::TooManyBars)
        } else {
            Ok(Self::timed(timeline))
        }
    }

    pub fn timeline(&self, metre: Metre, key: &RootedScale) -> Timeline {
        match &self.0 {
            Source::Typed { chart, laid_out } => {
                let mut last = laid_out.0.lock().unwrap_or_else(PoisonError::into_inner);
                last.take_if(|it| it.0 != metre || (it.1 != *key && chart.has_numerals()));
                last.get_or_insert_with(|| (metre, key.clone(), chart.timeline(metre, key)))
                    .2
                    .clone()
            }
            Source::Timed(timed) => timed.timeline.clone(),
        }
    }

    pub fn length(&self, metre: Metre) -> Ticks {
        match &self.0 {
            Source::Typed { chart, .. } => metre.bar() * chart.bar_count() as i64,
            Source::Timed(timed) => timed.timeline.length(),
        }
    }

    pub fn sections(&self, metre: Metre) -> Vec<Section> {
        match &self.0 {
            Source::Typed { chart, .. } => chart.sections(metre),
            Source::Timed(timed) => timed.sections.clone(),
        }
    }

    /// As it was typed, or else written in bars.
    pub fn text(&self, metre: Metre, key: &RootedScale) -> String {
        self.chart().map_or_else(|| self.in_bars(metre, key), |it| it.text.clone())
    }

    /// What is played, bar by bar, with a line for each section.
    pub fn in_bars(&self, metre: Metre, key: &RootedScale) -> String {
        chart::write(&self.timeline(metre, key), &self.sections(metre), metre, key)
    }

    /// How its text was read, where that may not be what was meant.
    pub fn notices(&self) -> &[String] {
        self.chart().map_or(&[], |it| &it.notices)
    }

    /// Each time that what is at `span` is played, as in every chorus.
    pub fn wherever_it_returns(&self, span: Span, metre: Metre, key: &RootedScale) -> Vec<Span> {
        self.chart().map_or_else(|| vec![span], |it| it.wherever_it_returns(span, metre, key))
    }

    /// With other chords in the same sections. Text stays as it was written, as far as it can.
    pub fn changed_to(&self, chords: Timeline, metre: Metre, key: &RootedScale) -> Self {
        let edited = self.chart().and_then(|it| it.edited(&chords, metre, key));
        let edited = edited.filter(|it| it.text.len() <= Self::MAX_BYTES);
        edited.map_or_else(
            || Self::from_timeline(chords).with_sections(self.sections(metre)),
            Self::typed,
        )
    }

    /// Where in the song its first bar is, if its text tells: a whole song's chart starts in bar 1.
    fn start(&self) -> Option<Start> {
        const LONGEST_LOOP: usize = 16;
        let chart = self.chart()?;
        let is_a_song = chart.bar_count() > LONGEST_LOOP || chart.section_count() > 1;
        chart.start.or(is_a_song.then_some(Start::Bar(0)))
    }

    /// Whether it lies on the song's bars, wherever the track's music begins.
    pub fn has_a_place(&self) -> bool {
        matches!(self.start(), Some(Start::Bar(_)))
    }

    /// As text that starts at `origin` of the song, if text can say it.
    pub fn placed_at(&self, origin: Ticks, metre: Metre, key: &RootedScale) -> Option<Self> {
        let start = Start::Bar((origin.round(metre.bar()) / metre.bar()).max(0) as usize);
        let text = self.text(metre, key);
        let gap = if text.contains('\n') { '\n' } else { ' ' };
        let plain =
            Self::parse(&text).ok().filter(|it| it.start() == Some(start) || origin == Ticks::ZERO);
        let placed = plain.or_else(|| Self::parse(&format!("{start}{gap}{text}")).ok());
        placed.filter(|it| it.timeline(metre, key) == self.timeline(metre, key))
    }

    /// Where it starts under `music`, which is the first that a track has, from bar line to bar line.
    pub fn start_under(&self, music: Span, metre: Metre) -> Ticks {
        let bars = self.chart().map_or(0, Chart::bar_count) as i64;
        let length = metre.bar() * bars;
        // It begins within the song's first round of the chords, and ends with that.
        let enters_late = music.end == length && music.start * 2 < length;
        match self.start() {
            // After a bar of another length, the song's bars are still counted whole.
            Some(Start::Bar(bar)) => {
                music.start - (music.start - metre.bar() * bar as i64).round(metre.bar())
            }
            None if enters_late && music.start > Ticks::ZERO => Ticks::ZERO,
            Some(Start::Loop) | None => music.start,
        }
    }

    /// The key to spell it in where there are no notes.
    pub fn key_of_its_chords(&self) -> RootedScale {
        let chords = self.timeline(Metre::COMMON, &RootedScale::default());
        let found = self.key_given(reading::find_key(&[], Metre::COMMON, Some(&chords), None));
        if self.has_numerals() { RootedScale::default() } else { found.rooted() }
    }

    /// The key that it names, or else `found`, or the relative of that if its numerals say so.
    pub fn key_given(&self, found: FoundKey) -> FoundKey {
        match self.chart().map(|it| (it.key, it.tonic)) {
            Some((Some(tonic), _)) => found.told(tonic.root(), tonic.third() == Some(3)),
            Some((None, Tonic::Major)) => found.relative(false),
            Some((None, Tonic::Minor)) => found.relative(true),
            _ => found,
        }
    }

    /// Whether its chords are placed in bars, and not in ticks.
    pub fn is_typed(&self) -> bool {
        self.chart().is_some()
    }

    /// Whether the chords depend on the key, and so cannot tell it.
    pub fn has_numerals(&self) -> bool {
        self.chart().is_some_and(Chart::has_numerals)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Saved {
    Typed(String),
    Timed(Timed),
}

impl TryFrom<Saved> for Progression {
    type Error = ProgressionError;

    fn try_from(saved: Saved) -> Result<Self, ProgressionError> {
        match saved {
            // An upgrade may have lengthened it.
            Saved::Typed(text) if text.len() <= 3 * Self::MAX_BYTES => {
                Chart::parse(&text).map(Self::typed)
            }
            Saved::Typed(_) => Err(ProgressionError::TooMuchText),
            Saved::Timed(Timed { timeline, sections, is_the_parts_own }) => {
                let checked = Self::checked(timeline)?.with_sections(sections);
                Ok(if is_the_parts_own { checked.as_the_parts_own() } else { checked })
            }
        }
    }
}

impl From<Progression> for Saved {
    fn from(Progression(source): Progression) -> Self {
        match source {
            Source::Typed { chart, .. } => Self::Typed(chart.text),
            Source::Timed(timed) => Self::Timed(timed),
        }
    }
}
