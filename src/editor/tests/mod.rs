//! Each workflow, by mouse and keyboard in `egui_kittest`, with the real engine beside the editor.

mod background;
mod chart;
mod chords;
mod controls;
mod dimming;
mod drawing;
mod drops;
mod factory;
mod files;
mod front;
mod guests;
mod hand;
mod in_place;
mod keeping;
mod keyboard;
mod mix;
mod recipes;
mod rig;
mod seeds;
mod shape;
mod song;
mod status;
mod takes;
