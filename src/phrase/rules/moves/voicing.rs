//! Another voicing of a chord over the same bass: an inversion, another top note, or a tone more or
//! less. A key changes wherever the chord strikes it, so a broken chord keeps its figure.

use std::ops::Range;

use super::scene::Scene;
use super::take::Take;
use crate::operad::Chance;
use crate::phrase::analysis::{Palette, Semitones, make_mud};
use crate::phrase::layout::{Note, Strike};
use crate::pitch::Classes;
use crate::time::Span;

/// The left hand keeps what it has below this key.
const RIGHT_HAND: Semitones = 50;

#[derive(Debug, Clone, Copy)]
enum Change {
    /// The lowest note of the hand goes up an octave, or the highest down.
    Invert,
    /// Every note goes to the next tone of the chord.
    Shift,
    /// One note does.
    Move,
    /// A note goes to the ninth.
    Colour,
    Thicken,
    Thin,
    /// The bass is played an octave away.
    Bass,
}

const CHANGES: [(Change, usize); 7] = [
    (Change::Invert, 18),
    (Change::Shift, 12),
    (Change::Move, 16),
    (Change::Colour, 9),
    (Change::Thicken, 36),
    (Change::Thin, 20),
    (Change::Bass, 12),
];

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let index = take.nearest()?;
    let cell = scene.cell_at(scene.home(&take.strikes[index]));
    let (palette, own) = (scene.palette_of(&take.strikes[index]), scene.strikes_of(take, cell));
    let whole = *own.first()?..own.last()? + 1;
    let bass =
        take.strikes.iter().filter(|it| cell.contains(scene.home(it))).map(Strike::bottom).min()?;
    let count = |strikes: &[Strike]| {
        strikes.iter().filter(|it| scene.bar.contains(it.at)).map(|it| it.notes.len()).sum()
    };
    let is_far = scene.leaning(count(scene.seed)).abs_diff(count(&take.strikes)) > 2;
    let change = match chance
        .weighted(&CHANGES)
        .map(|it| if is_far && chance.odds(1, 2) { Change::Thicken } else { it })
        .filter(|_| palette.chord.is_some())?
    {
        Change::Thicken | Change::Thin
            if scene.should_add(count(scene.seed), count(&take.strikes), chance) =>
        {
            Change::Thicken
        }
        Change::Thicken | Change::Thin => Change::Thin,
        other => other,
    };
    let run = match change {
        Change::Bass => whole,
        _ => chance
            .weighted(&[(0, 4), (1, 2), (2, 2)])
            .map(|it| [whole.clone(), index..whole.end, index..index + 1][it].clone())?,
    };
    let old = take.strikes[run.clone()].to_vec();
    let mut hand = Vec::from_iter(
        old.iter()
            .flat_map(|it| &it.notes)
            .map(|it| it.pitch)
            .filter(|&it| it > bass && it >= RIGHT_HAND),
    );
    hand.sort_unstable();
    hand.dedup();
    let (low, high, way) = (*hand.first()?, *hand.last()?, scene.lean.lift);
    let way = if way == 0 || chance.odds(1, 8) { chance.pick(&[1, -1])? } else { way };
    let strikes = &mut take.strikes[run.clone()];
    match change {
        Change::Invert if way > 0 => {
            replace(strikes, |it| if it == low { class_of(low).next(high, 1) } else { it })
        }
        Change::Invert => {
            replace(strikes, |it| if it == high { class_of(high).next(low, -1) } else { it })
        }
        Change::Shift => {
            replace(strikes, |it| if hand.contains(&it) { palette.tones.next(it, way) } else { it })
        }
        Change::Move => {
            let from = if chance.odds(1, 2) { high } else { chance.pick(&hand)? };
            replace(strikes, |it| if it == from { palette.tones.next(from, way) } else { it });
        }
        Change::Colour => {
            let ninth = class_of(palette.chord?.root() as Semitones + 2) & palette.scale;
            let is_beside = |it: &Semitones| ninth.has(it + 2) || ninth.has(it - 2);
            let from = chance.pick(&Vec::from_iter(hand.iter().copied().filter(is_beside)))?;
            replace(strikes, |it| if it == from { ninth.nearest(from) } else { it });
        }
        Change::Thicken => thicken(strikes, scene, palette, low, high, chance)?,
        Change::Thin => {
            let gone = chance.pick(&hand)?;
            strikes
                .iter_mut()
                .filter(|it| it.notes.len() > 1)
                .for_each(|it| it.notes.retain(|it| it.pitch != gone));
        }
        Change::Bass => replace(strikes, |it| if it == bass { bass + 12 * way } else { it }),
    }
    let floor = if matches!(change, Change::Bass) { bass + 12 * way } else { bass };
    is_well_voiced(take, scene, cell, run, &old, floor, chance).then_some(())
}

