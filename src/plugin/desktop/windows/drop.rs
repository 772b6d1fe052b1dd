//! Takes files that are dragged onto the window, through OLE.

use std::cell::RefCell;
use std::ffi::OsString;
use std::os::windows::ffi::OsStringExt;
use std::path::PathBuf;
use std::ptr::null_mut;

use windows::Win32::Foundation::{HWND, POINTL};
use windows::Win32::System::Com::{DVASPECT_CONTENT, FORMATETC, IDataObject, TYMED_HGLOBAL};
use windows::Win32::System::Ole::{
    CF_HDROP, DROPEFFECT, DROPEFFECT_COPY, DROPEFFECT_NONE, IDropTarget, IDropTarget_Impl,
    RegisterDragDrop, ReleaseStgMedium, RevokeDragDrop,
};
use windows::Win32::System::SystemServices::MODIFIERKEYS_FLAGS as Keys;
use windows_core::{Ref, Result, implement};
use windows_sys::Win32::Foundation::POINT;
use windows_sys::Win32::Graphics::Gdi::ScreenToClient;
use windows_sys::Win32::UI::Shell::DragQueryFileW;

use crate::plugin::desktop::Drops;

/// Takes the place of the framework's target, which refuses everything. The framework revokes ours
/// as the window closes.
pub(super) fn accept_files(window: HWND, drops: Drops) -> Result<()> {
    let target = IDropTarget::from(Target { window, drops, files: RefCell::default() });
    // SAFETY: the window is open and is this thread's, for which the framework has started OLE.
    unsafe { RevokeDragDrop(window).and_then(|()| RegisterDragDrop(window, &target)) }
}

#[implement(IDropTarget)]
struct Target {
    window: HWND,
    drops: Drops,
    /// Those of the drag that is over the window.
    files: RefCell<Vec<PathBuf>>,
}

impl Target {
    /// Tells the drag's source whether its files are wanted, and if so passes them to `report`.
    fn offer(
        &self,
        place: &POINTL,
        effect: *mut DROPEFFECT,
        report: fn(&Drops, egui::Pos2, Vec<PathBuf>),
    ) -> Result<()> {
        let files = self.files.borrow().clone();
        let is_wanted = self.drops.accepts(&files);
        let mut place = POINT { x: place.x, y: place.y };
        // SAFETY: `place` is writable, and so is the effect that OLE has passed.
        unsafe {
            ScreenToClient(self.window.0, &mut place);
            effect.write(if is_wanted { DROPEFFECT_COPY } else { DROPEFFECT_NONE });
        }
        if is_wanted {
            report(&self.drops, egui::pos2(place.x as f32, place.y as f32), files);
        }
        Ok(())
    }
}

impl IDropTarget_Impl for Target_Impl {
    fn DragEnter(
        &self,
        data: Ref<IDataObject>,
        _: Keys,
        place: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> Result<()> {
        self.files.replace(data.as_ref().map(files_in).unwrap_or_default());
        self.offer(place, effect, Drops::hover)
    }

    fn DragOver(&self, _: Keys, place: &POINTL, effect: *mut DROPEFFECT) -> Result<()> {
        self.offer(place, effect, Drops::hover)
    }

    fn DragLeave(&self) -> Result<()> {
        self.drops.leave();
        Ok(())
    }

    fn Drop(
        &self,
        _: Ref<IDataObject>,
        _: Keys,
        place: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> Result<()> {
        self.offer(place, effect, Drops::release)
    }
}

/// None, if what is dragged is something else.
fn files_in(data: &IDataObject) -> Vec<PathBuf> {
    const COUNT: u32 = u32::MAX;
    let format = FORMATETC {
        cfFormat: CF_HDROP.0,
        ptd: null_mut(),
        dwAspect: DVASPECT_CONTENT.0,
        lindex: -1,
        tymed: TYMED_HGLOBAL.0 as u32,
    };
    // SAFETY: the medium is of the kind that was asked for, and is valid until it is released. Each
    // buffer has the length that is stated.
    unsafe {
        let Ok(mut medium) = data.GetData(&format) else { return Vec::new() };
        let dropped = medium.u.hGlobal.0;
        let file = |index| {
            let length = DragQueryFileW(dropped, index, null_mut(), 0);
            let mut name = vec![0; length as usize + 1];
            DragQueryFileW(dropped, index, name.as_mut_ptr(), length + 1);
            PathBuf::from(OsString::from_wide(&name[..length as usize]))
        };
        let files = (0..DragQueryFileW(dropped, COUNT, null_mut(), 0)).map(file).collect();
        ReleaseStgMedium(&mut medium);
        files
    }
}
