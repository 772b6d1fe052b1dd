//! The promised notes, worked out plainly from the song position with none of the engine's code.

use std::collections::BTreeMap;

use super::rig::Heard;
use crate::capture::{Recording, Seed};
use crate::midi::{Channel, Key, PlayedNote};
use crate::phrase::{Phrase, Recipe, grow};
use crate::settings::{Apply, Evolve, Input, Role, Settings};
use crate::time::{Metre, Span, Ticks};

pub struct Model {
    notes: Vec<PlayedNote>,
    metre: Metre,
    applied: Settings,
    pending: Option<(Ticks, Settings)>,
    /// The last few phrases, each with its settings and the position of its start.
    phrases: Vec<(Settings, Ticks, Phrase)>,
    /// Each with the position at which it ends.
    sounding: BTreeMap<(Channel, Key), (Heard, Ticks)>,
    /// Where playing began, and the first position not yet played.
    began: Ticks,
    cursor: Ticks,
    /// Since playing began: the place that each note was meant for, and its key.
    struck: Vec<(Ticks, (Channel, Key))>,
    change: Option<Change>,
    pub heard: Vec<Heard>,
}

/// The last one that took over. It may move a note, but not repeat or lose it.
struct Change {
    /// When it came, and the first onset that it was in time for.
    came: Ticks,
    time: Ticks,
    /// The first place that had a note to come.
    owed_from: Ticks,
    struck_before: Vec<(Ticks, (Channel, Key))>,
}

impl Change {
    fn admits(&self, time: Ticks, meant: Ticks, key: (Channel, Key)) -> bool {
        (time >= self.time || meant >= self.owed_from)
            && self.struck_before.iter().all(|&it| it.0 <= meant && it != (meant, key))
    }
}

impl Model {
    /// The first of `notes` is in the song's first bar.
    pub fn new(notes: Vec<PlayedNote>, metre: Metre, applied: Settings) -> Self {
        let (began, cursor) = (Ticks::ZERO, Ticks::ZERO);
        Self {
            notes,
            metre,
            applied,
            pending: None,
            phrases: Vec::new(),
            sounding: BTreeMap::new(),
            began,
            cursor,
            struck: Vec::new(),
            change: None,
            heard: Vec::new(),
        }
    }

    fn phrase_at(&mut self, position: Ticks, settings: Settings) -> &(Settings, Ticks, Phrase) {
        let holds = |(its, start, phrase): &(Settings, Ticks, Phrase)| {
            *its == settings && Span::new(*start, *start + phrase.length).contains(position)
        };
        if !self.phrases.iter().any(holds) {
            let recording = Recording { notes: &self.notes, metres: &[(Ticks::ZERO, self.metre)] };
            let seed =
                Seed::Played(recording.first_seed(Ticks::ZERO, settings.seed_length).unwrap().clip);
            let mut recipe = Recipe::from_seed(seed);
            recipe.settings = settings;
            let memory = recording.followed(Ticks::ZERO, settings.seed_length);
            let entry =
                crate::phrase::Schedule::new(&recipe, &memory, None).at(position).entry.unwrap();
            let recipe = entry.recipe;
            let start = Span::tile(entry.origin, grow(&recipe).length, position).start;
            self.phrases.truncate(3);
            self.phrases.insert(0, (settings, start, grow(&recipe)));
        }
        self.phrases.iter().find(|phrase| holds(phrase)).unwrap()
    }

    /// The settings change just after the tick `now`.
    pub fn change(&mut self, settings: Settings, now: Ticks) {
        let metre = self.metre;
        let (_, start, phrase) = self.phrase_at(now, self.applied);
        let cycle = Span::new(*start, *start + phrase.length);
        let unit = match settings.apply {
            Apply::Step => Span::tile(cycle.start, phrase.step, now).within(cycle),
            Apply::Beat => metre.beat_at(now),
            Apply::Bar => Span::tile(Ticks::ZERO, metre.bar(), now),
            Apply::Phrase => cycle,
        };
        self.pending =
            Some((if now - unit.start <= Ticks::SIXTY_FOURTH { now } else { unit.end }, settings));
    }

