//! The window inside a host's, on Windows. The host's main thread is the window's.
//!
//! The framework hooks that thread's messages, and swallows every key that is addressed to the
//! window. A hook that is set later runs sooner, so ours can address them to the host instead.

#![allow(unsafe_code, reason = "the framework has no way to pass on a key or to take a drop")]

use std::cell::RefCell;
use std::ffi::OsString;
use std::os::windows::ffi::OsStringExt;
use std::path::PathBuf;
use std::ptr::null_mut;
use std::sync::Arc;

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, POINT, WPARAM};
use windows_sys::Win32::System::Ole::RevokeDragDrop;
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Shell::{
    DragAcceptFiles, DragFinish, DragQueryFileW, DragQueryPoint, HDROP,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CallNextHookEx, GetParent, HC_ACTION, HHOOK, MSG, PM_REMOVE, SetWindowsHookExW,
    UnhookWindowsHookEx, WH_GETMESSAGE, WM_DROPFILES, WM_KEYFIRST, WM_KEYLAST, WM_NULL,
};

use super::{Drops, Fallible, Visibility};

/// What the hook knows of one open window.
#[derive(Clone)]
struct Hooked {
    window: HWND,
    takes_keys: bool,
    drops: Drops,
}

thread_local! {
    static HOOKED: RefCell<Vec<Hooked>> = const { RefCell::new(Vec::new()) };
}

/// The handles are kept as numbers, since the framework wants the editor to be `Send`.
pub(super) struct Embedding {
    window: isize,
    hook: isize,
}

impl Embedding {
    pub fn new(window: &WindowContext, drops: Drops, _: Arc<Visibility>) -> Fallible<Self> {
        let handle = window.window_handle().map_err(|error| error.to_string())?;
        let RawWindowHandle::Win32(handle) = handle.as_raw() else {
            return Err("it is not a Win32 window".into());
        };
        let window = handle.hwnd.get() as HWND;
        // SAFETY: `on_message` has the signature asked for, and `drop` removes the hook before the
        // library that holds it can be unloaded.
        let hook = unsafe {
            SetWindowsHookExW(WH_GETMESSAGE, Some(on_message), null_mut(), GetCurrentThreadId())
        };
        if hook.is_null() {
            return Err(std::io::Error::last_os_error().into());
        }
        // SAFETY: the window is open, and is this thread's. Without the framework's drop target,
        // which refuses everything, a drop comes as WM_DROPFILES.
        unsafe {
            RevokeDragDrop(window);
            DragAcceptFiles(window, true.into());
        }
        HOOKED.with_borrow_mut(|all| all.push(Hooked { window, takes_keys: false, drops }));
        Ok(Self { window: window as isize, hook: hook as isize })
    }

    pub fn take_keys(&self, takes_keys: bool, window: &WindowContext) {
        HOOKED.with_borrow_mut(|all| {
            let own = all.iter_mut().filter(|it| it.window as isize == self.window);
            own.for_each(|it| it.takes_keys = takes_keys);
        });
        if takes_keys && !window.has_focus() {
            window.focus().ok();
        }
    }

    pub fn dialog_in_front(&self, window: &WindowContext) -> rfd::FileDialog {
        rfd::FileDialog::new().set_parent(window)
    }
}

impl Drop for Embedding {
    fn drop(&mut self) {
        let is_another = |it: &Hooked| it.window as isize != self.window;
        HOOKED.try_with(|all| all.borrow_mut().retain(is_another)).ok();
        // SAFETY: `new` set this hook, and nothing else removes it.
        unsafe { UnhookWindowsHookEx(self.hook as HHOOK) };
    }
}

unsafe extern "system" fn on_message(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    if code == HC_ACTION as i32 && removal & PM_REMOVE as usize != 0 {
        // SAFETY: with this code, the system passes a message that the hook may change.
        redirect(unsafe { &mut *(message as *mut MSG) });
    }
    // SAFETY: these are the arguments that the system gave.
    unsafe { CallNextHookEx(null_mut(), code, removal, message) }
}

fn redirect(message: &mut MSG) {
    let find = |all: &RefCell<Vec<Hooked>>| {
        all.try_borrow().ok()?.iter().find(|it| it.window == message.hwnd).cloned()
    };
    let Ok(Some(hooked)) = HOOKED.try_with(find) else { return };
    match message.message {
        WM_KEYFIRST..=WM_KEYLAST if !hooked.takes_keys => {
            // SAFETY: the window is open.
            message.hwnd = unsafe { GetParent(hooked.window) };
        }
        WM_DROPFILES => {
            // SAFETY: this message carries a drop, and is blanked so that nobody else takes it.
            let (place, files) = unsafe { take_drop(message.wParam as HDROP) };
            message.message = WM_NULL;
            if hooked.drops.accepts(&files) {
                hooked.drops.release(place, files);
            }
        }
        _ => {}
    }
}

/// # Safety
///
/// `dropped` must be a valid drop, which this frees.
unsafe fn take_drop(dropped: HDROP) -> (egui::Pos2, Vec<PathBuf>) {
    const COUNT: u32 = u32::MAX;
    // SAFETY: the drop is valid until `DragFinish`, and each buffer has the length that is stated.
    unsafe {
        let file = |index| {
            let length = DragQueryFileW(dropped, index, null_mut(), 0);
            let mut name = vec![0; length as usize + 1];
            DragQueryFileW(dropped, index, name.as_mut_ptr(), length + 1);
            PathBuf::from(OsString::from_wide(&name[..length as usize]))
        };
        let files = (0..DragQueryFileW(dropped, COUNT, null_mut(), 0)).map(file).collect();
        let mut place = POINT { x: 0, y: 0 };
        DragQueryPoint(dropped, &mut place);
        DragFinish(dropped);
        (egui::pos2(place.x as f32, place.y as f32), files)
    }
}
