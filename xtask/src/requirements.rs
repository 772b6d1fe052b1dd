//! What a built file needs of the system that loads it. A host that cannot load a plugin seldom
//! says why, so a release is checked before it is packed.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fmt, fs};

use anyhow::{Context, Result, ensure};
use goblin::Object;
use goblin::elf::Elf;

/// A version of the GNU C library: its major and its minor number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Glibc(pub u32, pub u32);

impl Glibc {
    /// The oldest that a release loads with, which is Ubuntu 22.04's. `docs/installing.md` names it.
    pub const FLOOR: Self = Self(2, 35);

    /// From what follows `GLIBC_` in the name of a symbol version, such as `2.2.5`.
    fn parse(version: &str) -> Option<Self> {
        let mut numbers = version.split('.').map(|number| number.parse().ok());
        Some(Self(numbers.next()??, numbers.next()??))
    }
}

impl fmt::Display for Glibc {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "glibc {}.{}", self.0, self.1)
    }
}

/// Fails if `file` needs what a user may lack: on Linux, a glibc newer than `floor`, and on
/// Windows, a compiler's runtime library.
pub fn check(file: &Path, floor: Glibc) -> Result<()> {
    let name = file.display();
    let bytes = fs::read(file).with_context(|| format!("cannot read {name}"))?;
    match Object::parse(&bytes).with_context(|| format!("cannot parse {name}"))? {
        Object::Elf(elf) => {
            let newer = versions_past(floor, &elf);
            ensure!(
                newer.is_empty(),
                "{name} would not load with {floor}, since it needs {}. \
                 Build the archive on an older system, such as Debian 12.",
                newer.join(", ")
            );
        }
        Object::PE(pe) => {
            let runtimes = Vec::from_iter(pe.libraries.into_iter().filter(|it| is_runtime(it)));
            ensure!(
                runtimes.is_empty(),
                "{name} needs {}, which Windows does not come with. \
                 If RUSTFLAGS is set, add -Ctarget-feature=+crt-static to it.",
                runtimes.join(", ")
            );
        }
        _ => {}
    }
    Ok(())
}

/// Each with the symbols that ask for it. The loader insists on the version even of a weak symbol.
fn versions_past(floor: Glibc, elf: &Elf) -> Vec<String> {
    let text = |offset| elf.dynstrtab.get_at(offset).unwrap_or_default();
    let symbols_of = |index| {
        let symbols = elf.dynsyms.iter().zip(elf.versym.iter().flatten());
        let asking = symbols.filter(|(_, version)| version.version() == index);
        Vec::from_iter(asking.map(|(symbol, _)| text(symbol.st_name))).join(", ")
    };
    let mut newer = BTreeSet::new();
    for library in elf.verneed.iter().flatten() {
        for needed in &library {
            let name = text(needed.vna_name);
            // One that is no number, such as `GLIBC_ABI_DT_RELR`, is newer than any floor so far.
            let is_newer = |version| Glibc::parse(version).is_none_or(|it| it > floor);
            if name.strip_prefix("GLIBC_").is_some_and(is_newer) {
                newer.insert(format!("{name} ({})", symbols_of(needed.vna_other)));
            }
        }
    }
    newer.into_iter().collect()
}

/// Visual C++'s or MinGW's.
fn is_runtime(library: &str) -> bool {
    let starts = ["vcruntime", "msvcp", "libgcc", "libstdc++", "libwinpthread", "libunwind"];
    starts.iter().any(|start| library.to_lowercase().starts_with(start))
}
