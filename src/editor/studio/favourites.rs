//! Favourites: whole recipes that are kept with the song, each with a name and a small picture.

use std::sync::Arc;

use super::Studio;
use super::shown::to_show;
use crate::document::{Document, Edit, Favourite};
use crate::editor::picture::{Picture, Thumbnail};
use crate::phrase::Material;
use crate::settings::{Evolve, Input, Role, Settings};
use crate::text::one_line;
use crate::time::Ticks;

/// Its first phrase. In a song that is the phrase of its first bars.
fn thumbnail_of(favourite: &Favourite, mut document: Document) -> Option<Thumbnail> {
    let is_another_seed = favourite.material.seed != document.material().seed;
    document.apply(document.edit_to(favourite.material.clone()));
    // Recalling it would hold a seed that the track no longer has.
    let is_held = is_another_seed && favourite.settings.input.finds_loops();
    let settings =
        if is_held { Studio::with_seed_held(favourite.settings) } else { favourite.settings };
    let at = |position| to_show(&document, &settings, position);
    let start = at(Ticks::ZERO);
    let first = start.beginning.filter(|&it| !start.span.contains(it)).map_or(start, at);
    Some(Thumbnail::of(&Picture::of(&first.placed?.phrase, favourite.settings, None)))
}

impl Studio {
    pub const MAX_FAVOURITES: usize = 8;
    const LONGEST_NAME: usize = 40;

    pub(super) fn draw_thumbnails(&mut self) {
        let favourites = self.document.favourites().to_vec();
        if self.thumbnails.should_ask(&favourites) {
            let document = self.document.clone();
            let pending = self.growing.start(move |interest| {
                let wanted = document.favourites().iter().take_while(|_| interest.is_alive());
                let draw = |it: &Favourite| Some((it.clone(), thumbnail_of(it, document.clone())?));
                wanted.filter_map(draw).collect()
            });
            self.thumbnails.ask(favourites, pending);
        }
    }

    pub fn thumbnail(&self, favourite: &Favourite) -> Option<&Thumbnail> {
        let is_it = |it: &Favourite| {
            (&it.settings, &it.material) == (&favourite.settings, &favourite.material)
        };
        self.thumbnails.answer()?.iter().find(|(it, _)| is_it(it)).map(|(_, thumbnail)| thumbnail)
    }

    /// The settings of the phrase that is shown, whose variation Evolve may have advanced.
    fn shown_settings(&self) -> Settings {
        let evolved = |variation| Settings { variation, evolve: Evolve::Off, ..self.settings };
        self.evolved_to().map_or(self.settings, evolved)
    }

    /// Played chords belong to their place in the song, as Follow's notes do.
    fn material_to_keep(&self) -> Material {
        Material {
            played_chords: Arc::default(),
            form: Arc::default(),
            ..self.document.material().clone()
        }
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
            let most = Self::MAX_FAVOURITES;
            return self
                .show_info(format!("You have {most} favourites. Right-click one to remove it."));
        }
        let material = self.material_to_keep();
        let (settings, preset) = (self.shown_settings(), self.document.preset().cloned());
        favourites.push(Favourite { name: String::new(), settings, material, preset });
        self.step(self.settings, Some(Edit::Favourites(favourites)));
    }

    pub fn name_favourite(&mut self, index: usize, name: &str) {
        let name: String = one_line(name.trim()).chars().take(Self::LONGEST_NAME).collect();
        let mut favourites = self.document.favourites().to_vec();
        if let Some(favourite) = favourites.get_mut(index).filter(|it| it.name != name) {
            favourite.name = name;
            self.step(self.settings, Some(Edit::Favourites(favourites)));
        }
    }

    pub fn remove_favourite(&mut self, index: usize) {
        let others = self.document.favourites().iter().enumerate().filter(|it| it.0 != index);
        let others = others.map(|(_, favourite)| favourite.clone()).collect();
        self.step(self.settings, Some(Edit::Favourites(others)));
    }

    /// A favourite brings its progression back, unless the chart is shared. One that was kept before the song's chords were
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
        let (are_the_songs, is_joined) = (!self.has_example_chords(), self.is_joined());
        self.step_material(settings, |material| {
            let mut kept = favourite.material;
            kept.progression = kept
                .progression
                .filter(|_| !is_joined)
                .or(material.progression.take().filter(|_| are_the_songs));
            kept.played_chords = Arc::clone(&material.played_chords);
            kept.form = Arc::clone(&material.form);
            *material = kept;
        });
        self.apply_in_step(Edit::Preset(favourite.preset));
    }
}
