//! The presets that come with Budwood, for the editor's menu and for `--preset`.

use super::{Preset, PresetError};
use crate::text::fold;

/// A preset's name, and its parameters as they are typed.
pub(crate) type Named = (&'static str, &'static [(&'static str, &'static str)]);

const DEFAULT_PRESET: &str = "Default";

const HOLD: (&str, &str) = ("system", "temporizator");
const RHYTHM: (&str, &str) = ("system", "rhythmic");
const HARMONY: (&str, &str) = ("system", "harmonizator");
const NO_ECHOES: (&str, &str) = ("ornament", "100");
const EVERY_NOTE: (&str, &str) = ("k", "128");
const FIT: (&str, &str) = ("fit", "added notes");
const KEEP: (&str, &str) = ("ending", "keep");
const SIXTEEN_BARS: (&str, &str) = ("length", "16");
const FILLS: (&str, &str) = ("fills", "4");
/// Near the shares that songwriters use them when they vary a repeat.
const AS_A_WRITER: (&str, &str) = ("mix", "steps=16 pitch=38 timing=46");
const DRUMS: (&str, &str) = ("scale", "drums");
const PAPER: (&str, &str) = ("growth", "paper");
const NATURAL: (&str, &str) = ("length", "natural");
const HIRAJOSHI: (&str, &str) = ("scale", "hirajoshi");
const ON_A: (&str, &str) = ("root", "a");
const BELOW_MIDDLE_C: (&str, &str) = ("octave", "-1");

#[rustfmt::skip]
pub(crate) const PRESETS: [(&str, &[Named]); 5] = [
    ("Melodies", &[
        (DEFAULT_PRESET, &[]),
        ("Songwriter", &[AS_A_WRITER, ("ornament", "84"), ("k", "10"), ("spread", "7"), FIT]),
        ("Light touches", &[("k", "5"), NO_ECHOES, ("spread", "7"), FIT]),
        ("Thirds above a melody", &[HARMONY, ("chord", "0 2"), NO_ECHOES, EVERY_NOTE, FIT]),
        ("Sixths below a melody", &[HARMONY, ("chord", "0 -5"), NO_ECHOES, EVERY_NOTE, FIT]),
        ("Folk turns", &[("chord", "0 1 0 -1"), NO_ECHOES, ("k", "8"), ("spread", "4"), FIT]),
        ("Call and answer", &[HOLD, ("ornament", "-100"), ("k", "6"), ("spread", "7"), FIT]),
        ("Long notes", &[HOLD, ("max-hold", "6"), NO_ECHOES, ("k", "12"), FIT]),
        ("Never the same twice", &[("mode", "colored"), ("k", "6"), ("evolve", "1"), FIT]),
    ]),
    ("Chords", &[
        ("Gated pad", &[RHYTHM, ("rhythm", "x.xx.xx.x.xx.x.x"), NO_ECHOES, EVERY_NOTE, ("gate", "45"), FIT]),
        ("House stabs", &[RHYTHM, ("rhythm", "x..x..x...x..x.."), NO_ECHOES, EVERY_NOTE, ("gate", "35"), FIT]),
        ("Offbeat chops", &[RHYTHM, ("rhythm", ".x"), ("rate", "1/8"), NO_ECHOES, EVERY_NOTE, ("gate", "25"), FIT]),
        ("Broken chords", &[("rate", "1/8"), ("ring", "on"), NO_ECHOES, EVERY_NOTE, FIT]),
        ("Plucked sixteenths", &[NO_ECHOES, EVERY_NOTE, ("gate", "50"), FIT]),
        ("Harp triplets", &[("rate", "1/16T"), ("ring", "on"), ("chord", "0 2 4 7 9 11"), ("spread", "24"), NO_ECHOES, FIT]),
    ]),
    ("Bass and drums", &[
        ("Octave bass", &[("chord", "0 7"), NO_ECHOES, ("k", "20"), ("gate", "80"), FIT]),
        ("Bass fills", &[("chord", "0 4 6 7"), ("ornament", "-30"), ("k", "8"), ("spread", "7"), FIT]),
        ("Rolling bass", &[RHYTHM, ("rhythm", "x.xx"), NO_ECHOES, ("k", "32"), ("gate", "70"), FIT]),
        ("Drum ratchets", &[RHYTHM, DRUMS, ("rhythm", "xx"), ("rate", "1/32"), NO_ECHOES, ("k", "10")]),
        ("Trap rolls", &[RHYTHM, DRUMS, ("rhythm", "xxx"), ("rate", "1/32T"), ("mode", "colored"), NO_ECHOES, ("k", "3")]),
        ("Ghost notes", &[HARMONY, DRUMS, ("voices", "2"), NO_ECHOES, ("k", "14")]),
        ("Drop-outs", &[RHYTHM, ("rhythm", "none"), NO_ECHOES, ("k", "8"), FIT]),
    ]),
    ("Whole parts", &[
        ("Build to the root", &[("shape", "build"), ("ending", "resolve"), ("dynamics", "50"), ("k", "24"), SIXTEEN_BARS, FIT]),
        ("Walking the chords", &[("fit", "root"), FILLS, ("k", "0")]),
        ("Fill every four bars", &[DRUMS, FILLS, SIXTEEN_BARS, ("dynamics", "50"), ("k", "0")]),
        ("Whole song, lightly", &[AS_A_WRITER, NO_ECHOES, ("k", "3"), ("spread", "2"), KEEP, FIT]),
    ]),
    ("From the paper", &[
        ("The temporizator", &[HOLD, PAPER, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
        ("The rhythmic system", &[RHYTHM, ("rhythm", "xx..x."), PAPER, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
        ("The harmonizator", &[HARMONY, ("chord", "0 5 -7"), PAPER, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
        ("The arpeggiator", &[PAPER, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
    ]),
];

/// An entry of [`PRESETS`]. Default is a new instance; the others start from the neutral values.
pub(crate) fn preset(name: &str, values: &[(&str, &str)]) -> Result<Preset, PresetError> {
    if name == DEFAULT_PRESET {
        Ok(Preset::of_new_instance())
    } else {
        Preset::from_text_values(values)
    }
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    all().map(|&(name, _)| name)
}

/// In any letter case, and with or without its spaces and hyphens.
pub(crate) fn find(name: &str) -> Option<Named> {
    let name = fold(name);
    all().copied().find(|(its_name, _)| fold(its_name) == name)
}

fn all() -> impl Iterator<Item = &'static Named> {
    PRESETS.iter().flat_map(|&(_, presets)| presets)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::{Fit, Growth, ScaleChoice, Settings};

    #[test]
    fn every_preset_is_found_by_its_name_and_fits_unless_it_is_for_drums_or_from_the_paper() {
        for &(name, values) in all() {
            assert_eq!(find(&name.to_uppercase()), Some((name, values)));
            let settings = preset(name, values).unwrap().applied_to(&Settings::NEUTRAL);
            let fits = settings.scale != ScaleChoice::Drums && settings.growth != Growth::Paper;
            assert_eq!(settings.fit != Fit::Off, fits, "{name}");
        }
    }
}
