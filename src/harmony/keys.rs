//! Names the chord that some held keys make. It does not allocate, so the audio thread may do it.

use super::Chord;
use super::quality::{NAMED, Quality};
use crate::pitch::Classes;

// What counts against a reading. A place further down the list of named qualities counts 1.
const INVERSION: u32 = 24;
const SLASH_BASS: u32 = 22;
const NO_FIFTH: u32 = 18;
const NO_NINTH: u32 = 8;
const MISSING_TONE: u32 = 60;
const EXTRA_TONE: u32 = 50;

impl Chord {
    /// The chord of the MIDI keys whose bits are set, over the lowest as its bass. A fifth that was
    /// left out is put in, and one key alone is a major chord.
    pub fn of_keys(keys: u128) -> Option<Self> {
        if keys == 0 {
            return None;
        }
        let lowest = keys.trailing_zeros() as usize;
        let whole = best_reading(classes_of(keys), lowest % 12);
        let over_bass = upper_classes(keys, lowest).map(|upper| {
            let (cost, chord) = best_reading(upper, lowest % 12);
            (cost - INVERSION + SLASH_BASS, chord)
        });
        let (_, chord) = over_bass.filter(|over| over.0 < whole.0).unwrap_or(whole);
        Some(chord.with_bass(lowest))
    }

    /// As [`Self::of_keys`], but one key alone, or in octaves, is the triad that `scale` has on it.
    pub fn of_keys_in(keys: u128, scale: Classes) -> Option<Self> {
        let chord = Self::of_keys(keys)?;
        let is_one_key = classes_of(keys).count() == 1;
        let own = is_one_key.then(|| Self::triad_in(scale, chord.root())).flatten();
        own.or(Some(chord))
    }

    /// The triad on `root` that lies in `scale`.
    pub(super) fn triad_in(scale: Classes, root: usize) -> Option<Self> {
        let triads = [Quality::MAJOR, Quality::MINOR, Quality::DIMINISHED, Quality::AUGMENTED];
        let fits = |triad: &Quality| triad.heights().all(|height| scale.contains(root + height));
        triads.into_iter().find(fits).map(|triad| Self::on(root, triad))
    }
}

pub(super) fn classes_of(keys: u128) -> Classes {
    const EVERY_C: u128 = 0x01_001_001_001_001_001_001_001_001_001_001;
    (0..12).filter(|class| keys & EVERY_C << class != 0).collect()
}

/// The chord above a bass that stands apart from it, as in F/G. The bass may be doubled.
fn upper_classes(keys: u128, lowest: usize) -> Option<Classes> {
    let above = keys >> lowest & !(1 | 1 << 12);
    let upper = classes_of(above << lowest);
    (above.trailing_zeros() >= 5 && upper.count() >= 3 && !upper.contains(lowest)).then_some(upper)
}

/// The cheapest way to name `heard`, which is not empty, and its cost.
fn best_reading(heard: Classes, bass: usize) -> (u32, Chord) {
    let mut best = (u32::MAX, Chord::on(bass, Quality::MAJOR));
    for root in (bass..bass + 12).filter(|&root| heard.contains(root)) {
        let played: Quality = (0..12).filter(|height| heard.contains(root + height)).collect();
        for (rarity, (_, named)) in (0..).zip(NAMED) {
            let at_least = rarity
                + INVERSION * u32::from(root != bass)
                + EXTRA_TONE * played.count_outside(named);
            if at_least >= best.0 {
                continue;
            }
            let lacks = |height| named.has(height) && !played.has(height);
            let (no_fifth, no_ninth) =
                (lacks(7), lacks(2) && named.count_outside(Quality::POWER) > 3);
            let missing = named.count_outside(played) - u32::from(no_fifth) - u32::from(no_ninth);
            let cost = at_least
                + NO_FIFTH * u32::from(no_fifth)
                + NO_NINTH * u32::from(no_ninth)
                + MISSING_TONE * missing;
            if cost < best.0 {
                let quality = if no_fifth { played.with(7) } else { played };
                best = (cost, Chord::on(root, quality));
            }
        }
    }
    if heard.count() == 1 { (0, Chord::on(bass, Quality::MAJOR)) } else { best }
}
