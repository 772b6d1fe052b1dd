//! Notes as they leave Budwood, for a synth or a file.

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
}

impl Score {
    /// One score of several, each from its start: the repeats of a round, or Follow's windows. It
    /// has the metre and the key of the first. `None` if there are none.
    pub fn end_to_end(parts: impl IntoIterator<Item = (Ticks, Self)>) -> Option<Self> {
        let mut parts = parts.into_iter().peekable();
        let (metre, key) = parts.peek().map(|(_, first)| (first.metre, first.key.clone()))?;
        let (mut sounds, mut chords, mut length) = (Vec::new(), Vec::new(), Ticks::ZERO);
        for (start, part) in parts {
            let moved = |sound: Sound| (Sound { start: start + sound.start, ..sound }, ());
            sounds.extend(part.sounds.into_iter().map(moved));
            for (span, name) in part.chords {
                add_chord(&mut chords, Span::new(start + span.start, start + span.end), name);
            }
            length = length.max(start + part.length);
        }
        join_sounds(&mut sounds);
        let sounds = sounds.into_iter().map(|(sound, ())| sound).collect();
        Some(Self { sounds, length, metre, key, chords }.with_length(length))
    }

    /// Ends it at `length`, which is after its last onset. A note that is tied past it is cut.
    pub fn with_length(mut self, length: Ticks) -> Self {
        self.sounds.iter_mut().for_each(|it| it.length = it.length.min(length - it.start));
        self.chords.retain(|(span, _)| span.start < length);
        self.chords.iter_mut().for_each(|(span, _)| span.end = span.end.min(length));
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
