//! Varies what keeps the time: opens a hat or closes one, adds a stroke or leaves one out, or in a
//! beat that has rolls, rolls.

use super::scene::Scene;
use super::take::Take;
use crate::operad::Chance;
use crate::phrase::analysis::{Accent, Kit, Piece, Semitones};
use crate::phrase::layout::{Note, Strike};
use crate::time::{Span, Ticks};

const CLOSED_HATS: [Semitones; 2] = [42, 22];

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let kit = scene.style.kit.as_ref()?;
    let near = Span::around(take.focus, scene.beat().scaled(1, 2)).within(take.room);
    let is_a_lane = kit.own.len() == 1;
    let keeps_time = |it: &Note| match scene.style.theme.piece(it.pitch) {
        Piece::Hat => it.pitch != Kit::PEDAL,
        Piece::Other => {
            it.pitch == kit.timekeeper && (is_a_lane || !Kit::CRASHES.contains(&it.pitch))
        }
        Piece::Kick | Piece::Snare | Piece::Tom => false,
    };
    let hits = |strikes: &[Strike], span: Span| {
        let own = strikes.iter().filter(|it| span.contains(it.at));
        Vec::from_iter(
            own.filter_map(|it| Some((it.at, *it.notes.iter().find(|it| keeps_time(it))?))),
        )
    };
    // The strokes between the beats are the freer ones.
    let odds =
        |hit: (Ticks, Note)| (hit, if scene.accent(hit.0) == Accent::Offbeat { 3 } else { 1 });
    let (at, note) =
        chance.weighted(&Vec::from_iter(hits(&take.strikes, near).into_iter().map(odds)))?;
    let (all, now) = (hits(scene.seed, Span::ALWAYS), hits(&take.strikes, scene.bar));
    let next = now.iter().map(|it| it.0).find(|&it| it > at).unwrap_or(scene.bar.end);
    let is_exact = all.iter().all(|it| it.1.tone.offset == Ticks::ZERO);
    let roll = all
        .windows(2)
        .map(|it| it[1].0 - it[0].0)
        .filter(|&it| it < Ticks::SIXTEENTH && is_exact)
        .min();
    let is_open = |it: &(Ticks, Note)| Kit::OPEN_HATS.contains(&it.1.pitch);
    let opens_more = now.iter().filter(|it| is_open(it)).count()
        <= hits(scene.seed, scene.bar).iter().filter(|it| is_open(it)).count();
    // Hats that are open on every offbeat are the groove itself.
    let is_mostly_open = all.iter().filter(|it| is_open(it)).count() * 3 > all.len();
    let other = match note.pitch {
        _ if is_mostly_open => None,
        key if CLOSED_HATS.contains(&key) => {
            kit.open_hat.filter(|_| opens_more && scene.accent(at) == Accent::Offbeat)
        }
        key if Kit::OPEN_HATS.contains(&key) => Some(kit.timekeeper).filter(|&it| it != key),
        _ => None,
    };
    if let Some(pitch) = other.filter(|_| chance.odds(3, 4)) {
        take.remove(at, note.pitch);
        take.add(Strike::of(at, Note { pitch, ..note }));
    } else if let Some(rate) =
        roll.filter(|&it| next - at >= it * 2 && next <= take.room.end && chance.odds(1, 2))
    {
        for at in (1..(next - at).min(Ticks::EIGHTH) / rate).map(|it| at + rate * it) {
            let mut hit = Note { pitch: kit.timekeeper, ..note };
            (hit.tone.length, hit.tone.velocity) =
                (rate.min(note.tone.length), note.tone.velocity.scaled(80));
            take.add(Strike::of(at, hit));
        }
    } else if scene.should_add(hits(scene.seed, scene.bar).len(), now.len(), chance) {
        let between = Span::new(at + scene.style.unit, next - scene.style.unit + Ticks::ONE)
            .within(take.room);
        let place = scene
            .style
            .places_in(between)
            .next_back()
            .filter(|_| !is_open(&(at, note)) || is_mostly_open)?;
        let key = if is_mostly_open {
            CLOSED_HATS.into_iter().find(|it| kit.own.contains(it))?
        } else {
            note.pitch
        };
        let mut hit = scene.hit_at(place, key, chance)?;
        hit.notes[0].tone.velocity = hit.notes[0].tone.velocity.min(note.tone.velocity.scaled(80));
        take.add(hit);
    } else {
        (scene.accent(at) < Accent::Beat && !is_mostly_open || !is_exact).then_some(())?;
        take.remove(at, note.pitch);
    }
    Some(())
}
