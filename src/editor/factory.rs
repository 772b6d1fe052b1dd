//! What comes with Budwood: example seeds with their chords, and the names of chords and rhythms.

use crate::capture::{Seed, SeedError};
use crate::document::LoadedPreset;
use crate::formats::factory;
use crate::formats::midi::{MidiError, MidiFile};
use crate::harmony::Progression;
use crate::settings::Settings;
use crate::time::Metre;

#[derive(Clone, Copy)]
pub(super) struct Example {
    notes: Notes,
    chords: Option<&'static str>,
    /// It is one bar that is meant to move with the chords.
    pub is_a_riff: bool,
}

#[derive(Clone, Copy)]
enum Notes {
    Played(&'static [u8]),
    Written(&'static str),
}

/// A clip of `examples/`, with the chords that lie beside it.
macro_rules! with_chords {
    ($name:literal) => {
        Example {
            chords: Some(include_str!(concat!("../../examples/", $name, "-chords.txt"))),
            ..Example::of(Notes::Played(include_bytes!(concat!("../../examples/", $name, ".mid"))))
        }
    };
}

pub(super) const EXAMPLES: [(&str, Example); 11] = [
    ("Synth hook", with_chords!("hook")),
    ("Pad chords", with_chords!("pads")),
    ("Bass line", Example { is_a_riff: true, ..with_chords!("bass") }),
    ("Drum beat", Example::of(Notes::Played(include_bytes!("../../examples/drums.mid")))),
    ("Swung melody", with_chords!("swing")),
    ("Loose playing", with_chords!("loose")),
    ("Waltz", with_chords!("waltz")),
    ("Paper: temporizator", Example::of(Notes::Written("0 2 . 1 . 0 4"))),
    ("Paper: rhythmic", Example::of(Notes::Written("1 . 0 1 1 . 2"))),
    ("Paper: harmonizator", Example::of(Notes::Written("2 1 0 2 . 1 . 0 ."))),
    ("Paper: arpeggiator", Example::of(Notes::Written("0 . 2 1 3 . 1"))),
];

/// Why an example gives no seed.
#[derive(Debug, thiserror::Error)]
pub(super) enum ExampleError {
    #[error(transparent)]
    Played(#[from] MidiError),
    #[error(transparent)]
    Written(#[from] SeedError),
}

impl Example {
    const fn of(notes: Notes) -> Self {
        Self { notes, chords: None, is_a_riff: false }
    }

    pub fn seed(self) -> Result<Seed, ExampleError> {
        Ok(match self.notes {
            Notes::Played(bytes) => MidiFile::parse(bytes)?.seed(4)?,
            Notes::Written(pattern) => Seed::written(pattern, Metre::COMMON)?,
        })
    }

    /// Its label tells it from the same chords typed for the song.
    pub fn progression(self) -> Option<Progression> {
        Progression::parse(&format!("[Example] {}", self.chords?.trim())).ok()
    }
}

/// In degrees of a seven-note scale.
pub(super) const CHORDS: [(&str, &str); 14] = [
    ("Triad", "0 2 4"),
    ("Triad, falling", "0 -3 -5"),
    ("Triad and octave", "0 2 4 7"),
    ("Two-octave triad", "0 2 4 7 9 11"),
    ("Open triad", "0 4 9"),
    ("Seventh", "0 2 4 6"),
    ("Ninth", "0 2 4 6 8"),
    ("Suspended", "0 3 4"),
    ("Power chord", "0 4 7"),
    ("Third above", "0 2"),
    ("Sixth below", "0 -5"),
    ("Octave", "0 7"),
    ("Turn", "0 1 0 -1"),
    ("Run", "0 1 2 3"),
];

pub(super) const RHYTHMS: [(&str, &str); 10] = [
    ("Skip", "xx.x."),
    ("Roll", "xx"),
    ("Gallop", "x.xx"),
    ("Reverse gallop", "xxx."),
    ("Dotted", "x..x"),
    ("Offbeat", ".x"),
    ("Tresillo", "x..x..x."),
    ("Cinquillo", "x.xx.xx."),
    ("Son clave", "x..x..x...x.x..."),
    ("Remove the note", "none"),
];

/// What makes a phrase other than a player's take: its preset, or its system by what that does.
pub(super) fn treatment_name<'a>(
    settings: &Settings,
    preset: Option<&'a LoadedPreset>,
) -> Option<&'a str> {
    let preset =
        preset.filter(|it| it.is_unchanged_in(settings) && it.name != factory::DEFAULT.name);
    let system = if settings.is_mixed() { "Mix" } else { settings.system.kind().name() };
    preset.map(|it| it.name.as_str()).or((!settings.has_a_player()).then_some(system))
}
