//! The host, for what the framework does not ask of it. Main thread.

use std::ffi::CStr;
use std::ptr::null;

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, clap_host_preset_load};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::factory::preset_discovery::CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN;
use clap_sys::host::clap_host;

/// Only for a plugin that has been initialized, and not yet destroyed.
#[derive(Clone, Copy)]
pub(super) struct Host(pub &'static clap_host);

impl Host {
    /// # Safety
    ///
    /// `T` must be the extension that `id` names.
    pub unsafe fn extension<T>(self, id: &CStr) -> Option<&'static T> {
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
