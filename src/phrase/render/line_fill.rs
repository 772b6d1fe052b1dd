//! A run that leads by step to the next bar: a bass line's walk, or a melody's pickup.

use super::draft::Draft;
use super::fill::{Fill, FillSite};
use crate::capture::Part;
use crate::phrase::analysis::{LOW_E, Palette};
use crate::phrase::layout::Layout;
use crate::phrase::terms::GrownNote;
use crate::pitch::Classes;
use crate::time::{Span, Ticks};

/// Where a run must go, and in notes of what length.
struct Way {
    goal: GrownNote,
    span: Span,
    unit: Ticks,
}

struct Approach {
    notes: Vec<GrownNote>,
    awkwardness: i64,
}

impl Draft<'_> {
    /// Walks to the next bar's root, at the pace of the seed.
    pub(super) fn bass_fill(&self, place: &mut FillSite) -> Option<Fill> {
        let (layout, theme, beat) = (place.layout, place.layout.theme, self.theme.metre.beat());
        let is_slow = theme.length >= beat * theme.onsets.len() as i64 && beat == Ticks::QUARTER;
        let span = self.room_to_walk(layout, place.room);
        let has_two_beats = span == place.room || span.length() >= beat * 2;
        let walks_in_beats = is_slow && has_two_beats && place.chance.odds(2, 3);
        let unit = if walks_in_beats { beat } else { theme.long_value() };
        let mut goal = *place.onsets.first_from(place.bar.end).last()?;
        if let Some(chord) = layout.chord_at(place.bar.end).and_then(|(_, it)| it.chord) {
            let root = Classes::default().with(chord.bass()).nearest(layout.pitch_of(&goal));
            goal = layout.at_pitch(goal, root);
        }
        self.run_to(place, goal, span, unit)
    }

    /// The part of `room` after the note that states its last chord, if that chord begins there.
    fn room_to_walk(&self, layout: &Layout, room: Span) -> Span {
        let Some((Span { start: change, .. }, _)) = layout.chord_at(room.end - Ticks::ONE) else {
            return room;
        };
        let after = Span::new(change + layout.theme.long_value(), room.end);
        let is_stated = room.contains(change) && self.grown.iter().any(|note| note.at == change);
        if is_stated && after.length() >= layout.theme.long_value() { after } else { room }
    }

    /// In the rest after the bar's last note if there is one, or else at the end of that note.
    pub(super) fn melody_fill(&self, place: &mut FillSite) -> Option<Fill> {
        let (beat, long) = (self.theme.metre.beat(), place.layout.theme.long_value());
        let last = *place.onsets.last_before(place.bar.end).first()?;
        let is_in_the_bar = last.at < place.bar.end;
        let mut span = place.span(2);
        let after = |time: Ticks| time.ceil(long.scaled(1, 2)).max(span.start);
        let (after_its_end, after_its_start) = (after(last.end), after(last.at + beat));
        let mut goal = *place.onsets.first_from(place.bar.end).first()?;
        if is_in_the_bar && span.end - after_its_end >= long {
            span.start = after_its_end;
        } else if is_in_the_bar && span.end - after_its_start >= long {
            span.start = after_its_start;
        } else if is_in_the_bar && place.keeps_the_ending {
            (goal, span) = (last, Span::new(place.bar.start.max(last.at - beat), last.at));
        }
        let is_leisurely =
            span.length() >= long * 3 || (span.length() >= long * 2 && place.chance.odds(1, 2));
        self.run_to(place, goal, span, if is_leisurely { long } else { long.scaled(1, 2) })
    }

    /// Notes of `unit` that fill `span` and end a step from `goal`.
    fn run_to(
        &self,
        place: &mut FillSite,
        goal: GrownNote,
        span: Span,
        unit: Ticks,
    ) -> Option<Fill> {
        let (layout, count) = (place.layout, span.length() / unit);
        let span = Span::new(span.end - unit * count, span.end);
        let from = *place.onsets.last_before(span.start).first()?;
        let mut runs = Way { goal, span, unit }.runs(layout, &from);
        if self.theme.played_as == Some(Part::Bass) {
            let floor = LOW_E.min(layout.pitch_of(&from)).min(layout.pitch_of(&goal));
            runs.retain(|run| run.notes.iter().all(|it| layout.pitch_of(it) >= floor));
        }
        let best = runs.iter().min_by_key(|run| run.awkwardness + place.chance.below(7) as i64)?;
        let played = |(note, back): (&GrownNote, i64)| {
            let (span, rising) =
                (Span::new(note.at, note.at + unit.scaled(9, 10)), 100 - 16 * back / count);
            let velocity = from.velocity.max(goal.velocity).scaled(rising as u8);
            GrownNote { velocity, ..self.note_like(note, span) }
        };
        let notes = best.notes.iter().zip((1..=count).rev()).map(played).collect();
        Some(Fill { span, notes })
    }
}

impl Way {
    /// Each that comes to the goal from above or below, with one turn at most, within Spread.
    fn runs(self, layout: &Layout, from: &GrownNote) -> Vec<Approach> {
        let Self { goal, span, unit } = self;
        let count = span.length() / unit;
        let run = |(side, turn): (i64, i64)| {
            let (mut note, mut notes) = (goal, Vec::with_capacity(count as usize));
            // From the goal backwards: away from it, and then back again after the turn.
            for back in 1..=count {
                let at = span.end - unit * back;
                note = layout.stepped(note, if back <= turn { side } else { -side }, at);
                notes.push(layout.is_within_spread(&note).then_some(GrownNote { at, ..note })?);
            }
            notes.reverse();
            Some(Approach { awkwardness: awkwardness(layout, [from, &goal], &notes), notes })
        };
        let shapes = [-1, 1].into_iter().flat_map(|side| (1..=count).map(move |turn| (side, turn)));
        shapes.filter_map(run).collect()
    }
}

/// A run should start near the note before it, keep one direction, have the chord's tones on its
/// beats, and save its goal for the bar line.
fn awkwardness(layout: &Layout, [from, goal]: [&GrownNote; 2], run: &[GrownNote]) -> i64 {
    let pitches: Vec<_> = run.iter().map(|note| layout.pitch_of(note)).collect();
    let turns = pitches.windows(3).filter(|three| three[0] == three[2]).count();
    let clashes = |note: &&GrownNote| {
        let is_off = |(_, it): (Span, Palette)| !it.tones.has(layout.pitch_of(note));
        layout.theme.metre.is_a_beat(note.at) && layout.chord_at(note.at).is_some_and(is_off)
    };
    let wide_steps = pitches.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) > 2).count();
    let goal = layout.pitch_of(goal);
    let early_arrivals = pitches.iter().skip(1).filter(|&&pitch| pitch == goal).count();
    let faults = turns + run.iter().filter(clashes).count() + wide_steps + 2 * early_arrivals;
    (pitches[0] - layout.pitch_of(from)).abs() + 3 * faults as i64
}
