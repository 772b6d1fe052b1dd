//! What plays where: the answer to "these settings, at this position". The worker and the editor
//! make stretches, and the audio thread only reads them.

use std::hash::{Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::link::Want;
use crate::capture::{Gaps, PlayedChord, PlayedChords};
use crate::document::{Document, Revision};
use crate::harmony::{Chord, Timeline};
use crate::phrase::{Phrase, Playable};
use crate::schedule::{Expected, Grow, Schedule};
use crate::settings::{ChordsFrom, Fit, Id, Input, PARAMETERS, Role, Settings};
use crate::time::{Span, Ticks};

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
pub(crate) struct Stretch<P = Playable> {
    pub query: Query,
    pub revision: Revision,
    /// A note belongs to the stretch that holds its place on the grid.
    pub span: Span,
    pub placed: Option<Placed<P>>,
    /// Where the music begins, if there is any: a free clock starts there.
    pub beginning: Option<Ticks>,
}

#[derive(Debug, Clone)]
pub(crate) struct Placed<P = Playable> {
    /// The window wants the whole [`Phrase`], and the audio thread only its notes.
    pub phrase: Arc<P>,
    /// The phrase starts here, and every phrase length before and after.
    pub origin: Ticks,
    /// No phrase plays before this, not even to stand in for a late answer.
    pub earliest: Ticks,
    /// The last change of metre, on which the phrase started again.
    pub(super) restart: Option<Ticks>,
    /// The track's notes, which the phrase stands in for. `None` with Hold and Keys.
    pub expected: Option<Expected>,
    /// Empty if Chords From is Off.
    played_chords: Arc<PlayedChords>,
    /// Where the progression starts in the song. With Keys that is not `origin`.
    pub progression_start: Ticks,
}

impl Stretch<Phrase> {
    pub fn at(document: &Document, settings: &Settings, position: Ticks, grow: Grow) -> Self {
        let query = Query::of(settings);
        let recipe = document.recipe(query.0);
        let schedule = Schedule::growing_with(&recipe, document.track(&query.0), grow);
        let slot = schedule.at(position);
        let placed = slot.entry.map(|entry| Placed {
            phrase: schedule.phrase(&entry.recipe),
            origin: entry.origin,
            earliest: entry.earliest,
            restart: entry.restart,
            expected: entry.expected,
            played_chords: match settings.chords_from {
                ChordsFrom::Off => Arc::default(),
                _ => Arc::clone(&recipe.material.played_chords),
            },
            progression_start: if query.is_keyed() {
                document.anchor().unwrap_or_default().current
            } else {
                entry.chords_from
            },
        });
        let (revision, beginning) = (document.revision(), schedule.beginning());
        Self { query, revision, span: slot.span, placed, beginning }
    }

    fn for_playing(self) -> Stretch {
        let Self { query, revision, span, placed, beginning } = self;
        let placed = placed.map(|it| {
            let Placed {
                origin,
                earliest,
                restart,
                expected,
                played_chords,
                progression_start,
                ..
            } = it;
            let phrase = Arc::clone(&it.phrase.playable);
            Placed { phrase, origin, earliest, restart, expected, played_chords, progression_start }
        });
        Stretch { query, revision, span, placed, beginning }
    }
}

impl Stretch {
    /// `None` if growth panics.
    pub(super) fn catching_panics(
        document: &Document,
        Want { query, position }: Want,
        grow: Grow,
    ) -> Option<Self> {
        let whole = || Stretch::at(document, query.settings(), position, grow);
        catch_unwind(AssertUnwindSafe(whole)).ok().map(Stretch::for_playing)
    }
}

impl<P> Stretch<P> {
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
        let transpose =
            if self.phrase.chords.is_some() { self.phrase.transpose } else { settings.transpose };
        Settings { transpose, ..*settings }
    }

    fn progression(&self) -> Option<&Timeline> {
        self.phrase.chords.as_ref()?.progression.as_ref()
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
}
