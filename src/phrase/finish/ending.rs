//! Ending = Resolve: the phrase ends on the root of its last chord, or with Fit off on the key's.

use crate::operad::Degree;
use crate::phrase::layout::Layout;
use crate::phrase::{GrownNote, Kind, Phrase};
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

impl Phrase {
    pub(super) fn resolve(&mut self, layout: &Layout) {
        let mut notes = self.onset_before(layout, self.length);
        let Some(&lowest) = notes.last() else { return };
        let last_chord = self
            .chords
            .as_ref()
            .and_then(|chords| chords.timeline.spans().filter(|it| it.1.is_some()).last());
        // A last note that comes well before the last chord stays, and the root follows it.
        let arrives = last_chord.map_or(Ticks::ZERO, |(span, _)| span.start);
        let at = if lowest.at + Ticks::EIGHTH < arrives { arrives } else { lowest.at };
        let root = match layout.fitting.as_ref().zip(last_chord.and_then(|it| it.1)) {
            Some((fitting, chord)) if fitting.palette_at(arrives).tones.contains(chord.root()) => {
                for note in &mut notes {
                    *note = fitting.note_at_pitch(
                        *note,
                        fitting.palette_at(arrives).tones.nearest(layout.pitch_of(note)),
                    );
                }
                let root = Classes::default().with(chord.root());
                let (own, nearest) =
                    (layout.pitch_of(&lowest), root.nearest(layout.pitch_of(&lowest)));
                let other = root.next(nearest, if nearest > own { -1 } else { 1 });
                [nearest, other].map(|pitch| fitting.note_at_pitch(lowest, pitch))
            }
            _ => {
                let octave = self.key.scale.degrees_per_octave();
                let below = lowest.degree.0.div_euclid(octave) * octave;
                let mut roots = [below, below + octave];
                roots.sort_by_key(|root| root.abs_diff(lowest.degree.0));
                roots.map(|root| GrownNote { degree: Degree(root), accidental: 0, ..lowest })
            }
        };
        notes.pop();
        notes.push(root.into_iter().find(|it| layout.is_within_spread(it)).unwrap_or(root[0]));

        let span = Span::new(at, self.length);
        self.clear(span, |_| true);
        let graft = self.lay_graft(span, Kind::Ending, None);
        for (index, note) in notes.into_iter().enumerate() {
            let held = if at == note.at {
                GrownNote { end: span.end, id: None, tie: 0, ..note }
            } else {
                self.note_like(layout, &note, span)
            };
            self.grown.push(GrownNote { kind: Kind::Ending, graft, is_lower: index > 0, ..held });
        }
    }
}
