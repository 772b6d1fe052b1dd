//! Everything that a phrase depends on.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{DrawnBars, Figure, HandEdits, Lock, MAX_GUESTS, TooManyGuests};
use crate::capture::{PlayedChords, Seed, Survey};
use crate::harmony::Progression;
use crate::midi::PlayedNote;
use crate::pitch::{FoundKey, Scale, ScaleError};
use crate::settings::{SettingError, Settings, Shape, read_assignment};
use crate::text::fold;
use crate::time::{Metre, Ticks};

/// A seed and a value for each parameter. The same recipe always grows the same [`Phrase`].
///
/// [`Phrase`]: super::Phrase
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Recipe {
    pub(crate) settings: Settings,
    pub(crate) material: Material,
    /// Overrides Length.
    pub(crate) length: Option<Ticks>,
    pub(crate) window: Option<SongWindow>,
    pub(crate) place: Repeat,
    /// For Scale = Auto, where more is known than the recipe has, or it has been found already.
    pub(crate) key: Option<FoundKey>,
}

/// Which repeat of the phrase a recipe is for. Each is fitted to its own chords.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Repeat {
    /// How far into the progression it starts.
    pub from_anchor: Ticks,
    /// How many bars after the last fill it starts.
    pub after_a_fill: i64,
    /// Where it starts in the song, if played chords may lie there.
    pub in_song: Option<Ticks>,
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
    /// Typed, or read from a clip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub progression: Option<Arc<Progression>>,
    #[serde(default, skip_serializing_if = "PlayedChords::is_empty")]
    pub played_chords: Arc<PlayedChords>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub guests: Vec<Arc<Seed>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub figures: Vec<Figure>,
    /// For Shape = Drawn.
    #[serde(default, skip_serializing_if = "DrawnBars::is_empty")]
    pub bars: DrawnBars,
    #[serde(default, skip_serializing_if = "HandEdits::is_empty")]
    pub hand_edits: HandEdits,
}

/// The `.bmb` program of System = Custom.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ProgramText {
    pub name: String,
    pub text: String,
}

/// The place in the song of a phrase that plays only there.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SongWindow {
    pub start: Ticks,
    /// Where in the song the progression starts.
    pub chords_from: Ticks,
    /// What the song says about its key.
    pub song: Arc<Survey>,
    /// With Fit on, the notes that `song` was made from, and the bar line that they are timed from.
    pub lead_up: Option<(Ticks, Arc<[PlayedNote]>)>,
}

impl Recipe {
    pub(crate) const VARIATIONS: i64 = 999;

    pub(crate) fn new(settings: Settings, material: Material) -> Self {
        Self { settings, material, length: None, window: None, place: Repeat::default(), key: None }
    }

    pub(crate) fn from_seed(seed: Seed) -> Self {
        Self::new(Settings::BARE, Material { seed: Some(Arc::new(seed)), ..Material::default() })
    }

    /// A seed in the paper's notation, such as `0 . 2 1`, with the bare systems: each parameter is
    /// at its default, but Fit is Off, Ending is Free, Route is Fixed and Custom Growth is Paper.
    /// Auto then means eighths in C major from key 60, in 4/4.
    pub fn from_pattern(pattern: &str) -> Result<Self, RecipeError> {
        Seed::written(pattern, Metre::COMMON)
            .map(Self::from_seed)
            .map_err(|error| RecipeError(error.to_string()))
    }

    /// Sets a parameter by the name and the value of its command-line flag, such as `"k"` and `"12"`.
    /// As there, `"chord"` sets Voices and the degrees, `"scale"` also takes steps, and `"mix"` also
    /// takes weights. `"progression"`, `"figure"`, `"guest-pattern"` and `"bars"` take text,
    /// and turn on what plays it.
    pub fn set(&mut self, parameter: &str, value: &str) -> Result<&mut Self, RecipeError> {
        let refused = |error: &dyn std::error::Error| RecipeError(error.to_string());
        match fold(parameter).as_str() {
            "progression" => {
                self.material.progression =
                    Some(Arc::new(Progression::parse(value).map_err(|it| refused(&it))?));
                self.settings = self.settings.fitted();
            }
            "figure" => {
                let figures = [
                    &self.material.figures[..],
                    &[value.parse::<Figure>().map_err(|it| refused(&it))?],
                ]
                .concat();
                Figure::check_count(&figures).map_err(|it| refused(&it))?;
                (self.material.figures, self.settings) = (figures, self.settings.with_figures());
            }
            "guestpattern" if self.material.guests.len() == MAX_GUESTS => {
                return Err(refused(&TooManyGuests));
            }
            "guestpattern" => {
                let metre =
                    self.material.seed.as_ref().map(|seed| seed.metre()).unwrap_or_default();
                self.material
                    .guests
                    .push(Arc::new(Seed::written(value, metre).map_err(|it| refused(&it))?));
            }
            "bars" => {
                self.material.bars = value.parse::<DrawnBars>().map_err(|it| refused(&it))?;
                self.settings.shape = Shape::Drawn;
            }
            _ => self.set_parameter(parameter, value)?,
        }
        Ok(self)
    }

    fn set_parameter(&mut self, parameter: &str, value: &str) -> Result<(), RecipeError> {
        let assignment = read_assignment(parameter, value).map_err(|error| match error {
            SettingError::StepsNotIntegers { .. } => RecipeError(ScaleError.to_string()),
            _ => RecipeError(error.to_string()),
        })?;
        self.settings = self.settings.with(assignment.values);
        if let Some(scale) = assignment.custom_scale {
            self.material.custom_scale = scale;
        }
        Ok(())
    }

    /// The recipe so many variations later. After the last comes the first.
    pub(crate) fn later(&self, variations: i64) -> Self {
        let mut later = self.clone();
        let index =
            (i64::from(self.settings.variation) - 1 + variations).rem_euclid(Self::VARIATIONS);
        later.settings.variation = index as u16 + 1;
        later
    }

    /// How far into the progression the seed starts. Typed bars keep to the bar lines after an odd bar.
    pub(super) fn progression_start(&self, metre: Metre) -> Ticks {
        let start = self.window.as_ref().map_or(Ticks::ZERO, |it| it.start - it.chords_from);
        let is_typed = self.material.progression.as_ref().is_some_and(|it| it.is_typed());
        if is_typed { start.round(metre.bar()) } else { start }
    }

    /// The bars that count towards the first fill. In a song they count as its chords do.
    pub(super) fn bars_before(&self, bar: Ticks) -> i64 {
        self.window
            .as_ref()
            .map_or(self.place.after_a_fill, |it| (it.start - it.chords_from).round(bar) / bar)
    }

    /// Whether Fills gives bar `number` of the phrase, from 0, a fill.
    pub(super) fn ends_in_a_fill(&self, number: i64, bar: Ticks) -> bool {
        self.settings
            .fills
            .bars()
            .is_some_and(|every| (self.bars_before(bar) + number + 1) % every == 0)
    }

    /// Fill Length, or for Auto two beats, and no more than half a bar.
    pub(super) fn longest_fill(&self, metre: Metre) -> Ticks {
        let auto = (metre.beat() * 2).min(metre.bar().scaled(1, 2).ceil(metre.beat()));
        self.settings
            .fill_length
            .beats()
            .map_or(auto, |beats| metre.beat() * beats)
            .min(metre.bar())
    }

    /// What seeds the generator. Each window of a song has chance of its own.
    pub(super) fn stream(&self) -> u64 {
        let place = self.window.as_ref().map_or(0, |window| window.start.0 as u64);
        u64::from(self.settings.variation) | place << 10
    }
}
