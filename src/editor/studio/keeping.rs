//! Trying things and keeping the good ones: dice, locks, favourites, presets, undo and redo.

use std::sync::Arc;

use rand::RngExt;
use rand::rngs::SmallRng;

use super::Studio;
use crate::document::{Direction, Edit, Favourite, LoadedPreset};
use crate::formats::Preset;
use crate::phrase::{Material, Recipe};
use crate::pitch::Scale;
use crate::settings::{Evolve, Id, Input, Raw, Role, Root, ScaleChoice, Settings};

impl Studio {
    pub const MAX_FAVOURITES: usize = 8;

    /// Picks at random any variation but the current one.
    pub fn reroll(&mut self) {
        // Not the thread's generator, which would outlive a plugin that the host unloads.
        let offset = rand::make_rng::<SmallRng>().random_range(1..Recipe::VARIATIONS);
        let rolled = self.document.recipe(self.settings).later(offset);
        self.step(rolled.settings, None);
    }

    /// The settings, but with an Input that will not replace the seed.
    pub(super) fn with_seed_held(settings: Settings) -> Settings {
        let input = if settings.input.keeps_its_seed() { settings.input } else { Input::Hold };
        Settings { input, ..settings }
    }

    /// The settings for a lock or an edit by hand. Follow keeps those by their place in the song,
    /// and any other Input must keep the seed that they were made for.
    pub(super) fn settings_for_keeping(&self) -> Settings {
        match self.settings.input {
            Input::Follow => self.settings,
            _ => Self::with_seed_held(self.settings),
        }
    }

    pub fn is_locked(&self, bar: u16) -> bool {
        let place = self.phrase().map(|phrase| phrase.bar_place(bar));
        self.document.material().locks.iter().any(|lock| Some(lock.place()) == place)
    }

    pub fn toggle_lock(&mut self, bar: u16) {
        let Some(lock) = self.phrase().map(|phrase| Arc::new(phrase.lock(bar))) else { return };
        if self.is_locked(bar) {
            self.step_material(self.settings, |material| {
                material.locks.retain(|other| other.place() != lock.place())
            });
        } else {
            self.step_material(self.settings_for_keeping(), |material| material.locks.push(lock));
        }
    }

    pub fn unlock_all(&mut self) {
        self.step_material(self.settings, |material| material.locks.clear());
    }

    /// The settings of the phrase that is shown, whose variation Evolve may have advanced.
    fn shown_settings(&self) -> Settings {
        match self.phrase().map(|phrase| phrase.settings.variation) {
            Some(variation) if variation != self.settings.variation => {
                Settings { variation, evolve: Evolve::Off, ..self.settings }
            }
            _ => self.settings,
        }
    }

    /// Played chords belong to their place in the song, as Follow's notes do.
    fn material_to_keep(&self) -> Material {
        Material { played_chords: Arc::default(), ..self.document.material().clone() }
    }

    /// Which favourite gives the notes that are shown.
    pub fn current_favourite(&self) -> Option<usize> {
        let (shown, material) = (self.shown_settings(), self.material_to_keep());
        self.document.favourites().iter().position(|favourite| {
            let recalled = shown.taking(&[Role::Growth, Role::Voicing], &favourite.settings);
            recalled == shown && favourite.material == material
        })
    }

    pub fn add_favourite(&mut self) {
        let mut favourites = self.document.favourites().to_vec();
        if favourites.len() >= Self::MAX_FAVOURITES {
            return self
                .show_error("every favourite's place is taken; right-click one to remove it");
        }
        let material = self.material_to_keep();
        favourites.push(Favourite { settings: self.shown_settings(), material });
        self.step(self.settings, Some(Edit::Favourites(favourites)));
    }

    pub fn remove_favourite(&mut self, index: usize) {
        let others = self.document.favourites().iter().enumerate().filter(|it| it.0 != index);
        let others = others.map(|(_, favourite)| favourite.clone()).collect();
        self.step(self.settings, Some(Edit::Favourites(others)));
    }

    /// A favourite brings its progression back. One that was kept before the song's chords were
    /// given plays over them, and none changes how chords are played in, or those that were.
    pub fn recall(&mut self, index: usize) {
        let Some(favourite) = self.document.favourites().get(index).cloned() else { return };
        let roles = [Role::Growth, Role::Voicing, Role::Listening];
        let Settings { chords_from, split, .. } = self.settings;
        let mut settings =
            Settings { chords_from, split, ..self.settings.taking(&roles, &favourite.settings) };
        if settings.input != Input::Follow {
            if self.settings.input.keeps_its_seed() {
                // A performer stays in Keys, and a seed that is held stays held.
                settings.input = self.settings.input;
            } else if favourite.material.seed != self.document.material().seed {
                // The track would replace an earlier seed with its next window.
                settings = Self::with_seed_held(settings);
            }
        }
        self.step_material(settings, |material| {
            let mut kept = favourite.material;
            kept.progression = kept.progression.or(material.progression.take());
            kept.played_chords = Arc::clone(&material.played_chords);
            *material = kept;
        });
    }

    pub fn load_preset(&mut self, name: &str, preset: Preset) {
        self.step_material(preset.applied_to(&self.settings), |material| preset.apply_to(material));
        let loaded = LoadedPreset { name: name.to_owned(), settings: self.settings };
        self.apply_in_step(Edit::Preset(loaded));
    }

    /// Also fixes Root at the one that is shown, since Auto might move it for the new scale.
    pub fn set_custom_scale(&mut self, scale: Scale) {
        let shown =
            self.phrase().map_or(Root::C.raw(), |it| Root::C.raw() + it.key.root.class() as i32);
        let root = if self.settings.root == Root::Auto { shown } else { self.value(Id::Root) };
        let settings =
            self.settings.with([(Id::Scale, ScaleChoice::Custom.raw()), (Id::Root, root)]);
        self.step_material(settings, |material| material.custom_scale = scale);
    }

    pub fn undo_or_redo(&mut self, direction: Direction) {
        if let Some(values) = self.document.values_after(direction) {
            let settings = self.settings.with(values.iter().copied());
            self.apply(Edit::Travel(direction, self.settings));
            self.send(settings, true);
        }
    }
}
