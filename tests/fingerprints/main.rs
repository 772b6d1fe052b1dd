//! The notes that the first release gave for 2,400 random recipes, through the built command.
//!
//! If this fails, a change would alter someone's song: mend the change, and leave `released.txt` as
//! it is. Only a corrected wrong result may change a line, and the commit must name it.

mod recipes;
mod seeds;

use std::path::Path;
use std::process::Command;

use recipes::arguments;

const RECIPES: u64 = 2400;

/// FNV-1a.
fn fingerprint(bytes: &[u8]) -> String {
    let mix = |hash: u32, byte: &u8| (hash ^ u32::from(*byte)).wrapping_mul(0x0100_0193);
    format!("{:08x}", bytes.iter().fold(0x811c_9dc5, mix))
}

/// Checks the recipes of one kind of seed. A seed whose recipe fails is left in the target folder.
fn check(kind: seeds::Kind) {
    let released = include_str!("released.txt").lines().zip(0..RECIPES);
    assert_eq!(released.clone().count() as u64, RECIPES);
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("fingerprints");
    std::fs::create_dir_all(&folder).unwrap();
    let mut changed = Vec::new();
    for (promised, number) in released.filter(|&(_, number)| seeds::Kind::of(number) == kind) {
        let seed_file = folder.join(format!("{number}.mid"));
        let mut command = Command::new(env!("CARGO_BIN_EXE_budwood"));
        command.args(["generate", "--format=json"]).args(arguments(number, &seed_file));
        let output = command.output().unwrap();
        assert!(output.status.success(), "{command:?}: {output:?}");
        let found = format!("{number} {}", fingerprint(&output.stdout));
        if found == promised {
            std::fs::remove_file(seed_file).ok();
        } else {
            changed.push(format!("'{promised}' is now '{found}': {command:?}"));
        }
    }
    assert!(changed.is_empty(), "{} recipes changed:\n{}", changed.len(), changed.join("\n"));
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
