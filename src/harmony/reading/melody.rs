//! Guesses chords for a bare melody, one or two to a bar, from among the key's own triads.

use super::beats::{Beats, FULL, Sound, halves};
use super::melody_weights::{self as weights, Scores};
use super::{Changes, bass, seven_classes};
use crate::harmony::quality::Quality;
use crate::harmony::{Chord, symbol};
use crate::pitch::{Classes, RootedScale};

/// What a second chord in a bar must gain.
const SECOND_CHORD: i32 = 110;
/// For the tonic of a mode, which the songs that gave the weights are seldom in.
const MODAL_TONIC: i32 = 120;
/// For holding all of the melody. The weights alone lean so far to the commonest chords that they
/// would put one under a tune that spells another.
const HOLDS_THE_TUNE: i32 = 350;
const WHOLE: i32 = 256;

/// Each degree's share of some sound, out of [`WHOLE`].
type Shares = [i32; 7];

pub(super) fn read(beats: &Beats, key: &RootedScale) -> Changes {
    let degrees = Degrees::of(key);
    let bars: Vec<_> = beats.bars().map(|bar| (halves(bar), bar.len())).collect();
    let shares: Vec<_> =
        bars.iter().map(|(halves, _)| halves.map(|half| degrees.shares(&half))).collect();
    let mut changes = Changes::new();
    for (index, &(sounds, beats)) in bars.iter().enumerate() {
        let whole = sounds[0].then(sounds[1]);
        if whole.lowest.is_none() {
            continue;
        }
        let [first, second] =
            [0, 1].map(|half| degrees.scores(&shares, index, half, &sounds[half]));
        let both: Scores = std::array::from_fn(|chord| first[chord] + second[chord]);
        let gain = first[best(first)] + second[best(second)] - both[best(both)];
        let can_change = beats.is_multiple_of(2) && sounds.iter().all(|half| half.lowest.is_some());
        if can_change && gain > SECOND_CHORD {
            changes.push((whole.start, degrees.chord(best(first), &sounds[0])));
            changes.push((sounds[1].start, degrees.chord(best(second), &sounds[1])));
        } else {
            changes.push((whole.start, degrees.chord(best(both), &whole)));
        }
    }
    changes
}

/// One bar says too little for the weights, so it gets the key's triad that holds the most of it.
pub(super) fn read_riff(beats: &Beats, key: &RootedScale) -> Changes {
    let scale = seven_classes(key);
    let chord_of = |bar: &[Sound]| {
        let sound = Sound::of(bar);
        let (first, lowest) = (sound.first?.0.class(), sound.lowest?.class());
        let score = |chord: &Chord| {
            let signs = [first, lowest, key.root.class()]
                .into_iter()
                .filter(|&class| class == chord.root());
            let on_tones: i32 = chord.tones_from_root().map(|class| sound.time[class]).sum();
            on_tones * 6 + sound.total() * signs.count() as i32
        };
        let roots = (0..12).filter(|&root| scale.contains(root) || sound.has(root));
        let chord = roots.map(|root| bass::triad_on(root, &sound, scale)).max_by_key(score)?;
        Some((sound.start, chord))
    };
    beats.bars().filter_map(chord_of).collect()
}

fn best(scores: Scores) -> usize {
    (0..scores.len()).rev().max_by_key(|&chord| scores[chord]).unwrap_or(0)
}

/// A key's degrees, counted from the tonic of the major key with its signature.
pub(super) struct Degrees {
    classes: [usize; 7],
    scale: Classes,
    tonic: usize,
}

impl Degrees {
    const MAJOR_TONIC: usize = 0;
    const MINOR_TONIC: usize = 5;

    pub fn of(key: &RootedScale) -> Self {
        let steps = symbol::steps(key);
        let is_mode_on = |&tonic: &usize| {
            (0..7).all(|step| {
                (symbol::MAJOR[tonic] + steps[step]) % 12 == symbol::MAJOR[(tonic + step) % 7]
            })
        };
        let plain = if symbol::is_minor(key) { Self::MINOR_TONIC } else { Self::MAJOR_TONIC };
        let tonic = (0..6).find(is_mode_on).unwrap_or(plain);
        let classes =
            std::array::from_fn(|degree| (key.root.class() + steps[(degree + 7 - tonic) % 7]) % 12);
        Self { classes, scale: seven_classes(key), tonic }
    }

    /// A few short notes get less than the whole, as they say less.
    pub fn shares(&self, sound: &Sound) -> Shares {
        let total = sound.total() + FULL / 2;
        self.classes.map(|class| sound.time[class] * WHOLE / total)
    }

    pub fn scores(&self, shares: &[[Shares; 2]], bar: usize, half: usize, sound: &Sound) -> Scores {
        let mut scores = weights::PLACE[bar % 4 * 2 + half].map(|weight| weight * WHOLE);
        // Adds the mean of `count` halves, of which any that `halves` lacks are silent.
        let mut add = |table: &[Scores; 7], halves: &[Shares], count: usize| {
            for (degree, row) in table.iter().enumerate() {
                let share = halves.iter().map(|half| half[degree]).sum::<i32>() / count as i32;
                scores.iter_mut().zip(row).for_each(|(score, weight)| *score += weight * share);
            }
        };
        let first =
            sound.first.filter(|&(_, is_from_start)| is_from_start).map(|(key, _)| key.class());
        let other_half = [&weights::REST_OF_BAR, &weights::START_OF_BAR][half];
        let halves_of = |bar: Option<usize>| {
            bar.and_then(|bar| shares.get(bar)).map_or(&[][..], |halves| halves)
        };
        let phrase = shares[bar / 4 * 4..shares.len().min(bar / 4 * 4 + 4)].as_flattened();
        add(&weights::OWN, &[shares[bar][half]], 1);
        add(
            &weights::FIRST,
            &[self.classes.map(|class| WHOLE * i32::from(Some(class) == first))],
            1,
        );
        add(other_half, &[shares[bar][1 - half]], 1);
        add(&weights::BAR_BEFORE, halves_of(bar.checked_sub(1)), 2);
        add(&weights::BAR_AFTER, halves_of(Some(bar + 1)), 2);
        add(&weights::PHRASE, phrase, phrase.len());
        std::array::from_fn(|chord| {
            let on_tones: i32 =
                [0, 2, 4].iter().map(|step| shares[bar][half][(chord + step) % 7]).sum();
            (scores[chord] + HOLDS_THE_TUNE * on_tones) / WHOLE + self.leaning(chord)
        })
    }

    fn leaning(&self, chord: usize) -> i32 {
        match self.tonic {
            Self::MAJOR_TONIC => 0,
            Self::MINOR_TONIC => weights::MINOR[chord],
            tonic => MODAL_TONIC * i32::from(chord == tonic),
        }
    }

    /// The triad on `degree`, with the melody's own third if that is not the key's.
    pub fn chord(&self, degree: usize, sound: &Sound) -> Chord {
        let root = self.classes[degree];
        match Chord::triad_in(self.scale, root) {
            // Harmonic minor has one on its third degree, where a player would take the dominant.
            Some(odd) if odd.fifth() == Some(8) && sound.has(root + 8) => {
                Chord::on(root + 4, Quality::MAJOR)
            }
            Some(odd) if odd.fifth() == Some(8) => bass::triad_on(root + 9, sound, self.scale),
            _ => bass::triad_on(root, sound, self.scale),
        }
    }
}
