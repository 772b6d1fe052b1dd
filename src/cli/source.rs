//! What variations are grown from: one seed, or a whole song.

use std::sync::Arc;

use super::chords::{GivenChords, Placing};
use super::encode::{EncodeError, Encoding, Loss};
use super::error::VariationError;
use super::input::InputFile;
use super::report::{Failure, say, warn};
use super::song::{HeardPart, Song};
use super::summary::Summary;
use super::variation::{Variation, within_the_limit};
use crate::capture::{Memory, Seed, steady_shift};
use crate::formats::midi::{Part, Rewriting, Transcript};
use crate::formats::{Sheet, Tempo, Tracks};
use crate::midi::{Channel, Control};
use crate::phrase::{Recipe, Routing};
use crate::schedule::{Anchor, Schedule, SongSection, Track};
use crate::settings::{Channels, Evolve, Settings};
use crate::text::shown_path;
use crate::time::{Metre, Span, Ticks};

pub(super) struct Source<'a> {
    music: Music<'a>,
    name: String,
    /// How late the notes steadily are, if they are off the file's grid.
    pub shift: Option<Ticks>,
    tempo: Tempo,
    /// Only a song has changes.
    tempo_changes: Vec<(Ticks, Tempo)>,
    metre_changes: Vec<(Ticks, Metre)>,
    /// The file's programs and controllers but for expression, timed from the first bar.
    controls: Vec<(Ticks, Channel, Control)>,
    /// How many SysEx messages, markers and lyrics go with the notes in the file.
    annotations: usize,
}

enum Music<'a> {
    /// With where the seed is in its file, which played chords are timed by.
    Clip(Box<Recipe>, Option<Anchor>),
    Song(Box<SongFile<'a>>),
}

/// A song, and how its file is given back.
pub(super) struct SongFile<'a> {
    pub song: Song,
    pub transcript: Transcript<'a>,
    /// All but the changes that a variation makes.
    pub rewriting: Rewriting,
    /// The chords were given, and so are written as markers.
    pub marks_chords: bool,
}

