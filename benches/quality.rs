//! `cargo xtask measure FOLDER [NAME=VALUE ...]`: guided growth on every MIDI file in a folder,
//! against its goals.
//!
//! A `keys.tsv` in the folder gives each file's written key, as in `tune.mid<TAB>F#<TAB>minor`.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use budwood::{Note, Phrase, Recipe, grow};
use xtask::clip::Clip;

const SYSTEMS: [&str; 4] = ["Temporizator", "Rhythmic", "Harmonizator", "Arpeggiator"];
const MODES: [&str; 3] = ["Partial", "Full", "Colored"];
const VARIATIONS: u32 = 100;
/// Of them, how many are grown at each k below 8.
const BUILD_UPS: u32 = 5;
/// The defaults of Length, in bars, and of Spread.
const LENGTH: f64 = 8.0;
const SPREAD: u8 = 12;

/// How many of some cases were good.
#[derive(Debug, Clone, Copy, Default)]
struct Share {
    good: usize,
    all: usize,
}

impl Share {
    fn count(&mut self, cases: impl IntoIterator<Item = bool>) {
        cases
            .into_iter()
            .for_each(|is_good| *self = self.plus(Self { good: is_good.into(), all: 1 }));
    }

    fn plus(self, other: Self) -> Self {
        Self { good: self.good + other.good, all: self.all + other.all }
    }

    fn percent(self) -> f64 {
        100.0 * self.good as f64 / self.all as f64
    }
}

/// For one system and mode.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    in_key: Share,
    in_place: Share,
    different: Share,
    steps_heard: Share,
    in_bounds: Share,
}

type Tallies = BTreeMap<(&'static str, &'static str), Tally>;

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let folder = PathBuf::from(arguments.next().unwrap_or_else(|| "examples".into()));
    let settings: Vec<_> = arguments.collect();
    let keys = written_keys(&folder);
    let (mut faithful, mut tallies) = (Share::default(), Tallies::new());
    for file in midi_files(&folder) {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        match Tune::open(&file, keys.get(&*name).cloned(), &settings) {
            Ok(tune) => {
                let comes_back = tune.comes_back();
                if !comes_back {
                    eprintln!("{name}: k = 0 does not give its notes back");
                }
                faithful.count([comes_back]);
                tune.tally(&mut tallies);
            }
            Err(cause) => eprintln!("{name} is left out: {cause}"),
        }
    }
    if faithful.all == 0 {
        eprintln!("error: {} has no MIDI file with notes", folder.display());
        return ExitCode::FAILURE;
    }
    if report(faithful, &tallies) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn midi_files(folder: &Path) -> BTreeSet<PathBuf> {
    let files = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|file| file.path());
    let is_midi =
        |ending: &std::ffi::OsStr| ["mid", "midi"].iter().any(|it| ending.eq_ignore_ascii_case(it));
    files.filter(|file| file.extension().is_some_and(is_midi)).collect()
}

/// The pitch classes of each file's key signature.
fn written_keys(folder: &Path) -> BTreeMap<String, BTreeSet<u8>> {
    let table = std::fs::read_to_string(folder.join("keys.tsv")).unwrap_or_default();
    let entry = |line: &str| {
        let mut fields = line.trim_start_matches('\u{feff}').split('\t').map(str::trim);
        let (file, (letter, rest)) = (fields.next()?, fields.next()?.split_at_checked(1)?);
        let accidental =
            if rest.starts_with('#') { 1 } else { 11 * u8::from(rest.starts_with('b')) };
        let relative_major = match fields.next()? {
            "major" => 0,
            "minor" => 3,
            _ => return None,
        };
        let tonic = "C D EF G A B".find(letter)? as u8 + accidental + relative_major;
        Some((file.to_owned(), [0, 2, 4, 5, 7, 9, 11].map(|step| (tonic + step) % 12).into()))
    };
    table.lines().filter_map(entry).collect()
}

