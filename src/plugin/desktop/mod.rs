//! What the window needs of the desktop, beyond drawing: sharing the keyboard with the host, file
//! dialogs, and dragging files in and out. It runs on the window's thread.
//!
//! Each system has an `Embedding`, for the window's life in the host's, and a `Drag`. Dialogs and
//! drags block, so neither may run inside the draw call.

mod dialog;
mod drops;
mod host_input;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(windows)]
mod windows;
#[cfg(target_os = "linux")]
mod x11;

use std::path::Path;
use std::sync::Arc;

use nice_plug_egui::baseview::WindowContext;
use nice_plug_egui::{Frame, KeyCapture, RepaintNotifier};

use self::dialog::Dialog;
use self::drops::Drops;
pub(super) use self::host_input::HostInput;
#[cfg(target_os = "macos")]
use self::macos::{Drag, Embedding};
#[cfg(windows)]
use self::windows::{Drag, Embedding};
#[cfg(target_os = "linux")]
use self::x11::{Drag, Embedding};
use super::handle::Visibility;
use crate::editor::{Answer, FilePurpose};
use crate::engine::Shared;

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

pub(super) struct Desktop {
    shared: Arc<Shared>,
    repaint: RepaintNotifier,
    embedding: Option<Embedding>,
    is_typing: bool,
    drops: Drops,
    pub host_input: HostInput,
    dialog: Option<Dialog>,
    /// Dropping it cancels the drag.
    drag: Option<Drag>,
}

impl Desktop {
    pub fn new(shared: Arc<Shared>, repaint: RepaintNotifier) -> Self {
        let (drops, host_input) = (Drops::new(repaint.clone()), HostInput::new(repaint.clone()));
        Self {
            host_input,
            shared,
            repaint,
            embedding: None,
            is_typing: false,
            drops,
            dialog: None,
            drag: None,
        }
    }

    /// Once the window exists. From here on the host gets the keys, and the editor gets drops.
    pub fn attach(
        &mut self,
        context: &egui::Context,
        frame: &mut Frame,
        visibility: Arc<Visibility>,
    ) {
        context.add_plugin(self.drops.clone());
        context.add_plugin(self.host_input.clone());
        match Embedding::new(frame.baseview_window(), self.drops.clone(), visibility) {
            Ok(embedding) => self.embedding = Some(embedding),
            Err(cause) => self.shared.report(&format!(
                "this window cannot leave keys to the host or take dropped files: {cause}"
            )),
        }
        self.route_keys(frame);
    }

    /// The host gets every key but Tab, Left and Right, unless a control has the keyboard or Escape
    /// would close a sheet.
    pub fn end_frame(&mut self, context: &egui::Context, frame: &mut Frame) {
        let is_typing =
            context.memory(|it| it.focused().is_some() || it.top_modal_layer().is_some());
        // The framework takes the focus at every click.
        if is_typing != self.is_typing || context.input(|input| input.pointer.any_pressed()) {
            self.is_typing = is_typing;
            self.route_keys(frame);
        }
    }

    fn route_keys(&self, frame: &mut Frame) {
        // Only on macOS does the framework pass on what it does not capture.
        let few = ["Tab", "ArrowLeft", "ArrowRight"].into_iter().flat_map(str::parse);
        let capture = if self.is_typing {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::CaptureKeys(few.collect())
        };
        frame.set_key_capture(capture);
        self.host_input.set_typing(self.is_typing);
        if let Some(embedding) = &self.embedding {
            embedding.take_keys(self.is_typing, frame.baseview_window());
        }
    }

    /// One dialog at a time.
    pub fn open_dialog(&mut self, purpose: FilePurpose, window: &WindowContext) {
        if self.dialog.is_some() {
            return self.shared.report("a file dialog is open already, perhaps behind this window");
        }
        let dialog = match &self.embedding {
            Some(embedding) => embedding.dialog_in_front(window),
            None => rfd::FileDialog::new(),
        };
        let run = move |purpose: &FilePurpose| dialog::show_system_dialog(dialog, purpose);
        let repaint = self.repaint.clone();
        let done = move || repaint.request_repaint();
        self.dialog = Some(Dialog::open(purpose, &self.shared, run, done));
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
        self.drops.refuse(file);
        self.drag = None;
        self.drag = Drag::start(file, window, failed);
        // There the system takes the mouse over, and the window never sees the button come up.
        if cfg!(target_os = "macos") {
            let (button, modifiers) = (egui::PointerButton::Primary, egui::Modifiers::NONE);
            let pos = egui::pos2(-1.0, -1.0);
            self.host_input.push(egui::Event::PointerButton {
                pos,
                button,
                pressed: false,
                modifiers,
            });
        }
    }
}
