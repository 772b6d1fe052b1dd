//! The manual: its commands run, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use crate::workdir::WorkDir;

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let docs = files_in("docs").filter(|path| path.extension().is_some_and(|it| it == "md"));
    docs.chain(["README.md".into()]).map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

/// The targets of its links, but for those to the web.
fn links(page: &str) -> impl Iterator<Item = &str> {
    let targets = page.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    targets.filter(|target| !target.contains("://"))
}

fn has_heading(page: &Path, anchor: &str) -> bool {
    let anchor_of = |line: &str| -> String {
        let words = line.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&it| it.is_alphanumeric() || it == '-').collect()
    };
    let text = fs::read_to_string(page).unwrap();
    text.lines().any(|line| line.starts_with('#') && anchor_of(line) == anchor)
}

#[test]
fn every_command_in_a_block_of_shell_runs_without_a_warning() {
    let workdir = WorkDir::new();
    fs::create_dir(workdir.path("examples")).unwrap();
    for file in files_in("examples") {
        fs::copy(&file, workdir.path(file.to_str().unwrap())).unwrap();
    }
    let mut count = 0;
    for (path, page) in pages() {
        let blocks = page.split("```sh").skip(1).filter_map(|rest| rest.split("```").next());
        for line in blocks.flat_map(str::lines).filter_map(|it| it.strip_prefix("budwood ")) {
            let outcome = workdir.run(&line.replace('"', "'"));
            let is_clean = outcome.status == 0 && !outcome.stderr.contains("warning");
            assert!(is_clean, "{}: {line}\n{}", path.display(), outcome.stderr);
            count += 1;
        }
    }
    assert!(count >= 20, "only {count} commands were found");
}

#[test]
fn every_link_leads_to_a_file_and_to_a_heading_in_it() {
    let mut broken = Vec::new();
    for (path, page) in pages() {
        for link in links(&page) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            if !target.exists() || !(anchor.is_empty() || has_heading(&target, anchor)) {
                broken.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn the_readme_lists_every_page_and_the_recipes_list_every_preset() {
    let readme = fs::read_to_string("README.md").unwrap();
    for (path, _) in pages().filter(|(path, _)| path.starts_with("docs")) {
        assert!(links(&readme).any(|link| Path::new(link) == path), "{}", path.display());
    }
    let recipes = fs::read_to_string("docs/recipes.md").unwrap();
    for line in WorkDir::new().output("presets").lines() {
        assert!(recipes.contains(line.split("  ").next().unwrap()), "{line}");
    }
}
