//! The chords to offer for a stretch of notes.

use std::cmp::Reverse;

use super::seven_classes;
use crate::harmony::Chord;
use crate::harmony::quality::{NAMED, Quality};
use crate::midi::PlayedNote;
use crate::pitch::RootedScale;
use crate::time::{Span, Ticks};

/// Up to two dozen chords for the notes that sound in `span`: first the key's own, with all of its
/// triads, and then some from outside it. Each group has its best first.
pub(crate) fn likeliest(notes: &[PlayedNote], span: Span, key: &RootedScale) -> Vec<Chord> {
    const RICHER: usize = 9;
    const OUTSIDE: usize = 8;
    /// Triads, sevenths and suspensions.
    const COMMON: usize = 11;

    let time_in_span = |note: &PlayedNote| Span::new(note.start, note.end()).within(span).length();
    let sounding = || notes.iter().filter(|note| time_in_span(note) > Ticks::ZERO);
    let mut time = [0; 12];
    sounding().for_each(|note| time[note.key.class()] += time_in_span(note).0);
    let total = time.iter().sum::<i64>().max(1);
    let lowest = sounding().map(|note| note.key).min().map(|key| key.class());
    // In hundredths of the sound. Tones that are not heard count against a chord.
    let score = |chord: &Chord| {
        let tones = chord
            .tones_from_root()
            .map(|class| if time[class] == 0 { -8 } else { time[class] * 100 / total });
        tones.sum::<i64>() - 10 * i64::from(chord.tones().count())
            + 12 * i64::from(Some(chord.root()) == lowest)
            - 8 * i64::from(!matches!(chord.third(), Some(3 | 4)))
    };

    let (scale, tonic) = (seven_classes(key), key.root.class());
    let roots = || tonic..tonic + 12;
    let qualities =
        NAMED[..COMMON].iter().map(|named| named.1).filter(|&quality| quality != Quality::POWER);
    let mut all: Vec<_> =
        qualities.flat_map(|quality| roots().map(move |root| Chord::on(root, quality))).collect();
    all.sort_by_cached_key(|chord| Reverse(score(chord)));
    let (own, outside): (Vec<_>, Vec<_>) = all
        .into_iter()
        .partition(|chord| chord.tones_from_root().all(|class| scale.contains(class)));

    let mut chords: Vec<_> = roots().filter_map(|root| Chord::triad_in(scale, root)).collect();
    let richer: Vec<_> =
        own.into_iter().filter(|chord| !chords.contains(chord)).take(RICHER).collect();
    chords.extend(richer);
    chords.sort_by_cached_key(|chord| Reverse(score(chord)));
    chords.extend(outside.into_iter().take(OUTSIDE));
    chords
}
