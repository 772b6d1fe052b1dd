//! What variations are grown from: one seed, or every window of a file.

use std::path::Path;
use std::sync::Arc;

use super::error::VariationError;
use super::report::{say, shown, warn};
use super::variation::Variation;
use crate::capture::{CLOSING, Memory, Seed, SeedError};
use crate::formats::midi::{MidiError, Part};
use crate::formats::{FileError, Sheet, Tempo, Tracks};
use crate::midi::PlayedNote;
use crate::phrase::{Recipe, Schedule, Theme};
use crate::score::Score;
use crate::settings::{Channels, Evolve, Input, Step};
use crate::time::{Metre, Span, Ticks};

pub(super) struct Source {
    recipe: Recipe,
    song: Option<Song>,
    pub name: String,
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
        Self { recipe, song: None, name, tempo, tempo_changes, metre_changes }
    }

    pub fn written(pattern: &str, metre: Metre, mut recipe: Recipe) -> Result<Self, SeedError> {
        recipe.material.seed = Some(Arc::new(Seed::written(pattern, metre)?));
        Ok(Self::new(recipe, "Budwood".to_owned(), Tempo::default()))
    }

    /// Also says what was taken.
    pub fn played(path: &Path, part: &Part, mut recipe: Recipe) -> Result<Self, MidiError> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let announce = |span: Span, recipe: &Recipe| {
            let reading = Theme::of(recipe).map(|theme| reading(&theme)).unwrap_or_default();
            let drums =
                if part.skips_drums { "; the drums on channel 10 are left out" } else { "" };
            say(format_args!("{}: {}, {reading}{drums}", shown(path), part.describe(span)));
        };
        if recipe.settings.input != Input::Follow {
            let taken = part.first_seed(recipe.settings.seed_length)?;
            let span = Span::new(taken.window.start, taken.window.start + taken.clip.length());
            recipe.material.seed = Some(Arc::new(Seed::Played(taken.clip)));
            announce(span, &recipe);
            if let Some(bar) = part.passed_over_until(taken.window) {
                let remedy = "a seed has one metre, and --metre sets one for the whole file";
                warn(FileError::new(
                    path,
                    format!("the notes before bar {bar} are passed over: {remedy}"),
                ));
            }
            // The tempo at the first note, since files often set it a few ticks late.
            let tempo = part.tempos.at(span.start.max(part.notes[0].start)).1;
            return Ok(Self::new(recipe, name, tempo));
        }
        let song = Song::new(part, &recipe)?;
        // The first window may be a pickup in a metre of its own.
        let longest = Schedule::new(&recipe, &song.memory, None)
            .windows()
            .filter(|window| window.entry.is_some())
            .take(2)
            .min_by_key(|window| -window.span.length());
        if let Some(entry) = longest.and_then(|window| window.entry) {
            announce(Span::new(song.from, song.end), &entry.recipe);
        }
        Ok(Self {
            song: Some(song),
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
            return Variation::of(Schedule::new(&recipe, &Memory::default(), None).round(round));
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
        let windows: Vec<_> =
            Schedule::new(recipe, &memory, None).windows().map(|window| window.span).collect();
        let is_remembered = |note: &PlayedNote| {
            let at = note.start + CLOSING;
            windows
                .get(windows.partition_point(|it| it.end <= at))
                .is_some_and(|it| it.contains(at))
        };
        let passed = part.notes.iter().filter(|note| !is_remembered(note));
        Ok(Self {
            passed: passed.map(|note| note.moved(-part.from)).collect(),
            memory,
            from: part.from,
            metre: part.metres.at(part.from).1,
            end: part.notes.iter().map(PlayedNote::end).fold(part.from + Ticks::ONE, Ticks::max),
        })
    }
}

/// `6/8, G Major, step 1/8`.
fn reading(theme: &Theme) -> String {
    let key =
        if theme.instrument.is_pitched() { theme.key.to_string() } else { "Drums".to_owned() };
    format!("{}, {key}, step {}", theme.metre, Step::name_of(theme.step))
}
