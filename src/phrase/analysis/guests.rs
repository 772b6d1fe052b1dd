//! Further seeds, brought into the seed's key and register.

use super::instrument::Instrument;
use super::theme::{Guest, Theme};
use super::tonality::Tonality;
use super::tone::Tone;
use crate::capture::{Clip, Seed, Survey};
use crate::harmony::find_key;
use crate::midi::{Key, PlayedNote};
use crate::operad::Degree;
use crate::phrase::recipe::Recipe;
use crate::pitch::{Classes, NamedScale, RootedScale};
use crate::settings::{Growth, ScaleChoice, Settings, Shape, Step};

impl Theme {
    /// Takes in the guests that the recipe may play. Returns the numbers of those that are drums
    /// where the seed is not, which have no pitches to bring.
    pub fn invite_guests(&mut self, recipe: &Recipe) -> Vec<usize> {
        let settings = &recipe.settings;
        let has_a_contrast = settings.shape == Shape::Aaba;
        let mut left_out = Vec::new();
        if settings.growth == Growth::Paper || (settings.blend == 0 && !has_a_contrast) {
            return left_out;
        }
        for (seed, number) in recipe.material.guests.iter().zip(1..) {
            match self.guest(seed, settings) {
                Some(theme) => self.guests.push(Guest { theme, number: Some(number) }),
                None => left_out.push(number),
            }
        }
        if self.played_as.is_some() {
            let tones = self.guests.iter().flat_map(|it| it.theme.all_tones());
            let theirs: Classes =
                tones.map(|it| self.cents(it.degree, it.accidental).class()).collect();
            self.allowed = self.allowed | theirs;
        }
        if has_a_contrast && self.guests.is_empty() && self.instrument.is_pitched() {
            self.guests.push(Guest { theme: self.turned(settings.spread), number: None });
        }
        left_out
    }

    fn guest(&self, seed: &Seed, settings: &Settings) -> Option<Self> {
        let tonality = Tonality {
            key: self.key.clone(),
            allowed: self.allowed,
            instrument: self.instrument,
            part: self.part,
        };
        let mut guest = match seed {
            Seed::Written { pattern, metre } => Self::written(pattern, *metre, tonality, settings),
            Seed::Played(clip) => {
                let clip = match self.instrument {
                    Instrument::Drums => clip.clone(),
                    Instrument::Pitched if Survey::new(clip.notes(), clip.metre()).is_drums => {
                        return None;
                    }
                    Instrument::Pitched => self.in_its_key(clip)?,
                };
                Self::played(&clip, tonality, &Settings { step: Step::Auto, ..*settings })
            }
        };
        if self.instrument.is_pitched() {
            let octave = self.key.scale.degrees_per_octave();
            let octaves = (self.centre() - guest.centre() + octave / 2).div_euclid(octave);
            guest.tones.iter_mut().for_each(|tone| tone.degree.0 += octaves * octave);
            // A part's guest should be known again, so it brings its own pitches.
            let is_free = self.played_as.is_some() && settings.scale == ScaleChoice::Auto;
            let allowed = if is_free { Classes::ALL } else { self.allowed };
            self.take_in(&mut guest.tones, settings.spread, allowed);
        }
        guest.tones.iter_mut().for_each(|tone| tone.channel = self.tones[0].channel);
        guest.rank_for_thinning();
        Some(guest)
    }

    /// `clip` transposed to the seed's key signature. One that is in it already stays.
    fn in_its_key(&self, clip: &Clip) -> Option<Clip> {
        let (ours, found) = (self.key.classes(), find_key(clip.notes(), clip.metre(), None, None));
        let theirs = Classes::of_named(found.scale, found.root);
        if self.played_as.is_some() && self.shares_a_key_with(clip) {
            return Some(clip.clone());
        }
        let misfit = |&semitones: &usize| {
            let strays =
                clip.notes().iter().filter(|it| !ours.contains(it.key.class() + semitones));
            let foreign = theirs.iter().filter(|class| !ours.contains(class + semitones));
            (strays.count(), semitones != 0, foreign.count())
        };
        let semitones = ((0..12).min_by_key(misfit)? as i64 + 6) % 12 - 6;
        let moved = |note: &PlayedNote| PlayedNote {
            key: Key::clamped(i64::from(note.key.get()) + semitones),
            ..*note
        };
        Clip::new(clip.notes().iter().map(moved).collect(), clip.length(), clip.metre())
    }

    /// Whether one key signature holds nearly all of the seed and of `clip`. A few bars may lack the
    /// pitch that tells their key from its neighbour.
    fn shares_a_key_with(&self, clip: &Clip) -> bool {
        let ours =
            Vec::from_iter(self.all_tones().map(|it| self.cents(it.degree, it.accidental).class()));
        let theirs = Vec::from_iter(clip.notes().iter().map(|it| it.key.class()));
        (0..12).map(|root| Classes::of_named(NamedScale::MAJOR, root)).any(|key| {
            let holds = |notes: &[usize]| {
                notes.iter().filter(|&&it| !key.contains(it)).count() * 12 <= notes.len()
            };
            holds(&ours) && holds(&theirs)
        })
    }

    /// The seed upside down and a third higher.
    fn turned(&self, spread: u8) -> Self {
        let (mut turned, axis) = (self.clone(), 2 * self.centre() + 2);
        for onset in &turned.onsets {
            let tones = &mut turned.tones[onset.tones.clone()];
            let shift = axis - 2 * tones[0].degree.0;
            tones.iter_mut().for_each(|tone| *tone = tone.moved(shift, &self.key.scale));
        }
        self.take_in(&mut turned.tones, spread, self.allowed);
        turned
    }

    /// The median degree of the top line.
    fn centre(&self) -> i64 {
        let mut tops = Vec::from_iter((0..self.onsets.len()).map(|it| self.tones(it)[0].degree.0));
        *tops.select_nth_unstable(self.onsets.len() / 2).1
    }

    /// Moves each of `tones` to a pitch that is `allowed`, within Spread.
    fn take_in(&self, tones: &mut [Tone], spread: u8, allowed: Classes) {
        let (range, RootedScale { scale, .. }) = (self.range(spread), &self.key);
        let octave = scale.degrees_per_octave();
        let suits = |degree: i64, accidental| {
            let cents = self.cents(Degree(degree), accidental);
            range.contains(&cents) && allowed.contains(cents.class())
        };
        for tone in tones.iter_mut().filter(|tone| !suits(tone.degree.0, tone.accidental)) {
            let moves = [0, -1, 1, -octave, octave, -2, 2, -2 * octave, 2 * octave];
            let found = moves.into_iter().map(|by| tone.degree.0 + by).find(|&it| suits(it, 0));
            let own = &self.tones[0];
            (tone.degree, tone.accidental) =
                found.map_or((own.degree, own.accidental), |it| (Degree(it), 0));
        }
    }
}
