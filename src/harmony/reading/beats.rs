//! What sounds in each beat, with loose timing forgiven.

use crate::midi::{Key, PlayedNote};
use crate::time::{Metre, Span, Ticks};

/// The sounding time of a pitch class that is held for all of a beat.
pub(super) const FULL: i32 = 96;

/// What sounds in one beat, or in several.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sound {
    pub start: Ticks,
    /// For each pitch class.
    pub time: [i32; 12],
    pub lowest: Option<Key>,
    /// The first key to sound, and whether it does so from the start.
    pub first: Option<(Key, bool)>,
}

impl Sound {
    pub fn of(beats: &[Self]) -> Self {
        beats.iter().copied().reduce(Self::then).unwrap_or_default()
    }

    pub fn then(self, next: Self) -> Self {
        Self {
            start: self.start,
            time: std::array::from_fn(|class| self.time[class] + next.time[class]),
            lowest: self.lowest.into_iter().chain(next.lowest).min(),
            first: self.first.or(next.first.map(|(key, _)| (key, false))),
        }
    }

    pub fn time_of(&self, class: usize) -> i32 {
        self.time[class % 12]
    }

    pub fn has(&self, class: usize) -> bool {
        self.time_of(class) > 0
    }

    pub fn total(&self) -> i32 {
        self.time.iter().sum()
    }
}

pub(super) struct Beats {
    sounds: Vec<Sound>,
    per_bar: usize,
}

impl Beats {
    pub fn new(notes: &[PlayedNote], length: Ticks, metre: Metre) -> Self {
        let (bar, beat) = (metre.bar(), metre.beat());
        let per_bar = bar.ceil(beat) / beat;
        let start_of = |index: i64| bar * (index / per_bar) + beat * (index % per_bar);
        let starts = (0..).map(start_of).take_while(|&start| start < length);
        let mut sounds: Vec<_> = starts.map(|start| Sound { start, ..Sound::default() }).collect();
        // No time is counted twice for a key, which bounds the work however the notes overlap.
        let mut counted_until = [Ticks::ZERO; 128];
        for note in notes {
            let coming = metre.beat_at(note.start + Ticks::THIRTY_SECOND).start;
            let start = if coming < length { note.start.max(coming) } else { note.start };
            let start = start.max(Ticks::ZERO);
            let end = note.end().max(start + Ticks::SIXTEENTH).min(length);
            let held = Span::new(start.max(counted_until[note.key.index()]), end);
            counted_until[note.key.index()] = held.start.max(end);
            let first = held.start / bar * per_bar + held.start % bar / beat;
            for sound in
                sounds.iter_mut().skip(first as usize).take_while(|sound| sound.start < end)
            {
                let within = held.within(metre.beat_at(sound.start));
                let is_tail = sound.start > start && within.length() * 3 <= beat;
                if within.length() > Ticks::ZERO && !is_tail {
                    let time = &mut sound.time[note.key.class()];
                    *time = FULL.min(*time + (within.length() * FULL.into() / beat).max(1) as i32);
                    sound.lowest = Some(sound.lowest.map_or(note.key, |key| key.min(note.key)));
                    let is_from_start = within.start - sound.start <= Ticks::THIRTY_SECOND;
                    sound.first.get_or_insert((note.key, is_from_start));
                }
            }
        }
        Self { sounds, per_bar: per_bar as usize }
    }

    pub fn bars(&self) -> impl Iterator<Item = &[Sound]> {
        self.sounds.chunks(self.per_bar)
    }
}

/// A bar's two halves. The first is the longer, if its beats are odd.
pub(super) fn halves(bar: &[Sound]) -> [Sound; 2] {
    let (first, second) = bar.split_at(bar.len().div_ceil(2));
    [Sound::of(first), Sound::of(second)]
}
