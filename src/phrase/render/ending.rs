//! Ending = Resolve: the phrase ends on the root of its last chord, or with Fit off on the key's.

use super::draft::Draft;
use super::onsets::Onsets;
use crate::harmony::Chord;
use crate::operad::Degree;
use crate::phrase::analysis::{ChordSource, Palette};
use crate::phrase::layout::Layout;
use crate::phrase::terms::{GrownNote, Kind};
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

impl Draft<'_> {
    pub fn resolve(&mut self, layout: &Layout) {
        let onsets = Onsets::of(&self.grown, layout);
        let mut notes = onsets.last_before(self.length);
        let Some(&last) = notes.last() else { return };
        let Some(span) = self.time_of_ending(&last) else { return };
        let is_alone = notes.len() == 1;
        let before = onsets.last_before(span.start);
        let near = before.first().filter(|it| is_alone && it.at < span.start).unwrap_or(&last);
        let chord = self.chord_to_end_on(layout, span.start, &last);
        let roots = match chord {
            Some((chord, palette)) => {
                notes = voiced(layout, chord, palette.tones, &notes);
                let root = Classes::default().with(chord.root());
                let (from, nearest) = (layout.pitch_of(near), root.nearest(layout.pitch_of(near)));
                let other = root.next(nearest, if nearest > from { -1 } else { 1 });
                [nearest, other].map(|pitch| layout.at_pitch(last, pitch))
            }
            None => {
                let octave = self.theme.key.scale.degrees_per_octave();
                let below = near.degree.0.div_euclid(octave) * octave;
                let mut roots = [below, below + octave];
                roots.sort_by_key(|root| root.abs_diff(near.degree.0));
                roots.map(|root| GrownNote { degree: Degree(root), accidental: 0, ..last })
            }
        };
        notes.pop();
        notes.push(roots.into_iter().find(|it| layout.is_within_spread(it)).unwrap_or(roots[0]));

        self.clear(&[Span::new(span.start, self.length)], |_| true);
        let graft = self.lay_graft(span, Kind::Ending, None);
        for (index, note) in notes.into_iter().enumerate() {
            let held = if span.start == note.at {
                GrownNote { end: span.end, id: None, tie: 0, ..note }
            } else {
                self.note_like(&note, span)
            };
            self.grown.push(GrownNote { kind: Kind::Ending, graft, is_lower: index > 0, ..held });
        }
    }

    /// Where the last note was, unless that is before the last chord or too late to be held. In
    /// Follow, a window that ends on a pickup has no ending.
    fn time_of_ending(&self, last: &GrownNote) -> Option<Span> {
        let (bar, beat) = (self.theme.metre.bar(), self.theme.metre.beat());
        if self.recipe.window.is_some() {
            let end = self.length.min(last.end.ceil(bar));
            return (end - last.at > beat).then(|| Span::new(last.at, end));
        }
        let chords = self.chords.iter().flat_map(|chords| chords.timeline.spans());
        let arrives = chords.last().map_or(Ticks::ZERO, |(span, _)| span.start);
        let latest = self.theme.metre.beat_at(self.length - bar.scaled(1, 2)).start.max(arrives);
        let start = if last.at + Ticks::EIGHTH < arrives { arrives } else { last.at.min(latest) };
        Some(Span::new(start, self.length))
    }

    /// `None` where the key's root is the surer ending: a guess is no reason to leave it.
    fn chord_to_end_on(
        &self,
        layout: &Layout,
        time: Ticks,
        last: &GrownNote,
    ) -> Option<(Chord, Palette)> {
        let is_home =
            Classes::default().with(self.theme.key.root.class()).has(layout.pitch_of(last));
        let chords =
            self.chords.as_ref().filter(|it| it.source != ChordSource::Guessed || !is_home)?;
        let (_, palette) =
            layout.chord_at((time + Ticks::EIGHTH).min(chords.timeline.length() - Ticks::ONE))?;
        palette
            .chord
            .filter(|chord| palette.tones.contains(chord.root()))
            .map(|chord| (chord, palette))
    }
}

/// `notes`, highest first, on `tones` of the last chord. The lowest is to become the root, so one of
/// the others must be the third.
fn voiced(layout: &Layout, chord: Chord, tones: Classes, notes: &[GrownNote]) -> Vec<GrownNote> {
    let mut pitches: Vec<_> = notes.iter().map(|it| tones.nearest(layout.pitch_of(it))).collect();
    let upper = &mut pitches[..notes.len() - 1];
    let third = chord.third().map(|height| Classes::default().with(chord.root() + height) & tones);
    if let Some(third) = third.filter(|third| !upper.iter().any(|&pitch| third.has(pitch)))
        && let Some(nearest) =
            upper.iter_mut().min_by_key(|pitch| (third.nearest(**pitch) - **pitch).abs())
    {
        *nearest = third.nearest(*nearest);
    }
    notes.iter().zip(pitches).map(|(&note, pitch)| layout.at_pitch(note, pitch)).collect()
}
