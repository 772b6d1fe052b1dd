//! What variations are grown from: one seed, or every window of a file.

use std::sync::Arc;

use super::chords::{GivenChords, Placing};
use super::error::VariationError;
use super::input::InputFile;
use super::report::{Failure, say, warn};
use super::summary::Summary;
use super::variation::Variation;
use crate::capture::{Memory, Seed, steady_shift};
use crate::formats::midi::{MidiError, Part};
use crate::formats::{Sheet, Tempo, Tracks};
use crate::midi::PlayedNote;
use crate::phrase::{Anchor, Recipe, Schedule};
use crate::score::Score;
use crate::settings::{Channels, Evolve, Input};
use crate::text::shown_path;
use crate::time::{Metre, Span, Ticks};

pub(super) struct Source {
    recipe: Recipe,
    /// Where the seed is in its file, which played chords are timed by.
    anchor: Option<Anchor>,
    song: Option<Song>,
    pub name: String,
    /// How late the notes steadily are, if they are off the file's grid.
    pub shift: Option<Ticks>,
    tempo: Tempo,
    /// Only a followed file has changes.
    tempo_changes: Vec<(Ticks, Tempo)>,
    metre_changes: Vec<(Ticks, Metre)>,
}

/// A file as Follow remembers it.
struct Song {
    memory: Memory,
    from: Ticks,
    metre: Metre,
    /// Where the last note ends.
    end: Ticks,
    /// Those of windows that there was no room to remember, timed from `from`.
    passed: Vec<PlayedNote>,
}

impl Source {
    fn new(recipe: Recipe, name: String, tempo: Tempo) -> Self {
        let (tempo_changes, metre_changes) = (Vec::new(), Vec::new());
        Self {
            recipe,
            anchor: None,
            song: None,
            name,
            shift: None,
            tempo,
            tempo_changes,
            metre_changes,
        }
    }

    /// With chords, it says what was read, since they have a say in the key.
    pub fn written(
        pattern: &str,
        metre: Metre,
        chords: Option<GivenChords>,
        mut recipe: Recipe,
    ) -> Result<Self, Failure> {
        recipe.material.seed = Some(Arc::new(Seed::written(pattern, metre)?));
        place(chords, Placing::Written, &mut recipe)?;
        if recipe.material.progression.is_some()
            && let Some(summary) = Summary::of(&recipe)
        {
            say(format_args!("--pattern: {summary}"));
            summary.warn_of_unused_chords();
        }
        Ok(Self::new(recipe, "Budwood".to_owned(), Tempo::default()))
    }

    /// Also says what was taken.
    pub fn played(
        file: InputFile,
        part: &Part,
        chords: Option<GivenChords>,
        mut recipe: Recipe,
    ) -> Result<Self, Failure> {
        let name = file.title();
        let announce = |span: Span, recipe: &Recipe| {
            let Some(summary) = Summary::of(recipe) else { return };
            let drums =
                if part.skips_drums { "; the drums on channel 10 are left out" } else { "" };
            let (file, place) = (shown_path(file.name()), part.describe(span));
            say(format_args!("{file}: {place}, {summary}{drums}"));
            summary.warn_of_unused_chords();
        };
        if recipe.settings.input != Input::Follow {
            let taken =
                part.first_seed(recipe.settings.seed_length).map_err(|it| file.error(it))?;
            let span = Span::new(taken.window.start, taken.window.start + taken.clip.length());
            recipe.material.seed = Some(Arc::new(Seed::Played(taken.clip)));
            place(chords, Placing::Seed(span, part.metres.bar_number(span.start)), &mut recipe)?;
            announce(span, &recipe);
            if let Some(bar) = part.passed_over_until(taken.window).filter(|_| !taken.has_upbeat) {
                let remedy = "a seed has one metre, and --metre sets one for the whole file";
                warn(file.error(format!("the notes before bar {bar} are passed over: {remedy}")));
            }
            // The tempo at the first note, since files often set it a few ticks late.
            let tempo = part.tempos.at(span.start.max(part.notes[0].start)).1;
            let anchor = Some(Anchor { current: taken.anchor, earliest: taken.anchor });
            return Ok(Self { anchor, shift: shift_of(&recipe), ..Self::new(recipe, name, tempo) });
        }
        let song = Song::new(part, &recipe).map_err(|cause| file.error(cause))?;
        let end = part.metres.bar_at(song.end - Ticks::ONE).end;
        place(chords, Placing::Song(Span::new(Ticks::ZERO, end)), &mut recipe)?;
        // The first window may be a pickup in a metre of its own.
        let longest = Schedule::new(&recipe, &song.memory, None)
            .windows()
            .filter(|window| window.entry.is_some())
            .take(2)
            .min_by_key(|window| -window.span.length());
        let entry = longest.and_then(|window| window.entry);
        if let Some(entry) = &entry {
            announce(Span::new(song.from, song.end), &entry.recipe);
        }
        Ok(Self {
            song: Some(song),
            shift: entry.and_then(|entry| shift_of(&entry.recipe)),
            tempo_changes: part.tempos.after(part.from),
            metre_changes: part.metres.after(part.from),
            ..Self::new(recipe, name, part.tempos.at(part.from).1)
        })
    }

