//! The harmonizator's ornament: a note becomes a chord, with a voice for each of its degrees.

use std::sync::Arc;

use super::{Hearing, Pitches, Proposal, Rule, ornament};
use crate::operad::{ColoredPattern, Degree, Error, MultiPattern, Node};
use crate::phrase::fit::{Degrees, Fitting};
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Effect, Leaf, Ornament};
use crate::phrase::routing::Voices;
use crate::phrase::sounding::Sounding;
use crate::phrase::theme::Tone;
use crate::phrase::{GrownNote, Kind};
use crate::settings::Settings;
use crate::time::{Span, Ticks};

/// The velocity of the added voices, in percent of the first's.
const SOFTER: u8 = 85;

pub(super) struct Harmony {
    degrees: Vec<Degree>,
    intervals: Degrees,
    pattern: Arc<MultiPattern>,
}

impl Harmony {
    pub fn new(settings: &Settings) -> Result<Self, Error> {
        let chord = settings.chord();
        let intervals = Degrees::new(chord.0.iter().map(|degree| degree.0));
        Ok(Self { intervals, pattern: MultiPattern::chord(&chord)?.into(), degrees: chord.0 })
    }

    /// The added voices are tones of the chord, and move when it changes under a long note.
    fn sound_on_chords(&self, sounding: &mut Sounding, fitting: &Fitting, chord: &[&Tone]) {
        let (leaf, melody) = (sounding.leaf, sounding.note(chord[0], 0));
        let mut home = fitting.home(leaf, Span::new(melody.at, melody.end));
        let mut part = melody;
        loop {
            let before = |degree| self.line_so_far(sounding, fitting, degree, part.at);
            let pitches =
                self.intervals.together(fitting, fitting.palette(leaf, home), chord[0], before);
            let added = self.degrees.iter().filter(|degree| degree.0 != 0);
            let clashes = added.filter_map(|degree| {
                fitting.clash(leaf, pitches.of(degree.0)?, Span::new(home, melody.end))
            });
            let change = clashes.min();
            for (voice, &Degree(degree)) in self.degrees.iter().enumerate() {
                let Some(pitch) = pitches.of(degree) else { continue };
                let note = match degree {
                    0 if part.at == melody.at => melody,
                    0 => continue,
                    _ => GrownNote {
                        end: change.unwrap_or(melody.end),
                        ..sounding.at_pitch(part, pitch)
                    },
                };
                let note = GrownNote { voices: Voices::only(voice), ..note };
                sounding.add(if voice == 0 { note } else { sounding.softened(note, SOFTER) });
            }
            let Some(change) = change.filter(|&change| melody.end - change >= Ticks::EIGHTH) else {
                break;
            };
            (home, part) = (change, GrownNote { at: change, start: change, ..melody });
        }
        for tone in &chord[1..] {
            sounding.add_lower(tone, 0);
        }
    }

    /// The pitch that the voice of `degree` has just had, if it was heard within a beat of `now`.
    fn line_so_far(
        &self,
        sounding: &Sounding,
        fitting: &Fitting,
        degree: i64,
        now: Ticks,
    ) -> Option<i64> {
        let voice = Voices::only(self.degrees.iter().position(|other| other.0 == degree)?);
        let mut recent = sounding.earlier_notes().rev().take(2 * self.degrees.len());
        let last = recent.find(|note| note.kind == Kind::Harmony && note.voices == voice)?;
        (last.end + sounding.layout.theme.metre.beat() >= now).then(|| fitting.pitch_of_note(last))
    }
}

impl Rule for Harmony {
    fn kind(&self) -> Kind {
        Kind::Harmony
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        ornament::definition(&self.pattern, voices)
    }

    fn voices(&self) -> usize {
        self.pattern.multiplicity()
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        ornament::sprout(layout, leaf, node, || layout.held(leaf), out)
    }

    fn sound(&self, sounding: &mut Sounding, chord: &[&Tone], _: Ornament) {
        if let Some(fitting) = &sounding.layout.fitting {
            return self.sound_on_chords(sounding, fitting, chord);
        }
        for (voice, degree) in self.degrees.iter().enumerate() {
            let note =
                GrownNote { voices: Voices::only(voice), ..sounding.note(chord[0], degree.0) };
            sounding.add(if voice == 0 { note } else { sounding.softened(note, SOFTER) });
        }
        for tone in &chord[1..] {
            sounding.add_lower(tone, self.degrees[0].0);
        }
    }

    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        ornament::appeal_on_beats(layout, proposal)
    }

    fn hearing(&self, layout: &Layout) -> Hearing {
        let pitches = if layout.timing.pushes() { Pitches::CheckedOnce } else { Pitches::Checked };
        Hearing { pitches, lengths: false }
    }
}
