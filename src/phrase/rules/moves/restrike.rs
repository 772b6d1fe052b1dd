//! Another comping rhythm: a chord or a note is struck once more, or a little earlier or later.

use super::scene::Scene;
use super::take::Take;
use crate::capture::Part;
use crate::operad::Chance;
use crate::phrase::analysis::Accent;
use crate::phrase::layout::Strike;
use crate::time::{Span, Ticks};

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let cell = scene.cell_at(take.focus);
    let near = Span::around(take.focus, scene.beat()).within(cell).within(take.room);
    let odds = |at: Ticks| match scene.accent(at) {
        Accent::Light => 1,
        Accent::Offbeat => 2,
        Accent::Beat | Accent::Downbeat => 5,
    };
    let free = scene
        .style
        .places_in(near)
        .filter(|&at| take.strikes.iter().all(|it| (it.at - at).abs() >= scene.style.unit));
    let at = chance
        .weighted(&Vec::from_iter(free.map(|at| (at, odds(at)))))
        .filter(|_| !scene.style.is_a_pad)?;
    let before = take.before(at).filter(|&it| {
        cell.contains(scene.home(&take.strikes[it])) && scene.home(&take.strikes[it]) < at
    })?;
    let end = take.next_after(at).unwrap_or(cell.end).min(cell.end);

    let is_beside = |index: usize| {
        take.strikes.get(index).is_some_and(|it| {
            take.room.contains(it.at)
                && (it.at - at).abs() <= Ticks::EIGHTH
                && cell.contains(scene.home(it))
        }) && !scene.opens_a_chord(&take.strikes, index)
    };
    let beside = [before, before + 1][chance.below(2)];
    let (model, length) = if is_beside(beside) && !scene.builds && chance.odds(1, 2) {
        let moved = take.strikes.remove(beside);
        let end = take.next_after(at).unwrap_or(cell.end).min(cell.end);
        let length = (moved.end() - at).max(moved.end() - moved.at).min(end - at);
        (moved, length)
    } else {
        let own = Vec::from_iter(take.strikes.iter().filter(|it| cell.contains(scene.home(it))));
        // A broken chord goes on to another of its notes, and a block chord is struck again.
        let is_broken = scene.style.part == Part::Keys && take.strikes[before].notes.len() == 1;
        let others = Vec::from_iter(
            own.iter().copied().skip(1).filter(|it| !it.has(take.strikes[before].top())),
        );
        let mut model =
            chance.pick(&others).filter(|_| is_broken).unwrap_or(&take.strikes[before]).clone();
        let bass = own.iter().map(|it| it.bottom()).min()?;
        if model.notes.len() > 2 && model.bottom() == bass && model.top() - bass > 12 {
            model.notes.pop();
        }
        let length = (model.end() - model.at).min(end - at);
        (model, length)
    };
    let mut new = Strike {
        at,
        notes: model.notes.iter().map(|it| scene.note_at(at, model.at, it)).collect(),
    };
    new.notes.iter_mut().for_each(|it| it.tone.length = length);
    for earlier in take.strikes.iter_mut().filter(|it| it.at < at && take.room.contains(it.at)) {
        for note in earlier.notes.iter_mut().filter(|it| new.has(it.pitch)) {
            note.tone.length = note.tone.length.min(at - earlier.at);
        }
    }
    take.add(new);
    Some(())
}
