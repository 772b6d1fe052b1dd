//! Guests: further seeds, which Blend grafts into the first.

use std::sync::Arc;

use super::Studio;
use crate::capture::{Clip, Seed};
use crate::editor::factory::Example;
use crate::phrase::{MAX_GUESTS, Material, TooManyGuests};
use crate::settings::Settings;

/// What the small roll shows and edits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::editor) enum Line {
    #[default]
    Seed,
    /// From 0. The one after the last has no notes yet.
    Guest(usize),
}

impl Studio {
    pub fn guests(&self) -> &[Arc<Seed>] {
        &self.document.material().guests
    }

    /// The seed or the guest whose tab is chosen.
    pub fn line_seed(&self) -> Option<Arc<Seed>> {
        match self.line {
            Line::Seed => self.seed(),
            Line::Guest(index) => self.guests().get(index).cloned(),
        }
    }

    pub fn line_clip(&self) -> Option<Clip> {
        self.clip_of(self.line, &*self.line_seed()?)
    }

    pub(super) fn add_guest(&mut self, guest: Arc<Seed>) {
        self.put_guest(self.guests().len(), guest, true);
    }

    pub fn add_example_as_guest(&mut self, example: Example) {
        match example.seed() {
            Ok(seed) => self.add_guest(Arc::new(seed)),
            Err(cause) => self.show_error(cause),
        }
    }

    pub fn keep_seed_as_guest(&mut self) {
        self.seed().into_iter().for_each(|seed| self.add_guest(seed));
    }

    pub fn keep_phrase_as_guest(&mut self) {
        if let Some(clip) = self.phrase_as_clip() {
            self.add_guest(Arc::new(Seed::Played(clip)));
        }
    }

    /// Replaces a guest, or adds one after the last. Whoever adds one wants to hear it.
    pub(super) fn put_guest(&mut self, index: usize, guest: Arc<Seed>, begins_a_step: bool) {
        let (mut guests, mut settings) = (self.guests().to_vec(), self.settings);
        let index = index.min(guests.len());
        if let Some(place) = guests.get_mut(index) {
            *place = guest;
        } else if index < MAX_GUESTS {
            guests.push(guest);
            if settings.blend == 0 {
                settings.blend = Settings::default().blend;
            }
        } else {
            return self.show_error(TooManyGuests);
        }
        self.line = Line::Guest(index);
        let edit = self.document.edit_to(Material { guests, ..self.document.material().clone() });
        self.stroke(settings, edit, begins_a_step);
    }

    /// The small roll is left on a blank guest, so that a stroke does not go on in the next one.
    pub fn remove_guest(&mut self, index: usize) {
        if index < self.guests().len() {
            self.step_material(self.settings, |material| _ = material.guests.remove(index));
        }
        self.line = Line::Guest(self.guests().len());
    }
}
