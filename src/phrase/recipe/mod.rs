//! Everything that a phrase depends on.

mod drawn_bars;
mod figure;
mod hand;
mod implied;
mod lock;
mod material;
mod sections;

use std::sync::Arc;

pub(crate) use self::drawn_bars::{DrawnBars, DrawnBarsError};
pub(crate) use self::figure::{Figure, FigureError};
pub(crate) use self::hand::{HandEdit, HandEdits, TooManyEdits};
pub(crate) use self::implied::Need;
pub(crate) use self::lock::{DamagedLock, Lock};
pub(crate) use self::material::{MAX_GUESTS, Material, ProgramText, TooManyGuests};
pub(crate) use self::sections::{SectionName, SectionPlace, SongForm, Treatment, Turn};
use crate::capture::{Part, Seed, Survey};
use crate::harmony::Progression;
use crate::midi::PlayedNote;
use crate::phrase::terms::BarPlace;
use crate::pitch::{FoundKey, ScaleError, SignedKey};
use crate::settings::{Ending, Fills, Length, SettingError, Settings, Shape, read_assignment};
use crate::text::fold;
use crate::time::{Metre, Ticks};

/// A seed and a value for each parameter. The same recipe always grows the same [`Phrase`].
///
/// [`Phrase`]: crate::Phrase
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
    /// For Part = Auto: what the whole track reads as, where more of it is known than the seed.
    pub(crate) part: Option<Part>,
    /// What the track's name or program says that it is.
    pub(crate) label: Option<Part>,
    /// The key signatures of a song's file, each with its time.
    pub(crate) signatures: Arc<[(Ticks, SignedKey)]>,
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

/// The time at the end of a bar that a fill may take.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FillRoom {
    pub length: Ticks,
    pub may_be_shorter: bool,
    /// By Fills, and not only by the song's form.
    pub is_asked_for: bool,
}

/// Why a recipe could not be made or changed, in words for the user.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct RecipeError(pub(crate) String);

/// The place in the song of a phrase that plays only there.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SongWindow {
    pub start: Ticks,
    /// Where in the song the progression starts.
    pub chords_from: Ticks,
    /// Where its chance comes from: `start`, or the same place in the section that it plays again.
    pub chance_from: Ticks,
    pub section: Option<SectionPlace>,
    /// What the song says about its key.
    pub song: Arc<Survey>,
    /// The notes that `song` was made from, and the bar line that they are timed from. `None` if
    /// that is the whole song, whose key the recipe then has.
    pub lead_up: Option<(Ticks, Arc<[PlayedNote]>)>,
}

impl SongWindow {
    pub fn at(
        start: Ticks,
        chords_from: Ticks,
        song: Arc<Survey>,
        lead_up: Option<(Ticks, Arc<[PlayedNote]>)>,
    ) -> Self {
        Self { start, chords_from, chance_from: start, section: None, song, lead_up }
    }
}

impl Recipe {
    pub(crate) const VARIATIONS: i64 = 999;

    pub(crate) fn new(settings: Settings, material: Material) -> Self {
        let (length, window, place, key, part, label, signatures) = Default::default();
        Self { settings, material, length, window, place, key, part, label, signatures }
    }

    pub(crate) fn from_seed(seed: Seed) -> Self {
        Self::new(Settings::BARE, Material { seed: Some(Arc::new(seed)), ..Material::default() })
    }

    /// A seed in the paper's notation, such as `0 . 2 1`, with the bare systems: each parameter is
    /// at its default, but Part is Plain, Fit is Off, Ending is Free, Route is Fixed and Custom Growth
    /// is Paper. Auto then means eighths in C major from key 60, in 4/4.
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

    /// The part that it is played as. `None` where growth knows no parts.
    pub(crate) fn part(&self) -> Option<Part> {
        self.settings.part_of(|| {
            let notes = self.material.seed.as_ref().and_then(|it| it.clip()).map(|it| it.notes());
            let of_the_seed = || Part::read(notes?, self.settings.split, self.label);
            self.part.or_else(of_the_seed).unwrap_or(Part::Melody)
        })
    }

    /// The recipe so many variations later. After the last comes the first.
    pub(crate) fn later(&self, variations: i64) -> Self {
        let mut later = self.clone();
        later.settings.variation = Self::variation_after(self.settings.variation, variations);
        later
    }

