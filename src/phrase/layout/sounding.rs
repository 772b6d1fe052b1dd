//! The notes of one leaf, and the means with which an ornament makes its own.

use super::context::Layout;
use super::fitting::Fitting;
use super::leaf::{Leaf, Ornament};
use crate::capture::{EARLIEST, Part};
use crate::phrase::analysis::{Tone, Tones};
use crate::phrase::terms::{GrownNote, Kind, Voices};
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

/// The most notes of one chord that an ornament plays. The rest stay as they are.
pub(crate) const WIDEST_CHORD: usize = 12;

/// Makes the notes of an ornament on a chord, which is highest first.
pub(crate) type PlayOrnament<'a> = &'a dyn Fn(&mut Sounding, &[&Tone], Ornament);

/// What is the same for every note of a leaf. The notes are timed from the start of its section.
pub(crate) struct Sounding<'a> {
    pub layout: &'a Layout<'a>,
    pub leaf: &'a Leaf,
    pub kind: Kind,
    pub graft: Option<u32>,
    /// With Fit on, the earlier notes of the section are in it.
    pub out: &'a mut Vec<GrownNote>,
}

impl Sounding<'_> {
    /// Plays those of the leaf's tones that `is_played`, which is given each with its number.
    pub fn sound(mut self, is_played: impl Fn(usize, &Tone) -> bool, play: PlayOrnament) {
        let Self { layout, leaf, .. } = self;
        let mut tones = Tones::new();
        layout.played_tones(leaf, is_played, &mut tones);
        if tones.is_empty() {
            return;
        }
        let Some(fitting) = &layout.fitting else { return self.sound_as_they_are(&tones, play) };
        let is_held_over_changes = fitting.moves_leaf(leaf)
            && leaf.ornament.is_none()
            && fitting.is_sustained(leaf, &tones);
        let unfitted = is_held_over_changes.then(|| tones.clone());
        fitting.fit_tones(leaf, &mut tones, leaf.start);
        self.sound_as_they_are(&tones, play);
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

    fn sound_as_they_are(&mut self, tones: &[Tone], play: PlayOrnament) {
        match self.leaf.ornament {
            Some(ornament) => self.sound_ornament(tones, ornament, play),
            None => self.sound_plain(tones),
        }
    }

    fn sound_plain(&mut self, tones: &[Tone]) {
        let Self { layout, leaf, .. } = *self;
        let all = || Voices::first(layout.system.multiplicity());
        let voices = leaf.edit.voice.map_or_else(all, |it| Voices::only(it.into()));
        self.add(GrownNote { voices, ..self.note(&tones[0], 0) });
        layout.lower_tones(leaf, tones).for_each(|tone| self.add_lower(tone, 0));
    }

    fn sound_ornament(&mut self, tones: &[Tone], ornament: Ornament, play: PlayOrnament) {
        let Self { layout, leaf, .. } = *self;
        let lead = layout.lead(tones, ornament.style).unwrap_or(0);
        if lead > 0 {
            let others = tones.iter().enumerate().filter(|&(index, _)| index != lead);
            others.for_each(|(_, tone)| self.add_lower(tone, 0));
            return play(self, &[&tones[lead]], ornament);
        }
        if let Some(from) = layout.flourish_from(leaf, ornament, self.kind) {
            return self.sound_flourish(tones, ornament, from, play);
        }
        let accompanies = |tone: &Tone| {
            !layout.is_plain()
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
        play(self, &chord[..size], ornament);
    }

    /// Holds `tones`, and has only the top one take the ornament, `from` a time on.
    fn sound_flourish(
        &mut self,
        tones: &[Tone],
        ornament: Ornament,
        from: Ticks,
        play: PlayOrnament,
    ) {
        let Self { layout, leaf, kind, graft, .. } = *self;
        let held = |this: &Self, tone: &Tone| GrownNote { kind: tone.kind, ..this.note(tone, 0) };
        for tone in layout.lower_tones(leaf, tones) {
            self.add(GrownNote { is_lower: true, ..held(self, tone) });
        }
        let head = held(self, &tones[0]);
        if from > leaf.start {
            self.add(GrownNote { end: head.end.min(from), ..head });
        }
        let run = leaf.start + ornament.run - from;
        let leaf = &Leaf { start: from, entry: from, gap: run, ..*leaf };
        play(
            &mut Sounding { layout, leaf, kind, graft, out: self.out },
            &[&tones[0]],
            Ornament { run, ..ornament },
        );
    }

    /// `chord`, and for keys with what it lacks of the chord that sounds, highest first. A stab
    /// stands in for the broken chord that it covers.
    pub fn whole_chord(&self, chord: &[&Tone]) -> Tones {
        /// Where a pianist's right hand begins.
        const G3: i64 = 55;
        let Self { layout, leaf, .. } = *self;
        let mut tones = Tones::from_iter(chord.iter().map(|&&it| it));
        let is_a_stab = layout.theme.played_as == Some(Part::Keys) && !layout.is_sparing;
        let Some(fitting) = layout.fitting.as_ref().filter(|_| is_a_stab) else { return tones };
        let palette = fitting.home_palette(leaf);
        let (struck, top): (Classes, _) = (
            chord.iter().map(|it| fitting.pitch(it).rem_euclid(12) as usize).collect(),
            fitting.pitch(chord[0]),
        );
        let wanted = palette.chord.into_iter().flat_map(|it| it.tones_from_root().take(3));
        for class in
            wanted.filter(|&it| struck.count() < 3 && (palette.tones - struck).contains(it))
        {
            let pitch = Classes::default().with(class).next((top - 9).max(G3) - 1, 1);
            tones.push(fitting.with_pitch(chord[0], pitch));
        }
        tones.sort_by_key(|it| -fitting.pitch(it));
        tones
    }

    /// `tone` at its own time and length, `interval` degrees away, in the first voice.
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
            && !layout.is_plain();
        let struck = leaf.start + layout.offset(tone);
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
            kind: if leaf.strike.is_some() && !kind.is_ornament() { tone.kind } else { kind },
            graft,
            source: leaf.guest.is_none().then_some(tone.source),
            id: (leaf.bud.is_some() || leaf.ornament.is_some()).then_some(leaf.id),
        }
    }

    pub fn earlier_notes(&self) -> impl DoubleEndedIterator<Item = &GrownNote> {
        self.out.iter()
    }

    /// Added notes are played under the seed's own, so the tune stays on top.
    pub fn softened(&self, note: GrownNote, percent: u8) -> GrownNote {
        let percent = if self.layout.is_plain() { 100 } else { percent };
        GrownNote { velocity: note.velocity.scaled(percent), ..note }
    }

    pub fn add(&mut self, note: GrownNote) {
        if note.end <= note.start {
            return;
        }
        let Some(note) = note.cut(self.leaf.limit) else { return };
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
