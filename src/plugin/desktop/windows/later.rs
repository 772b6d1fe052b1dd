//! Runs a task from the host's message loop, once the draw call has returned.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;

use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::WindowsAndMessaging::{KillTimer, SetTimer};

thread_local! {
    static TASK: Cell<Option<Box<dyn FnOnce()>>> = const { Cell::new(None) };
}

/// It runs until it is dropped, so that its id is never one that the host has been given since.
pub struct Timer(usize);

impl Timer {
    pub fn start(task: Box<dyn FnOnce()>) -> std::io::Result<Self> {
        TASK.set(Some(task));
        // SAFETY: `fire` has the signature asked for, and `drop` stops the timer before the
        // library that holds it can be unloaded.
        match unsafe { SetTimer(null_mut(), 0, 0, Some(fire)) } {
            0 => Err(std::io::Error::last_os_error()),
            id => Ok(Self(id)),
        }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        TASK.take();
        // SAFETY: the id is that of a timer that this thread has started.
        unsafe { KillTimer(null_mut(), self.0) };
    }
}

extern "system" fn fire(_: HWND, _: u32, _: usize, _: u32) {
    if let Some(task) = TASK.take() {
        catch_unwind(AssertUnwindSafe(task)).ok();
    }
}
