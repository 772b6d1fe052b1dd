//! Input past a limit is refused, with the limit named.

use std::fs::File;

use crate::assert_refused;
use crate::workdir::WorkDir;

#[test]
fn a_file_past_its_size_is_refused_before_it_is_read() {
    let workdir = WorkDir::new();
    for (name, mebibytes) in [("big.mid", 32), ("big.txt", 4)] {
        File::create(workdir.path(name)).unwrap().set_len((mebibytes << 20) + 1).unwrap();
    }
    assert_refused(
        &workdir,
        "generate big.mid",
        1,
        "big.mid: the file is larger than the limit of 32 MiB",
    );
    for line in ["run", "generate --pattern 0 --rules", "generate --pattern 0 --preset"] {
        assert_refused(&workdir, &format!("{line} big.txt"), 1, "limit of 4 MiB");
    }
}

#[test]
fn a_program_past_a_limit_is_refused_in_a_few_lines() {
    let rule = "monoid add multi-pattern p 0 1 2 3 4 5 6 7 8 9 mono-colorize r %a p %a";
    for (program, limit) in [
        (format!("{rule} generate x full 99 %a r show"), "limit of 16 million atoms"),
        (format!("{rule} generate x partial 4000000 %a r show"), "limit of 16 million atoms"),
        (format!("{rule} generate x partial 999999999999 %a r show"), "limit of 5 million steps"),
        ("{".repeat(1_000_000), "limit of 10,000 nested comments"),
        ("write x ".repeat(100_000), "limit of 100 errors"),
    ] {
        let outcome = WorkDir::new().with("a.bmb", program).run("run a.bmb");
        assert!(outcome.status == 1 && outcome.stderr.contains(limit), "{outcome:?}");
        assert!(outcome.stdout.is_empty() && outcome.stderr.len() < 10_000);
    }
}

#[test]
fn no_error_repeats_a_huge_value() {
    let (huge, long) = ("9x".repeat(500_000), "9".repeat(20_000));
    let program = serde_json::json!({"name": huge, "text": "tempo 1"});
    let presets = [
        serde_json::json!({"parameters": {"k": huge}}),
        serde_json::json!({"parameters": {"scale": vec![0.5; 99_999]}}),
        serde_json::json!({"parameters": {huge.clone(): 1}}),
        serde_json::json!({"version": huge}),
        serde_json::json!({huge.clone(): 1}),
        serde_json::json!({"parameters": {"system": "custom"}, "program": program}),
    ];
    let mut workdir = crate::desk_with_tune().with("huge.txt", &huge).with("long.txt", &long);
    let mut lines =
        vec![format!("generate {long}"), format!("generate --pattern {long}"), long.clone()];
    for (preset, number) in presets.iter().zip(0..) {
        workdir = workdir.with(&format!("{number}.budwood"), preset.to_string());
        lines.push(format!("generate tune.mid --preset {number}.budwood"));
    }
    for flag in
        "-k --track --preset --progression --progression-track --format --tempo -o".split(' ')
    {
        lines.push(format!("generate tune.mid {flag} {long}"));
    }
    for rest in ["--rules huge.txt", "--progression long.txt", &format!("--{long}")] {
        lines.push(format!("generate tune.mid {rest}"));
    }
    for line in lines {
        let outcome = workdir.run(&line);
        assert!(
            outcome.status != 0 && outcome.stderr.len() < 1000,
            "{line:.60}: {:.300}",
            outcome.stderr
        );
    }
}

#[cfg(target_os = "linux")]
mod large_files {
    use std::process::{Command, Stdio};
    use std::time::Duration;

    use wait4::Wait4;

    use crate::song::raw_song;
    use crate::workdir::WorkDir;

    /// The processor time and the memory that a seed takes, under a cap of 300 MB, from a file that
    /// repeats `events`.
    fn cost(events: &[u8], mebibytes: usize) -> (Duration, u64) {
        let body = events.repeat(((mebibytes << 20) - 64) / events.len());
        let bytes = raw_song(&[&[0, 0x90, 60, 90], &body[..]].concat());
        let workdir = WorkDir::new().with("big.mid", bytes);
        let script = r#"ulimit -v 290000 && exec "$0" generate "$1" --input hold -o "$1.json""#;
        let mut command = Command::new("sh");
        command.args(["-c", script, env!("CARGO_BIN_EXE_budwood")]).arg(workdir.path("big.mid"));
        let used = command.stderr(Stdio::null()).spawn().unwrap().wait4().unwrap();
        assert!(used.status.success(), "{events:x?}: {}", used.status);
        (used.rusage.utime, used.rusage.maxrss)
    }

    #[test]
    fn the_densest_file_is_read_within_the_cap_in_linear_time_and_memory() {
        let a_note_in_three_bytes = [1, 62, 90, 1, 64, 90, 1, 67, 90];
        let [small, large] = [8, 32].map(|size| cost(&a_note_in_three_bytes, size));
        assert!(large.0 < small.0 * 8 && large.1 < small.1 * 4, "{small:?} {large:?}");
    }

    #[test]
    fn a_file_of_tempos_and_metres_is_read_within_the_cap() {
        let tempo = |fine| [1, 0xff, 0x51, 3, 7, 0xa1, fine];
        let metre = |count| [1, 0xff, 0x58, 2, count, 2];
        cost(&[&tempo(1)[..], &metre(3), &tempo(2), &metre(4)].concat(), 32);
    }
}
