//! Suites that need system packages: `cargo test --features system-tests --test system`. A missing
//! package is a failure.

mod abc;
#[path = "../cli/desk.rs"]
mod desk;
