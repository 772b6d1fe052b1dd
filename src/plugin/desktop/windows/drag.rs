//! Drags a file out of the window, through OLE.

use std::fmt::Display;
use std::path::Path;

use nice_plug_egui::baseview::WindowContext;
use windows::Win32::Foundation::{
    DRAGDROP_S_CANCEL, DRAGDROP_S_DROP, DRAGDROP_S_USEDEFAULTCURSORS, S_OK,
};
use windows::Win32::System::Com::IDataObject;
use windows::Win32::System::Ole::{
    DROPEFFECT, DROPEFFECT_COPY, DoDragDrop, IDropSource, IDropSource_Impl,
};
use windows::Win32::System::SystemServices::{MK_LBUTTON, MODIFIERKEYS_FLAGS as Keys};
use windows::Win32::UI::Shell::{BHID_DataObject, IShellItem, SHCreateItemFromParsingName};
use windows_core::{BOOL, HRESULT, HSTRING, implement};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::Controls::WM_MOUSELEAVE;
use windows_sys::Win32::UI::WindowsAndMessaging::{PostMessageW, WM_LBUTTONUP, WM_MOUSEMOVE};

use super::later::Timer;
use super::{Fallible, handle_of};

pub(in crate::plugin::desktop) struct Drag {
    _timer: Timer,
}

impl Drag {
    /// Windows runs the drag in a message loop of its own, which would enter the draw call again.
    pub fn start(
        file: &Path,
        window: &WindowContext,
        failed: impl Fn(&dyn Display) + Clone + 'static,
    ) -> Option<Self> {
        let (file, fails_later) = (file.to_owned(), failed.clone());
        let timer = handle_of(window).and_then(|window| {
            let task = move || {
                run(&file).unwrap_or_else(|cause| fails_later(&cause));
                release_button(window);
            };
            Ok(Timer::start(Box::new(task))?)
        });
        Some(Self { _timer: timer.inspect_err(|cause| failed(cause)).ok()? })
    }
}

/// The shell's own data object has every format that a drag from Explorer has.
fn run(file: &Path) -> Fallible<()> {
    let name = HSTRING::from(std::path::absolute(file)?.as_path());
    let mut effect = DROPEFFECT::default();
    // SAFETY: the framework has started OLE on this thread, and `effect` is writable.
    unsafe {
        let item: IShellItem = SHCreateItemFromParsingName(&name, None)?;
        let data: IDataObject = item.BindToHandler(None, &BHID_DataObject)?;
        Ok(DoDragDrop(&data, &IDropSource::from(Source), DROPEFFECT_COPY, &mut effect).ok()?)
    }
}

/// The drag keeps the release to itself, and the editor would go on thinking that the button is down.
/// The framework drops a release unless the pointer has a place, so it is given one outside.
fn release_button(window: HWND) {
    const ABOVE_AND_LEFT: isize = -1;
    for message in [WM_MOUSEMOVE, WM_LBUTTONUP, WM_MOUSELEAVE] {
        // SAFETY: none of them carries a pointer, and posting to a closed window only fails.
        unsafe { PostMessageW(window, message, 0, ABOVE_AND_LEFT) };
    }
}

#[implement(IDropSource)]
struct Source;

impl IDropSource_Impl for Source_Impl {
    fn QueryContinueDrag(&self, is_escaped: BOOL, keys: Keys) -> HRESULT {
        match (is_escaped.as_bool(), keys.contains(MK_LBUTTON)) {
            (true, _) => DRAGDROP_S_CANCEL,
            (false, true) => S_OK,
            (false, false) => DRAGDROP_S_DROP,
        }
    }

    fn GiveFeedback(&self, _: DROPEFFECT) -> HRESULT {
        DRAGDROP_S_USEDEFAULTCURSORS
    }
}
