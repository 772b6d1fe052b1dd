//! What a song remembers besides its parameters, and its saved form. The audio thread never sees it.

mod error;
mod history;
mod part;
mod sharing;
mod track;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::error::Damage;
pub(crate) use self::error::LoadError;
pub(crate) use self::history::Direction;
use self::history::{History, Step};
use self::part::Part;
pub(crate) use self::sharing::Sharing;
use self::track::CutMemory;
use crate::capture::{Captured, ChordTake, Clip, EARLIEST, HeardBars, Memory, MetreChanges, Seed};
use crate::phrase::{HandEdits, Material, Recipe};
use crate::schedule::{Anchor, Placement};
use crate::settings::{Id, Input, Raw, Role, Settings};
use crate::time::{Metre, Ticks};
use crate::{by_key, capture, migration};

/// Counts the edits that may have changed the notes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Revision(pub u64);

/// A whole recipe that the user has kept.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Favourite {
    /// Empty until the user gives it one.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    #[serde(with = "by_key")]
    pub settings: Settings,
    pub material: Material,
    /// The one that it was made from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub preset: Option<LoadedPreset>,
}

/// The preset that was last loaded or saved.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct LoadedPreset {
    pub name: String,
    /// The settings just after loading it, to tell whether they have changed since.
    #[serde(with = "by_key")]
    pub settings: Settings,
}

impl LoadedPreset {
    /// Another variation is still the same preset, and so is another way of listening.
    pub fn is_unchanged_in(&self, settings: &Settings) -> bool {
        let rerolled = Settings { variation: settings.variation, ..self.settings };
        rerolled.taking(&[Role::Listening], settings) == *settings
    }
}

/// Cheap to clone, so readers take a copy and let go of the lock.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Document {
    material: Material,
    /// `None` for a seed that was not played, whose phrase counts from the song's start.
    anchor: Option<Anchor>,
    #[serde(default, skip_serializing_if = "MetreChanges::is_empty")]
    metre_changes: Arc<MetreChanges>,
    memory: Arc<Memory>,
    /// Whether the memory has been kept since the seed was taken. If not, it says nothing about
    /// where the seed lies.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_memory_current: bool,
    #[serde(skip)]
    cut_memory: Arc<CutMemory>,
    #[serde(skip)]
    cue: Option<Placement>,
    #[serde(skip)]
    has_grown_quietly: bool,
    /// `None` unless other instances have its chart.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sharing: Option<Sharing>,
    favourites: Arc<[Favourite]>,
    preset: Option<LoadedPreset>,
    history: Arc<History>,
    /// In logical pixels.
    window_size: Option<(u16, u16)>,
    /// What the host calls the track. It says so again whenever the song is opened.
    #[serde(skip)]
    track_name: Arc<str>,
    #[serde(skip)]
    revision: Revision,
}

/// The only way to change a document.
#[derive(Debug, Clone)]
pub(crate) enum Edit {
    /// Stores what was heard in a window that has closed.
    Capture(Captured),
    /// Stores bars of the track. With the settings that it is played by, the revision stays if they
    /// were just as expected, so that no phrase is grown again.
    Remember(HeardBars, Option<Box<Settings>>),
    /// The song has stopped, so there is time for other settings to catch up with such bars.
    EndPass,
    /// Makes a seed that was found in the memory the song's own.
    FirstSeed {
        seed: Arc<Seed>,
        anchor: Ticks,
        /// The seed before it can be brought back, by a step that also holds it.
        is_a_step: bool,
    },
    /// Drops the memory, if it is older than the seed.
    RenewMemory,
    /// Says what the track plays from some bar on, or that it plays what is remembered.
    Cue(Option<Placement>),
    /// Stores the chords that were played, in place of those that were there.
    Chords(ChordTake),
    /// Stores whether the song's metre changes on a bar line.
    Metre {
        line: Ticks,
        changes: bool,
    },
    /// Replaces these parts of the material and no others. The anchor stays. See [`Document::edit_to`].
    Material(Vec<Part>),
    /// Joins or leaves those that share a chart.
    Sharing(Option<Sharing>),
    /// Drops the seed, its anchor and locks, all that has been heard, and the played chords.
    Forget,
    /// Begins a step that can be undone. These are the parameters that it moves, as they were.
    Step(Vec<(Id, i32)>),
    /// An edit that is undone with the last step.
    InStep(Box<Edit>),
    /// Undoes or redoes a step, with the settings as they are now.
    Travel(Direction, Settings),
    Favourites(Vec<Favourite>),
    Preset(Option<LoadedPreset>),
    WindowSize(u16, u16),
    TrackName(Arc<str>),
    /// Replaces everything but the track's name.
    Load(Box<Document>),
}

/// The version of the saved form.
const FORMAT: u32 = 2;