    /// The same bars on the same chords, with nothing varied.
    pub(crate) fn as_written(&self) -> Self {
        let (shape, fills, ending) = (Shape::Even, Fills::Off, Ending::Free);
        let mut plain = self.clone();
        plain.settings =
            Settings { k: 0, thin: 0, blend: 0, shape, fills, ending, ..self.settings };
        (plain.material.locks, plain.material.hand_edits) = Default::default();
        let section = plain.window.iter_mut().flat_map(|it| &mut it.section);
        section.for_each(|it| it.marks_the_form = false);
        plain
    }

    pub(crate) fn variation_after(variation: u16, later: i64) -> u16 {
        (i64::from(variation) - 1 + later).rem_euclid(Self::VARIATIONS) as u16 + 1
    }

    /// How far into the progression the seed starts. Typed bars keep to the bar lines after an odd bar.
    pub(crate) fn progression_start(&self, metre: Metre) -> Ticks {
        let start = self.window.as_ref().map_or(Ticks::ZERO, |it| it.start - it.chords_from);
        let is_typed = self.material.progression.as_ref().is_some_and(|it| it.is_typed());
        if is_typed { start.round(metre.bar()) } else { start }
    }

    pub(crate) fn section(&self) -> Option<&SectionPlace> {
        self.window.as_ref()?.section.as_ref()
    }

    pub(crate) fn turn_in(&self, number: i64, bar: Ticks) -> Option<Turn> {
        self.section()?.turn_in(number, bar)
    }

    /// Whether its player builds to the next downbeat. The systems alone only grow denser.
    pub(crate) fn builds_to_a_drop(&self) -> bool {
        let settings = &self.settings;
        let is_played = self.section().map_or(settings.k > 0, |it| it.marks_the_form);
        settings.shape == Shape::Build
            && settings.has_a_player()
            && settings.ending != Ending::Resolve
            && is_played
    }

    /// The bars that count towards the first fill. In a song they count as its chords or sections do.
    pub(crate) fn bars_before(&self, bar: Ticks) -> i64 {
        let of_a_window = |it: &SongWindow| {
            it.section.map_or(it.start - it.chords_from, |it| -it.span.start).round(bar) / bar
        };
        self.window.as_ref().map_or(self.place.after_a_fill, of_a_window)
    }

    /// The fill that bar `number` of the phrase ends in, from 0, if `part` plays one there.
    pub(crate) fn fill_in(&self, number: i64, metre: Metre, part: Part) -> Option<FillRoom> {
        let (bar, beat, settings) = (metre.bar(), metre.beat(), &self.settings);
        let two_beats = (beat * 2).min(bar.scaled(1, 2).ceil(beat));
        let is_asked_for = settings
            .fills
            .bars()
            .is_some_and(|every| (self.bars_before(bar) + number + 1) % every == 0);
        let turn = self.turn_in(number, bar).filter(|it| part == Part::Drums || it.part == part);
        let is_long = self.section().is_some_and(|it| it.span.length() >= bar * 8);
        let auto = match turn {
            _ if self.builds_to_a_drop() && number >= 0 => return None,
            Some(Turn { ends_the_section: true, .. }) if part == Part::Drums && is_long => bar,
            Some(Turn { ends_the_section: false, .. }) if !is_asked_for => beat,
            None if !is_asked_for => return None,
            _ => two_beats,
        };
        let chosen = settings.fill_length.beats().map(|beats| beat * beats);
        let is_big = part == Part::Drums && turn.is_some_and(|it| it.ends_the_section);
        Some(FillRoom {
            length: chosen.unwrap_or(auto).min(bar),
            may_be_shorter: chosen.is_none() && !is_big,
            is_asked_for,
        })
    }

    pub(crate) fn bar_place(&self, number: i64, bar: Ticks) -> BarPlace {
        BarPlace::new(self.window.as_ref().map(|window| window.start), number, bar)
    }

    /// Length, if it is in bars.
    pub(crate) fn length_in_bars(&self, metre: Metre) -> Option<Ticks> {
        match self.settings.length {
            Length::Bars(bars) => Some(metre.bar() * bars.into()),
            Length::Natural | Length::WholeBars => None,
        }
    }

    /// What seeds the generator. Each window of a song has chance of its own.
    pub(crate) fn stream(&self) -> u64 {
        let place = self.window.as_ref().map_or(0, |window| window.chance_from.0 as u64);
        u64::from(self.settings.variation) | place << 10
    }
}
