//! Trying things and keeping the good ones: dice, locks, favourites, presets, undo and redo.

use std::sync::Arc;

use super::Studio;
use crate::document::{Direction, Edit, Favourite};
use crate::formats::Preset;
use crate::phrase::Recipe;
use crate::pitch::Scale;
use crate::settings::{Id, Input, Raw, Role, Root, ScaleChoice, Settings};

impl Studio {
    pub const MAX_FAVOURITES: usize = 8;

    /// To any variation but this one.
    pub fn reroll(&mut self) {
        let rolled =
            self.document.recipe(self.settings).later(fastrand::i64(1..Recipe::VARIATIONS));
        self.step(rolled.settings, None);
    }

    /// The settings, but with an Input that will not replace the seed.
    pub(super) fn holding(settings: Settings) -> Settings {
        let input = if settings.input.keeps_its_seed() { settings.input } else { Input::Hold };
        Settings { input, ..settings }
    }

    /// Follow has a phrase for each window, and no one bar to keep.
    pub fn can_lock(&self) -> bool {
        self.settings.input != Input::Follow
    }

    pub fn is_locked(&self, bar: u16) -> bool {
        self.can_lock() && self.document.material().locks.iter().any(|lock| lock.bar == bar)
    }

    pub fn toggle_lock(&mut self, bar: u16) {
        if self.is_locked(bar) {
            self.step_material(self.settings, |it| it.locks.retain(|lock| lock.bar != bar));
        } else if let Some(lock) = self.phrase().map(|phrase| Arc::new(phrase.lock(bar))) {
            self.step_material(Self::holding(self.settings), |it| it.locks.push(lock));
        }
    }

    pub fn unlock_all(&mut self) {
        self.step_material(self.settings, |material| material.locks.clear());
    }

    /// Which favourite gives the notes that are shown.
    pub fn current_favourite(&self) -> Option<usize> {
        self.document.favourites().iter().position(|favourite| {
            let recalled =
                self.settings.taking(&[Role::Growth, Role::Voicing], &favourite.settings);
            recalled == self.settings && favourite.material == *self.document.material()
        })
    }

    /// Keeps the recipe, or lets it go if it is kept.
    pub fn toggle_favourite(&mut self) {
        let mut favourites = self.document.favourites().to_vec();
        match self.current_favourite() {
            Some(index) => _ = favourites.remove(index),
            None if favourites.len() >= Self::MAX_FAVOURITES => {
                return self.complain("every favourite's place is taken; choose one and remove it");
            }
            None => {
                let material = self.document.material().clone();
                favourites.push(Favourite { settings: self.settings, material });
            }
        }
        self.step(self.settings, Some(Edit::Favourites(favourites)));
    }

    pub fn recall(&mut self, index: usize) {
        let Some(favourite) = self.document.favourites().get(index).cloned() else { return };
        let roles = [Role::Growth, Role::Voicing, Role::Listening];
        let mut settings = self.settings.taking(&roles, &favourite.settings);
        // The track would replace an earlier seed with its next window.
        if settings.input != Input::Follow
            && favourite.material.seed != self.document.material().seed
        {
            settings = Self::holding(settings);
        }
        self.step(settings, Some(Edit::Material(favourite.material)));
    }

    pub fn load_preset(&mut self, name: &str, preset: Preset) {
        self.step_material(preset.applied_to(&self.settings), |material| {
            material.program = preset.program.or(material.program.take());
            if let Some(scale) = preset.custom_scale {
                material.custom_scale = scale;
            }
        });
        self.preset = Some((name.to_owned(), self.settings));
    }

    /// On the root that is shown, which Auto might otherwise move.
    pub fn set_custom_scale(&mut self, scale: Scale) {
        let shown =
            self.phrase().map_or(Root::C.raw(), |it| Root::C.raw() + it.key.root.class() as i32);
        let root = if self.settings.root == Root::Auto { shown } else { self.value(Id::Root) };
        let settings =
            self.settings.with([(Id::Scale, ScaleChoice::Custom.raw()), (Id::Root, root)]);
        self.step_material(settings, |material| material.custom_scale = scale);
    }

    pub fn travel(&mut self, direction: Direction) {
        if let Some(settings) = self.document.settings_after(direction) {
            self.apply(Edit::Travel(direction, self.settings));
            // Bypass is the host's switch as much as ours.
            self.send(Settings { bypass: self.settings.bypass, ..settings }, true);
        }
    }
}
