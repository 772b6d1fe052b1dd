//! The entry points that hosts load. Each format's stands between the host and the framework's
//! wrapper, passes nearly every call on as it is, and mends the few that the framework gets wrong.

#![allow(unsafe_code, reason = "hosts call these functions with raw pointers")]

mod clap;
mod spare_audio;
mod vst3;
