//! How much a player changes in a repeat, where, and in what way.

use std::collections::BTreeSet;

use xtask::clip::Clip;

use super::{Piece, in_percent, quantiles};

/// The sixteenth and the key of each note of four bars.
type Bars = BTreeSet<(i64, u8)>;

#[derive(Debug, Default)]
struct Counts {
    /// For each of the four bars, the share of it that each repeat changes.
    shares: [Vec<usize>; 4],
    by_beat: [usize; 4],
    /// Changed notes: at a time that both have, at a new time, and at one that is gone.
    ways: [usize; 3],
    /// Kick, snare, cymbals and toms.
    by_limb: [usize; 4],
    /// From one note to the next, in semitones.
    intervals: [usize; 13],
}

pub fn print(clips: &[Clip], part: &str) {
    let mut counts = Counts::default();
    clips.iter().for_each(|clip| counts.add(clip));
    println!("{} repeats", counts.shares[0].len());
    println!("shares {:?}", counts.shares.map(quantiles::<8>));
    println!("beats {:?}", in_percent(counts.by_beat));
    match part {
        "drums" => println!("by limb {:?}", in_percent(counts.by_limb)),
        _ => println!("pitch, new strike, lost strike {:?}", in_percent(counts.ways)),
    }
    if part == "melody" {
        println!("INTERVALS {:?}", in_percent(counts.intervals));
    }
}

impl Counts {
    /// Takes each four bars with the first later four that keep 50 to 95% of their notes.
    fn add(&mut self, clip: &Clip) {
        let all =
            Bars::from_iter(clip.notes.iter().map(|it| ((it.start * 4.0).round() as i64, it.key)));
        let bars = all.last().map_or(0, |(at, _)| at / 16 + 1);
        let window = |first: i64| -> Bars {
            let notes = all.range((first * 16, 0)..(first * 16 + 64, 0));
            notes.map(|&(at, key)| (at - first * 16, key)).collect()
        };
        for first in (0..bars).step_by(4) {
            let own = window(first);
            let is_varied = |it: &Bars| {
                own.len() >= 8
                    && (50..=95).contains(&(own.intersection(it).count() * 100 / own.len()))
            };
            if let Some(repeat) = (first + 4..bars).step_by(4).map(window).find(is_varied) {
                self.compare(&own, &repeat);
            }
        }
    }

    fn compare(&mut self, own: &Bars, repeat: &Bars) {
        let strikes = |bars: &Bars, at: i64| bars.range((at, 0)..(at + 1, 0)).next().is_some();
        let mut by_bar = [0; 4];
        for &(at, key) in own.symmetric_difference(repeat) {
            by_bar[at as usize / 16] += 1;
            self.by_beat[at as usize % 16 / 4] += 1;
            self.ways[usize::from(!strikes(own, at)) + 2 * usize::from(!strikes(repeat, at))] += 1;
            self.by_limb[match Piece::of(key) {
                Piece::Kick => 0,
                Piece::Snare => 1,
                Piece::Cymbal | Piece::Pedal | Piece::Crash => 2,
                Piece::Tom => 3,
            }] += 1;
        }
        // A note that takes the place of another counts twice, so this is a share of an average bar.
        for (shares, changed) in self.shares.iter_mut().zip(by_bar) {
            shares.push(changed * 200 / own.len());
        }
        for (from, to) in own.iter().zip(own.iter().skip(1)) {
            if let Some(count) = self.intervals.get_mut(usize::from(from.1.abs_diff(to.1))) {
                *count += 1;
            }
        }
    }
}

#[test]
fn a_repeat_with_another_last_note_changes_half_of_its_last_bar() {
    let keys = [[60, 62, 64, 65, 67, 65, 62, 60], [60, 62, 64, 65, 67, 65, 62, 64]].concat();
    let note = |(key, index): (u8, u8)| xtask::clip::Note::new(f64::from(index) * 2.0, 1.0, key);
    let mut counts = Counts::default();
    counts.add(&Clip::new(keys.into_iter().zip(0..).map(note).collect()));
    assert_eq!(counts.shares, [[0], [0], [0], [50]]);
    assert_eq!((counts.by_beat, counts.ways), ([0, 0, 2, 0], [2, 0, 0]));
}
