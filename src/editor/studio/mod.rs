//! What the editor shows and all that the user can do in it, with no drawing.

mod chords;
mod factory;
mod figures;
mod files;
mod guests;
mod hand;
mod inactive;
mod keeping;
mod parameters;
mod round;
mod seed;
mod shape;

use std::sync::Arc;

pub(super) use self::chords::Unfitted;
pub(super) use self::figures::Sketch;
pub(super) use self::files::ClipKind;
#[cfg(test)]
pub(crate) use self::files::MidiClip;
pub(crate) use self::files::{Answer, FilePurpose, Folders};
pub(super) use self::guests::Line;
pub(super) use self::hand::Trial;
use self::parameters::Unconfirmed;
pub(super) use self::round::{Cell, Round};
pub(super) use self::shape::ShapeStroke;
use super::Request;
use super::picture::Picture;
use crate::document::{Document, Edit};
use crate::engine::{Activity, Playhead, Query, Shared, Stretch};
use crate::phrase::{Material, Phrase, grow};
use crate::settings::{Clock, Id, Input, PARAMETERS, Settings};
use crate::time::Ticks;

/// A notice or an error, shown after something that the user did.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Message {
    pub text: String,
    /// An error has none, and stays until it is dismissed.
    pub expires: Option<f64>,
}

pub(super) struct Studio {
    /// The host's values, overlaid with the changes that it has yet to confirm.
    pub settings: Settings,
    pub document: Document,
    pub activity: Activity,
    pub playhead: Playhead,
    /// The phrase at the playhead, or else the first phrase.
    pub picture: Option<Arc<Picture>>,
    pub message: Option<Message>,
    /// A file is wanted, and there is no dialog to choose it with.
    pub needs_typed_path: Option<FilePurpose>,
    pub folders: Folders,
    pub line: Line,
    /// The settings as the last factory preset found them.
    before_preset: Settings,
    shared: Arc<Shared>,
    /// What plays at the playhead, and what is shown. They differ where no phrase plays.
    stretches: Option<(Stretch, Stretch)>,
    /// A position at which the phrase that is shown plays.
    shown_at: Ticks,
    unconfirmed: Vec<Unconfirmed>,
    held: Option<Id>,
    requests: Vec<Request>,
    /// In seconds.
    now: f64,
}

impl Studio {
    pub fn new(shared: Arc<Shared>, folders: Folders) -> Self {
        Self {
            settings: Settings::default(),
            document: shared.document(),
            activity: Activity::default(),
            playhead: shared.playhead(),
            picture: None,
            message: None,
            needs_typed_path: None,
            folders,
            shared,
            line: Line::Seed,
            before_preset: Settings::default(),
            stretches: None,
            shown_at: Ticks::ZERO,
            unconfirmed: Vec::new(),
            held: None,
            requests: Vec::new(),
            now: 0.0,
        }
    }

    /// Catches up with the host and the other threads.
    pub fn refresh(&mut self, settings: Settings, now: f64) {
        self.now = now;
        self.take_settings(settings);
        self.document = self.shared.document();
        (self.activity, self.playhead) = (self.shared.activity(), self.shared.playhead());
        if let Some(trouble) = self.shared.take_trouble() {
            self.show_error(trouble);
        }
        self.message.take_if(|message| message.expires.is_some_and(|time| time <= now));
        self.grow();
    }

    fn grow(&mut self) {
        let (query, revision) = (Query::of(&self.settings), self.document.revision());
        let position = self.position();
        if !self
            .stretches
            .as_ref()
            .is_some_and(|(here, _)| here.answers(&query, revision, position))
        {
            let at = |position| Stretch::at(&self.document, &self.settings, position, grow);
            let here = at(position);
            let elsewhere = here.beginning.filter(|_| here.placed.is_none());
            let shown = elsewhere.map_or(here.clone(), at);
            self.shown_at = elsewhere.unwrap_or(position);
            self.stretches = Some((here, shown));
        }
        let placed = self.stretches.as_ref().and_then(|(_, shown)| shown.placed.as_ref());
        self.picture = placed.map(|placed| {
            let unchanged =
                self.picture.take().filter(|it| it.shows(&placed.phrase, &self.settings));
            unchanged.unwrap_or_else(|| Arc::new(Picture::of(&placed.phrase, self.settings)))
        });
    }

