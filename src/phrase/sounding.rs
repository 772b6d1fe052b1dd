//! The notes of one leaf, and the means with which an ornament makes its own.

use std::cell::LazyCell;

use super::layout::Layout;
use super::leaf::Leaf;
use super::routing::Voices;
use super::theme::Tone;
use super::timing::Timing;
use super::{GrownNote, Kind};
use crate::operad::Degree;

/// The most notes of one chord that an ornament plays. The rest stay as they are.
pub(super) const WIDEST_CHORD: usize = 12;
/// In degrees, the moves that are tried on a pitch which its leaf does not allow.
const NUDGES: [i64; 5] = [0, 1, -1, 2, -2];

/// What is the same for every note of a leaf. The notes are timed from the start of its section.
pub(super) struct Sounding<'a> {
    pub layout: &'a Layout<'a>,
    pub leaf: &'a Leaf,
    pub kind: Kind,
    pub graft: Option<u32>,
    pub out: &'a mut Vec<GrownNote>,
}

impl Sounding<'_> {
    /// `tones` are the leaf's, or the highest of them.
    pub fn sound(mut self, tones: &[Tone]) {
        let Self { layout, leaf, .. } = self;
        let lower = (1..tones.len()).filter(|&index| !layout.doubles(leaf, tones, index));
        let lower = lower.map(|index| &tones[index]);
        let Some(ornament) = leaf.ornament else {
            let voices = Voices::first(layout.rules.voices());
            self.add(GrownNote { voices, ..self.note(&tones[0], 0) });
            return lower.for_each(|tone| self.add_lower(self.note(tone, 0)));
        };
        let accompanies = |tone: &Tone| {
            layout.timing != Timing::Paper
                && layout.theme.instrument.accompanies(tone, &tones[0], layout.theme.step)
        };
        let mut chord = [&tones[0]; WIDEST_CHORD];
        let mut size = 1;
        for tone in lower {
            if accompanies(tone) || size == WIDEST_CHORD {
                self.add_lower(self.note(tone, 0));
            } else {
                chord[size] = tone;
                size += 1;
            }
        }
        layout.rules[ornament.rule].sound(&mut self, &chord[..size], ornament);
    }

    /// `tone` at its own time and length, `interval` degrees away, in the first voice.
    pub fn note(&self, tone: &Tone, interval: i64) -> GrownNote {
        let Self { layout, leaf, kind, graft, .. } = *self;
        let (degree, accidental) = layout.pitch(leaf, tone, interval);
        let struck = leaf.start + layout.timing.offset(tone);
        GrownNote {
            at: leaf.entry,
            start: if leaf.entry > leaf.start { leaf.entry } else { struck },
            end: struck + tone.length,
            degree,
            accidental,
            velocity: tone.velocity,
            voices: Voices::only(0),
            is_lower: false,
            kind,
            graft,
        }
    }

    /// Added notes are played under the seed's own, so the tune stays on top.
    pub fn softened(&self, note: GrownNote, percent: u8) -> GrownNote {
        GrownNote { velocity: self.layout.timing.accented(note.velocity, percent), ..note }
    }

    pub fn add(&mut self, note: GrownNote) {
        if note.end > note.start {
            self.out.extend(note.cut(self.leaf.limit));
        }
    }

    /// Adds a note under the top one of a chord.
    pub fn add_lower(&mut self, note: GrownNote) {
        self.add(GrownNote { is_lower: true, ..note });
    }
}

impl Layout<'_> {
    /// The degree and accidental that `tone` has in `leaf`, `interval` degrees away.
    fn pitch(&self, leaf: &Leaf, tone: &Tone, interval: i64) -> (Degree, i8) {
        let theme = self.theme;
        let shift = theme.instrument.interval(leaf.shift + interval);
        let degree = Degree(tone.degree.0 + shift);
        // An accidental belongs to its pitch, and would be a wrong note on any other.
        let keeps_accidental =
            tone.accidental != 0 && shift % theme.key.scale.degrees_per_octave() == 0;
        let accidental = if keeps_accidental { tone.accidental } else { 0 };
        let suits =
            |degree, accidental| leaf.allowed.contains(theme.cents(degree, accidental).class());
        // Growth that pushes gives just what the operad evaluates.
        if self.timing.pushes() || suits(degree, accidental) {
            return (degree, accidental);
        }
        let mut nearby = NUDGES.into_iter().map(|nudge| (Degree(degree.0 + nudge), 0));
        nearby.find(|&(degree, _)| suits(degree, 0)).unwrap_or((degree, accidental))
    }

    /// Whether `leaf` moves a tone of a loose chord onto a higher one, whose key would stutter.
    fn doubles(&self, leaf: &Leaf, tones: &[Tone], index: usize) -> bool {
        let tone = &tones[index];
        let may_meet = |higher: &&Tone| {
            higher.offset != tone.offset
                && (higher.degree, higher.accidental) != (tone.degree, tone.accidental)
                && higher.degree.0.abs_diff(tone.degree.0) < NUDGES.len() as u64
        };
        let pitch = LazyCell::new(|| self.pitch(leaf, tone, 0));
        let mut near = tones[..index].iter().rev().take(NUDGES.len()).filter(may_meet);
        near.any(|higher| self.pitch(leaf, higher, 0) == *pitch)
    }
}
