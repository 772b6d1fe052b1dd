//! A bass note leaps to the octave or the fifth, or comes back to the root. Now and then a whole
//! chord is played an octave away.

use super::scene::Scene;
use super::take::Take;
use crate::operad::Chance;
use crate::phrase::analysis::Accent;
use crate::pitch::Classes;

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let index = take.nearest()?;
    let cell = scene.cell_at(scene.home(&take.strikes[index]));
    let (own, range) = (scene.strikes_of(take, cell), scene.range());
    if scene.opens_a_chord(&take.strikes, index) {
        let (low, high) = scene.compass().into_inner();
        let by = chance.pick(&[-12, 12]).filter(|_| own.len() <= scene.appetite + 1)?;
        for note in take.strikes[index..=*own.last()?].iter_mut().flat_map(|it| &mut it.notes) {
            note.pitch = Some(note.pitch + by)
                .filter(|it| (low - 2..=high + 5).contains(it) && range.contains(it))?;
        }
        return Some(());
    }
    let stated = take.strikes.iter().find(|it| cell.contains(scene.home(it)))?;
    let (root, palette, strike) = (stated.bottom(), scene.palette_of(stated), &take.strikes[index]);
    let fifth = palette
        .chord
        .and_then(|it| Some(Classes::default().with(it.root() + it.fifth()?)))
        .filter(|&it| it & palette.tones == it);
    // The octave is a pop between the beats, and the fifth leans on one.
    let is_light = scene.accent(strike.at) < Accent::Beat;
    let is_short = usize::from(strike.end() - strike.at <= scene.beat());
    let pitches = [
        (Some(root), 24),
        (Some(root + 12), if is_light { 5 } else { 2 }),
        (Some(root - 12), 2),
        (fifth.map(|it| it.next(root, 1)), 4 * is_short),
        (fifth.map(|it| it.next(root, -1)), 4 * is_short),
    ];
    let may_peak = scene.lean.lift > 0 || chance.odds(1, 4);
    let is_open = |it: i64| {
        it != strike.bottom() && range.contains(&it) && (may_peak || it <= *scene.compass().end())
    };
    let pitch = chance
        .weighted(&pitches.map(|(it, odds)| (it, odds * usize::from(it.is_some_and(is_open)))))??;
    // Notes that were repeated may go together, and a whole figure may come back to the root.
    let old = strike.bottom();
    let goes_along = |it: i64| if pitch == root { it != root } else { it == old };
    let alike = own
        .iter()
        .filter(|&&it| it >= index)
        .take_while(|&&it| goes_along(take.strikes[it].bottom()))
        .count();
    let most = alike.min(scene.appetite).clamp(1, 4);
    let count = if pitch == root { most } else { 1 + chance.below(most) };
    for strike in &mut take.strikes[index..index + count] {
        strike.notes.drain(..strike.notes.len() - 1);
        strike.notes[0].pitch = pitch;
    }
    Some(())
}
