//! The chords in the lane: giving a progression, changing one chord of it, and dropping it.

use std::sync::Arc;

use super::{Round, Snapshot, Studio};
use crate::editor::picture::Picture;
use crate::editor::status::sentence;
use crate::harmony::{Chord, Progression, ProgressionError, Timeline, likeliest};
use crate::midi::{Channel, PlayedNote};
use crate::phrase::{ChordSource, Kind, PhraseChords, Unfitted};
use crate::settings::{Align, Settings};
use crate::time::{Metre, Span, Ticks};

/// How far an edit of a chord goes, where the chart plays it more than once.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::editor) enum Reach {
    EveryTime,
    OnlyHere,
}

impl Unfitted {
    pub(in crate::editor) fn in_the_window(self) -> &'static str {
        match self {
            Self::Drums => "drums follow no chords",
            Self::Scale => "chords need a scale of twelve semitones",
            Self::Off => "Fit is Off, so the notes follow no chords",
            Self::Paper => "Paper growth follows chords only with Fit at Nearest or Root",
        }
    }
}

impl Studio {
    pub fn chords(&self) -> Option<&PhraseChords> {
        self.phrase()?.chords.as_ref()
    }

    pub fn why_unfitted(&self) -> Option<Unfitted> {
        Unfitted::of(&self.settings, self.phrase().map(|it| (it.instrument, &it.key)))
    }

    pub fn has_progression(&self) -> bool {
        self.document.material().progression.is_some()
    }

    pub fn has_played_chords(&self) -> bool {
        !self.document.material().played_chords.is_empty()
    }

    pub fn type_progression(&mut self, text: &str) -> Result<(), ProgressionError> {
        let chart = Progression::parse(text)?;
        self.show_how_it_was_read(&chart);
        self.give_progression(chart);
        Ok(())
    }

    pub(super) fn show_how_it_was_read(&mut self, chart: &Progression) {
        if !chart.notices().is_empty() {
            let sentences = chart.notices().iter().map(|it| sentence(it) + ".");
            self.show_info(Vec::from_iter(sentences).join(" "));
        }
    }

    /// Played chords would hide it, so they go.
    pub(super) fn give_progression(&mut self, progression: Progression) {
        self.step_material(self.settings.fitted(), |material| {
            material.progression = Some(Arc::new(progression));
            material.played_chords = Arc::default();
        });
    }

    pub fn use_seeds_own_chords(&mut self) {
        self.step_material(self.settings, |material| {
            (material.progression, material.played_chords) = (None, Arc::default());
        });
    }

    pub fn forget_played_chords(&mut self) {
        self.step_material(self.settings, |material| material.played_chords = Arc::default());
    }

    /// Each place in `round` that has what is written at `span` of the phrase, as every chorus does.
    pub fn returns_of(&self, round: &Round, span: Span) -> Vec<Span> {
        let (here, chart) = (round.place_of(span), self.document.material().progression.as_ref());
        let given = chart
            .zip(self.phrase())
            .filter(|(it, phrase)| it.timeline(phrase.metre, &phrase.key) == round.chords);
        given.map_or(vec![here], |(it, phrase)| {
            it.wherever_it_returns(here, phrase.metre, &phrase.key)
        })
    }

    /// Puts `chord` over `span` of the phrase that `round` was taken for. `None` is N.C.
    pub fn set_chord(&mut self, round: &Round, span: Span, chord: Option<Chord>, reach: Reach) {
        let spans = match reach {
            Reach::EveryTime => self.returns_of(round, span),
            Reach::OnlyHere => vec![round.place_of(span)],
        };
        match self.as_progression(round.chords.with(&spans, chord)) {
            Ok(progression) if round.has_played => self.give_progression(progression),
            Ok(progression)
                if self.document.material().progression.as_deref() == Some(&progression) => {}
            Ok(progression) => self.step_material(self.settings.fitted(), |material| {
                material.progression = Some(Arc::new(progression));
            }),
            Err(cause) => self.show_error(cause),
        }
    }

    /// A typed progression stays typed where text can say it, so its bars keep to the song's.
    fn as_progression(&self, chords: Timeline) -> Result<Progression, ProgressionError> {
        if chords.spans().count() > Progression::MAX_CHORDS {
            return Err(ProgressionError::TooManyChords);
        }
        let timed = Progression::from_timeline(chords.clone());
        let Some(phrase) = self.phrase() else { return Ok(timed) };
        let says_them = |it: &Progression| it.timeline(phrase.metre, &phrase.key) == chords;
        if !says_them(&timed) {
            return Err(ProgressionError::TooManyBars);
        }
        let old = self.document.material().progression.as_deref();
        if let Some(old) = old.filter(|old| says_them(old)) {
            return Ok(old.clone());
        }
        Ok(old.map_or(timed, |old| old.changed_to(chords, phrase.metre, &phrase.key)))
    }
}

impl Snapshot {
    /// What typing starts from: the progression as it was typed, or else the chords that are shown.
    pub fn progression_text(&self) -> String {
        let Some(phrase) = self.phrase() else {
            let given = self.document.material().progression.as_ref();
            return given
                .map(|it| it.text(Metre::COMMON, &it.key_of_its_chords()))
                .unwrap_or_default();
        };
        let is_played = self.chords().is_some_and(|it| it.source == ChordSource::Played);
        let given = self.document.material().progression.as_deref().filter(|_| !is_played).cloned();
        let progression = given.or_else(|| Some(Progression::from_timeline(self.round()?.chords)));
        progression.map(|it| it.text(phrase.metre, &phrase.key)).unwrap_or_default()
    }

    /// The chords that suit `span` of the phrase, best first. Added notes were made for the chord
    /// that is there, so only the seed's have a say, if it has any there.
    pub fn likeliest_chords(&self, span: Span) -> Vec<Chord> {
        let Some(picture) = self.ungrown().or(self.shown.picture.clone()) else {
            return Vec::new();
        };
        let here = || picture.marks.iter().filter(|it| it.span.within(span).length() > Ticks::ZERO);
        let has_seed = here().any(|mark| mark.kind == Kind::Seed);
        let heard = here().filter(|mark| !has_seed || mark.kind == Kind::Seed);
        let notes = heard.map(|mark| PlayedNote {
            start: mark.span.start,
            key: mark.key,
            length: mark.span.length(),
            velocity: mark.velocity,
            channel: Channel::FIRST,
        });
        likeliest(&notes.collect::<Vec<_>>(), span, &picture.phrase.key)
    }

    /// The phrase at k = 0, which has the notes that grafts replace. `None` where grafts push, since
    /// the seed's notes are then somewhere else.
    fn ungrown(&self) -> Option<Arc<Picture>> {
        let settings = Some(Settings { k: 0, ..self.settings })
            .filter(|it| it.is_guided() && it.align == Align::InPlace)?;
        Some(Arc::new(Picture::of(&self.grown_as(&settings)?, settings, None)))
    }
}
