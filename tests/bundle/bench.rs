//! What the tests of the bundles share: songs, a seed, and what the command line predicts.

use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;
use xtask::bundles::Bundles;
use xtask::clip::{Clip, Note};
use xtask::host::{Clap, Plugin, Setup, Song};

pub static BUNDLES: LazyLock<Bundles> =
    LazyLock::new(|| Bundles::of_this_build(Path::new(env!("CARGO_TARGET_TMPDIR"))).unwrap());

/// In quarter notes, at 120 bpm and 48 kHz, with a little over for rounding.
pub const SAMPLE: f64 = 1.001 / 24_000.0;

/// Long enough for a phrase to be ready before a bounce starts, even if the bounce is not flagged.
pub const PAUSE: f64 = 8.0;

pub type Settings<'a> = &'a [(&'a str, &'a str)];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Clap,
    #[cfg(feature = "system-tests")]
    Vst3,
}

pub fn formats() -> impl Iterator<Item = Format> {
    let all = [
        Format::Clap,
        #[cfg(feature = "system-tests")]
        Format::Vst3,
    ];
    all.into_iter().inspect(|format| println!("as {format:?}"))
}

impl Format {
    pub fn load(self, bundles: &Bundles) -> Box<dyn Plugin> {
        match self {
            Self::Clap => Box::new(Clap::load(&bundles.clap()).unwrap()),
            #[cfg(feature = "system-tests")]
            Self::Vst3 => Box::new(xtask::host::Vst3::load(&bundles.vst3()).unwrap()),
        }
    }

    pub fn song_in(self, setup: Setup) -> Song {
        Song::new(self.load(&BUNDLES), setup)
    }

    pub fn song(self) -> Song {
        self.song_in(Setup::default())
    }

    /// With Input at Latch, so that the phrase plays on after the clip.
    pub fn latched(self) -> Song {
        let mut song = self.song();
        song.set(&[("Input", "Latch")]);
        song
    }

    /// Stopped at the start, with `clip` as its seed, nothing on the track, and Input at Latch unless
    /// `settings` name another.
    pub fn seeded(self, clip: &Clip, settings: Settings) -> Song {
        seeded(self.song(), clip, settings)
    }
}

pub fn seeded<P: Plugin + ?Sized>(song: Song<P>, clip: &Clip, settings: Settings) -> Song<P> {
    let mut song = song.with_clip(clip);
    song.set(&[("Input", "Latch")]).set(settings).play(clip.metre.bar() * 4.0).stop();
    song.deck.clear_track();
    song.seek(0.0).idle(PAUSE);
    song
}

/// Plays from the song's start, and returns what came out.
pub fn from_the_top(song: &mut Song, length: f64) -> Vec<Note> {
    song.seek(0.0).idle(PAUSE).play(length).stop().notes()
}

/// Two bars in C major, with a note on each downbeat and one that sounds through beat 4.
pub fn tune() -> Clip {
    let notes = [(0.0, 0.9, 60), (1.0, 0.4, 64), (1.5, 0.4, 62), (2.0, 1.9, 67)];
    let answer = [(4.0, 1.4, 69), (5.5, 0.4, 65), (6.0, 0.4, 71), (6.5, 1.4, 72)];
    let note = |(start, length, key)| Note { velocity: key + 3, ..Note::new(start, length, key) };
    Clip::new(notes.into_iter().chain(answer).map(note).collect())
}

/// So many bars of quarters and eighths in C major, from beat 0. Each `number` gives other notes, and
/// no two bars begin alike.
pub fn melody(number: usize, bars: usize) -> Vec<Note> {
    const KEYS: [u8; 11] = [55, 57, 59, 60, 62, 64, 65, 67, 69, 71, 72];
    const RHYTHMS: [&[f64]; 3] =
        [&[0.0, 1.0, 2.0, 3.0], &[0.0, 1.5, 2.0, 3.0], &[0.0, 0.5, 1.0, 2.0, 3.5]];
    let bar = |index: usize| {
        let onsets = RHYTHMS[(number + index) % 3].iter().zip(0..);
        onsets.map(move |(&beat, note): (&f64, usize)| {
            let key = KEYS[(number * 4 + index * (1 + note) + note * (2 + number)) % 11];
            let velocity = 80 + (number * 7 + note * 3) as u8 % 30;
            Note {
                velocity,
                ..Note::new(index as f64 * 4.0 + beat, if beat == 2.0 { 0.9 } else { 0.45 }, key)
            }
        })
    };
    (0..bars).flat_map(bar).collect()
}

/// Four bars for each letter from A on, or a rest for `-`.
pub fn sections(letters: &str) -> Vec<Note> {
    let placed = letters.split(' ').zip(0..).filter(|&(letter, _)| letter != "-");
    let notes = |(letter, index): (&str, i32)| {
        moved(&melody(usize::from(letter.as_bytes()[0] - b'A'), 4), f64::from(index) * 16.0)
    };
    placed.flat_map(notes).collect()
}

