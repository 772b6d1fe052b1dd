//! The notes that some settings give at each position, from `grow` and with none of the engine.

use std::sync::Arc;

use crate::capture::{ChordListener, Clip, PlayedChords, Recording, Seed};
use crate::harmony::Chord;
use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::phrase::{Live, Phrase, Recipe, Schedule, grow};
use crate::settings::Settings;
use crate::time::{Metre, Span, Ticks};

#[derive(Debug, Clone, Copy)]
pub struct Note {
    /// On the grid.
    pub place: Ticks,
    pub onset: Ticks,
    pub length: Ticks,
    pub key: (Channel, Key),
    pub velocity: Velocity,
}

impl Note {
    /// Whether two settings' notes are one note, perhaps moved.
    pub fn is_same_as(&self, other: &Self) -> bool {
        (self.place, self.key) == (other.place, other.key)
    }
}

pub struct Phrases<'a> {
    /// The first is in the song's first bar.
    pub input: &'a [PlayedNote],
    pub metre: Metre,
    pub chords: Arc<PlayedChords>,
    /// The last few that were grown, each with its settings and the span that it plays in.
    grown: Vec<(Settings, Span, Phrase)>,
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

    /// The repeat of the phrase that holds `position`.
    pub fn at(&mut self, position: Ticks, settings: &Settings) -> (Span, &Phrase) {
        let holds =
            |(its, span, _): &(Settings, Span, Phrase)| its == settings && span.contains(position);
        if !self.grown.iter().any(holds) {
            let mut recipe = Recipe::from_seed(Seed::Played(self.seed(settings)));
            recipe.settings = *settings;
            recipe.material.played_chords = Arc::clone(&self.chords);
            let metres = [(Ticks::ZERO, self.metre)];
            let recording = Recording { notes: self.input, metres: &metres };
            let memory = recording.followed(Ticks::ZERO, settings.seed_length);
            let entry = Schedule::new(&recipe, &memory, None).at(position).entry.unwrap();
            let phrase = grow(&entry.recipe);
            let repeat = Span::tile(entry.origin, phrase.length, position);
            self.grown.truncate(7);
            self.grown.insert(0, (*settings, repeat, phrase));
        }
        let (_, span, phrase) = self.grown.iter().find(|it| holds(it)).unwrap();
        (*span, phrase)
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
            let (repeat, phrase) = self.at(position, settings);
            let shift = key.map_or(0, |key| phrase.key.nearest(key).0);
            let live = Live { shift, chord };
            for note in &phrase.grown {
                let sounds = phrase.sounds(note, settings, live).map(|sound| Note {
                    place: repeat.start + note.at,
                    onset: repeat.start + sound.start,
                    length: sound.length,
                    key: (sound.channel, sound.pitch.key),
                    velocity: sound.velocity,
                });
                notes.extend(sounds.filter(|note| span.contains(note.onset)));
            }
            position = repeat.end;
        }
        notes.sort_by_key(|note| note.onset);
        notes
    }
}
