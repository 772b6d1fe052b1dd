//! The command among pipes, redirections and signals.

use std::fs::File;

use crate::workdir::Outcome;
use crate::{assert_refused, desk_with_tune};

#[test]
fn a_dash_reads_standard_input() {
    let workdir = desk_with_tune().with("chords.txt", "Am F");
    let fed = |line: &str, file: &str| {
        Outcome::of(workdir.command(line).stdin(File::open(workdir.path(file)).unwrap()))
    };
    let seed = fed("generate -", "tune.mid");
    assert_eq!(seed.stdout, workdir.output("generate tune.mid"));
    assert!(seed.stderr.starts_with("standard input: track 1"));
    assert_eq!(
        fed("generate tune.mid --progression -", "chords.txt").stdout,
        workdir.output("generate tune.mid --progression chords.txt")
    );
    assert_eq!(fed("generate - --progression -", "tune.mid").status, 2);
    assert_refused(&workdir, "generate -", 1, "standard input: not a MIDI file");
    assert!(fed("generate - -o tune.mid", "tune.mid").stderr.contains("never overwritten"));
    assert_eq!(fed("generate - -o chords.txt", "tune.mid").status, 0);
}

#[test]
fn output_can_be_thrown_away() {
    let workdir = desk_with_tune();
    let device = if cfg!(windows) { "NUL" } else { "/dev/null" };
    assert_eq!(workdir.output(&format!("generate tune.mid --format midi -o {device}")), "");
    assert_eq!(workdir.files(), ["tune.mid"]);
}

#[cfg(unix)]
#[test]
fn output_to_a_descriptor_is_added_to_the_shells_file() {
    for device in ["/dev/stdout", "/dev/fd/1", "/dev/stderr"] {
        let workdir = desk_with_tune().with("log", "before\n");
        let log = || File::options().append(true).open(workdir.path("log")).unwrap();
        let mut command = workdir.command(&format!("generate --pattern 0 -k 0 -o {device}"));
        assert!(command.stdout(log()).stderr(log()).status().unwrap().success());
        let expected = format!("before\n{}", workdir.output("generate --pattern 0 -k 0"));
        assert_eq!(workdir.read("log"), expected.as_bytes(), "{device}");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_the_old_file_and_no_other() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    for signal in [2, 15] {
        let workdir = desk_with_tune().with("out.json", "old");
        let line = "generate tune.mid --length 64 -k 128 --count 10000 -o out.json";
        let mut child = workdir.command(line).stderr(Stdio::null()).spawn().unwrap();
        while workdir.files().len() == 2 {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(workdir.files(), ["out.json", "tune.mid"]);
        assert_eq!(workdir.read("out.json"), b"old");
    }
}