    fn position(&self) -> Ticks {
        let at_rest =
            if self.settings.input == Input::Keys { Ticks::ZERO } else { self.playhead.song };
        self.playhead.playing.unwrap_or(at_rest)
    }

    pub fn phrase(&self) -> Option<&Phrase> {
        self.picture.as_ref().map(|picture| &*picture.phrase)
    }

    /// Where in the song the shown phrase starts.
    pub fn origin(&self) -> Option<Ticks> {
        Some(self.stretches.as_ref()?.1.placed.as_ref()?.origin)
    }

    /// Whether a phrase belongs where the playhead is.
    pub fn plays_here(&self) -> bool {
        self.stretches.as_ref().is_some_and(|(here, _)| here.placed.is_some())
    }

    /// How far into the phrase playing is.
    pub fn progress(&self) -> Option<Ticks> {
        let (placed, position) =
            (self.stretches.as_ref()?.0.placed.as_ref()?, self.playhead.playing?);
        Some(position - placed.cycle(position).start)
    }

    pub fn is_auditioning(&self) -> bool {
        self.shared.is_auditioning()
    }

    pub fn can_audition(&self) -> bool {
        let is_stopped = !self.playhead.rolling && self.settings.clock == Clock::Host;
        self.is_auditioning() || (self.picture.is_some() && is_stopped)
    }

    pub fn toggle_audition(&mut self) {
        self.shared.set_auditioning(!self.is_auditioning());
    }

    /// In how many seconds the picture changes by itself.
    pub fn next_change(&self) -> Option<f32> {
        const FRAME: f64 = 1.0 / 60.0;
        let expiry = self.message.as_ref().and_then(|message| message.expires);
        let expires = self.unconfirmed.iter().map(|value| value.expires);
        let waits = expires.chain(expiry).map(|time| time - self.now);
        waits
            .chain(self.progress().map(|_| FRAME))
            .reduce(f64::min)
            .map(|wait| wait.max(0.0) as f32)
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.requests)
    }

    /// One step for undo: new settings, and perhaps an edit of the document.
    fn step(&mut self, settings: Settings, edit: Option<Edit>) {
        let is_edited = edit.is_some();
        if is_edited || settings != self.settings {
            let moved = PARAMETERS.iter().filter(|it| it.get(&settings) != self.value(it.id));
            self.apply(Edit::Step(moved.map(|it| (it.id, self.value(it.id))).collect()));
            edit.into_iter().for_each(|edit| self.apply_in_step(edit));
            self.send(settings, is_edited);
        }
    }

    fn step_material(&mut self, settings: Settings, change: impl FnOnce(&mut Material)) {
        let mut material = self.document.material().clone();
        change(&mut material);
        self.step(settings, Some(Edit::Material(material)));
    }

    /// A stroke of the mouse is one step, however many edits it makes. The first sets `settings`.
    fn stroke(&mut self, settings: Settings, edit: Edit, begins: bool) {
        if begins { self.step(settings, Some(edit)) } else { self.apply_in_step(edit) }
    }

    fn apply_in_step(&mut self, edit: Edit) {
        self.apply(Edit::InStep(Box::new(edit)));
    }

    fn apply(&mut self, edit: Edit) {
        self.shared.apply(edit);
        self.document = self.shared.document();
    }

    fn show_info(&mut self, text: String) {
        const SECONDS: f64 = 8.0;
        self.message = Some(Message { text, expires: Some(self.now + SECONDS) });
    }

    pub fn show_error(&mut self, problem: impl ToString) {
        self.message = Some(Message { text: problem.to_string(), expires: None });
    }
}
