//! Reads a piano part or broken chords. Each run of beats in a bar gets its best triad, and the bar
//! is cut where that gains more than the cut costs. Scores are hundredths of a log of the odds.

use super::Changes;
use super::beats::{Beats, FULL, Sound};
use crate::harmony::Chord;
use crate::harmony::quality::Quality;
use crate::pitch::Classes;

/// What a pitch class adds to a triad's score for each beat, by its place in the triad.
#[derive(Clone, Copy)]
struct Weights {
    /// For the time that it sounds.
    held: i32,
    /// For sounding at all.
    heard: i32,
    /// For being the lowest.
    lowest: i32,
}

const fn weights(height: usize, third: usize, fifth: usize) -> Weights {
    let (held, heard, lowest) = match height {
        0 => (201, 98, 120),
        3 | 4 if height == third => (153, 165, 35),
        _ if height == third => (118, 199, -80),
        _ if height == fifth => (184, 187, 1),
        3 | 4 => (-193, -72, -24),
        10 => (38, -127, 69),
        11 if third == 4 => (38, -127, 69),
        2 => (-185, -152, 16),
        5 => (-162, -123, -36),
        9 => (-58, -151, -17),
        _ => (-97, -162, -51),
    };
    Weights { held, heard, lowest }
}

struct Triad {
    quality: Quality,
    /// For each beat.
    rarity: i32,
    /// By height above the root.
    weights: [Weights; 12],
}

const fn triad(third: usize, fifth: usize, rarity: i32) -> Triad {
    let mut all = [weights(0, third, fifth); 12];
    let mut height = 1;
    while height < 12 {
        all[height] = weights(height, third, fifth);
        height += 1;
    }
    Triad { quality: Quality::of(&[third, fifth]), rarity, weights: all }
}

static TRIADS: [Triad; 6] = [
    triad(4, 7, 0),
    triad(3, 7, 53),
    triad(3, 6, 125),
    triad(5, 7, 134),
    triad(2, 7, 149),
    triad(4, 8, 147),
];

/// The weights `held` and `heard` of all the triads side by side, so that they are added at once.
static BY_HEIGHT: [([i32; 6], [i32; 6]); 12] = {
    let (mut all, mut index) = ([([0; 6], [0; 6]); 12], 0);
    while index < 12 * 6 {
        let (height, triad) = (index / 6, index % 6);
        let Weights { held, heard, .. } = TRIADS[triad].weights[height];
        (all[height].0[triad], all[height].1[triad]) = (held, heard);
        index += 1;
    }
    all
};

const IN_KEY: i32 = 38;
const CUT_IN_THE_MIDDLE: i32 = 116;
const CUT_ELSEWHERE: i32 = 459;
/// On top of those in a one-bar figure, which is to be moved to other chords as a whole.
const CUT_IN_A_FIGURE: i32 = 900;
/// A chord may last longer, in several runs. This keeps a very long bar cheap.
const LONGEST_RUN: usize = 8;

/// Without a `scale` to supply it, a third that is not heard is left out.
pub(super) fn read(beats: &Beats, scale: Option<Classes>, is_figure: bool) -> Changes {
    let is_in_key: [[bool; 6]; 12] = std::array::from_fn(|root| {
        let fits = |triad: &Triad, scale: Classes| {
            triad.quality.heights().all(|height| scale.contains(root + height))
        };
        TRIADS.each_ref().map(|triad| scale.is_some_and(|scale| fits(triad, scale)))
    });
    let mut changes = Changes::new();
    // For each beat: the best score of the bar up to its end, and that path's last run and triad.
    let mut best: Vec<(i32, usize, Option<Chord>)> = Vec::new();
    for bar in beats.bars() {
        best.clear();
        for last in 0..bar.len() {
            let mut sound = bar[last];
            let mut winner = (i32::MIN, last, None);
            for first in (last.saturating_sub(LONGEST_RUN - 1)..=last).rev() {
                if first < last {
                    sound = bar[first].then(sound);
                }
                let (score, chord) = best_triad(&sound, (last + 1 - first) as i32, &is_in_key);
                let before = first
                    .checked_sub(1)
                    .map_or(0, |beat| best[beat].0 - cut(first, bar.len(), is_figure));
                if before + score >= winner.0 {
                    winner = (before + score, first, chord);
                }
            }
            best.push(winner);
        }
        let (earlier, mut end) = (changes.len(), bar.len());
        while end > 0 {
            let (_, first, chord) = best[end - 1];
            let sound = Sound::of(&bar[first..end]);
            changes.extend(chord.map(|chord| (sound.start, completed(chord, &sound, scale))));
            end = first;
        }
        changes[earlier..].reverse();
    }
    changes
}

fn cut(beat: usize, beats: usize, is_figure: bool) -> i32 {
    let is_middle = beat * 2 == beats || beats > 4 && beat.is_multiple_of(2);
    CUT_IN_A_FIGURE * i32::from(is_figure)
        + if is_middle { CUT_IN_THE_MIDDLE } else { CUT_ELSEWHERE }
}

/// The best triad on any root that is heard, and its score.
fn best_triad(sound: &Sound, beats: i32, is_in_key: &[[bool; 6]; 12]) -> (i32, Option<Chord>) {
    let Some(lowest) = sound.lowest else { return (0, None) };
    let (mut classes, mut count) = ([0; 12], 0);
    for class in (0..12).filter(|&class| sound.has(class)) {
        classes[count] = class;
        count += 1;
    }
    let mut best = (i32::MIN, None);
    for &root in &classes[..count] {
        let height = |class: usize| if class < root { class + 12 - root } else { class - root };
        let (mut held, mut heard) = ([0; 6], [0; 6]);
        for &class in &classes[..count] {
            let (for_holding, for_hearing) = &BY_HEIGHT[height(class)];
            held = std::array::from_fn(|it| held[it] + for_holding[it] * sound.time[class]);
            heard = std::array::from_fn(|it| heard[it] + for_hearing[it]);
        }
        for (index, triad) in TRIADS.iter().enumerate() {
            let each_beat = triad.weights[height(lowest.class())].lowest - triad.rarity
                + IN_KEY * i32::from(is_in_key[root][index])
                + heard[index];
            let score = held[index] / FULL + each_beat * beats;
            if score > best.0 {
                best = (score, Some(Chord::on(root, triad.quality)));
            }
        }
    }
    best
}

/// `triad` with the key's third if it has none, and with a seventh if that is as plain as its tones.
fn completed(triad: Chord, sound: &Sound, scale: Option<Classes>) -> Chord {
    let root = triad.root();
    if triad.third().is_some_and(|third| !sound.has(root + third)) {
        let own = |scale| super::bass::triad_on(root, sound, scale);
        return scale.map_or(Chord::on(root, Quality::POWER), own);
    }
    let on_triad: i32 = triad.tones_from_root().map(|class| sound.time[class]).sum();
    let sevenths: &[usize] = if triad.fifth() == Some(6) { &[10, 9] } else { &[10, 11] };
    let is_plain = |&&seventh: &&usize| {
        let time = sound.time_of(root + seventh);
        time * 5 >= on_triad && on_triad + time == sound.total()
    };
    let with = |seventh: &usize| {
        Chord::new(root, triad.tones_from_root().chain([root + seventh]).collect())
    };
    sevenths.iter().find(is_plain).map_or(triad, with)
}
