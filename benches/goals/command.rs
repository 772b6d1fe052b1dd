//! The `budwood` command as a whole process: against Bud Music Box, and against itself on ten
//! times the work.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use wait4::Wait4;

use crate::song::song;
use crate::{Table, median, median_time, plain};

const BUDWOOD: &str = env!("CARGO_BIN_EXE_budwood");
const RULES: &str = "monoid add
multi-pattern p 0 . 2 1 3 . 1
stack-repeat p p 3
multi-pattern a 0 . . + . 2 . + . . 4
mono-colorize c1 %b1 p %b2
mono-colorize c2 %b2 p %b2
mono-colorize c3 %b2 a %b3
";

/// The medians of some runs.
struct Cost {
    seconds: f64,
    bytes: f64,
}

fn cost(runs: usize, program: &str, words: &str, file: &Path) -> Cost {
    let run = |_| {
        let mut command = Command::new(program);
        command
            .args(words.split(' ').map(OsStr::new))
            .arg(file)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        // On Linux this resets our own peak memory, which the child would start from.
        std::fs::write("/proc/self/clear_refs", "5").ok();
        let began = Instant::now();
        let used = command.spawn().unwrap().wait4().unwrap();
        assert!(used.status.success(), "{command:?} failed");
        (began.elapsed().as_secs_f64(), used.rusage.maxrss as f64)
    };
    let (seconds, bytes) = (0..runs).map(run).unzip();
    Cost { seconds: median(seconds), bytes: median(bytes) }
}

pub fn measure(table: &mut Table) {
    let folder = tempfile::tempdir().unwrap();
    let program = |k: usize, times: usize| {
        let path = folder.path().join(format!("k{k}.bmb"));
        let generate = format!("generate x partial {k} %b1 c1 c2 c3\n");
        std::fs::write(&path, RULES.to_owned() + &generate.repeat(times)).unwrap();
        path
    };
    let file = |name: &str, bytes: &[u8]| {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        path
    };
    let varied = |bars, tracks| {
        cost(5, BUDWOOD, "generate --format midi", &file("song.mid", &song(bars, tracks)))
    };

    let runs = [50_000, 500_000].map(|k| cost(9, BUDWOOD, "run --seed 1", &program(k, 1)));
    scaling(table, "Ten times the k: 50,000 to 500,000", 20.0, runs);
    let times = 240.0 / varied(120, 16).seconds;
    let result = format!("{times:.0} times real time ({:.0} ms)", 240e3 / times);
    table.row(
        "The command on a song of four minutes and 16 tracks",
        &result,
        "1,000 times",
        times >= 1e3,
    );
    scaling(
        table,
        "Ten times the bars: 750 to 7,500",
        15.0,
        [750, 7500].map(|bars| varied(bars, 1)),
    );
    scaling(
        table,
        "Ten times the tracks: 16 to 160",
        15.0,
        [16, 160].map(|tracks| varied(120, tracks)),
    );
    let charted = [100, 1000].map(|times| {
        let chords = file("chords.txt", "Am F C G ".repeat(times).as_bytes());
        cost(9, BUDWOOD, "generate examples/hook.mid --format midi --progression", &chords)
    });
    scaling(table, "Ten times the chords: 400 to 4,000", 15.0, charted);

    let has_bmb = Command::new("bmb").arg("--version").output().is_ok();
    if !has_bmb {
        eprintln!("bmb is not on the path, so the paper's definition, written plainly, stands in.");
    }
    let rival = if has_bmb { "Bud Music Box" } else { "the plain definition" };
    for (k, times, goal) in [(128, 2000, 100.0), (10_000, 1, 5000.0)] {
        let (file, mut chance) = (program(k, times), Xoshiro256PlusPlus::seed_from_u64(1));
        let mut theirs = || match has_bmb {
            true => cost(1, "bmb", "--seed 1 --file", &file).seconds,
            false => {
                median_time(1, || (0..times).map(|_| plain::arpeggiate(k, &mut chance)).last())
            }
        };
        // In turns, so that whatever else the machine does falls on both.
        let round = |_| (cost(21, BUDWOOD, "run --seed 1 --file", &file).seconds, theirs());
        let (ours, theirs) = (0..5).map(round).unzip();
        let (ours, theirs) = (median(ours), median(theirs));
        let result = format!(
            "{:.0} times faster ({:.1} ms against {theirs:.1} s)",
            theirs / ours,
            ours * 1e3
        );
        let measure = format!("`budwood run` against {rival}: {times} at k = {k}");
        match has_bmb {
            true => table.row(&measure, &result, &format!("{goal} times"), theirs / ours >= goal),
            false => table.row(&measure, &result, "faster", theirs > ours),
        }
    }
}

fn scaling(table: &mut Table, measure: &str, most: f64, [small, large]: [Cost; 2]) {
    let (time, memory) = (large.seconds / small.seconds, large.bytes / small.bytes);
    eprintln!(
        "{measure}: {:.1} MiB, then {:.1}",
        small.bytes / 1_048_576.0,
        large.bytes / 1_048_576.0
    );
    let result = format!("{time:.1} times the time, {memory:.1} times the memory");
    table.row(measure, &result, &format!("{most} times, 12 times"), time <= most && memory <= 12.0);
}
