//! The editor with no window, for the benchmarks. It is no part of the library's promise.

use std::sync::Arc;
use std::time::Duration;

use egui::{Context, Pos2, RawInput, Rect, ViewportId};

use super::look::colour;
use super::studio::Deal;
use super::{Editor, Folders, SIZE};
use crate::Recipe;
use crate::capture::{HeardBars, Passage};
use crate::document::Edit;
use crate::engine::Shared;
use crate::formats::midi::MidiFile;
use crate::phrase::Kind;
use crate::settings::Settings;
use crate::time::{Bars, Span, Ticks};

/// An editor that shows the phrase of a recipe.
pub struct Headless {
    context: Context,
    editor: Editor,
    settings: Settings,
}

impl Headless {
    /// Returns once the phrase has been grown and drawn, and the editor is idle.
    pub fn new(recipe: &Recipe) -> Self {
        let (shared, _) = Shared::new();
        shared.apply(shared.document().edit_to(recipe.material.clone()));
        Self::showing(shared, recipe.settings)
    }

    /// A new instance that has heard a MIDI file in 4/4.
    pub fn having_heard(file: &[u8]) -> Option<Self> {
        let notes = MidiFile::parse(file).ok()?.tracks.pop()?.notes;
        let span = Span::new(Ticks::ZERO, notes.last()?.end().ceil(Ticks::WHOLE));
        let (passage, (shared, _)) = (Passage { span, bars: Bars::default() }, Shared::new());
        shared.apply(Edit::Remember(
            HeardBars { passage, notes, moves: Vec::new(), is_first: false },
            None,
        ));
        Some(Self::showing(shared, Settings::DEFAULT))
    }

    /// Takes the next variation and draws it. Returns how many notes that changes or adds.
    pub fn reroll(&mut self) -> usize {
        self.next_variation();
        self.frame(0.0);
        self.editor.studio.wait_for_the_background();
        self.frame(0.0);
        let song = self.editor.studio.song_picture();
        song.map_or(0, |it| it.notes.iter().filter(|it| it.ink != colour(Kind::Seed)).count())
    }

    /// Goes to a Variation that has other takes, and draws them. Returns how many there are.
    pub fn deal(&mut self) -> usize {
        self.settings.variation = Recipe::variation_after(self.settings.variation, 100);
        self.frame(0.0);
        self.editor.studio.wait_for_the_background();
        self.frame(0.0);
        let deal = self.editor.studio.takes();
        let is_new = |it: &&Arc<Deal>| it.takes.iter().any(|it| self.editor.studio.is_playing(it));
        deal.as_ref().filter(is_new).map_or(0, |it| it.takes.len())
    }

    /// In the place of the phrase.
    pub fn show_the_song(&mut self) {
        self.editor.panels.show_the_song();
    }

    fn showing(shared: Arc<Shared>, settings: Settings) -> Self {
        let editor = Editor::new(shared, Arc::default(), Folders::of_user());
        let mut headless = Self { context: Context::default(), editor, settings };
        headless.rest();
        headless
    }

    /// Lets a second pass, in which the editor's threads finish their work.
    pub fn rest(&mut self) {
        // Each frame counts as a 60th of a second.
        for _ in 0..60 {
            self.frame(0.0);
            self.editor.studio.wait_for_the_background();
        }
    }

    /// As automation does. The phrase is grown in the background during the next frames.
    pub fn next_variation(&mut self) {
        let variations = Recipe::VARIATIONS as u16;
        self.settings.variation = self.settings.variation % variations + 1;
    }

    /// Lays one frame out, into triangles. A frame of another `width` can reuse no shapes. Says
    /// whether the editor asks for another frame.
    pub fn frame(&mut self, extra_width: f32) -> bool {
        let screen = Rect::from_min_size(Pos2::ZERO, SIZE + egui::vec2(extra_width, 0.0));
        let input = RawInput { screen_rect: Some(screen), ..RawInput::default() };
        let mut output = self.context.run_ui(input, |ui| _ = self.editor.show(ui, self.settings));
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        output.viewport_output[&ViewportId::ROOT].repaint_delay < Duration::MAX
    }
}
