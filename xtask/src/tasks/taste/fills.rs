//! What a drummer's hands and feet do on each sixteenth of a fill's last two beats.

use xtask::clip::{Clip, Note};

use super::{Piece, in_percent, quantiles};

/// A rest, the snare, a tom, both, a cymbal that keeps time, and a crash.
const STROKES: usize = 6;

#[derive(Debug, Default)]
struct Counts {
    first: [usize; STROKES],
    /// On an eighth and between two, and by the stroke before.
    next: [[[usize; STROKES]; STROKES]; 2],
    /// Without and with, for each stroke.
    kicks: [[[usize; 2]; STROKES]; 2],
    doubles: [[usize; 2]; STROKES],
    /// By the place in the beat.
    pedals: [[usize; 2]; 4],
    /// Of the snare and of the other strokes, in percent of the fill's hardest.
    velocities: [Vec<usize>; 2],
}

pub fn print(clips: &[Clip]) {
    let mut counts = Counts::default();
    clips.iter().for_each(|clip| counts.add(clip));
    let share = |it: [usize; 2]| in_percent(it)[1];
    println!("FIRST {:?}", in_percent(counts.first));
    println!("NEXT {:?}", counts.next.map(|it| it.map(in_percent)));
    println!("KICK {:?}", counts.kicks.map(|it| it.map(share)));
    println!("DOUBLE {:?}", counts.doubles.map(share));
    println!("PEDAL {:?}", counts.pedals.map(share));
    println!("VELOCITY {:?}", counts.velocities.map(quantiles::<6>));
}

impl Counts {
    /// A fill ends on the bar line that is nearest to its last note.
    fn add(&mut self, clip: &Clip) {
        let end = clip.notes.last().map_or(0, |it| (it.start / 4.0).round() as i64 * 16);
        let at =
            |slot: i64| clip.notes.iter().filter(move |it| (it.start * 4.0).round() as i64 == slot);
        let velocities = || (end - 8..end).flat_map(at).map(|it| usize::from(it.velocity));
        let Some(hardest) = velocities().max().filter(|_| velocities().count() >= 4) else {
            return;
        };
        let mut before: Option<usize> = None;
        for (place, slot) in (end - 8..end).enumerate() {
            let of = |piece: Piece| at(slot).filter(move |it| Piece::of(it.key) == piece);
            let has = |piece| of(piece).next().is_some();
            let stroke = match (has(Piece::Snare), has(Piece::Tom)) {
                (true, true) => 3,
                (false, true) => 2,
                _ if has(Piece::Crash) => 5,
                (true, false) => 1,
                (false, false) => 4 * usize::from(has(Piece::Cymbal)),
            };
            match before.replace(stroke) {
                Some(before) => self.next[place % 2][before][stroke] += 1,
                None => self.first[stroke] += 1,
            }
            let drums = Vec::from_iter(of(Piece::Snare).chain(of(Piece::Tom)));
            self.kicks[place % 2][stroke][usize::from(has(Piece::Kick))] += 1;
            self.doubles[stroke][usize::from(drums.len() > 1 + usize::from(stroke == 3))] += 1;
            self.pedals[place % 4][usize::from(has(Piece::Pedal))] += 1;
            for &&Note { key, velocity, .. } in &drums {
                self.velocities[usize::from(Piece::of(key) != Piece::Snare)]
                    .push(usize::from(velocity) * 100 / hardest);
            }
        }
    }
}

#[test]
fn a_fill_of_eighths_from_the_snare_to_a_tom_is_counted_so() {
    let notes = [(2.0, 38), (2.5, 38), (3.0, 45), (3.5, 45), (3.5, 36)];
    let mut counts = Counts::default();
    counts.add(&Clip::new(notes.map(|(start, key)| Note::new(start, 0.1, key)).into()));
    assert_eq!((counts.first[1], counts.next[0][0]), (1, [0, 1, 2, 0, 0, 0]));
    assert_eq!(counts.kicks[0][2], [1, 1]);
}
