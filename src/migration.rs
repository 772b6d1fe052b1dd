//! All that Budwood knows of its older releases, so that what they stored opens whole.
//!
//! Songs and presets are still of format 1. Each release has only added parameters and fields, and
//! one that is missing gets the value that plays the notes of a Budwood without it.

use crate::settings::{CustomGrowth, Ending, Fit, Input, Route, Settings};

/// What a saved song, a favourite or a preset means by a parameter that it does not name.
pub(crate) const UNNAMED: Settings = Settings {
    input: Input::Latch,
    fit: Fit::Off,
    custom_growth: CustomGrowth::Paper,
    ending: Ending::Free,
    route: Route::Fixed,
    ..Settings::DEFAULT
};
