//! Another way between two notes of a melody, in the same rhythm.
//!
//! All the ways are weighed at once, by how often singers take each interval, by the pitches that
//! the line has, and by the chords. A step mostly stays a step, and a repeated note is still repeated.

use std::ops::Range;

use super::scene::Scene;
use super::take::Take;
use crate::operad::Chance;
use crate::phrase::analysis::{Accent, Palette, Semitones};
use crate::phrase::layout::Strike;
use crate::phrase::taste::players::INTERVALS;
use crate::time::Ticks;

/// The most that a note moves from its guide, in semitones.
const REACH: Semitones = 7;

pub(super) fn make(take: &mut Take, scene: &Scene, chance: &mut Chance) -> Option<()> {
    let (free, index) = (take.within(take.room), take.nearest()?);
    let count = 1 + chance.below(scene.appetite.clamp(1, 5));
    let joins = |it: usize| !breathes(scene, &take.strikes[it], &take.strikes[it + 1]);
    let mut run = index..index + 1;
    while run.len() < count {
        let forwards = run.end < free.end && joins(run.end - 1);
        let backwards = run.start > free.start && joins(run.start - 1);
        match (forwards, backwards) {
            (true, _) if !backwards || chance.odds(2, 3) => run.end += 1,
            (_, true) => run.start -= 1,
            _ => break,
        }
    }
    sing(take, scene, run, true, chance)
}

fn breathes(scene: &Scene, strike: &Strike, next: &Strike) -> bool {
    next.at - strike.end() >= scene.beat().scaled(3, 4)
}

/// One pitch that a note may take.
#[derive(Clone, Copy)]
struct Choice {
    pitch: Semitones,
    /// It is off the chord, and so wants to move on by step.
    passes: bool,
    /// Its own, and then that of all the ways on from it.
    weight: u64,
}

/// Gives the strikes of `run` new pitches, guided by those that they have. Where they `must_differ`,
/// each is unlikely to stay.
pub(super) fn sing(
    take: &mut Take,
    scene: &Scene,
    run: Range<usize>,
    must_differ: bool,
    chance: &mut Chance,
) -> Option<()> {
    let strikes = &take.strikes;
    let ground = Ground::of(scene);
    let mut choices =
        Vec::from_iter(run.clone().map(|it| ground.choices(scene, &strikes[it], must_differ)));
    let step = |index: usize, from: Choice, to: Semitones| {
        let guide = strikes[index + 1].top() - strikes[index].top();
        let is_free = breathes(scene, &strikes[index], &strikes[index + 1]);
        weight_of_a_step(to - from.pitch, guide, from.passes, is_free)
    };
    let staying = |index: usize| Choice { pitch: strikes[index].top(), passes: false, weight: 1 };
    let mut next = Vec::from_iter((run.end < strikes.len()).then(|| staying(run.end)));
    for (index, own) in run.clone().zip(&mut choices).rev() {
        for choice in own.iter_mut().filter(|_| !next.is_empty()) {
            choice.weight *=
                next.iter().map(|it| it.weight * step(index, *choice, it.pitch)).sum::<u64>();
        }
        let heaviest = own.iter().map(|it| it.weight).max().filter(|&it| it > 0)?;
        own.iter_mut().for_each(|it| it.weight = it.weight * 4096 / heaviest);
        next.clone_from(own);
    }
    let mut last = run.start.checked_sub(1).map(staying);
    let mut pitches = Vec::with_capacity(run.len());
    for (index, own) in run.clone().zip(&choices) {
        let weight =
            |it: &Choice| it.weight * last.map_or(1, |last| step(index - 1, last, it.pitch));
        let choice = own[chance.by_weight(own.iter().map(|it| weight(it) as usize))?];
        pitches.push(last.insert(choice).pitch);
    }
    for (strike, pitch) in take.strikes[run].iter_mut().zip(pitches) {
        let (palette, top) = (scene.palette_of(strike), strike.top());
        for note in &mut strike.notes {
            let wanted = note.pitch + pitch - top;
            note.pitch =
                if (top - note.pitch) % 12 == 0 { wanted } else { palette.scale.nearest(wanted) };
        }
        // A second voice may not be carried out of the part's range.
        strike.notes.retain(|it| it.pitch == pitch || ground.range.contains(&it.pitch));
    }
    Some(())
}

