//! The notes of one leaf, and the means with which an ornament makes its own.

use std::cell::LazyCell;

use super::fit::{Fitting, Semitones};
use super::layout::Layout;
use super::leaf::{Edit, Leaf, Ornament};
use super::routing::Voices;
use super::theme::{Tone, Tones};
use super::timing::Timing;
use super::{GrownNote, Kind};
use crate::capture::EARLIEST;
use crate::midi::Velocity;
use crate::operad::Degree;
use crate::time::{Span, Ticks};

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
    /// Whether the notes so far are all that is wanted, so that a long ornament may stop short.
    pub is_enough: &'a dyn Fn(&[GrownNote]) -> bool,
}

impl Sounding<'_> {
    /// Plays those of the leaf's tones that `is_played`, which is given each with its number.
    pub fn sound(mut self, is_played: impl Fn(usize, &Tone) -> bool) {
        let Self { layout, leaf, .. } = self;
        let mut tones = Tones::new();
        layout.played_tones(leaf, is_played, &mut tones);
        if tones.is_empty() {
            return;
        }
        let Some(fitting) = &layout.fitting else { return self.sound_as_they_are(&tones) };
        let is_held_over_changes = fitting.moves_the_seed()
            && leaf.ornament.is_none()
            && fitting.is_sustained(leaf, &tones);
        let unfitted = is_held_over_changes.then(|| tones.clone());
        fitting.fit_tones(leaf, &mut tones, leaf.start);
        self.sound_as_they_are(&tones);
        if let Some(unfitted) = unfitted {
            self.strike_again_on_changes(fitting, &unfitted, tones);
        }
    }

    /// A chord or a bass note that is held with nothing after it moves when the chord changes under it.
    fn strike_again_on_changes(&mut self, fitting: &Fitting, tones: &Tones, mut held: Tones) {
        let Self { layout, leaf, .. } = *self;
        let last_chance = leaf.start + layout.held(leaf) - layout.theme.metre.beat();
        let mut time = fitting.home(leaf, Span::new(leaf.start, leaf.start + layout.held(leaf)));
        while let change = fitting.next_change(leaf, time)
            && change <= last_chance
        {
            let mut moved = tones.clone();
            fitting.fit_tones(leaf, &mut moved, change);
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

    #[inline]
    fn sound_as_they_are(&mut self, tones: &[Tone]) {
        match self.leaf.ornament {
            Some(ornament) => self.sound_ornament(tones, ornament),
            None => self.sound_plain(tones),
        }
    }

    fn sound_plain(&mut self, tones: &[Tone]) {
        let Self { layout, leaf, .. } = *self;
        let all = || Voices::first(layout.rules.voices());
        let voices = leaf.edit.voice.map_or_else(all, |it| Voices::only(it.into()));
        self.add(GrownNote { voices, ..self.note(&tones[0], 0) });
        layout.lower_tones(leaf, tones).for_each(|tone| self.add_lower(tone, 0));
    }

    fn sound_ornament(&mut self, tones: &[Tone], ornament: Ornament) {
        let Self { layout, leaf, .. } = *self;
        let lead = layout.lead(tones, ornament.style).unwrap_or(0);
        if lead > 0 {
            let others = tones.iter().enumerate().filter(|&(index, _)| index != lead);
            others.for_each(|(_, tone)| self.add_lower(tone, 0));
            return layout.rules[ornament.rule].sound(self, &[&tones[lead]], ornament);
        }
        let accompanies = |tone: &Tone| {
            layout.timing != Timing::Paper
                && layout.theme.instrument.accompanies(tone, &tones[0], layout.theme.step)
        };
        let mut chord = [&tones[0]; WIDEST_CHORD];
        let mut size = 1;
        for tone in layout.lower_tones(leaf, tones) {
            if accompanies(tone) || size == WIDEST_CHORD {
                self.add_lower(tone, 0);
            } else {
                chord[size] = tone;
                size += 1;
            }
        }
        layout.rules[ornament.rule].sound(self, &chord[..size], ornament);
    }

    /// `tone` at its own time and length, `interval` degrees away, in the first voice.
    #[inline(always)]
    pub fn note(&self, tone: &Tone, interval: i64) -> GrownNote {
        let Self { layout, leaf, kind, graft, .. } = *self;
        let (degree, accidental) = layout.pitch(leaf, tone, interval);
        let is_moved =
            leaf.is_added || layout.fitting.as_ref().is_some_and(|it| it.moves_the_seed());
        // A slide into the next note stays one, wherever the chords move it.
        let is_a_slide = !leaf.is_added && Ticks(tone.tie.into()) <= EARLIEST;
        let is_as_played = (!is_moved || is_a_slide)
            && leaf.edit.length.is_none()
            && leaf.ornament.is_none()
            && layout.timing != Timing::Paper;
        let struck = leaf.start + layout.timing.offset(tone);
        GrownNote {
            at: leaf.entry,
            start: if leaf.entry > leaf.start { leaf.entry } else { struck },
            end: struck + tone.length,
            tie: if is_as_played { tone.tie } else { 0 },
            degree,
            accidental,
            velocity: tone.velocity,
            channel: tone.channel,
            voices: Voices::only(0),
            is_lower: false,
            follows_chords: layout.fitting.as_ref().is_some_and(|it| it.follows_chords(leaf)),
            kind,
            graft,
            source: leaf.guest.is_none().then_some(tone.source),
            id: (leaf.bud.is_some() || leaf.ornament.is_some()).then_some(leaf.id),
        }
    }

    /// `note` at a pitch that was chosen for the chord.
    pub fn at_pitch(&self, note: GrownNote, pitch: Semitones) -> GrownNote {
        self.layout.fitting.as_ref().map_or(note, |fitting| fitting.note_at_pitch(note, pitch))
    }

    pub fn has_enough(&self) -> bool {
        (self.is_enough)(self.out)
    }

    pub fn earlier_notes(&self) -> impl DoubleEndedIterator<Item = &GrownNote> {
        self.out.iter()
    }

    /// Added notes are played under the seed's own, so the tune stays on top.
    pub fn softened(&self, note: GrownNote, percent: u8) -> GrownNote {
        GrownNote { velocity: self.layout.timing.accented(note.velocity, percent), ..note }
    }

    #[inline(always)]
    pub fn add(&mut self, note: GrownNote) {
        if note.end <= note.start {
            return;
        }
        let Some(note) = note.cut(self.leaf.limit) else { return };
        // With its room made first, the note is built where it is to stay.
        self.out.reserve(1);
        let added = self.out.push_mut(note);
        if let Some(fitting) = &self.layout.fitting
            && note.follows_chords
            && !fitting.trim(self.leaf, added)
        {
            self.out.pop();
        }
    }

    /// Adds `tone` as a note under the top one of a chord, `interval` degrees away.
    pub fn add_lower(&mut self, tone: &Tone, interval: i64) {
        self.add(GrownNote { is_lower: true, ..self.note(tone, interval) });
    }
}

impl Layout<'_> {
    /// Adds those of a leaf's tones that `is_played` to `out`, as its edit has changed them.
    #[inline]
    fn played_tones(&self, leaf: &Leaf, is_played: impl Fn(usize, &Tone) -> bool, out: &mut Tones) {
        let tones = if leaf.edit.is_alone { &self.tones(leaf)[..1] } else { self.tones(leaf) };
        out.reserve(tones.len());
        let is_edited = leaf.edit != Edit::default();
        for (index, tone) in tones.iter().enumerate().filter(|&(index, it)| is_played(index, it)) {
            out.push(if is_edited { self.edited(leaf, tone, index == 0) } else { *tone });
        }
    }

    /// All of `tones` but the top one, and any that `leaf` moves onto another.
    fn lower_tones<'t>(&self, leaf: &Leaf, tones: &'t [Tone]) -> impl Iterator<Item = &'t Tone> {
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
    #[inline(always)]
    fn pitch(&self, leaf: &Leaf, tone: &Tone, interval: i64) -> (Degree, i8) {
        let theme = self.theme;
        // A tone that has been fitted has its shift already.
        if self.fitting.is_some() {
            return (tone.degree, tone.accidental);
        }
        let shift = theme.instrument.interval(leaf.shift + interval);
        let Tone { degree, accidental, .. } = tone.moved(shift, &theme.key.scale);
        // Growth that pushes gives just what the operad evaluates.
        if self.timing.pushes() || theme.is_among(leaf.allowed, degree, accidental) {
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
}
