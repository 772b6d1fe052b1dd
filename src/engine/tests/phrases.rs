//! The notes that some settings give at each position, from `grow` and with none of the engine.

use std::sync::Arc;

use crate::capture::{ChordListener, Clip, PlayedChords, Recording, Seed};
use crate::harmony::Chord;
use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::phrase::{GrownNote, Live, Phrase, Recipe, grow};
use crate::schedule::{Cutting, Schedule, Track};
use crate::settings::Settings;
use crate::time::{Metre, Span, Ticks};

#[derive(Debug, Clone, Copy)]
pub struct Note {
    /// On the grid.
    pub place: Ticks,
    /// How often its pitch has been struck for that place before.
    pub stroke: usize,
    pub onset: Ticks,
    pub length: Ticks,
    pub key: (Channel, Key),
    pub velocity: Velocity,
}

impl Note {
    /// Whether two settings' notes are one note, perhaps moved.
    pub fn is_same_as(&self, other: &Self) -> bool {
        (self.place, self.stroke, self.key) == (other.place, other.stroke, other.key)
    }
}

/// A phrase with its settings, the span that it plays in, and where it starts. A rest has none.
type Grown = (Settings, Span, Option<(Ticks, Phrase)>);

pub struct Phrases<'a> {
    /// The first is in the song's first bar.
    pub input: &'a [PlayedNote],
    pub metre: Metre,
    pub chords: Arc<PlayedChords>,
    /// The last few that were grown, the latest first.
    grown: Vec<Grown>,
}

impl<'a> Phrases<'a> {
    pub fn new(input: &'a [PlayedNote], chords: &[PlayedNote], metre: Metre) -> Self {
        let chords = Arc::new(ChordListener::read(chords, &[(Ticks::ZERO, metre)]));
        Self { input, metre, chords, grown: Vec::new() }
    }

    pub fn seed(&self, settings: &Settings) -> Clip {
        let recording = Recording { notes: self.input, metres: &[(Ticks::ZERO, self.metre)] };
        recording.first_seed(Ticks::ZERO, settings.seed_length).unwrap().clip
    }

    /// The repeat of the phrase that holds `position` and where that starts, or else the rest.
    pub fn at(&mut self, position: Ticks, settings: &Settings) -> (Span, Option<&(Ticks, Phrase)>) {
        let holds = |(its, span, _): &Grown| its == settings && span.contains(position);
        if !self.grown.iter().any(holds) {
            let mut recipe = Recipe::from_seed(Seed::Played(self.seed(settings)));
            recipe.settings = *settings;
            recipe.material.played_chords = Arc::clone(&self.chords);
            let metres = [(Ticks::ZERO, self.metre)];
            let recording = Recording { notes: self.input, metres: &metres };
            let memory = recording.followed(Ticks::ZERO, settings.seed_length);
            let arrangement = Arc::new(Cutting::new(settings).cut(&memory));
            let slot = Schedule::new(&recipe, Track { arrangement, ..Track::new(&memory, None) })
                .at(position);
            let placed = slot.entry.map(|entry| {
                let phrase = grow(&entry.recipe);
                (Span::tile(entry.origin, phrase.length, position), phrase)
            });
            let span = placed.as_ref().map_or(slot.span, |(repeat, _)| repeat.within(slot.span));
            self.grown.truncate(7);
            self.grown.insert(
                0,
                (*settings, span, placed.map(|(repeat, phrase)| (repeat.start, phrase))),
            );
        }
        let (_, span, placed) = self.grown.iter().find(|it| holds(it)).unwrap();
        (*span, placed.as_ref())
    }

    /// Those that start in `span`, in order, as played from a key over a live chord.
    pub fn notes(
        &mut self,
        span: Span,
        settings: &Settings,
        (key, chord): (Option<Key>, Option<Chord>),
    ) -> Vec<Note> {
        let mut notes = Vec::new();
        let mut position = span.start.max(Ticks::ZERO);
        while position < span.end + Ticks::THIRTY_SECOND {
            let (repeat, placed) = self.at(position, settings);
            position = repeat.end;
            let Some((start, phrase)) = placed else { continue };
            let shift = key.map_or(0, |key| phrase.key.nearest(key).0);
            let live = Live { shift, chord };
            for (index, note) in phrase.grown.iter().enumerate() {
                let what = |it: &GrownNote| (it.at, it.degree, it.accidental);
                let earlier = phrase.grown[..index].iter().rev().take(16);
                let stroke =
                    earlier.filter(|it| it.start < note.start && what(it) == what(note)).count();
                let sounds = phrase.sounds(note, settings, live).map(|sound| Note {
                    place: *start + note.at,
                    stroke,
                    onset: *start + sound.start,
                    length: sound.length,
                    key: (sound.channel, sound.pitch.key),
                    velocity: sound.velocity,
                });
                notes.extend(
                    sounds.filter(|note| span.contains(note.onset) && repeat.contains(note.place)),
                );
            }
        }
        notes.sort_by_key(|note| note.onset);
        notes
    }
}
