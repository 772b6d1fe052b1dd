//! Resizes the window by asking the host first, on X11.
//!
//! The framework resizes its window, and tells the host once that has worked. But Ardour lets no
//! window resize itself, and a host that does not follow would cut off the editor's edges.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, PoisonError};

use egui::{Context, FullOutput, Vec2, ViewportCommand};
use nice_plug::editor::dpi::PhysicalSize;
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};
use nice_plug_egui::baseview::Window;

use super::quirks::Quirks;

/// The newest size that the host has yet to be asked for, in physical pixels.
type Wanted = Arc<Mutex<Option<Vec2>>>;

/// Takes the editor's requests before the framework sees them. The window's thread.
pub(super) struct SizeRequests {
    wanted: Wanted,
    /// The newest size while the mouse button has been down.
    dragged_to: Option<Vec2>,
    pub main_thread: MainThread,
}

/// Has the host call the window's handle on its main thread.
#[derive(Clone)]
pub(super) struct MainThread(Arc<Mutex<Box<dyn HostMainThreadCaller>>>);

impl MainThread {
    pub fn wake(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).call_main_thread();
    }
}

/// The host's frame around the window. Main thread.
pub(super) struct HostFrame {
    wanted: Wanted,
    host: RefCell<Box<dyn HostCallbacks>>,
    quirks: Quirks,
}

pub(super) fn through(host: HostMethods, quirks: Quirks) -> (SizeRequests, HostFrame) {
    let (wanted, main_thread) =
        (Wanted::default(), MainThread(Arc::new(Mutex::new(host.main_thread_caller))));
    let frame =
        HostFrame { wanted: Arc::clone(&wanted), host: RefCell::new(host.callbacks), quirks };
    (SizeRequests { wanted, dragged_to: None, main_thread }, frame)
}

impl egui::Plugin for SizeRequests {
    fn debug_name(&self) -> &'static str {
        "size requests"
    }

    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        let mut newest = None;
        for viewport in output.viewport_output.values_mut() {
            viewport.commands.retain(|command| {
                let &ViewportCommand::InnerSize(size) = command else { return true };
                newest = Some((size * context.pixels_per_point()).round());
                false
            });
        }
        if context.input(|input| input.pointer.any_down()) {
            self.dragged_to = newest.or(self.dragged_to);
        }
        // Ardour follows a shrinking window one request behind, so the last is made again.
        if context.input(|input| input.pointer.any_released()) {
            newest = newest.or(self.dragged_to.take());
        }
        if newest.is_some() {
            *self.wanted.lock().unwrap_or_else(PoisonError::into_inner) = newest;
            self.main_thread.wake();
        }
    }
}

impl HostFrame {
    /// If the host refuses, the window stays as it is.
    pub fn ask_for_wanted_size(&self, window: &Window) {
        let wanted = self.wanted.lock().unwrap_or_else(PoisonError::into_inner).take();
        let (Some(size), Ok(mut host)) = (wanted, self.host.try_borrow_mut()) else { return };
        let size = PhysicalSize::new(size.x as u32, size.y as u32);
        let agrees = host.request_resize(size.into(), 1.0).is_ok();
        if agrees && !self.quirks.confirms_sizes() {
            window.resize(size).ok();
        }
    }
}
