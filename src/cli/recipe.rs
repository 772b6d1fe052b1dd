//! The arguments that add up to a recipe: a preset, a program, figures and guests, and
//! the flags that override them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueHint;

use super::error::UsageError;
use super::flags::Flags;
use super::guests::GuestArgs;
use super::presets;
use super::report::{Failure, warn};
use crate::bmb::Program;
use crate::formats::read_program;
use crate::phrase::{DrawnBars, Figure, Material, Need, Recipe};
use crate::settings::{ChordsFrom, CustomGrowth, Growth, Id, PARAMETERS, Settings, Shape, System};
use crate::time::Metre;

#[derive(clap::Args)]
pub(super) struct RecipeArgs {
    /// Start from a preset file, or a name from 'budwood presets'; other flags override it
    #[arg(long, value_name = "FILE|NAME", value_hint = ValueHint::FilePath)]
    preset: Option<PathBuf>,
    /// Grow with the rules of a .bmb program, as the Custom system
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    rules: Option<PathBuf>,
    /// An ornament of your own, such as "0 1 0 -1", where 0 is its note; up to four times
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, help_heading = "Growth")]
    figure: Vec<Figure>,
    /// Draws the Shape: an amount from -4 to 4 for each bar, repeating, such as "-2 0 1 3"
    #[arg(long, value_name = "AMOUNTS", allow_hyphen_values = true, help_heading = "Growth")]
    bars: Option<DrawnBars>,
    #[command(flatten)]
    guests: GuestArgs,
    #[command(flatten)]
    pub flags: Flags,
}

impl RecipeArgs {
    /// The files that it may read.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        [&self.preset, &self.rules]
            .into_iter()
            .filter_map(Option::as_deref)
            .chain(self.guests.inputs())
    }

    /// The recipe without its seed and its progression. `metre` is that of typed guests.
    pub fn recipe(&self, has_chords: bool, metre: Metre) -> Result<Recipe, Failure> {
        let (mut settings, mut material) = (Settings::DEFAULT, Material::default());
        if let Some(preset) = self.preset.as_deref().map(presets::load).transpose()? {
            settings = preset.applied_to(&settings);
            let mut given = settings;
            self.flags.apply_to(&mut given);
            if (has_chords || given.chords_from != ChordsFrom::Off) && !preset.sets(Id::Fit) {
                settings = settings.fitted();
            }
            preset.apply_to(&mut material);
        }
        if let Some(path) = &self.rules {
            let rules = read_program(path)?;
            Program::parse(&rules.text)
                .map_err(|it| Failure::in_program(path, &rules.text, &it))?;
            (settings.system, settings.player) = (System::Custom, 0);
            material.program = Some(Arc::new(rules));
        }
        if let Some(bars) = &self.bars {
            (settings.shape, material.bars) = (Shape::Drawn, bars.clone());
        }
        self.flags.apply_to(&mut settings);
        if !self.figure.is_empty() {
            Figure::check_count(&self.figure)?;
            let was_a_mix = settings.mix;
            (settings, material.figures) = (settings.with_figures(), self.figure.clone());
            // Weights that were given one by one outlast the start of a new mix, and so does Player.
            let is_kept = |id: Id| id == Id::Player || !was_a_mix;
            settings = settings.with(self.flags.values().filter(|&(id, _)| is_kept(id)));
        }
        let has_rules =
            material.program.is_some() || settings.custom_growth == CustomGrowth::AsGrowth;
        match (settings.system == System::Custom, &self.rules) {
            (true, None) if !has_rules => return Err(UsageError::CustomWithoutRules.into()),
            (false, Some(_)) => return Err(UsageError::RulesWithOtherSystem.into()),
            _ => {}
        }
        material.custom_scale = self.flags.custom_scale.clone().unwrap_or(material.custom_scale);
        material.guests = self.guests.read(settings.seed_length, metre)?;
        let recipe = Recipe::new(settings, material);
        self.idle_flag(&recipe).into_iter().for_each(warn);
        Ok(recipe)
    }

    /// Says which flag was given and changes nothing, and why.
    fn idle_flag(&self, Recipe { settings, material, .. }: &Recipe) -> Option<String> {
        let given = PARAMETERS.iter().filter(|it| self.flags.has(it.id));
        // `--mix` gives every weight, also to the rules that it leaves out.
        let given = given.filter(|it| it.id != Id::MixFigure || settings.mix_figure > 0);
        let unmet = given.filter_map(|it| Some((it.key, Need::unmet(it.id, settings, material)?)));
        let guided_only = [
            ("figure", !self.figure.is_empty()),
            ("guest", !material.guests.is_empty()),
            ("bars", self.bars.is_some()),
        ];
        let idle =
            guided_only.into_iter().filter(|&(_, is_given)| is_given && !settings.is_guided());
        let (flag, need) = idle.map(|(flag, _)| (flag, Need::Guided)).chain(unmet).next()?;
        let why = match need {
            Need::Guided if settings.growth == Growth::Paper => {
                "in Paper growth; give --growth guided"
            }
            Need::Guided => "in Paper growth; give --custom-growth as-growth",
            Need::Part => "with --part plain",
            Need::InPlace => "unless --align is in-place",
            Need::Mix => "without --mix",
            Need::Figure => "without --figure",
            Need::Guest => "without --guest",
            Need::Fills => "without --fills",
            Need::ShapeOrFills => "without --shape or --fills",
        };
        Some(format!("--{flag} changes nothing {why}"))
    }
}
