//! Weighs keys against a progression, by its accidentals and by which chord sounds like home.

use crate::harmony::{Chord, Timeline};
use crate::pitch::{Classes, NamedScale};

/// What some chords say about their key. Shares are thousandths of their time.
pub(super) struct ChordEvidence {
    /// The share of the chords that have each pitch class. An extension counts half.
    tones: [i64; 12],
    /// How much the chords on each root sound like a major tonic, and like a minor one.
    tonics: [[i64; 2]; 12],
    /// The share of the chords on each root that have no minor third.
    dominants: [i64; 12],
}

impl ChordEvidence {
    /// `None` if there is no chord.
    pub fn of(timeline: &Timeline) -> Option<Self> {
        const OPENS: i64 = 270;
        const CLOSES: i64 = 100;
        const IS_THERE: i64 = 200;

        let chords =
            || timeline.spans().filter_map(|(span, chord)| Some((span.length().0, chord?)));
        let total: i64 = chords().map(|(time, _)| time).sum();
        let ends = [(chords().next()?.1, OPENS), (chords().last()?.1, CLOSES)];
        let mut harmony = Self { tones: [0; 12], tonics: [[0; 2]; 12], dominants: [0; 12] };
        for (time, chord) in chords() {
            let triad = [Some(0), chord.third(), chord.fifth()];
            for class in chord.tones_from_root() {
                let is_extension = !triad.contains(&Some((class + 12 - chord.root()) % 12));
                harmony.tones[class] += if is_extension { time } else { time * 2 };
            }
            if !chord.tones().contains(chord.bass()) {
                harmony.tones[chord.bass()] += time;
            }
            harmony.add_tonic(chord, time);
            harmony.dominants[chord.root()] += if chord.third() == Some(3) { 0 } else { time };
        }
        // Rounding up keeps a brief chord from counting as none.
        let share = |time: i64| (time * 1000 + total - 1) / total;
        harmony.tones = harmony.tones.map(|time| share(time / 2));
        harmony.dominants = harmony.dominants.map(share);
        harmony.tonics =
            harmony.tonics.map(|times| times.map(|time| share(time) + IS_THERE * time.signum()));
        for (chord, bonus) in ends {
            harmony.add_tonic(chord, bonus);
        }
        Some(harmony)
    }

    fn add_tonic(&mut self, chord: Chord, amount: i64) {
        let [major, minor] = &mut self.tonics[chord.root()];
        *major += if chord.third() == Some(3) { 0 } else { amount };
        *minor += if chord.third() == Some(4) || chord.fifth() == Some(6) { 0 } else { amount };
    }

    /// The pitch classes of all the chords.
    pub fn heard(&self) -> impl Iterator<Item = usize> {
        (0..12).filter(|&class| self.tones[class] > 0)
    }

    /// How well the chords suit `scale` on `root`. `heights` are the scale's pitch classes on C.
    pub fn fit(&self, scale: NamedScale, heights: Classes, root: usize) -> i64 {
        const STRAY_PITCH: i64 = 150;
        /// A chord that takes more of the time is as likely to be the tonic itself.
        const ENOUGH_DOMINANT: i64 = 380;
        let stray = |height: usize| {
            let share = self.tones[(root + height) % 12];
            let cost = share * 2 + STRAY_PITCH * share.signum();
            // The commonest accidentals: the third of V in minor, and those of iv and III in major.
            match (scale, height) {
                (NamedScale::MINOR, 11) => cost / 3,
                (NamedScale::MAJOR, 8) => cost / 2,
                _ => cost,
            }
        };
        let strays: i64 = (0..12).filter(|&height| !heights.contains(height)).map(stray).sum();
        self.tonics[root][usize::from(heights.contains(3))]
            + self.dominants[(root + 7) % 12].min(ENOUGH_DOMINANT) / 2
            - strays
    }
}
