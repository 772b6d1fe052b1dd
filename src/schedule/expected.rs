//! The notes that the track has where a seed goes round. The audio thread reads them, so nothing
//! in [`Expected`] allocates.

use std::sync::Arc;

use crate::capture::{CLOSING, EARLIEST, ROUNDING, Seed};
use crate::expression::Bends;
use crate::midi::{Channel, PlayedNote};
use crate::phrase::Routing;
use crate::score::Sound;
use crate::time::{Span, Ticks};

/// A seed as the track plays it.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Tune {
    pub seed: Arc<Seed>,
    bends: Bends,
}

impl Tune {
    pub fn of(seed: Arc<Seed>) -> Arc<Self> {
        let bends = seed.clip().map(|it| Bends::of(it.moves(), it.length())).unwrap_or_default();
        Arc::new(Self { seed, bends })
    }

    /// A seed that was written has none.
    pub fn notes(&self) -> &[PlayedNote] {
        self.seed.clip().map_or(&[], |clip| clip.notes())
    }

    /// In whole bars.
    pub fn length(&self) -> Ticks {
        let bar = self.seed.metre().bar();
        self.seed.clip().map_or(bar, |clip| clip.length().ceil(bar))
    }
}

/// A tune that starts on `origin`, and every tune's length before and after.
#[derive(Debug, Clone)]
pub(crate) struct Expected {
    tune: Arc<Tune>,
    origin: Ticks,
    /// The track has been resting, so there is no sign yet that the tune comes back here.
    pub is_a_guess: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ExpectedNote {
    /// By song position.
    pub note: PlayedNote,
    /// The time that its repeat of the seed takes.
    pub repeat: Span,
    /// It is one of the seed's first notes.
    pub opens: bool,
}

impl ExpectedNote {
    /// Its place on a grid of `step`, which decides the stretch of the song that it belongs to.
    pub fn place(&self, step: Ticks) -> Ticks {
        let (start, last) = (self.repeat.start, self.repeat.length().ceil(step) - step);
        start + (self.note.start - start).round(step).clamp(Ticks::ZERO, last)
    }
}

impl Expected {
    pub(super) fn new(tune: Arc<Tune>, origin: Ticks) -> Self {
        Self { tune, origin, is_a_guess: false }
    }

    pub fn seed(&self) -> &Arc<Seed> {
        &self.tune.seed
    }

    /// Those that start in `span`, a repeat at a time.
    pub fn starting_in(&self, span: Span) -> impl Iterator<Item = ExpectedNote> {
        let (notes, length) = (self.tune.notes(), self.tune.length());
        let first = Span::tile(self.origin, length, span.start);
        let repeats = (0..).map(move |count| first.moved(length * count));
        let repeats =
            repeats.take_while(move |it| it.start - EARLIEST < span.end && !notes.is_empty());
        repeats.flat_map(move |repeat| {
            let later = &notes[notes.partition_point(|it| repeat.start + it.start < span.start)..];
            later.iter().take_while(move |it| repeat.start + it.start < span.end).map(move |it| {
                let opens = it.start <= notes[0].start + ROUNDING;
                ExpectedNote { note: it.moved(repeat.start), repeat, opens }
            })
        })
    }

    /// The one with the key, the channel and the start of `note`, give or take a host's rounding.
    pub fn find(&self, note: &PlayedNote) -> Option<ExpectedNote> {
        let near = self.starting_in(Span::around(note.start, ROUNDING));
        let alike = near.filter(|it| (it.note.key, it.note.channel) == (note.key, note.channel));
        alike.min_by_key(|it| (it.note.start - note.start).abs())
    }

    /// The note that `sound`, which is timed in the song, plays just as it would pass through. How
    /// long it rings after its repeat is up to the track, which may go on with other music.
    pub fn played_as(&self, sound: &Sound, routing: Routing) -> Option<PlayedNote> {
        let is_it = |it: &ExpectedNote| {
            let both_ring_on = it.note.end().min(sound.end()) >= it.repeat.end - CLOSING;
            let length = if both_ring_on { sound.length } else { it.note.length };
            Sound { voice: sound.voice, length, ..routing.passed(&it.note) } == *sound
        };
        self.starting_in(Span::around(sound.start, Ticks::ZERO)).find(is_it).map(|it| it.note)
    }

    /// Whether the tune bends `channel` at any time in `span`.
    pub fn is_bent(&self, channel: Channel, span: Span) -> bool {
        let repeats =
            [span.start, span.end].map(|it| Span::tile(self.origin, self.tune.length(), it));
        repeats.iter().any(|it| self.tune.bends.touch(channel, span.moved(-it.start)))
    }
}
