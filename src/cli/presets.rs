//! `--preset` and `budwood presets`.

use std::io::Write;
use std::path::Path;

use super::error::UnknownPreset;
use super::report::Failure;
use crate::formats::Preset;
use crate::formats::factory::{self, FactoryPreset, JOBS};

/// The file at `path`, or else the factory preset of that name.
pub(super) fn load(path: &Path) -> Result<Preset, Failure> {
    let typed = path.to_string_lossy();
    let is_file = path.exists() && !path.is_dir();
    if let Some(preset) = factory::find(&typed).filter(|_| !is_file) {
        return Ok(preset.on_its_own());
    }
    let is_a_path = path.exists() || path.extension().is_some() || typed.contains(['/', '\\']);
    if is_a_path { Ok(Preset::open(path)?) } else { Err(UnknownPreset(typed.into()).into()) }
}

pub(super) fn list(out: &mut impl Write) -> Result<(), Failure> {
    let width = factory::names().map(str::len).max().unwrap_or(0);
    let job_width = JOBS.iter().map(|job| job.name.len()).max().unwrap_or(0);
    for job in &JOBS {
        for preset @ FactoryPreset { name, description, .. } in job.presets {
            let parts = preset.parts_in_words();
            writeln!(out, "{name:width$}  {:job_width$}  {description} For {parts}.", job.name)?;
        }
    }
    Ok(())
}
