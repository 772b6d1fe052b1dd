//! `cargo xtask`: builds, tries and installs Budwood.

mod tasks;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail, ensure};
use xtask::bundles::{Bundles, target_folder};
use xtask::install::Installer;

const USAGE: &str = "Usage: cargo xtask TASK

  demo [FILE.mid] [NAME=VALUE ...]  Build the bundles, play a song as written and varied, and save that
  install                           Build the bundles and put them in your plugin folders
  uninstall                         Take them out again
  bundle budwood --release          Only build them, in target/bundled
  dist                              Make the release archive, in target/dist

  system-tests                      Run the tests that need system packages
  windows-tests [FILTER]            On Linux, build for Windows and run the tests under Wine
  soak [MINUTES]                    Play in real time, and count late notes
  measure FOLDER [NAME=VALUE ...]   Measure guided growth on a folder of MIDI files
  measure-fit FOLDER TRACK          Measure how added notes fit the chords on each file's TRACK
  count-taste FOLDER                Count the odds of growth in a folder of music
  bench                             Measure speed and memory against their goals
  screenshots [FOLDER]              Redraw docs/editor.png, or every view into a folder";

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[&str]) -> Result<()> {
    // Paths are given from where the user is, and the tasks work from the project's root.
    let here = std::env::current_dir()?;
    std::env::set_current_dir(root())?;
    match *arguments {
        ["demo", ref rest @ ..] => tasks::demo(&here, rest),
        ["install"] => Installer::of_this_computer()?.install(&Bundles::release()?),
        ["uninstall"] => Installer::of_this_computer()?.uninstall(),
        ["bundle", "budwood", "--release"] => Bundles::release().map(drop),
        ["bundle" | "bundle-universal", ..] => {
            nice_plug_xtask::main()?;
            Bundles::corrected_in(&target_folder()?).map(drop)
        }
        ["known-packages"] => nice_plug_xtask::main(),
        ["dist"] => tasks::dist(),
        ["system-tests", ref filter @ ..] => {
            let tests = "test --features system-tests --test bundle --test system --";
            succeed(with_a_display("cargo").args(tests.split(' ')).args(filter))
        }
        #[cfg(target_os = "linux")]
        ["windows-tests", ref filter @ ..] => tasks::windows_tests(filter),
        ["soak"] => tasks::soak(10.0),
        ["soak", minutes] => tasks::soak(minutes.parse().context("MINUTES is a number")?),
        ["measure", folder, ref settings @ ..] => {
            succeed(bench("quality").arg(here.join(folder)).args(settings))
        }
        ["measure-fit", folder, track] => tasks::measure_fit(&here.join(folder), track),
        ["count-taste", folder] => tasks::count_taste(&here.join(folder)),
        ["bench", ref part @ ..] => succeed(bench("goals").args(part)),
        #[cfg(target_os = "linux")]
        ["screenshots", ref folder @ ..] if folder.len() <= 1 => {
            tasks::screenshots(folder.first().map(|folder| here.join(folder)))
        }
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("there is no task '{}'\n\n{USAGE}", arguments.join(" ")),
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn bench(name: &str) -> Command {
    let mut cargo = Command::new("cargo");
    cargo.args(["bench", "--features", "benchmarks", "--bench", name, "--"]);
    cargo
}

/// Runs a program on an X server of its own, so that it takes nobody's mouse.
fn with_a_display(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut xvfb = Command::new("xvfb-run");
    // Otherwise it resets when its last client leaves, and drops one that connects just then.
    xvfb.args(["--auto-servernum", "--server-args=-noreset -screen 0 2560x1600x24"]).arg(program);
    xvfb
}

fn succeed(command: &mut Command) -> Result<()> {
    let program = command.get_program().to_string_lossy().into_owned();
    let status = command.status().with_context(|| format!("cannot start {program}"))?;
    ensure!(status.success(), "{program} failed ({status})");
    Ok(())
}
