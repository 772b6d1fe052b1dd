//! Moves the bars of a bass or of keys that clash with the chords that were given. Those that suit
//! them stay.

use std::cell::LazyCell;
use std::cmp::Reverse;

use super::scene::Scene;
use crate::capture::Part;
use crate::phrase::analysis::{Accent, LOW_E, Palette, Semitones, Tone, make_mud};
use crate::phrase::layout::{Note, Strike};
use crate::pitch::Classes;
use crate::settings::Fit;
use crate::time::{Span, Ticks};

/// A pianist's left hand plays below this key.
const LEFT_HAND: Semitones = 53;

/// The section as it should sound, or `None` if all of it suits. `written_over` gives the seed's
/// own chord at a time.
pub(crate) fn follow(
    scene: &Scene,
    written_over: impl Fn(Ticks) -> Palette,
) -> Option<Vec<Strike>> {
    let (mut out, mut has_moved) = (Vec::<Strike>::with_capacity(scene.seed.len()), false);
    let (mut cell, mut first, mut last) = (scene.cell_at(Ticks::ZERO), 0, None::<(Palette, bool)>);
    let is_a_riff = is_a_riff(scene);
    loop {
        let is_last = cell.end >= scene.length;
        let count = scene.seed[first..].iter().take_while(|it| scene.home(it) < cell.end).count();
        let (own, palette) = (&scene.seed[first..first + count], scene.chord_at(cell.start).1);
        let mut strikes = joined(held_into(scene, &scene.seed[..first], own, cell), own);
        let moves = !strikes.is_empty()
            && clashes(scene, &strikes, cell, palette, is_a_riff)
            && written_over(cell.start).chord != palette.chord;
        let goes_on =
            last.is_some_and(|(before, moved)| before.chord == palette.chord && moved == moves);
        if goes_on || !(moves || last.is_some_and(|(_, moved)| moved)) {
            strikes = own.to_vec();
        } else {
            let end = strikes.first().map_or(cell.start, |it| it.at.min(cell.start));
            out.iter_mut()
                .rev()
                .take(32)
                .filter(|it| it.end() > end + Ticks::THIRTY_SECOND)
                .for_each(|it| it.cut(end));
        }
        if moves {
            let states_it = !goes_on || is_a_riff || scene.style.part == Part::Keys;
            to_chord(scene, &mut strikes, written_over(cell.start), palette, states_it);
        }
        out.extend(strikes);
        (first, last, has_moved) = (first + count, Some((palette, moves)), has_moved || moves);
        if is_last {
            out.extend_from_slice(&scene.seed[first..]);
            return has_moved.then_some(out);
        }
        cell = scene.cell_at(cell.end);
    }
}

/// Whether every bar starts on the same bass note, so that the seed was written over one chord.
fn is_a_riff(scene: &Scene) -> bool {
    let bar = scene.style.theme.metre.bar();
    let mut bars = scene.seed.chunk_by(|a, b| a.at / bar == b.at / bar);
    let entry = |strikes: &[Strike]| strikes[0].bottom().rem_euclid(12);
    bars.next().is_some_and(|first| bars.all(|it| entry(it) == entry(first)))
}

/// The notes of `earlier` that go on through most of `cell` and are its bass or all that it has at
/// first, as if they were struck again. What only rings on under a pedal is not among them.
fn held_into(scene: &Scene, earlier: &[Strike], own: &[Strike], cell: Span) -> Option<Strike> {
    let is_unstruck = own.first().is_none_or(|it| it.at > cell.start);
    let floor = own
        .iter()
        .map(Strike::bottom)
        .min()
        .filter(|_| scene.accent(cell.start) < Accent::Downbeat);
    let notes = earlier.iter().rev().take(32).flat_map(|strike| {
        strike.notes.iter().map(|it| (strike.at + it.tone.length - cell.start, it))
    });
    let needed = own
        .first()
        .filter(|_| is_unstruck)
        .map_or(cell.length(), |it| it.at - cell.start)
        .max(scene.beat())
        .min(cell.length().scaled(1, 2).max(scene.beat()));
    let held = notes.filter(|&(left, it)| {
        left + Ticks::SIXTEENTH >= needed
            && (is_unstruck || floor.is_some_and(|floor| it.pitch < floor))
    });
    let notes = held
        .map(|(length, it)| Note { tone: Tone { length, offset: Ticks::ZERO, ..it.tone }, ..*it })
        .collect();
    Some(Strike { at: cell.start, notes }).filter(|it| !it.notes.is_empty())
}

fn joined(held: Option<Strike>, own: &[Strike]) -> Vec<Strike> {
    let mut strikes = own.to_vec();
    match (held, strikes.first_mut()) {
        (Some(held), Some(first)) if first.at <= held.at => first.notes.extend(held.notes),
        (Some(held), _) => strikes.insert(0, held),
        (None, _) => {}
    }
    strikes.iter_mut().for_each(|it| it.notes.sort_by_key(|it| Reverse(it.pitch)));
    strikes
}

