//! One round of the chords, which may be shorter or longer than the phrase that is shown. An edit
//! in the lane changes it.

use super::{Line, Snapshot};
use crate::engine::Query;
use crate::harmony::{Chord, Timeline};
use crate::phrase::{ChordSource, Phrase};
use crate::schedule::{Schedule, Track};
use crate::settings::Input;
use crate::time::{Span, Ticks};

/// All the chords, and where the shown phrase lies in them.
#[derive(Debug, Clone)]
pub(in crate::editor) struct Round {
    pub(super) chords: Timeline,
    phrase_start: Ticks,
    /// Played chords are among them, and an edit makes those part of the progression.
    pub(super) has_played: bool,
}

impl Round {
    /// Where `span` of the phrase lies in it. That may reach over its end to its start.
    pub(super) fn place_of(&self, span: Span) -> Span {
        let start = (self.phrase_start + span.start) % self.chords.length();
        Span::new(start, start + span.length())
    }
}

/// A chord as the lane shows it, timed from the phrase's start.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::editor) struct Cell {
    pub span: Span,
    pub chord: Option<Chord>,
}

impl Snapshot {
    /// The phrase's chords. One that lasts into the next round is two, since an edit to either
    /// comes back in every round.
    pub fn chord_cells(&self) -> Vec<Cell> {
        let Some(chords) = self.chords() else { return Vec::new() };
        let round = self.repeating_round();
        let mut cells = Vec::new();
        for (mut rest, chord) in chords.timeline.spans() {
            while rest.length() > Ticks::ZERO {
                let span = round.as_ref().map_or(rest, |round| {
                    rest.within(Span::tile(-round.phrase_start, round.chords.length(), rest.start))
                });
                cells.push(Cell { span, chord });
                rest.start = span.end;
            }
        }
        cells
    }

    /// It may grow every phrase of the song, so it is for the background.
    pub fn round(&self) -> Option<Round> {
        self.repeating_round().or_else(|| self.round_of_the_song())
    }

    /// The progression, or the seed's chords. `None` where they change all through the song.
    fn repeating_round(&self) -> Option<Round> {
        let (phrase, chords) = (self.phrase()?, self.chords()?);
        let is_a_song = !self.with_schedule(|it| it.is_one_loop());
        let (chords, phrase_start) = match (&chords.progression, chords.source) {
            (_, ChordSource::Played) => return None,
            (Some(given), _) if phrase.window.is_some() => {
                let is_typed = self.document.material().progression.as_ref()?.is_typed();
                let start = self.repeat_start()?;
                let start = if is_typed { start.round(phrase.metre.bar()) } else { start };
                (Timeline::clone(given), start)
            }
            (Some(given), _) => (Timeline::clone(given), self.repeat_start()?),
            (None, _) if is_a_song => return None,
            (None, _) => (self.once_through_the_seed(phrase, &chords.timeline), Ticks::ZERO),
        };
        Some(Round { chords, phrase_start, has_played: false })
    }

    /// The whole of `chords` where they do not come round with the seed, as when grafts push.
    fn once_through_the_seed(&self, phrase: &Phrase, chords: &Timeline) -> Timeline {
        let (bar, whole) = (phrase.metre.bar(), Span::new(Ticks::ZERO, phrase.length));
        let seed_bars =
            self.shown.notes_of(Line::Seed).map_or(1, |clip| clip.length().ceil(bar) / bar).max(1);
        let lengths = (seed_bars..phrase.length / bar).map(|bars| bar * bars);
        let mut rounds = lengths
            .filter(|&length| phrase.length.is_on(length))
            .map(|length| chords.excerpt(Span::new(Ticks::ZERO, length)));
        rounds.find(|round| round.excerpt(whole) == *chords).unwrap_or_else(|| chords.clone())
    }

    /// The chords of each phrase of the song, or of each repeat up to the last played chord.
    fn round_of_the_song(&self) -> Option<Round> {
        let (shown, chords) = (self.phrase()?, self.chords()?);
        let phrase_start = self.repeat_start()?;
        let (performance, from, phrase_start) = self.with_schedule(|schedule| {
            let (settings, any) = (&self.settings, &|_, _| true);
            if !schedule.is_one_loop() {
                return (
                    schedule.perform_song(settings, any),
                    schedule.chords_from(),
                    phrase_start,
                );
            }
            let length = shown.length * schedule.round(0).len() as i64;
            (
                schedule.perform_round(phrase_start / length, settings, any),
                Ticks::ZERO,
                phrase_start,
            )
        });
        let end = performance.end() - from;
        // The progression goes on where there is no phrase yet, and comes round as it did.
        let given = chords.progression.as_ref().filter(|_| phrase_start >= Ticks::ZERO);
        let length = given.map_or(end, |given| end.ceil(given.length()));
        let mut changes = Vec::new();
        let mut add = |start: Ticks, chords: &Timeline| {
            changes.extend(chords.spans().map(|(span, chord)| (start + span.start, chord)));
        };
        let mut done = Ticks::ZERO;
        let timelines = performance.phrases.iter().filter_map(|(start, played, phrase)| {
            Some((
                played.start - from,
                phrase.chords.as_ref()?.timeline.excerpt(played.moved(-*start)),
            ))
        });
        let between =
            |from, to| given.filter(|_| from < to).map(|it| it.excerpt(Span::new(from, to)));
        for (start, timeline) in timelines {
            between(done, start).iter().for_each(|gap| add(done, gap));
            add(start, &timeline);
            done = start + timeline.length();
        }
        between(done, length).iter().for_each(|rest| add(done, rest));
        let has_played = chords.source == ChordSource::Played;
        Some(Round { chords: Timeline::new(changes, length), phrase_start, has_played })
    }

    /// How long after the start of the chords the shown repeat starts. Where all repeats have the same chords,
    /// it is any one of them.
    fn repeat_start(&self) -> Option<Ticks> {
        let shown = &self.shown.stretch;
        let placed = shown.placed.as_ref()?;
        let from = if self.settings.input == Input::Keys {
            placed.origin
        } else {
            placed.progression_start
        };
        Some(Span::tile(placed.origin, placed.phrase.length, shown.span.start).start - from)
    }

    pub(super) fn with_schedule<T>(&self, ask: impl FnOnce(&Schedule) -> T) -> T {
        let recipe = self.document.recipe(*Query::of(&self.settings).settings());
        ask(&Schedule::new(&recipe, Track { cue: None, ..self.document.track(&recipe.settings) }))
    }
}
