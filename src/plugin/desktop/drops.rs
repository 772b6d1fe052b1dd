//! Files that are dragged onto the window. The framework discards them, so each system's
//! `Embedding` reports them here, and they reach egui with the next frame's input.

#![cfg_attr(target_os = "macos", allow(dead_code, reason = "it does not report every step"))]

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::{Context, Event, HoveredFile, Pos2, RawInput};
use nice_plug_egui::RepaintNotifier;

use crate::editor::DroppedFile;

/// Places are in the window's physical pixels.
#[derive(Clone)]
pub(super) struct Drops {
    state: Arc<Mutex<State>>,
    repaint: RepaintNotifier,
}

#[derive(Default)]
struct State {
    step: Step,
    /// The clip that is being dragged out of this window. Letting go too soon must not load it.
    own_clip: Option<PathBuf>,
}

#[derive(Default)]
enum Step {
    #[default]
    Idle,
    Hovering(Pos2, Vec<PathBuf>),
    Dropped(Pos2, DroppedFile),
    Left,
}

impl Drops {
    pub fn new(repaint: RepaintNotifier) -> Self {
        Self { state: Arc::default(), repaint }
    }

    pub fn accepts(&self, files: &[PathBuf]) -> bool {
        files.first().is_some_and(|file| Some(file) != self.state().own_clip.as_ref())
    }

    pub fn hover(&self, place: Pos2, files: Vec<PathBuf>) {
        self.report(Step::Hovering(place, files));
    }

    /// Only the first file is taken, and it has been read on return.
    pub fn release(&self, place: Pos2, files: Vec<PathBuf>) {
        if let Some(file) = files.into_iter().next() {
            self.report(Step::Dropped(place, DroppedFile::read(file)));
        }
    }

    pub fn leave(&self) {
        if matches!(self.state().step, Step::Hovering(..)) {
            self.report(Step::Left);
        }
    }

    /// Until the pointer is outside with no button down, as it must be before any other drag.
    pub fn refuse(&self, own_clip: &Path) {
        self.state().own_clip = std::path::absolute(own_clip).ok();
    }

    fn report(&self, step: Step) {
        self.state().step = step;
        self.repaint.request_repaint();
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl egui::Plugin for Drops {
    fn debug_name(&self) -> &'static str {
        "dropped files"
    }

    fn input_hook(&mut self, context: &Context, input: &mut RawInput) {
        let mut state = self.state();
        let moved_to = |place: Pos2| Event::PointerMoved(place / context.pixels_per_point());
        match std::mem::take(&mut state.step) {
            Step::Idle => {}
            Step::Hovering(place, files) => {
                let hovered = |path| HoveredFile { path: Some(path), ..HoveredFile::default() };
                input.events.push(moved_to(place));
                input.hovered_files = files.iter().cloned().map(hovered).collect();
                state.step = Step::Hovering(place, files);
            }
            Step::Dropped(place, file) => {
                input.events.push(moved_to(place));
                input.dropped_files = vec![Arc::new(file)];
            }
            Step::Left => input.events.push(Event::PointerGone),
        }
    }

    fn on_end_pass(&mut self, ui: &mut egui::Ui) {
        if ui.input(|input| !input.pointer.has_pointer() && !input.pointer.any_down()) {
            self.state().own_clip = None;
        }
    }
}
