//! A seed as the paper sees it, degrees on a grid, together with all that the paper leaves out:
//! chords, velocities, lengths, accidentals and the player's timing.

use std::cmp::Reverse;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use super::groove::Groove;
use super::instrument::{Instrument, KeyMap, Piece};
use super::tonality::Tonality;
use super::tone::{NEVER, Onset, Tone, Tones};
use crate::capture::{Clip, Part, fitting_step};
use crate::midi::{Channel, Key, Velocity};
use crate::operad::{Atom, Degree, Error, MultiPattern};
use crate::phrase::terms::Kind;
use crate::pitch::{Cents, Classes, RootedScale};
use crate::settings::{ScaleChoice, Settings};
use crate::time::{Metre, Span, Ticks};

#[derive(Debug, Clone)]
pub(crate) struct Theme {
    pub key: RootedScale,
    /// The pitches that growth may add.
    pub allowed: Classes,
    pub instrument: Instrument,
    pub key_map: KeyMap,
    /// `None` where growth knows no parts.
    pub part: Option<Part>,
    /// The same, unless a player could not keep its place: where notes are pushed, or in a scale
    /// that has no chords.
    pub played_as: Option<Part>,
    pub metre: Metre,
    pub step: Ticks,
    /// The pattern's length, which is `length` rounded up to the grid.
    pub steps: i64,
    pub length: Ticks,
    /// Never empty.
    pub onsets: Vec<Onset>,
    pub tones: Vec<Tone>,
    pub guests: Vec<Guest>,
    /// The notes of each strike that a player has made. Leaves borrow them while more are added.
    pub strikes: boxcar::Vec<Tones>,
    /// It takes in every key that was played, and middle C.
    pub played_keys: RangeInclusive<Key>,
    /// A bit for each key of the top line.
    pub top_keys: u128,
    /// Where notes are bent, from the start of the first of them. Growth leaves these alone.
    pub bent: Vec<(Channel, Span)>,
    /// Notes past a limit were left out.
    pub is_crowded: bool,
    /// The pitch and class of each degree within reach of the root, since growth asks for very many.
    near: Vec<(Cents, usize)>,
    groove: OnceLock<Groove>,
}

#[derive(Debug, Clone)]
pub(crate) struct Guest {
    pub theme: Theme,
    /// From 1. The seed's own contrast in AABA has none.
    pub number: Option<usize>,
}

impl Theme {
    const REACH: i64 = 64;

    pub fn written(
        pattern: &MultiPattern,
        metre: Metre,
        tonality: Tonality,
        settings: &Settings,
    ) -> Self {
        let step = settings.step.ticks().unwrap_or(Ticks::EIGHTH);
        let steps = pattern.length() as i64;
        let beats = pattern
            .voice(0)
            .iter()
            .zip(0..)
            .filter_map(|(atom, slot)| Some((slot, atom.degree()?)));
        let beats: Vec<(i64, Degree)> = beats.collect();
        let tone = |(index, &(slot, degree)): (usize, &(i64, Degree))| {
            let length = step * (beats.get(index + 1).map_or(steps, |next| next.0) - slot);
            Tone {
                degree,
                accidental: 0,
                velocity: Velocity::DEFAULT,
                channel: Channel::FIRST,
                offset: Ticks::ZERO,
                length,
                tie: 0,
                source: index as u16,
                thinned_at: NEVER,
                kind: Kind::Seed,
            }
        };
        let onsets =
            beats.iter().zip(0..).map(|(&(slot, _), at)| Onset { slot, tones: at..at + 1 });
        let (onsets, tones) = (onsets.collect(), beats.iter().enumerate().map(tone).collect());
        Self { onsets, tones, ..Self::empty(tonality, metre, step, step * steps) }
    }

    fn empty(tonality: Tonality, metre: Metre, step: Ticks, length: Ticks) -> Self {
        let Tonality { key, allowed, instrument, part } = tonality;
        Self {
            part,
            played_as: None,
            strikes: boxcar::Vec::new(),
            key,
            allowed,
            instrument,
            key_map: KeyMap::GeneralMidi,
            metre,
            step,
            steps: length.ceil(step) / step,
            length,
            onsets: Vec::new(),
            tones: Vec::new(),
            is_crowded: false,
            guests: Vec::new(),
            bent: Vec::new(),
            played_keys: Key::MIDDLE_C..=Key::MIDDLE_C,
            top_keys: 0,
            near: Vec::new(),
            groove: OnceLock::new(),
        }
    }

