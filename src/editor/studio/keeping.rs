//! Trying things and keeping the good ones: dice, locks, presets, undo and redo.

use std::ops::Range;
use std::sync::Arc;

use rand::RngExt;
use rand::rngs::SmallRng;

use super::Studio;
use crate::document::{Direction, Edit, LoadedPreset};
use crate::formats::Preset;
use crate::phrase::{Lock, Material, Recipe};
use crate::pitch::Scale;
use crate::settings::{Id, Input, Raw, Root, ScaleChoice, Settings};

impl Studio {
    /// Picks at random any variation but the current one, or another take of what is selected.
    pub fn reroll(&mut self) {
        if self.reroll_the_selection() {
            return;
        }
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

    /// The settings for a lock or an edit by hand. A loop must keep the seed that they were made
    /// for, and a song keeps them where they are.
    pub(super) fn settings_for_keeping(&self) -> Settings {
        let is_a_loop = self.snapshot().is_none_or(|it| it.with_schedule(|it| it.is_one_loop()));
        let is_stored = self.seed() == self.document.material().seed;
        if is_a_loop && is_stored { Self::with_seed_held(self.settings) } else { self.settings }
    }

    /// Takes locks or edits by hand back. With the last goes the Input that the first brought.
    pub(super) fn let_go(&mut self, change: impl FnOnce(&mut Material)) {
        let mut material = self.document.material().clone();
        change(&mut material);
        let is_free = material.locks.is_empty() && material.hand_edits.is_empty();
        let before = self
            .document
            .input_before_keeping()
            .filter(|_| is_free && self.settings.input == Input::Hold);
        let input = before.unwrap_or(self.settings.input);
        self.message = None;
        self.step(Settings { input, ..self.settings }, Some(self.document.edit_to(material)));
    }

    pub fn is_locked(&self, bar: u16) -> bool {
        let place = self.phrase().map(|phrase| phrase.bar_place(bar));
        self.document.material().locks.iter().any(|lock| Some(lock.place()) == place)
    }

    /// The numbers of the shown phrase's bars, from 0, as far as they can be locked.
    pub fn bars(&self) -> Range<u16> {
        let count = self.phrase().map_or(0, |it| it.length.ceil(it.metre.bar()) / it.metre.bar());
        0..u16::try_from(count).unwrap_or(u16::MAX)
    }

    pub fn locked_bars(&self) -> Vec<u16> {
        self.bars().filter(|&bar| self.is_locked(bar)).collect()
    }

    pub fn is_every_bar_locked(&self) -> bool {
        self.bars().all(|bar| self.is_locked(bar))
    }

    pub fn toggle_lock(&mut self, bar: u16) {
        let Some(lock) = self.phrase().map(|phrase| phrase.lock(bar)) else { return };
        if self.is_locked(bar) {
            self.let_go(|material| material.locks.retain(|other| other.place() != lock.place()));
        } else {
            self.put_lock(lock);
        }
    }

    /// In place of any that its bar has.
    pub(super) fn put_lock(&mut self, lock: Lock) {
        self.step_material(self.settings_for_keeping(), |material| {
            material.locks.retain(|other| other.place() != lock.place());
            material.locks.push(Arc::new(lock));
        });
    }

    pub fn unlock_all(&mut self) {
        self.let_go(|material| material.locks.clear());
    }

    pub fn load_preset(&mut self, name: &str, preset: Preset) {
        self.load_preset_with(self.settings.input, name, preset);
    }

    pub(super) fn load_preset_with(&mut self, input: Input, name: &str, preset: Preset) {
        let settings = Settings { input, ..preset.applied_to(&self.settings) };
        self.step_material(settings, |material| preset.apply_to(material));
        let loaded = LoadedPreset { name: name.to_owned(), settings: self.settings };
        self.apply_in_step(Edit::Preset(Some(loaded)));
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
