//! Makes `Budwood.clap` and `Budwood.vst3`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

const PACKAGE: &str = "budwood";

/// The folder that holds both.
#[derive(Debug, Clone)]
pub struct Bundles(pub PathBuf);

impl Bundles {
    pub const CLAP: &str = "Budwood.clap";
    pub const VST3: &str = "Budwood.vst3";

    /// As `cargo xtask bundle budwood --release` makes them.
    pub fn release() -> Result<Self> {
        let (target, arguments) = (target_folder()?, ["--release".to_owned()]);
        nice_plug_xtask::build(&[PACKAGE.to_owned()], &arguments)?;
        nice_plug_xtask::bundle(&target, PACKAGE, &arguments, false)?;
        Ok(Self(target.join("bundled")))
    }

    /// Of the library that Cargo built beside the running test or benchmark, which saves building
    /// it again. They are made in `scratch`.
    pub fn of_this_build(scratch: &Path) -> Result<Self> {
        let library = format!("{DLL_PREFIX}{PACKAGE}{DLL_SUFFIX}");
        let built = std::env::current_exe()?.with_file_name(&library);
        // Test runners may start many processes at once, and none may load half a file.
        let stamp = built.metadata()?.modified()?.duration_since(std::time::UNIX_EPOCH)?;
        let (target, turn) = (scratch.join("bundles"), fs::File::create(scratch.join("lock"))?);
        turn.lock()?;
        let made = target.join(stamp.as_nanos().to_string());
        if !made.exists() {
            remove(&target)?;
            fs::create_dir_all(target.join("debug"))?;
            fs::copy(&built, target.join("debug").join(library))?;
            nice_plug_xtask::bundle(&target, PACKAGE, &[], false)?;
            fs::write(made, "")?;
        }
        Ok(Self(target.join("bundled")))
    }

    pub fn clap(&self) -> PathBuf {
        self.0.join(Self::CLAP)
    }

    pub fn vst3(&self) -> PathBuf {
        self.0.join(Self::VST3)
    }
}

pub fn target_folder() -> Result<PathBuf> {
    let metadata = cargo_metadata::MetadataCommand::new().no_deps().exec()?;
    Ok(metadata.target_directory.into())
}

/// The `budwood` command, which [`Bundles::release`] builds too.
pub fn release_command() -> Result<PathBuf> {
    Ok(target_folder()?.join("release").join(format!("{PACKAGE}{EXE_SUFFIX}")))
}

/// Removes a bundle, which is a file on some systems and a folder on others. Says if there was one.
pub fn remove(path: &Path) -> Result<bool> {
    let Ok(found) = path.symlink_metadata() else { return Ok(false) };
    let removed = if found.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    removed.map(|()| true).with_context(|| format!("cannot remove {}", path.display()))
}

pub fn copy(from: &Path, to: &Path) -> std::io::Result<()> {
    if !from.is_dir() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}
