//! A build that arrives: each part leads to the next downbeat in its own way, all get louder, and
//! all leave a gap before it.

use super::draft::Draft;
use super::onsets::Onsets;
use crate::capture::Part;
use crate::phrase::analysis::{Kit, Piece};
use crate::phrase::layout::Layout;
use crate::phrase::terms::{GrownNote, Kind};
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

/// A longer section is played as usual until so many bars are left.
const LONGEST: i64 = 8;
/// In percent of a note's velocity, at the start of the build and at its end.
const SWELL: [i64; 2] = [72, 115];
const ROLL: [i64; 2] = [55, 90];

/// The time of a build, which may reach outside the phrase.
#[derive(Clone, Copy)]
struct Climb {
    span: Span,
    /// Where the silence before the drop starts.
    gap: Ticks,
}

impl Climb {
    /// Its last half for 2, its last quarter for 4, and so on, without the gap.
    fn last(self, part: i64) -> Span {
        Span::new(self.span.end - self.span.length().scaled(1, part), self.gap)
    }

    fn rising(self, [from, to]: [i64; 2], at: Ticks) -> i64 {
        from + (to - from) * (at - self.span.start).0 / self.span.length().0
    }
}

/// Steps of `unit` that fill `span`.
fn steps(span: Span, unit: Ticks) -> impl Iterator<Item = Span> {
    let first = span.start.ceil(unit);
    (0..(span.end - first) / unit)
        .map(move |it| Span::new(first + unit * it, first + unit * (it + 1)))
}

