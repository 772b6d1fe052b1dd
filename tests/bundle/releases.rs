//! What a release needs in order to load on other people's computers.

use std::fs;
use std::path::Path;

use xtask::bundles::{Bundles, library_of_this_build};

/// The bundler goes by the target's name, and takes a library for any system.
fn bundled_for(target: &str, library: &str, folder: &Path) -> Bundles {
    let built = folder.join(target).join("debug");
    fs::create_dir_all(&built).unwrap();
    fs::copy(library_of_this_build().unwrap(), built.join(library)).unwrap();
    Bundles::of_library_in(folder, &[format!("--target={target}")]).unwrap()
}

#[test]
fn windows_on_arm_gets_the_folder_that_its_hosts_look_in() {
    let folder = tempfile::tempdir().unwrap();
    // The second time, the first bundle is in the way.
    for _ in 0..2 {
        let bundles = bundled_for("aarch64-pc-windows-msvc", "budwood.dll", folder.path());
        let contents = bundles.vst3().join("Contents");
        assert!(contents.join("arm64-win/Budwood.vst3").is_file());
        assert_eq!(fs::read_dir(contents).unwrap().count(), 1);
    }
}

#[test]
fn each_bundle_for_macos_has_its_own_identity_and_our_version() {
    let folder = tempfile::tempdir().unwrap();
    let bundles = bundled_for("aarch64-apple-darwin", "libbudwood.dylib", folder.path());
    for (bundle, format) in [(bundles.clap(), "clap"), (bundles.vst3(), "vst3")] {
        let list = fs::read_to_string(bundle.join("Contents/Info.plist")).unwrap();
        let property = |key: &str| {
            let after_key = list.split_once(&format!("<key>{key}</key><string>")).unwrap().1;
            after_key.split_once("</string>").unwrap().0
        };
        assert_eq!(property("CFBundleIdentifier"), format!("org.budwood.budwood.{format}"));
        assert_eq!(property("CFBundleShortVersionString"), env!("CARGO_PKG_VERSION"));
        assert!(bundle.join("Contents/MacOS").join(property("CFBundleExecutable")).is_file());
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use xtask::requirements::{Glibc, check};

    use super::*;

    #[test]
    fn a_library_that_needs_a_newer_one_is_refused_with_the_symbols_that_ask_for_it() {
        // `getrandom` came with 2.25, and `clock_gettime` with 2.17.
        let refusal =
            check(&library_of_this_build().unwrap(), Glibc(2, 17)).unwrap_err().to_string();
        assert!(refusal.contains("GLIBC_2.25 (getrandom)"), "{refusal}");
        assert!(!refusal.contains("clock_gettime"), "{refusal}");
    }

    /// The system tests run on Debian 12, where the releases are built.
    #[cfg(feature = "system-tests")]
    #[test]
    fn the_plugin_and_the_command_load_with_the_oldest_that_the_manual_names() {
        for file in [library_of_this_build().unwrap(), env!("CARGO_BIN_EXE_budwood").into()] {
            check(&file, Glibc::FLOOR).unwrap();
        }
        let manual = fs::read_to_string("docs/installing.md").unwrap();
        assert!(manual.contains(&Glibc::FLOOR.to_string()));
    }
}

#[cfg(windows)]
#[test]
fn the_plugin_needs_no_compilers_runtime_and_one_that_did_would_be_refused() {
    use xtask::requirements::{Glibc, check};

    let library = library_of_this_build().unwrap();
    check(&library, Glibc::FLOOR).unwrap();

    let (imported, runtime) = (b"bcryptprimitives.dll", b"VCRUNTIME140.dll\0\0\0\0");
    let mut bytes = fs::read(library).unwrap();
    for start in 0..bytes.len() {
        if bytes[start] == imported[0] && bytes[start..].starts_with(imported) {
            bytes[start..][..runtime.len()].copy_from_slice(runtime);
        }
    }
    let altered = tempfile::NamedTempFile::new().unwrap();
    fs::write(&altered, bytes).unwrap();
    let refusal = check(altered.path(), Glibc::FLOOR).unwrap_err().to_string();
    assert!(refusal.contains("needs VCRUNTIME140.dll"), "{refusal}");
}
