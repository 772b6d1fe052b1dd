//! `cargo xtask measure-fit FOLDER TRACK`: how well added notes fit the chords of real songs. It
//! runs the built command on each MIDI file, whose track `TRACK` has the chords and whose other
//! tracks are the seed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use xtask::bundles::{Bundles, release_command};

/// The systems that add pitches.
const SYSTEMS: [&str; 2] = ["--system=arpeggiator", "--system=harmonizator"];
/// Notes that start within this many quarter notes of each other start together.
const TOGETHER: f64 = 0.01;

/// A line of `--format json`.
#[derive(Deserialize)]
struct Phrase {
    notes: Vec<Note>,
    #[serde(default)]
    chords: Vec<Chord>,
}

#[derive(Deserialize)]
struct Note {
    start: f64,
    length: f64,
    key: u8,
    rule: String,
}

#[derive(Deserialize)]
struct Chord {
    start: f64,
    length: f64,
    tones: Vec<u8>,
}

/// What Budwood is told of the chords.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Told {
    Chords,
    Nothing,
    FitOff,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Notes {
    Seed,
    Ornaments(Told),
    Echoes(Told),
}

/// In quarter notes.
#[derive(Default)]
struct Time {
    on_a_tone: f64,
    under_a_chord: f64,
}

type Tally = BTreeMap<Notes, Time>;

pub fn measure_fit(folder: &Path, track: &str) -> Result<()> {
    let files = midi_files(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    ensure!(!files.is_empty(), "{} has no MIDI files", folder.display());
    Bundles::release()?;
    let (command, mut tally, mut measured) = (release_command()?, Tally::new(), 0);
    for file in files {
        match count(&command, &file, track) {
            Ok(times) => {
                measured += 1;
                for (notes, time) in times {
                    let total = tally.entry(notes).or_default();
                    total.on_a_tone += time.on_a_tone;
                    total.under_a_chord += time.under_a_chord;
                }
            }
            Err(cause) => eprintln!("{} is left out: {cause}", file.display()),
        }
    }
    ensure!(measured > 0, "no file has both a seed and chords on track '{track}'");
    report(&tally, measured);
    Ok(())
}

fn midi_files(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
        files.extend((ending == "mid" || ending == "midi").then_some(path));
    }
    files.sort();
    Ok(files)
}

fn count(command: &Path, file: &Path, track: &str) -> Result<Vec<(Notes, Time)>> {
    let run = |file: &Path, flags: &[&str]| -> Result<Vec<u8>> {
        let output = Command::new(command)
            .args(["generate", "--input=hold", "--ending=free"])
            .args(flags)
            .arg("--")
            .arg(file)
            .output()?;
        let said = String::from_utf8_lossy(&output.stderr);
        ensure!(
            output.status.success(),
            "{}",
            said.lines().next().unwrap_or_default().trim_start_matches("error: ")
        );
        Ok(output.stdout)
    };
    let grow = |file: &Path, flags: &[&str]| -> Result<Vec<Phrase>> {
        let lines = run(file, &[flags, &["--format=json"]].concat())?;
        Ok(serde_json::Deserializer::from_slice(&lines).into_iter().collect::<Result<_, _>>()?)
    };
    let on_track = &*format!("--progression-track={track}");
    let plain = grow(file, &[on_track, "-k0"])?.pop().context("it gives no phrase")?;
    ensure!(!plain.chords.is_empty(), "its seed follows no chords");
    // The seed alone, for growth that must not see the track of chords.
    let alone = tempfile::NamedTempFile::new()?;
    let once = [on_track, "--fit=off", "-k0", "--length=natural", "--format=midi"];
    std::fs::write(&alone, run(file, &once)?)?;
    let first_start = |phrase: &Phrase| phrase.notes.first().map(|note| note.start);
    let is_in_step =
        grow(alone.path(), &["-k0"])?.first().and_then(first_start) == first_start(&plain);
    ensure!(is_in_step, "without its chords, its seed starts on another bar");

    let mut times = Vec::from_iter(plain.notes.iter().map(|it| (Notes::Seed, plain.time_of(it))));
    for (told, file, flag) in [
        (Told::Chords, file, on_track),
        (Told::Nothing, alone.path(), "--fit=added-notes"),
        (Told::FitOff, alone.path(), "--fit=off"),
    ] {
        for system in SYSTEMS {
            for phrase in grow(file, &[flag, system, "--count=2"])? {
                times.extend(phrase.notes.iter().filter(|it| plain.lacks(it)).map(|note| {
                    let notes = if note.rule == "c2" { Notes::Echoes } else { Notes::Ornaments };
                    (notes(told), plain.time_of(note))
                }));
            }
        }
    }
    Ok(times)
}

impl Phrase {
    /// Whether a grown note brings a pitch that this ungrown phrase does not have there. Repeats and
    /// octaves of a sounding note would fit as well as the seed does, and prove nothing.
    fn lacks(&self, grown: &Note) -> bool {
        let doubles = |own: &Note| {
            own.key % 12 == grown.key % 12
                && (own.start - TOGETHER..own.start + own.length).contains(&grown.start)
        };
        grown.rule != "c1" && !self.notes.iter().any(doubles)
    }

    /// How long a note sounds under this phrase's chords.
    fn time_of(&self, note: &Note) -> Time {
        let overlap = |chord: &Chord| {
            let end = (note.start + note.length).min(chord.start + chord.length);
            (end - note.start.max(chord.start)).max(0.0)
        };
        let with_it = self.chords.iter().filter(|chord| chord.tones.contains(&(note.key % 12)));
        Time {
            on_a_tone: with_it.map(overlap).sum(),
            under_a_chord: self.chords.iter().map(overlap).sum(),
        }
    }
}

fn report(tally: &Tally, files: usize) {
    let share = |notes| match tally.get(&notes).filter(|time| time.under_a_chord > 0.0) {
        Some(time) => format!("{:.1}%", 100.0 * time.on_a_tone / time.under_a_chord),
        None => "none".to_owned(),
    };
    println!(
        "{files} files. Their seeds are on a tone of the chord {} of the time.\n",
        share(Notes::Seed)
    );
    println!("| Chords | Ornaments | Echoes |\n| --- | --- | --- |");
    for (told, name) in
        [(Told::Chords, "Given"), (Told::Nothing, "Read from the seed"), (Told::FitOff, "Fit off")]
    {
        println!("| {name} | {} | {} |", share(Notes::Ornaments(told)), share(Notes::Echoes(told)));
    }
}
