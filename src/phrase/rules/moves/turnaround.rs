//! A few strokes in the last beat of a phrase, which lead back to its start.

use super::drummer::fill;
use super::scene::Scene;
use super::take::Take;
use crate::operad::Chance;
use crate::phrase::analysis::{Kit, Piece, Tone};
use crate::phrase::layout::{Note, Strike};
use crate::time::Span;

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let (style, kit) = (scene.style, scene.style.kit.as_ref()?);
    let length =
        chance.weighted(&[(scene.beat(), 3), (scene.beat().scaled(1, 2).ceil(style.unit), 2)])?;
    let span = Span::new(scene.bar.end - length, scene.bar.end);
    (scene.closes_a_phrase && take.room.within(span) == span).then_some(())?;
    let model = scene.notes().next()?.1.tone;
    // A drum machine's hats go on, where a drummer's hands are busy.
    let is_drawn = scene.notes().all(|(_, it)| it.tone.offset == model.offset);
    let is_by_hand = |it: &Note| {
        style.theme.piece(it.pitch) != Piece::Kick
            && it.pitch != Kit::PEDAL
            && !(is_drawn && style.theme.piece(it.pitch) == Piece::Hat)
    };
    take.remove_notes(span, |at, it| is_by_hand(it) && !style.is_a_pillar(at, it));
    for hit in fill(style.theme, kit, span, 2, chance).into_iter().filter(|it| !it.is_a_flam) {
        let tone = Tone {
            velocity: hit.velocity,
            offset: hit.offset,
            length: model.length.min(style.unit.scaled(1, 2)),
            ..model
        };
        let note = Note { pitch: hit.key, tone };
        let is_taken = take.at(hit.at).is_some_and(|it| {
            it.notes.iter().any(|it| style.theme.piece(it.pitch) == Piece::Snare)
        });
        if !is_taken && (is_by_hand(&note) || !style.has_four_on_the_floor) {
            take.add(Strike::of(hit.at, note));
        }
    }
    Some(())
}
