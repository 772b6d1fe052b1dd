//! Recipes that belong to one place in the song. Each has chance of its own, so no return of a
//! seed is like the last.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::expected::Tune;
use super::{Entry, Expected, Placement, Schedule, Slot};
use crate::capture::{Seed, Survey};
use crate::harmony::find_key;
use crate::midi::PlayedNote;
use crate::phrase::{Material, Recipe, Repeat, SongWindow};
use crate::pitch::FoundKey;
use crate::settings::{Fit, Length, Split};
use crate::time::{Metre, Span, Ticks};

/// The bars before a window that have a say in its key and register.
const LEAD_UP_BARS: i64 = 16;

/// All the pitched parts of a song together, which tell its key better than any one of them.
pub(crate) struct Band {
    /// In order.
    notes: Vec<PlayedNote>,
    /// By where each holds from, and until.
    keys: Mutex<BTreeMap<(Ticks, Ticks), FoundKey>>,
}

impl Band {
    pub fn new(notes: Vec<PlayedNote>) -> Self {
        Self { notes, keys: Mutex::default() }
    }

    /// It is found anew for every eight bars, with four on either side, as a song may change key.
    fn key_at(&self, position: Ticks, metre: Metre, root: Option<usize>) -> Option<FoundKey> {
        let here = Span::tile(Ticks::ZERO, metre.bar() * 8, position);
        let (from, to) = (here.start - metre.bar() * 4, here.end + metre.bar() * 4);
        let [first, end] = [from, to].map(|at| self.notes.partition_point(|it| it.start < at));
        let find = || {
            let start = self.notes[first].start.floor(metre.bar());
            let notes = Vec::from_iter(self.notes[first..end].iter().map(|it| it.moved(-start)));
            find_key(&notes, metre, None, root)
        };
        let mut keys = self.keys.lock().unwrap_or_else(PoisonError::into_inner);
        (first < end).then(|| *keys.entry((here.start, here.end)).or_insert_with(find))
    }
}

impl Schedule<'_> {
    /// Follow's window of Seed Length bars. The recipe's own seed plays no part in it.
    pub(super) fn window_at(&self, position: Ticks) -> Slot {
        let (settings, memory) = (&self.recipe.settings, self.track.memory);
        let (span, heard) = memory.window_at(position, settings.seed_length);
        let entry = heard.map(|(origin, clip)| {
            let phrase = Span::new(origin, origin + clip.length());
            let tune = Tune::of(Arc::new(Seed::Played(clip)));
            let mut recipe =
                self.recipe_in(phrase, &tune.seed, memory.lead_up_to(span, LEAD_UP_BARS));
            if let Some(window) = &mut recipe.window
                && (settings.fit_in_effect(), settings.split) == (Fit::Off, Split::OFF)
            {
                // With no chords to lean on, a few bars leave too many pitches in doubt.
                (window.song, window.lead_up) = (memory.survey(), None);
                recipe.key = Some(memory.key(settings.root.class()));
            }
            let expected = Some(Expected::new(tune, origin));
            Entry {
                recipe,
                origin,
                earliest: span.start,
                chords_from: self.chords_from(),
                restart: None,
                expected,
            }
        });
        Slot { span, entry }
    }

    /// A seed other than the first grows to Length too, and anew for each time that is needed.
    pub(super) fn placed_window_at(
        &self,
        placement: &Placement,
        span: Span,
        position: Ticks,
    ) -> Slot {
        let (tune, origin) = (&placement.tune, placement.origin);
        let length = match self.recipe.settings.length {
            Length::Bars(bars) => (tune.seed.metre().bar() * bars.into()).ceil(tune.length()),
            Length::Natural | Length::WholeBars => tune.length(),
        };
        // A band's parts need no bars that the next seed would cut off. A track's must have them:
        // a phrase's length changes its notes, and the plugin does not know what comes next.
        let needed =
            self.track.band.map(|_| (span.end - origin).max(Ticks::ONE).ceil(tune.length()));
        let phrase = Span::tile(origin, needed.map_or(length, |it| it.min(length)), position);
        let (from, mut notes) =
            self.track.memory.lead_up_to(Span::new(origin, origin), LEAD_UP_BARS);
        let from = if notes.is_empty() { origin } else { from };
        notes.extend(tune.notes().iter().map(|it| it.moved(origin - from)));
        let recipe = self.recipe_in(phrase, &tune.seed, (from + phrase.start - origin, notes));
        let expected = Some(placement.expected());
        let entry = Entry {
            recipe,
            origin: phrase.start,
            earliest: span.start,
            chords_from: self.chords_from(),
            restart: None,
            expected,
        };
        Slot { span: span.within(phrase), entry: Some(entry) }
    }

    /// `lead_up` has the notes up to the seed's end, and the bar line that they are timed from.
    fn recipe_in(
        &self,
        phrase: Span,
        seed: &Arc<Seed>,
        lead_up: (Ticks, Vec<PlayedNote>),
    ) -> Recipe {
        let (settings, (from, mut notes)) = (self.recipe.settings, lead_up);
        notes.retain(|note| !settings.split.is_above(note.key));
        let song = Arc::new(Survey::new(&notes, seed.metre()));
        let window =
            SongWindow::at(phrase.start, self.chords_from(), song, Some((from, notes.into())));
        Recipe {
            settings,
            material: Material { seed: Some(Arc::clone(seed)), ..self.recipe.material.clone() },
            part: self.part,
            label: self.recipe.label,
            signatures: Arc::clone(&self.recipe.signatures),
            length: Some(phrase.length()),
            window: Some(window),
            place: Repeat { in_song: Some(phrase.start), ..Repeat::default() },
            key: self
                .track
                .band
                .and_then(|it| it.key_at(phrase.start, seed.metre(), settings.root.class())),
        }
    }
}