fn class_of(pitch: Semitones) -> Classes {
    Classes::default().with(pitch.rem_euclid(12) as usize)
}

fn replace(strikes: &mut [Strike], with: impl Fn(Semitones) -> Semitones) {
    strikes.iter_mut().flat_map(|it| &mut it.notes).for_each(|it| it.pitch = with(it.pitch));
}

/// Adds a tone of the chord to each block chord, or else to some notes of a broken one.
fn thicken(
    strikes: &mut [Strike],
    scene: &Scene,
    palette: Palette,
    low: Semitones,
    high: Semitones,
    chance: &mut Chance,
) -> Option<()> {
    // A single line, such as a synth's arpeggio, stays one.
    let rings = |pair: &[Strike]| {
        pair[0].notes.len() > 1 || pair[0].end() > pair[1].at + scene.style.unit.scaled(1, 2)
    };
    (scene.seed.len() == 1 || scene.seed.windows(2).any(rings)).then_some(())?;
    let pitch =
        chance.pick(&Vec::from_iter(palette.tones.between((low - 5).max(RIGHT_HAND), high + 5)))?;
    // A broken chord is thickened on its beats.
    let has_blocks = strikes.iter().any(|it| it.notes.len() > 2);
    let takes_it = |it: &Strike| {
        if has_blocks {
            it.notes.len() > 1
        } else {
            it.at.is_on(scene.beat()) || it.notes.len() > 1
        }
    };
    for strike in strikes.iter_mut() {
        if takes_it(strike) && !strike.has(pitch) {
            let mut note = Note { pitch, ..strike.notes[0] };
            note.tone.velocity =
                note.tone.velocity.scaled(if scene.has_one_velocity() { 100 } else { 90 });
            strike.notes.push(note);
        }
    }
    Some(())
}

/// Whether the strikes of `run`, which were `old`, are as good as they were: over their bass, in
/// range, clear, and with their chord's tones.
fn is_well_voiced(
    take: &Take,
    scene: &Scene,
    cell: Span,
    run: Range<usize>,
    old: &[Strike],
    floor: Semitones,
    chance: &mut Chance,
) -> bool {
    let pitches = |strikes: &[Strike]| {
        Vec::from_iter(strikes.iter().flat_map(|it| &it.notes).map(|it| it.pitch))
    };
    let (new, range) = (&take.strikes[run], scene.range());
    let faults = |strikes: &[Strike]| {
        let clash =
            |a: &Note, b: &Note| make_mud(a.pitch, b.pitch) || (a.pitch - b.pitch).abs() <= 1;
        let clashes = |it: &Strike| {
            (0..it.notes.len())
                .filter(|&one| it.notes[..one].iter().any(|other| clash(&it.notes[one], other)))
                .count()
        };
        let stutters = strikes.windows(2).filter(|it| {
            it[0].notes.len() == 1 && it[1].notes.len() == 1 && it[0].top() == it[1].top()
        });
        strikes.iter().map(clashes).sum::<usize>() + stutters.count()
    };
    let others = take
        .strikes
        .iter()
        .filter(|it| cell.contains(scene.home(it)) && old.iter().all(|old| old.at != it.at));
    let others: Classes =
        others.flat_map(|it| &it.notes).map(|it| it.pitch.rem_euclid(12) as usize).collect();
    let classes = |strikes: &[Strike]| {
        pitches(strikes).into_iter().fold(others, |all, it| all | class_of(it)).count()
    };
    // A new highest note is an event, so it is rare.
    let is_a_peak = pitches(new).into_iter().max()
        > pitches(old).into_iter().max().max(Some(*scene.compass().end()));
    pitches(new).iter().all(|it| range.contains(it) && *it >= floor)
        && faults(new) <= faults(old)
        && classes(new) >= classes(old).min(3)
        && (!is_a_peak
            || scene.style.is_a_pad
            || chance.odds(1 + 2 * usize::from(scene.lean.lift > 0), 12))
}
