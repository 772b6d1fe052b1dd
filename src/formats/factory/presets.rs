//! The factory presets, by job.

use super::{FactoryPreset, Job};
use crate::capture::Part;

type Value = (&'static str, &'static str);

const HOLD: Value = ("system", "temporizator");
const RHYTHM: Value = ("system", "rhythmic");
const HARMONY: Value = ("system", "harmonizator");
const NO_ECHOES: Value = ("ornament", "100");
const EVERY_NOTE: Value = ("k", "128");
/// A section's last note is grown on like any other.
const TO_THE_END: Value = ("ending", "free");
const SIXTEENTHS: Value = ("rate", "1/16");
const EIGHTHS: Value = ("rate", "1/8");
const UPWARDS: Value = ("order", "up");
const AS_PLAYED: Value = ("k", "0");
const SIXTEEN_BARS: Value = ("length", "16");
const FILLS: Value = ("fills", "4");
/// Near the shares that songwriters use them when they vary a repeat.
const AS_A_WRITER: Value = ("mix", "steps=16 pitch=38 timing=46");
/// A riff follows the chords, and a line that was written over them stays.
const ON_THE_ROOTS: Value = ("fit", "root");
const DRUMS: Value = ("scale", "drums");
const ON_THE_HATS: Value = ("drum", "hats");
const PAPER: Value = ("growth", "paper");
const UNFITTED: Value = ("fit", "off");
const NATURAL: Value = ("length", "natural");
const HIRAJOSHI: Value = ("scale", "hirajoshi");
const ON_A: Value = ("root", "a");
const BELOW_MIDDLE_C: Value = ("octave", "-1");

/// Arpeggio is a new instance's System, so a preset that wants it alone says so.
const NO_PLAYER: Value = ("player", "0");
const THE_PLAYER: Value = ("player", "95");

const ANY: &[Part] = &Part::ALL;
const LINES: &[Part] = &[Part::Melody, Part::Bass];
const MELODY: &[Part] = &[Part::Melody];
const BASS: &[Part] = &[Part::Bass];
const KEYS: &[Part] = &[Part::Keys];
const BEAT: &[Part] = &[Part::Drums];

const fn preset(
    name: &'static str,
    parts: &'static [Part],
    description: &'static str,
    typed: &'static [Value],
) -> FactoryPreset {
    FactoryPreset { name, parts, description, typed }
}

