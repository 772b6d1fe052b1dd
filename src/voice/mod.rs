//! Preview's sounds. The audio thread plays them, so nothing here allocates.

mod pad;
mod patch;
mod sounding;
mod synth;
#[cfg(test)]
mod tests;
mod timbre;

pub(crate) use pad::Pad;
pub(crate) use synth::{Synth, limit};
pub(crate) use timbre::Timbre;

/// A host may give any number as its sample rate.
fn usable_rate(sample_rate: f32) -> f64 {
    let sample_rate = if sample_rate.is_nan() { 0.0 } else { f64::from(sample_rate) };
    sample_rate.clamp(1e3, 1e6)
}
