//! Makes `Budwood.clap` and `Budwood.vst3`.

mod corrections;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

const PACKAGE: &str = "budwood";
/// The targets of a universal bundle.
pub const MACS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// The folder that holds both.
#[derive(Debug, Clone)]
pub struct Bundles(pub PathBuf);

impl Bundles {
    pub const CLAP: &str = "Budwood.clap";
    pub const VST3: &str = "Budwood.vst3";

    /// As `cargo xtask bundle budwood --release` makes them.
    pub fn release() -> Result<Self> {
        let arguments = ["--release".to_owned()];
        nice_plug_xtask::build(&[PACKAGE.to_owned()], &arguments)?;
        // Beside the library, the bundler would take the command for a standalone plugin.
        let target = target_folder()?;
        fs::create_dir_all(target.join("library"))?;
        let [built, alone] = ["release", "library"].map(|it| target.join(it).join(library_name()));
        fs::copy(built, alone)?;
        Self::of_library_in(&target, &["--profile=library".to_owned()])
    }

    /// For Intel and Apple silicon at once. It takes a Mac.
    pub fn universal_release() -> Result<Self> {
        let (target, arguments) = (target_folder()?, ["--release".to_owned()]);
        for mac in MACS {
            let arguments = ["--release".to_owned(), format!("--target={mac}")];
            nice_plug_xtask::build(&[PACKAGE.to_owned()], &arguments)
                .with_context(|| format!("a universal bundle needs `rustup target add {mac}`"))?;
        }
        nice_plug_xtask::bundle(&target, PACKAGE, &arguments, true)?;
        Self::corrected_in(&target)
    }

    /// Of the library that `cargo build`, with these arguments, has left in a target folder.
    pub fn of_library_in(target: &Path, arguments: &[String]) -> Result<Self> {
        nice_plug_xtask::bundle(target, PACKAGE, arguments, false)?;
        Self::corrected_in(target)
    }

    /// Those that the framework's bundler has just made in a target folder.
    pub fn corrected_in(target: &Path) -> Result<Self> {
        let bundles = Self(target.join("bundled"));
        for bundle in [bundles.clap(), bundles.vst3()] {
            corrections::correct(&bundle)
                .with_context(|| format!("cannot finish {}", bundle.display()))?;
        }
        Ok(bundles)
    }

    /// Of the library that Cargo built beside the running test or benchmark, which saves building
    /// it again. They are made in `scratch`.
    pub fn of_this_build(scratch: &Path) -> Result<Self> {
        let built = library_of_this_build()?;
        // Test runners may start many processes at once, and none may load half a file.
        let stamp = built.metadata()?.modified()?.duration_since(std::time::UNIX_EPOCH)?;
        let (target, turn) = (scratch.join("bundles"), fs::File::create(scratch.join("lock"))?);
        turn.lock()?;
        let made = target.join(stamp.as_nanos().to_string());
        if !made.exists() {
            remove(&target)?;
            fs::create_dir_all(target.join("debug"))?;
            fs::copy(&built, target.join("debug").join(library_name()))?;
            Self::of_library_in(&target, &[])?;
            fs::write(made, "")?;
        }
        let bundles = Self(target.join("bundled"));
        #[cfg(all(windows, target_env = "gnu"))]
        bundles.keep_loaded();
        Ok(bundles)
    }

    /// With MinGW, Rust's standard library takes slots of thread-local storage at every load and
    /// never gives them back, so a suite would use them up. The releases are not built with it.
    #[cfg(all(windows, target_env = "gnu"))]
    #[allow(unsafe_code, reason = "loading a library runs its code")]
    fn keep_loaded(&self) {
        use windows_sys::Win32::System::LibraryLoader::LoadLibraryW;

        for library in [self.clap(), self.vst3().join("Contents/x86_64-win").join(Self::VST3)] {
            let name = windows_core::HSTRING::from(library.as_path());
            // SAFETY: the name ends in a zero, and the library is one that this project has built.
            unsafe { LoadLibraryW(name.as_ptr()) };
        }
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

/// The name of the file that is in both bundles, as Cargo builds it.
pub fn library_name() -> String {
    format!("{DLL_PREFIX}{PACKAGE}{DLL_SUFFIX}")
}

/// The one that Cargo built beside the running test or benchmark.
pub fn library_of_this_build() -> Result<PathBuf> {
    Ok(std::env::current_exe()?.with_file_name(library_name()))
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
