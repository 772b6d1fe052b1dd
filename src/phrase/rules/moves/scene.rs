//! All that a move knows besides the strikes that it works on. Times count from the section's start.

use std::ops::RangeInclusive;

use super::style::Style;
use super::take::Take;
use crate::capture::Part;
use crate::midi::Velocity;
use crate::operad::Chance;
use crate::phrase::analysis::{Accent, ChordSource, Palette, Semitones, Tone};
use crate::phrase::layout::{Fitting, Note, Strike};
use crate::phrase::taste;
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

pub(crate) struct Scene<'a> {
    pub style: &'a Style<'a>,
    /// `None` for drums.
    pub chords: Option<&'a Fitting<'a>>,
    /// The section before any step.
    pub seed: &'a [Strike],
    /// Where the section starts in the phrase.
    pub origin: Ticks,
    pub length: Ticks,
    pub bar: Span,
    /// The bar is the last of four, or of the phrase.
    pub closes_a_phrase: bool,
    /// The Shape wants more notes.
    pub builds: bool,
    /// About how many notes the move should change.
    pub appetite: usize,
    pub lean: Lean,
}

/// Which way a bar should go from the seed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lean {
    /// How many notes it should have, in percent of the seed's.
    pub fullness: usize,
    /// Up for 1, and down for -1.
    pub lift: i64,
}

impl Scene<'_> {
    pub fn beat(&self) -> Ticks {
        self.style.theme.metre.beat()
    }

    pub fn accent(&self, at: Ticks) -> Accent {
        Accent::at(self.style.theme.metre, at)
    }

    /// The chord that sounds at a time, and how long it does.
    pub fn chord_at(&self, at: Ticks) -> (Span, Palette) {
        match self.chords.map(|it| it.chord_at(self.origin + at)) {
            Some((span, palette)) => (span.moved(-self.origin), palette),
            None => (Span::ALWAYS, Palette::over(None, Classes::ALL, Classes::ALL)),
        }
    }

    /// Where a strike meets the chord that it belongs to, which is later if it anticipates that.
    pub fn home(&self, strike: &Strike) -> Ticks {
        strike.home(self.chord_at(strike.at).0.end)
    }

    pub fn palette_of(&self, strike: &Strike) -> Palette {
        self.chord_at(self.home(strike)).1
    }

    /// Whether the chords are only a guess from a bare melody.
    pub fn is_guessing(&self) -> bool {
        self.chords.is_some_and(|it| it.source == ChordSource::Guessed)
    }

    /// The time of the chord at `at`, as far as it lies in that bar.
    pub fn cell_at(&self, at: Ticks) -> Span {
        let bar = Span::tile(Ticks::ZERO, self.style.theme.metre.bar(), at);
        self.chord_at(at).0.within(bar).within(Span::new(Ticks::ZERO, self.length))
    }

    /// Whether strike number `index` states a chord: it is the first that belongs to its cell.
    pub fn opens_a_chord(&self, strikes: &[Strike], index: usize) -> bool {
        let start = self.cell_at(self.home(&strikes[index])).start;
        index.checked_sub(1).is_none_or(|before| self.home(&strikes[before]) < start)
    }

    /// The numbers of the strikes of a take that may change, and belong to `cell`.
    pub fn strikes_of(&self, take: &Take, cell: Span) -> Vec<usize> {
        take.within(take.room).filter(|&it| cell.contains(self.home(&take.strikes[it]))).collect()
    }

    pub fn notes(&self) -> impl Iterator<Item = (Ticks, &Note)> + Clone {
        self.seed.iter().flat_map(|strike| strike.notes.iter().map(|note| (strike.at, note)))
    }

    /// From the seed's lowest pitch to its highest.
    pub fn compass(&self) -> RangeInclusive<Semitones> {
        let low = self.seed.iter().map(Strike::bottom).min().unwrap_or(0);
        low..=self.seed.iter().map(Strike::top).max().unwrap_or(low)
    }

    /// The pitches that the part may use.
    pub fn range(&self) -> RangeInclusive<Semitones> {
        let (low, high) = self.compass().into_inner();
        let (own, widest) =
            (self.style.part.range(low, high, self.style.spread), &self.style.widest);
        match self.style.part {
            Part::Drums => own,
            // A bar that follows its chord may have left Spread, and may stay there.
            _ => {
                *own.start().max(widest.start().min(&low))..=*own.end().min(widest.end().max(&high))
            }
        }
    }

    /// Whether each pitch of `new` is one that `old` has, or is in the part's range and its scale.
    pub fn has_room_for(&self, old: &[Strike], new: &[Strike]) -> bool {
        let range = self.range();
        new.iter().filter(|it| !old.contains(it)).all(|strike| {
            let scale = self.palette_of(strike).scale | self.chord_at(strike.at).1.scale;
            let is_open = |pitch| range.contains(&pitch) && scale.has(pitch);
            strike
                .notes
                .iter()
                .all(|it| is_open(it.pitch) || old.iter().any(|old| old.has(it.pitch)))
        })
    }

    /// So many of the seed's notes, as this bar would have them.
    pub fn leaning(&self, count: usize) -> usize {
        (count * self.lean.fullness + 50) / 100
    }

    /// Whether a move that may add or take away should add, where the seed's bar has `written` of
    /// its kind and the take has `now`. So a part stays about as busy as it was.
    pub fn should_add(&self, written: usize, now: usize, chance: &mut Chance) -> bool {
        self.builds || chance.odds((3 + self.leaning(written)).saturating_sub(now).clamp(1, 5), 6)
    }

    /// A note like `model`, which was struck at `from`, with the weight and the feel of `at`.
    pub fn note_at(&self, at: Ticks, from: Ticks, model: &Note) -> Note {
        let [here, there] = [at, from].map(|it| taste::velocity::ADDED[self.accent(it) as usize]);
        let velocity =
            Velocity::clamped(i64::from(model.tone.velocity.get()) * here / there.max(here));
        let velocity = if self.has_one_velocity() { model.tone.velocity } else { velocity };
        Note {
            tone: Tone { velocity, offset: self.style.theme.feel_at(at), tie: 0, ..model.tone },
            ..*model
        }
    }

    /// A hit on `key` as the seed plays that piece at this place in the beat, or else anywhere.
    pub fn hit_at(&self, at: Ticks, key: Semitones, chance: &mut Chance) -> Option<Strike> {
        let is_alike = |time: Ticks| (time - at).is_on(self.beat());
        let own = || self.notes().filter(|(_, it)| it.pitch == key);
        let alike = Vec::from_iter(own().filter(|&(time, _)| is_alike(time)).map(|(_, it)| *it));
        let note = chance.pick(&alike).or_else(|| {
            let (from, model) = own().next().or(self.notes().next())?;
            Some(Note { pitch: key, ..self.note_at(at, from, model) })
        })?;
        Some(Strike::of(
            at,
            Note {
                tone: Tone { length: note.tone.length.min(self.style.unit), ..note.tone },
                ..note
            },
        ))
    }

    /// Whether the seed was drawn with one velocity.
    pub fn has_one_velocity(&self) -> bool {
        let mut velocities = self.notes().map(|(_, it)| it.tone.velocity);
        velocities.next().is_none_or(|first| velocities.all(|it| it == first))
    }
}