    pub fn played(clip: &Clip, tonality: Tonality, settings: &Settings) -> Self {
        let (metre, keeps_accidentals) = (clip.metre(), settings.scale == ScaleChoice::Auto);
        let step = settings.step.ticks().unwrap_or_else(|| fitting_step(clip.notes()));
        let steps = clip.length().ceil(step) / step;
        let slot = |start: Ticks| (start.round(step) / step).clamp(0, steps - 1);
        let mut notes: Vec<_> = (clip.notes().iter().zip(0..))
            .map(|(note, source)| (slot(note.start), note, source))
            .collect();
        notes.sort_by_key(|&(slot, note, _)| (slot, Reverse(note.key)));
        let (mut onsets, mut tones) = (Vec::new(), Vec::with_capacity(notes.len()));
        for chord in notes.chunk_by(|a, b| a.0 == b.0) {
            onsets.push(Onset { slot: chord[0].0, tones: tones.len()..tones.len() + chord.len() });
            tones.extend(chord.iter().map(|&(slot, note, source)| {
                let (degree, accidental) = if keeps_accidentals {
                    tonality.key.spell(note.key)
                } else {
                    (tonality.key.nearest(note.key), 0)
                };
                let offset =
                    (note.start - step * slot).scaled(100 - i64::from(settings.quantize), 100);
                Tone {
                    degree,
                    accidental,
                    velocity: note.velocity,
                    channel: note.channel,
                    offset,
                    length: note.length.min(clip.length() - note.start),
                    tie: (note.end() - clip.length()).0.max(0) as u32,
                    source,
                    thinned_at: NEVER,
                    kind: Kind::Seed,
                }
            }));
        }
        let keys = || clip.notes().iter().map(|note| note.key);
        let (lowest, highest) =
            (keys().fold(Key::MIDDLE_C, Key::min), keys().fold(Key::MIDDLE_C, Key::max));
        let (played_keys, is_crowded) = (lowest..=highest, clip.is_crowded());
        let key_map = match tonality.instrument {
            Instrument::Drums => KeyMap::of(clip.notes()),
            Instrument::Pitched => KeyMap::GeneralMidi,
        };
        Self {
            onsets,
            tones,
            key_map,
            played_keys,
            is_crowded,
            ..Self::empty(tonality, metre, step, clip.length())
        }
    }

    pub fn list_near_degrees(&mut self) {
        let octave = self.key.scale.degrees_per_octave() as usize;
        let lowest = (-Self::REACH..Self::REACH).take(octave).map(|it| self.key.cents(Degree(it)));
        self.near = Vec::with_capacity(2 * Self::REACH as usize);
        self.near.extend(lowest.map(|cents| (cents, cents.class())));
        for index in octave..2 * Self::REACH as usize {
            let (cents, class) = self.near[index - octave];
            self.near.push((cents.plus_semitones(12), class));
        }
    }

    /// Steps from an onset to the next, or to the end.
    pub fn gap(&self, index: usize) -> i64 {
        self.onsets.get(index + 1).map_or(self.steps, |next| next.slot) - self.onsets[index].slot
    }

    /// An onset's notes, highest first. The first is the pattern's degree.
    pub fn tones(&self, index: usize) -> &[Tone] {
        &self.tones[self.onsets[index].tones.clone()]
    }

    pub fn groove(&self) -> &Groove {
        let played = |it: &Onset| (self.step * it.slot, self.tones[it.tones.start].offset);
        self.groove.get_or_init(|| Groove::new(self.metre, self.onsets.iter().map(played)))
    }

    /// How far from the grid the seed is played at this place in a beat.
    pub fn feel_at(&self, time: Ticks) -> Ticks {
        self.groove().feel_at(time)
    }

    /// Whether its eighths are nearer to triplets than to straight ones.
    pub fn is_swung(&self) -> bool {
        self.feel_at(Ticks::EIGHTH) > Ticks::QUARTER.scaled(1, 12)
    }

    /// An eighth, or its triplet.
    pub fn long_value(&self) -> Ticks {
        if self.step.is_triplet() { Ticks::EIGHTH.scaled(2, 3) } else { Ticks::EIGHTH }
    }

    pub fn onsets_before(&self, time: Ticks) -> usize {
        self.onsets.partition_point(|onset| self.step * onset.slot < time)
    }

    pub fn is_held_over(&self, time: Ticks) -> bool {
        let Some(onset) = self.onsets_before(time).checked_sub(1) else { return false };
        let end = self.step * self.onsets[onset].slot + self.tones(onset)[0].length;
        self.instrument.sustains() && end > time + Ticks::EIGHTH
    }

    /// The seed, or one of its guests.
    pub fn line_of(&self, guest: Option<u8>) -> &Self {
        guest.map_or(self, |guest| &self.guests[usize::from(guest)].theme)
    }

    pub fn all_tones(&self) -> impl Iterator<Item = &Tone> {
        self.tones.iter()
    }

    pub fn cents(&self, degree: Degree, accidental: i8) -> Cents {
        let natural = self.near(degree).map_or_else(|| self.key.cents(degree), |(cents, _)| cents);
        natural.plus_semitones(accidental.into())
    }

    /// The piece of the kit that a key plays, if this is a drum part.
    pub fn piece(&self, key: i64) -> Piece {
        self.key_map.piece(key)
    }

    /// Whether a pitch is of one of these `classes`.
    pub fn is_among(&self, classes: Classes, degree: Degree, accidental: i8) -> bool {
        match self.near(degree) {
            Some((_, class)) if accidental == 0 => classes.contains(class),
            _ => classes.contains(self.cents(degree, accidental).class()),
        }
    }

    fn near(&self, degree: Degree) -> Option<(Cents, usize)> {
        self.near.get(degree.0.wrapping_add(Self::REACH) as usize).copied()
    }

    /// From the lowest pitch to the highest, widened by `spread` semitones each way.
    pub fn range(&self, spread: u8) -> RangeInclusive<Cents> {
        let pitches = || self.tones.iter().map(|tone| self.cents(tone.degree, tone.accidental));
        let widened =
            |edge: Option<Cents>, by| edge.unwrap_or(self.key.root.into()).plus_semitones(by);
        widened(pitches().min(), -i64::from(spread))..=widened(pitches().max(), spread.into())
    }

    pub fn pattern(&self) -> Result<MultiPattern, Error> {
        let mut voice = vec![Atom::REST; self.steps as usize];
        for (index, onset) in self.onsets.iter().enumerate() {
            voice[onset.slot as usize] = Atom::beat(self.tones(index)[0].degree);
        }
        MultiPattern::from_voices(&[voice])
    }
}
