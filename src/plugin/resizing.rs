//! Resizes the window by asking the host, which then tells the window its size.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, PoisonError};

use egui::{Context, FullOutput, Vec2, ViewportCommand};
use nice_plug::editor::dpi::LogicalSize;
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};

/// The newest size that the host has yet to be asked for, in logical pixels.
type Wanted = Arc<Mutex<Option<Vec2>>>;

/// Takes the editor's requests before the framework sees them. The window's thread.
pub(super) struct SizeRequests {
    wanted: Wanted,
    /// The newest size while the mouse button has been down.
    dragged_to: Option<Vec2>,
    main_thread: Mutex<Box<dyn HostMainThreadCaller>>,
}

/// The host's frame around the window. Main thread.
pub(super) struct HostFrame {
    wanted: Wanted,
    host: RefCell<Box<dyn HostCallbacks>>,
}

pub(super) fn through(host: HostMethods) -> (SizeRequests, HostFrame) {
    let (wanted, main_thread) = (Wanted::default(), Mutex::new(host.main_thread_caller));
    let frame = HostFrame { wanted: Arc::clone(&wanted), host: RefCell::new(host.callbacks) };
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
                newest = Some(size * context.zoom_factor());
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
            self.main_thread.get_mut().unwrap_or_else(PoisonError::into_inner).call_main_thread();
        }
    }
}

impl HostFrame {
    /// If the host refuses, the window stays as it is.
    pub fn ask_for_wanted_size(&self, scale: f64) {
        let wanted = self.wanted.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let (Some(size), Ok(mut host)) = (wanted, self.host.try_borrow_mut()) {
            host.request_resize(LogicalSize::new(size.x, size.y).into(), scale).ok();
        }
    }
}
