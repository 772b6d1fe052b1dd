//! What a song remembers besides its parameters, and its saved form. The audio thread never sees it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::capture::{Memory, Seed, Take};
use crate::phrase::{Material, Recipe};
use crate::settings::{PARAMETERS, Settings};
use crate::time::{Metre, Span, Ticks};

/// Counts the edits that may have changed the notes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Revision(pub u64);

/// Where in the song the seed was heard.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Anchor {
    /// Windows and the phrase are counted from this bar line.
    pub current: Ticks,
    /// Nothing is generated before this one.
    pub earliest: Ticks,
}

/// A whole recipe that the user has kept.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Favourite {
    #[serde(with = "by_key")]
    pub settings: Settings,
    pub material: Material,
}

/// Cheap to clone, so readers take a copy and let go of the lock.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Document {
    material: Material,
    /// `None` for a seed that was not played, whose phrase counts from the song's start.
    anchor: Option<Anchor>,
    memory: Arc<Memory>,
    favourites: Arc<[Favourite]>,
    /// In logical pixels.
    window_size: Option<(u16, u16)>,
    #[serde(skip)]
    revision: Revision,
}

/// The only way to change a document.
#[derive(Debug, Clone)]
pub(crate) enum Edit {
    /// A window has closed.
    Take(Take),
    /// Replaces the seed, the locks, the custom scale and the program. The anchor stays.
    Material(Material),
    /// Drops the seed, its anchor and locks, and all that Follow has heard.
    Forget,
    /// Brings back the material, the anchor and Follow's notes of an earlier copy, as undo does.
    Restore(Box<Document>),
    Favourites(Vec<Favourite>),
    WindowSize(u16, u16),
    /// Replaces everything.
    Load(Box<Document>),
}

/// The version of the saved form.
const FORMAT: u32 = 1;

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

    /// The bar line that windows are counted from, and the metre that they are counted in.
    pub fn windows_from(&self) -> Option<(Ticks, Metre)> {
        Some((self.anchor?.current, self.material.seed.as_ref()?.metre()))
    }

    pub fn memory(&self) -> &Memory {
        &self.memory
    }

    pub fn favourites(&self) -> &[Favourite] {
        &self.favourites
    }

    pub fn window_size(&self) -> Option<(u16, u16)> {
        self.window_size
    }

    pub fn recipe(&self, settings: Settings) -> Recipe {
        Recipe::new(settings, self.material.clone())
    }

    /// Raises the revision if the notes may have changed.
    pub fn apply(&mut self, edit: Edit) {
        let next = Revision(self.revision.0 + 1);
        match edit {
            Edit::Take(Take::Passage(passage, notes)) if self.memory.knows(passage, &notes) => {
                return;
            }
            Edit::Take(Take::Passage(passage, notes)) => {
                Arc::make_mut(&mut self.memory).remember(passage, notes)
            }
            Edit::Take(Take::Seed(taken)) => {
                let earliest =
                    self.anchor.map_or(taken.anchor, |anchor| anchor.earliest.min(taken.anchor));
                let anchor = Some(Anchor { current: taken.anchor, earliest });
                let is_known = matches!(self.material.seed.as_deref(), Some(Seed::Played(clip)) if clip.sounds_like(&taken.clip));
                if is_known && anchor == self.anchor {
                    return;
                }
                self.anchor = anchor;
                if !is_known {
                    self.material.seed = Some(Arc::new(Seed::Played(taken.clip)));
                }
            }
            Edit::Material(material) if material == self.material => return,
            Edit::Material(material) => self.material = material,
            Edit::Forget => {
                (self.material.seed, self.anchor, self.memory) = (None, None, Arc::default());
                self.material.locks.clear();
            }
            Edit::Restore(earlier) => {
                (self.material, self.anchor, self.memory) =
                    (earlier.material, earlier.anchor, earlier.memory)
            }
            Edit::Favourites(favourites) => return self.favourites = favourites.into(),
            Edit::WindowSize(width, height) => return self.window_size = Some((width, height)),
            Edit::Load(document) => *self = *document,
        }
        self.revision = next;
    }

    pub fn save(&self) -> String {
        // Nothing in a document can fail to serialize.
        serde_json::to_string(&Saved { format: FORMAT, document: self }).unwrap_or_default()
    }

    /// Reads a saved document, and checks all that growth takes for granted.
    pub fn load(saved: &str) -> Result<Self, String> {
        let damaged =
            |cause: &dyn std::fmt::Display| format!("the saved state is damaged: {cause}");
        let Saved::<serde::de::IgnoredAny> { format, .. } =
            serde_json::from_str(saved).map_err(|error| damaged(&error))?;
        if format != FORMAT {
            return Err(format!(
                "the saved state has format {format}, which needs a later version of Budwood"
            ));
        }
        let Saved::<Self> { document, .. } =
            serde_json::from_str(saved).map_err(|error| damaged(&error))?;
        document.check().map_err(|cause| damaged(&cause))?;
        Ok(document)
    }

    fn check(&self) -> Result<(), String> {
        if self.anchor.is_some_and(|anchor| {
            ![anchor.earliest, anchor.current].into_iter().all(|at| Span::ALWAYS.contains(at))
        }) {
            return Err("its anchor lies outside any song".into());
        }
        self.material.check()?;
        self.memory.check()?;
        self.favourites.iter().try_for_each(|favourite| favourite.material.check())
    }
}

/// Settings as a map from each parameter's key, so that later versions can add parameters.
mod by_key {
    use std::collections::BTreeMap;

    use serde::{Deserialize, Deserializer, Serializer};

    use super::{PARAMETERS, Settings};

    pub fn serialize<S: Serializer>(settings: &Settings, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            PARAMETERS.iter().map(|parameter| (parameter.key, parameter.get(settings))),
        )
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Settings, D::Error> {
        let values = BTreeMap::<String, i32>::deserialize(deserializer)?;
        let mut settings = Settings::default();
        for parameter in &PARAMETERS {
            values
                .get(parameter.key)
                .into_iter()
                .for_each(|&raw| parameter.set(&mut settings, raw));
        }
        Ok(settings)
    }
}
