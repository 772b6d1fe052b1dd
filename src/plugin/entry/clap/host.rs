//! The host, for what the framework does not ask of it. Main thread.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, clap_host_preset_load};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::factory::preset_discovery::CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN;
use clap_sys::host::clap_host;

use super::is;

/// Only for a plugin that has been initialized, and not yet destroyed.
#[derive(Clone, Copy)]
pub(super) struct Host(pub &'static clap_host);

impl Host {
    /// # Safety
    ///
    /// `T` must be the extension that `id` names.
    unsafe fn extension<T>(self, id: &CStr) -> Option<&'static T> {
        // SAFETY: the host's function gets the host, and an extension lasts as long as that does.
        unsafe { self.0.get_extension?(self.0, id.as_ptr()).cast::<T>().as_ref() }
    }

    pub fn has_windows(self) -> bool {
        // SAFETY: that is its type.
        unsafe { self.extension::<clap_host_gui>(CLAP_EXT_GUI).is_some() }
    }

    pub fn mark_dirty(self) {
        // SAFETY: that is its type, and its function gets the host.
        unsafe {
            let state = self.extension::<clap_host_state>(CLAP_EXT_STATE);
            state.and_then(|it| it.mark_dirty).inspect(|mark| mark(self.0));
        }
    }

    pub fn announce_preset(self, key: &CStr) {
        // SAFETY: those are their types, and their functions get the host.
        unsafe {
            let params = self.extension::<clap_host_params>(CLAP_EXT_PARAMS);
            params.and_then(|it| it.rescan).inspect(|it| it(self.0, CLAP_PARAM_RESCAN_VALUES));
            let presets = self.extension::<clap_host_preset_load>(CLAP_EXT_PRESET_LOAD);
            if let Some(loaded) = presets.and_then(|it| it.loaded) {
                loaded(self.0, CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN, null(), key.as_ptr());
            }
        }
        self.mark_dirty();
    }
}

/// A host that has no extension for windows, with one that refuses every request. The framework
/// aborts on opening a window without it. The host knows this copy by its `host_data`.
#[repr(C)]
pub(super) struct WithWindows {
    /// First, so that a pointer to it is one to the whole.
    copy: clap_host,
    host: Host,
}

static REFUSING: clap_host_gui = {
    extern "C" fn ignore(_: *const clap_host) {}
    extern "C" fn refuse(_: *const clap_host) -> bool {
        false
    }
    extern "C" fn refuse_size(_: *const clap_host, _: u32, _: u32) -> bool {
        false
    }
    extern "C" fn closed(_: *const clap_host, _: bool) {}
    clap_host_gui {
        resize_hints_changed: Some(ignore),
        request_resize: Some(refuse_size),
        request_show: Some(refuse),
        request_hide: Some(refuse),
        closed: Some(closed),
    }
};

impl WithWindows {
    pub fn new(host: Host) -> Box<Self> {
        Box::new(Self { copy: clap_host { get_extension: Some(Self::extension), ..*host.0 }, host })
    }

    pub fn as_host(&self) -> *const clap_host {
        std::ptr::from_ref(self).cast()
    }

    unsafe extern "C" fn extension(this: *const clap_host, id: *const c_char) -> *const c_void {
        // SAFETY: `this` is from `as_host`, and the framework passes a C string.
        unsafe {
            let host = (*this.cast::<Self>()).host.0;
            match host.get_extension {
                _ if is(id, CLAP_EXT_GUI) => (&raw const REFUSING).cast(),
                own => own.map_or(null(), |it| it(host, id)),
            }
        }
    }
}
