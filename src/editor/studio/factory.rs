//! Loading what comes with Budwood: its presets, and its examples with their chords.

use std::sync::{Arc, LazyLock};

use super::Studio;
use crate::editor::factory::{EXAMPLES, Example};
use crate::formats::Preset;
use crate::formats::factory::{self, FactoryPreset, Job};
use crate::harmony::Progression;
use crate::phrase::Material;
use crate::settings::{Fit, Settings};

impl Studio {
    pub fn load_factory_preset(&mut self, preset: &FactoryPreset) {
        let last = self.document.preset().map(|it| it.name.as_str());
        let (input, values) = preset.after(last, &self.settings, &mut self.before_preset);
        self.load_preset_with(input, preset.name, values);
    }

    /// Whether the settings are those of the preset called `name`.
    pub fn has_loaded(&self, name: &str) -> bool {
        self.document
            .preset()
            .is_some_and(|it| it.name == name && it.is_unchanged_in(&self.settings))
    }

    /// With what suits the part first.
    pub fn jobs(&self) -> Vec<&'static Job> {
        factory::jobs_for(self.phrase().map(|it| it.heard_as))
    }

    /// Loads the preset `by` places on in the menu, where the user's follow the factory's. One of
    /// those that cannot be read is named, and passed over.
    pub fn step_through_presets(&mut self, by: isize) {
        let built_in = Vec::from_iter(self.jobs().into_iter().flat_map(|it| it.presets));
        let own = self.folders.list_presets();
        let names = built_in.iter().map(|it| it.name).chain(own.iter().map(|(name, _)| &**name));
        let names: Vec<_> = names.collect();
        let loaded = self.document.preset().map(|it| it.name.as_str());
        let is_loaded = |&place: &usize| loaded.is_some() && names.get(place).copied() == loaded;
        // One of the user's may have the name of one of the factory's.
        let mut places = [self.preset_place].into_iter().chain(0..names.len());
        // A new instance is the preset Default, which a melody's menu starts with.
        let before_the_first =
            if built_in[0] == factory::DEFAULT || by < 0 { 0 } else { names.len() - 1 };
        let mut place = places.find(is_loaded).unwrap_or(before_the_first);
        loop {
            place = (place as isize + by).rem_euclid(names.len() as isize) as usize;
            self.preset_place = place;
            let Some((name, path)) = place.checked_sub(built_in.len()).map(|it| &own[it]) else {
                return self.load_factory_preset(built_in[place]);
            };
            match Preset::open(path) {
                Ok(preset) => return self.load_preset(name, preset),
                Err(cause) => self.show_error(cause),
            }
        }
    }

    /// It brings its chords, unless the song has its own.
    pub fn load_example(&mut self, example: Example) {
        let seed = match example.seed() {
            Ok(seed) => seed,
            Err(cause) => return self.show_error(cause),
        };
        let Some(progression) = example.progression().filter(|_| !self.has_its_own_chords()) else {
            // A riff follows the song's chords as it would its own.
            return if example.is_a_riff {
                self.replace_seed_with(Settings { fit: Fit::Root, ..self.settings }, seed)
            } else {
                self.replace_seed(seed)
            };
        };
        let fit = if example.is_a_riff { Fit::Root } else { Fit::AddedNotes };
        self.replace_seed_with(Settings { fit, ..self.settings }, seed);
        self.apply_in_step(self.document.edit_to(Material {
            progression: Some(Arc::new(progression)),
            ..self.document.material().clone()
        }));
    }

    pub(super) fn has_its_own_chords(&self) -> bool {
        self.has_played_chords() || (self.has_progression() && !self.has_example_chords())
    }

    /// An example's chords are not the song's, so they go when its seed does.
    pub fn has_example_chords(&self) -> bool {
        self.document.material().progression.as_deref().is_some_and(is_an_examples)
    }

    /// The settings for when the seed goes. An example that is a riff takes its Fit with it.
    pub(super) fn without_example_fit(&self) -> Settings {
        let Material { progression, seed, .. } = self.document.material();
        let is_loaded = |it: &Example| {
            it.progression().as_ref() == progression.as_deref()
                || it.seed().ok().as_ref() == seed.as_deref()
        };
        let is_a_riff = || EXAMPLES.iter().any(|(_, it)| it.is_a_riff && is_loaded(it));
        match self.settings.fit {
            Fit::Root if is_a_riff() => Settings { fit: Fit::AddedNotes, ..self.settings },
            _ => self.settings,
        }
    }

    /// As part of the last step of the history.
    pub(super) fn drop_progression(&mut self) {
        let material = Material { progression: None, ..self.document.material().clone() };
        self.apply_in_step(self.document.edit_to(material));
    }
}

pub(super) fn is_an_examples(chords: &Progression) -> bool {
    static ALL: LazyLock<Vec<Progression>> =
        LazyLock::new(|| EXAMPLES.iter().filter_map(|(_, it)| it.progression()).collect());
    ALL.contains(chords)
}
