//! Moves a kick, adds one or leaves one out. The downbeat stays, and so do four on the floor.

use super::scene::Scene;
use super::take::Take;
use crate::operad::Chance;
use crate::phrase::analysis::Piece;
use crate::phrase::layout::Strike;
use crate::phrase::taste::players::KICK_PLACES;
use crate::time::{Span, Ticks};

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let (style, beat) = (scene.style, scene.beat());
    let key = style.kit.as_ref().and_then(|kit| kit.kick.filter(|it| kit.own.contains(it)))?;
    let near = Span::around(take.focus, beat.scaled(3, 4)).within(take.room);
    // Over four on the floor, a kick is only a pickup to the next bar.
    let near = if style.has_four_on_the_floor {
        near.within(Span::new(scene.bar.end - beat, scene.bar.end))
    } else {
        near
    };
    let count = |strikes: &[Strike]| {
        strikes.iter().filter(|it| scene.bar.contains(it.at) && it.has(key)).count()
    };
    let (written, now) = (count(scene.seed), count(&take.strikes));
    let is_loose = |it: &&Strike| {
        near.contains(it.at)
            && it.notes.iter().any(|note| note.pitch == key && !style.is_a_pillar(it.at, note))
    };
    let old = chance.pick(&Vec::from_iter(take.strikes.iter().filter(is_loose).map(|it| it.at)));
    let (adds, moves) =
        (scene.should_add(written, now, chance), old.is_some() && chance.odds(1, 3));
    (written > 0 && now <= written + usize::from(!style.has_four_on_the_floor))
        .then_some(())
        .or(old.map(drop))?;
    if moves || !adds {
        take.remove(old?, key);
    }
    if moves || adds {
        let is_free = |&at: &Ticks| {
            let has_a_drum = take.at(at).is_some_and(|it| {
                it.notes
                    .iter()
                    .any(|it| matches!(style.theme.piece(it.pitch), Piece::Kick | Piece::Snare))
            });
            let neighbours = take
                .strikes
                .iter()
                .filter(|it| it.has(key) && (it.at - at).abs() <= style.unit)
                .count();
            !has_a_drum
                && neighbours < 2
                && old.is_none_or(|old| !moves || (old != at && (old - at).abs() <= Ticks::EIGHTH))
        };
        let odds = |at: Ticks| (at, KICK_PLACES[(at % beat * 4 / beat) as usize]);
        let at =
            chance.weighted(&Vec::from_iter(style.places_in(near).filter(is_free).map(odds)))?;
        take.add(scene.hit_at(at, key, chance)?);
    }
    Some(())
}
