//! A drummer's limb, or a voice of a keyboard part, that is steadily early or late.

use std::collections::BTreeMap;

use super::EARLIEST;
use crate::midi::{Key, PlayedNote};
use crate::time::Ticks;

/// A smaller lag fits the coarse grids as it is.
const LEAST_LAG: Ticks = Ticks(45);
/// How far the notes of a steady voice may be from its lag.
const STEADY: Ticks = Ticks(35);

/// The notes, in order, with each steady lag taken out.
pub(super) fn in_time(notes: &[PlayedNote], is_a_kit: bool) -> Vec<PlayedNote> {
    let mut offsets: BTreeMap<Key, Vec<Ticks>> = BTreeMap::new();
    // Only eighths are a measure: what lies beside a sixteenth may be swing or a triplet.
    for note in notes {
        let offset = note.start - note.start.round(Ticks::EIGHTH);
        let is_a_grace_note = !is_a_kit && offset < Ticks::ZERO && note.length <= EARLIEST;
        if offset.abs() < EARLIEST && !is_a_grace_note {
            offsets.entry(note.key).or_default().push(offset);
        }
    }
    let lags = if is_a_kit { lags_of_drums(offsets) } else { lag_of_a_voice(offsets) };
    let lag = |note: &PlayedNote| lags.get(&note.key).copied().unwrap_or_default();
    let mut notes: Vec<_> = notes.iter().map(|note| note.moved(-lag(note))).collect();
    notes.sort_unstable();
    notes
}

/// Each drum has a lag of its own.
fn lags_of_drums(offsets: BTreeMap<Key, Vec<Ticks>>) -> BTreeMap<Key, Ticks> {
    let lags = offsets.into_iter().filter_map(|(key, offsets)| Some((key, steady_lag(offsets)?)));
    lags.collect()
}

/// A voice moves from key to key, so the keys that lag must do so together.
fn lag_of_a_voice(mut offsets: BTreeMap<Key, Vec<Ticks>>) -> BTreeMap<Key, Ticks> {
    let on_time: Vec<_> = offsets
        .extract_if(.., |_, offsets| offsets.iter().any(|offset| offset.abs() < LEAST_LAG))
        .map(|(key, _)| key)
        .collect();
    let lag = steady_lag(offsets.values().flatten().copied().collect());
    let (Some(lag), Some(low), Some(high)) = (lag, offsets.keys().min(), offsets.keys().max())
    else {
        return BTreeMap::new();
    };
    let register = (low.get()..=high.get()).map(|key| Key::clamped(key.into()));
    register.filter(|key| !on_time.contains(key)).map(|key| (key, lag)).collect()
}

/// The median, if there are several offsets and three in four are near it.
fn steady_lag(mut offsets: Vec<Ticks>) -> Option<Ticks> {
    offsets.sort_unstable();
    let median = *offsets.get(offsets.len() / 2)?;
    let near = offsets.iter().filter(|&&offset| (offset - median).abs() <= STEADY).count();
    (near >= 2 && near * 4 >= offsets.len() * 3).then_some(median)
}

/// Whether drums are struck again at the pace of 32nds, more often than a stray bounce explains.
pub(super) fn has_rolls(notes: &[PlayedNote]) -> bool {
    let pace = Ticks(60)..=Ticks(140);
    let mut last = BTreeMap::new();
    let is_fast = |note: &&PlayedNote| {
        last.insert(note.key, note.start).is_some_and(|last| pace.contains(&(note.start - last)))
    };
    notes.iter().filter(is_fast).count() > 2.max(notes.len() / 16)
}
