//! Each workflow, by mouse and keyboard in `egui_kittest`, with the real engine beside the editor.

mod chords;
mod controls;
mod files;
mod keeping;
mod rig;
mod seeds;
mod status;
