//! Keeps a take in character. Every move tends to add notes, syncopes or leaps, so one that takes a
//! bar further from the seed in those is the less likely to be kept.

use crate::operad::Chance;
use crate::phrase::analysis::Accent;
use crate::phrase::layout::Strike;
use crate::phrase::rules::Scene;
use crate::phrase::taste::players::{Traits, habits};
use crate::time::Ticks;

/// A drift that costs this much is kept one time in four.
const TOLERANCE: usize = 10;

/// Whether the scene's bar may go from one list of strikes to another.
pub(super) fn stays_in_character(
    scene: &Scene,
    before: &[Strike],
    after: &[Strike],
    chance: &mut Chance,
) -> bool {
    let [written, before, after] = [scene.seed, before, after].map(|it| traits(scene, it));
    if scene.builds {
        return (before.notes..=written.notes * 2 + 2).contains(&after.notes);
    }
    let [notes, offbeats, syncopes, hurried] =
        [written.notes, written.offbeats, written.syncopes, written.hurried]
            .map(|it| scene.leaning(it));
    let written = Traits { notes, offbeats, syncopes, hurried, ..written };
    let habits = habits(scene.style.part);
    let drift = |of: &Traits| -> usize {
        let costs = habits.more.all().into_iter().zip(habits.fewer.all());
        let apart = of.all().into_iter().zip(written.all());
        apart
            .zip(costs)
            .map(|((now, was), (more, fewer))| {
                now.abs_diff(was) * if now > was { more } else { fewer }
            })
            .sum()
    };
    let most = (written.notes / 2).max(2).max(before.notes.abs_diff(written.notes));
    let odds = TOLERANCE + drift(&after).saturating_sub(drift(&before));
    after.notes.abs_diff(written.notes) <= most && chance.odds(TOLERANCE * TOLERANCE, odds * odds)
}

fn traits(scene: &Scene, strikes: &[Strike]) -> Traits {
    let mut traits = Traits::default();
    let first = strikes.partition_point(|it| it.at < scene.bar.start);
    // The way to the next bar's first note counts too.
    let end = strikes.len().min(strikes.partition_point(|it| it.at < scene.bar.end) + 1);
    for (index, strike) in strikes.iter().enumerate().take(end).skip(first) {
        if let Some(before) = index.checked_sub(1).map(|it| &strikes[it]) {
            traits.hurried += usize::from(strike.at - before.at <= Ticks::SIXTEENTH);
            traits.motion += before.top().abs_diff(strike.top()) as usize;
            traits.repeats += usize::from(before.top() == strike.bottom());
        }
        if scene.bar.contains(strike.at) {
            let (count, tones) = (strike.notes.len(), scene.palette_of(strike).tones);
            traits.notes += count;
            let accent = scene.accent(strike.at);
            traits.offbeats += if accent < Accent::Beat { count } else { 0 };
            traits.syncopes += if accent == Accent::Light { count } else { 0 };
            traits.tensions += strike.notes.iter().filter(|it| !tones.has(it.pitch)).count();
        }
    }
    traits
}
