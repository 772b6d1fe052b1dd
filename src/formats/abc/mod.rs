//! A sheet in ABC notation, as `abc2midi` and `abcm2ps` read it.
//!
//! A staff holds one chord at a time, so a voice whose notes overlap takes several.

mod grid;
mod staff;

use std::fmt::Write;

use super::Sheet;
use super::signature::Signature;
use crate::midi::Channel;
use grid::{Bar, Grid};
use staff::{Chord, Engraver};

pub(crate) struct Written {
    pub text: String,
    /// Notes that start where notation has no place, and were moved to the nearest.
    pub moved: usize,
    /// Pitches between the keys, written as the nearest key.
    pub out_of_tune: usize,
}

pub(crate) fn write(sheet: &Sheet) -> Result<Written, String> {
    let bars = Bar::all(sheet)?;
    let signature = sheet.score.key.as_ref().map_or(Signature::NONE, Signature::of);
    let mut text = format!(
        "%abc-2.1\nX:1\nT:{}\nM:{}\nL:1/8\nQ:1/4={}\nK:{}\n",
        escaped(&sheet.heading()),
        sheet.score.metre,
        sheet.tempo.bpm().round(),
        signature.name(),
    );
    let mut voices = sheet.voices();
    if voices.is_empty() {
        voices.push(0);
    }
    let (mut moved, mut number) = (0, 0);
    for voice in voices {
        let sounds: Vec<_> = sheet.sounds().filter(|sound| sound.voice == voice).collect();
        let grid = Grid::fitting(&sounds, &bars);
        moved += sounds.iter().filter(|sound| grid.snap(sound.start) != sound.start).count();
        let channel = sounds.first().map_or(Channel::FIRST, |sound| sound.channel);
        for chords in staff::staves(&sounds, &grid) {
            number += 1;
            let clef = Chord::clef(&chords);
            let _ = writeln!(text, "V:{number} name=\"Voice {}\" clef={clef}", voice + 1);
            let _ = writeln!(text, "%%MIDI channel {}\n%%MIDI chordattack 0", channel.get());
            if let Some(program) = sheet.programs.get(voice).filter(|_| !sounds.is_empty()) {
                let _ = writeln!(text, "%%MIDI program {program}");
            }
            Engraver::new(&mut text, signature, &chords).engrave(&bars, number == 1);
        }
    }
    let out_of_tune = sheet.score.sounds.iter().filter(|sound| sound.pitch.detune != 0).count();
    Ok(Written { text, moved, out_of_tune })
}

/// Text in which nothing starts a comment, an escape, an entity or a change of font.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\u005c").replace('%', r"\u0025").replace('&', r"\u0026").replace('$', "$$")
}
