//! Reads a bass line: a bar's root is its bass note, and the key gives what the line does not.

use super::Changes;
use super::beats::{Beats, Sound, halves};
use crate::harmony::Chord;
use crate::harmony::quality::Quality;
use crate::pitch::Classes;

pub(super) fn read(beats: &Beats, scale: Classes, is_figure: bool) -> Changes {
    let chord_of = |sound: Sound| Some((sound.start, triad_on(root(&sound)?, &sound, scale)));
    let mut changes = Changes::new();
    for bar in beats.bars() {
        let [first, second] = halves(bar);
        if !is_figure && bar.len().is_multiple_of(2) && changes_root(&first, &second, scale) {
            changes.extend([first, second].into_iter().filter_map(chord_of));
        } else {
            changes.extend(chord_of(Sound::of(bar)));
        }
    }
    changes
}

/// The line's roots as power chords, for when no key is known to give their thirds.
pub(super) fn read_roots(beats: &Beats) -> Changes {
    let mut changes = read(beats, Classes::ALL, false);
    let roots: Vec<_> = changes.iter().map(|(_, chord)| chord.root()).collect();
    for (index, (_, chord)) in changes.iter_mut().enumerate() {
        // The B of C B A is most often the third of a chord, and so implies no F sharp.
        let root = roots[index];
        let is_passing =
            index > 0 && roots[index - 1..].starts_with(&[(root + 1) % 12, root, (root + 10) % 12]);
        *chord = Chord::on(root, if is_passing { Quality::of(&[]) } else { Quality::POWER });
    }
    changes
}

/// The first note, unless that is a brief way into one that takes most of the time.
fn root(sound: &Sound) -> Option<usize> {
    let first = sound.first?.0.class();
    let main = (0..12).find(|&class| sound.time[class] * 2 > sound.total());
    Some(main.filter(|_| sound.time[first] * 6 < sound.total()).unwrap_or(first))
}

/// Whether each half of a bar spells a triad, or dwells on a root of its own. A line from root to
/// fifth has only one.
fn changes_root(first: &Sound, second: &Sound, scale: Classes) -> bool {
    let spells_triad = |half: &Sound| {
        let heard: Classes = (0..12).filter(|&class| half.has(class)).collect();
        root(half).is_some_and(|root| triad_on(root, half, scale).tones() == heard)
    };
    if spells_triad(first) && spells_triad(second) {
        return true;
    }
    let dwelt_on = |half: &Sound| {
        let root = half.first.filter(|&(_, is_from_start)| is_from_start)?.0.class();
        ((half.time[root] + half.time_of(root + 7)) * 3 > half.total() * 2).then_some(root)
    };
    match (dwelt_on(first), dwelt_on(second)) {
        (Some(from), Some(to)) => {
            !first.has(to) && to != (from + 7) % 12 && second.time[to] * 2 >= second.total()
        }
        _ => false,
    }
}

/// The triad on `root` with the third that is heard, or else the one that `scale` has.
pub(super) fn triad_on(root: usize, sound: &Sound, scale: Classes) -> Chord {
    let own = Chord::triad_in(scale, root).filter(|own| own.fifth() != Some(8));
    let own = own.unwrap_or(Chord::on(root, Quality::MAJOR));
    let (third, fifth) = (own.third().unwrap_or(4), own.fifth().unwrap_or(7));
    let other_third = 7 - third;
    // The other third may only be a way into the key's own, or into the next root.
    let other_time = sound.time_of(root + other_third);
    let is_other = other_time * 6 >= sound.total() && other_time > sound.time_of(root + third);
    let third = if is_other { other_third } else { third };
    let fifth = if is_other || sound.has(root + 7) { 7 } else { fifth };
    Chord::on(root, Quality::of(&[third, fifth]))
}
