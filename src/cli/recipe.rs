//! The arguments that add up to a recipe: a preset, a program, and the flags that override them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueHint;

use super::error::UsageError;
use super::flags::Flags;
use super::presets;
use super::report::Failure;
use crate::bmb::Program;
use crate::formats::read_program;
use crate::phrase::{Material, Recipe};
use crate::settings::{Id, Settings, System};

#[derive(clap::Args)]
pub(super) struct RecipeArgs {
    /// Start from a preset file, or a name from 'budwood presets'; other flags override it
    #[arg(long, value_name = "FILE|NAME", value_hint = ValueHint::FilePath)]
    preset: Option<PathBuf>,
    /// Grow with the rules of a .bmb program, as the Custom system
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    rules: Option<PathBuf>,
    #[command(flatten)]
    pub flags: Flags,
}

impl RecipeArgs {
    /// The files that it may read.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        [&self.preset, &self.rules].into_iter().filter_map(Option::as_deref)
    }

    /// The recipe without its seed and its progression.
    pub fn recipe(&self, has_chords: bool) -> Result<Recipe, Failure> {
        let preset = self.preset.as_deref().map(presets::load).transpose()?.unwrap_or_default();
        let mut settings = preset.applied_to(&Settings::NEUTRAL);
        if has_chords && !preset.sets(Id::Fit) {
            settings = settings.fitted();
        }
        let mut program = preset.program;
        if let Some(path) = &self.rules {
            let rules = read_program(path)?;
            Program::parse(&rules.text)
                .map_err(|it| Failure::in_program(path, &rules.text, &it))?;
            (settings.system, program) = (System::Custom, Some(Arc::new(rules)));
        }
        self.flags.apply_to(&mut settings);
        match (settings.system == System::Custom, &self.rules) {
            (true, None) if program.is_none() => return Err(UsageError::CustomWithoutRules.into()),
            (false, Some(_)) => return Err(UsageError::RulesWithOtherSystem.into()),
            _ => {}
        }
        let custom_scale =
            self.flags.custom_scale.clone().or(preset.custom_scale).unwrap_or_default();
        Ok(Recipe::new(settings, Material { custom_scale, program, ..Material::default() }))
    }
}