#[derive(Serialize, Deserialize)]
struct Saved<D> {
    format: u32,
    document: D,
}

impl Document {
    pub fn revision(&self) -> Revision {
        self.revision
    }

    pub fn material(&self) -> &Material {
        &self.material
    }

    pub fn anchor(&self) -> Option<Anchor> {
        self.anchor
    }

    /// The bar line that windows are counted from at `position`, and the metre that they are
    /// counted in.
    pub fn windows_from(&self, position: Ticks) -> Option<(Ticks, Metre)> {
        let anchor = self.anchor?;
        let position = (position + EARLIEST).max(anchor.earliest);
        Some((
            anchor.origin_at(position, &self.metre_changes).1,
            self.material.seed.as_ref()?.metre(),
        ))
    }

    pub fn memory(&self) -> &Memory {
        &self.memory
    }

    pub fn sharing(&self) -> Option<Sharing> {
        self.sharing.filter(|_| self.material.progression.is_some())
    }

    pub fn favourites(&self) -> &[Favourite] {
        &self.favourites
    }

    pub fn preset(&self) -> Option<&LoadedPreset> {
        self.preset.as_ref()
    }

    /// The values that undo or redo would bring back, if there is such a step.
    pub fn values_after(&self, direction: Direction) -> Option<&[(Id, i32)]> {
        self.history.next(direction).map(|step| &step.values[..])
    }

    /// The Input that a lock or an edit by hand replaced, unless it or the seed was changed later.
    pub fn input_before_keeping(&self) -> Option<Input> {
        let input =
            |step: &Step| step.values.iter().find(|&&(id, _)| id == Id::Input).map(|it| it.1);
        let has_the_seed = |step: &Step| step.parts.iter().any(|it| matches!(it, Part::Seed(..)));
        let step = self.history.past().find(|it| input(it).is_some() || has_the_seed(it))?;
        let keeps = step.parts.iter().any(|it| matches!(it, Part::Locks(_) | Part::HandEdits(_)));
        input(step).filter(|_| keeps && !has_the_seed(step)).map(Input::from_raw)
    }

    pub fn window_size(&self) -> Option<(u16, u16)> {
        self.window_size
    }

    pub fn recipe(&self, settings: Settings) -> Recipe {
        Recipe { label: self.label(), ..Recipe::new(settings, self.material.clone()) }
    }

    /// Empty if the host has not said.
    pub fn track_name(&self) -> &str {
        &self.track_name
    }

    pub fn label(&self) -> Option<capture::Part> {
        capture::Part::labelled(&self.track_name, None)
    }

