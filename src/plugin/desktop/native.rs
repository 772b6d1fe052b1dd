//! Drags a file out of the window on Windows and macOS, where the system runs the drag.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use drag::{DragItem, Image, Options};
use nice_plug_egui::baseview::{PlatformHandle, WindowContext};

pub(super) struct Drag {
    #[cfg(windows)]
    _timer: later::Timer,
}

impl Drag {
    #[cfg(target_os = "macos")]
    pub fn start(
        file: &Path,
        window: &WindowContext,
        failed: impl Fn(&dyn Display),
    ) -> Option<Self> {
        run(file.to_owned(), &window.platform_handle(), failed);
        Some(Self {})
    }

    /// Windows runs the drag in a message loop of its own, which would enter the draw call again.
    #[cfg(windows)]
    pub fn start(
        file: &Path,
        window: &WindowContext,
        failed: impl Fn(&dyn Display) + Clone + 'static,
    ) -> Option<Self> {
        let (file, window, fails_later) =
            (file.to_owned(), window.platform_handle(), failed.clone());
        let timer = later::Timer::start(Box::new(move || run(file, &window, fails_later)));
        Some(Self { _timer: timer.inspect_err(|cause| failed(cause)).ok()? })
    }
}

fn run(file: PathBuf, window: &PlatformHandle, failed: impl Fn(&dyn Display)) {
    let (item, image) = (DragItem::Files(vec![file]), Image::Raw(swatch()));
    if let Err(cause) = drag::start_drag(window, item, image, |_, _| {}, Options::default()) {
        failed(&cause);
    }
}

/// What the pointer carries: a yellow bar, as a BMP file.
fn swatch() -> Vec<u8> {
    const HEADER: u32 = 54;
    const ONE_PLANE_OF_24_BITS: u32 = 1 | 24 << 16;
    let (width, height) = (48, 12);
    let size = HEADER + width * height * 3;
    let fields = [size, 0, HEADER, 40, width, height, ONE_PLANE_OF_24_BITS, 0, 0, 0, 0, 0, 0];
    let pixels = [0x54, 0xd1, 0xf7].repeat((width * height) as usize);
    [b"BM", fields.map(u32::to_le_bytes).as_flattened(), &pixels].concat()
}

/// Runs a task from the host's message loop, once the draw call has returned.
#[cfg(windows)]
#[allow(unsafe_code, reason = "the framework has no way to run a task outside its own calls")]
mod later {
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
}
