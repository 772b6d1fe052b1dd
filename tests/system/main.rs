//! Suites that need system packages: `cargo xtask system-tests`. A missing package is a failure.

mod abc;
mod ardour;
#[cfg(target_os = "linux")]
mod bare_source;
#[allow(dead_code, reason = "the tests of the bundles use the rest")]
#[path = "../bundle/bench.rs"]
mod bench;
#[cfg(target_os = "linux")]
mod dawdreamer;
#[cfg(target_os = "linux")]
mod desktop;
#[cfg(target_os = "linux")]
mod window;
#[allow(dead_code, reason = "the tests of the command use the rest")]
#[path = "../cli/workdir.rs"]
mod workdir;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// For tests that play in real time or need the mouse. They take turns.
fn turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}
