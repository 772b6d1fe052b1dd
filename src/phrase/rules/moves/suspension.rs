//! A chord's third waits: the second or the fourth is there first, and resolves to it.

use super::scene::Scene;
use super::take::Take;
use crate::operad::Chance;
use crate::phrase::layout::{Note, Strike};
use crate::pitch::Classes;

/// A suspension below this key is mud.
const LOWEST: i64 = 53;

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let first = take.nearest()?;
    let cell = scene.cell_at(scene.home(&take.strikes[first]));
    let palette = scene.palette_of(&take.strikes[first]);
    let chord = palette.chord?;
    let third = Classes::default().with(chord.root() + chord.third()?);
    let height = chance
        .weighted(&[(5, 3), (2, 2)])
        .filter(|it| palette.scale.contains(chord.root() + it))?;
    let by = height as i64 - chord.third()? as i64;

    let own = scene.strikes_of(take, cell);
    let with_it = Vec::from_iter(
        own.into_iter().filter(|&it| take.strikes[it].notes.iter().any(|it| third.has(it.pitch))),
    );
    let (&last, earlier) = with_it.split_last()?;
    let waiting =
        if earlier.is_empty() { &with_it[..] } else { &earlier[..earlier.len().div_ceil(2)] };
    let (range, held) = (scene.range(), take.strikes[last].clone());
    for &index in waiting {
        let strike = &mut take.strikes[index];
        let (bottom, is_alone) = (strike.bottom(), strike.notes.len() == 1);
        for note in strike.notes.iter_mut().filter(|it| third.has(it.pitch)) {
            (note.pitch >= LOWEST
                && (is_alone || note.pitch > bottom)
                && range.contains(&(note.pitch + by)))
            .then_some(())?;
            note.pitch += by;
        }
    }
    if earlier.is_empty() {
        // The chord is struck only once, so its third comes in alone, half way through.
        let end = held.end().min(cell.end).min(take.room.end);
        let at = (held.at + (end - held.at).scaled(1, 2)).round(scene.beat());
        (at >= held.at + scene.beat() && at + scene.beat().scaled(3, 4) <= end).then_some(())?;
        for old in held.notes.iter().filter(|it| third.has(it.pitch)) {
            let mut note = Note { pitch: old.pitch, ..scene.note_at(at, held.at, old) };
            note.tone.length =
                Some(held.at + old.tone.length - at).filter(|&it| it >= scene.style.unit)?;
            take.strikes[last]
                .notes
                .iter_mut()
                .filter(|it| it.pitch == old.pitch + by)
                .for_each(|it| it.tone.length = at - held.at);
            take.add(Strike::of(at, note));
        }
    } else {
        let resolves = take.strikes[with_it[waiting.len()]].at;
        for strike in &mut take.strikes[waiting[0]..=waiting[waiting.len() - 1]] {
            let waits = strike.notes.iter_mut().filter(|it| third.has(it.pitch - by));
            waits.for_each(|it| it.tone.length = it.tone.length.min(resolves - strike.at));
        }
    }
    Some(())
}
