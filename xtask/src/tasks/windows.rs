//! `cargo xtask windows-tests`: builds for Windows on Linux, and runs the tests under Wine.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use xtask::bundles::target_folder;

use crate::{succeed, with_a_display};

const TARGET: &str = "x86_64-pc-windows-gnu";
const LINKER: &str = "x86_64-w64-mingw32-gcc";
/// Cargo's own variables. A `--sysroot` among the flags says where the standard library is.
const RUSTFLAGS: &str = "CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS";
const RUNNER: &str = "CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER";

/// The main thread gets the 1 MiB of stack that it has in a release, where MinGW would give it two.
/// Sections on whole pages are mapped and not read, which halves what starting the command costs.
const LINKER_FLAGS: &str = "-Clink-arg=-Wl,--stack,0x100000,--file-alignment,0x1000";

const SUITES: [&str; 4] = ["cli", "fingerprints", "bundle", "windows"];

pub fn windows_tests(filter: &[&str]) -> Result<()> {
    let rustflags = std::env::var(RUSTFLAGS).unwrap_or_default();
    check_tools(&rustflags)?;
    let wine = Wine::start(target_folder()?.join("wine"))?;

    let mut cargo = with_a_display("cargo");
    cargo.args(["test", "--no-fail-fast", "--features", "system-tests", "--target", TARGET]);
    // The build takes longer than the tests do, and Wine loads a smaller file sooner.
    cargo.args(["--config", "profile.dev.opt-level=0", "--config", "profile.dev.debug=false"]);
    cargo.args(SUITES.map(|suite| format!("--test={suite}"))).arg("--").args(filter);
    cargo.env(RUSTFLAGS, format!("{rustflags} {LINKER_FLAGS}")).env(RUNNER, "wine");
    succeed(wine.configure(&mut cargo))
}

/// Names all that is missing at once.
fn check_tools(rustflags: &str) -> Result<()> {
    let answers = |program, flag| Command::new(program).arg(flag).output().is_ok();
    let tools = [
        (has_standard_library(rustflags)?, format!("Rust for Windows: rustup target add {TARGET}")),
        (answers(LINKER, "--version"), "MinGW-w64: apt install gcc-mingw-w64-x86-64-win32".into()),
        (answers("wine", "--version"), "Wine: apt install wine wine64 wine64-preloader".into()),
        (!lacks_preloader(), "Wine's preloader: apt install wine64-preloader".into()),
        (answers("xvfb-run", "--help"), "Xvfb: apt install xvfb xauth libgl1-mesa-dri".into()),
    ];
    let missing = Vec::from_iter(tools.into_iter().filter(|it| !it.0).map(|it| it.1));
    ensure!(missing.is_empty(), "the Windows tests need\n  {}", missing.join("\n  "));
    Ok(())
}

/// Debian packages it apart. Without it, one start in some thousands fails, when Linux has put the
/// heap at an address that Windows reserves.
fn lacks_preloader() -> bool {
    Path::new("/usr/lib/wine/wine64").exists()
        && !Path::new("/usr/lib/wine/wine64-preloader").exists()
}

fn has_standard_library(rustflags: &str) -> Result<bool> {
    let mut rustc = Command::new("rustc");
    rustc.args(["--print=target-libdir", "--target", TARGET]).args(rustflags.split_whitespace());
    let folder = String::from_utf8(rustc.stderr(Stdio::inherit()).output()?.stdout)?;
    Ok(Path::new(folder.trim_end()).is_dir())
}

/// A Windows of the tests' own, apart from the user's. Dropping it ends every program in it.
struct Wine {
    folder: PathBuf,
}

impl Wine {
    fn start(folder: PathBuf) -> Result<Self> {
        let wine = Self { folder };
        fs::create_dir_all(wine.prefix())?;
        // Wine links Documents to the home that it is first started in, and the plugin saves there.
        succeed(wine.command("wineboot").arg("--init").env("HOME", &wine.folder))?;
        // That session has no display, and each instance of the plugin makes a hidden window.
        succeed(wine.command("wineserver").arg("--wait"))?;
        wine.provide_random_numbers()?;
        Ok(wine)
    }

    fn prefix(&self) -> PathBuf {
        self.folder.join("prefix")
    }

    fn configure<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        // No offer to install .NET or a browser, no menu entries, and no debugger's dialog in a crash.
        let disabled = "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=";
        command.env("WINEPREFIX", self.prefix()).env("WINEDLLOVERRIDES", disabled);
        // Some tests read standard error, and many have file names that are not ASCII.
        command.env("WINEDEBUG", "-all").env("LC_ALL", "C.UTF-8")
    }

    /// One of Wine's own tools, kept off the user's screen.
    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        self.configure(&mut command).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Rust's standard library imports `ProcessPrng`, which Wine 8.0 lacks. A library with no code
    /// forwards it to `RtlGenRandom`, which takes the same arguments.
    fn provide_random_numbers(&self) -> Result<()> {
        let library = self.prefix().join("drive_c/windows/system32/bcryptprimitives.dll");
        if library.exists() {
            return Ok(());
        }
        let exports = self.folder.join("bcryptprimitives.def");
        fs::write(&exports, "EXPORTS ProcessPrng = advapi32.SystemFunction036\n")?;
        let mut linker = Command::new(LINKER);
        succeed(
            linker.args(["-shared", "-nostdlib", "-Wl,--entry=0", "-o"]).args([library, exports]),
        )
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        // It fails if they have all ended already.
        _ = self.command("wineserver").arg("--kill").status();
    }
}
