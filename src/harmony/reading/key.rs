//! Finds the key along with the chords. Scores are hundredths of a log of the odds.

use super::beats::Beats;
use super::chord_evidence::ChordEvidence;
use super::texture::Texture;
use super::{bass, blocks, carried, part};
use crate::harmony::Timeline;
use crate::midi::PlayedNote;
use crate::pitch::{Classes, Evidence, FoundKey, NamedScale};
use crate::time::{Metre, Ticks};

/// What a melody's pitch says for a key signature, by its height above the major tonic. It is
/// weighed by the square root of its share of the sound, so being heard at all counts for much.
const MELODY: [i64; 12] = [766, -294, 139, -273, 949, -358, -1001, 489, 129, 370, -844, -72];
/// Other parts favour no degree as melodies do, but keep to the key.
const ACCOMPANIMENT: [i64; 12] = [0, -900, 0, -900, 0, 0, -900, 0, -600, 0, -900, 0];
/// For the signature that [`Evidence`] finds, which unlike the profile looks for a tonic.
const TONIC_VOTE: i64 = 100;
/// The most that notes can say against a progression's key, as they may be written for another.
const NOTES_AT_MOST: i64 = 600;

/// Each scale, how far above its root the major tonic of its signature is, and how rare it is.
const SCALES: [(NamedScale, usize, i64); 7] = [
    (NamedScale::MAJOR, 0, 0),
    (NamedScale::MINOR, 3, 20),
    (NamedScale::HARMONIC_MINOR, 3, 120),
    (NamedScale::DORIAN, 10, 420),
    (NamedScale::MIXOLYDIAN, 5, 420),
    (NamedScale::PHRYGIAN, 8, 600),
    (NamedScale::LYDIAN, 7, 700),
];

/// The key of `notes`, or of the given `chords` together with them, on `root` if that is given.
pub(crate) fn find_key(
    notes: &[PlayedNote],
    metre: Metre,
    chords: Option<&Timeline>,
    root: Option<usize>,
) -> FoundKey {
    find_as(Texture::of(notes), notes, metre, chords, root)
}

pub(super) fn find_as(
    texture: Texture,
    notes: &[PlayedNote],
    metre: Metre,
    chords: Option<&Timeline>,
    root: Option<usize>,
) -> FoundKey {
    let last_start = notes.last().map_or(Ticks::ZERO, |note| note.start);
    let is_figure = last_start < metre.bar() - Ticks::SIXTY_FOURTH;
    let heard: Classes = notes.iter().map(|note| note.key.class()).collect();
    if let Some(given) = chords.and_then(ChordEvidence::of) {
        // A figure is there to be moved to the chords, so its own pitches say nothing.
        return key_of_chords(&given, if is_figure { &[] } else { notes }, texture, root);
    }
    let plain = || Evidence::new(notes, metre).key(root);
    if is_figure || heard.count() < 3 {
        return plain();
    }
    let length = (last_start + Ticks::ONE).ceil(metre.bar());
    let beats = || Beats::new(notes, length, metre);
    let changes = match texture {
        Texture::Part => {
            blocks::read(notes, metre).unwrap_or_else(|| part::read(&beats(), None, false))
        }
        Texture::Bass => bass::read_roots(&beats()),
        Texture::Melody if root.is_some() || heard.count() < 4 => return plain(),
        Texture::Melody => return key_of_melody(notes, heard, plain()),
    };
    ChordEvidence::of(&carried(changes, length))
        .map_or_else(plain, |read| key_of_chords(&read, notes, texture, root))
}

fn key_of_chords(
    chords: &ChordEvidence,
    notes: &[PlayedNote],
    texture: Texture,
    root: Option<usize>,
) -> FoundKey {
    let profile = if texture == Texture::Melody { &MELODY } else { &ACCOMPANIMENT };
    let signatures = signature_scores(notes, profile);
    let mut best = (i64::MIN, 0, NamedScale::MAJOR);
    for (scale, above, rarity) in SCALES {
        let heights = Classes::of_named(scale, 0);
        for root in root.map_or(0..12, |root| root % 12..root % 12 + 1) {
            let notes = signatures[(root + above) % 12].max(-NOTES_AT_MOST);
            let score = chords.fit(scale, heights, root) + notes - rarity;
            if score > best.0 {
                best = (score, root, scale);
            }
        }
    }
    FoundKey::new(
        best.1,
        best.2,
        chords.heard().chain(notes.iter().map(|note| note.key.class())).collect(),
    )
}

/// `plain` is the key that [`Evidence`] finds.
fn key_of_melody(notes: &[PlayedNote], heard: Classes, plain: FoundKey) -> FoundKey {
    let above = SCALES.iter().find(|row| row.0 == plain.scale).map_or(0, |row| row.1);
    let plain_signature = (plain.root + above) % 12;
    let scores = signature_scores(notes, &MELODY);
    let score = |&tonic: &usize| scores[tonic] + TONIC_VOTE * i64::from(tonic == plain_signature);
    let signature = (0..12).max_by_key(score).unwrap_or(0);

    let ends = || [notes.first(), notes.last()].into_iter().flatten().map(|note| note.key.class());
    let ends_on = |root: usize| ends().filter(|&class| class == root).count();
    let scale = Classes::of_named(plain.scale, plain.root);
    let holds_all = (0..12).all(|class| scale.contains(class) || !heard.contains(class));
    let is_kept = match plain.scale {
        NamedScale::MAJOR | NamedScale::MINOR => signature == plain_signature,
        NamedScale::HARMONIC_MINOR => signature == plain_signature || holds_all,
        _ => {
            ends_on(plain.root) == 2 && holds_all
                || ends_on(plain.root) > 0 && signature == plain_signature
        }
    };
    if is_kept {
        return plain;
    }
    let (shares, minor) = (shares(notes), (signature + 9) % 12);
    let as_tonic =
        |root: usize| shares[root] + shares[(root + 7) % 12] / 2 + 100 * ends_on(root) as i64;
    if as_tonic(minor) > as_tonic(signature) {
        FoundKey::new(minor, NamedScale::MINOR, heard)
    } else {
        FoundKey::new(signature, NamedScale::MAJOR, heard)
    }
}

/// Each pitch class's share of the sound, in thousandths.
fn shares(notes: &[PlayedNote]) -> [i64; 12] {
    let mut time = [0; 12];
    for note in notes {
        time[note.key.class()] += note.length.clamp(Ticks::SIXTEENTH, Ticks::QUARTER * 2).0;
    }
    let total = time.iter().sum::<i64>().max(1);
    time.map(|time| time * 1000 / total)
}

/// How well each key signature suits the notes, by its major tonic. The best scores zero.
fn signature_scores(notes: &[PlayedNote], profile: &[i64; 12]) -> [i64; 12] {
    let weights = shares(notes).map(|share| (share * 1000).isqrt());
    let score = |tonic: usize| {
        (0..12).map(|height| profile[height] * weights[(tonic + height) % 12]).sum::<i64>() / 1000
    };
    let scores: [i64; 12] = std::array::from_fn(score);
    let best = scores.into_iter().max().unwrap_or(0);
    scores.map(|score| score - best)
}
