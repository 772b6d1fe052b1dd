//! `cargo xtask bench`: speed and memory against their goals, as one table. Each figure is a ratio
//! within this run, or a share of the real time that there is for the work.

mod command;
#[path = "../common/mod.rs"]
mod common;
mod editor;
mod growing;
mod plain;
mod playing;
mod song;

use std::process::ExitCode;
use std::time::Instant;

type Part = fn(&mut Table);

fn main() -> ExitCode {
    let only = std::env::args().skip(1).find(|argument| argument != "--bench");
    let parts: [(&str, Part); 4] = [
        // First, while this process is small: a child's peak of memory starts from its parent's.
        ("command", command::measure),
        ("playing", playing::measure),
        ("growing", growing::measure),
        ("editor", editor::measure),
    ];
    let mut table = Table::default();
    for (_, measure) in
        parts.iter().filter(|(name, _)| only.as_ref().is_none_or(|only| only == name))
    {
        measure(&mut table);
    }
    println!("\n| Measure | Result | Goal | Met |\n| --- | --- | --- | --- |\n{}", table.rows);
    if table.misses == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

#[derive(Default)]
struct Table {
    rows: String,
    misses: usize,
}

impl Table {
    fn row(&mut self, measure: &str, result: &str, goal: &str, is_met: bool) {
        self.rows +=
            &format!("| {measure} | {result} | {goal} | {} |\n", if is_met { "yes" } else { "NO" });
        self.misses += usize::from(!is_met);
    }
}

/// In seconds.
fn median_time<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let began = Instant::now();
        std::hint::black_box(work());
        began.elapsed().as_secs_f64()
    };
    median((0..runs).map(time).collect())
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