#[rustfmt::skip]
pub(crate) static JOBS: [Job; 6] = [
    Job { name: "Vary a melody", presets: &[
        preset("Default", ANY, "A player's next take, as in a new Budwood.", &[]),
        preset("Songwriter", MELODY, "Changes a few pitches and timings, as a writer does in a second verse.",
            &[AS_A_WRITER, ("ornament", "84"), ("k", "10"), ("spread", "7"), TO_THE_END]),
        preset("Light touches", MELODY, "A few passing notes and pickups, and otherwise the melody as it is.",
            &[("mix", "steps"), NO_ECHOES, ("k", "6"), ("spread", "2")]),
        preset("Folk turns", MELODY, "Winds a few notes round the ones above and below.",
            &[NO_PLAYER, ("chord", "0 1 0 -1"), NO_ECHOES, ("k", "6"), ("spread", "4")]),
        preset("Call and answer", ANY, "The melody as it is, and then an answer made from it.",
            &[THE_PLAYER, ("shape", "answer"), ("mix", "steps=16 pitch=60 timing=30"), ("ornament", "-50"), ("k", "6"), ("spread", "4")]),
        preset("Long notes", LINES, "Holds notes over the ones after them, for a calmer line.",
            &[HOLD, ("max-hold", "6"), NO_ECHOES, ("k", "12")]),
        preset("Never the same twice", ANY, "A new variation each time that the phrase comes round.",
            &[THE_PLAYER, ("mix", "steps=40 pitch=30 timing=30"), ("ornament", "40"), ("k", "12"), ("spread", "5"), ("evolve", "1")]),
        preset("Thirds above a melody", MELODY, "A second voice a third above, which rests on tones of the chord.",
            &[HARMONY, ("chord", "0 2"), NO_ECHOES, EVERY_NOTE, TO_THE_END]),
        preset("Sixths below a melody", MELODY, "A second voice a sixth below, which rests on tones of the chord.",
            &[HARMONY, ("chord", "0 -5"), NO_ECHOES, EVERY_NOTE, TO_THE_END]),
    ]},
    // A rhythm takes all of its pattern's time, so a longer one would pass over half-bar chords.
    Job { name: "Play chords", presets: &[
        preset("Gated pad", KEYS, "Chops held chords into a trance gate.",
            &[RHYTHM, ("rhythm", "x.xx.xx."), SIXTEENTHS, NO_ECHOES, EVERY_NOTE, TO_THE_END, ("gate", "45")]),
        preset("House stabs", KEYS, "Plays held chords as short, syncopated stabs.",
            &[RHYTHM, ("rhythm", "x..x..x."), SIXTEENTHS, NO_ECHOES, EVERY_NOTE, TO_THE_END, ("gate", "35")]),
        preset("Offbeat chops", KEYS, "Plays held chords between the beats, as in ska.",
            &[RHYTHM, ("rhythm", ".x"), EIGHTHS, NO_ECHOES, EVERY_NOTE, TO_THE_END, ("gate", "25")]),
        preset("Broken chords", KEYS, "Goes up and down each chord in ringing eighths.",
            &[NO_PLAYER, ("order", "up down"), EIGHTHS, ("ring", "on"), NO_ECHOES, EVERY_NOTE, TO_THE_END]),
        preset("Plucked sixteenths", KEYS, "Climbs each chord in short sixteenths, over two octaves.",
            &[NO_PLAYER, UPWARDS, ("octaves", "2"), SIXTEENTHS, NO_ECHOES, EVERY_NOTE, TO_THE_END, ("gate", "50")]),
        preset("Harp triplets", KEYS, "Sweeps up and down each chord in ringing triplets.",
            &[NO_PLAYER, ("order", "up down"), ("octaves", "3"), ("spread", "24"), ("rate", "1/16T"), ("ring", "on"), NO_ECHOES, EVERY_NOTE, TO_THE_END]),
    ]},
    Job { name: "Play bass", presets: &[
        preset("Walking the chords", BASS, "Moves a riff to each chord's root, with a walk at the end of every four bars.",
            &[ON_THE_ROOTS, FILLS, AS_PLAYED]),
        preset("Bass fills", BASS, "Follows the chords, and walks to the next root at the end of every two bars.",
            &[ON_THE_ROOTS, ("fills", "2"), ("dynamics", "30"), AS_PLAYED]),
        preset("Octave bass", BASS, "Jumps between each note and its octave in eighths, as in disco.",
            &[NO_PLAYER, ON_THE_ROOTS, ("chord", "0 7"), UPWARDS, EIGHTHS, NO_ECHOES, EVERY_NOTE, TO_THE_END, ("gate", "80")]),
        preset("Rolling bass", BASS, "Repeats each note in galloping sixteenths.",
            &[ON_THE_ROOTS, RHYTHM, ("rhythm", "x.xx"), SIXTEENTHS, NO_ECHOES, EVERY_NOTE, TO_THE_END, ("gate", "70")]),
    ]},
    Job { name: "Vary a beat", presets: &[
        preset("Fill every four bars", ANY, "Sixteen bars of the part, with four different fills.",
            &[FILLS, SIXTEEN_BARS, ("dynamics", "50"), AS_PLAYED]),
        preset("Ghost notes", BEAT, "Adds soft hits of the beat's own drums under the hi-hat.",
            &[HARMONY, DRUMS, ON_THE_HATS, ("voices", "2"), NO_ECHOES, ("k", "12")]),
        preset("Drum ratchets", BEAT, "Breaks a few hits into quick repeats.",
            &[RHYTHM, DRUMS, ("rhythm", "xx"), ("rate", "1/32"), NO_ECHOES, ("k", "8")]),
        preset("Trap rolls", BEAT, "Fast hi-hat rolls that come back in the same places.",
            &[RHYTHM, DRUMS, ON_THE_HATS, ("rhythm", "xxx"), ("rate", "1/32T"), ("mode", "colored"), NO_ECHOES, ("k", "3")]),
    ]},
    Job { name: "Shape a part", presets: &[
        preset("Build to the root", ANY, "Sixteen bars that start sparse, fill up, and end on the last chord's root.",
            &[("shape", "build"), ("ending", "resolve"), ("dynamics", "50"), ("k", "24"), SIXTEEN_BARS]),
        preset("Verse with a bridge", ANY, "Sixteen bars in AABA form: the seed, a variation, a contrast and a return.",
            &[THE_PLAYER, ("shape", "aaba"), AS_A_WRITER, ("ornament", "84"), ("k", "14"), ("spread", "7"), SIXTEEN_BARS]),
        preset("Breakdown", ANY, "Keeps only the strongest notes, for an intro or a quiet verse.",
            &[("thin", "60"), AS_PLAYED]),
        preset("Drop-outs", ANY, "Leaves a few notes out, and others with each Variation.",
            &[RHYTHM, ("rhythm", "none"), NO_ECHOES, ("k", "8")]),
        preset("Whole song, lightly", ANY, "Each section plain at first, and bolder when it returns.",
            &[THE_PLAYER, ("input", "while playing"), AS_A_WRITER, NO_ECHOES, ("k", "7"), ("spread", "2"), ("arrange", "on")]),
    ]},
    Job { name: "From the paper", presets: &[
        preset("The temporizator", MELODY, "The paper's Stretch, in its scale and at its own length.",
            &[HOLD, PAPER, UNFITTED, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
        preset("The rhythmic system", MELODY, "The paper's Rhythm, in its scale and at its own length.",
            &[RHYTHM, ("rhythm", "xx..x."), PAPER, UNFITTED, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
        preset("The harmonizator", MELODY, "The paper's Harmony, in its scale and at its own length.",
            &[HARMONY, ("chord", "0 5 -7"), PAPER, UNFITTED, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
        preset("The arpeggiator", MELODY, "The paper's Arpeggio, in its scale and at its own length.",
            &[PAPER, UNFITTED, NATURAL, HIRAJOSHI, ON_A, BELOW_MIDDLE_C]),
    ]},
];