/// A saved state after `edit` has had its parameters and its saved document.
pub fn edited(state: &[u8], edit: impl FnOnce(&mut Value, &mut Value)) -> Vec<u8> {
    let mut state: Value = serde_json::from_slice(state).unwrap();
    let mut saved = serde_json::from_str(state["fields"]["document"].as_str().unwrap()).unwrap();
    edit(&mut state["params"], &mut saved);
    state["fields"]["document"] = saved.to_string().into();
    state.to_string().into_bytes()
}

/// What a saved song that does not name a parameter opens with, as it is shown: the default that
/// the list of released parameters has, unless that would change the song's notes.
pub fn unnamed(song: &mut Song, name: &str) -> String {
    let parameter = song.parameter(name).unwrap();
    match name {
        "Input" => "Latch".into(),
        "Part" => "Plain".into(),
        "Fit" => "Off".into(),
        "Custom Growth" => "Paper".into(),
        "Ending" => "Free".into(),
        "Route" => "Fixed".into(),
        _ => song.plugin.show(&parameter, parameter.default),
    }
}

/// A phrase as `budwood generate` gives it for a new instance.
pub struct Phrase {
    pub notes: Vec<Note>,
    pub length: f64,
}

impl Phrase {
    pub fn of(clip: &Clip, settings: Settings) -> Self {
        let file = tempfile::NamedTempFile::new().unwrap();
        // As on a track, where nothing tells that a clip has ended before its window.
        clip.save_until(clip.length().max(clip.metre.bar() * 4.0), file.path()).unwrap();
        let flag = |(name, value): &(&str, &str)| {
            format!("--{}={value}", name.to_lowercase().replace(' ', "-"))
        };
        // A flag for System or Mix asks for that sound alone, and a host's parameter does not.
        let player = settings.iter().all(|it| it.0 != "Player").then_some("--player=95");
        Self::generated(
            Command::new(env!("CARGO_BIN_EXE_budwood"))
                .arg("generate")
                .arg(file.path())
                .args(player)
                .args(settings.iter().map(flag)),
        )
    }

    pub fn generated(command: &mut Command) -> Self {
        let output = command.args(["--format", "json"]).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let line: Value = serde_json::from_slice(&output.stdout).unwrap();
        let note = |note: &Value| {
            let [start, length, key, velocity, channel] =
                ["start", "length", "key", "velocity", "channel"]
                    .map(|it| note[it].as_f64().unwrap());
            Note { start, length, key: key as u8, velocity: velocity as u8, channel: channel as u8 }
        };
        let notes = line["notes"].as_array().unwrap().iter().map(note).collect();
        Self { notes, length: line["length"].as_f64().unwrap() }
    }

    /// Repeated from the song's start: the notes that start in a span, cut at its end.
    pub fn between(&self, from: f64, to: f64) -> Vec<Note> {
        let repeats = (from / self.length).floor() as i32..=(to / self.length) as i32;
        let repeat = |n| self.notes.iter().map(move |note| note.moved(f64::from(n) * self.length));
        let inside = starting(&repeats.flat_map(repeat).collect::<Vec<_>>(), from, to).into_iter();
        inside.map(|note| Note { length: note.length.min(to - note.start), ..note }).collect()
    }
}

pub fn moved(notes: &[Note], by: f64) -> Vec<Note> {
    notes.iter().map(|note| note.moved(by)).collect()
}

/// Those that start in a span, give or take a sample.
pub fn starting(notes: &[Note], from: f64, to: f64) -> Vec<Note> {
    notes.iter().filter(|note| (from..to).contains(&(note.start + SAMPLE))).copied().collect()
}

#[track_caller]
pub fn assert_notes(heard: &[Note], promised: &[Note]) {
    assert_notes_within(SAMPLE, heard, promised);
}

/// Starts and ends may be off by `tolerance` quarter notes.
#[track_caller]
pub fn assert_notes_within(tolerance: f64, heard: &[Note], promised: &[Note]) {
    assert!(!promised.is_empty(), "nothing is promised, so nothing would be checked");
    let mut unmatched = heard.to_vec();
    for note in promised {
        let is_it = |it: &Note| {
            (it.key, it.velocity, it.channel) == (note.key, note.velocity, note.channel)
                && (it.start - note.start).abs() <= tolerance
                && (it.end() - note.end()).abs() <= tolerance
        };
        let Some(index) = unmatched.iter().position(is_it) else {
            let near = starting(heard, note.start - 0.3, note.start + 0.3);
            panic!("{note:?} was not played; near it were {near:?}");
        };
        unmatched.remove(index);
    }
    assert_eq!(unmatched, [], "these were not promised");
}