struct Tune {
    recipe: Recipe,
    /// As `midly` reads it.
    clip: Clip,
    key: Option<BTreeSet<u8>>,
}

fn ticks(quarters: f64) -> i64 {
    (quarters * 960.0).round() as i64
}

fn place(note: &Note) -> (i64, u8) {
    (ticks(note.start), note.key)
}

/// All that can be heard of a phrase, velocities aside.
fn sound(phrase: &Phrase) -> BTreeSet<(i64, u8, i64)> {
    phrase.notes().iter().map(|note| (ticks(note.start), note.key, ticks(note.length))).collect()
}

impl Tune {
    fn open(
        file: &Path,
        key: Option<BTreeSet<u8>>,
        settings: &[String],
    ) -> Result<Self, Box<dyn std::error::Error>> {
        let bytes = std::fs::read(file)?;
        let (mut recipe, mut clip) = (Recipe::from_midi(&bytes)?, Clip::parse(&bytes)?);
        for setting in settings {
            let (name, value) = setting.split_once('=').ok_or("a setting is NAME=VALUE")?;
            recipe.set(name, value)?;
        }
        if clip.notes.iter().any(|note| note.channel != 10) {
            clip.notes.retain(|note| note.channel != 10);
        }
        Ok(Self { recipe, clip, key })
    }

    fn grow(&self, settings: &[(&str, &str)]) -> Phrase {
        let mut recipe = self.recipe.clone();
        settings.iter().for_each(|(name, value)| _ = recipe.set(name, value).unwrap());
        grow(&recipe)
    }

    /// Each note's start, key and end. One that is held to the end or struck again may be shorter.
    fn comes_back(&self) -> bool {
        let seed = self.grow(&[
            ("k", "0"),
            ("length", "natural"),
            ("low-note", "0"),
            ("high-note", "127"),
        ]);
        let (bar, Some(first)) = (self.clip.metre.bar(), self.clip.notes.first()) else {
            return false;
        };
        let anchor = ((first.start + 0.125) / bar).floor() * bar;
        // A late entry may be an upbeat, and then the seed starts on the next bar line.
        let enters_late = first.start - anchor >= (bar / 2.0).min(1.0);
        self.is_played_from(anchor, &seed)
            || (enters_late && self.is_played_from(anchor + bar, &seed))
    }

    /// The notes before `bar_line` belong at the seed's end, unless it has its own there.
    fn is_played_from(&self, bar_line: f64, seed: &Phrase) -> bool {
        let closing = ticks(seed.length()) - 60;
        let notes = self.clip.notes.iter().map(|note| note.moved(-bar_line));
        // A note that is written a whole 32nd early is no early downbeat.
        let (upbeat, mut notes): (Vec<_>, Vec<_>) = notes.partition(|it| ticks(it.start) <= -120);
        let lead_in = upbeat.first().map_or(closing, |it| ticks(it.start + seed.length()));
        if !notes.iter().any(|note| (lead_in..closing).contains(&ticks(note.start))) {
            notes.extend(upbeat.iter().map(|note| note.moved(seed.length())));
        }
        let mut played = BTreeMap::new();
        for note in notes {
            let end = played.entry((note.key, ticks(note.start))).or_insert(0);
            *end = ticks(note.end()).min(closing).max(*end);
        }
        played.retain(|&(_, start), _| start < closing);
        let until_struck_again = |(&(key, start), &end): (&(u8, i64), &i64)| {
            let again = played.range((key, start + 1)..(key, i64::MAX)).next();
            (start, key, again.map_or(end, |(&(_, next), _)| end.min(next)))
        };
        let grown =
            sound(seed).into_iter().map(|(at, key, length)| (at, key, (at + length).min(closing)));
        grown.collect::<BTreeSet<_>>() == played.iter().map(until_struck_again).collect()
    }

