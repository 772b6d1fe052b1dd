//! Reads chords and keys from notes, which are in order and timed from a bar line.
//!
//! The weights in `part`, `melody_weights` and `key` were fitted to songs from POP909 (Wang et al. 2020,
//! MIT), whose chords and keys were labelled by its authors' programs. Some of the melodies are
//! phrases that people labelled for Dai, Zhang and Dannenberg (2020, MIT).

mod bass;
mod beats;
mod blocks;
mod choices;
mod chord_evidence;
mod key;
mod melody;
mod melody_weights;
mod part;
mod suggest;
#[cfg(test)]
mod tests;
mod texture;

pub(crate) use choices::likeliest;
pub(crate) use key::find_key;
pub(crate) use suggest::{Tune, suggest};
pub(crate) use texture::Texture;

use self::beats::Beats;

use super::{Chord, Timeline, symbol};
use crate::midi::PlayedNote;
use crate::pitch::{Classes, RootedScale};
use crate::time::{Metre, Ticks};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Reading {
    pub timeline: Timeline,
    /// The notes are a bare melody, which other chords would suit too.
    pub is_guess: bool,
}

/// Where each chord starts, in order.
type Changes = Vec<(Ticks, Chord)>;

/// The chords of a seed. A seed of one bar is one chord, unless it plainly holds more.
pub(crate) fn read_chords(
    notes: &[PlayedNote],
    length: Ticks,
    metre: Metre,
    key: &RootedScale,
) -> Reading {
    let is_figure = length <= metre.bar();
    let blocks =
        blocks::read(notes, metre).filter(|chords| !is_figure || blocks::are_plain(chords));
    if let Some(changes) = blocks {
        return Reading { timeline: carried(changes, length), is_guess: false };
    }
    let (texture, beats) = (Texture::of(notes), Beats::new(notes, length, metre));
    let changes = match texture {
        Texture::Part => part::read(&beats, Some(seven_classes(key)), is_figure),
        Texture::Bass => bass::read(&beats, seven_classes(key), is_figure),
        Texture::Melody if is_figure => melody::read_riff(&beats, key),
        Texture::Melody => melody::read(&beats, key),
    };
    Reading { timeline: carried(changes, length), is_guess: texture == Texture::Melody }
}

/// The chords of a clip that was given for them. It is no melody, and no one-chord figure.
pub(super) fn read_clip(notes: &[PlayedNote], length: Ticks, metre: Metre) -> Timeline {
    let changes = blocks::read(notes, metre).unwrap_or_else(|| {
        let beats = Beats::new(notes, length, metre);
        let is_slow = notes.len() <= 2 * beats.bars().count();
        let texture = match Texture::of(notes) {
            Texture::Melody if is_slow => Texture::Bass,
            Texture::Melody => Texture::Part,
            texture => texture,
        };
        let found = key::find_as(texture, notes, metre, None, None);
        let scale = Classes::of_named(found.scale, found.root);
        if texture == Texture::Bass {
            bass::read(&beats, scale, false)
        } else {
            part::read(&beats, Some(scale), false)
        }
    });
    carried(from_their_lines(changes, notes, metre), length)
}

/// A chord that is struck after a rest over the bar line, or over the bar's middle, counts from there.
fn from_their_lines(mut changes: Changes, notes: &[PlayedNote], metre: Metre) -> Changes {
    let (bar, beat) = (metre.bar(), metre.beat());
    let half = if bar.is_on(beat * 2) { bar.scaled(1, 2) } else { bar };
    let (mut heard, mut last_start, mut last_end) =
        (notes.iter().peekable(), -Ticks::FOREVER, -Ticks::FOREVER);
    let mut before = -Ticks::FOREVER;
    for (start, _) in &mut changes {
        while let Some(note) = heard.next_if(|it| it.start < *start - Ticks::THIRTY_SECOND) {
            (last_start, last_end) = (note.start, last_end.max(note.end()));
        }
        let lines =
            [(start.floor(bar), half.min(beat * 2)), (start.floor(half), beat - Ticks::ONE)];
        let is_in_a_rest = |&(line, reach): &(Ticks, Ticks)| {
            before < line
                && *start - line <= reach
                && last_start < line - Ticks::THIRTY_SECOND
                && last_end <= line + Ticks::SIXTEENTH
        };
        *start = lines.into_iter().find(is_in_a_rest).map_or(*start, |it| it.0);
        before = *start;
    }
    changes
}

/// Each chord lasts to the next, and the first also takes any silence before it.
fn carried(mut changes: Changes, length: Ticks) -> Timeline {
    if let Some(first) = changes.first_mut() {
        first.0 = Ticks::ZERO;
    }
    Timeline::new(changes.into_iter().map(|(start, chord)| (start, Some(chord))), length)
}

/// The pitch classes that the key's own chords are made of.
fn seven_classes(key: &RootedScale) -> Classes {
    symbol::steps(key).into_iter().map(|height| key.root.class() + height).collect()
}
