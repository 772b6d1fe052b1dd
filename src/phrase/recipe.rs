//! Everything that a phrase depends on.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Lock;
use crate::capture::{Memory, Seed, Survey};
use crate::pitch::{Scale, ScaleError};
use crate::settings::{SettingError, Settings, read_assignment};
use crate::time::{Metre, Span, Ticks};

/// A seed and a value for each parameter. The same recipe always grows the same [`Phrase`].
///
/// [`Phrase`]: super::Phrase
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Recipe {
    pub(crate) settings: Settings,
    pub(crate) material: Material,
    /// Overrides Length.
    pub(super) fit: Option<Ticks>,
    /// For one of Follow's windows: where it starts, and what the whole song says about the key.
    pub(super) song: Option<(Ticks, Arc<Survey>)>,
}

/// Why a recipe could not be made or changed, in words for the user.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct RecipeError(pub(crate) String);

/// The part of a recipe that is not a parameter.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Material {
    pub seed: Option<Arc<Seed>>,
    pub custom_scale: Scale,
    pub program: Option<Arc<ProgramText>>,
    pub locks: Vec<Arc<Lock>>,
}

/// The `.bmb` program of System = Custom.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ProgramText {
    pub name: String,
    pub text: String,
}

/// One of Follow's windows.
#[derive(Debug, Clone)]
pub(crate) struct Window {
    pub span: Span,
    /// The bar line that the phrase is counted from, and its recipe. `None` where there are no notes.
    pub grown_from: Option<(Ticks, Recipe)>,
}

impl Material {
    /// Whether material from outside can be grown.
    pub fn check(&self) -> Result<(), String> {
        self.seed.iter().try_for_each(|seed| seed.check()).map_err(|error| error.to_string())?;
        self.locks.iter().try_for_each(|lock| lock.check())
    }
}

impl Recipe {
    pub(crate) const VARIATIONS: i64 = 999;

    pub(crate) fn new(settings: Settings, material: Material) -> Self {
        Self { settings, material, fit: None, song: None }
    }

    pub(crate) fn from_seed(seed: Seed) -> Self {
        Self::new(Settings::NEUTRAL, Material { seed: Some(Arc::new(seed)), ..Material::default() })
    }

    /// A seed in the paper's notation, such as `0 . 2 1`, with every parameter at its default.
    /// Auto then means eighths in C major from key 60, in 4/4.
    pub fn from_pattern(pattern: &str) -> Result<Self, RecipeError> {
        Seed::written(pattern, Metre::COMMON)
            .map(Self::from_seed)
            .map_err(|error| RecipeError(error.to_string()))
    }

    /// Sets a parameter by the name and the value of its command-line flag, such as `"k"` and `"12"`.
    /// As there, `"chord"` sets Voices and the degrees, and `"scale"` also takes steps.
    pub fn set(&mut self, parameter: &str, value: &str) -> Result<&mut Self, RecipeError> {
        let assignment = read_assignment(parameter, value).map_err(|error| match error {
            SettingError::StepsNotIntegers { .. } => RecipeError(ScaleError.to_string()),
            _ => RecipeError(error.to_string()),
        })?;
        self.settings = self.settings.with(assignment.values);
        if let Some(scale) = assignment.custom_scale {
            self.material.custom_scale = scale;
        }
        Ok(self)
    }

    /// The recipe so many variations later. After the last comes the first.
    pub(crate) fn later(&self, variations: i64) -> Self {
        let mut later = self.clone();
        let index =
            (i64::from(self.settings.variation) - 1 + variations).rem_euclid(Self::VARIATIONS);
        later.settings.variation = index as u16 + 1;
        later
    }

    /// What Evolve plays as phrase number `cycle`, from 0, when this recipe's phrase has `length`.
    pub(crate) fn evolved(&self, cycle: i64, length: Ticks) -> Self {
        match self.settings.evolve.phrases().map(|phrases| cycle.div_euclid(phrases)) {
            Some(moves) if moves % Self::VARIATIONS != 0 => {
                Self { fit: Some(length), ..self.later(moves) }
            }
            _ => self.clone(),
        }
    }

    /// What Follow plays at `position`. The seed and the locks of this recipe play no part.
    pub(crate) fn window_at(&self, memory: &Memory, position: Ticks) -> Window {
        let (span, clip) = memory.window_at(position, self.settings.seed_length);
        let grown_from = clip.map(|(bar_line, clip)| {
            let fit = Some(clip.length());
            let seed = Some(Arc::new(Seed::Played(clip)));
            let material = Material { seed, locks: Vec::new(), ..self.material.clone() };
            (
                bar_line,
                Self {
                    settings: self.settings,
                    material,
                    fit,
                    song: Some((bar_line, memory.survey())),
                },
            )
        });
        Window { span, grown_from }
    }

    /// Each of Follow's windows that has notes, in order.
    pub(crate) fn windows(&self, memory: &Memory) -> impl Iterator<Item = Window> {
        let window_from = |position| Some(self.window_at(memory, memory.next_sounding(position)?));
        std::iter::successors(window_from(Span::ALWAYS.start), move |window| {
            window_from(window.span.end)
        })
    }

    /// What seeds the generator. Each of Follow's windows has chance of its own.
    pub(super) fn stream(&self) -> u64 {
        let place = self.song.as_ref().map_or(0, |(start, _)| start.0 as u64);
        u64::from(self.settings.variation) | place << 10
    }
}
