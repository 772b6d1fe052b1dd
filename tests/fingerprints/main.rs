//! The notes that each release gave for random recipes, through the built command.
//!
//! If this fails, a change would alter someone's song: mend the change, and leave the lists as they
//! are. Only a corrected wrong result may change a line, and the commit and the changelog name it.

mod recipes;
mod second_release;
mod seeds;

use std::path::Path;
use std::process::Command;

struct Release {
    commit: &'static str,
    recipes: u64,
    /// A line for each recipe: its number, and the fingerprint of its output.
    fingerprints: &'static str,
    arguments: fn(u64, &Path) -> Vec<String>,
}

const RELEASES: [Release; 2] = [
    Release {
        commit: "dbc0847",
        recipes: 2400,
        fingerprints: include_str!("dbc0847.txt"),
        arguments: recipes::arguments,
    },
    Release {
        commit: "52ed990",
        recipes: 1800,
        fingerprints: include_str!("52ed990.txt"),
        arguments: second_release::arguments,
    },
];

/// FNV-1a.
fn fingerprint(bytes: &[u8]) -> String {
    let mix = |hash: u32, byte: &u8| (hash ^ u32::from(*byte)).wrapping_mul(0x0100_0193);
    format!("{:08x}", bytes.iter().fold(0x811c_9dc5, mix))
}

/// The upgrade step of `CHANGELOG.md`.
fn upgraded(mut arguments: Vec<String>) -> Vec<String> {
    let names = |flag: &str| arguments.iter().any(|it| it.starts_with(flag));
    let mut flags = vec!["--input=hold", "--part=plain"];
    if !names("--preset") {
        flags.extend(["--ending=free", "--route=fixed", "--custom-growth=paper"]);
        flags.extend((!names("--progression") && !names("--chords-from")).then_some("--fit=off"));
    }
    if arguments
        .iter()
        .any(|it| it.starts_with("--preset") && it.to_lowercase().contains("lightly"))
    {
        flags.extend((!names("-k")).then_some("-k=3"));
    }
    flags.retain(|flag| !names(flag.split_inclusive('=').next().unwrap()));
    for chords in arguments.iter_mut().filter(|it| it.starts_with("--progression=")) {
        *chords = chords.replacen('=', "=Start: loop Key: Auto ", 1);
    }
    arguments.extend(flags.into_iter().map(String::from));
    arguments
}

fn check(kind: seeds::Kind) {
    let changed = Vec::from_iter(RELEASES.iter().flat_map(|release| changes(release, kind)));
    assert!(changed.is_empty(), "{} recipes changed:\n{}", changed.len(), changed.join("\n"));
}

/// Runs the recipes of one kind of seed. A seed whose recipe fails is left in the target folder.
fn changes(release: &Release, kind: seeds::Kind) -> Vec<String> {
    let released = release.fingerprints.lines().zip(0..);
    assert_eq!(released.clone().count() as u64, release.recipes);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("fingerprints").join(release.commit);
    std::fs::create_dir_all(&folder).unwrap();
    let mut changed = Vec::new();
    for (promised, number) in released.filter(|&(_, number)| seeds::Kind::of(number) == kind) {
        let seed_file = folder.join(format!("{number}.mid"));
        let mut command = Command::new(env!("CARGO_BIN_EXE_budwood"));
        let arguments = upgraded((release.arguments)(number, &seed_file));
        command.args(["generate", "--format=json"]).args(arguments);
        let output = command.output().unwrap();
        assert!(output.status.success(), "{command:?}: {output:?}");
        let found = format!("{number} {}", fingerprint(&output.stdout));
        if found == promised {
            std::fs::remove_file(seed_file).ok();
        } else {
            changed.push(format!("{}: '{promised}' is now '{found}': {command:?}", release.commit));
        }
    }
    changed
}

#[test]
fn single_lines_keep_their_notes() {
    check(seeds::Kind::Line);
}

#[test]
fn chords_keep_their_notes() {
    check(seeds::Kind::Chords);
}

#[test]
fn drums_keep_their_notes() {
    check(seeds::Kind::Drums);
}

#[test]
fn loose_playing_keeps_its_notes() {
    check(seeds::Kind::Loose);
}

#[test]
fn typed_patterns_keep_their_notes() {
    check(seeds::Kind::Typed);
}

#[test]
fn followed_songs_keep_their_notes() {
    check(seeds::Kind::Song);
}
