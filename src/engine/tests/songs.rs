//! What is on the track in a session. Every window gives the same seed, except with Follow.

use crate::midi::{Channel, PlayedNote};
use crate::operad::Chance;
use crate::settings::Input;
use crate::testing::note;
use crate::time::{Metre, Ticks};

pub const BARS: i64 = 32;
pub const CHORDS: Channel = Channel::clamped(2);
/// Am, F, C, G7, E and Dm/F.
pub const GRIPS: [&[i64]; 6] =
    [&[45, 48, 52], &[41, 45, 48], &[48, 52, 55], &[43, 47, 50, 53], &[40, 44, 47], &[41, 45, 50]];

/// While Playing needs room in a window for a silent bar and the rest after it.
pub fn seed_length(input: Input) -> u8 {
    if input == Input::WhilePlaying { 4 } else { 2 }
}

pub fn song(metre: Metre, input: Input, chance: &mut Chance) -> Vec<PlayedNote> {
    let bar = metre.bar();
    if input == Input::WhilePlaying {
        return with_silent_bars(bar, chance);
    }
    let is_loose = input.keeps_its_seed() && chance.odds(1, 2);
    let clip = clip(bar * 2, is_loose, chance);
    let repeat = |index: i64| {
        let raised = if input == Input::Follow { index % 3 * 5 } else { 0 };
        clip.iter().map(move |it| {
            note((bar * 2 * index + it.start).0, it.length.0, i64::from(it.key.get()) + raised)
        })
    };
    (0..BARS / 2).flat_map(repeat).collect()
}

/// One bar, repeated. Either it drops out for the end of some windows, or the seed has a silent
/// bar.
fn with_silent_bars(bar: Ticks, chance: &mut Chance) -> Vec<PlayedNote> {
    let clip = clip(bar, false, chance);
    let windows: &[&[i64]] =
        if chance.odds(1, 4) { &[&[0, 2, 3]] } else { &[&[0], &[0, 1], &[0, 1, 2, 3]] };
    let mut notes = Vec::new();
    for window in 0..BARS / 4 {
        for index in chance.pick(windows).unwrap() {
            notes.extend(clip.iter().map(|note| note.moved(bar * (window * 4 + index))));
        }
    }
    notes
}

/// Eighths, from the downbeat on.
fn clip(length: Ticks, is_loose: bool, chance: &mut Chance) -> Vec<PlayedNote> {
    let mut clip = Vec::new();
    for slot in 0..length / Ticks::EIGHTH {
        if slot == 0 || chance.odds(1, 2) {
            let slip = if is_loose && slot > 0 { chance.below(61) as i64 - 30 } else { 0 };
            clip.push(note(
                slot * 480 + slip,
                100 + chance.below(300) as i64,
                chance.pick(&[60, 62, 64, 67, 69, 72]).unwrap(),
            ));
        }
    }
    clip
}

/// A chord for most bars: on time, late or rolled, and short, ragged or legato.
pub fn chords(metre: Metre, chance: &mut Chance) -> Vec<PlayedNote> {
    let (bar, mut notes) = (metre.bar().0, Vec::new());
    for line in (0..BARS).map(|index| bar * index) {
        if chance.odds(1, 5) {
            continue;
        }
        let (late, gap) = (chance.pick(&[0, 0, 3, 50]).unwrap(), chance.pick(&[0, 0, 20]).unwrap());
        let length = chance.pick(&[600, bar - 400, bar - 50]).unwrap();
        for (&key, index) in chance.pick(&GRIPS).unwrap().iter().zip(0..) {
            let (start, end) =
                (line + late + gap * index, line + length + chance.below(140) as i64);
            notes.push(PlayedNote { channel: CHORDS, ..note(start, end - start, key) });
        }
    }
    notes
}
