//! A window that takes dropped files through OLE, as a DAW's tracks do.

use std::ffi::OsString;
use std::os::windows::ffi::OsStringExt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use windows::Win32::Foundation::{HWND, POINTL};
use windows::Win32::System::Com::{DVASPECT_CONTENT, FORMATETC, IDataObject, TYMED_HGLOBAL};
use windows::Win32::System::Ole::{
    CF_HDROP, DROPEFFECT, DROPEFFECT_COPY, IDropTarget, IDropTarget_Impl, OleInitialize,
    RegisterDragDrop, ReleaseStgMedium, RevokeDragDrop,
};
use windows::Win32::System::SystemServices::MODIFIERKEYS_FLAGS as Keys;
use windows_core::{Ref, Result, implement};
use windows_sys::Win32::UI::Shell::DragQueryFileW;

use super::{Place, Window};

pub struct Track {
    window: Window,
    pub drops: Arc<Drops>,
}

#[derive(Default)]
pub struct Drops {
    is_offered: AtomicBool,
    files: Mutex<Vec<PathBuf>>,
}

impl Drops {
    /// Whether something is being held over the track.
    pub fn is_offered(&self) -> bool {
        self.is_offered.load(Ordering::Relaxed)
    }

    pub fn files(&self) -> Vec<PathBuf> {
        self.files.lock().unwrap().clone()
    }
}

impl Track {
    /// On it, and clear of the editor.
    pub const PLACE: Place = (1600, 100);

    pub fn open() -> anyhow::Result<Self> {
        let (window, drops) = (Window::new((1500, 0), (200, 200))?, Arc::<Drops>::default());
        let target = IDropTarget::from(Target(Arc::clone(&drops)));
        // SAFETY: the window is this thread's, and `drop` revokes the target while it is open.
        unsafe { OleInitialize(None).and_then(|()| RegisterDragDrop(HWND(window.0), &target)) }?;
        Ok(Self { window, drops })
    }
}

impl Drop for Track {
    fn drop(&mut self) {
        // SAFETY: the window is still open.
        _ = unsafe { RevokeDragDrop(HWND(self.window.0)) };
    }
}

#[implement(IDropTarget)]
struct Target(Arc<Drops>);

impl IDropTarget_Impl for Target_Impl {
    fn DragEnter(
        &self,
        _: Ref<IDataObject>,
        keys: Keys,
        at: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> Result<()> {
        self.DragOver(keys, at, effect)
    }

    fn DragOver(&self, _: Keys, _: &POINTL, effect: *mut DROPEFFECT) -> Result<()> {
        self.0.is_offered.store(true, Ordering::Relaxed);
        // SAFETY: OLE passes a writable effect.
        unsafe { effect.write(DROPEFFECT_COPY) };
        Ok(())
    }

    fn DragLeave(&self) -> Result<()> {
        self.0.is_offered.store(false, Ordering::Relaxed);
        Ok(())
    }

    fn Drop(&self, data: Ref<IDataObject>, _: Keys, _: &POINTL, _: *mut DROPEFFECT) -> Result<()> {
        self.0.files.lock().unwrap().push(first_file(data.ok()?)?);
        self.DragLeave()
    }
}

fn first_file(data: &IDataObject) -> Result<PathBuf> {
    let format = FORMATETC {
        cfFormat: CF_HDROP.0,
        ptd: std::ptr::null_mut(),
        dwAspect: DVASPECT_CONTENT.0,
        lindex: -1,
        tymed: TYMED_HGLOBAL.0 as u32,
    };
    let mut name = [0; 1024];
    // SAFETY: the medium is of the kind that was asked for, and `name` has the length that is stated.
    let length = unsafe {
        let mut medium = data.GetData(&format)?;
        let length = DragQueryFileW(medium.u.hGlobal.0, 0, name.as_mut_ptr(), name.len() as u32);
        ReleaseStgMedium(&mut medium);
        length
    };
    Ok(OsString::from_wide(&name[..length as usize]).into())
}
