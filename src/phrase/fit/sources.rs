//! Where a phrase's chords come from: those that were played, else the progression, else the seed.

use std::cell::RefCell;
use std::sync::Arc;

use super::Fitting;
use super::spelling::{Spelling, transposed};
use crate::capture::{Gaps, Survey};
use crate::harmony::{Chord, Reading, Timeline, find_key, read_chords};
use crate::midi::{Channel, Key, PlayedNote};
use crate::phrase::theme::Tone;
use crate::phrase::{Recipe, Theme};
use crate::pitch::{Classes, RootedScale};
use crate::settings::{ChordsFrom, Fit, Growth, Root, ScaleChoice, Settings};
use crate::time::{Span, Ticks};

/// The chords that a phrase was fitted to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct PhraseChords {
    /// As long as the phrase.
    pub timeline: Timeline,
    pub source: ChordSource,
    /// The whole of the progression that was given, from its start.
    pub progression: Option<Arc<Timeline>>,
    pub(super) how: Fit,
    pub(super) scale: Classes,
    /// The seed's lowest pitch, in semitones.
    pub(super) lowest: i64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ChordSource {
    /// From a bare melody, which other chords would suit too.
    Guessed,
    /// From the seed.
    Read,
    /// Typed, or loaded from a clip.
    Progression,
    /// At least some of them.
    Played,
}

/// What is known of the chords before anything is grown.
pub(in crate::phrase) struct SeedChords<'a> {
    recipe: &'a Recipe,
    theme: &'a Theme,
    how: Fit,
    /// With the key that they were read in. `None` if nothing needs them.
    own: Option<(Reading, RootedScale)>,
    progression: Option<Arc<Timeline>>,
}

/// Paper growth adds what the paper says, so for it Added Notes is Off.
pub(crate) fn fit_in_effect(settings: &Settings) -> Fit {
    match (settings.fit, settings.growth) {
        (Fit::AddedNotes, Growth::Paper) => Fit::Off,
        (fit, _) => fit,
    }
}

impl<'a> SeedChords<'a> {
    /// `None` if nothing is to be fitted.
    pub fn of(recipe: &'a Recipe, theme: &'a Theme) -> Option<Self> {
        let (settings, how) = (&recipe.settings, fit_in_effect(&recipe.settings));
        if how == Fit::Off || !theme.instrument.is_pitched() || !theme.key.scale.is_in_twelve() {
            return None;
        }
        let progression = recipe.material.progression.as_ref();
        let progression = progression.map(|it| Arc::new(it.timeline(theme.metre, &theme.key)));
        let own = (progression.is_none() || how != Fit::AddedNotes).then(|| {
            let notes = theme.notes();
            let is_automatic = (settings.root, settings.scale) == (Root::Auto, ScaleChoice::Auto);
            // The key was told by the progression, and the seed may have been written in another.
            let key = if progression.is_some() && is_automatic {
                let found = find_key(&notes, theme.metre, None, None);
                let root = Survey::new(&notes, theme.metre).nearest_octave(found.root);
                RootedScale { scale: found.scale.scale(), root }
            } else {
                theme.key.clone()
            };
            (read_chords(&notes, theme.length.ceil(theme.metre.bar()), theme.metre, &key), key)
        });
        Some(Self { recipe, theme, how, own, progression })
    }

