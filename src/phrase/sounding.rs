//! The notes of one leaf, and the means with which an ornament makes its own.

use std::cell::LazyCell;

use super::fit::{Fitting, Semitones};
use super::layout::Layout;
use super::leaf::Leaf;
use super::routing::Voices;
use super::theme::Tone;
use super::timing::Timing;
use super::{GrownNote, Kind};
use crate::operad::Degree;
use crate::time::Span;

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
    /// With Fit on, the earlier notes of the section are in it.
    pub out: &'a mut Vec<GrownNote>,
}

impl Sounding<'_> {
    /// `tones` are the leaf's, or the highest of them.
    pub fn sound(mut self, tones: &[Tone]) {
        let Self { layout, leaf, .. } = self;
        let Some(fitting) = &layout.fitting else { return self.sound_as_they_are(tones) };
        let fitted = fitting.tones(layout, leaf, tones, leaf.start);
        self.sound_as_they_are(&fitted);
        if fitting.moves_the_seed() && leaf.ornament.is_none() {
            self.strike_again_on_changes(fitting, tones, fitted);
        }
    }

    /// A chord or a bass note that is held with nothing after it moves when the chord changes under it.
    fn strike_again_on_changes(&mut self, fitting: &Fitting, tones: &[Tone], mut held: Vec<Tone>) {
        let Self { layout, leaf, .. } = *self;
        if !fitting.is_sustained(leaf, tones) {
            return;
        }
        let last_chance = leaf.start + layout.held(leaf) - layout.theme.metre.beat();
        let mut time = fitting.home(leaf, Span::new(leaf.start, leaf.start + layout.held(leaf)));
        while let change = fitting.next_change(leaf, time)
            && change <= last_chance
        {
            let moved = fitting.tones(layout, leaf, tones, change);
            let chord = fitting.palette(leaf, change).tones;
            held.retain(|tone| chord.has(fitting.pitch(tone)));
            for (index, tone) in moved.iter().enumerate() {
                if held.iter().all(|it| fitting.pitch(it) != fitting.pitch(tone)) {
                    let note = GrownNote { at: change, start: change, ..self.note(tone, 0) };
                    self.add(GrownNote { is_lower: index > 0, ..note });
                    held.push(*tone);
                }
            }
            time = change;
        }
    }

    fn sound_as_they_are(&mut self, tones: &[Tone]) {
        let Self { layout, leaf, .. } = *self;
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
        layout.rules[ornament.rule].sound(self, &chord[..size], ornament);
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
            follows_chords: layout.fitting.as_ref().is_some_and(|it| it.follows_chords(leaf)),
            kind,
            graft,
        }
    }

    /// `note` at a pitch that was chosen for the chord.
    pub fn at_pitch(&self, note: GrownNote, pitch: Semitones) -> GrownNote {
        self.layout.fitting.as_ref().map_or(note, |fitting| fitting.note_at_pitch(note, pitch))
    }

    pub fn earlier_notes(&self) -> impl DoubleEndedIterator<Item = &GrownNote> {
        self.out.iter()
    }

    /// Added notes are played under the seed's own, so the tune stays on top.
    pub fn softened(&self, note: GrownNote, percent: u8) -> GrownNote {
        GrownNote { velocity: self.layout.timing.accented(note.velocity, percent), ..note }
    }

    pub fn add(&mut self, note: GrownNote) {
        let note = Some(note).filter(|it| it.end > it.start).and_then(|it| it.cut(self.leaf.limit));
        self.out.extend(match &self.layout.fitting {
            Some(fitting) => note.and_then(|note| fitting.trimmed(self.leaf, note)),
            None => note,
        });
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
        // A tone that has been fitted has its shift already.
        if self.fitting.is_some() {
            return (tone.degree, tone.accidental);
        }
        let shift = theme.instrument.interval(leaf.shift + interval);
        let Tone { degree, accidental, .. } = tone.moved(shift, &theme.key.scale);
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
