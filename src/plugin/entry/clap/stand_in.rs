//! What the framework is given in place of a host that has no extension for windows, as it would
//! abort on opening one. Hosts may know themselves by their address, so each call is relayed with it.

use std::ffi::{c_char, c_void};
use std::ptr::{from_ref, null};

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_host_params};
use clap_sys::ext::thread_check::{CLAP_EXT_THREAD_CHECK, clap_host_thread_check};
use clap_sys::ext::track_info::{CLAP_EXT_TRACK_INFO, clap_host_track_info, clap_track_info};
use clap_sys::host::clap_host;

use super::host::Host;
use super::is;

#[repr(C)]
pub(super) struct StandIn {
    /// First, so that a pointer to it is one to the whole.
    table: clap_host,
    host: &'static clap_host,
    params: Option<&'static clap_host_params>,
    threads: Option<&'static clap_host_thread_check>,
    track: Option<&'static clap_host_track_info>,
}

/// A function that calls the one of the same name in the host, or in one of its extensions.
macro_rules! relay {
    ($table:ident.$function:ident($($argument:ident: $kind:ty),*) -> $answer:ty) => {{
        unsafe extern "C" fn relay(this: *const clap_host, $($argument: $kind),*) -> $answer {
            // SAFETY: `this` is from `as_host`, and the host's function gets the host.
            unsafe {
                let this = &*this.cast::<StandIn>();
                let function = Option::<&_>::from(this.$table).and_then(|it| it.$function);
                function.map_or_else(Default::default, |it| it(this.host, $($argument),*))
            }
        }
        Some(relay)
    }};
}

static PARAMS: clap_host_params = clap_host_params {
    rescan: relay!(params.rescan(flags: u32) -> ()),
    clear: relay!(params.clear(id: u32, flags: u32) -> ()),
    request_flush: relay!(params.request_flush() -> ()),
};

static THREADS: clap_host_thread_check = clap_host_thread_check {
    is_main_thread: relay!(threads.is_main_thread() -> bool),
    is_audio_thread: relay!(threads.is_audio_thread() -> bool),
};

static TRACK: clap_host_track_info =
    clap_host_track_info { get: relay!(track.get(info: *mut clap_track_info) -> bool) };

/// Refuses every request.
static WINDOWS: clap_host_gui = {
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

impl StandIn {
    pub fn new(host: Host) -> Box<Self> {
        let table = clap_host {
            get_extension: Some(Self::extension),
            request_restart: relay!(host.request_restart() -> ()),
            request_process: relay!(host.request_process() -> ()),
            request_callback: relay!(host.request_callback() -> ()),
            ..*host.0
        };
        // SAFETY: those are their types.
        Box::new(unsafe {
            Self {
                table,
                host: host.0,
                params: host.extension(CLAP_EXT_PARAMS),
                threads: host.extension(CLAP_EXT_THREAD_CHECK),
                track: host.extension(CLAP_EXT_TRACK_INFO),
            }
        })
    }

    pub fn as_host(&self) -> *const clap_host {
        from_ref(self).cast()
    }

    /// The framework also asks for latency and voices, which Budwood never changes.
    unsafe extern "C" fn extension(this: *const clap_host, id: *const c_char) -> *const c_void {
        // SAFETY: `this` is from `as_host`, and the framework passes a C string.
        let (this, is) = (unsafe { &*this.cast::<Self>() }, |name| unsafe { is(id, name) });
        match () {
            () if is(CLAP_EXT_GUI) => from_ref(&WINDOWS).cast(),
            () if is(CLAP_EXT_PARAMS) && this.params.is_some() => from_ref(&PARAMS).cast(),
            () if is(CLAP_EXT_THREAD_CHECK) && this.threads.is_some() => from_ref(&THREADS).cast(),
            () if is(CLAP_EXT_TRACK_INFO) && this.track.is_some() => from_ref(&TRACK).cast(),
            () => null(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicPtr, Ordering};

    use super::*;

    #[test]
    fn the_host_is_called_with_its_own_address() {
        static CALLED_WITH: AtomicPtr<clap_host> = AtomicPtr::new(std::ptr::null_mut());
        extern "C" fn note(host: *const clap_host) {
            CALLED_WITH.store(host.cast_mut(), Ordering::Relaxed);
        }
        static OWN: clap_host_params =
            clap_host_params { rescan: None, clear: None, request_flush: Some(note) };
        unsafe extern "C" fn extension(_: *const clap_host, id: *const c_char) -> *const c_void {
            // SAFETY: the stand-in passes a C string.
            if unsafe { is(id, CLAP_EXT_PARAMS) } { from_ref(&OWN).cast() } else { null() }
        }
        // SAFETY: zeros are a valid `clap_host`, and each function gets the stand-in.
        unsafe {
            let host = &*Box::leak(Box::new(clap_host {
                get_extension: Some(extension),
                request_callback: Some(note),
                ..std::mem::zeroed()
            }));
            let stand_in = StandIn::new(Host(host));
            let seen = Host(&*stand_in.as_host());
            assert!(seen.has_windows() && !Host(host).has_windows());
            assert!(seen.extension::<clap_host_thread_check>(CLAP_EXT_THREAD_CHECK).is_none());
            let params = seen.extension::<clap_host_params>(CLAP_EXT_PARAMS).unwrap();
            for function in [seen.0.request_callback, params.request_flush] {
                function.unwrap()(stand_in.as_host());
                let called_with = CALLED_WITH.swap(std::ptr::null_mut(), Ordering::Relaxed);
                assert!(std::ptr::eq(called_with, host));
            }
        }
    }
}