    pub fn with_tempo(self, tempo: Option<Tempo>) -> Self {
        match tempo {
            Some(tempo) => Self { tempo, tempo_changes: Vec::new(), ..self },
            None => self,
        }
    }

    /// Number `index` of a batch, from 0.
    pub fn variation(&self, index: u32) -> Result<Variation, VariationError> {
        let index = i64::from(index);
        let Some(song) = &self.song else {
            let (recipe, round) = match self.recipe.settings.evolve {
                Evolve::Off => (self.recipe.later(index), 0),
                _ => (self.recipe.clone(), index),
            };
            return Variation::of(
                Schedule::new(&recipe, &Memory::default(), self.anchor).round(round),
            );
        };
        let recipe = self.recipe.later(index);
        let schedule = Schedule::new(&recipe, &song.memory, None);
        let entries = schedule.windows().filter_map(|window| window.entry);
        let phrases =
            entries.map(|entry| (entry.origin - song.from, schedule.phrase(&entry.recipe)));
        Variation::joined(phrases, &song.passed, song.metre, song.end - song.from)
    }

    pub fn sheet<'a>(&'a self, score: &'a Score, title: &'a str) -> Sheet<'a> {
        Sheet {
            tracks: match self.recipe.settings.channels {
                Channels::Merged => Tracks::Merged,
                Channels::PerVoice => Tracks::PerVoice,
            },
            tempo_changes: &self.tempo_changes,
            metre_changes: &self.metre_changes,
            ..Sheet::new(score, title, self.tempo)
        }
    }
}

impl Song {
    fn new(part: &Part, recipe: &Recipe) -> Result<Self, MidiError> {
        let memory = part.followed(recipe.settings.seed_length)?;
        let passed = part.notes.iter().filter(|note| !memory.has(note));
        Ok(Self {
            passed: passed.map(|note| note.moved(-part.from)).collect(),
            from: part.from,
            metre: part.metres.at(part.from).1,
            end: part
                .notes
                .iter()
                .map(PlayedNote::end)
                .chain(memory.end())
                .fold(part.from + Ticks::ONE, Ticks::max),
            memory,
        })
    }
}

fn place(
    chords: Option<GivenChords>,
    placing: Placing,
    recipe: &mut Recipe,
) -> Result<(), Failure> {
    recipe.material.progression = chords.map(|it| it.placed(placing)).transpose()?.map(Arc::new);
    Ok(())
}

fn shift_of(recipe: &Recipe) -> Option<Ticks> {
    match recipe.material.seed.as_deref()? {
        Seed::Played(clip) => {
            steady_shift(clip.above(recipe.settings.split)?.notes(), clip.metre())
        }
        Seed::Written { .. } => None,
    }
}
