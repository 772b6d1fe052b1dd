//! What plays where: the answer to "these settings, at this position". The worker and the editor
//! make stretches, and the audio thread only reads them.

use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::link::Want;
use crate::capture::{CLOSING, EARLIEST, Gaps, PlayedChord, PlayedChords, Seed};
use crate::document::{Document, Revision};
use crate::harmony::{Chord, Timeline};
use crate::phrase::{Phrase, Recipe, Schedule};
use crate::settings::{ChordsFrom, Fit, Id, Input, PARAMETERS, Role, Settings};
use crate::time::{Span, Ticks};

/// [`crate::grow`], in whose place a test may put one that fails or counts.
pub(super) type Grow = fn(&Recipe) -> Phrase;

/// The settings that a stretch depends on, with all others at their defaults.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Query(Settings);

/// A parameter's move, in raw values.
#[derive(Debug, Clone, Copy)]
pub(super) struct Change {
    pub id: Id,
    pub from: i32,
    pub to: i32,
}

impl Query {
    pub fn of(settings: &Settings) -> Self {
        Self(Settings::DEFAULT.taking(&[Role::Growth, Role::Listening], settings))
            .with(Id::Transpose, settings.transpose.into())
    }

    pub fn settings(&self) -> &Settings {
        &self.0
    }

    /// Whether the phrase is played from a key, and so has no place in the song.
    pub(super) fn is_keyed(&self) -> bool {
        self.0.input == Input::Keys
    }

    pub(super) fn get(&self, id: Id) -> i32 {
        id.parameter().get(&self.0)
    }

    /// `id` is a parameter that a stretch may depend on.
    pub(super) fn with(mut self, id: Id, raw: i32) -> Self {
        id.parameter().set(&mut self.0, raw);
        // Notes are transposed before they are fitted, and otherwise as they are played.
        if self.0.fit == Fit::Off {
            self.0.transpose = 0;
        }
        self
    }

    pub(super) fn changes_from(&self, before: &Self) -> impl Iterator<Item = Change> {
        let change = |id| Change { id, from: before.get(id), to: self.get(id) };
        PARAMETERS.iter().map(move |it| change(it.id)).filter(|it| it.from != it.to)
    }
}

impl Hash for Query {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // One write of all the values is several times faster than one for each.
        PARAMETERS.each_ref().map(|parameter| parameter.get(&self.0) as u8).hash(state);
    }
}

/// A part of the song over which one phrase plays, or none.
#[derive(Debug, Clone)]
pub(crate) struct Stretch {
    pub query: Query,
    pub revision: Revision,
    /// A note belongs to the stretch that holds its place on the grid.
    pub span: Span,
    pub placed: Option<Placed>,
    /// Where the music begins, if there is any: a free clock starts there.
    pub beginning: Option<Ticks>,
}

#[derive(Debug, Clone)]
pub(crate) struct Placed {
    pub phrase: Arc<Phrase>,
    /// The phrase starts here, and every phrase length before and after.
    pub origin: Ticks,
    /// No phrase plays before this, not even to stand in for a late answer.
    pub earliest: Ticks,
    /// The last change of metre, on which the phrase started again.
    pub(super) restart: Option<Ticks>,
    silent_bars: SilentBars,
    pub(super) edges: Edges,
    /// Empty if Chords From is Off.
    played_chords: Arc<PlayedChords>,
    /// Where the progression starts in the song. With Keys that is not `origin`.
    progression_start: Ticks,
}

/// The bars in which the seed has no sound.
#[derive(Debug, Clone, Copy)]
struct SilentBars {
    /// A bit for each bar, the first lowest.
    bits: u64,
    seed_bars: i64,
}

/// Which of the notes just before its bar lines the seed has taken as its own.
#[derive(Debug, Clone, Copy)]
pub(super) struct Edges {
    /// One more than a 64th before its start.
    pub starts_early: bool,
    /// One in its last 32nd.
    pub ends_late: bool,
}

impl Edges {
    fn of(recipe: &Recipe) -> Self {
        let Some(Seed::Played(clip)) = recipe.material.seed.as_deref() else {
            return Self { starts_early: false, ends_late: false };
        };
        Self {
            starts_early: clip.notes().first().is_some_and(|it| it.start < -CLOSING),
            ends_late: clip.notes().last().is_some_and(|it| it.start >= clip.length() - EARLIEST),
        }
    }
}

