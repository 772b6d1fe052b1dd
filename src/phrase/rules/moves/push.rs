//! The next chord comes an eighth early and is held over, or one that was early comes on time.

use super::scene::Scene;
use super::take::Take;
use crate::operad::Chance;
use crate::phrase::layout::Strike;
use crate::time::{Span, Ticks};

pub(super) fn make(take: &mut Take, scene: &Scene, _: &mut Chance) -> Option<()> {
    let change = scene.cell_at(take.focus).end;
    let may_cross =
        change < take.room.end || (change == take.room.end && take.may_reach_the_next_bar);
    let index =
        take.strikes.iter().position(|it| scene.home(it) == change).filter(|_| may_cross)?;
    let strike = take.strikes[index].clone();
    let eighth = Span::new(change - Ticks::EIGHTH, change);
    let at = if strike.at < change { change } else { scene.style.places_in(eighth).next()? };
    let is_held = strike.end() - strike.at >= Ticks::EIGHTH.scaled(3, 4) || strike.notes.len() > 1;
    let is_late = take.strikes.get(index + 1).is_some_and(|it| it.at <= at);
    (is_held && !is_late && take.room.contains(at.min(strike.at))).then_some(())?;
    // It takes the place of nothing that states a chord.
    let passed = take.within(Span::new(at, strike.at));
    passed.clone().all(|it| !scene.opens_a_chord(&take.strikes, it)).then_some(())?;

    let mut moved =
        Strike { at, notes: strike.notes.iter().map(|it| scene.note_at(at, at, it)).collect() };
    for note in &mut moved.notes {
        let length = note.tone.length + strike.at - at;
        note.tone.length =
            length.max(if at < change { (change - at) * 2 } else { Ticks::SIXTEENTH });
    }
    let first = index - passed.len();
    take.strikes.splice(first..=index, [moved]);
    for before in &mut take.strikes[..first] {
        let joins = (before.end() - strike.at).abs() <= Ticks::THIRTY_SECOND;
        if at < change {
            before.cut(at);
        } else if joins && take.room.contains(before.at) {
            before.notes.iter_mut().for_each(|it| it.tone.length += at - strike.at);
        }
    }
    Some(())
}
