//! A file as a song: each of its parts is varied in place, and all else is given back.

use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::chords::{GivenChords, Placing};
use super::error::VariationError;
use super::input::InputFile;
use super::report::{Failure, say, warn};
use super::summary::Summary;
use super::variation::{PartTake, Variation, within_the_limit};
use crate::capture::{Clip, Memory};
use crate::expression::Move;
use crate::formats::midi::{MidiError, Part, Rewriting, TrackChanges};
use crate::midi::{Channel, PlayedNote};
use crate::phrase::{Recipe, Routing};
use crate::schedule::{
    Arrangement, Band, Cutting, Maker, Performance, Played, Schedule, SongSection, Track,
};
use crate::score::join_sounds;
use crate::settings::{Input, Length, Route, Settings};
use crate::text::shown_path;
use crate::time::{Metre, Span, Ticks};
use crate::voice::Timbre;

/// A part as the plugin would remember it.
pub(super) struct HeardPart {
    pub recipe: Recipe,
    memory: Memory,
    arrangement: Arc<Arrangement>,
    /// From 1.
    track: usize,
    channels: Vec<Channel>,
    moves: Vec<Move>,
    /// All of a part that is not varied, and those that there was no room to remember.
    passed: Vec<PlayedNote>,
    is_varied: bool,
}

impl HeardPart {
    pub fn new(part: &Part, recipe: Recipe, is_varied: bool) -> Result<Self, MidiError> {
        let memory = if is_varied { part.remembered(&recipe.settings)? } else { Memory::default() };
        let finds_loops = recipe.settings.input.finds_loops();
        let arrangement = finds_loops.then(|| Cutting::new(&recipe.settings).cut(&memory));
        Ok(Self {
            arrangement: Arc::new(arrangement.unwrap_or_default()),
            track: part.track(),
            channels: Channel::all().filter(|&it| part.has_channel(it)).collect(),
            moves: part.moves(),
            passed: part.notes.iter().filter(|it| memory.find(it).is_none()).copied().collect(),
            recipe,
            memory,
            is_varied,
        })
    }

    fn track(&self) -> Track<'_> {
        Track { arrangement: Arc::clone(&self.arrangement), ..Track::new(&self.memory, None) }
    }

    /// Its seed and the start of that, if the part is one clip that fits in Length or in Seed Length.
    pub fn as_a_clip(&self) -> Option<(Clip, Ticks)> {
        let [only] = self.arrangement.placements() else { return None };
        let (clip, Settings { length, seed_length, .. }) =
            (only.seed().clip()?, self.recipe.settings);
        let bars =
            if let Length::Bars(bars) = length { bars.max(seed_length) } else { seed_length };
        let is_short = only.span.length() <= clip.metre().bar() * bars.into();
        let is_whole = self.arrangement.is_one_loop() && self.passed.is_empty();
        (is_short && is_whole).then(|| (clip.clone(), only.origin))
    }

    fn end(&self) -> Option<Ticks> {
        self.passed.iter().map(PlayedNote::end).chain(self.memory.end()).max()
    }
}

pub(super) struct Song {
    parts: Vec<HeardPart>,
    band: Option<Band>,
    /// Where the progression starts.
    chords_from: Ticks,
    /// From where it is listened to, to the end of its last note.
    span: Span,
    metre: Metre,
}

impl Song {
    /// `parts` are all that `heard` were made from. `all_pitched` has their notes but for the drums.
    pub fn new(
        file: InputFile,
        mut heard: Vec<HeardPart>,
        parts: &[Part],
        all_pitched: Option<Part>,
        chords: Option<GivenChords>,
    ) -> Result<Self, Failure> {
        let (first, follows) = (&parts[0], heard[0].recipe.settings.input == Input::Follow);
        let end = heard.iter().filter_map(HeardPart::end).fold(first.from + Ticks::ONE, Ticks::max);
        let anchors = heard.iter().filter_map(|it| Some(it.arrangement.first_seed()?.1));
        let chords_from = anchors.min().unwrap_or_default();
        let played = Span::new(chords_from, first.metres.bar_at(end - Ticks::ONE).end);
        let placing = if follows {
            Placing::Song(played)
        } else {
            Placing::Seed(played, first.metres.bar_number(chords_from))
        };

        let band = all_pitched
            .filter(|_| chords.is_none() && parts.iter().filter(|it| !it.is_drums()).count() > 1);
        let read = band.as_ref().map(|band| Ok::<_, MidiError>(band.chords()?.once_over(played)?));
        let progression =
            match (chords, read) {
                (Some(given), _) => Some(given.placed(placing)?),
                (None, Some(Ok(read))) => Some(read.as_the_parts_own()),
                (None, Some(Err(cause))) => {
                    warn(file.error(format!(
                        "{cause}, so each part's chords are read from its own notes"
                    )));
                    None
                }
                (None, None) => None,
            };
        let metre = first.metres.at(chords_from).1;
        let chords_from =
            progression.as_ref().map_or(chords_from, |it| it.start_under(played, metre));
        let progression = progression.map(Arc::new);
        heard.iter_mut().for_each(|it| it.recipe.material.progression = progression.clone());
        let (band, span) = (band.map(|it| Band::new(it.notes)), Span::new(first.from, end));
        let song =
            Self { parts: heard, band, chords_from, span, metre: first.metres.at(first.from).1 };
        song.parts.iter().zip(parts).for_each(|(heard, part)| song.announce(file, heard, part));
        Ok(song)
    }

