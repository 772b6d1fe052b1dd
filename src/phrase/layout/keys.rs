//! The one seam between degrees and keys. A degree is a step of the seed's scale or a piece of its
//! kit, and with Fit on it is moved to the chord that sounds under it.

use std::cell::LazyCell;

use super::context::{Layout, Timing};
use super::degrees::Degrees;
use super::leaf::{Edit, Leaf};
use crate::midi::Velocity;
use crate::operad::Degree;
use crate::phrase::analysis::{Palette, Semitones, Tone, Tones};
use crate::phrase::terms::GrownNote;
use crate::time::{Span, Ticks};

/// In degrees, the moves that are tried on a pitch which its leaf does not allow.
const NUDGES: [i64; 5] = [0, 1, -1, 2, -2];

impl Layout<'_> {
    /// Adds those of a leaf's tones that `is_played` to `out`, as its edit has changed them.
    pub(super) fn played_tones(
        &self,
        leaf: &Leaf,
        is_played: impl Fn(usize, &Tone) -> bool,
        out: &mut Tones,
    ) {
        let tones = if leaf.edit.is_alone { &self.tones(leaf)[..1] } else { self.tones(leaf) };
        out.reserve(tones.len());
        let is_edited = leaf.edit != Edit::default();
        for (index, tone) in tones.iter().enumerate().filter(|&(index, it)| is_played(index, it)) {
            out.push(if is_edited { self.edited(leaf, tone, index == 0) } else { *tone });
        }
    }

    /// All of `tones` but the top one, and any that `leaf` moves onto another.
    pub(super) fn lower_tones<'t>(
        &self,
        leaf: &Leaf,
        tones: &'t [Tone],
    ) -> impl Iterator<Item = &'t Tone> {
        let may_double = tones.len() > 1 && self.may_double(leaf, tones);
        let is_kept = move |&index: &usize| !(may_double && self.doubles(leaf, tones, index));
        (1..tones.len()).filter(is_kept).map(|index| &tones[index])
    }

    fn edited(&self, leaf: &Leaf, tone: &Tone, is_top: bool) -> Tone {
        let edit = leaf.edit;
        let offset = edit.offset.map_or(tone.offset, |offset| Ticks(offset.into()));
        if !is_top {
            let length = (tone.length + Ticks(edit.lower_longer.into()))
                .max(tone.length.min(Ticks::SIXTEENTH));
            return Tone { offset, length, ..*tone };
        }
        // With Fit on, the edit's semitones are added once the tone has been fitted.
        let degrees = if self.fitting.is_some() { 0 } else { edit.degrees.into() };
        let velocity = Velocity::clamped(i64::from(tone.velocity.get()) + i64::from(edit.louder));
        Tone {
            offset,
            velocity,
            length: self.top_length(leaf),
            ..tone.moved(degrees, &self.theme.key.scale)
        }
    }

    /// The pitch of a leaf's top note, before any ornament.
    pub fn height(&self, leaf: &Leaf) -> Semitones {
        if let Some(fitting) = &self.fitting {
            return fitting.top_pitch(leaf);
        }
        let (degree, accidental) =
            self.pitch(leaf, &self.edited(leaf, &self.tones(leaf)[0], true), 0);
        self.theme.cents(degree, accidental).nearest_key()
    }

    /// Whether a leaf's top note is still above the rest of its chord.
    pub fn stays_on_top(&self, leaf: &Leaf) -> bool {
        let plain = Leaf { edit: Edit::default(), ..*leaf };
        let key = |tone: &Tone| self.theme.cents(tone.degree, tone.accidental).nearest_key();
        match self.tones(leaf) {
            [top, second, ..] if !leaf.edit.is_alone => {
                self.height(&plain) - self.height(leaf) < key(top) - key(second) - 2
            }
            _ => true,
        }
    }

    /// Whether a pitch is above all of the seed's.
    pub fn is_a_peak(&self, pitch: Semitones) -> bool {
        self.theme.top_keys.checked_ilog2().is_some_and(|highest| pitch > highest.into())
    }

    /// Whether the seed's top line has this pitch somewhere.
    pub fn is_in_the_seed(&self, pitch: Semitones) -> bool {
        u32::try_from(pitch)
            .ok()
            .and_then(|key| self.theme.top_keys.checked_shr(key))
            .is_some_and(|keys| keys & 1 == 1)
    }

    /// The degree and accidental that `tone` has in `leaf`, `interval` degrees away.
    pub(super) fn pitch(&self, leaf: &Leaf, tone: &Tone, interval: i64) -> (Degree, i8) {
        let theme = self.theme;
        // A tone that has been fitted has its shift already.
        if self.fitting.is_some() {
            return (tone.degree, tone.accidental);
        }
        let shift = theme.instrument.interval(leaf.shift + interval);
        let Tone { degree, accidental, .. } = tone.moved(shift, &theme.key.scale);
        // Growth that pushes gives just what the operad evaluates.
        if self.timing != Timing::InPlace || theme.is_among(leaf.allowed, degree, accidental) {
            return (degree, accidental);
        }
        self.nudged(leaf, degree).map_or((degree, accidental), |nudged| (nudged, 0))
    }

    /// The nearest degree to `degree` that `leaf` allows.
    fn nudged(&self, leaf: &Leaf, degree: Degree) -> Option<Degree> {
        let mut nearby = NUDGES.into_iter().map(|nudge| Degree(degree.0 + nudge));
        nearby.find(|&degree| self.theme.is_among(leaf.allowed, degree, 0))
    }

    /// Whether `tones` are a loose chord, and `leaf` does not move them all alike.
    fn may_double(&self, leaf: &Leaf, tones: &[Tone]) -> bool {
        let change = |tone: &Tone| {
            let (degree, accidental) = self.pitch(leaf, tone, 0);
            (degree.0 - tone.degree.0, accidental - tone.accidental)
        };
        let is_loose = tones.iter().any(|tone| tone.offset != tones[0].offset);
        let of_the_top = change(&tones[0]);
        is_loose && tones[1..].iter().any(|tone| change(tone) != of_the_top)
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

    /// Whether a leaf's top note is a tone of its chord. With Fit off, every note counts as one.
    pub fn is_a_chord_tone(&self, leaf: &Leaf) -> bool {
        self.fitting
            .as_ref()
            .is_none_or(|fitting| fitting.home_palette(leaf).tones.has(fitting.top_pitch(leaf)))
    }

    /// `leaf` with a top note `degrees` from that of `from`. With Fit on, `choose` gives the pitch
    /// from the chord under `leaf` and the pitch of `from`.
    pub fn repitched(
        &self,
        leaf: Leaf,
        from: &Leaf,
        degrees: i64,
        choose: impl FnOnce(Palette, Semitones) -> Semitones,
    ) -> Option<Leaf> {
        let mut edit = Edit { semitones: 0, is_repitched: true, ..leaf.edit };
        edit.degrees = i8::try_from(i64::from(from.edit.degrees) + degrees).ok()?;
        if let Some(fitting) = &self.fitting {
            let pitch = choose(fitting.home_palette(&leaf), self.height(from));
            let unmoved = Leaf { edit: Edit { is_repitched: false, ..edit }, ..leaf };
            edit.semitones = i8::try_from(pitch - self.height(&unmoved)).ok()?;
        }
        Some(Leaf { edit, ..leaf })
    }

    /// Whether two pitches are neighbours in the scale.
    pub fn is_a_step(&self, from: Semitones, to: Semitones) -> bool {
        let widest = if self.theme.key.scale.degrees_per_octave() < 7 { 4 } else { 2 };
        (1..=widest).contains(&(to - from).abs())
    }

    /// In semitones from key 0.
    pub fn pitch_of(&self, note: &GrownNote) -> i64 {
        let plain = || self.theme.cents(note.degree, note.accidental).nearest_key();
        self.fitting.as_ref().map_or_else(plain, |fitting| fitting.pitch_of_note(note))
    }

    pub fn is_within_spread(&self, note: &GrownNote) -> bool {
        let plain = || self.range.contains(&self.theme.cents(note.degree, note.accidental));
        self.fitting.as_ref().map_or_else(plain, |it| it.is_in_range(it.pitch_of_note(note)))
    }

    /// `note` on the next pitch up or down that there is at `time` of the phrase.
    pub fn stepped(&self, note: GrownNote, direction: i64, time: Ticks) -> GrownNote {
        if let Some(fitting) = &self.fitting {
            let pitch =
                fitting.palette_at(time).scale.next(fitting.pitch_of_note(&note), direction);
            return fitting.note_at_pitch(note, pitch);
        }
        let here = self.theme.cents(note.degree, note.accidental);
        let degrees = (0..=12).map(|steps| Degree(note.degree.0 + steps * direction));
        let mut onward = degrees.filter(|&it| (self.theme.cents(it, 0).0 - here.0) * direction > 0);
        let degree = onward.find(|&it| self.theme.is_among(self.theme.allowed, it, 0));
        degree.map_or(note, |degree| GrownNote { degree, accidental: 0, ..note })
    }

    /// Fits leaves that follow one another to their chords, if they are of a kind that moves so.
    pub(super) fn fit_line(&self, leaves: &mut [Leaf]) {
        if let Some(fitting) = &self.fitting
            && leaves.first().is_some_and(|first| fitting.is_fitted_as_a_line(first))
        {
            fitting.fit_line(leaves);
        }
    }

    /// Whether a graft may play `note`: it is within Spread, and in the key unless chords decide.
    pub fn allows(&self, note: &GrownNote) -> bool {
        let theme = self.theme;
        self.range.contains(&theme.cents(note.degree, note.accidental))
            && (self.fitting.is_some()
                || theme.is_among(theme.allowed, note.degree, note.accidental))
    }

    /// The first change of chord in `span` that the leaf's top note cannot be held over.
    pub fn clash(&self, leaf: &Leaf, span: Span) -> Option<Ticks> {
        let fitting = self.fitting.as_ref()?;
        let span = Span::new(span.start - Ticks::ONE, span.end.min(leaf.limit));
        fitting.clash(leaf, fitting.top_pitch(leaf), span)
    }

    /// The pitch of `degree` in a row of `degrees` from the pitch `from`, on a leaf's top note.
    pub fn in_a_row(
        &self,
        leaf: &Leaf,
        palette: Palette,
        from: Semitones,
        degrees: &Degrees,
        degree: i64,
    ) -> Option<Semitones> {
        let fitting = self.fitting.as_ref()?;
        let base = fitting.with_pitch(&self.tones(leaf)[0], from);
        degrees.in_a_row(fitting, palette, &base).of(degree)
    }

    /// The chord at a time of the phrase or of the bar after it, with its span. `None` with Fit off.
    pub fn chord_at(&self, time: Ticks) -> Option<(Span, Palette)> {
        self.fitting.as_ref().map(|it| it.chord_at(time))
    }

    /// `note` at a pitch that was chosen for the chord.
    pub fn at_pitch(&self, note: GrownNote, pitch: Semitones) -> GrownNote {
        self.fitting.as_ref().map_or(note, |fitting| fitting.note_at_pitch(note, pitch))
    }
}