    /// Raises the revision if the notes may have changed.
    pub fn apply(&mut self, edit: Edit) {
        let next = Revision(self.revision.0 + 1);
        match edit {
            Edit::Capture(Captured::Bars(bars)) => return self.apply(Edit::Remember(bars, None)),
            Edit::Remember(bars, settings) => {
                if !self.remember(&bars, settings.as_deref()) {
                    return;
                }
            }
            Edit::EndPass => self.has_grown_quietly = false,
            Edit::FirstSeed { seed, anchor, is_a_step } => {
                if is_a_step {
                    let history = Arc::make_mut(&mut self.history);
                    history.begin_step(vec![(Id::Input, Input::Hold.raw())]);
                    history.amend(Part::Seed(self.material.seed.clone(), self.anchor));
                }
                (self.material.seed, self.anchor) = (Some(seed), Some(Anchor::at(anchor)));
                self.is_memory_current = true;
            }
            Edit::RenewMemory if self.trusts_its_memory() || self.memory.is_empty() => return,
            Edit::RenewMemory => self.memory = Arc::default(),
            Edit::Cue(cue) if cue == self.cue => return,
            Edit::Cue(cue) => self.cue = cue,
            Edit::Capture(Captured::Seed(taken)) => {
                let earliest =
                    self.anchor.map_or(taken.anchor, |anchor| anchor.earliest.min(taken.anchor));
                let anchor = Some(Anchor { current: taken.anchor, earliest });
                let is_known = self.played_seed().is_some_and(|clip| clip.sounds_like(&taken.clip));
                if is_known && anchor == self.anchor {
                    return;
                }
                self.anchor = anchor;
                if !is_known {
                    self.material.seed = Some(Arc::new(Seed::Played(taken.clip)));
                }
            }
            Edit::Capture(Captured::Ties(ties)) => {
                let tied = self.played_seed().and_then(|clip| clip.tied(&ties));
                let is_remembered = self.memory.knows_ties(&ties);
                if tied.is_none() && is_remembered {
                    return;
                }
                if let Some(clip) = tied {
                    self.material.seed = Some(Arc::new(Seed::Played(clip)));
                }
                if !is_remembered {
                    Arc::make_mut(&mut self.memory).tie(&ties);
                }
            }
            Edit::Capture(Captured::Upbeat { before, taken }) => {
                if !self.played_seed().is_some_and(|clip| clip.sounds_like(&before)) {
                    return;
                }
                // The bar that was taken for the first is an upbeat, and no phrase plays in it.
                let misread = taken.anchor - before.metre().bar();
                self.anchor = self.anchor.filter(|anchor| anchor.earliest != misread);
                return self.apply(Edit::Capture(Captured::Seed(taken)));
            }
            Edit::Material(parts) if parts.is_empty() => return,
            Edit::Material(parts) => {
                let (anchor, sharing) = (self.anchor, self.sharing());
                parts.into_iter().for_each(|mut part| self.exchange(&mut part));
                self.anchor = anchor;
                // To drop a chart is to leave those that share it.
                self.sharing = sharing.filter(|_| self.material.progression.is_some());
            }
            Edit::Sharing(sharing) => {
                let start = |it: Option<Sharing>| it.map(|it| it.start);
                if start(std::mem::replace(&mut self.sharing, sharing)) == start(sharing) {
                    return;
                }
            }
            Edit::Forget => {
                (self.material.seed, self.anchor, self.memory) = (None, None, Arc::default());
                self.cue = None;
                self.material.locks.clear();
                self.material.hand_edits = HandEdits::default();
                (self.material.played_chords, self.metre_changes) = Default::default();
            }
            Edit::Chords(take) => match self.material.played_chords.with(&take) {
                Some(chords) => self.material.played_chords = Arc::new(chords),
                None => return,
            },
            Edit::Metre { line, changes } => {
                if !Arc::make_mut(&mut self.metre_changes).hear(line, changes) {
                    return;
                }
            }
            Edit::Step(values) => return Arc::make_mut(&mut self.history).begin_step(values),
            Edit::InStep(edit) => return self.amend(*edit),
            Edit::Travel(direction, settings) => {
                // A new revision has the phrase grown anew, which can make a note late.
                let parts = self.history.next(direction).map_or(&[][..], |step| &step.parts);
                let shapes_notes = parts.iter().any(Part::shapes_notes);
                self.undo_or_redo(direction, &settings);
                if !shapes_notes {
                    return;
                }
            }
            Edit::Preset(preset) => {
                self.preset = preset;
                return;
            }
            Edit::Favourites(favourites) => {
                self.favourites = favourites.into();
                return;
            }
            Edit::WindowSize(width, height) => {
                self.window_size = Some((width, height));
                return;
            }
            Edit::TrackName(name) => {
                let before = self.label();
                self.track_name = name;
                if self.label() == before {
                    return;
                }
            }
            Edit::Load(document) => {
                *self = Self { track_name: Arc::clone(&self.track_name), ..*document }
            }
        }
        if let Some(anchor) = self.anchor.filter(|_| !self.metre_changes.is_empty()) {
            Arc::make_mut(&mut self.metre_changes).anchor_at(anchor.current);
        }
        (self.revision, self.cut_memory) = (next, Arc::default());
    }

    fn played_seed(&self) -> Option<&Clip> {
        self.material.seed.as_ref()?.clip()
    }

    fn amend(&mut self, edit: Edit) {
        let before = self.parts();
        self.apply(edit);
        for (before, _) in before.into_iter().zip(self.parts()).filter(|(old, new)| old != new) {
            Arc::make_mut(&mut self.history).amend(before);
        }
    }

    fn undo_or_redo(&mut self, direction: Direction, settings: &Settings) {
        let Some(mut step) = self.history.next(direction).cloned() else { return };
        step.values.iter_mut().for_each(|(id, raw)| *raw = id.parameter().get(settings));
        step.parts.iter_mut().for_each(|part| self.exchange(part));
        Arc::make_mut(&mut self.history).undo_or_redo(direction, step);
    }

    pub fn save(&self) -> String {
        // Nothing in a document can fail to serialize.
        serde_json::to_string(&Saved { format: FORMAT, document: self }).unwrap_or_default()
    }

    /// Reads a saved document, and checks the invariants that growth relies on.
    pub fn load(saved: &str) -> Result<Self, LoadError> {
        let Saved::<serde::de::IgnoredAny> { format, .. } =
            serde_json::from_str(saved).map_err(Damage::Json)?;
        let read = match format {
            1 => serde_json::from_str(saved)
                .map(migration::from_state_format_1)
                .and_then(serde_json::from_value),
            FORMAT => serde_json::from_str(saved),
            _ => return Err(LoadError::LaterFormat(format)),
        };
        let Saved::<Self> { document, .. } = read.map_err(Damage::Json)?;
        document.check()?;
        Ok(document)
    }

    fn check(&self) -> Result<(), Damage> {
        if !self.metre_changes.is_valid() {
            return Err(Damage::MetreChanges);
        }
        self.parts().iter().chain(self.history.parts()).try_for_each(Part::check)
    }
}
