//! Puts the bundles where hosts look for a user's own plugins, and takes them away.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::bundles::{self, Bundles};

/// Where each bundle belongs.
pub struct Places {
    pub clap: PathBuf,
    pub vst3: PathBuf,
}

impl Places {
    /// The folders that the CLAP and VST3 specifications name, none of which needs an administrator.
    pub fn of_user() -> Result<Self> {
        let base = if cfg!(windows) { dirs::data_local_dir() } else { dirs::home_dir() };
        Ok(Self::under(&base.context("there is no home folder to install into")?))
    }

    pub fn under(base: &Path) -> Self {
        let [clap, vst3] = match std::env::consts::OS {
            "windows" => [r"Programs\Common\CLAP", r"Programs\Common\VST3"],
            "macos" => ["Library/Audio/Plug-Ins/CLAP", "Library/Audio/Plug-Ins/VST3"],
            _ => [".clap", ".vst3"],
        };
        Self {
            clap: base.join(clap).join(Bundles::CLAP),
            vst3: base.join(vst3).join(Bundles::VST3),
        }
    }

    pub fn install(&self, bundles: &Bundles) -> Result<()> {
        for (bundle, place) in [(bundles.clap(), &self.clap), (bundles.vst3(), &self.vst3)] {
            replace(&bundle, place).with_context(|| format!("cannot write {}", place.display()))?;
            println!("Installed {}", place.display());
        }
        Ok(())
    }

    /// Presets and clips are the user's, and stay.
    pub fn uninstall(&self) -> Result<()> {
        for place in [&self.clap, &self.vst3] {
            let outcome = if bundles::remove(place)? { "Removed" } else { "There is no" };
            println!("{outcome} {}", place.display());
        }
        Ok(())
    }
}

/// Copies beside the old bundle first, since writing into one that a host has loaded crashes it.
fn replace(bundle: &Path, place: &Path) -> Result<()> {
    let folder = place.parent().context("it has no folder")?;
    fs::create_dir_all(folder)?;
    let staging = tempfile::tempdir_in(folder)?;
    let staged = staging.path().join("new");
    bundles::copy(bundle, &staged)?;
    bundles::remove(place)?;
    Ok(fs::rename(staged, place)?)
}
