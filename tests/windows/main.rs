//! What only Windows can show. `cargo xtask windows-tests` runs it under Wine.
#![cfg(windows)]

#[allow(dead_code, reason = "the tests of the bundles use the rest")]
#[path = "../bundle/bench.rs"]
mod bench;
mod window;
