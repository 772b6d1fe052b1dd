//! The built bundles, in a headless host. They are built with the framework's allocation check, so
//! any test aborts if the audio thread allocates or frees.
//!
//! CLAP is always tested. VST3 joins it in `cargo xtask system-tests`, since its host needs libxcb.

mod arrangements;
mod audio;
mod automation;
mod bench;
mod chords;
mod controllers;
mod expression;
mod extremes;
mod frozen;
mod growth;
mod host_services;
mod in_place;
mod inputs;
mod installing;
mod keys;
mod keyswitches;
mod listing;
mod loops;
mod metre;
mod modulation;
mod passing;
mod performances;
mod preview;
mod real_playing;
mod releases;
mod routes;
mod sections;
mod state;
mod timing;
