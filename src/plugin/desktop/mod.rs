//! File dialogs and dragging files out. Both block, so neither may run inside the draw call.

mod dialog;
#[cfg(any(windows, target_os = "macos"))]
mod native;
#[cfg(target_os = "linux")]
mod xdnd;

use std::path::Path;
use std::sync::Arc;

use nice_plug_egui::RepaintNotifier;
use nice_plug_egui::baseview::WindowContext;

use self::dialog::Dialog;
#[cfg(any(windows, target_os = "macos"))]
use self::native::Drag;
#[cfg(target_os = "linux")]
use self::xdnd::Drag;
use crate::editor::{Answer, FilePurpose};
use crate::engine::Shared;

pub(super) struct Desktop {
    shared: Arc<Shared>,
    repaint: RepaintNotifier,
    dialog: Option<Dialog>,
    /// Dropping it cancels the drag.
    drag: Option<Drag>,
}

impl Desktop {
    pub fn new(shared: Arc<Shared>, repaint: RepaintNotifier) -> Self {
        Self { shared, repaint, dialog: None, drag: None }
    }

    /// One dialog at a time.
    pub fn open_dialog(&mut self, purpose: FilePurpose) {
        if self.dialog.is_some() {
            return self.shared.report("a file dialog is open already, perhaps behind this window");
        }
        let repaint = self.repaint.clone();
        let done = move || repaint.request_repaint();
        self.dialog = Some(Dialog::open(purpose, &self.shared, dialog::show_system_dialog, done));
    }

    pub fn answer(&mut self) -> Option<(FilePurpose, Answer)> {
        self.dialog.as_ref()?.take_answer().inspect(|_| self.dialog = None)
    }

    /// The mouse button is down.
    pub fn drag(&mut self, file: &Path, window: &WindowContext) {
        let (shared, shown) = (Arc::clone(&self.shared), file.display().to_string());
        let failed = move |cause: &dyn std::fmt::Display| {
            shared.report(&format!("the drag cannot start: {cause}; the clip is saved as {shown}"));
        };
        self.drag = None;
        self.drag = Drag::start(file, window, failed);
    }
}
