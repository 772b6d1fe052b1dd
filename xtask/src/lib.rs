//! What `cargo xtask`, the tests and the benchmarks share: Budwood's bundles, and a headless host
//! that plays them. It knows Budwood only from outside, as any host does.
#![allow(missing_docs, reason = "it is no library for others, and its names say enough")]

pub mod bundles;
pub mod clip;
pub mod host;
pub mod install;
pub mod requirements;
