//! A singer holds a long note on into the rest after it, or lets it go to take a breath.

use super::scene::Scene;
use super::take::Take;
use crate::operad::Chance;
use crate::time::Ticks;

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let length = |&index: &usize| take.strikes[index].end() - take.strikes[index].at;
    let index = take
        .within(take.room)
        .max_by_key(length)
        .filter(|it| length(it) >= scene.beat().scaled(3, 4))?;
    let (strike, unit) = (&take.strikes[index], scene.style.unit);
    let next = take.next_after(strike.at).unwrap_or(scene.length);
    // It is not held into a chord that has no place for it.
    let (chord, _) = scene.chord_at(strike.end() - Ticks::ONE);
    let is_welcome = !scene.is_guessing() && scene.chord_at(chord.end).1.tones.has(strike.top());
    let latest = if is_welcome { next } else { next.min(chord.end) };
    let is_open = |by: Ticks| {
        strike.end() + by <= latest.max(strike.end())
            && length(&index) + by >= length(&index).scaled(2, 3)
    };
    let ways = [(1, 12), (2, 9), (4, 4), (-1, 3), (-2, 1)]
        .map(|(units, odds)| (unit * units, odds * usize::from(is_open(unit * units))));
    // Many notes have no room to grow, and would otherwise only ever shrink.
    let by = chance.weighted(&ways).filter(|&by| by > Ticks::ZERO || chance.odds(1, 2))?;
    for note in &mut take.strikes[index].notes {
        (note.tone.length, note.tone.tie) = ((note.tone.length + by).max(unit), 0);
    }
    Some(())
}
