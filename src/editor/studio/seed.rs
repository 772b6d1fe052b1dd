//! Seeds that are not played: drawn, typed, picked, or taken from the phrase.

use std::sync::Arc;

use super::{Line, Studio};
use crate::capture::{Clip, Seed, steady_shift};
use crate::document::Edit;
use crate::midi::{Channel, PlayedNote};
use crate::phrase::{HandEdits, Material, Phrase, Recipe, grow};
use crate::settings::{Fit, Input, Length, Role, Route, Settings, System};
use crate::time::{Metre, Ticks};

/// The window that is being listened to, timed from its start.
pub(in crate::editor) struct Hearing {
    /// One that is still held ends at `so_far`.
    pub notes: Vec<PlayedNote>,
    pub so_far: Ticks,
    pub length: Ticks,
}

impl Studio {
    pub fn heard(&self) -> Option<Hearing> {
        let window = self.activity.listening.filter(|_| self.playhead.rolling)?;
        let now = self.playhead.song;
        let notes = self.activity.heard.iter().map(|note| {
            let length = note.length.min(now - note.start).max(Ticks::ONE);
            PlayedNote { length, ..note.moved(-window.start) }
        });
        Some(Hearing {
            notes: notes.collect(),
            so_far: now - window.start,
            length: window.length(),
        })
    }

    /// The seed of the phrase that is shown.
    pub fn seed(&self) -> Option<Arc<Seed>> {
        let expected = self.shown().and_then(|it| it.stretch.placed.as_ref()?.expected.as_ref());
        match self.settings.input {
            Input::Hold | Input::Keys => self.document.material().seed.clone(),
            _ => expected.map(|it| Arc::clone(it.seed())),
        }
    }

    pub fn seed_metre(&self) -> Metre {
        self.seed().map_or(self.playhead.metre, |seed| seed.metre())
    }

    pub fn seed_clip(&self) -> Option<Clip> {
        self.clip_of(Line::Seed, &*self.seed()?)
    }

    /// The notes of a line. Those of a written one come with the phrase.
    pub(super) fn clip_of(&self, line: Line, seed: &Seed) -> Option<Clip> {
        match seed {
            Seed::Played(clip) => Some(clip.clone()),
            Seed::Written { .. } => self.shown()?.notes_of(line).cloned(),
        }
    }

    /// The song's chords stay, as the guests do.
    pub fn replace_seed(&mut self, seed: Seed) {
        let had_example_chords = self.has_example_chords();
        self.replace_seed_with(self.without_example_fit(), seed);
        if had_example_chords {
            self.drop_progression();
        }
    }

    pub(super) fn replace_seed_with(&mut self, settings: Settings, seed: Seed) {
        if !(self.document.material().locks.is_empty() && self.hand_edits().is_empty()) {
            self.show_info(
                "The locks and edits went with the old seed. Undo brings them back.".into(),
            );
        }
        self.step_material(Self::with_seed_held(settings), |material| {
            material.seed = Some(Arc::new(seed));
            drop_what_was_kept(material);
        });
        self.line = Line::Seed;
    }

    /// Gives the seed or the guest that is shown these notes.
    pub fn draw_line(&mut self, clip: Option<Clip>, begins_a_stroke: bool) {
        // Drawing changes notes, and leaves their expression where it is.
        let before = self.line_clip();
        let expressive = |clip: Clip| match &before {
            Some(before) if clip.moves().is_empty() => {
                clip.with_moves(before.moves(), Ticks::ZERO, false)
            }
            _ => clip,
        };
        let seed = clip.map(|clip| Arc::new(Seed::Played(expressive(clip))));
        match (self.line, seed) {
            (Line::Guest(index), Some(guest)) => self.put_guest(index, guest, begins_a_stroke),
            (Line::Guest(index), None) => self.remove_guest(index),
            (Line::Seed, seed) => {
                let mut material = Material { seed, ..self.document.material().clone() };
                if material.seed.is_none() {
                    drop_what_was_kept(&mut material);
                }
                let settings = Self::with_seed_held(self.settings);
                self.stroke(settings, self.document.edit_to(material), begins_a_stroke);
            }
        }
    }

