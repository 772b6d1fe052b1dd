//! The key that a seed is read in: as Root and Scale say, or else as its notes and chords do.

use super::instrument::Instrument;
use crate::capture::{Clip, Part, Survey};
use crate::harmony::find_key;
use crate::midi::{Key, PlayedNote};
use crate::phrase::recipe::Recipe;
use crate::pitch::{Classes, FoundKey, NamedScale, RootedScale, Scale, SignedKey};
use crate::settings::{Fit, PartChoice, ScaleChoice};
use crate::time::{Metre, Span, Ticks};

pub(crate) struct Tonality {
    pub key: RootedScale,
    /// The pitches that are in no doubt.
    pub allowed: Classes,
    pub instrument: Instrument,
    /// `None` where growth knows no parts.
    pub part: Option<Part>,
}

impl Tonality {
    /// Auto is C major from middle C, or the key of the progression.
    pub fn of_written(recipe: &Recipe, metre: Metre) -> Self {
        let (settings, chosen) = (&recipe.settings, chosen_scale(recipe));
        let has_chords = recipe.material.progression.as_ref().is_some_and(|it| !it.has_numerals());
        let (class, scale) = match chosen {
            None if has_chords && settings.fit_in_effect() != Fit::Off => {
                let found =
                    recipe.key.unwrap_or_else(|| key_with_chords(recipe, &[], Ticks::ZERO, metre));
                let found = as_the_chart_says(recipe, found);
                (found.root, found.scale.scale())
            }
            _ => (settings.root.class().unwrap_or(0), chosen.unwrap_or_default()),
        };
        let root = Key::clamped(i64::from(Key::MIDDLE_C.get()) + class as i64);
        let is_drums = settings.scale == ScaleChoice::Drums || recipe.part() == Some(Part::Drums);
        let instrument = if is_drums { Instrument::Drums } else { Instrument::Pitched };
        let part = recipe.part().map(|it| if is_drums { Part::Drums } else { it });
        Self { key: RootedScale { scale, root }, allowed: Classes::ALL, instrument, part }
    }

    pub fn of_played(recipe: &Recipe, clip: &Clip) -> Self {
        let (settings, window) = (&recipe.settings, recipe.window.as_ref());
        let survey = window
            .map_or_else(|| Survey::new(clip.notes(), clip.metre()).into(), |it| it.song.clone());
        let chosen = chosen_scale(recipe);
        // To choose a scale is to say that the notes have pitches.
        let part = recipe.part().map(|part| match part {
            _ if settings.scale == ScaleChoice::Drums => Part::Drums,
            Part::Drums if chosen.is_some() && settings.part == PartChoice::Auto => {
                Part::of_pitched(clip.notes())
            }
            part => part,
        });
        let seems_drums =
            || settings.scale == ScaleChoice::Drums || (chosen.is_none() && survey.is_drums);
        if part.map_or_else(seems_drums, |it| it == Part::Drums) {
            // Degree 0 is a piece of the kit, since Paper at k = 0 plays nothing else.
            let key =
                RootedScale { scale: NamedScale::CHROMATIC.scale(), root: clip.notes()[0].key };
            return Self { key, allowed: Classes::ALL, instrument: Instrument::Drums, part };
        }
        let (class, scale, allowed) = if let Some(scale) = chosen {
            let class = settings.root.class().unwrap_or_else(|| survey.evidence.root_for(&scale));
            (class, scale, Classes::ALL)
        } else {
            let found = recipe.key.unwrap_or_else(|| {
                match window.and_then(|window| Some((window.start, window.lead_up.as_ref()?))) {
                    Some((start, (from, notes))) => {
                        key_with_chords(recipe, notes, *from - start, clip.metre())
                    }
                    None => key_with_chords(recipe, clip.notes(), Ticks::ZERO, clip.metre()),
                }
            });
            let found = as_the_chart_says(recipe, as_it_is_signed(recipe, clip, found));
            (found.root, found.scale.scale(), found.certain)
        };
        let key = RootedScale { scale, root: survey.nearest_octave(class) };
        Self { key, allowed, instrument: Instrument::Pitched, part }
    }
}

impl Recipe {
    /// The key that its seed and its progression are in, for [`Self::key`]. A long progression has
    /// many repeats, and each would search all of it.
    pub(crate) fn key_of_its_chords(&self) -> Option<FoundKey> {
        let seed = self.material.seed.as_ref().filter(|_| self.material.progression.is_some())?;
        let clip = seed.clip().and_then(|it| it.above(self.settings.split));
        Some(key_with_chords(
            self,
            clip.as_ref().map_or(&[], Clip::notes),
            Ticks::ZERO,
            seed.metre(),
        ))
    }
}

/// A file's key signature settles what the notes and the chords leave open.
fn as_it_is_signed(recipe: &Recipe, clip: &Clip, found: FoundKey) -> FoundKey {
    let start = recipe.window.as_ref().map_or(Ticks::ZERO, |it| it.start);
    let signed = clip.signature().or_else(|| SignedKey::at(&recipe.signatures, start));
    signed.filter(|_| recipe.settings.root.class().is_none()).map_or(found, |it| it.settle(found))
}

/// A chart that nothing is fitted to has no say, and Root has the last word.
fn as_the_chart_says(recipe: &Recipe, found: FoundKey) -> FoundKey {
    let has_a_say =
        recipe.settings.fit_in_effect() != Fit::Off && recipe.settings.root.class().is_none();
    recipe
        .material
        .progression
        .as_ref()
        .filter(|_| has_a_say)
        .map_or(found, |it| it.key_given(found))
}

fn chosen_scale(recipe: &Recipe) -> Option<Scale> {
    match recipe.settings.scale {
        ScaleChoice::Auto => None,
        ScaleChoice::Custom => Some(recipe.material.custom_scale.clone()),
        ScaleChoice::Drums => Some(NamedScale::CHROMATIC.scale()),
        ScaleChoice::Named(named) => Some(named.scale()),
    }
}

/// `notes` are timed from `from`, which counts from the seed's start. Roman numerals depend on the
/// key, and so cannot tell it. Nor do chords that nothing is fitted to.
fn key_with_chords(recipe: &Recipe, notes: &[PlayedNote], from: Ticks, metre: Metre) -> FoundKey {
    let is_fitted = recipe.settings.fit_in_effect() != Fit::Off;
    let progression =
        recipe.material.progression.as_ref().filter(|it| is_fitted && !it.has_numerals());
    let chords = progression.map(|progression| {
        let whole = progression.timeline(metre, &RootedScale::default());
        let start = recipe.progression_start(metre) + from;
        // A window hears only the chords so far, so that a song may change key.
        let so_far = recipe.length.filter(|_| recipe.window.is_some()).map(|it| it - from);
        whole.excerpt(Span::new(start, start + so_far.unwrap_or(whole.length())))
    });
    find_key(notes, metre, chords.as_ref(), recipe.settings.root.class())
}
