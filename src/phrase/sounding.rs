//! The notes of one leaf, and the means with which an ornament makes its own.

use std::borrow::Cow;
use std::cell::LazyCell;

use super::fit::{Fitting, Semitones};
use super::layout::Layout;
use super::leaf::{Edit, Leaf};
use super::routing::Voices;
use super::theme::Tone;
use super::timing::Timing;
use super::{GrownNote, Kind};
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
}

impl Sounding<'_> {
    /// Plays those of the leaf's tones that `is_played`, which is given each with its number.
    pub fn sound(mut self, is_played: impl Fn(usize, &Tone) -> bool) {
        let Self { layout, leaf, .. } = self;
        let tones = &*layout.played_tones(leaf, is_played);
        if tones.is_empty() {
            return;
        }
        let Some(fitting) = &layout.fitting else { return self.sound_as_they_are(tones) };
        let fitted = fitting.tones(layout, leaf, tones, leaf.start);
        self.sound_as_they_are(&fitted);
        if fitting.moves_the_seed() && leaf.ornament.is_none() {
            self.strike_again_on_changes(fitting, tones, fitted.into_owned());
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
            let voices = leaf
                .edit
                .voice
                .map_or(Voices::first(layout.rules.voices()), |it| Voices::only(it.into()));
            self.add(GrownNote { voices, ..self.note(&tones[0], 0) });
            return lower.for_each(|tone| self.add_lower(self.note(tone, 0)));
        };
        let lead = layout.lead(tones, ornament.style).unwrap_or(0);
        if lead > 0 {
            let others = tones.iter().enumerate().filter(|&(index, _)| index != lead);
            others.for_each(|(_, tone)| self.add_lower(self.note(tone, 0)));
            return layout.rules[ornament.rule].sound(self, &[&tones[lead]], ornament);
        }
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
    #[inline]
    pub fn note(&self, tone: &Tone, interval: i64) -> GrownNote {
        let Self { layout, leaf, kind, graft, .. } = *self;
        let (degree, accidental) = layout.pitch(leaf, tone, interval);
        let is_moved =
            leaf.is_added || layout.fitting.as_ref().is_some_and(|it| it.moves_the_seed());
        let is_as_played = !is_moved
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
            id: (leaf.bud.is_some() || leaf.ornament.is_some()).then_some(leaf.id),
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

    #[inline]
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

impl<'a> Layout<'a> {
    /// Those of a leaf's tones that `is_played`, as its edit has changed them.
    fn played_tones(
        &self,
        leaf: &Leaf,
        is_played: impl Fn(usize, &Tone) -> bool,
    ) -> Cow<'a, [Tone]> {
        let tones = if leaf.edit.is_alone { &self.tones(leaf)[..1] } else { self.tones(leaf) };
        let leading =
            tones.iter().enumerate().take_while(|&(index, it)| is_played(index, it)).count();
        let played = tones.iter().enumerate().filter(|&(index, it)| is_played(index, it));
        let has_a_gap = (leading + 1..tones.len()).any(|index| is_played(index, &tones[index]));
        if leaf.edit == Edit::default() && !has_a_gap {
            return Cow::Borrowed(&tones[..leading]);
        }
        played.map(|(index, tone)| self.edited(leaf, tone, index == 0)).collect()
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
            return fitting.top_pitch(self, leaf);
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
    #[inline]
    fn pitch(&self, leaf: &Leaf, tone: &Tone, interval: i64) -> (Degree, i8) {
        let theme = self.theme;
        // A tone that has been fitted has its shift already.
        if self.fitting.is_some() {
            return (tone.degree, tone.accidental);
        }
        let shift = theme.instrument.interval(leaf.shift + interval);
        let Tone { degree, accidental, .. } = tone.moved(shift, &theme.key.scale);
        let suits = |degree, accidental| theme.is_among(leaf.allowed, degree, accidental);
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
