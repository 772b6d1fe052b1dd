//! The window inside a host's, on macOS. The framework passes keys on, and dialogs are modal.

mod drag;

use std::sync::Arc;

use nice_plug_egui::baseview::WindowContext;

pub(super) use self::drag::Drag;
use super::{Drops, Fallible, Visibility};

pub(super) struct Embedding;

impl Embedding {
    pub fn new(_: &WindowContext, _: Drops, _: Arc<Visibility>) -> Fallible<Self> {
        Ok(Self)
    }

    pub fn take_keys(&self, _: bool, _: &WindowContext) {}

    pub fn dialog_in_front(&self, _: &WindowContext) -> rfd::FileDialog {
        rfd::FileDialog::new()
    }
}
