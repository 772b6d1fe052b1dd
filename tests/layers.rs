//! The order of the modules, read from their imports.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each may import only those before it.
const STAGES: [&str; 10] = [
    "terms", "recipe", "taste", "analysis", "layout", "rules", "choose", "render", "play",
    "finished",
];

const MOVES: &str = "phrase/rules/moves";

/// The code of each file of a module, by name, without comments and tests.
fn files(module: &str) -> BTreeMap<String, String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module);
    let paths = match fs::read_dir(&path) {
        Ok(entries) => Vec::from_iter(entries.map(|it| it.unwrap().path())),
        Err(_) => vec![path.with_extension("rs")],
    };
    let read = |path: &Path| {
        let text = fs::read_to_string(path).unwrap();
        let lines = text.lines().take_while(|it| *it != "mod tests {");
        let code = Vec::from_iter(lines.filter(|it| !it.trim_start().starts_with("//")));
        (path.file_stem().unwrap().to_string_lossy().into_owned(), code.join("\n"))
    };
    // A folder counts as a file that imports nothing. It is checked as a module of its own.
    let folder =
        |path: &Path| (path.file_name().unwrap().to_string_lossy().into_owned(), String::new());
    paths.iter().map(|path| if path.is_dir() { folder(path) } else { read(path) }).collect()
}

/// The first name of each path in `code` that starts with `prefix`.
fn names_after<'a>(code: &'a str, prefix: &str) -> BTreeSet<&'a str> {
    let paths = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => Vec::from_iter(list.split('}').next().unwrap().split(',')),
        None => vec![rest],
    });
    let first =
        |path: &'a str| path.trim().split(|it: char| !it.is_alphanumeric() && it != '_').next();
    paths.filter_map(first).filter(|it| !it.is_empty()).collect()
}

#[test]
fn each_stage_of_a_phrase_imports_only_those_before_it() {
    let root = include_str!("../src/phrase/mod.rs");
    let declared = root.lines().filter_map(|it| it.strip_prefix("mod ")?.strip_suffix(';'));
    assert_eq!(
        BTreeSet::from_iter(declared),
        BTreeSet::from_iter(STAGES.into_iter().chain(["tests"]))
    );
    for (index, stage) in STAGES.into_iter().enumerate() {
        let inner = (stage == "rules").then(|| files(MOVES)).into_iter().flatten();
        for (file, code) in files(&format!("phrase/{stage}")).into_iter().chain(inner) {
            for used in names_after(&code, "crate::phrase::") {
                assert!(STAGES[..index].contains(&used), "{stage}/{file} imports {used}");
            }
            let leaves = code.contains(if file == "mod" || file == stage {
                "super::"
            } else {
                "super::super"
            });
            assert!(!leaves, "{stage}/{file} reaches out of its stage by `super`");
        }
    }
}

#[test]
fn no_files_of_a_module_import_each_other_in_a_cycle() {
    let stages = STAGES.map(|it| format!("phrase/{it}"));
    for module in
        stages.iter().map(String::as_str).chain([MOVES, "engine/ahead", "editor/panels/chords"])
    {
        let files = files(module);
        // `mod.rs` has all the others, so nothing may be taken from it.
        let others = files.iter().filter(|(name, _)| *name != "mod");
        let mut left = BTreeMap::from_iter(
            others.map(|(name, code)| (name.as_str(), names_after(code, "super::"))),
        );
        let mut done = BTreeSet::new();
        while let Some((&next, _)) = left.iter().find(|(_, used)| used.is_subset(&done)) {
            done.insert(next);
            left.remove(next);
        }
        assert!(left.is_empty(), "in {module}: {left:?}");
    }
}
