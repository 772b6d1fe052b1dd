//! Leaves a strike out. The notes before it are tied over, or there is a hole.

use super::scene::Scene;
use super::take::Take;
use crate::capture::Part;
use crate::operad::Chance;
use crate::time::Ticks;

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let index = take
        .nearest()
        .filter(|&it| !scene.style.is_a_pad && !scene.opens_a_chord(&take.strikes, it))?;
    let written = scene.seed.iter().filter(|it| scene.bar.contains(it.at)).count();
    let now = take.strikes.iter().filter(|it| scene.bar.contains(it.at)).count();
    (!scene.should_add(written, now, chance) || chance.odds(1, 3)).then_some(())?;
    // A bass may stop, or hold one note, for the rest of a figure.
    let is_weak = |&it: &usize| !scene.opens_a_chord(&take.strikes, it);
    let run = (index..take.within(take.room).end)
        .take_while(is_weak)
        .count()
        .min(scene.appetite * 2)
        .max(1);
    let count = if scene.style.part == Part::Bass && scene.lean.fullness < 100 {
        1 + chance.below(run)
    } else {
        1
    };
    let first = take.strikes[index].at;
    let gone = take.strikes.drain(index..index + count).next_back()?;
    let before = &mut take.strikes[index - 1];
    let is_tied =
        take.room.contains(before.at) && (scene.style.part == Part::Keys || chance.odds(2, 3));
    for note in before.notes.iter_mut().filter(|_| is_tied) {
        if before.at + note.tone.length + Ticks::THIRTY_SECOND >= first {
            note.tone.length =
                note.tone.length.max(gone.end().min(scene.cell_at(gone.at).end) - before.at);
        }
    }
    Some(())
}
