//! The built `budwood` command, run as its users run it.

mod chart;
mod chords;
mod flags;
mod growth;
mod input;
mod limits;
mod manual;
mod odd_files;
mod output;
mod presets;
mod run;
mod sections;
mod shell;
mod song;
mod whole_songs;
mod workdir;

use serde_json::Value;
use workdir::WorkDir;

/// With these flags the phrase is the seed.
const UNGROWN: &str = "-k 0 --length natural";

/// The bare systems, which the library starts from, and so does a preset that names none of these.
const BARE: &str = "--part plain --fit off --ending free --route fixed --custom-growth paper";

fn desk_with_tune() -> WorkDir {
    WorkDir::new().with("tune.mid", song::tune())
}

/// The lines of `generate --format json`.
fn json(workdir: &WorkDir, arguments: &str) -> Vec<Value> {
    let output = workdir.output(&format!("generate --format json {arguments}"));
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// One field of every note, in the one line that `arguments` give.
fn column(workdir: &WorkDir, arguments: &str, field: &str) -> Vec<Value> {
    let lines = json(workdir, arguments);
    assert_eq!(lines.len(), 1);
    lines[0]["notes"].as_array().unwrap().iter().map(|note| note[field].clone()).collect()
}

#[track_caller]
fn assert_refused(workdir: &WorkDir, line: &str, status: i32, cause: &str) {
    let before = workdir.files();
    let outcome = workdir.run(line);
    assert!(outcome.status == status && outcome.stderr.contains(cause), "{line}\n{outcome:?}");
    assert_eq!((outcome.stdout.as_str(), workdir.files()), ("", before), "{line}");
}
