//! The built `budwood` command, run as its users run it.

mod desk;
mod flags;
mod input;
mod limits;
mod output;
mod run;
mod song;

use desk::Desk;
use serde_json::Value;

/// With these flags the phrase is the seed.
const UNGROWN: &str = "-k 0 --length natural";

fn desk_with_tune() -> Desk {
    Desk::new().with("tune.mid", song::tune())
}

/// The lines of `generate --format json`.
fn json(desk: &Desk, arguments: &str) -> Vec<Value> {
    let output = desk.output(&format!("generate --format json {arguments}"));
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// One field of every note, in the one line that `arguments` give.
fn column(desk: &Desk, arguments: &str, field: &str) -> Vec<Value> {
    let lines = json(desk, arguments);
    assert_eq!(lines.len(), 1);
    lines[0]["notes"].as_array().unwrap().iter().map(|note| note[field].clone()).collect()
}

#[track_caller]
fn assert_refused(desk: &Desk, line: &str, status: i32, cause: &str) {
    let before = desk.files();
    let outcome = desk.run(line);
    assert!(outcome.status == status && outcome.stderr.contains(cause), "{line}\n{outcome:?}");
    assert_eq!((outcome.stdout.as_str(), desk.files()), ("", before), "{line}");
}
