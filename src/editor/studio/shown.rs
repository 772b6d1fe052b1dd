//! The phrase that the window shows. It is grown in the background, so it may be a frame or more
//! behind the settings and the document.

use std::sync::Arc;

use super::background::Pending;
use super::choice::Choice;
use super::seed::written_as_notes;
use super::{Line, Studio};
use crate::capture::{Clip, Seed};
use crate::document::{Document, Revision};
use crate::editor::picture::Picture;
use crate::engine::{Query, Stretch};
use crate::midi::Key;
use crate::phrase::{Phrase, PhraseChords, grow};
use crate::pitch::{RootedScale, Scale};
use crate::schedule::Schedule;
use crate::settings::{Input, Role, ScaleChoice, Settings};
use crate::time::Ticks;

/// All that [`Shown`] depends on.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct View {
    settings: Settings,
    revision: Revision,
    position: Ticks,
}

#[derive(Clone)]
pub(super) struct Shown {
    view: View,
    /// What plays at the playhead.
    pub here: Stretch<Phrase>,
    /// The same, or the first phrase where none plays at the playhead.
    pub stretch: Stretch<Phrase>,
    /// A position in `stretch`.
    pub at: Ticks,
    pub picture: Option<Arc<Picture>>,
    /// The bars of `stretch` with nothing varied.
    pub written: Option<Arc<Phrase>>,
    /// The notes of the seed and of each guest.
    lines: Vec<(Line, Option<Clip>)>,
}

/// What a job in the background knows of the song. Its methods may grow phrases.
#[derive(Clone)]
pub(in crate::editor) struct Snapshot {
    pub(super) document: Document,
    pub(super) settings: Settings,
    pub(super) shown: Arc<Shown>,
}

/// What plays at `position`. A seed whose clip is gone is shown all the same, as Latch would play it.
pub(super) fn to_show(
    document: &Document,
    settings: &Settings,
    position: Ticks,
) -> Stretch<Phrase> {
    let stretch = Stretch::at(document, settings, position, grow);
    if stretch.placed.is_some() || settings.input != Input::WhilePlaying {
        return stretch;
    }
    Stretch::at(document, &Settings { input: Input::Latch, ..*settings }, position, grow)
}

/// What [`to_show`] gives, with nothing varied. `None` where growth moves the seed's notes in time.
pub(super) fn as_written(
    document: &Document,
    settings: &Settings,
    position: Ticks,
) -> Option<Arc<Phrase>> {
    let with = |input| {
        let recipe = document.recipe(*Query::of(&Settings { input, ..*settings }).settings());
        let schedule = Schedule::new(&recipe, document.track(&recipe.settings));
        let own = schedule.at(position).entry?.recipe;
        own.settings.keeps_time().then(|| schedule.phrase(&own.as_written()))
    };
    let plays_on = || (settings.input == Input::WhilePlaying).then(|| with(Input::Latch))?;
    with(settings.input).or_else(plays_on)
}

impl Shown {
    fn of(document: &Document, view: View, last: Option<&Self>) -> Self {
        let View { settings, revision, position } = view;
        let query = Query::of(&settings);
        let same = last.filter(|last| last.here.answers(&query, revision, position));
        let mut shown = same.cloned().unwrap_or_else(|| Self::grown(document, view, last));
        let phrase = shown.stretch.placed.as_ref().map(|placed| &placed.phrase);
        shown.picture =
            phrase.map(|it| Arc::new(Picture::of(it, settings, shown.written.as_deref())));
        Self { view, ..shown }
    }

    fn grown(document: &Document, view: View, last: Option<&Self>) -> Self {
        let here = Stretch::at(document, &view.settings, view.position, grow);
        let elsewhere = here.beginning.filter(|_| here.placed.is_none());
        let stretch = elsewhere.map_or(here.clone(), |at| to_show(document, &view.settings, at));

        let material = document.material();
        let is_fitted = stretch.placed.as_ref().is_some_and(|it| it.phrase.chords.is_some());
        let guests = material.guests.iter().enumerate().map(|(index, it)| (Line::Guest(index), it));
        let lines = material.seed.iter().map(|seed| (Line::Seed, seed)).chain(guests);
        let notes = |seed: &Arc<Seed>| match &**seed {
            Seed::Played(clip) => Some(clip.clone()),
            Seed::Written { .. } => written_as_notes(seed, material, &view.settings, is_fitted),
        };
        let lines = lines.map(|(line, seed)| (line, notes(seed))).collect();
        let at = elsewhere.unwrap_or(view.position);
        // Another Variation varies the same notes.
        let is_a_reroll = |last: &&Self| {
            let settings = Settings { variation: view.settings.variation, ..last.view.settings };
            (settings, last.view.revision, last.stretch.span)
                == (view.settings, view.revision, stretch.span)
        };
        let written = last.filter(is_a_reroll).map(|it| it.written.clone());
        let written = written.unwrap_or_else(|| as_written(document, &view.settings, at));
        Self { view, here, stretch, at, picture: None, written, lines }
    }

    /// How far a song position is into the phrase that plays here.
    fn progress_at(&self, position: Ticks) -> Option<Ticks> {
        let placed = self.here.placed.as_ref()?;
        Some((position - placed.origin) % placed.phrase.length)
    }