impl Draft<'_> {
    pub fn build(&mut self, layout: &Layout) {
        let (bar, beat, part) =
            (self.theme.metre.bar(), self.theme.metre.beat(), layout.theme.filled_as());
        let whole = self.recipe.section().map_or(Span::new(Ticks::ZERO, self.length), |it| it.span);
        let span = Span::new(whole.start.max(whole.end - bar * LONGEST), whole.end);
        // The bass drops out first.
        let gap = if part == Part::Bass { bar.scaled(1, 2).ceil(beat) } else { beat };
        let climb = Climb { span, gap: span.end - gap.min(span.length().scaled(1, 4)) };
        self.sort();
        let (room, mut notes) = match part {
            _ if self.grown.is_empty() => return,
            Part::Drums => (span, self.roll(layout, climb)),
            Part::Bass => (climb.last(2), self.drive(layout, climb)),
            Part::Keys => (climb.last(2), self.arpeggio(layout, climb)),
            Part::Melody => self.last_steps(layout, climb),
        };
        let own = Span::new(Ticks::ZERO, self.length);
        notes.retain(|it| own.contains(it.at));
        if let Some(lowest) = notes.iter().map(|it| layout.pitch_of(it)).min() {
            let gives_way =
                |note: &GrownNote| match (part, layout.theme.piece(layout.pitch_of(note))) {
                    (Part::Drums, Piece::Kick) => note.at >= climb.last(8).start,
                    (Part::Drums, piece) => {
                        matches!(piece, Piece::Snare | Piece::Tom)
                            || layout.pitch_of(note) == lowest
                    }
                    // The left hand plays on.
                    (Part::Keys, _) => layout.pitch_of(note) >= lowest,
                    _ => true,
                };
            self.clear(&[room], gives_way);
            let graft = self.lay_graft(room.within(own), Kind::Build, None);
            self.grown.extend(notes.into_iter().map(|note| GrownNote {
                kind: Kind::Build,
                graft,
                ..note
            }));
        }
        self.clear(&[Span::new(climb.gap, span.end)], |_| true);
        for note in self.grown.iter_mut().filter(|it| span.contains(it.at)) {
            note.velocity = note.velocity.scaled(climb.rising(SWELL, note.at) as u8);
        }
    }

    /// A snare that doubles its rate in the last half, the last quarter and the last eighth.
    fn roll(&self, layout: &Layout, climb: Climb) -> Vec<GrownNote> {
        let kit = Kit::of(self.theme);
        let own = kit.own.iter().copied().find(|&it| layout.theme.piece(it) == Piece::Snare);
        let key = kit.snare.or(own).unwrap_or(kit.timekeeper);
        let units =
            [self.theme.metre.beat(), Ticks::EIGHTH, Ticks::SIXTEENTH, Ticks::THIRTY_SECOND];
        let starts = [1, 2, 4, 8].map(|it| climb.last(it).start);
        let ends = [starts[1], starts[2], starts[3], climb.gap];
        let strokes =
            (0..4).flat_map(|it| steps(Span::new(starts[it], ends[it].min(climb.gap)), units[it]));
        let stroke = |step: Span| {
            let end = step.start + step.length().min(Ticks::SIXTEENTH).scaled(2, 3);
            let note = GrownNote { start: step.start, end, ..self.note_like(&self.grown[0], step) };
            layout.on_key(note, key, kit.accent.scaled(climb.rising(ROLL, step.start) as u8))
        };
        strokes.map(stroke).collect()
    }

    /// Eighths on the bass note of each chord.
    fn drive(&self, layout: &Layout, climb: Climb) -> Vec<GrownNote> {
        let (onsets, bar) = (Onsets::of(&self.grown, layout), self.theme.metre.bar());
        let note = |step: Span| {
            let model = *onsets.first_from(step.start.floor(bar)).last()?;
            let note = self
                .note_like(&model, Span::new(step.start, step.start + step.length().scaled(4, 5)));
            let bass = layout
                .chord_at(step.start)
                .and_then(|it| it.1.chord)
                .map(|it| Classes::default().with(it.bass()));
            let rooted = bass.map(|it| layout.at_pitch(note, it.nearest(layout.pitch_of(&model))));
            Some(rooted.filter(|it| layout.is_within_spread(it)).unwrap_or(note))
        };
        steps(climb.last(2).within(Span::new(Ticks::ZERO, self.length)), Ticks::EIGHTH)
            .filter_map(note)
            .collect()
    }

    /// Three tones of the chord upwards, again and again and ever higher, in eighths and then sixteenths.
    fn arpeggio(&self, layout: &Layout, climb: Climb) -> Vec<GrownNote> {
        let pitches = || self.theme.all_tones().map(|it| layout.pitch_of_tone(it));
        let (low, high) = (pitches().min().unwrap_or(0), pitches().max().unwrap_or(0));
        let ceiling = high + i64::from(self.recipe.settings.spread).min(12);
        let floor = (low + 3).max(high - 12);
        let half = Climb { span: Span::new(climb.last(2).start, climb.gap), ..climb };
        let slow = steps(Span::new(half.span.start, climb.last(4).start), Ticks::EIGHTH);
        let note = |step: Span| {
            let (_, palette) = layout.chord_at(step.start)?;
            let foot = palette.tones.next(
                half.rising(
                    [floor, (ceiling - 6).max(floor)],
                    step.start.floor(step.length() * 4).max(half.span.start),
                ) - 1,
                1,
            );
            let rungs = [0, 1, 2, 1][(step.start / step.length()).rem_euclid(4) as usize];
            let pitch = (0..rungs).fold(foot, |it, _| palette.tones.next(it, 1));
            let pitch = if pitch > ceiling { palette.tones.next(ceiling + 1, -1) } else { pitch };
            Some(layout.at_pitch(self.note_like(&self.grown[0], step), pitch))
                .filter(|it| layout.is_within_spread(it))
        };
        let all = slow.chain(steps(climb.last(4), Ticks::SIXTEENTH));
        all.filter(|it| (Ticks::ZERO..self.length).contains(&it.start)).filter_map(note).collect()
    }

    /// A tune stays a tune. Only from its last note does it climb the scale to the gap.
    fn last_steps(&self, layout: &Layout, climb: Climb) -> (Span, Vec<GrownNote>) {
        let beat = self.theme.metre.beat();
        let Some(&from) = self.grown.iter().rfind(|it| it.at < climb.gap - beat) else {
            return Default::default();
        };
        let room = Span::new((from.at + Ticks::EIGHTH).max(climb.gap - beat * 2), climb.gap);
        let unit = if room.length() >= beat * 2 { Ticks::EIGHTH } else { Ticks::SIXTEENTH };
        let mut last = from;
        let notes = steps(room, unit).map(|step| {
            let higher = layout.stepped(last, 1, step.start);
            last = if layout.is_within_spread(&higher) { higher } else { last };
            self.note_like(&last, step)
        });
        (room, notes.collect())
    }
}
