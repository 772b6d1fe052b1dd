//! What the editor shows and all that the user can do in it, with no drawing.

mod background;
mod choice;
mod chords;
mod clips;
mod dealing;
mod effects;
mod factory;
mod favourites;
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
mod sharing;
mod shown;
mod song;
mod suggestions;
mod takes;

use std::sync::Arc;

pub(super) use self::background::Pending;
use self::background::{Background, Latest};

pub(super) use self::choice::Scope;
pub(super) use self::chords::Reach;
pub(super) use self::clips::ClipKind;
#[cfg(test)]
pub(crate) use self::clips::MidiClip;
use self::clips::{Destination, MadeClip};
pub(super) use self::dealing::{Deal, TAKES, Take};
use self::effects::Effects;
pub(super) use self::figures::Sketch;
pub(crate) use self::files::{Answer, FilePurpose, Folders};
pub(super) use self::guests::Line;
pub(super) use self::hand::Trial;
pub(super) use self::round::{Cell, Round};
pub(super) use self::shape::ShapeStroke;
pub(super) use self::shown::Snapshot;
use self::shown::{Shown, View};
pub(super) use self::song::SongPicture;
use self::song::SongView;
pub(super) use self::suggestions::Suggestions;
use self::takes::Takes;
use super::Request;
use super::picture::{Picture, Thumbnail};
use crate::document::{Document, Edit, Favourite};
use crate::engine::{Activity, Company, Ensemble, Playhead, Shared};
use crate::phrase::{HandEdit, Material};
use crate::settings::{Clock, Id, Input, PARAMETERS, Settings};

/// A notice or an error, shown after something that the user did.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Message {
    pub text: String,
    /// An error has none, and stays until it is dismissed.
    pub expires: Option<f64>,
}

pub(super) struct Studio {
    /// The host's values, with this frame's changes.
    pub settings: Settings,
    pub document: Document,
    pub activity: Activity,
    pub playhead: Playhead,
    pub company: Company,
    /// The phrase at the playhead, or else the first phrase.
    pub picture: Option<Arc<Picture>>,
    pub message: Option<Message>,
    /// A file is wanted, and there is no dialog to choose it with.
    pub needs_typed_path: Option<FilePurpose>,
    pub folders: Folders,
    pub line: Line,
    /// The settings as the last factory preset found them.
    before_preset: Settings,
    /// Where among the presets the arrows last were.
    preset_place: usize,
    /// The Input that an edit turned into Hold, for Forget to go back to.
    input_before_hold: Option<Input>,
    shared: Arc<Shared>,
    ensemble: Arc<Ensemble>,
    /// For what the user is waiting to see.
    growing: Background,
    /// For the effects, which take longer and may come later.
    studying: Background,
    /// For the takes, which must hold up neither.
    dealing: Background,
    takes: Takes,
    shown: Latest<View, Arc<Shown>>,
    song: Latest<SongView, Option<Arc<SongPicture>>>,
    effects: Effects,
    thumbnails: Latest<Vec<Favourite>, Vec<(Favourite, Thumbnail)>>,
    /// The edit that makes a bar sound different, if there is one.
    rerolling: Pending<Option<HandEdit>>,
    clip: (Destination, Pending<MadeClip>),
    held: Option<Id>,
    requests: Vec<Request>,
    /// In seconds.
    now: f64,
}

impl Studio {
    pub fn new(shared: Arc<Shared>, ensemble: Arc<Ensemble>, folders: Folders) -> Self {
        Self {
            settings: Settings::default(),
            document: shared.document(),
            activity: Activity::default(),
            playhead: shared.playhead(),
            company: Company::default(),
            ensemble,
            picture: None,
            message: None,
            needs_typed_path: None,
            folders,
            growing: Background::new("budwood-grower", &shared),
            studying: Background::new("budwood-study", &shared),
            dealing: Background::new("budwood-takes", &shared),
            takes: Takes::default(),
            shared,
            line: Line::Seed,
            before_preset: Settings::default(),
            preset_place: 0,
            input_before_hold: None,
            shown: Latest::default(),
            song: Latest::default(),
            effects: Effects::default(),
            thumbnails: Latest::default(),
            rerolling: Pending::default(),
            clip: (Destination::Dialog, Pending::default()),
            held: None,
            requests: Vec::new(),
            now: 0.0,
        }
    }

    /// Catches up with the host and the other threads.
    pub fn refresh(&mut self, settings: Settings, now: f64) {
        self.now = now;
        self.growing.begin_frame();
        self.studying.begin_frame();
        self.dealing.begin_frame();
        self.settings = settings;
        self.document = self.shared.document();
        self.look_for_company();
        let replaced_seeds = self.activity.replaced_seeds;
        (self.activity, self.playhead) = (self.shared.activity(), self.shared.playhead());
        if self.activity.replaced_seeds > replaced_seeds {
            self.show_info(
                "The track has other notes now. Undo brings the old seed back, and holds it."
                    .into(),
            );
        }
        if let Some(trouble) = self.shared.take_trouble() {
            self.show_error(trouble);
        }
        self.message.take_if(|message| message.expires.is_some_and(|time| time <= now));
        self.shown.collect();
        self.song.collect();
        self.thumbnails.collect();
        self.picture = self.shown().and_then(|shown| shown.picture.clone());
        self.collect_takes();
        self.finish_reroll();
        self.finish_clip();
        self.watch_effects();
    }

    /// Sets the background to work on what this frame has changed.
    pub fn end_frame(&mut self, is_pressed: bool) {
        if !is_pressed {
            self.end_gesture();
            self.let_go_of_the_clip();
        }
        self.grow();
        self.deal_takes();
        self.draw_thumbnails();
    }

    #[cfg(any(test, feature = "benchmarks"))]
    pub fn wait_for_the_background(&self) {
        [&self.growing, &self.studying, &self.dealing]
            .into_iter()
            .for_each(Background::wait_until_idle);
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
        const GLANCE: f64 = 0.05;
        let expiry = self.message.as_ref().and_then(|message| message.expires);
        let waits = expiry.into_iter().chain(self.effects.due).map(|time| time - self.now);
        waits
            .chain((self.growing.has_news() || self.dealing.has_news()).then_some(0.0))
            .chain(self.studying.has_news().then_some(GLANCE))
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
        if settings.input != self.settings.input {
            let is_held_for_the_edit = is_edited && settings.input == Input::Hold;
            self.input_before_hold = is_held_for_the_edit.then_some(self.settings.input);
            if is_edited && self.message.is_none() {
                let why = if is_held_for_the_edit {
                    ", so that the track does not replace this seed"
                } else {
                    ""
                };
                self.show_info(format!(
                    "Input is now {}{why}.",
                    Id::Input.parameter().show(&settings)
                ));
            }
        }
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
        self.step(settings, Some(self.document.edit_to(material)));
    }

    /// A stroke of the mouse is one step, however many edits it makes. The first sets `settings`.
    fn stroke(&mut self, settings: Settings, edit: Edit, begins: bool) {
        if begins { self.step(settings, Some(edit)) } else { self.apply_in_step(edit) }
    }

    fn apply_in_step(&mut self, edit: Edit) {
        self.apply(Edit::InStep(Box::new(edit)));
    }

    fn apply(&mut self, edit: Edit) {
        self.ensemble.apply(&self.shared, edit);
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
