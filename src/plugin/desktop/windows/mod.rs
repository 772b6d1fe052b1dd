//! The window inside a host's, on Windows. The host's main thread is the window's.
//!
//! The framework hooks that thread's messages, and swallows every key that is addressed to the
//! window. A hook that is set later runs sooner, so ours can address them to the host instead.

#![allow(unsafe_code, reason = "the framework has no way to pass on a key, or to drag")]

mod drag;
mod drop;
mod later;

use std::cell::RefCell;
use std::ptr::null_mut;
use std::sync::Arc;

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CallNextHookEx, GetParent, HC_ACTION, HHOOK, MSG, PM_REMOVE, SetWindowsHookExW,
    UnhookWindowsHookEx, WH_GETMESSAGE, WM_KEYDOWN, WM_KEYFIRST, WM_KEYLAST, WM_KEYUP,
};

pub(super) use self::drag::Drag;
use super::{Drops, Fallible, Visibility};

/// What the hook knows of one open window.
struct Hooked {
    window: HWND,
    takes_keys: bool,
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
        let window = handle_of(window)?;
        drop::accept_files(windows::Win32::Foundation::HWND(window), drops)?;
        // SAFETY: `on_message` has the signature asked for, and `drop` removes the hook before the
        // library that holds it can be unloaded.
        let hook = unsafe {
            SetWindowsHookExW(WH_GETMESSAGE, Some(on_message), null_mut(), GetCurrentThreadId())
        };
        if hook.is_null() {
            return Err(std::io::Error::last_os_error().into());
        }
        HOOKED.with_borrow_mut(|all| all.push(Hooked { window, takes_keys: false }));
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

fn handle_of(window: &WindowContext) -> Fallible<HWND> {
    match window.window_handle().map_err(|error| error.to_string())?.as_raw() {
        RawWindowHandle::Win32(handle) => Ok(handle.hwnd.get() as HWND),
        _ => Err("it is not a Win32 window".into()),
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
    let leaves_keys = |all: &RefCell<Vec<Hooked>>| {
        let is_it = |it: &Hooked| it.window == message.hwnd && !it.takes_keys;
        all.try_borrow().is_ok_and(|all| all.iter().any(is_it))
    };
    let is_key = (WM_KEYFIRST..=WM_KEYLAST).contains(&message.message);
    // Tab, Left and Right.
    let is_always_ours = [WM_KEYDOWN, WM_KEYUP].contains(&message.message)
        && [0x09, 0x25, 0x27].contains(&message.wParam);
    if is_key && !is_always_ours && HOOKED.try_with(leaves_keys) == Ok(true) {
        // SAFETY: the window is open.
        message.hwnd = unsafe { GetParent(message.hwnd) };
    }
}
