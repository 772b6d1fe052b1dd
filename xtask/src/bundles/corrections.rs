//! What the framework's bundler gets wrong. Each correction goes by what it finds in a bundle, so
//! it also applies to one that was built for another system.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::remove;

pub(super) fn correct(bundle: &Path) -> Result<()> {
    let contents = bundle.join("Contents");
    // Hosts on Windows for ARM look only in the folder that the VST3 specification names.
    let (misnamed, named) = (contents.join("arm_64-win"), contents.join("arm64-win"));
    if misnamed.exists() {
        remove(&named)?;
        fs::rename(misnamed, named)?;
    }
    // The bundler gives every plugin the framework's name, and version 1.0.0.
    let properties = contents.join("Info.plist");
    if properties.exists() {
        let format = bundle.extension().context("a bundle's name ends in its format")?;
        fs::write(properties, property_list(&format.to_string_lossy()))?;
        sign(bundle)?;
    }
    Ok(())
}

/// A host may load both formats at once, so each has an identifier of its own.
fn property_list(format: &str) -> String {
    let version = env!("CARGO_PKG_VERSION");
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
  <dict>
    <key>CFBundleExecutable</key><string>Budwood</string>
    <key>CFBundleIdentifier</key><string>org.budwood.budwood.{format}</string>
    <key>CFBundleInfoDictionaryVersion</key><string>6.0</string>
    <key>CFBundleName</key><string>Budwood</string>
    <key>CFBundlePackageType</key><string>BNDL</string>
    <key>CFBundleShortVersionString</key><string>{version}</string>
    <key>CFBundleSignature</key><string>????</string>
    <key>CFBundleVersion</key><string>{version}</string>
    <key>NSHighResolutionCapable</key><true/>
  </dict>
</plist>
"#
    )
}

/// The signature covers the property list, and Apple silicon loads nothing whose signature is stale.
fn sign(bundle: &Path) -> Result<()> {
    if cfg!(target_os = "macos") {
        let status = Command::new("codesign").args(["--force", "--sign", "-"]).arg(bundle).status();
        ensure!(status.context("cannot start codesign")?.success(), "codesign failed");
    }
    Ok(())
}
