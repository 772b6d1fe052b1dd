//! Several progressions for one melody. Each is the best chain of the key's triads, where a chord
//! counts the less for having been offered in its place already.

use super::beats::{Beats, Sound, halves};
use super::melody::Degrees;
use super::melody_weights::Scores;
use super::read_chords;
use crate::harmony::{Chord, Timeline};
use crate::midi::PlayedNote;
use crate::pitch::RootedScale;
use crate::time::{Metre, Span, Ticks};

/// How readily each of I, ii, iii, IV, V and vi goes on to each other in pop songs, in hundredths of
/// a log of the odds. Staying is free within a bar, and costs what is on the diagonal at its line.
const ONWARD: [Scores; 6] = [
    [-60, -40, -30, 0, 10, 0],
    [-60, -90, -30, -80, 60, -50],
    [-90, -40, -110, 20, -70, 60],
    [0, -50, -20, -90, 50, -70],
    [30, -70, -10, -40, -70, 20],
    [-50, -10, -10, 30, -10, -60],
];
/// What a second chord in a bar costs, where chords change by the bar and by the half bar.
const SECOND_CHORD: [i32; 2] = [260, 0];
/// What holding a chord through its bar costs where they change by the half bar.
const HELD: i32 = 60;
/// For each earlier suggestion that has the same chord in a half bar.
const OFFERED: i32 = 45;
/// Outweighs all else.
const PINNED: i32 = 10_000;

struct Half {
    sound: Sound,
    scores: Scores,
    /// Where a chord may change: a bar of three beats has no middle.
    may_change: bool,
    pinned: Option<Chord>,
}

/// The notes that chords are wanted for, in order and timed from a bar line.
#[derive(Clone, Copy)]
pub(crate) struct Tune<'a> {
    pub notes: &'a [PlayedNote],
    pub length: Ticks,
    pub metre: Metre,
    pub key: &'a RootedScale,
}

/// Up to `count` progressions that differ in a bar or more, the likeliest first. That is `known`, or
/// the chords that the notes plainly have. `pins` are chords that all must have.
pub(crate) fn suggest(
    Tune { notes, length, metre, key }: Tune,
    known: Option<Timeline>,
    pins: &[(Span, Chord)],
    count: usize,
) -> Vec<Timeline> {
    let degrees = Degrees::of(key);
    let mut halves = halves_of(&Beats::new(notes, length, metre), &degrees, pins);
    let pinned = |chords: Timeline| {
        pins.iter().fold(chords, |chords, &(span, chord)| chords.with(&[span], Some(chord)))
    };
    let read = Some(read_chords(notes, length, metre, key)).filter(|it| !it.is_guess);
    let mut offered = Vec::from_iter(known.or(read.map(|it| it.timeline)).map(pinned));
    for attempt in 0..count * 8 {
        if offered.len() >= count {
            break;
        }
        let chain = best_chain(&halves, attempt % 3 == 2);
        let bars = halves.chunks(2).zip(chain.chunks(2));
        let changes = bars.flat_map(|(bar, chain)| {
            let whole = bar[0].sound.then(bar[1].sound);
            let sound =
                move |half: usize| if chain[0] == chain[1] { whole } else { bar[half].sound };
            [0, 1].map(|half| (sound(half).start, Some(degrees.chord(chain[half], &sound(half)))))
        });
        let chords = pinned(Timeline::new(changes, length));
        if offered.iter().all(|it| time_apart(it, &chords, metre) >= metre.bar()) {
            offered.push(chords);
        }
        halves.iter_mut().zip(chain).for_each(|(half, degree)| half.scores[degree] -= OFFERED);
    }
    offered
}

fn halves_of(beats: &Beats, degrees: &Degrees, pins: &[(Span, Chord)]) -> Vec<Half> {
    let bars = Vec::from_iter(beats.bars().map(|bar| (halves(bar), bar.len())));
    let shares =
        Vec::from_iter(bars.iter().map(|(halves, _)| halves.map(|it| degrees.shares(&it))));
    let half = |bar: usize, half: usize| {
        let (sound, beats) = (bars[bar].0[half], bars[bar].1);
        let pinned = pins.iter().find(|it| it.0.contains(sound.start)).map(|it| it.1);
        Half {
            sound,
            scores: degrees.scores(&shares, bar, half, &sound),
            may_change: half == 0 || beats.is_multiple_of(2),
            pinned,
        }
    };
    let mut halves = Vec::from_iter((0..bars.len()).flat_map(|bar| [half(bar, 0), half(bar, 1)]));
    for half in &mut halves {
        let is_pinned = |&degree: &usize| {
            half.pinned.is_some_and(|it| it.root() == degrees.chord(degree, &half.sound).root())
        };
        if let Some(degree) = (0..half.scores.len()).find(is_pinned) {
            half.scores[degree] += PINNED;
        }
    }
    halves
}

/// The degree for each half that scores most in all.
fn best_chain(halves: &[Half], is_quick: bool) -> Vec<usize> {
    let step = |index: usize, from: usize, to: usize| match (index % 2, from == to) {
        _ if index == 0 => 0,
        (0, _) => ONWARD[from][to],
        (_, true) => -HELD * i32::from(is_quick),
        _ if halves[index].may_change => ONWARD[from][to] - SECOND_CHORD[usize::from(is_quick)],
        _ => -4 * PINNED,
    };
    let (mut totals, mut came_from) = ([0_i64; 6], Vec::with_capacity(halves.len()));
    for (index, half) in halves.iter().enumerate() {
        let total = |from: usize, to: usize| {
            totals[from] + i64::from(step(index, from, to) + half.scores[to])
        };
        let best: [usize; 6] =
            std::array::from_fn(|to| (0..6).rev().max_by_key(|&from| total(from, to)).unwrap_or(0));
        totals = std::array::from_fn(|to| total(best[to], to));
        came_from.push(best);
    }
    let mut degree = (0..6).rev().max_by_key(|&it| totals[it]).unwrap_or(0);
    let mut chain = Vec::from_iter(came_from.iter().rev().map(|best| {
        let before = best[degree];
        std::mem::replace(&mut degree, before)
    }));
    chain.reverse();
    chain
}

/// For how long two progressions have other triads.
fn time_apart(a: &Timeline, b: &Timeline, metre: Metre) -> Ticks {
    let triad =
        |chords: &Timeline, at| chords.chord_at(at).map(|it| (it.root(), it.third() == Some(3)));
    let beats = (0..a.length() / metre.beat()).map(|it| metre.beat() * it);
    metre.beat() * beats.filter(|&at| triad(a, at) != triad(b, at)).count() as i64
}
