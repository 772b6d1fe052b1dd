//! Ctrl-C while files are written: the unfinished ones are removed, and then the signal ends the
//! command as it would have, so that a shell's loop stops too.

use std::ffi::c_int;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::formats::discard_staged_files;

/// The signal that has come, or zero.
static CAUGHT: OnceLock<Arc<AtomicUsize>> = OnceLock::new();

/// To be called before a file is staged. A signal handler may only set a flag, so a thread watches it.
pub(super) fn watch() {
    CAUGHT.get_or_init(|| {
        let caught = Arc::new(AtomicUsize::new(0));
        let watcher = thread::Builder::new().spawn(|| {
            loop {
                thread::sleep(Duration::from_millis(10));
                end_if_caught();
            }
        });
        // With no watcher, the signals are better left as they are.
        if watcher.is_ok() {
            for signal in [SIGINT, SIGTERM] {
                _ = signal_hook::flag::register_usize(signal, Arc::clone(&caught), signal as usize);
            }
        }
        caught
    });
}

pub(super) fn end_if_caught() {
    if let Some(signal @ 1..) = CAUGHT.get().map(|caught| caught.load(Ordering::SeqCst)) {
        discard_staged_files(|| {
            _ = signal_hook::low_level::emulate_default_handler(signal as c_int)
        });
    }
}