/// `guide` is the interval that the line had there.
fn weight_of_a_step(
    interval: Semitones,
    guide: Semitones,
    passes: bool,
    is_after_a_breath: bool,
) -> u64 {
    let size = |it: Semitones| match it.abs() {
        0 => 0,
        1 | 2 => 1,
        3 | 4 => 2,
        _ => 3,
    };
    // The odds of a scale's few semitones and major thirds are those of any step and any third.
    let odds = match interval.unsigned_abs() as usize {
        0 => INTERVALS[0],
        1 | 2 => (INTERVALS[1] + INTERVALS[2]) / 2,
        3 | 4 => (INTERVALS[3] + INTERVALS[4]) * 2 / 3,
        wide => {
            INTERVALS.get(wide).copied().unwrap_or(0).max(u64::from(interval.abs() == guide.abs()))
        }
    };
    match odds {
        0 => 0,
        _ if is_after_a_breath => 4 + odds / 4,
        _ if passes && interval.abs() > 2 => {
            odds * if size(interval) == size(guide) { 4 } else { 1 }
        }
        // A wide leap is a landmark, and would otherwise be worn away.
        _ if guide.abs() > 5 && interval.abs() > 5 => (odds + 2) * 16,
        _ => odds * if size(interval) == size(guide) { 10 } else { 2 },
    }
}

/// The pitches that the line keeps to.
struct Ground {
    /// How often the seed has each key.
    counts: [u8; 128],
    range: std::ops::RangeInclusive<Semitones>,
    compass: std::ops::RangeInclusive<Semitones>,
}

impl Ground {
    fn of(scene: &Scene) -> Self {
        let mut counts = [0_u8; 128];
        for count in scene.seed.iter().map(|it| it.top().clamp(0, 127) as usize) {
            counts[count] = counts[count].saturating_add(1);
        }
        Self { counts, range: scene.range(), compass: scene.compass() }
    }

    fn choices(&self, scene: &Scene, strike: &Strike, must_differ: bool) -> Vec<Choice> {
        let (guide, palette) = (strike.top(), scene.palette_of(strike));
        let length = strike.end() - strike.at;
        let is_exposed = length > Ticks::EIGHTH || scene.accent(strike.at) == Accent::Downbeat;
        let is_open = |pitch: &Semitones| {
            self.range.contains(pitch) && (palette.scale.has(*pitch) || *pitch == guide)
        };
        let choice = |pitch: Semitones| {
            let known = match self.counts[pitch as usize] {
                0 if self.compass.contains(&pitch) => 3,
                0 => 5,
                count => 12 + 2 * u64::from(count.min(4)),
            };
            let fits = if scene.is_guessing() {
                weight_unaccompanied(pitch - guide, is_exposed)
            } else {
                weight_over(palette, pitch, guide, is_exposed)
            };
            let moves = match (pitch == guide, must_differ) {
                (true, true) => 1,
                (true, false) => 60,
                (false, _) if (pitch - guide).signum() == scene.lean.lift => {
                    60 - (pitch - guide).unsigned_abs()
                }
                (false, _) => 20 - (pitch - guide).unsigned_abs(),
            };
            Choice {
                pitch,
                passes: !scene.is_guessing() && !palette.tones.has(pitch),
                weight: known * fits * moves,
            }
        };
        (guide - REACH..=guide + REACH).filter(is_open).map(choice).collect()
    }
}

/// A tension that the writer had is as good as a tone of the chord.
fn weight_over(palette: Palette, pitch: Semitones, guide: Semitones, is_exposed: bool) -> u64 {
    let was_a_tension = !palette.tones.has(guide);
    match (palette.tones.has(pitch), palette.rubs(pitch), is_exposed) {
        (true, ..) => 16,
        (false, false, true) if was_a_tension => 16,
        (false, false, true) => 2,
        (false, false, false) if was_a_tension => 30,
        (false, false, false) => 20,
        (false, true, true) => 2 * u64::from(was_a_tension),
        (false, true, false) => 16,
    }
}

/// With no chords to go by, a note that the ear dwells on stays, or moves by a third: whatever chord
/// held it is likely to hold that too.
fn weight_unaccompanied(moved_by: Semitones, is_exposed: bool) -> u64 {
    match moved_by.abs() {
        _ if !is_exposed => 16,
        0 => 200,
        3 | 4 => 8,
        5 | 7 => 3,
        _ => 1,
    }
}
