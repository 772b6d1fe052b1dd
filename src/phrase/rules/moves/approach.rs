//! The last notes before a change of chord walk to the next root.

use super::scene::Scene;
use super::take::Take;
use crate::operad::Chance;
use crate::phrase::layout::{Note, Strike};
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let cell = scene.cell_at(take.focus);
    let stated = (0..take.strikes.len()).rfind(|&it| {
        scene.home(&take.strikes[it]) < cell.end && scene.opens_a_chord(&take.strikes, it)
    })?;
    let next = take.strikes.iter().find(|it| scene.home(it) >= cell.end);
    let (arrival, goal) = match next {
        Some(next) => (next.at, next.bottom()),
        // The section goes round, to its own first note or to the root of the next chord.
        None => {
            let (first, chord) = (scene.seed.first()?, scene.chord_at(cell.end).1.chord);
            let is_given = scene.chords.is_some_and(|it| it.source.is_given());
            let root = chord.filter(|_| is_given).map(|it| Classes::default().with(it.bass()));
            (cell.end + first.at, root.map_or(first.bottom(), |it| it.nearest(first.bottom())))
        }
    };
    let from =
        (take.strikes[stated].at + Ticks::ONE).max(take.room.start).max(arrival - scene.beat() * 2);
    let span = Span::new(from, arrival.min(cell.end));
    (arrival <= cell.end + Ticks::EIGHTH && span.end <= take.room.end).then_some(())?;

    // It keeps the line's rhythm where that has notes, and else walks in eighths or in beats.
    let own = Vec::from_iter(take.strikes[take.within(span)].iter().map(|it| it.at));
    let is_near = own.last().is_some_and(|&it| it >= span.end - scene.beat());
    let pace = chance.weighted(&[(scene.style.theme.long_value(), 3), (scene.beat(), 1)])?;
    let places = if is_near {
        own
    } else {
        scene.style.places_in(span).filter(|it| it.is_on(pace)).collect()
    };
    let count = (1 + chance.weighted(&[(0, 4), (1, 3), (2, 3)])?)
        .min(scene.appetite.max(1))
        .min(places.len());
    let (root, scale, range) =
        (take.strikes[stated].bottom(), scene.chord_at(cell.start).1.scale, scene.range());
    let side = if root == goal || chance.odds(1, 4) {
        [-1, -1, 1][chance.below(3)]
    } else {
        (root - goal).signum()
    };
    let mut pitch = goal;
    for &at in places.iter().rev().take(count) {
        pitch = Some(scale.next(pitch, side)).filter(|it| range.contains(it))?;
        let before = &take.strikes[take.before(at + Ticks::ONE)?];
        let mut note = Note { pitch, ..*before.notes.last()? };
        if before.at != at {
            note = scene.note_at(at, before.at, &note);
            note.tone.length =
                note.tone.length.min(take.next_after(at).unwrap_or(cell.end).min(cell.end) - at);
        }
        take.remove_notes(Span::new(at, at + Ticks::ONE), |_, _| true);
        take.add(Strike::of(at, note));
    }
    Some(())
}
