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
