//! Turns degrees that are struck together into notes.

use super::degrees::Degrees;
use super::fitting::Fitting;
use super::sounding::Sounding;
use crate::capture::Part;
use crate::operad::Degree;
use crate::phrase::analysis::{Tone, make_mud};
use crate::phrase::taste;
use crate::phrase::terms::{GrownNote, Kind, Voices};
use crate::time::{Span, Ticks};

/// A degree for each voice, counted from the note that they are struck on.
pub(crate) struct Voicing {
    degrees: Vec<Degree>,
    intervals: Degrees,
}

impl Voicing {
    pub fn new(degrees: Vec<Degree>) -> Self {
        Self { intervals: Degrees::new(degrees.iter().map(|degree| degree.0)), degrees }
    }

    /// Strikes them on the top note of `chord`.
    pub fn strike(&self, sounding: &mut Sounding, chord: &[&Tone]) {
        let first = sounding.out.len();
        self.strike_all(sounding, chord);
        if sounding.layout.theme.played_as.is_some() {
            leave_out_mud(sounding, first, chord);
        }
    }

    fn strike_all(&self, sounding: &mut Sounding, chord: &[&Tone]) {
        if let Some(fitting) = &sounding.layout.fitting {
            return self.sound_on_chords(sounding, fitting, chord);
        }
        for (voice, degree) in self.degrees.iter().enumerate() {
            let note =
                GrownNote { voices: Voices::only(voice), ..sounding.note(chord[0], degree.0) };
            sounding.add(if voice == 0 {
                note
            } else {
                sounding.softened(note, taste::velocity::HARMONY)
            });
        }
        for tone in &chord[1..] {
            sounding.add_lower(tone, self.degrees[0].0);
        }
    }

    /// The added voices are tones of the chord, and move when it changes under a long note.
    fn sound_on_chords(&self, sounding: &mut Sounding, fitting: &Fitting, chord: &[&Tone]) {
        let (leaf, melody) = (sounding.leaf, sounding.note(chord[0], 0));
        let mut home = fitting.home(leaf, Span::new(melody.at, melody.end));
        let is_sung =
            fitting.theme.played_as == Some(Part::Melody) && self.intervals.is_a_second_voice();
        let mut part = melody;
        loop {
            let before = |degree| self.line_so_far(sounding, fitting, degree, part.at);
            let palette = fitting.palette(leaf, home);
            let pitches = if is_sung {
                self.intervals.in_parallel(
                    fitting,
                    palette,
                    chord[0],
                    melody.end - melody.at > Ticks::EIGHTH,
                )
            } else {
                self.intervals.together(fitting, palette, chord[0], before)
            };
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
                        ..fitting.note_at_pitch(part, pitch)
                    },
                };
                let note = GrownNote { voices: Voices::only(voice), ..note };
                sounding.add(if voice == 0 {
                    note
                } else {
                    sounding.softened(note, taste::velocity::HARMONY)
                });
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

/// Takes away those of the notes from number `first` on that were added to `chord`, and make mud.
fn leave_out_mud(sounding: &mut Sounding, first: usize, chord: &[&Tone]) {
    let layout = sounding.layout;
    let own = Vec::from_iter(chord.iter().map(|it| layout.pitch_of(&sounding.note(it, 0))));
    let mut kept = own.clone();
    let mut notes = sounding.out.split_off(first);
    notes.retain(|note| {
        let pitch = layout.pitch_of(note);
        let is_clear = own.contains(&pitch) || kept.iter().all(|&it| !make_mud(it, pitch));
        kept.extend(is_clear.then_some(pitch));
        is_clear
    });
    sounding.out.extend(notes);
}
