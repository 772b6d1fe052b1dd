//! All that Budwood knows of its older releases, so that what they stored opens whole.
//!
//! A parameter or a field that an older song or preset lacks gets the value that plays the notes of
//! a Budwood without it. Presets are of format 1, and saved state is of format 2.

use serde::Deserialize;
use serde_json::Value;

use crate::capture::Seed;
use crate::harmony::upgraded;
use crate::settings::{CustomGrowth, Ending, Fit, Input, PartChoice, Route, Settings};
use crate::time::{Span, Ticks};

/// What a saved song, a favourite or a preset means by a parameter that it does not name.
pub(crate) const UNNAMED: Settings = Settings {
    input: Input::Latch,
    part: PartChoice::Plain,
    fit: Fit::Off,
    custom_growth: CustomGrowth::Paper,
    ending: Ending::Free,
    route: Route::Fixed,
    ..Settings::DEFAULT
};

/// Format 1 had another name for a locked note's `is_lower`. It also read typed chords
/// otherwise. Both are in the material, in favourites and in the history.
pub(crate) fn from_state_format_1(mut saved: Value) -> Value {
    let document = &saved["document"];
    let seed =
        Seed::deserialize(&document["material"]["seed"]).ok().filter(|it| it.check().is_ok());
    let anchor = Ticks(document["anchor"]["current"].as_i64().unwrap_or(0));
    let anchor = anchor.clamp(Span::ALWAYS.start, Span::ALWAYS.end);
    let (music, metre) = seed.map(|it| (it.bars().moved(anchor), it.metre())).unwrap_or_default();
    let mut open = vec![&mut saved];
    while let Some(value) = open.pop() {
        match value {
            Value::Array(items) => open.extend(items),
            Value::Object(fields) => {
                if let Some(is_lower) = fields.remove("rides") {
                    fields.insert("is_lower".into(), is_lower);
                }
                if let Some(Value::String(text)) = fields.get_mut("typed") {
                    *text = upgraded(text, music, metre);
                }
                open.extend(fields.values_mut());
            }
            _ => {}
        }
    }
    saved
}
