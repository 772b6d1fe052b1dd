//! Where the fills go, and which kind suits the seed.

use super::draft::Draft;
use super::fill::{Fill, FillSite};
use super::onsets::Onsets;
use crate::capture::Part;
use crate::operad::Chance;

use crate::phrase::layout::Layout;
use crate::phrase::recipe::HandEdit;
use crate::phrase::terms::{GrownNote, Kind, NotePlace};
use crate::settings::Ending;
use crate::time::{Span, Ticks};

impl Draft<'_> {
    /// Ends every so many bars with a fill, but for the last if that `resolves`.
    pub fn add_fills(&mut self, layout: &Layout, resolves: bool) {
        let recipe = self.recipe;
        let (bar, part, edits) =
            (self.theme.metre.bar(), layout.theme.filled_as(), &recipe.material.hand_edits);
        let (bars, first) = (self.length / bar, recipe.bars_before(bar));
        let place = |number: i64| NotePlace::of_the_fill(recipe.bar_place(number, bar));
        let fill_in = |number: i64| {
            let own =
                if self.recipe.window.is_some() { number } else { number.rem_euclid(bars.max(1)) };
            let is_removed = edits.iter().any(|it| it == HandEdit::Remove(place(own)));
            recipe.fill_in(number, self.theme.metre, part).filter(|_| !is_removed)
        };
        let filled = Vec::from_iter(
            (0..bars - i64::from(resolves)).filter_map(|it| Some((it, fill_in(it)?))),
        );
        let opening =
            recipe.section().filter(|it| it.marks_the_form && !it.is_first).map(|it| it.span.start);
        let lands = |&it: &i64| {
            fill_in(it - 1).is_some_and(|it| it.is_asked_for) || Some(bar * it) == opening
        };
        let landings = (0..bars).filter(lands).map(|it| bar * it).collect();
        self.sort();
        let onsets = Onsets::of(&self.grown, layout);
        let (mut fills, mut played) = (Vec::new(), Vec::new());
        for (number, room) in filled {
            let rerolls = u64::from(edits.rerolls(place(number).bar));
            let mut here = FillSite {
                layout,
                onsets: &onsets,
                bar: Span::new(bar * number, bar * (number + 1)),
                room: Span::new(bar * (number + 1) - room.length, bar * (number + 1)),
                may_be_shorter: room.may_be_shorter,
                keeps_the_ending: recipe.settings.ending != Ending::Free
                    && (bar * (number + 1)).is_on(layout.theme.length.ceil(bar)),
                chance: Chance::new(
                    !recipe.stream() ^ ((first + number + 1) as u64) << 44 ^ rerolls << 28,
                ),
            };
            // A few draws find one that this phrase has not had, where there is any.
            let draws = std::iter::repeat_with(|| self.draw_fill(part, &mut here));
            // A tune marks the form only where it has a rest or a long note.
            let may_replace = room.is_asked_for || part != Part::Melody;
            let mut draws =
                draws.take(6).flatten().filter(|it| may_replace || onsets.count_in(it.span) == 0);
            let Some(first) = draws.next() else { continue };
            let is_fresh = |fill: &Fill| !played.contains(&outline(fill.span, &fill.notes));
            let fill = if is_fresh(&first) { first } else { draws.find(is_fresh).unwrap_or(first) };
            played.push(outline(fill.span, &fill.notes));
            fills.push((fill, place(number)));
        }
        let spans = Vec::from_iter(fills.iter().map(|(fill, _)| fill.span));
        // A drummer's fill has its own kicks, but a drum machine's four on the floor go on.
        let keeps_its_feet = part == Part::Drums
            && (self.theme.part.is_none() || self.theme.has_four_on_the_floor());
        self.clear(&spans, |note| !keeps_its_feet || layout.is_played_by_hand(note));
        for (Fill { span, notes }, place) in fills {
            let graft = self.lay_graft(span, Kind::Fill, Some(place));
            self.grown.extend(notes.into_iter().map(|note| GrownNote {
                kind: Kind::Fill,
                graft,
                ..note
            }));
        }
        if part == Part::Drums {
            self.add_crashes(layout, landings);
        }
    }

    fn draw_fill(&self, part: Part, place: &mut FillSite) -> Option<Fill> {
        let fill = match part {
            Part::Drums if self.keeps_to_its_kit() => self.drummers_fill(place),
            Part::Drums => self.drum_fill(place),
            Part::Bass => self.bass_fill(place),
            Part::Melody => self.melody_fill(place),
            Part::Keys => self.chord_fill(place),
        }?;
        let Fill { span, notes } = &fill;
        let is_new = place.onsets.count_in(*span) != notes.len()
            || outline(*span, place.onsets.within(*span)) != outline(*span, notes);
        (is_new && !notes.is_empty()).then_some(fill)
    }
}

/// What tells the `notes` of one fill from those of another.
fn outline<'a>(
    span: Span,
    notes: impl IntoIterator<Item = &'a GrownNote>,
) -> Vec<(Ticks, i64, i8)> {
    notes.into_iter().map(|note| (span.end - note.at, note.degree.0, note.accidental)).collect()
}
