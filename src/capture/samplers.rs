//! Drums that no drummer played: a sampler's lane of hi-hats, a drum machine's pattern, and hand
//! drums. Their notes often have the length of the grid, and their keys may be any.

use std::cmp::Reverse;

use crate::midi::PlayedNote;
use crate::time::Ticks;

/// A sixteenth of a triplet, as a coarse file rounds it. A tune seldom repeats a note so fast.
const ROLL: Ticks = Ticks(170);
/// A 64th, rounded likewise. It starts a sample, and is too short to have a pitch.
const TRIGGER: Ticks = Ticks(70);

/// Each key with how often it is struck, the most played first.
fn counted_keys(notes: &[PlayedNote]) -> Vec<(u8, usize)> {
    let mut counts = [0; 128];
    notes.iter().for_each(|it| counts[it.key.index()] += 1);
    let mut keys = Vec::from_iter((0..).zip(counts).filter(|&(_, count)| count > 0));
    keys.sort_by_key(|&(_, count)| Reverse(count));
    keys
}

fn are_mostly_within(notes: &[PlayedNote], length: Ticks) -> bool {
    notes.iter().filter(|it| it.length <= length).count() * 10 >= notes.len() * 9
}

/// One sample, which other keys only detune. Rolls or triggers tell it from a pedal tone, and its
/// register from a bass on one note. `notes` are in order, here and below.
pub(crate) fn is_a_lane(notes: &[PlayedNote]) -> bool {
    let (all, keys) = (notes.len(), counted_keys(notes));
    let Some(&(main, hits)) = keys.first().filter(|it| all >= 8 && it.1 * 3 >= all) else {
        return false;
    };
    let (mut last, mut rolled) = ([None; 128], 0);
    for note in notes {
        let before = last[note.key.index()].replace(note.start);
        rolled += usize::from(before.is_some_and(|it| note.start - it <= ROLL));
    }
    // A roll may also slide from key to key, where one key plainly keeps the time.
    let is_fast = |it: &&[PlayedNote]| (Ticks(20)..=ROLL).contains(&(it[1].start - it[0].start));
    if hits * 4 >= all * 3 {
        rolled = rolled.max(notes.windows(2).filter(is_fast).count());
    }
    let together = notes.windows(2).filter(|it| it[0].start == it[1].start).count();
    // A tremolo is all rolls, and moves from key to key.
    let has_rolls = rolled >= 3 && (keys.len() == 1 || rolled * 4 <= all * 3);
    let is_steady = notes[all - 1].start - notes[0].start <= Ticks::QUARTER * all as i64;
    let is_triggered = are_mostly_within(notes, TRIGGER)
        && (keys.len() == 1 || (is_steady && hits * 3 >= all * 2) || rolled >= 3);
    (together * 4 <= all || has_rolls && is_triggered)
        && (is_triggered && main >= 35 || has_rolls && (main == 42 || main >= 53))
}

/// A step sequencer gives every hit one length, and General MIDI's keys are then no scale: they are
/// struck together as no chord is, or keep a backbeat, or go from the snare round the toms.
pub(super) fn is_a_machines_pattern(notes: &[PlayedNote]) -> bool {
    const PADS: usize = 16;
    let has = |keys: &[u8], note: &PlayedNote| keys.contains(&note.key.get());
    let count = |keys: &[u8]| notes.iter().filter(|it| has(keys, it)).count();
    let is_a_hit = |it: &PlayedNote| {
        (it.length - notes[0].length).abs() <= Ticks(20)
            && it.length <= Ticks::SIXTEENTH + Ticks(20)
            && (35..=82).contains(&it.key.get())
    };
    let (all, kicks, snares) = (notes.len(), count(&[35, 36]), count(&[37, 38, 39, 40]));
    if all < 6
        || kicks + snares == 0
        || !notes.iter().all(is_a_hit)
        || counted_keys(notes).len() > PADS
    {
        return false;
    }
    // A low key under one that is a second, a tritone or a major seventh away, in any octave.
    let rubs = |chord: &&[PlayedNote]| {
        let low = chord[0].key.get();
        let rubs = |it: &PlayedNote| matches!(it.key.get().abs_diff(low) % 12, 1 | 2 | 6 | 11);
        low <= 40 && chord.iter().any(|it| rubs(it) && it.key.get() <= 56)
    };
    let chords = || notes.chunk_by(|a, b| a.start == b.start);
    let (rubbing, is_one_line) = (chords().filter(rubs).count(), chords().count() == all);
    let mut backbeats = notes.iter().filter(|it| it.start % (Ticks::QUARTER * 2) == Ticks::QUARTER);
    let has_a_backbeat = kicks > 0
        && backbeats.clone().count() >= 2
        && backbeats.clone().any(|it| has(&[38, 39, 40], it))
        && backbeats.all(|it| !is_one_line || has(&[38, 39, 40], it));
    let is_all = |keys: &[u8]| count(keys) == all;
    // C and D with a B above them are a bass line's too, but not without an E, an F or an A.
    let goes_round_the_toms = count(&[38]) > 0
        && count(&[47]) > 0
        && count(&[43, 50]) > 0
        && is_all(&[36, 38, 42, 43, 46, 47, 49, 50, 56])
        && (!is_one_line || count(&[38]) * 4 >= all);
    ((rubbing >= 2 || is_all(&[36, 38, 49])) && rubbing * 8 >= chords().count())
        || (has_a_backbeat && is_all(&[36, 38, 39, 40, 42, 46, 49, 51, 54, 56]) && !is_one_line)
        || (has_a_backbeat && is_all(&[36, 38]))
        || goes_round_the_toms
}

/// Short strokes on the neighbouring keys of bongos, congas or timbales, which no scale has.
pub(super) fn are_hand_drums(notes: &[PlayedNote]) -> bool {
    const PAIRS: [[u8; 2]; 4] = [[60, 61], [62, 63], [63, 64], [65, 66]];
    let (all, keys) = (notes.len(), counted_keys(notes));
    let hits = |key: u8| keys.iter().find(|it| it.0 == key).map_or(0, |it| it.1);
    let is_in_use = |key: u8| hits(key) * 10 >= all;
    let has_three_in_a_row = (60..=64).any(|low| (low..low + 3).all(is_in_use));
    let is_one_pair = keys.len() == 2 && PAIRS.iter().any(|it| it.iter().copied().all(is_in_use));
    all >= 8
        && keys.len() <= 7
        && keys.iter().all(|it| (54..=82).contains(&it.0))
        && are_mostly_within(notes, if is_one_pair { Ticks(150) } else { Ticks::SIXTEENTH })
        && (has_three_in_a_row || is_one_pair)
}
