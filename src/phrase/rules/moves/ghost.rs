//! A soft stroke on the snare between the beats, or a bass player's dead note before one.

use super::scene::Scene;
use super::take::Take;
use crate::operad::Chance;
use crate::phrase::analysis::{Accent, Piece};
use crate::phrase::layout::{Note, Strike};
use crate::time::{Span, Ticks};

/// In percent of an accent.
const DEAD_NOTE: u8 = 55;
const GHOST: u8 = 32;

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let near = Span::around(take.focus, scene.beat().scaled(1, 2)).within(take.room);
    let Some(kit) = &scene.style.kit else { return dead_note(take, scene, near, chance) };
    let snare = kit.snare.filter(|it| kit.own.contains(it))?;
    let is_a_ghost = |at: Ticks, it: &Note| {
        scene.style.theme.piece(it.pitch) == Piece::Snare
            && !scene.style.is_a_pillar(at, it)
            && it.tone.velocity < kit.accent.scaled(70)
    };
    let ghosts = |strikes: &[Strike], span: Span| {
        let notes = strikes
            .iter()
            .filter(|it| span.contains(it.at))
            .flat_map(|it| it.notes.iter().map(|note| (it.at, *note)));
        Vec::from_iter(notes.filter(|(at, note)| is_a_ghost(*at, note)))
    };
    if !scene.should_add(
        ghosts(scene.seed, scene.bar).len(),
        ghosts(&take.strikes, scene.bar).len(),
        chance,
    ) {
        let (at, note) = chance.pick(&ghosts(&take.strikes, near))?;
        take.remove(at, note.pitch);
        return Some(());
    }
    let is_free = |&at: &Ticks| {
        let is_on_a_drum = |it: &Note| {
            matches!(scene.style.theme.piece(it.pitch), Piece::Snare | Piece::Tom | Piece::Kick)
        };
        scene.accent(at) < Accent::Beat
            && take.at(at).is_none_or(|it| !it.notes.iter().any(is_on_a_drum))
    };
    let odds = |at: Ticks| (at, if scene.accent(at) == Accent::Light { 4 } else { 1 });
    let at =
        chance.weighted(&Vec::from_iter(scene.style.places_in(near).filter(is_free).map(odds)))?;
    let mut hit = scene.hit_at(at, snare, chance)?;
    let own = chance.pick(&ghosts(scene.seed, Span::ALWAYS));
    hit.notes[0].tone.velocity =
        own.map_or(kit.accent.scaled(GHOST + chance.below(10) as u8), |(_, it)| it.tone.velocity);
    take.add(hit);
    Some(())
}

/// It needs a line that is plucked, and has sixteenths or a player's touch.
fn dead_note(take: &mut Take, scene: &Scene, near: Span, chance: &mut Chance) -> Option<()> {
    let unit = scene.style.unit.min(Ticks::SIXTEENTH);
    (unit == scene.style.unit
        || (!scene.has_one_velocity()
            && scene.style.unit == Ticks::EIGHTH
            && !scene.style.theme.is_swung()))
    .then_some(())?;
    let has_room = |&index: &usize| {
        let (before, strike) = (&take.strikes[index - 1], &take.strikes[index]);
        near.contains(strike.at - unit)
            && (unit * 2..=scene.beat() * 2).contains(&(strike.at - before.at))
            && scene.accent(strike.at) >= Accent::Offbeat
    };
    let index = chance.pick(&Vec::from_iter((1..take.strikes.len()).filter(has_room)))?;
    let (before, at) = (&take.strikes[index - 1], take.strikes[index].at - unit);
    let mut note = scene.note_at(at, at, before.notes.last()?);
    (note.tone.length, note.tone.velocity) =
        (unit.scaled(1, 3), note.tone.velocity.scaled(DEAD_NOTE));
    take.add(Strike::of(at, note));
    Some(())
}