    /// Everything ends at `sample`, and playing goes on from `position`.
    pub fn jump(&mut self, sample: u64, position: Ticks) {
        self.heard.extend(
            std::mem::take(&mut self.sounding)
                .into_values()
                .map(|(heard, _)| Heard { end: sample, ..heard }),
        );
        self.applied = self.pending.take().map_or(self.applied, |(_, settings)| settings);
        (self.began, self.cursor) = (position, position - Ticks::THIRTY_SECOND);
        (self.struck, self.change) = (Vec::new(), None);
    }

    fn take_over(&mut self, came: Ticks, settings: Settings) {
        let time = self.cursor;
        if time > self.began {
            let (old, start, phrase) = self.phrase_at(time, self.applied);
            let to_come =
                phrase.grown.iter().filter(|it| *start + phrase.swung(it.start, old) >= time);
            let coming = to_come.map(|note| *start + note.at).min().unwrap_or(Ticks::FOREVER);
            let played = self.struck.iter().map(|&(place, _)| place + Ticks::ONE);
            let owed_from = coming.min(played.fold(time, Ticks::max));
            let step = self.phrase_at(time, settings).2.step;
            self.change =
                Some(Change { came, time, owed_from, struck_before: self.struck.clone() });
            self.cursor = owed_from.min(time) - step.max(Ticks::THIRTY_SECOND);
        }
        (self.applied, self.pending) = (settings, None);
    }

    /// Plays on to `until`. No note is meant for `loop_end` or later.
    pub fn play(&mut self, until: Ticks, loop_end: Ticks, sample_of: &impl Fn(Ticks) -> u64) {
        if let Some((from, settings)) = self.pending.filter(|(from, _)| *from < until) {
            self.play(from, loop_end, sample_of);
            self.take_over(from, settings);
        }
        let (range, began) = (Span::new(self.cursor, until), self.began);
        let mut sounds = Vec::new();
        let mut position = range.start.max(began);
        while position < until + Ticks::THIRTY_SECOND && position < loop_end {
            // An early note of the next window or variation is grown as that one will be.
            let applied = self.applied;
            let is_another = applied.input == Input::Follow || applied.evolve != Evolve::Off;
            let coming =
                self.pending.filter(|_| is_another && position >= until.max(began + Ticks::ONE));
            let grown_with = coming.map_or(applied, |(_, it)| applied.taking(&[Role::Growth], &it));
            let (settings, start, phrase) = self.phrase_at(position, grown_with);
            let near = |note: &&crate::phrase::GrownNote| {
                (*start + note.start - range.start).abs() < range.length() + phrase.step
            };
            for note in phrase.grown.iter().filter(near) {
                let meant = *start + note.at;
                if coming.is_some() && meant < position {
                    continue;
                }
                let placed =
                    phrase.sounds(note, settings, Default::default()).map(|it| (*start + it.start, meant, it));
                sounds.extend(placed.filter(|&(time, ..)| {
                    range.contains(time) && meant.max(time) >= began && meant < loop_end
                }));
            }
            position = *start + phrase.length;
        }
        let (at_once, began) = self.change.as_ref().map_or((began, began), |it| (it.came, it.time));
        sounds.retain(|&(time, meant, sound)| {
            let key = (sound.channel, sound.pitch.key);
            self.change.as_ref().is_none_or(|change| change.admits(time, meant, key))
        });
        sounds.sort_by_key(|&(time, ..)| time);
        for (time, meant, sound) in sounds {
            self.release(time, sample_of);
            self.struck.push((meant, (sound.channel, sound.pitch.key)));
            let (key, start, end) = (
                (sound.channel, sound.pitch.key),
                sample_of(if time < began { at_once } else { time }),
                sound.length + if time + sound.length > began { time } else { began },
            );
            match self.sounding.get_mut(&key) {
                Some((heard, ends)) if heard.start == start => *ends = end.max(*ends),
                _ => {
                    let struck = self.sounding.insert(
                        key,
                        (Heard { key, start, end: start, velocity: sound.velocity }, end),
                    );
                    self.heard.extend(struck.map(|(heard, _)| Heard { end: start, ..heard }));
                }
            }
        }
        self.release(until - Ticks::ONE, sample_of);
        self.cursor = self.cursor.max(until);
    }

    fn release(&mut self, time: Ticks, sample_of: &impl Fn(Ticks) -> u64) {
        let over = self.sounding.extract_if(.., |_, (_, end)| *end <= time);
        self.heard.extend(over.map(|(_, (heard, end))| Heard { end: sample_of(end), ..heard }));
    }
}
