//! `cargo xtask soak`: plays 32 automated instances of the release bundle in real time, on one
//! audio thread, and compares each note with a bounce.

mod automation;
mod watch;

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Result, ensure};
use xtask::bundles::Bundles;
use xtask::clip::Clip;
use xtask::host::{Clap, Plugin, Setup, Song};

use self::automation::Automation;
use self::watch::{Usage, Watched};

const BLOCKS: [u32; 3] = [128, 256, 1024];
const PASSES: usize = 2;
const INSTANCES: usize = 32;
/// In quarter notes: the seed's four bars, and the rest before each pass.
const SEED: f64 = 16.0;
const PAUSE: f64 = 2.0;

/// A note: its sample in the pass, its key and its velocity.
type Onset = (u64, u8, u8);

pub fn soak(minutes: f64) -> Result<()> {
    let (bundles, clip) = (Bundles::release()?, Clip::open(Path::new("examples/hook.mid"))?);
    let length = (minutes * clip.tempo / (BLOCKS.len() * PASSES) as f64 / 4.0).ceil() * 4.0;
    let session = Session { state: seeded(&bundles, &clip)?, bundles, tempo: clip.tempo, length };
    println!("\nPlaying {PASSES} passes of {} bars in {INSTANCES} instances.", length / 4.0);
    let mut is_kept = true;
    for block in BLOCKS {
        is_kept &= session.report(block)?;
    }
    ensure!(is_kept, "a promise was broken");
    Ok(())
}

/// A saved state with the clip as its seed, and a guest for Blend to act on.
fn seeded(bundles: &Bundles, clip: &Clip) -> Result<Vec<u8>> {
    let plugin = Box::new(Clap::load(&bundles.clap())?);
    let mut song = Song::new(plugin, Setup::default()).with_clip(clip);
    song.set(&[("Input", "Latch")]).play(SEED).stop();
    let mut state: serde_json::Value = serde_json::from_slice(&song.plugin.save())?;
    let field = &mut state["fields"]["document"];
    let mut saved: serde_json::Value = serde_json::from_str(field.as_str().unwrap_or_default())?;
    saved["document"]["material"]["guests"] =
        serde_json::json!([{"written": {"pattern": "4 . 3 2 0 . 1 .", "metre": "4/4"}}]);
    *field = saved.to_string().into();
    Ok(state.to_string().into_bytes())
}

struct Session {
    bundles: Bundles,
    state: Vec<u8>,
    tempo: f64,
    /// Of a pass, in quarter notes.
    length: f64,
}

struct Track {
    song: Song<Clap>,
    processor: Watched,
    /// Before this position the first pass promises nothing.
    promised_from: f64,
    passes: Vec<Vec<Onset>>,
}

impl Session {
    /// Prints the table for one size of block, and returns whether every promise was kept.
    fn report(&self, block: u32) -> Result<bool> {
        let (mut live, usage) = (self.tracks(block, false)?, Usage::of_the_process());
        self.play(&mut live, block, true);
        let cores = usage.cores_since();
        let mut bounced = self.tracks(block, true)?;
        self.play(&mut bounced, block, false);

        println!("\n| {block} frames | Notes in a pass | Off, first pass | Off, second pass |");
        println!("| --- | --- | --- | --- |");
        let mut is_kept = true;
        for (row, automation) in Automation::ALL.into_iter().enumerate() {
            let pairs = || live.iter().zip(&bounced).skip(row).step_by(Automation::ALL.len());
            let notes: usize = pairs().map(|(_, bounced)| bounced.passes[1].len()).sum();
            let [first, second] = [0, 1].map(|pass| {
                let off = pairs().flat_map(|(a, b)| off(&a.passes[pass], &b.passes[pass]));
                Vec::from_iter(off)
            });
            println!("| {automation} | {notes} | {} | {} |", told(&first), told(&second));
            let (first, second) = (first.len(), second.len());
            is_kept &=
                notes > 0 && second == 0 && (first == 0 || automation == Automation::Several);
        }
        let count = |of: fn(&Watched) -> u64| live.iter().map(|it| of(&it.processor)).sum::<u64>();
        let (waits, faults) = (count(|it| it.waits), count(|it| it.sleeps_in_faults));
        match cores {
            Some(cores) => println!(
                "\nAll of it took {cores:.2} of a core. The audio thread waited in {waits} blocks, \
                 and slept in {faults} others that had a page fault."
            ),
            None => println!("\nOnly Linux tells whether the audio thread waited."),
        }
        Ok(is_kept && waits == 0)
    }

    fn tracks(&self, block: u32, offline: bool) -> Result<Vec<Track>> {
        let track = |(number, automation): (u32, Automation)| {
            let mut plugin = Box::new(Clap::load(&self.bundles.clap())?);
            plugin.load(&self.state)?;
            let setup = Setup { largest_block: block, offline, ..Setup::default() };
            let mut song = Song::new(plugin, setup);
            song.deck.tempo = self.tempo;
            song.set(&[("Variation", &(1 + number).to_string())]);
            let points = automation.points(&song, self.length, number)?;
            let promised_from = automation.promised_from(&points);
            song.deck.cue(points);
            let processor = Watched::new(song.plugin.processor.take().expect("it is active"));
            Ok(Track { song, processor, promised_from, passes: Vec::new() })
        };
        (0..).zip(Automation::ALL.into_iter().cycle().take(INSTANCES)).map(track).collect()
    }

    /// A block of each track in turn, as a host does. The first keeps the time for all.
    fn play(&self, tracks: &mut [Track], block: u32, is_paced: bool) {
        tracks[0].song.deck.is_paced = is_paced;
        let quarters = tracks[0].song.deck.sample() * f64::from(block);
        for pass in 0..PASSES {
            tracks.iter_mut().for_each(|track| track.song.deck.seek(0.0));
            for _ in 0..(PAUSE / quarters) as u32 {
                tracks.iter_mut().for_each(|it| it.song.deck.idle(&mut it.processor, quarters));
            }
            let start = tracks[0].song.deck.now().sample;
            for _ in 0..(self.length / quarters) as u32 {
                tracks.iter_mut().for_each(|it| it.song.deck.play(&mut it.processor, quarters));
            }
            for track in tracks.iter_mut() {
                let heard = track.song.deck.stop(&mut track.processor).heard.into_iter();
                let promised =
                    heard.filter(|it| pass > 0 || it.start.position >= track.promised_from);
                let onsets = promised.map(|it| (it.start.sample - start, it.key, it.velocity));
                track.passes.push(onsets.collect());
            }
        }
        for track in tracks {
            track.song.plugin.processor = track.processor.take();
        }
    }
}

/// The samples of the bounce's notes that are missing there, or of the extra ones if they are more.
fn off(live: &[Onset], bounced: &[Onset]) -> Vec<u64> {
    let only_in = |these: &[Onset], those: &[Onset]| {
        let those = HashSet::<_>::from_iter(those);
        Vec::from_iter(these.iter().filter(|it| !those.contains(it)).map(|it| it.0))
    };
    std::cmp::max_by_key(only_in(live, bounced), only_in(bounced, live), Vec::len)
}

fn told(samples: &[u64]) -> String {
    samples.iter().max().map_or("0".into(), |&last| {
        let seconds = last as f64 / Setup::default().sample_rate;
        format!("{}, the last at {seconds:.2} s", samples.len())
    })
}
