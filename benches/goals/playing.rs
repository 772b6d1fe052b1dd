//! The CLAP bundle in the headless host: its time, its memory and its worker's wake-ups.

use std::fs;
use std::path::Path;
use std::time::Instant;

use xtask::bundles::Bundles;
use xtask::clip::{Clip, Metre, Note};
use xtask::host::{Block, Clap, Plugin, Setup, Song, Transport};

use crate::{Table, median};

const BLOCK: usize = 128;
const SETUP: Setup = Setup { sample_rate: 48_000.0, largest_block: BLOCK as u32, offline: false };

pub fn measure(table: &mut Table) {
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("release");
    fs::create_dir_all(&scratch).unwrap();
    let bundle = Bundles::of_this_build(&scratch).unwrap().clap();
    let mut song = seeded(&bundle);
    if cfg!(target_os = "linux") {
        footprint(table, &bundle);
        footprint_under_automation(table, &bundle);
    }

    let seconds = median((0..301).map(|bar| time_of_a_block(&mut *song.plugin, bar)).collect());
    let share = 100.0 * seconds * SETUP.sample_rate / BLOCK as f64;
    let result = format!("{share:.3}% of the block ({:.0} ns)", seconds * 1e9);
    table.row("`process` while playing 128 frames", &result, "0.1%", share <= 0.1);
}

fn seeded(bundle: &Path) -> Song<Clap> {
    let clip = Clip::open(Path::new("examples/hook.mid")).unwrap();
    let mut song = Song::new(Box::new(Clap::load(bundle).unwrap()), SETUP).with_clip(&clip);
    song.set(&[("Input", "Latch")]);
    assert!(song.play(48.0).stop().heard.len() > clip.notes.len(), "it plays");
    song.seek(0.0).idle(8.0);
    song
}

/// The mean over a bar.
fn time_of_a_block(plugin: &mut dyn Plugin, bar: usize) -> f64 {
    const BLOCKS_IN_A_BAR: usize = 750;
    let processor = plugin.processor();
    let (mut output, mut left, mut right) = (Vec::with_capacity(256), [0.0; BLOCK], [0.0; BLOCK]);
    let began = Instant::now();
    for block in 0..BLOCKS_IN_A_BAR {
        let seconds = ((bar * BLOCKS_IN_A_BAR + block) * BLOCK) as f64 / SETUP.sample_rate;
        let (position, bar_start) = (Some(seconds * 2.0), bar as f64 * 4.0);
        let transport = Transport {
            playing: true,
            position,
            seconds,
            tempo: Some(120.0),
            metre: Metre(4, 4),
            bar_start,
            looped: None,
        };
        output.clear();
        let audio = [&mut left[..], &mut right[..]];
        processor.process(Block {
            transport: Some(transport),
            input: &[],
            output: &mut output,
            capacity: usize::MAX,
            audio,
        });
    }
    began.elapsed().as_secs_f64() / BLOCKS_IN_A_BAR as f64
}

fn footprint(table: &mut Table, bundle: &Path) {
    const INSTANCES: usize = 32;
    let before = resident();
    let mut songs: Vec<_> = (0..INSTANCES).map(|_| seeded(bundle)).collect();
    let each = (resident() - before) / INSTANCES as f64;
    table.row(
        "Memory for an instance that has played, editor closed",
        &format!("{each:.2} MiB"),
        "4 MiB",
        each <= 4.0,
    );

    let wake_ups = || {
        std::thread::sleep(std::time::Duration::from_millis(200));
        let threads = fs::read_dir("/proc/self/task").unwrap().map(|thread| thread.unwrap().path());
        let is_worker = |thread: &_| {
            fs::read_to_string(Path::join(thread, "comm")).unwrap() == "budwood-worker\n"
        };
        let workers: Vec<_> = threads.filter(|thread| is_worker(thread.as_path())).collect();
        assert!(workers.len() >= INSTANCES);
        workers.iter().map(|worker| field(worker, "voluntary_ctxt_switches:")).sum::<u64>()
    };
    let song = &mut songs[0];
    song.deck.clear_track();
    song.deck.is_paced = true;
    let before = wake_ups();
    song.idle(16.0);
    let stopped = wake_ups() - before;
    song.play(4.0);
    let before = wake_ups();
    song.play(16.0);
    let playing = wake_ups() - before;
    let measure = "Wake-ups of the worker in 8 s stopped, and in 8 s playing with no input";
    table.row(measure, &format!("{stopped} and {playing}"), "none", stopped + playing == 0);
}

/// The worst case: a seed dense enough to fill the room for phrases that are grown ahead, and
/// parameters that take turns, so that each move makes all of those useless.
fn footprint_under_automation(table: &mut Table, bundle: &Path) {
    const INSTANCES: usize = 8;
    let sixteenth = |n: u8| [0, 4, 7].map(|it| Note::new(f64::from(n) / 4.0, 0.2, 55 + n % 5 + it));
    let clip = Clip::new((0..64).flat_map(sixteenth).collect());
    let before = resident();
    let song = |_| Song::new(Box::new(Clap::load(bundle).unwrap()), SETUP).with_clip(&clip);
    let mut songs: Vec<_> = (0..INSTANCES).map(song).collect();
    songs
        .iter_mut()
        .for_each(|song| _ = song.set(&[("Evolve", "1"), ("Input", "Latch")]).play(16.0));
    let mut most = 0.0_f64;
    for (turn, name) in ["k", "Thin", "Scale", "Chord 2"].into_iter().cycle().take(16).enumerate() {
        for song in &mut songs {
            let parameter = song.parameter(name).unwrap();
            song.deck.send(parameter.change_to(turn as u32 + 5));
            song.play(2.0).deck.take();
        }
        // The workers finish meanwhile.
        std::thread::sleep(std::time::Duration::from_secs(1));
        most = most.max((resident() - before) / INSTANCES as f64);
    }
    let measure = "The same with four parameters automated, on a seed of 192 notes";
    table.row(measure, &format!("{most:.2} MiB"), "8 MiB", most <= 8.0);
}

/// In MiB.
fn resident() -> f64 {
    field(Path::new("/proc/self"), "VmRSS:") as f64 / 1024.0
}

fn field(task: &Path, name: &str) -> u64 {
    let status = fs::read_to_string(task.join("status")).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}
