//! What comes with Budwood: presets, example seeds, and the names of chords and rhythms.

use crate::capture::{Seed, SeedError};
use crate::formats::midi::{MidiError, MidiFile};
use crate::formats::{Preset, PresetError};
use crate::phrase::Kind;
use crate::settings::System;
use crate::time::Metre;

/// A preset's name, and its parameters as they are typed.
pub(super) type Named = (&'static str, &'static [(&'static str, &'static str)]);

const DEFAULT_PRESET: &str = "Default";

const HOLD: (&str, &str) = ("system", "temporizator");
const RHYTHM: (&str, &str) = ("system", "rhythmic");
const HARMONY: (&str, &str) = ("system", "harmonizator");
const NO_ECHOES: (&str, &str) = ("ornament", "100");
const EVERY_NOTE: (&str, &str) = ("k", "128");
const DRUMS: (&str, &str) = ("scale", "drums");
const PAPER: (&str, &str) = ("growth", "paper");
const NATURAL: (&str, &str) = ("length", "natural");
const HIRAJOSHI: (&str, &str) = ("scale", "hirajoshi");
const ON_A: (&str, &str) = ("root", "a");
const BELOW_MIDDLE_C: (&str, &str) = ("octave", "-1");

#[rustfmt::skip]
pub(super) const PRESETS: [(&str, &[Named]); 4] = [
    ("Melodies", &[
        (DEFAULT_PRESET, &[]),
        ("Light touches", &[("k", "5"), NO_ECHOES, ("spread", "7")]),
        ("Thirds above a melody", &[HARMONY, ("chord", "0 2"), NO_ECHOES, EVERY_NOTE]),
        ("Sixths below a melody", &[HARMONY, ("chord", "0 -5"), NO_ECHOES, EVERY_NOTE]),
        ("Folk turns", &[("chord", "0 1 0 -1"), NO_ECHOES, ("k", "8"), ("spread", "4")]),
        ("Call and answer", &[HOLD, ("ornament", "-100"), ("k", "6"), ("spread", "7")]),
        ("Long notes", &[HOLD, ("max-hold", "6"), NO_ECHOES, ("k", "12")]),
        ("Never the same twice", &[("mode", "colored"), ("k", "6"), ("evolve", "1")]),
    ]),
    ("Chords", &[
        ("Gated pad", &[RHYTHM, ("rhythm", "x.xx.xx.x.xx.x.x"), NO_ECHOES, EVERY_NOTE, ("gate", "45")]),
        ("House stabs", &[RHYTHM, ("rhythm", "x..x..x...x..x.."), NO_ECHOES, EVERY_NOTE, ("gate", "35")]),
        ("Offbeat chops", &[RHYTHM, ("rhythm", ".x"), ("rate", "1/8"), NO_ECHOES, EVERY_NOTE, ("gate", "25")]),
        ("Broken chords", &[("rate", "1/8"), ("ring", "on"), NO_ECHOES, EVERY_NOTE]),
        ("Plucked sixteenths", &[NO_ECHOES, EVERY_NOTE, ("gate", "50")]),
        ("Harp triplets", &[("rate", "1/16T"), ("ring", "on"), ("chord", "0 2 4 7 9 11"), ("spread", "24"), NO_ECHOES]),
    ]),
    ("Bass and drums", &[
        ("Octave bass", &[("chord", "0 7"), NO_ECHOES, ("k", "20"), ("gate", "80")]),
        ("Bass fills", &[("chord", "0 4 6 7"), ("ornament", "-30"), ("k", "8"), ("spread", "7")]),
        ("Rolling bass", &[RHYTHM, ("rhythm", "x.xx"), NO_ECHOES, ("k", "32"), ("gate", "70")]),
        ("Drum ratchets", &[RHYTHM, DRUMS, ("rhythm", "xx"), ("rate", "1/32"), NO_ECHOES, ("k", "10")]),
        ("Trap rolls", &[RHYTHM, DRUMS, ("rhythm", "xxx"), ("rate", "1/32T"), ("mode", "colored"), NO_ECHOES, ("k", "3")]),
        ("Ghost notes", &[HARMONY, DRUMS, ("voices", "2"), NO_ECHOES, ("k", "14")]),
        ("Drop-outs", &[RHYTHM, ("rhythm", "none"), NO_ECHOES, ("k", "8")]),
    ]),
    ("From the paper", &[
        ("The temporizator", &[HOLD, PAPER, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
        ("The rhythmic system", &[RHYTHM, ("rhythm", "xx..x."), PAPER, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
        ("The harmonizator", &[HARMONY, ("chord", "0 5 -7"), PAPER, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
        ("The arpeggiator", &[PAPER, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
    ]),
];

/// An entry of [`PRESETS`]. Default is a new instance; the others start from the neutral values.
pub(super) fn preset(name: &str, values: &[(&str, &str)]) -> Result<Preset, PresetError> {
    if name == DEFAULT_PRESET {
        Ok(Preset::of_new_instance())
    } else {
        Preset::from_text_values(values)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Example {
    Played(&'static [u8]),
    Written(&'static str),
}

pub(super) const EXAMPLES: [(&str, Example); 11] = [
    ("Synth hook", Example::Played(include_bytes!("../../examples/hook.mid"))),
    ("Pad chords", Example::Played(include_bytes!("../../examples/pads.mid"))),
    ("Bass line", Example::Played(include_bytes!("../../examples/bass.mid"))),
    ("Drum beat", Example::Played(include_bytes!("../../examples/drums.mid"))),
    ("Swung melody", Example::Played(include_bytes!("../../examples/swing.mid"))),
    ("Loose playing", Example::Played(include_bytes!("../../examples/loose.mid"))),
    ("Waltz", Example::Played(include_bytes!("../../examples/waltz.mid"))),
    ("Paper: temporizator", Example::Written("0 2 . 1 . 0 4")),
    ("Paper: rhythmic", Example::Written("1 . 0 1 1 . 2")),
    ("Paper: harmonizator", Example::Written("2 1 0 2 . 1 . 0 .")),
    ("Paper: arpeggiator", Example::Written("0 . 2 1 3 . 1")),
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
    pub fn seed(self) -> Result<Seed, ExampleError> {
        Ok(match self {
            Self::Played(bytes) => MidiFile::parse(bytes)?.seed(4)?,
            Self::Written(pattern) => Seed::written(pattern, Metre::COMMON)?,
        })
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

/// A system by what it does, since its name in the paper tells a musician little.
pub(super) fn system_name(system: System) -> &'static str {
    kind_name(system.kind())
}

pub(super) fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Seed => "Seed",
        Kind::Echo => "Echo",
        Kind::Hold => "Hold",
        Kind::Rhythm => "Rhythm",
        Kind::Harmony => "Harmony",
        Kind::Arpeggio => "Arpeggio",
        Kind::Custom => "Custom",
    }
}