    pub fn notes_of(&self, line: Line) -> Option<&Clip> {
        self.lines.iter().find(|(it, _)| *it == line)?.1.as_ref()
    }

    /// The variation that Evolve has come to, if it has moved on.
    pub fn evolved_to(&self) -> Option<u16> {
        let variation = self.picture.as_ref()?.phrase.settings.variation;
        (variation != self.view.settings.variation).then_some(variation)
    }
}

impl Snapshot {
    pub fn phrase(&self) -> Option<&Phrase> {
        Some(&self.shown.picture.as_ref()?.phrase)
    }

    pub fn chords(&self) -> Option<&PhraseChords> {
        self.phrase()?.chords.as_ref()
    }

    /// What would be shown with the playhead at a song position, and how far into its phrase that is.
    pub fn at(&self, position: Ticks) -> Option<(Self, Ticks)> {
        let shown = Shown::of(&self.document, View { position, ..self.shown.view }, None);
        let progress = shown.progress_at(position)?;
        Some((Self { shown: Arc::new(shown), ..self.clone() }, progress))
    }

    /// The document and the settings, had `choice` been made.
    pub(super) fn given(&self, choice: &Choice) -> Option<(Document, Settings)> {
        let (mut document, mut settings) = (self.document.clone(), self.settings);
        let mut material = document.material().clone();
        choice.apply(&mut settings, &mut material).ok()?;
        if choice.variation().is_none() {
            document.apply(document.edit_to(material));
        }
        Some((document, settings))
    }

    /// What would be shown, had `choice` been made.
    pub(super) fn after(&self, choice: &Choice) -> Option<Self> {
        let (document, settings) = self.given(choice)?;
        let shown = Arc::new(Shown::of(&document, View { settings, ..self.shown.view }, None));
        Some(Self { document, settings, shown })
    }

    /// The phrase that would be shown with other settings.
    pub(super) fn grown_as(&self, settings: &Settings) -> Option<Arc<Phrase>> {
        Some(to_show(&self.document, settings, self.shown.at).placed?.phrase)
    }
}

impl Studio {
    pub(super) fn shown(&self) -> Option<&Shown> {
        self.shown.answer().map(Arc::as_ref)
    }

    /// Those that the notes depend on, with all others at their defaults.
    pub(super) fn settings_of_notes(&self) -> Settings {
        Settings::DEFAULT.taking(&[Role::Growth, Role::Listening, Role::Voicing], &self.settings)
    }

    /// Asks for the phrase anew if the one that is shown is out of date.
    pub(super) fn grow(&mut self) {
        let at_rest =
            if self.settings.input == Input::Keys { Ticks::ZERO } else { self.playhead.song };
        let playhead = self.playhead.playing.unwrap_or(at_rest);
        let mut view = View {
            settings: self.settings_of_notes(),
            revision: self.document.revision(),
            position: playhead,
        };
        // As the engine plays it.
        if self.is_auditioning() && self.settings.input == Input::WhilePlaying {
            view.settings.input = Input::Latch;
        }
        let last = self.shown.answer().cloned();
        if let Some(last) = last.as_ref().filter(|last| last.here.span.contains(playhead)) {
            let unmoved = View { position: last.view.position, ..view };
            view = if unmoved == last.view { unmoved } else { view };
        }
        if self.shown.should_ask(&view) {
            let document = self.document.clone();
            let grow = move |_: &_| Arc::new(Shown::of(&document, view, last.as_deref()));
            self.shown.ask(view, self.growing.start(grow));
        }
    }

    /// `None` until the window's first phrase has come.
    pub fn snapshot(&self) -> Option<Snapshot> {
        let shown = Arc::clone(self.shown.answer()?);
        Some(Snapshot { document: self.document.clone(), settings: self.settings, shown })
    }

    pub fn in_background<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Snapshot) -> T + Send + 'static,
    ) -> Pending<T> {
        let start = |snapshot| self.growing.start(move |_| work(&snapshot));
        self.snapshot().map(start).unwrap_or_default()
    }

    /// Whether it is known yet if there is a phrase.
    pub fn is_ready(&self) -> bool {
        self.shown().is_some()
    }

    pub fn phrase(&self) -> Option<&Phrase> {
        self.picture.as_ref().map(|picture| &*picture.phrase)
    }

    /// The phrase's key, or the settings' if there is no phrase.
    pub fn key(&self) -> RootedScale {
        self.phrase().map(|phrase| phrase.key.clone()).unwrap_or_else(|| RootedScale {
            root: Key::clamped(60 + self.settings.root.class().unwrap_or(0) as i64),
            scale: match self.settings.scale {
                ScaleChoice::Named(named) => named.scale(),
                ScaleChoice::Custom => self.document.material().custom_scale.clone(),
                ScaleChoice::Auto | ScaleChoice::Drums => Scale::default(),
            },
        })
    }

    pub fn evolved_to(&self) -> Option<u16> {
        self.shown()?.evolved_to()
    }

    /// How far into the phrase playing is.
    pub fn progress(&self) -> Option<Ticks> {
        self.shown()?.progress_at(self.playhead.playing?)
    }
}
