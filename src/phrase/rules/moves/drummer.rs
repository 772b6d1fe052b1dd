//! A fill as drummers play them, a stroke at a time by their odds.

use crate::midi::Velocity;
use crate::operad::Chance;
use crate::phrase::analysis::{Kit, Semitones, Theme};
use crate::phrase::taste::drummers::{self, Gait, STROKES, Stroke};
use crate::time::{Span, Ticks};

/// How far the first stroke of a flam is ahead.
const FLAM: Ticks = Ticks(40);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Hit {
    pub at: Ticks,
    /// From `at`.
    pub offset: Ticks,
    pub key: Semitones,
    pub velocity: Velocity,
    pub is_a_flam: bool,
}

/// In order. It has at least `fewest` strokes of the hands, if `span` has room for them.
pub(crate) fn fill(
    theme: &Theme,
    kit: &Kit,
    span: Span,
    fewest: usize,
    chance: &mut Chance,
) -> Vec<Hit> {
    let beat = theme.metre.beat();
    let in_three = (theme.step.is_triplet() || theme.is_swung()) && beat == Ticks::QUARTER;
    let unit = if in_three { beat.scaled(1, 3) } else { Ticks::SIXTEENTH };
    let places = Vec::from_iter((1..=span.length() / unit).rev().map(|it| span.end - unit * it));
    // One fill is all hands, another leans on the feet, and a third stays on the snare.
    let (kicks, doubles) = ([0, 1, 1, 2][chance.below(4)], [0, 0, 1, 2][chance.below(4)]);
    let (has_toms, rises) = (chance.odds(9, 10), chance.odds(2, 5));
    // One is played evenly, and another with ghosts and accents.
    let contrast = [30, 70, 100, 120, 125][chance.below(5)];
    let accent = kit.accent.max(kit.accent.scaled(115).min(Velocity::clamped(120)));
    let (mut hits, mut tom) = (Vec::new(), chance.below(kit.toms.len().div_ceil(2).max(1)));
    for (&at, stroke) in places.iter().zip(strokes(&places, unit, fewest, chance)) {
        let stroke = if !has_toms && matches!(stroke, Stroke::Tom | Stroke::SnareAndTom) {
            Stroke::Snare
        } else {
            stroke
        };
        let offset = if in_three { Ticks::ZERO } else { theme.feel_at(at) };
        let hit = |key, percent| Hit {
            at,
            offset,
            key,
            velocity: accent.scaled(percent),
            is_a_flam: false,
        };
        let (first, is_light) = (hits.len(), usize::from(!at.is_on(unit * 2)));
        for key in keys_of(stroke, kit, tom).into_iter().flatten() {
            let row = &drummers::VELOCITY[usize::from(stroke != Stroke::Snare)];
            let draws = [(); 2].map(|()| row[chance.below(row.len())]);
            // The beats carry the accents, unless the whole fill rises.
            let is_early = at - span.start < span.end - at;
            let percent = match (rises, is_early) {
                (true, true) => draws[0].min(draws[1]),
                _ if rises || theme.metre.is_a_beat(at) => draws[0].max(draws[1]),
                _ => draws[0],
            };
            hits.push(hit(
                key,
                100 - (u32::from(100 - percent) * contrast / 100) as u8 - chance.below(8) as u8,
            ));
        }
        if let Some(&main) = hits.get(first)
            && chance.odds(drummers::DOUBLE[stroke as usize] * doubles, 100)
        {
            let velocity = main.velocity.scaled(60);
            if is_light == 0 && chance.odds(1, 2) {
                hits.insert(
                    first,
                    Hit { offset: offset - FLAM, velocity, is_a_flam: true, ..main },
                );
            } else {
                hits.push(Hit { at: at + unit.scaled(1, 2), velocity, ..main });
            }
        }
        let pedal = drummers::PEDAL[(at % beat / unit) as usize % 4];
        let feet = [
            (kit.kick, drummers::KICK[is_light][stroke as usize] * kicks, 40),
            (kit.pedal, pedal, 30),
        ];
        for (key, odds, percent) in feet {
            if let Some(key) = key.filter(|_| chance.odds(odds, 100)) {
                hits.push(hit(key, percent + chance.below(45) as u8));
            }
        }
        // The hands go down the toms.
        tom += usize::from(stroke == Stroke::Tom && chance.odds(3, 5));
    }
    hits.sort_by_key(|it| it.at);
    hits
}

fn strokes(places: &[Ticks], unit: Ticks, fewest: usize, chance: &mut Chance) -> Vec<Stroke> {
    // A fill keeps to one way of moving, which strokes that are drawn one by one would not.
    let gait = chance.weighted(&drummers::GAITS).unwrap_or(Gait::Broken);
    let stops_early = chance.odds(1, 4);
    let mut draw = || {
        let mut last: Option<usize> = None;
        Vec::from_iter(places.iter().map(|at| {
            let is_light = !at.is_on(unit * 2);
            let mut odds =
                last.map_or(drummers::FIRST, |it| drummers::NEXT[usize::from(is_light)][it]);
            if is_light && (gait == Gait::Eighths || (stops_early && Some(at) == places.last())) {
                return Stroke::Rest;
            }
            odds[Stroke::Rest as usize] *= usize::from(gait == Gait::Broken);
            STROKES[*last.insert(chance.by_weight(odds.into_iter()).unwrap_or(0))]
        }))
    };
    let is_on_a_drum = |it: &&Stroke| !matches!(it, Stroke::Rest | Stroke::Cymbal);
    let is_a_fill = |strokes: &Vec<Stroke>| {
        strokes.iter().filter(is_on_a_drum).count() >= fewest.min(places.len())
    };
    std::iter::repeat_with(&mut draw)
        .take(16)
        .find(is_a_fill)
        .unwrap_or_else(|| vec![Stroke::Snare; places.len()])
}

/// A kit that lacks a piece plays the nearest that it has.
fn keys_of(stroke: Stroke, kit: &Kit, tom: usize) -> [Option<Semitones>; 2] {
    let is_a_drum = |key: &&Semitones| {
        Some(**key) != kit.kick
            && **key != kit.timekeeper
            && !Kit::OPEN_HATS.contains(key)
            && !Kit::CRASHES.contains(key)
    };
    let snare = kit.snare.or(kit.own.iter().find(is_a_drum).copied()).unwrap_or(kit.timekeeper);
    let tom = kit.toms.get(tom).or(kit.toms.last()).copied();
    match stroke {
        Stroke::Rest => [None, None],
        Stroke::Snare => [Some(snare), None],
        Stroke::Tom => [tom.or(Some(snare)), None],
        Stroke::SnareAndTom => [Some(snare), kit.toms.last().copied().filter(|&it| it != snare)],
        Stroke::Cymbal => [Some(kit.timekeeper), None],
        Stroke::Crash => [kit.crash.or(Some(snare)), None],
    }
}
