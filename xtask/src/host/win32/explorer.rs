//! Drops a file through OLE, as Explorer does.

use std::path::Path;

use anyhow::Result;
use windows::Win32::Foundation::{DRAGDROP_S_DROP, DRAGDROP_S_USEDEFAULTCURSORS};
use windows::Win32::System::Com::IDataObject;
use windows::Win32::System::Ole::{
    DROPEFFECT, DROPEFFECT_COPY, DoDragDrop, IDropSource, IDropSource_Impl, OleInitialize,
};
use windows::Win32::System::SystemServices::MODIFIERKEYS_FLAGS as Keys;
use windows::Win32::UI::Shell::{BHID_DataObject, IShellItem, SHCreateItemFromParsingName};
use windows_core::{BOOL, HRESULT, HSTRING, implement};

use super::{Place, input};

/// Says whether the window at that place took it.
pub fn drop_file(file: &Path, place: Place) -> Result<bool> {
    input::point_at(place);
    let mut effect = DROPEFFECT::default();
    // SAFETY: OLE is started first, and `effect` is writable.
    unsafe {
        OleInitialize(None)?;
        let item: IShellItem = SHCreateItemFromParsingName(&HSTRING::from(file), None)?;
        let data: IDataObject = item.BindToHandler(None, &BHID_DataObject)?;
        DoDragDrop(&data, &IDropSource::from(DropsAtOnce), DROPEFFECT_COPY, &mut effect).ok()?;
    }
    Ok(effect == DROPEFFECT_COPY)
}

#[implement(IDropSource)]
struct DropsAtOnce;

impl IDropSource_Impl for DropsAtOnce_Impl {
    fn QueryContinueDrag(&self, _: BOOL, _: Keys) -> HRESULT {
        DRAGDROP_S_DROP
    }

    fn GiveFeedback(&self, _: DROPEFFECT) -> HRESULT {
        DRAGDROP_S_USEDEFAULTCURSORS
    }
}
