//! Puts the bundles where hosts look for plugins, and takes them away.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::bundles::{self, Bundles};

/// Where each bundle belongs.
pub struct Places {
    pub clap: PathBuf,
    pub vst3: PathBuf,
}

impl Places {
    /// The folders that the CLAP and VST3 specifications name for one user.
    pub fn under(home: &Path) -> Self {
        match std::env::consts::OS {
            "windows" => Self::in_common_files(&home.join(r"Programs\Common")),
            "macos" => Self::in_common_files(&home.join("Library/Audio/Plug-Ins")),
            _ => Self::in_folders(&home.join(".clap"), &home.join(".vst3")),
        }
    }

    /// In a folder that has one of its own for each format.
    pub fn in_common_files(folder: &Path) -> Self {
        Self::in_folders(&folder.join("CLAP"), &folder.join("VST3"))
    }

    fn in_folders(clap: &Path, vst3: &Path) -> Self {
        Self { clap: clap.join(Bundles::CLAP), vst3: vst3.join(Bundles::VST3) }
    }

    fn both(&self) -> [&Path; 2] {
        [&self.clap, &self.vst3]
    }

    fn are_writable(&self) -> bool {
        self.both().into_iter().all(|place| staging_folder(place).is_ok())
    }

    pub fn install(&self, bundles: &Bundles) -> Result<()> {
        for (bundle, place) in [bundles.clap(), bundles.vst3()].iter().zip(self.both()) {
            replace(bundle, place).with_context(|| format!("cannot write {}", place.display()))?;
            println!("Installed {}", place.display());
        }
        Ok(())
    }

    /// Presets and clips are the user's, and stay.
    pub fn uninstall(&self) -> Result<()> {
        for place in self.both() {
            let outcome = if remove(place)? { "Removed" } else { "There is no" };
            println!("{outcome} {}", place.display());
        }
        Ok(())
    }
}

/// The places on one computer.
pub struct Installer {
    /// Windows's `Common Files`. It needs an administrator, but several hosts scan nothing else.
    pub for_everyone: Option<Places>,
    pub for_user: Places,
}

impl Installer {
    pub fn of_this_computer() -> Result<Self> {
        let home = if cfg!(windows) { dirs::data_local_dir() } else { dirs::home_dir() };
        let common_files = std::env::var_os("CommonProgramFiles").filter(|_| cfg!(windows));
        Ok(Self {
            for_everyone: common_files.map(|folder| Places::in_common_files(folder.as_ref())),
            for_user: Places::under(&home.context("there is no home folder to install into")?),
        })
    }

    pub fn install(&self, bundles: &Bundles) -> Result<()> {
        match &self.for_everyone {
            None => self.for_user.install(bundles),
            Some(places) if places.are_writable() => {
                places.install(bundles)?;
                // A host that scans both might go on loading the older.
                self.for_user.both().into_iter().try_for_each(|older| remove(older).map(drop))
            }
            Some(places) => {
                self.for_user.install(bundles)?;
                println!(
                    "Some hosts look only for {}. To install that, run this as an administrator.",
                    places.vst3.display()
                );
                Ok(())
            }
        }
    }

    pub fn uninstall(&self) -> Result<()> {
        self.for_user.uninstall()?;
        self.for_everyone.as_ref().map_or(Ok(()), Places::uninstall)
    }
}

/// Copies beside the old bundle first, since writing into one that a host has loaded crashes it.
fn replace(bundle: &Path, place: &Path) -> Result<()> {
    let staging = staging_folder(place)?;
    let staged = staging.path().join("new");
    bundles::copy(bundle, &staged)?;
    remove(place)?;
    Ok(fs::rename(staged, place)?)
}

fn staging_folder(place: &Path) -> Result<TempDir> {
    let folder = place.parent().context("it has no folder")?;
    fs::create_dir_all(folder)?;
    Ok(tempfile::tempdir_in(folder)?)
}

/// Windows refuses to remove a library that is loaded, and says only that access is denied.
fn remove(place: &Path) -> Result<bool> {
    let removed = bundles::remove(place);
    if cfg!(windows) {
        return removed.context("close every DAW first; Common Files also needs an administrator");
    }
    removed
}
