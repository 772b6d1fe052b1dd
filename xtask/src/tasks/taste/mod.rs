//! `cargo xtask count-taste FOLDER`: counts the tables of `src/phrase/taste` from MIDI files in 4/4.
//! It reads those of the folders `melody`, `keys`, `drums` and `fills` that FOLDER has.

mod edits;
mod fills;
mod repeats;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use xtask::clip::Clip;

pub fn count_taste(folder: &Path) -> Result<()> {
    let mut found = 0;
    for part in
        ["melody", "keys", "drums", "fills"].into_iter().filter(|it| folder.join(it).is_dir())
    {
        let clips = clips_in(&folder.join(part))?;
        println!("{part}: {} files", clips.len());
        found += clips.len();
        match part {
            "fills" => fills::print(&clips),
            _ => repeats::print(&clips, part),
        }
        if part == "melody" {
            edits::print(&clips);
        }
    }
    ensure!(found > 0, "{} has no MIDI files in melody, keys, drums or fills", folder.display());
    Ok(())
}

fn clips_in(folder: &Path) -> Result<Vec<Clip>> {
    let mut clips = Vec::new();
    for entry in folder.read_dir().with_context(|| format!("cannot read {}", folder.display()))? {
        let path = entry?.path();
        if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mid")) {
            clips.push(Clip::open(&path)?);
        }
    }
    Ok(clips)
}

/// The piece of a General MIDI kit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Piece {
    Kick,
    Snare,
    Tom,
    Pedal,
    Crash,
    Cymbal,
}

impl Piece {
    fn of(key: u8) -> Self {
        match key {
            35 | 36 => Self::Kick,
            37..=40 => Self::Snare,
            41 | 43 | 45 | 47 | 48 | 50 | 58 => Self::Tom,
            44 => Self::Pedal,
            49 | 52 | 55 | 57 => Self::Crash,
            _ => Self::Cymbal,
        }
    }
}

/// Each as a share of them all.
fn in_percent<const N: usize>(counts: [usize; N]) -> [usize; N] {
    let all = counts.iter().sum::<usize>().max(1);
    counts.map(|it| (100 * it + all / 2) / all)
}

/// The middle value of each of `N` equal parts of `values`.
fn quantiles<const N: usize>(mut values: Vec<usize>) -> [usize; N] {
    values.sort_unstable();
    std::array::from_fn(|it| {
        values.get((2 * it + 1) * values.len() / (2 * N)).copied().unwrap_or(0)
    })
}
