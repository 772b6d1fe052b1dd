//! The plugin's window. It runs on the window's thread, and knows egui but not the host: settings
//! come in as plain data and [`Request`]s go out, so that tests can drive it with no window.
//!
//! The [`Studio`] is what the user can see and do. The `panels` draw it, out of `widgets`.
//! Phrases are grown on the studio's own threads, and never on this one.

mod dropped;
mod factory;
#[cfg(feature = "benchmarks")]
mod headless;
mod icons;
mod look;
mod panels;
mod picture;
mod roll;
mod status;
mod studio;
mod widgets;

use std::path::PathBuf;
use std::sync::Arc;

use egui::{Ui, Vec2, vec2};

pub(crate) use self::dropped::DroppedFile;
#[cfg(feature = "benchmarks")]
pub use self::headless::Headless;
use self::panels::Panels;
#[cfg(test)]
pub(crate) use self::studio::MidiClip;
use self::studio::Studio;
pub(crate) use self::studio::{Answer, FilePurpose, Folders};
use crate::engine::{Ensemble, Shared};
use crate::settings::{Id, Settings};

/// In logical pixels. The first leaves room for a host's frame on a screen 768 high.
pub(crate) const SIZE: Vec2 = vec2(1040.0, 660.0);
pub(crate) const SMALLEST: Vec2 = vec2(960.0, 540.0);
pub(crate) const LARGEST: Vec2 = vec2(3840.0, 2160.0);

/// What the editor asks of the host or the desktop.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Request {
    Parameter(Id, Gesture),
    /// The document has been edited, so the project wants saving.
    MarkChanged,
    /// Its outcome goes to [`Editor::answer`].
    Dialog(FilePurpose),
    /// Starts dragging this file out of the window. The mouse button is down.
    Drag(PathBuf),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gesture {
    Begin,
    Set(i32),
    End,
}

pub(crate) struct Editor {
    studio: Studio,
    panels: Panels,
}

impl Editor {
    pub fn new(shared: Arc<Shared>, ensemble: Arc<Ensemble>, folders: Folders) -> Self {
        Self { studio: Studio::new(shared, ensemble, folders), panels: Panels::default() }
    }

    /// Draws one frame. `settings` are as the host has them.
    pub fn show(&mut self, ui: &mut Ui, settings: Settings) -> Vec<Request> {
        look::install(ui);
        let (now, is_pressed) = ui.input(|input| (input.time, input.pointer.any_down()));
        self.studio.refresh(settings, now);
        self.panels.show(ui, &mut self.studio);
        self.studio.end_frame(is_pressed);
        let requests = self.studio.take_requests();
        if !requests.is_empty() {
            // What was drawn before the change is out of date.
            ui.ctx().request_repaint();
        } else if let Some(seconds) = self.studio.next_change() {
            ui.ctx().request_repaint_after_secs(seconds);
        }
        requests
    }

    pub fn answer(&mut self, purpose: FilePurpose, answer: Answer) {
        self.studio.answer(purpose, answer);
    }

    /// The parameter whose gesture has begun and not ended.
    pub fn held_parameter(&self) -> Option<Id> {
        self.studio.held_parameter()
    }
}

#[cfg(test)]
mod tests;
