//! How writers vary a melody's repeat: four bars that keep 50 to 95% of the notes of four earlier ones.

use std::collections::BTreeMap;

use xtask::clip::Clip;

/// The top key at each sixteenth that has one.
type Line = BTreeMap<i64, i64>;

#[derive(Debug, Default, PartialEq)]
struct Counts {
    repeats: usize,
    /// By degrees.
    moves: BTreeMap<i64, usize>,
    /// From the last bar back.
    by_bar: [usize; 4],
    /// Notes, by whether the one before has changed and whether they have.
    after: [[usize; 2]; 2],
}

pub fn print(clips: &[Clip]) {
    let mut counts = Counts::default();
    clips.iter().for_each(|clip| counts.add(clip));
    let likeliest = counts.moves.values().copied().fold(1, usize::max);
    let odds = |by: i64| (by, counts.moves.get(&by).map_or(0, |it| it * 100 / likeliest));
    let changes: usize = counts.by_bar.iter().sum();
    let [alone, beside] =
        counts.after.map(|[kept, changed]| changed as f64 / (kept + changed) as f64);
    println!("{} repeats, {changes} changed notes", counts.repeats);
    println!("PITCH_MOVES {:?}", [1, -1, 2, -2, 3, -3, 4, -4].map(odds));
    println!("TOWARDS_THE_END {:?}", counts.by_bar.map(|it| it * 100 / changes.max(1)));
    println!("CLUSTERING {:.1}", beside / alone);
}

impl Counts {
    fn add(&mut self, clip: &Clip) {
        let (bar, mut line) = ((clip.metre.bar() * 4.0) as i64, Line::new());
        for note in &clip.notes {
            let top = line.entry((note.start * 4.0).round() as i64).or_default();
            *top = i64::from(note.key).max(*top);
        }
        let bars = line.last_key_value().map_or(0, |(at, _)| at / bar + 1);
        let window = |first: i64| -> Line {
            line.range(first * bar..(first + 4) * bar)
                .map(|(at, &key)| (at - first * bar, key))
                .collect()
        };
        let opening = line.first_key_value().map_or(0, |(at, _)| at / bar);
        for first in (opening..bars).step_by(4) {
            let own = window(first);
            let kept = |it: &Line| own.iter().filter(|&(at, key)| it.get(at) == Some(key)).count();
            let is_varied =
                |it: &Line| own.len() >= 8 && (50..=95).contains(&(kept(it) * 100 / own.len()));
            if let Some(repeat) = (first + 4..=bars - 4).map(window).find(is_varied) {
                self.compare(&own, &repeat, bar);
            }
        }
    }

    fn compare(&mut self, own: &Line, repeat: &Line, bar: i64) {
        self.repeats += 1;
        let mut last_has_changed = false;
        for (at, key) in own {
            let has_changed = repeat.get(at) != Some(key);
            self.after[usize::from(last_has_changed)][usize::from(has_changed)] += 1;
            self.by_bar[3 - (at / bar) as usize] += usize::from(has_changed);
            if let Some(other) = repeat.get(at).filter(|_| has_changed) {
                // Seven degrees make twelve semitones.
                *self
                    .moves
                    .entry(((other - key) as f64 * 7.0 / 12.0).round() as i64)
                    .or_default() += 1;
            }
            last_has_changed = has_changed;
        }
    }
}

#[test]
fn a_repeat_that_ends_a_step_and_a_third_higher_is_counted_so() {
    let keys = [[60, 62, 64, 65, 67, 65, 62, 60], [60, 62, 64, 65, 67, 65, 64, 64]].concat();
    let note = |(key, index): (u8, u8)| xtask::clip::Note::new(f64::from(index) * 2.0, 1.0, key);
    let mut counts = Counts::default();
    counts.add(&Clip::new(keys.into_iter().zip(0..).map(note).collect()));
    let moves = [(1, 1), (2, 1)].into();
    assert_eq!(counts, Counts { repeats: 1, moves, by_bar: [2, 0, 0, 0], after: [[6, 1], [0, 1]] });
}
