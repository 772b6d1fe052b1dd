//! Notes as they leave Budwood, for a synth or a file.

use crate::expression::{Curve, Level, Move};
use crate::midi::{Channel, Velocity};
use crate::pitch::{Pitch, RootedScale};
use crate::time::{Metre, Span, Ticks};

/// One note, ready to be played.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sound {
    pub start: Ticks,
    /// At least one tick.
    pub length: Ticks,
    pub pitch: Pitch,
    pub velocity: Velocity,
    pub channel: Channel,
    /// From 0. Of voices in unison on one channel, the first.
    pub voice: usize,
}

impl Sound {
    pub fn end(&self) -> Ticks {
        self.start + self.length
    }
}

/// Lets each key of a channel sound once at a time: notes in unison become the first of them, and
/// a key that is struck again is released first. `sounds` are in order of start.
pub(crate) fn release_before_striking<Origin>(sounds: &mut Vec<(Sound, Origin)>) {
    let mut last_on_key = vec![[None::<u32>; 128]; 16];
    let mut kept = 0;
    for index in 0..sounds.len() {
        let sound = sounds[index].0;
        let last = &mut last_on_key[sound.channel.index()][sound.pitch.key.index()];
        if let Some((earlier, _)) = last.map(|place| &mut sounds[place as usize]) {
            if earlier.start == sound.start {
                earlier.length = earlier.length.max(sound.length);
                continue;
            }
            earlier.length = earlier.length.min(sound.start - earlier.start);
        }
        *last = Some(kept as u32);
        sounds.swap(kept, index);
        kept += 1;
    }
    sounds.truncate(kept);
}

/// A piece of an exact length.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Score {
    /// In order of start, and none ends after `length`. The first may start up to a 32nd before
    /// zero, where the seed was played early.
    pub sounds: Vec<Sound>,
    pub length: Ticks,
    pub metre: Metre,
    /// `None` for drums.
    pub key: Option<RootedScale>,
    /// Those that the notes were fitted to, by name. They are in order, and within `length`.
    pub chords: Vec<(Span, String)>,
    /// Where each section of the chart starts, and its name. They are in order.
    pub sections: Vec<(Ticks, String)>,
    /// Bends, the wheel and the like. They are in order, and none is after `length`.
    pub moves: Vec<Move>,
}

impl Score {
    /// Ends it at `length`, which is after its last onset. A note that is tied past it is cut, and
    /// no channel is left bent.
    pub fn with_length(mut self, length: Ticks) -> Self {
        self.sounds.iter_mut().for_each(|it| it.length = it.length.min(length - it.start));
        self.chords.retain(|(span, _)| span.start < length);
        self.chords.iter_mut().for_each(|(span, _)| span.end = span.end.min(length));
        self.sections.retain(|(start, _)| *start < length);
        self.moves.retain(|it| it.at <= length);
        let mut bends = [None; 16];
        for it in self.moves.iter().filter(|it| it.curve == Curve::Bend) {
            bends[it.channel.index()] = Some(*it).filter(|it| it.level != Level::CENTRE);
        }
        let centred = |it| Move { at: length, level: Level::CENTRE, ..it };
        self.moves.extend(bends.into_iter().flatten().map(centred));
        Self { length, ..self }
    }
}

/// Puts the sounds of several phrases in order. A phrase's first note may come early, while the
/// last of the one before still holds its key.
pub(crate) fn join_sounds<Origin>(sounds: &mut Vec<(Sound, Origin)>) {
    sounds.sort_by_key(|(sound, _)| sound.start);
    release_before_striking(sounds);
}

/// Adds a chord after the others. It takes over from the last, or prolongs it if it is the same.
pub(crate) fn add_chord<Chord: PartialEq>(
    chords: &mut Vec<(Span, Chord)>,
    span: Span,
    chord: Chord,
) {
    while chords.pop_if(|(last, _)| last.start >= span.start).is_some() {}
    if let Some((last, last_chord)) = chords.last_mut().filter(|it| it.0.end >= span.start) {
        if *last_chord == chord {
            last.end = span.end;
            return;
        }
        last.end = span.start;
    }
    chords.push((span, chord));
}

pub(crate) const NO_CHORD: &str = "N.C.";

/// Each change of `chords` before `length`. Where one ends and none begins, it is to [`NO_CHORD`].
pub(crate) fn chord_changes(
    chords: &[(Span, String)],
    length: Ticks,
) -> impl Iterator<Item = (Ticks, &str)> {
    let next_starts = chords.iter().skip(1).map(|(span, _)| span.start).chain([length]);
    chords.iter().zip(next_starts).flat_map(|((span, name), next)| {
        let gap = (span.end < next).then_some((span.end, NO_CHORD));
        std::iter::once((span.start, name.as_str())).chain(gap)
    })
}
