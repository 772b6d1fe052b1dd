//! `cargo xtask soak`: plays the release bundle in real time, and compares each note with a bounce.

use std::path::Path;

use anyhow::{Result, ensure};
use xtask::bundles::Bundles;
use xtask::clip::Clip;
use xtask::host::{Block, Clap, Heard, Processor, Setup, Song};

const BLOCK: u32 = 128;

pub fn soak(minutes: f64) -> Result<()> {
    let (bundles, clip) = (Bundles::release()?, Clip::open(Path::new("examples/hook.mid"))?);
    println!("\nPlaying {minutes} minutes in blocks of {BLOCK} frames, in two instances at once.");
    let [still, moving] = std::thread::scope(|threads| {
        let (bundles, clip) = (&bundles, &clip);
        [false, true]
            .map(|moves| threads.spawn(move || Tally::of(bundles, clip, minutes, moves)))
            .map(|thread| thread.join().expect("no note is stuck or doubled"))
    });
    let (still, moving) = (still?, moving?);
    println!(
        "\n| Automation | Notes | Late by up to a block | Later, or replaced | Blocks that waited |"
    );
    println!("| --- | --- | --- | --- | --- |");
    for (name, Tally { notes, late, missed, waits }) in
        [("None", &still), ("k and Variation", &moving)]
    {
        let waits = waits.map_or("not measured".into(), |waits| waits.to_string());
        println!("| {name} | {notes} | {late} | {missed} | {waits} |");
    }
    let waits = still.waits.unwrap_or(0) + moving.waits.unwrap_or(0);
    ensure!(still.late + still.missed + moving.missed + waits == 0, "a promise was broken");
    Ok(())
}

struct Tally {
    notes: usize,
    late: usize,
    missed: usize,
    waits: Option<usize>,
}

impl Tally {
    fn of(bundles: &Bundles, clip: &Clip, minutes: f64, moves: bool) -> Result<Self> {
        let (bounced, _) = play(bundles, clip, minutes, moves, true)?;
        let (live, waits) = play(bundles, clip, minutes, moves, false)?;
        let delay = |promised: &Heard| {
            let from = live.partition_point(|note| note.start.sample < promised.start.sample);
            let found = live[from..].iter().find(|note| note.key == promised.key)?;
            Some(found.start.sample - promised.start.sample).filter(|&it| it <= BLOCK.into())
        };
        let late = bounced.iter().filter(|note| delay(note).is_some_and(|it| it > 0)).count();
        let missed = bounced.iter().filter(|note| delay(note).is_none()).count();
        Ok(Self { notes: bounced.len(), late, missed, waits })
    }
}

fn play(
    bundles: &Bundles,
    clip: &Clip,
    minutes: f64,
    moves: bool,
    offline: bool,
) -> Result<(Vec<Heard>, Option<usize>)> {
    let setup = Setup { largest_block: BLOCK, offline, ..Setup::default() };
    let mut song = Song::new(Box::new(Clap::load(&bundles.clap())?), setup).with_clip(clip);
    let length = minutes * clip.tempo;
    // At periods that fall on every part of the beat and inside blocks, and also on each bar line.
    let lanes = [("k", 0.2713, 129), ("Variation", 1.618, 999), ("Variation", 4.0, 999)];
    for (name, period, values) in lanes.into_iter().filter(|_| moves) {
        let parameter = song.parameter(name)?;
        let point = |n: u32| (f64::from(n) * period, parameter.change_to(n * 7 % values));
        song.deck.cue((1..(length / period) as u32).map(point));
    }
    song.deck.is_paced = !offline;
    let mut watched = Watched { processor: song.plugin.processor.take().unwrap(), waits: 0 };
    song.deck.play(&mut watched, length);
    song.plugin.processor = Some(watched.processor);
    Ok((song.stop().heard, sleeps().map(|_| watched.waits)))
}

/// Counts the blocks in which the audio thread gave up its processor by itself.
struct Watched<P> {
    processor: P,
    waits: usize,
}

impl<P: Processor> Processor for Watched<P> {
    fn process(&mut self, block: Block<'_>) {
        let before = sleeps();
        self.processor.process(block);
        self.waits += usize::from(sleeps() != before);
    }

    fn reset(&mut self) {
        self.processor.reset();
    }
}

/// Only Linux tells.
fn sleeps() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/thread-self/status").ok()?;
    status
        .lines()
        .find_map(|line| line.strip_prefix("voluntary_ctxt_switches:")?.trim().parse().ok())
}