impl<'a> Source<'a> {
    fn new(music: Music<'a>, name: String, tempo: Tempo) -> Self {
        let (tempo_changes, metre_changes, controls) = Default::default();
        Self {
            music,
            name,
            shift: None,
            tempo,
            tempo_changes,
            metre_changes,
            controls,
            annotations: 0,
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
        Ok(Self::new(Music::Clip(Box::new(recipe), None), "Budwood".to_owned(), Tempo::default()))
    }

    /// The seed that Hold would keep.
    pub fn held(
        file: InputFile,
        part: &Part,
        chords: Option<GivenChords>,
        mut recipe: Recipe,
    ) -> Result<Self, Failure> {
        let taken = part.first_seed(recipe.settings.seed_length).map_err(|it| file.error(it))?;
        let span = Span::new(taken.window.start, taken.window.start + taken.clip.length());
        recipe.material.seed = Some(Arc::new(Seed::Played(taken.clip)));
        let source = Self::clip(file, part, span, chords, recipe)?;
        if let Some(bar) = part.passed_over_until(taken.window).filter(|_| !taken.has_upbeat) {
            let remedy = "a seed has one metre, and --metre sets one for the whole file";
            warn(file.error(format!("the notes before bar {bar} are passed over: {remedy}")));
        }
        Ok(source)
    }

    /// The seed of `recipe` is at `span` in `part`. Also says what was taken.
    pub fn clip(
        file: InputFile,
        part: &Part,
        span: Span,
        chords: Option<GivenChords>,
        mut recipe: Recipe,
    ) -> Result<Self, Failure> {
        place(chords, Placing::Seed(span, part.metres.bar_number(span.start)), &mut recipe)?;
        if let Some(summary) = Summary::of(&recipe) {
            let skipped =
                |it: &Channel| format!("; the drums on channel {} are left out", it.get());
            let drums = String::from_iter(part.skipped_drums.iter().map(skipped));
            say(format_args!(
                "{}: {}, {summary}{drums}",
                shown_path(file.name()),
                part.describe(span)
            ));
            summary.warn_of_unused_chords();
        }
        // The tempo at the first note, since files often set it a few ticks late.
        let tempo = part.tempos.at(span.start.max(part.notes[0].start)).1;
        let (shift, controls) = (shift_of(&recipe), controls_of(part, span, &recipe.settings));
        let music = Music::Clip(Box::new(recipe), Some(Anchor::at(span.start)));
        Ok(Self {
            shift,
            controls,
            annotations: part.annotations(),
            ..Self::new(music, file.title(), tempo)
        })
    }

    /// `first` is the song's first part.
    pub fn song(file: InputFile, first: &Part, song: SongFile<'a>) -> Self {
        let heard: &HeardPart = song.song.first_part();
        Self {
            shift: song.song.first_recipe(heard).and_then(|it| shift_of(&it)),
            tempo_changes: first.tempos.after(first.from),
            metre_changes: first.metres.after(first.from),
            controls: controls_of(
                first,
                Span::new(first.from, Ticks::FOREVER),
                &heard.recipe.settings,
            ),
            annotations: first.annotations(),
            ..Self::new(Music::Song(Box::new(song)), file.title(), first.tempos.at(first.from).1)
        }
    }

    pub fn with_tempo(self, tempo: Option<Tempo>) -> Self {
        match tempo {
            Some(tempo) => Self { tempo, tempo_changes: Vec::new(), ..self },
            None => self,
        }
    }

    /// Those of every part.
    pub fn sections(&self) -> Vec<SongSection> {
        match &self.music {
            Music::Song(file) => file.song.sections(),
            Music::Clip(recipe, anchor) => {
                Schedule::new(recipe, Track::new(&Memory::default(), *anchor))
                    .sections()
                    .all
                    .clone()
            }
        }
    }

    /// Number `index` of a batch, from 0.
    pub fn variation(&self, index: u32) -> Result<Variation, VariationError> {
        let (recipe, anchor) = match &self.music {
            Music::Song(file) => return file.song.variation(index.into()),
            Music::Clip(recipe, anchor) => (recipe, *anchor),
        };
        let (recipe, round) = match recipe.settings.evolve {
            Evolve::Off => (recipe.later(index.into()), 0),
            _ => (Recipe::clone(recipe), index.into()),
        };
        let nothing = Memory::default();
        let schedule = Schedule::new(&recipe, Track::new(&nothing, anchor));
        let performance = schedule.perform_round(round, &recipe.settings, &within_the_limit);
        Variation::of_clip(performance, recipe.settings)
    }

    /// `variation` as a file. `warn` is told what that cannot hold.
    pub fn encode(
        &self,
        variation: &Variation,
        encoding: Encoding,
        mut warn: impl FnMut(Loss),
    ) -> Result<Vec<u8>, EncodeError> {
        let (parts, is_midi) = (variation.parts(), encoding == Encoding::Midi);
        let sounds = parts.iter().flat_map(|it| &it.performance.sounds);
        let out_of_tune = sounds.filter(|(it, _)| it.pitch.detune != 0).count();
        let is_per_voice = parts[0].settings.channels == Channels::PerVoice;
        // Voices and pitches between the keys take tracks and channels, which a lone part has to spare.
        if let Music::Song(file) = &self.music
            && is_midi
            && (parts.len() > 1 || (out_of_tune == 0 && !is_per_voice))
        {
            Loss::of(out_of_tune, "note", Loss::NO_CHANNEL).into_iter().for_each(warn);
            let markers = if file.marks_chords { variation.markers() } else { Vec::new() };
            let mut rewriting = Rewriting { markers, ..file.rewriting.clone() };
            file.song.rewrite(variation, &mut rewriting);
            return Ok(file.transcript.write(&rewriting));
        }
        let annotations = if is_midi { self.annotations } else { 0 };
        Loss::of(annotations, "event", "left out: SysEx, markers or lyrics")
            .into_iter()
            .for_each(&mut warn);
        let (score, title) =
            (variation.score(), format!("{}, variation {}", self.name, variation.number()));
        let band = if encoding == Encoding::Wav { variation.band() } else { Vec::new() };
        let sheet = Sheet {
            parts: &band,
            tracks: if is_per_voice || parts.len() > 1 { Tracks::PerVoice } else { Tracks::Merged },
            tempo_changes: &self.tempo_changes,
            metre_changes: &self.metre_changes,
            controls: &self.controls
                [..self.controls.partition_point(|&(at, ..)| at <= score.length)],
            ..Sheet::new(&score, &title, self.tempo)
        };
        encoding.encode(&sheet, warn)
    }
}

/// Those up to the end of `span`, timed from its start, on the channels that its notes go out on.
fn controls_of(part: &Part, span: Span, settings: &Settings) -> Vec<(Ticks, Channel, Control)> {
    let keeps_channels = Routing::of(settings).keeps_channels();
    let controls =
        part.controls().into_iter().filter(|&(at, _, it)| at < span.end && !it.ends_notes());
    let routed = controls.flat_map(|(at, from, control)| {
        let channels =
            Routing::channels(settings, None).filter(move |&to| to == from || !keeps_channels);
        channels.map(move |to| ((at - span.start).max(Ticks::ZERO), to, control))
    });
    routed.collect()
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
    let clip = recipe.material.seed.as_ref()?.clip()?;
    steady_shift(clip.above(recipe.settings.split)?.notes(), clip.metre())
}
