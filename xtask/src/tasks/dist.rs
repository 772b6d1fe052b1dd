//! `cargo xtask dist`: the bundles, the command, the manual and every licence, in one archive.

use std::collections::{BTreeMap, BTreeSet};
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use cargo_metadata::{MetadataCommand, Package};
use xtask::bundles::{Bundles, MACS, library_name, release_command, target_folder};
use xtask::requirements::{self, Glibc};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::succeed;

/// What is built for an archive.
struct Release {
    bundles: Bundles,
    command: PathBuf,
    architecture: &'static str,
}

impl Release {
    fn for_this_processor() -> Result<Self> {
        let (bundles, command) = (Bundles::release()?, release_command()?);
        for file in [&command.with_file_name(library_name()), &command] {
            requirements::check(file, Glibc::FLOOR)?;
        }
        Ok(Self { bundles, command, architecture: ARCH })
    }

    /// A Mac with Apple silicon may still run its DAW as an Intel program, for older plugins.
    fn universal() -> Result<Self> {
        let (bundles, target) = (Bundles::universal_release()?, target_folder()?);
        let command = bundles.0.join("budwood");
        let halves = MACS.map(|mac| target.join(mac).join("release/budwood"));
        succeed(Command::new("lipo").args(["-create", "-output"]).arg(&command).args(halves))?;
        Ok(Self { bundles, command, architecture: "universal" })
    }
}

pub fn dist() -> Result<()> {
    let Release { bundles, command, architecture } =
        if OS == "macos" { Release::universal()? } else { Release::for_this_processor()? };
    let name = format!("budwood-{}-{OS}-{architecture}", env!("CARGO_PKG_VERSION"));
    let folder = target_folder()?.join("dist");
    fs::create_dir_all(&folder)?;
    let path = folder.join(format!("{name}.zip"));

    let mut archive = ZipWriter::new(File::create(&path)?);
    for (built, inside) in [
        (bundles.clap(), Bundles::CLAP),
        (bundles.vst3(), Bundles::VST3),
        (command, &format!("budwood{EXE_SUFFIX}")),
    ] {
        add(&mut archive, &built, &format!("{name}/{inside}"), 0o755)?;
    }
    for written in
        ["README.md", "CHANGELOG.md", "LICENSE-MIT", "LICENSE-APACHE", "docs", "examples"]
    {
        add(&mut archive, Path::new(written), &format!("{name}/{written}"), 0o644)?;
    }
    archive.start_file(format!("{name}/THIRD-PARTY.txt"), SimpleFileOptions::default())?;
    archive.write_all(third_party_notices()?.as_bytes())?;
    archive.finish()?;
    println!("\nWrote {}", path.display());
    Ok(())
}

fn add(archive: &mut ZipWriter<File>, path: &Path, name: &str, permissions: u32) -> Result<()> {
    if !path.is_dir() {
        archive.start_file(name, SimpleFileOptions::default().unix_permissions(permissions))?;
        return Ok(archive.write_all(&fs::read(path)?)?);
    }
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let name = format!("{name}/{}", entry.file_name().to_string_lossy());
        add(archive, &entry.path(), &name, permissions)?;
    }
    Ok(())
}

/// Each crate that is linked in, and then each licence text once, with the crates that ship it.
fn third_party_notices() -> Result<String> {
    let tree = "tree --package budwood --edges normal,no-proc-macro --prefix none --format {p}";
    let listed = Command::new("cargo").args(tree.split(' ')).output()?;
    ensure!(listed.status.success(), "{}", String::from_utf8_lossy(&listed.stderr));
    let listed = String::from_utf8(listed.stdout)?;
    let linked: BTreeSet<_> = listed.lines().map(|line| line.trim_end_matches(" (*)")).collect();

    let mut notices = String::from("Budwood is built with these crates.\n\n");
    let mut texts = BTreeMap::<String, BTreeSet<String>>::new();
    for package in MetadataCommand::new().exec()?.packages {
        let name = format!("{} v{}", package.name, package.version);
        if linked.contains(name.as_str()) {
            let licence = package.license.as_deref().unwrap_or("see its text below");
            let (authors, source) = (package.authors.join(", "), package.repository.as_deref());
            notices += &format!("{name}: {licence}. {authors} {}\n", source.unwrap_or_default());
            for text in licence_texts(&package) {
                texts.entry(text).or_default().insert(name.clone());
            }
        }
    }
    for (text, crates) in texts {
        let crates = Vec::from_iter(crates).join(", ");
        notices += &format!("\n{}\n{crates}\n\n{text}\n", "=".repeat(80));
    }
    Ok(notices)
}

/// The fonts that egui embeds have licences of their own, in text files beside them.
fn licence_texts(package: &Package) -> impl Iterator<Item = String> {
    let root = package.manifest_path.with_file_name("");
    let files = |folder| fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path());
    let licences = files(root.clone()).filter(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        ["licen", "copying", "notice", "unlicense"].iter().any(|start| name.starts_with(start))
    });
    let of_fonts =
        files(root.join("fonts")).filter(|path| path.extension() == Some("txt".as_ref()));
    licences.chain(of_fonts).filter_map(|path| fs::read_to_string(path).ok())
}
