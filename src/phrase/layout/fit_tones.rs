//! The pitches of a leaf before any ornament: the seed's as Fit leaves or moves them, and those of
//! an echo on the chord.

use super::fitting::Fitting;
use super::leaf::Leaf;
use crate::capture::Part;
use crate::harmony::Chord;
use crate::phrase::analysis::{Palette, Semitones, Tone, Tones};
use crate::pitch::Classes;
use crate::settings::Fit;
use crate::time::{Span, Ticks};

impl Fitting<'_> {
    /// Whether the top notes of leaves like this one are fitted as a line.
    pub fn is_fitted_as_a_line(&self, leaf: &Leaf) -> bool {
        // A part's guest is not bent to chords that were only read from the seed.
        let is_left_alone = leaf.guest.is_some()
            && self.theme.played_as == Some(Part::Melody)
            && !self.source.is_given();
        let is_moved = self.moves_leaf(leaf) && self.is_a_melody && self.how == Fit::Nearest;
        (leaf.is_added && !is_left_alone) || is_moved
    }

    /// Whether Fit moves a leaf from the seed's chords. A player's strike is on its own already.
    pub fn moves_leaf(&self, leaf: &Leaf) -> bool {
        self.moves_the_seed() && leaf.strike.is_none()
    }

    /// The chord that a leaf's notes were played over, if they are to leave it.
    pub fn own_chord(&self, leaf: &Leaf) -> Option<Chord> {
        let own = self.own.as_ref().filter(|_| leaf.guest.is_none())?;
        own.chord_at(self.theme.step * self.theme.onsets[usize::from(leaf.onset)].slot)
    }

    /// Moves `tones`, which are the leaf's or the highest of them, to where they sound at `time`.
    /// They are still highest first, and no two are alike.
    pub fn fit_tones(&self, leaf: &Leaf, tones: &mut Tones, time: Ticks) {
        if self.is_fitted_as_a_line(leaf) {
            let chord = self.palette(leaf, time).tones;
            let mut above = None;
            for tone in tones.iter_mut() {
                let wanted = self.pitch_in_a_line(leaf, tone);
                let under = |above| chord.nearest(wanted).min(chord.next(above, -1));
                *tone = self.with_pitch(tone, *above.insert(above.map_or(wanted, under)));
            }
        } else if self.moves_leaf(leaf) && !self.is_at_home(leaf, time) {
            let own = Palette::over(self.own_chord(leaf), self.own_scale, self.usable);
            let palette = self.palette(leaf, time);
            let moves = self.moves(self.how, own, palette);
            // The bass of a figure is in its lowest fifth. In a bass line, its octave goes with it.
            let bass_below = if self.is_a_bass_line { Semitones::MAX } else { self.lowest + 7 };
            for tone in tones.iter_mut() {
                let pitch = self.pitch(tone);
                let is_bass = pitch <= bass_below;
                let moved = match self.root_to_state(leaf, time) {
                    Some(root) => root.nearest(pitch),
                    None if is_bass => moves.apply_to_bass(pitch),
                    None => moves.apply(pitch),
                };
                *tone = self.with_pitch(tone, moved);
            }
            self.part_unisons(palette, tones);
            if self.how == Fit::Root && own.chord != palette.chord {
                self.complete(palette, tones);
            }
        }
        if leaf.edit.is_repitched {
            let pitch = self.edited(leaf, self.pitch(&tones[0]), time);
            tones[0] = self.with_pitch(&tones[0], pitch);
        }
    }

    fn pitch_in_a_line(&self, leaf: &Leaf, tone: &Tone) -> Semitones {
        self.pitch_moved(tone, leaf.shift) + i64::from(leaf.nudge)
    }

    /// Where a leaf's edit takes the `pitch` of its top note, at `time`.
    fn edited(&self, leaf: &Leaf, pitch: Semitones, time: Ticks) -> Semitones {
        let home = self.home(leaf, Span::new(time, time + leaf.held(self.theme)));
        self.palette(leaf, home).scale.nearest(pitch + i64::from(leaf.edit.semitones))
    }

    /// Whether a leaf is a pad's chord or a held bass note: one with its bar to itself.
    pub fn is_sustained(&self, leaf: &Leaf, tones: &[Tone]) -> bool {
        let bar = self.theme.metre.bar();
        !self.is_fitted_as_a_line(leaf)
            && (leaf.gap * 4 >= bar * 3 || tones.len() >= 3 && leaf.gap * 2 >= bar)
    }

    /// The pitch of the top note after [`Self::fit_tones`]. Edits ask for very many, so it spells none.
    pub fn top_pitch(&self, leaf: &Leaf) -> Semitones {
        let top = &leaf.tones(self.theme)[..1];
        let pitch = if self.is_fitted_as_a_line(leaf) {
            self.pitch_in_a_line(leaf, &top[0])
        } else if self.moves_leaf(leaf) {
            let mut moved = Tones::from_slice(top);
            self.fit_tones(leaf, &mut moved, leaf.start);
            return self.pitch(&moved[0]);
        } else {
            self.pitch(&top[0])
        };
        if leaf.edit.is_repitched { self.edited(leaf, pitch, leaf.start) } else { pitch }
    }

    /// The bass of a chord that begins at `time`, if a bass line that moves with the root is in the
    /// middle of its own chord there. Its note would be some other tone, and the change unheard.
    fn root_to_state(&self, leaf: &Leaf, time: Ticks) -> Option<Classes> {
        if self.how != Fit::Root
            || self.chords.span_at(leaf.origin + time).start != leaf.origin + time
        {
            return None;
        }
        let played = self.theme.step * self.theme.onsets[usize::from(leaf.onset)].slot;
        let own = self.own.as_ref()?.span_at(played);
        let is_mid_chord = self.theme.onsets_before(own.start) < usize::from(leaf.onset);
        let chord =
            self.palette(leaf, time).chord.filter(|_| is_mid_chord && self.is_a_bass_line)?;
        Some(Classes::default().with(chord.bass()))
    }

    /// Whether a leaf that sounds at `time` seems to have been written over these chords. A single
    /// line tells its own chords poorly, so moving it from those would spoil it. A tune is judged
    /// by the bar. A bass line is judged by the chord, and must come in on that chord's bass.
    fn is_at_home(&self, leaf: &Leaf, time: Ticks) -> bool {
        let (theme, bar) = (self.theme, self.theme.metre.bar());
        let Some(own) = self.own.as_ref().filter(|_| theme.length > bar) else { return false };
        let (drift, onset) = (Ticks(leaf.drift.into()), usize::from(leaf.onset));
        let played = |onset: usize| theme.step * theme.onsets[onset].slot;
        let top = |onset: usize| &theme.tones(onset)[0];
        let suits = |span: Span| {
            let gain = (theme.onsets_before(span.start)..theme.onsets_before(span.end)).map(|it| {
                let fits = |palette: Palette| i64::from(palette.tones.has(self.pitch(top(it))));
                let here = fits(self.palette(leaf, played(it) + drift));
                top(it).length.0 * (here - fits(self.palette_of(own.chord_at(played(it)))))
            });
            gain.sum::<i64>() >= 0
        };
        let bar = Span::tile(Ticks::ZERO, bar, played(onset));
        if self.is_a_melody || !self.is_a_bass_line {
            return self.is_a_melody && suits(bar);
        }
        let (chord, to_the_seed) = (self.chords.span_at(leaf.origin + time), leaf.origin + drift);
        let under = Span::new(chord.start - to_the_seed, chord.end - to_the_seed).within(bar);
        let entry = self.pitch(top(theme.onsets_before(under.start).min(onset)));
        let bass = self.palette(leaf, time).chord.map(|it| Classes::default().with(it.bass()));
        bass.is_some_and(|it| it.has(entry)) && suits(under)
    }

    /// Gives a block chord the root that a slash bass has taken from it, and in the place of a
    /// doubled note the seventh that its own chord lacked.
    fn complete(&self, palette: Palette, tones: &mut Tones) {
        let (Some(chord), &[_, _, .., bass]) = (palette.chord, tones.as_slice()) else { return };
        let class = |height: usize| Classes::default().with(chord.root() + height);
        let is_missing =
            |tones: &[Tone], class: Classes| !tones.iter().any(|it| class.has(self.pitch(it)));
        if chord.bass() != chord.root() && is_missing(tones, class(0)) {
            tones.push(self.with_pitch(&bass, class(0).next(self.pitch(&bass), 1)));
        }
        if let Some(seventh) = chord.seventh().map(class).filter(|&it| is_missing(tones, it)) {
            let is_root = |tone: &Tone| class(0).has(self.pitch(tone));
            let upper_root =
                tones.iter().position(is_root).filter(|&it| tones[it + 1..].iter().any(is_root));
            if let Some(index) = upper_root {
                tones[index] =
                    self.with_pitch(&tones[index], seventh.nearest(self.pitch(&tones[index])));
            }
        }
        tones.sort_by_key(|tone| -self.pitch(tone));
    }

    /// Of two voices that have met, the lower takes the next tone of the chord down.
    fn part_unisons(&self, palette: Palette, tones: &mut Tones) {
        tones.sort_by_key(|tone| -self.pitch(tone));
        for lower in 1..tones.len().saturating_sub(1) {
            let pitch = self.pitch(&tones[lower]);
            if pitch >= self.pitch(&tones[lower - 1]) {
                let under = palette.tones.next(self.pitch(&tones[lower - 1]), -1);
                // The bass stays the lowest.
                let floor = self.pitch(&tones[tones.len() - 1]);
                tones[lower] = self.with_pitch(&tones[lower], under.max(floor));
            }
        }
        tones.dedup_by_key(|tone| self.pitch(tone));
    }
}