    fn tally(&self, tallies: &mut Tallies) {
        let seed = self.grow(&[("k", "0")]).notes();
        let places: BTreeSet<_> = seed.iter().map(place).collect();
        let own: BTreeSet<_> = seed.iter().map(|note| note.key % 12).collect();
        let keys = || seed.iter().map(|note| note.key);
        let range =
            keys().min().unwrap_or(0).saturating_sub(SPREAD)..=keys().max().unwrap_or(0) + SPREAD;

        for (system, mode) in
            SYSTEMS.into_iter().flat_map(|system| MODES.map(|mode| (system, mode)))
        {
            let (tally, mut seen) = (tallies.entry((system, mode)).or_default(), HashSet::new());
            for variation in 1..=VARIATIONS {
                let number = variation.to_string();
                let at = |k: u8| {
                    self.grow(&[
                        ("system", system),
                        ("mode", mode),
                        ("variation", &number),
                        ("k", &k.to_string()),
                    ])
                };
                let phrase = at(16);
                let notes = phrase.notes();
                let grown: BTreeSet<_> = notes.iter().map(place).collect();
                if let Some(key) = &self.key {
                    let added = grown.difference(&places).map(|(_, key)| key % 12);
                    tally
                        .in_key
                        .count(added.map(|class| key.contains(&class) || own.contains(&class)));
                }
                tally.in_place.count(places.iter().map(|place| grown.contains(place)));
                tally.different.count([seen.insert(sound(&phrase))]);
                let is_long_enough = phrase.length() == LENGTH * self.clip.metre.bar();
                tally
                    .in_bounds
                    .count([is_long_enough && notes.iter().all(|note| range.contains(&note.key))]);
                if variation <= BUILD_UPS {
                    let build_up: Vec<_> = (0..=8).map(|k| sound(&at(k))).collect();
                    tally.steps_heard.count(build_up.windows(2).map(|pair| pair[0] != pair[1]));
                }
            }
        }
    }
}

/// Says whether every goal is met.
fn report(faithful: Share, tallies: &Tallies) -> bool {
    let pooled = |share: fn(&Tally) -> Share| {
        tallies.values().map(share).fold(Share::default(), Share::plus)
    };
    let worst = |share: fn(&Tally) -> Share| {
        tallies
            .values()
            .map(share)
            .min_by(|a, b| a.percent().total_cmp(&b.percent()))
            .unwrap_or_default()
    };
    println!("{} files\n\n| Measure | Result | Goal |\n| --- | --- | --- |", faithful.all);
    let mut is_met = true;
    for (measure, share, goal) in [
        ("k = 0 gives back the seed's notes and timing", faithful, 99.0),
        (
            "Added notes in the written key or among the seed's pitches",
            pooled(|it| it.in_key),
            99.5,
        ),
        (
            "The seed's notes still in place, at the defaults",
            tallies[&("Arpeggiator", "Partial")].in_place,
            75.0,
        ),
        (
            "Different phrases in 100 variations, worst system and mode",
            worst(|it| it.different),
            95.0,
        ),
        (
            "k + 1 differs from k, for k below 8, worst system and mode",
            worst(|it| it.steps_heard),
            95.0,
        ),
        ("Phrases of exactly Length, and within Spread", pooled(|it| it.in_bounds), 100.0),
    ] {
        let result =
            if share.all == 0 { "no keys.tsv".into() } else { format!("{:.2}%", share.percent()) };
        println!("| {measure} | {result} | {goal}% |");
        is_met &= share.all == 0 || share.percent() >= goal;
    }
    println!(
        "\n| System | Mode | In key | In place | Different | k + 1 differs |\n{}|",
        "| --- ".repeat(6)
    );
    for ((system, mode), tally) in tallies {
        let shares = [tally.in_key, tally.in_place, tally.different, tally.steps_heard];
        let cells = shares.map(|share| {
            if share.all == 0 { "-".into() } else { format!("{:.1}%", share.percent()) }
        });
        println!("| {system} | {mode} | {} |", cells.join(" | "));
    }
    is_met
}
