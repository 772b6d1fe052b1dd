//! Preview's sounds. The audio thread plays them, so nothing here allocates.

mod music_box;
mod pad;

pub(crate) use music_box::MusicBox;
pub(crate) use pad::Pad;

/// A host may give any number as its sample rate.
fn usable_rate(sample_rate: f32) -> f64 {
    let sample_rate = if sample_rate.is_nan() { 0.0 } else { f64::from(sample_rate) };
    sample_rate.clamp(1e3, 1e6)
}
