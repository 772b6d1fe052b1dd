//! A sheet in ABC notation, as `abc2midi` and `abcm2ps` read it.
//!
//! A staff holds one chord at a time, so a voice whose notes overlap takes several.

mod grid;
mod labels;
mod lines;
mod staff;

use std::fmt::Write;

use super::signature::Signature;
use super::{Sheet, Tracks};
use crate::score::chord_changes;
pub(crate) use grid::TooManyBars;
use grid::{Bar, Grid};
use labels::Labels;
use staff::{Chord, Engraver};

pub(crate) struct Written {
    pub text: String,
    /// Notes that start where notation has no place, and were moved to the nearest.
    pub moved: usize,
    /// Pitches between the keys, written as the nearest key.
    pub out_of_tune: usize,
}

pub(crate) fn write(sheet: &Sheet) -> Result<Written, TooManyBars> {
    let bars = Bar::all(sheet)?;
    let signature = sheet.score.key.as_ref().map_or(Signature::NONE, Signature::of);
    let mut text = format!(
        "%abc-2.1\n%%linewarn 0\nX:1\nT:{}\nM:{}\nL:1/8\nQ:1/4={}\nK:{}\n",
        escaped(&sheet.heading()),
        sheet.score.metre,
        sheet.tempo.bpm().round(),
        signature.name(),
    );
    // `None` is all voices together.
    let voices = match (sheet.tracks, sheet.voices()) {
        (Tracks::PerVoice, voices) if !voices.is_empty() => voices.into_iter().map(Some).collect(),
        _ => vec![None],
    };
    let (mut moved, mut staves) = (0, Vec::new());
    let mut labels = Labels::new();
    for voice in voices {
        let changes: Vec<_> = chord_changes(&sheet.score.chords, sheet.score.length)
            .filter(|_| staves.is_empty())
            .collect();
        let sounds: Vec<_> =
            sheet.sounds().filter(|sound| voice.is_none_or(|it| it == sound.voice)).collect();
        let grid = Grid::fitting(&sounds, &Vec::from_iter(changes.iter().map(|it| it.0)), &bars);
        labels.extend(changes.into_iter().map(|(at, name)| (grid.snap(at), name)));
        moved += sounds.iter().filter(|sound| grid.snap(sound.start) != sound.start).count();
        let channel = sounds.first().map(|sound| sound.channel);
        staves.extend(staff::staves(&sounds, &grid).into_iter().map(|it| (voice, channel, it)));
    }
    let breaks = lines::breaks(&bars, &labels, staves.iter().flat_map(|(.., chords)| chords));
    for ((voice, channel, chords), number) in staves.iter().zip(1..) {
        let clef = Chord::clef(chords);
        let name = voice.map(|voice| format!(" name=\"Voice {}\"", voice + 1));
        let _ = writeln!(text, "V:{number}{} clef={clef}", name.unwrap_or_default());
        if let Some(channel) = channel {
            let _ = writeln!(text, "%%MIDI channel {}\n%%MIDI chordattack 0", channel.get());
            if let Some(program) = sheet.programs.get(voice.unwrap_or(0)) {
                let _ = writeln!(text, "%%MIDI program {program}");
            }
        }
        let labels = std::mem::take(&mut labels);
        if !labels.is_empty() {
            // Otherwise `abc2midi` plays an accompaniment.
            text.push_str("%%MIDI gchordoff\n");
        }
        Engraver::new(&mut text, signature, chords, &labels, &breaks).engrave(&bars, number == 1);
    }
    let out_of_tune = sheet.score.sounds.iter().filter(|sound| sound.pitch.detune != 0).count();
    Ok(Written { text, moved, out_of_tune })
}

/// Text in which nothing starts a comment, an escape, an entity or a change of font.
fn escaped(text: &str) -> String {
    text.replace('\\', r"\u005c").replace('%', r"\u0025").replace('&', r"\u0026").replace('$', "$$")
}