impl Stretch {
    pub fn at(document: &Document, settings: &Settings, position: Ticks, grow: Grow) -> Self {
        let query = Query::of(settings);
        let recipe = document.recipe(query.0);
        let schedule = Schedule::new(&recipe, document.memory(), document.anchor())
            .restarting_at(document.metre_changes())
            .growing_with(grow);
        let slot = schedule.at(position);
        let placed = slot.entry.map(|entry| Placed {
            phrase: schedule.phrase(&entry.recipe),
            origin: entry.origin,
            earliest: entry.earliest,
            restart: entry.restart,
            silent_bars: SilentBars::of(&entry.recipe),
            edges: Edges::of(&entry.recipe),
            played_chords: match settings.chords_from {
                ChordsFrom::Off => Arc::default(),
                _ => Arc::clone(&recipe.material.played_chords),
            },
            progression_start: document.anchor().unwrap_or_default().current,
        });
        let (revision, beginning) = (document.revision(), schedule.beginning());
        Self { query, revision, span: slot.span, placed, beginning }
    }

    /// `None` if growth panics.
    pub(super) fn catching_panics(
        document: &Document,
        Want { query, position }: Want,
        grow: Grow,
    ) -> Option<Self> {
        catch_unwind(AssertUnwindSafe(|| Self::at(document, query.settings(), position, grow))).ok()
    }

    pub fn answers(&self, query: &Query, revision: Revision, position: Ticks) -> bool {
        self.revision == revision && self.span.contains(position) && self.query == *query
    }
}

impl Placed {
    /// The repeat of the phrase that holds `position`.
    pub fn cycle(&self, position: Ticks) -> Span {
        Span::tile(self.origin, self.phrase.length, position)
    }

    /// `settings` as they apply to this phrase. Fitted notes are on their chords only at the
    /// Transpose that they were grown for, which may be waiting for its boundary or may be past.
    pub(super) fn voicing(&self, settings: &Settings) -> Settings {
        let grown = &self.phrase.settings;
        let transpose =
            if self.phrase.chords.is_some() { grown.transpose } else { settings.transpose };
        Settings { transpose, ..*settings }
    }

    fn progression(&self) -> Option<&Timeline> {
        self.phrase.chords.as_ref()?.progression.as_deref()
    }

    /// The chord that is remembered for a position in the song, and its span or the gap's.
    pub(super) fn played_chord(&self, position: Ticks) -> (Span, Option<PlayedChord>) {
        self.played_chords.at(position, Gaps::under(self.progression().is_some()))
    }

    /// The first time from `position` on at which the song has a chord of its own.
    pub(super) fn next_song_chord(&self, position: Ticks) -> Ticks {
        if self.progression().is_some() {
            position
        } else {
            self.played_chords.next_played(position)
        }
    }

    /// The chord that was played or given for a position in the song, and when it ends.
    pub(super) fn song_chord(&self, position: Ticks) -> (Option<Chord>, Ticks) {
        let (span, played) = self.played_chord(position);
        match self.progression().filter(|_| played.is_none()) {
            Some(given) => {
                let into = position - self.progression_start;
                (
                    given.chord_at(into),
                    span.end.min(self.progression_start + given.span_at(into).end),
                )
            }
            None => (played.and_then(|it| it.in_scale(self.phrase.key.classes())), span.end),
        }
    }

    /// Whether the seed itself is silent in the bar that holds `position`.
    pub fn seed_rests_at(&self, position: Ticks) -> bool {
        let SilentBars { bits, seed_bars } = self.silent_bars;
        bits >> ((position - self.origin) / self.phrase.metre.bar()).rem_euclid(seed_bars) & 1 == 1
    }
}

/// A note that hangs over a bar line by no more than this does not sound in the next bar.
pub(super) const OVERHANG: Ticks = Ticks::EIGHTH;

impl SilentBars {
    fn of(recipe: &Recipe) -> Self {
        let seed =
            recipe.material.seed.as_deref().filter(|_| recipe.settings.input != Input::Follow);
        let Some(seed @ Seed::Played(clip)) = seed else { return Self { bits: 0, seed_bars: 1 } };
        let bar = seed.metre().bar();
        let notes = clip.notes().iter().filter(|note| !recipe.settings.split.is_above(note.key));
        let sounding = notes.flat_map(|note| {
            let first = ((note.start + CLOSING) / bar).max(0);
            first..=first.max((note.end() - OVERHANG - Ticks::ONE) / bar)
        });
        let bits = sounding.fold(u64::MAX, |silent, bar| silent & !(1 << bar));
        Self { bits, seed_bars: clip.length().ceil(bar) / bar }
    }
}
