//! Where a phrase's chords come from: those that were played, else the progression, else the seed.

use super::instrument::Instrument;
use super::spelling::transposed;
use super::theme::Theme;
use super::tone::Tone;
use crate::capture::{Gaps, Survey};
use crate::harmony::{Chord, Reading, Timeline, find_key, read_chords};
use crate::midi::{Channel, Key, PlayedNote};
use crate::phrase::recipe::Recipe;
use crate::pitch::{Classes, RootedScale};
use crate::settings::{ChordsFrom, Fit, Root, ScaleChoice, Settings};
use crate::time::{Span, Ticks};

/// The chords that a phrase was fitted to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct PhraseChords {
    /// As long as the phrase.
    pub timeline: Timeline,
    pub source: ChordSource,
    /// The whole of the progression that was given, from its start.
    pub progression: Option<Timeline>,
    pub how: Fit,
    pub scale: Classes,
    /// The seed's lowest pitch, in semitones.
    pub lowest: i64,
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

impl ChordSource {
    /// Whether the musician has said what they are.
    pub fn is_given(self) -> bool {
        matches!(self, Self::Progression | Self::Played)
    }
}

/// Why no note is fitted to a chord.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unfitted {
    Drums,
    Scale,
    Off,
    Paper,
}

impl Unfitted {
    /// `seed` is how the seed is read, if there is one.
    pub fn of(settings: &Settings, seed: Option<(Instrument, &RootedScale)>) -> Option<Self> {
        match seed {
            Some((Instrument::Drums, _)) => Some(Self::Drums),
            Some((_, key)) if !key.scale.is_in_twelve() => Some(Self::Scale),
            _ if settings.fit == Fit::Off => Some(Self::Off),
            _ => (settings.fit_in_effect() == Fit::Off).then_some(Self::Paper),
        }
    }
}

/// What is known of the chords before anything is grown.
pub(crate) struct SeedChords<'a> {
    pub recipe: &'a Recipe,
    pub theme: &'a Theme,
    pub how: Fit,
    /// With the key that they were read in. `None` if nothing needs them.
    pub own: Option<(Reading, RootedScale)>,
    pub progression: Option<Timeline>,
}

impl<'a> SeedChords<'a> {
    /// `None` if nothing is to be fitted.
    pub fn of(recipe: &'a Recipe, theme: &'a Theme) -> Option<Self> {
        let (settings, how) = (&recipe.settings, recipe.settings.fit_in_effect());
        if Unfitted::of(settings, Some((theme.instrument, &theme.key))).is_some() {
            return None;
        }
        let progression = recipe.material.progression.as_ref();
        let progression = progression.map(|it| it.timeline(theme.metre, &theme.key));
        let mut chords = Self { recipe, theme, how, own: None, progression };
        if chords.progression.is_none() || how != Fit::AddedNotes {
            chords.own = Some(chords.read_own());
        }
        Some(chords)
    }

    /// The seed's own chords, whatever Fit is.
    pub fn of_the_seed_alone(recipe: &'a Recipe, theme: &'a Theme) -> Self {
        let unread = Self { recipe, theme, how: Fit::AddedNotes, own: None, progression: None };
        Self { own: Some(unread.read_own()), ..unread }
    }

    /// The chords that the seed was written over, and the key that they are read in.
    pub fn read_own(&self) -> (Reading, RootedScale) {
        let (theme, settings, notes) = (self.theme, &self.recipe.settings, self.theme.notes());
        let is_automatic = (settings.root, settings.scale) == (Root::Auto, ScaleChoice::Auto);
        // The key was told by the progression, and the seed may have been written in another.
        let key = if self.progression.is_some() && is_automatic {
            let found = find_key(&notes, theme.metre, None, None);
            let root = Survey::new(&notes, theme.metre).nearest_octave(found.root);
            RootedScale { scale: found.scale.scale(), root }
        } else {
            theme.key.clone()
        };
        (read_chords(&notes, theme.length.ceil(theme.metre.bar()), theme.metre, &key), key)
    }

    /// From the seed's start.
    pub fn own_timeline(&self) -> Option<&Timeline> {
        self.own.as_ref().map(|(reading, _)| &reading.timeline)
    }

    /// The pitches that the seed's own chords may bring: none that is in doubt, and none outside a
    /// chosen scale.
    pub fn of_the_seed(&self) -> Classes {
        if self.recipe.settings.scale == ScaleChoice::Auto {
            self.theme.allowed
        } else {
            self.scale()
        }
    }

    pub fn scale(&self) -> Classes {
        self.scale_of(&self.theme.key)
    }

    /// With no chords to settle them, the pitches that the seed leaves in doubt are left out.
    pub fn scale_of(&self, key: &RootedScale) -> Classes {
        let sure = (key.classes() & self.theme.allowed).with(key.root.class());
        if self.progression.is_some() { key.classes() } else { sure }
    }

    /// So much of the progression, from `start` after the anchor.
    pub fn excerpt(&self, progression: &Timeline, start: Ticks, length: Ticks) -> Timeline {
        let start = start + self.recipe.progression_start(self.theme.metre);
        progression.excerpt(Span::new(start, start + length))
    }

    /// The seed's chords move with its notes.
    pub fn transposed(&self, own: Option<&Timeline>, degrees: i64) -> Timeline {
        let Some(own) = own else { return Timeline::new([], self.theme.length) };
        let moved = |chord: Chord| transposed(chord, &self.theme.key, degrees);
        Timeline::new(own.spans().map(|(span, chord)| (span.start, chord.map(moved))), own.length())
    }

    /// `others`, with the chords that were played laid over them. `None` if there are none here.
    pub fn played_over(&self, others: &Timeline) -> Option<Timeline> {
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