    fn schedule<'a>(&'a self, part: &'a HeardPart, recipe: &'a Recipe) -> Schedule<'a> {
        let (band, chords_from) = (self.band.as_ref(), Some(self.chords_from));
        Schedule::new(recipe, Track { band, chords_from, ..part.track() })
    }

    /// The recipe of a part's first whole seed. The very first may be a pickup in a metre of its own.
    pub fn first_recipe(&self, part: &HeardPart) -> Option<Recipe> {
        let schedule = self.schedule(part, &part.recipe);
        let first = schedule.at(schedule.beginning()?);
        let second = schedule.at(first.span.end);
        let is_a_pickup = part.recipe.settings.input == Input::Follow
            && second.span.length() > first.span.length();
        Some(second.entry.filter(|_| is_a_pickup).or(first.entry)?.recipe)
    }

    /// Those of every part, each once.
    pub fn sections(&self) -> Vec<SongSection> {
        let mut all = Vec::<SongSection>::new();
        for section in
            self.parts.iter().flat_map(|it| self.schedule(it, &it.recipe).sections().all.clone())
        {
            all.extend(Some(section).filter(|new| all.iter().all(|it| it.id() != new.id())));
        }
        all
    }

    pub fn first_part(&self) -> &HeardPart {
        &self.parts[0]
    }

    fn announce(&self, file: InputFile, heard: &HeardPart, part: &Part) {
        let last = heard.end().unwrap_or(self.span.end);
        let place = part.describe(Span::new(part.notes[0].start.max(self.span.start), last));
        let channel = part
            .channel_in_its_track()
            .map(|it| format!(", channel {}", it.get()))
            .unwrap_or_default();
        let summary = self.first_recipe(heard).and_then(|it| Summary::of(&it));
        let what = summary.as_ref().map_or("as written".to_owned(), Summary::to_string);
        say(format_args!("{}: {place}{channel}, {what}", shown_path(file.name())));
        if let Some(summary) =
            summary.filter(|_| self.band.is_none() && (self.parts.len() == 1 || !part.is_drums()))
        {
            summary.warn_of_unused_chords();
        }
    }

    /// Number `index` of a batch, from 0.
    pub fn variation(&self, index: i64) -> Result<Variation, VariationError> {
        let take = |part: &HeardPart| {
            let recipe = part.recipe.later(index);
            let mut performance = Performance::default();
            if part.is_varied {
                performance =
                    self.schedule(part, &recipe).perform_song(&recipe.settings, &within_the_limit);
            }
            let as_played = Routing::of(&Settings { route: Route::Auto, ..Settings::DEFAULT });
            let played =
                |note: &PlayedNote| Played { maker: Maker::Track, as_written: Some(*note) };
            performance
                .sounds
                .extend(part.passed.iter().map(|it| (as_played.passed(it), played(it))));
            join_sounds(&mut performance.sounds);
            let unremembered = if part.is_varied { part.passed.len() } else { 0 };
            PartTake {
                performance,
                settings: recipe.settings,
                track: part.track,
                moves: part.moves.clone(),
                unremembered,
                timbre: Timbre::of_notes(&part.passed, recipe.settings.split, recipe.label),
            }
        };
        Variation::of_song(self.parts.par_iter().map(take).collect(), self.span, self.metre)
    }

    /// Adds what `variation` changes in each track.
    pub fn rewrite(&self, variation: &Variation, rewriting: &mut Rewriting) {
        for (part, take) in self.parts.iter().zip(variation.parts()).filter(|(it, _)| it.is_varied)
        {
            let changes: &mut TrackChanges = rewriting.tracks.entry(part.track).or_default();
            let mut kept = HashSet::new();
            for &(sound, Played { as_written, .. }) in &take.performance.sounds {
                match as_written
                    .filter(|it| it.channel == sound.channel && it.length <= sound.length)
                {
                    Some(note) => _ = kept.insert((note.start, note.channel, note.key)),
                    None => changes.added.push(sound),
                }
            }
            let heard = part.memory.notes().iter().map(|it| (it.start, it.channel, it.key));
            changes.removed.extend(heard.filter(|it| !kept.contains(it)));
            let spans = take.performance.own_expression.iter();
            changes
                .moved
                .extend(spans.flat_map(|&span| part.channels.iter().map(move |&it| (it, span))));
            changes.moves.extend(&take.performance.moves);
        }
    }
}
