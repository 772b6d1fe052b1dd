//! The handle by which a host shows, hides and resizes the editor's window. Main thread.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, Modifiers, ParentWindowHandle, VirtualKeyCode};
use nice_plug_egui::EguiEditorHandle;
use nice_plug_egui::baseview::{self, Error};

use super::desktop::HostInput;
use super::resizing::HostFrame;
use super::side_channel::SideChannel;
use crate::engine::Shared;

/// Whether one window counts as open, for Preview = Auto and the audition.
pub(super) struct Visibility {
    shared: Arc<Shared>,
    is_shown: AtomicBool,
}

impl Visibility {
    pub fn shown(shared: &Arc<Shared>) -> Arc<Self> {
        let visibility = Self { shared: Arc::clone(shared), is_shown: AtomicBool::new(false) };
        visibility.set(true);
        Arc::new(visibility)
    }

    pub fn set(&self, is_shown: bool) {
        if self.is_shown.swap(is_shown, Ordering::Relaxed) != is_shown {
            self.shared.set_editor_open(is_shown);
        }
    }
}

impl Drop for Visibility {
    fn drop(&mut self) {
        self.set(false);
    }
}

/// On X11 the window has a thread of its own, and the framework does not always wait for it to end.
/// A host could then destroy the window's parent, or unload the library, under it.
pub(super) struct ThreadEnd(Receiver<()>);

/// Tells a [`ThreadEnd`] by being dropped.
pub(super) struct ThreadAlive(#[allow(dead_code, reason = "it is only dropped")] Sender<()>);

impl ThreadEnd {
    /// Not even a stuck window may hang the host.
    const LONGEST_WAIT: Duration = Duration::from_secs(5);

    pub fn new() -> (Self, ThreadAlive) {
        let (alive, end) = mpsc::channel();
        (Self(end), ThreadAlive(alive))
    }
}

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        self.0.recv_timeout(Self::LONGEST_WAIT).ok();
    }
}

impl ThreadAlive {
    /// On other systems the window's thread is the host's.
    pub fn keep_in_this_thread(self) {
        thread_local!(static KEPT: Cell<Option<ThreadAlive>> = const { Cell::new(None) });
        if cfg!(target_os = "linux") {
            KEPT.set(Some(self));
        }
    }
}

/// Fields are dropped in order: the window closes, and then its thread is waited for.
pub(super) struct Window {
    pub inner: baseview::Window,
    /// If the window is resized through it.
    pub frame: Option<HostFrame>,
    pub _thread_end: ThreadEnd,
}

/// Wraps the framework's handle, which does not report that a host has hidden the window.
pub(super) struct Handle {
    pub inner: EguiEditorHandle,
    pub visibility: Arc<Visibility>,
    pub input: HostInput,
    pub side_channel: Arc<SideChannel>,
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.side_channel.tell_of_edits();
    }
}

impl EditorHandle for Handle {
    type Window = Window;
    type Error = Error;

    fn show(&self, window: &Window) -> Result<(), Error> {
        self.visibility.set(true);
        self.inner.show(&window.inner)
    }

    fn hide(&self, window: &Window) -> Result<(), Error> {
        self.visibility.set(false);
        self.inner.hide(&window.inner)
    }

    fn run_until_closed(window: Window) -> Result<(), Error> {
        EguiEditorHandle::run_until_closed(window.inner)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Result<(), Error> {
        self.inner.set_parent(parent, &window.inner)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Result<(), Error> {
        self.inner.set_size(size, &window.inner)
    }

    fn adjust_size(&self, size: NativeSize<u32>, window: &Window) -> Option<NativeSize<u32>> {
        self.inner.adjust_size(size, &window.inner)
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Window) -> Result<(), Error> {
        self.inner.set_fallback_scale_factor(scale, &window.inner)
    }

    fn host_main_thread_callback(&self, window: &Window) {
        self.inner.host_main_thread_callback(&window.inner);
        self.side_channel.tell_of_edits();
        if let Some(frame) = &window.frame {
            frame.ask_for_wanted_size(&window.inner);
        }
    }

    fn on_virtual_key_from_host(
        &self,
        key: VirtualKeyCode,
        is_down: bool,
        held: Modifiers,
    ) -> bool {
        self.input.offer_key(key, is_down, held)
    }

    fn state_changed(&self) {
        self.inner.state_changed();
    }

    fn param_value_changed(&self, id: &str, value: f32) {
        self.inner.param_value_changed(id, value);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.inner.param_modulation_changed(id, offset);
    }
}
