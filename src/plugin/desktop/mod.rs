//! File dialogs and dragging files out. Both block, so neither may run inside the draw call.

#[cfg(any(windows, target_os = "macos"))]
mod native;
#[cfg(target_os = "linux")]
mod xdnd;

use std::path::Path;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use nice_plug_egui::RepaintNotifier;
use nice_plug_egui::baseview::WindowContext;

#[cfg(any(windows, target_os = "macos"))]
use self::native::Drag;
#[cfg(target_os = "linux")]
use self::xdnd::Drag;
use crate::editor::{Answer, Errand};

pub(super) struct Desktop {
    repaint: RepaintNotifier,
    dialog: Option<(Errand, Receiver<Answer>)>,
    /// Dropping it gives it up.
    drag: Option<Drag>,
}

impl Desktop {
    pub fn new(repaint: RepaintNotifier) -> Self {
        Self { repaint, dialog: None, drag: None }
    }

    /// One dialog at a time.
    pub fn ask(&mut self, errand: Errand) {
        if self.dialog.is_some() {
            return;
        }
        let (reply, answer) = mpsc::channel();
        let (its_errand, repaint) = (errand.clone(), self.repaint.clone());
        let run = move || {
            // If the window has closed, nobody wants to know.
            reply.send(run_dialog(&its_errand)).ok();
            repaint.request_repaint();
        };
        // If the thread cannot start, the channel closes, and that is read as no dialog.
        thread::Builder::new().name("budwood-dialog".into()).spawn(run).ok();
        self.dialog = Some((errand, answer));
    }

    pub fn answer(&mut self) -> Option<(Errand, Answer)> {
        let answer = match self.dialog.as_ref()?.1.try_recv() {
            Ok(answer) => answer,
            Err(TryRecvError::Disconnected) => Answer::NoDialog,
            Err(TryRecvError::Empty) => return None,
        };
        self.dialog.take().map(|(errand, _)| (errand, answer))
    }

    /// The mouse button is down.
    pub fn drag(&mut self, file: &Path, window: &WindowContext) -> Result<(), String> {
        self.drag = None;
        let drag = Drag::start(file, window);
        self.drag = Some(drag.map_err(|cause| format!("the drag cannot start: {cause}"))?);
        Ok(())
    }
}

fn run_dialog(errand: &Errand) -> Answer {
    /// `rfd` gives the same answer for a dialog that was cancelled and for one that it could not
    /// show. Nobody cancels this quickly.
    const QUICKEST_CANCEL: Duration = Duration::from_millis(500);
    let (kind, extensions) = errand.files();
    let dialog = rfd::FileDialog::new().set_title(errand.title()).add_filter(kind, extensions);
    let began = Instant::now();
    let chosen = match errand {
        Errand::Export(clip) => dialog.set_file_name(format!("{}.mid", clip.name)).save_file(),
        _ => dialog.pick_file(),
    };
    match chosen {
        Some(path) => Answer::Chosen(path),
        None if began.elapsed() < QUICKEST_CANCEL => Answer::NoDialog,
        None => Answer::Cancelled,
    }
}
