//! Several progressions for one melody, as chains of the key's triads.
//!
//! Many are drawn, as the songs that might have this melody. Those are offered that between them
//! come nearest to all of these, so the first is the likeliest and each next one covers what is left.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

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
/// What a second chord in a bar costs in a song that might be, and in one that is offered.
const SECOND_CHORD: [i32; 2] = [60, 200];
/// How far chance moves the score of a chord, in the same two.
const DOUBT: [i32; 2] = [300, 160];
const DRAWN: usize = 192;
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
    let halves = halves_of(&Beats::new(notes, length, metre), &degrees, pins);
    let pinned = |chords: Timeline| {
        pins.iter().fold(chords, |chords, &(span, chord)| chords.with(&[span], Some(chord)))
    };
    let read = Some(read_chords(notes, length, metre, key)).filter(|it| !it.is_guess);
    let mut offered = Vec::from_iter(known.or(read.map(|it| it.timeline)).map(pinned));
    let mut dice = Xoshiro256PlusPlus::seed_from_u64(0);
    let songs = Vec::from_iter(
        (0..DRAWN).map(|_| drawn_chain(&halves, DOUBT[0], SECOND_CHORD[0], &mut dice)),
    );
    // The last are far afield, for a melody that leaves little doubt.
    let doubt = |number: usize| {
        DOUBT[1] * (number * number * 3 / DRAWN) as i32 / DRAWN as i32
            + DOUBT[1] / 2 * i32::from(number > 0)
    };
    let mut candidates = Vec::from_iter((0..DRAWN).map(|number| {
        let chain = drawn_chain(&halves, doubt(number), SECOND_CHORD[1], &mut dice);
        let shared = |song: &Vec<usize>| song.iter().zip(&chain).filter(|(a, b)| a == b).count();
        (Vec::from_iter(songs.iter().map(shared)), chain)
    }));
    let mut nearest = vec![0; songs.len()];
    while offered.len() < count {
        let gain = |index: &usize| {
            candidates[*index].0.iter().zip(&nearest).map(|(&a, &b)| a.max(b)).sum::<usize>()
        };
        let Some(best) = (0..candidates.len()).rev().max_by_key(gain) else { break };
        let (shared, chain) = candidates.remove(best);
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
            nearest.iter_mut().zip(shared).for_each(|(most, it)| *most = it.max(*most));
        }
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

/// The degree for each half that scores most in all, once chance has moved the scores by up to
/// `doubt`. It moves both halves of a bar alike, so that it brings no change of chord by itself.
fn drawn_chain(
    halves: &[Half],
    doubt: i32,
    second_chord: i32,
    dice: &mut Xoshiro256PlusPlus,
) -> Vec<usize> {
    let mut luck = [0; 6];
    let step = |index: usize, from: usize, to: usize| match (index % 2, from == to) {
        _ if index == 0 => 0,
        (0, _) => ONWARD[from][to],
        (_, true) => 0,
        _ if halves[index].may_change => ONWARD[from][to] - second_chord,
        _ => -4 * PINNED,
    };
    let (mut totals, mut came_from) = ([0_i64; 6], Vec::with_capacity(halves.len()));
    for (index, half) in halves.iter().enumerate() {
        if index % 2 == 0 {
            luck.fill_with(|| dice.random_range(-doubt..=doubt));
        }
        let total = |from: usize, to: usize| {
            totals[from] + i64::from(step(index, from, to) + half.scores[to] + luck[to])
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