fn clashes(
    scene: &Scene,
    strikes: &[Strike],
    cell: Span,
    palette: Palette,
    is_a_riff: bool,
) -> bool {
    let Some(chord) = palette.chord else { return false };
    let bass = Classes::default().with(chord.bass());
    let (roots, tones) = (bass.with(chord.root()), palette.tones | bass);
    let share = |classes: Classes| {
        let notes = || strikes.iter().flat_map(|it| &it.notes);
        let weight = |it: &Note| it.tone.length.clamp(Ticks::SIXTEENTH, Ticks::QUARTER).0;
        100 * notes().filter(|it| classes.has(it.pitch)).map(weight).sum::<i64>()
            / notes().map(weight).sum::<i64>()
    };
    let is_late = strikes[0].at - cell.start >= scene.beat() && strikes.len() < 3;
    let lowest = strikes.iter().map(Strike::bottom).min().unwrap_or(0);
    match scene.style.part {
        // What comes only at the end of a chord leads to the next.
        Part::Bass if is_late => is_a_riff && share(tones) == 0,
        Part::Bass if is_a_riff && scene.style.theme.length <= scene.beat() * 8 => {
            !bass.has(strikes[0].bottom()) || share(palette.scale) < 100 && share(tones) < 85
        }
        Part::Bass if cell.length() < scene.beat() * 2 && share(tones) > 0 => false,
        Part::Bass => {
            !(roots.has(strikes[0].bottom())
                || share(roots) >= 40
                || (share(roots) > 0 && share(tones) >= 80))
        }
        _ if is_late && strikes.iter().all(|it| it.notes.len() == 1) => share(palette.scale) == 0,
        _ if is_a_riff
            && lowest < LEFT_HAND
            && !bass.has(lowest)
            && scene.style.theme.length <= scene.beat() * 8 =>
        {
            true
        }
        _ => share(tones) < if roots.has(lowest) { 68 } else { 80 },
    }
}

/// Moves `strikes` from one chord to another. Where they should state it, the bass is its bass.
pub(super) fn to_chord(
    scene: &Scene,
    strikes: &mut [Strike],
    from: Palette,
    to: Palette,
    states_it: bool,
) {
    let lowest = strikes.iter().map(Strike::bottom).min();
    let (Some(chords), Some(chord), Some(lowest)) = (scene.chords, to.chord, lowest) else {
        return;
    };
    let (with_root, nearest) =
        (chords.moves(Fit::Root, from, to), LazyCell::new(|| chords.moves(Fit::Nearest, from, to)));
    let is_a_bass = scene.style.part == Part::Bass;
    let entry = if is_a_bass { strikes[0].bottom() } else { lowest };
    let bass = Classes::default().with(chord.bass()).nearest(with_root.apply_to_bass(entry));
    let bass = if states_it { bass } else { with_root.apply_to_bass(entry) };
    let floor = (*scene.compass().start()).min(LOW_E);
    let lift = if bass.min(with_root.apply(lowest)) < floor { 12 } else { 0 };
    let has_two_hands = !is_a_bass && lowest < LEFT_HAND;
    let line = Vec::from_iter(strikes.iter().map(|it| with_root.apply(it.top())));
    for (index, strike) in strikes.iter_mut().enumerate() {
        let is_a_step = |other: Option<&Semitones>| {
            other.is_none_or(|it| (1..=2).contains(&(it - line[index]).abs()))
        };
        let may_pass = index > 0
            && strike.notes.len() == 1
            && strike.end() - strike.at <= Ticks::EIGHTH
            && is_a_step(line.get(index - 1))
            && is_a_step(line.get(index + 1));
        for note in &mut strike.notes {
            let is_right_hand = has_two_hands && note.pitch >= LEFT_HAND;
            let is_the_bass = note.pitch == entry || (is_a_bass && (note.pitch - entry) % 12 == 0);
            let moved = if is_right_hand {
                nearest.apply(note.pitch)
            } else {
                with_root.apply(note.pitch) + lift
            };
            let fitted = if may_pass { to.scale.nearest(moved) } else { to.tones.nearest(moved) };
            note.pitch = match note.pitch {
                pitch if is_the_bass => bass + lift + pitch - entry,
                _ if is_a_bass => fitted,
                _ => fitted.max(to.tones.next(bass + lift, 1)),
            };
        }
        // The right hand may come in first, and must then state the chord itself.
        if let Some(lowest) =
            strike.notes.iter_mut().min_by_key(|it| it.pitch).filter(|_| index == 0 && states_it)
        {
            lowest.pitch = Classes::default().with(chord.bass()).next(lowest.pitch + 1, -1);
        }
        clear_mud(strike, to);
    }
}

/// Takes each note that is too close above a low one up to the next tone of the chord.
pub(super) fn clear_mud(strike: &mut Strike, palette: Palette) {
    strike.notes.sort_by_key(|it| Reverse(it.pitch));
    for upper in (0..strike.notes.len().saturating_sub(1)).rev() {
        let below = strike.notes[upper + 1].pitch;
        while strike.notes[upper].pitch <= below || make_mud(below, strike.notes[upper].pitch) {
            strike.notes[upper].pitch = palette.tones.next(strike.notes[upper].pitch, 1);
        }
    }
}