    /// What grafts are chosen over. It is the same for each repeat and each Transpose, and no
    /// chord that is played changes it, so they all have the same grafts.
    pub fn for_choosing(&self) -> Fitting<'a> {
        let chords = match (&self.own, &self.progression) {
            (Some((own, _)), _) => own.timeline.clone(),
            (None, Some(given)) => self.excerpt(given, Ticks::ZERO, given.length()),
            (None, None) => Timeline::new([], self.theme.length),
        };
        let scale = self.own.as_ref().map_or(self.scale(), |(_, key)| self.scale_of(key));
        let usable = if self.progression.is_some() { Classes::ALL } else { self.of_the_seed() };
        Fitting { own: None, scale, usable, folds_into_range: false, ..self.fitting(chords, 0) }
    }

    /// What a phrase of `length` is played over. `own` has the seed's chords where growth has put
    /// its notes, if it has moved them.
    pub fn for_playing(&self, length: Ticks, own: Option<Timeline>) -> (Fitting<'a>, PhraseChords) {
        let transpose = self.recipe.settings.transpose.into();
        let own = own.as_ref().or(self.own_timeline());
        let mut source = match &self.own {
            _ if self.progression.is_some() => ChordSource::Progression,
            Some((Reading { is_guess: true, .. }, _)) => ChordSource::Guessed,
            _ => ChordSource::Read,
        };
        // A fill at the end leads to the chord after it.
        let (phrase, length) = (Span::new(Ticks::ZERO, length), length + self.theme.metre.bar());
        let mut timeline = match &self.progression {
            Some(given) => self.excerpt(given, self.recipe.place.from_anchor, length),
            None => self.transposed(own, transpose).excerpt(Span::new(Ticks::ZERO, length)),
        };
        if let Some(played) = self.played_over(&timeline) {
            (timeline, source) = (played, ChordSource::Played);
        }
        let mut fitting = self.fitting(timeline.clone(), transpose);
        if matches!(source, ChordSource::Guessed | ChordSource::Read) {
            fitting.usable = if transpose == 0 { self.of_the_seed() } else { self.scale() };
        } else if self.how != Fit::AddedNotes {
            fitting.own = Some(self.transposed(self.own_timeline(), transpose));
            // The seed's notes may move by a tritone, and take Spread with them.
            fitting.range = fitting.range.start() - 8..=fitting.range.end() + 8;
        }
        let (timeline, progression) = (timeline.excerpt(phrase), self.progression.clone());
        let (how, scale, lowest) = (self.how, self.scale(), fitting.lowest);
        (fitting, PhraseChords { timeline, source, progression, how, scale, lowest })
    }

    /// From the seed's start.
    pub fn own_timeline(&self) -> Option<&Timeline> {
        self.own.as_ref().map(|(reading, _)| &reading.timeline)
    }

    fn fitting(&self, chords: Timeline, transpose: i64) -> Fitting<'a> {
        let (theme, spread) = (self.theme, i64::from(self.recipe.settings.spread));
        let spelling = Spelling::new(&theme.key, transpose);
        let pitches =
            || theme.all_tones().map(|it| spelling.pitch(theme, it.degree, it.accidental));
        let (lowest, highest) = (pitches().min().unwrap_or(0), pitches().max().unwrap_or(0));
        Fitting {
            theme,
            how: self.how,
            chords,
            own: None,
            is_a_melody: self.own.as_ref().is_some_and(|(reading, _)| reading.is_guess),
            scale: self.scale(),
            own_scale: self.own.as_ref().map_or(self.scale(), |(_, key)| key.classes()),
            usable: Classes::ALL,
            spelling,
            lowest,
            range: lowest - spread..=highest + spread,
            folds_into_range: true,
            recent_chords: Default::default(),
            known_moves: RefCell::default(),
        }
    }

    /// The pitches that the seed's own chords may bring: none that is in doubt, and none outside a
    /// chosen scale.
    fn of_the_seed(&self) -> Classes {
        if self.recipe.settings.scale == ScaleChoice::Auto {
            self.theme.allowed
        } else {
            self.scale()
        }
    }

    fn scale(&self) -> Classes {
        self.scale_of(&self.theme.key)
    }

    /// With no chords to settle them, the pitches that the seed leaves in doubt are left out.
    fn scale_of(&self, key: &RootedScale) -> Classes {
        let sure = (key.classes() & self.theme.allowed).with(key.root.class());
        if self.progression.is_some() { key.classes() } else { sure }
    }

    /// So much of the progression, from `start` after the anchor.
    fn excerpt(&self, progression: &Timeline, start: Ticks, length: Ticks) -> Timeline {
        let start = start + self.recipe.progression_start(self.theme.metre);
        progression.excerpt(Span::new(start, start + length))
    }

    /// The seed's chords move with its notes.
    fn transposed(&self, own: Option<&Timeline>, degrees: i64) -> Timeline {
        let Some(own) = own else { return Timeline::new([], self.theme.length) };
        let moved = |chord: Chord| transposed(chord, &self.theme.key, degrees);
        Timeline::new(own.spans().map(|(span, chord)| (span.start, chord.map(moved))), own.length())
    }

    /// `others`, with the chords that were played laid over them. `None` if there are none here.
    fn played_over(&self, others: &Timeline) -> Option<Timeline> {
        if self.recipe.settings.chords_from == ChordsFrom::Off {
            return None;
        }
        let start = self.recipe.place.in_song?;
        let here = Span::new(start, start + others.length());
        let (gaps, scale) = (Gaps::under(self.progression.is_some()), self.theme.key.classes());
        let mut played = self.recipe.material.played_chords.within(here, gaps, scale).peekable();
        played.peek()?;
        let mut changes = Vec::new();
        let add_others = |changes: &mut Vec<_>, gap: Span| {
            if gap.length() > Ticks::ZERO {
                let between = others.excerpt(gap);
                changes
                    .extend(between.spans().map(|(span, chord)| (gap.start + span.start, chord)));
            }
        };
        let mut done = Ticks::ZERO;
        for (span, chord) in played {
            add_others(&mut changes, Span::new(done, span.start - start));
            changes.push((span.start - start, Some(chord)));
            done = span.end - start;
        }
        add_others(&mut changes, Span::new(done, others.length()));
        Some(Timeline::new(changes, others.length()))
    }
}

impl Theme {
    /// The seed as it is heard after Scale, Mirror and the like, in order.
    fn notes(&self) -> Vec<PlayedNote> {
        let onsets = self.onsets.iter().enumerate();
        let tones =
            onsets.flat_map(|(index, onset)| self.tones(index).iter().map(|it| (onset.slot, it)));
        let note = |(slot, tone): (i64, &Tone)| PlayedNote {
            start: self.step * slot + tone.offset,
            key: Key::clamped(
                self.cents(tone.degree, tone.accidental).folded(0..=127).nearest_key(),
            ),
            length: tone.length,
            velocity: tone.velocity,
            channel: Channel::FIRST,
        };
        let mut notes: Vec<_> = tones.map(note).collect();
        notes.sort_unstable();
        notes
    }
}