    /// How late the notes steadily are, if they are off the grid. Keyswitches have no say.
    pub fn shift_of(&self, clip: &Clip) -> Option<Ticks> {
        steady_shift(clip.above(self.settings.split)?.notes(), clip.metre())
    }

    pub fn type_line(&mut self, pattern: &str) {
        match Seed::written(pattern, self.seed_metre()) {
            Ok(seed) => {
                self.message = None;
                match self.line {
                    Line::Seed => self.replace_seed(seed),
                    Line::Guest(index) => self.put_guest(index, Arc::new(seed), true),
                }
            }
            Err(cause) => self.show_error(format!("That is not a seed: {cause}")),
        }
    }

    /// It says so if the phrase is empty, or more than a seed can hold.
    pub(super) fn phrase_as_clip(&mut self) -> Option<Clip> {
        let phrase = self.phrase()?;
        let Some(clip) = as_clip(phrase) else {
            self.show_error("the phrase has no notes");
            return None;
        };
        if clip.length() < phrase.length || clip.is_crowded() {
            let (bars, notes) = (Seed::MAX_BARS, Seed::MAX_NOTES);
            self.show_info(format!(
                "A seed holds up to {bars} bars and {notes} notes; the rest is left out."
            ));
        }
        Some(clip)
    }

    pub fn use_phrase_as_seed(&mut self) {
        let Some(clip) = self.phrase_as_clip() else { return };
        // These have shaped the phrase already, and must not be applied twice.
        let Settings { mirror, intervals, rests, step, thin, .. } = Settings::BARE;
        let settings = Settings { mirror, intervals, rests, step, thin, ..self.settings };
        self.replace_seed_with(settings, Seed::Played(clip));
    }

    pub fn can_forget(&self) -> bool {
        self.document.material().seed.is_some() || !self.document.memory().is_empty()
    }

    pub fn forget(&mut self) {
        self.shared.set_auditioning(false);
        let had_example_chords = self.has_example_chords();
        let before = self.input_before_hold.filter(|_| self.settings.input == Input::Hold);
        let input = before.unwrap_or(self.settings.input);
        self.step(Settings { input, ..self.without_example_fit() }, Some(Edit::Forget));
        if had_example_chords {
            self.drop_progression();
        }
        let mut material = self.document.material().clone();
        drop_what_was_kept(&mut material);
        self.apply_in_step(self.document.edit_to(material));
    }
}

/// It is read in the key and on the grid that are set.
pub(super) fn written_as_notes(
    seed: &Arc<Seed>,
    material: &Material,
    &Settings { root, scale, step, .. }: &Settings,
    is_fitted: bool,
) -> Option<Clip> {
    let (k, length, system) = (0, Length::WholeBars, System::Temporizator);
    // A progression tells the key of a written seed, and Added Notes moves none of its notes.
    let fit = if is_fitted && material.progression.is_some() { Fit::AddedNotes } else { Fit::Off };
    let ungrown = Settings { root, scale, step, k, length, system, fit, ..Settings::BARE };
    let mut material =
        Material { seed: Some(Arc::clone(seed)), guests: Vec::new(), ..material.clone() };
    drop_what_was_kept(&mut material);
    as_clip(&grow(&Recipe::new(ungrown, material)))
}

/// Locks and edits by hand belong to one seed's phrase, and would lie over the next seed's.
fn drop_what_was_kept(material: &mut Material) {
    (material.locks, material.hand_edits) = (Vec::new(), HandEdits::default());
}

/// The phrase without Transpose, Gate and the like, which will apply to what grows from it.
fn as_clip(phrase: &Phrase) -> Option<Clip> {
    let plain = phrase.settings.taking(&[Role::Voicing], &Settings::BARE);
    let plain = Settings { route: Route::Auto, ..plain };
    let score = phrase.score(&plain);
    let notes = score.sounds.into_iter().map(|sound| PlayedNote {
        start: sound.start,
        key: sound.pitch.key,
        length: sound.length,
        velocity: sound.velocity,
        channel: if phrase.instrument.is_pitched() { sound.channel } else { Channel::DRUMS },
    });
    let clip = Clip::new(notes.collect(), phrase.length.ceil(phrase.metre.bar()), phrase.metre)?;
    Some(clip.with_moves(&score.moves, Ticks::ZERO, false))
}
