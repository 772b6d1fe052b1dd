//! A part that was played varies in touch as its player's does. Each bar leans towards the way that
//! another bar of the seed was played, and each phrase swells in its own way. A drawn part has one
//! touch in every bar, and so keeps it.

use std::collections::BTreeSet;

use super::draft::Draft;
use crate::capture::EARLIEST;
use crate::midi::Velocity;
use crate::operad::Chance;
use crate::phrase::analysis::{Form, Tone};
use crate::phrase::layout::Layout;
use crate::phrase::terms::GrownNote;
use crate::time::Ticks;

/// A person plays at least so many different velocities, or distances from the grid.
const HUMAN_VARIETY: usize = 7;
/// The most that a note's velocity and time lean. A wider difference is another kind of stroke.
const LOUDER: i64 = 12;
const LATER: i64 = 30;
/// The most that a phrase swells, in percent.
const SWELL: i64 = 6;

impl Draft<'_> {
    pub fn vary_the_touch(&mut self, layout: &Layout, form: &Form) {
        let (theme, recipe) = (self.theme, self.recipe);
        let varies = |of: fn(&Tone) -> i64| {
            BTreeSet::from_iter(theme.all_tones().map(of)).len() >= HUMAN_VARIETY
        };
        let has_weight = varies(|it| it.velocity.get().into());
        // A held note that moved would lose its legato.
        let has_feel = !theme.instrument.sustains() && varies(|it| it.offset.0);
        if !has_weight && !has_feel {
            return;
        }
        // Sticks vary more than fingers.
        let louder = if theme.instrument.sustains() { LOUDER / 3 } else { LOUDER };
        // A seed of one bar has only its other half to compare with.
        let cell = if theme.length > form.bar {
            form.bar
        } else {
            form.bar.scaled(1, 2).ceil(theme.metre.beat())
        };
        let cells = (theme.length.ceil(cell) / cell).max(2);
        let mut chance = Chance::new(!recipe.stream() ^ 1 << 63);
        let models = Vec::from_iter(
            form.bars.iter().map(|_| cell * (1 + chance.below(cells as usize - 1) as i64)),
        );
        let swells = Vec::from_iter(
            (0..form.bars.len() / 2 + 2)
                .map(|_| chance.below(2 * SWELL as usize + 1) as i64 - SWELL),
        );
        for note in &mut self.grown {
            let bar = ((note.at / form.bar) as usize).min(form.bars.len() - 1);
            if form.bars[bar].weight == 0 {
                continue;
            }
            let own = note.at % theme.length.ceil(form.bar);
            let [here, there] =
                [own, (own + models[bar]) % (cell * cells)].map(|it| counterpart(layout, note, it));
            let lean = |of: fn(&Tone) -> i64, most: i64| {
                here.zip(there).map_or(0, |(here, there)| (of(there) - of(here)).clamp(-most, most))
            };
            if has_weight {
                let (from, to, through) =
                    (swells[bar / 2], swells[bar / 2 + 1], note.at % (form.bar * 2));
                let swell = (from + (to - from) * through.0 / (form.bar * 2).0) * louder / LOUDER;
                let velocity =
                    i64::from(note.velocity.get()) + lean(|it| it.velocity.get().into(), louder);
                let softest = i64::from(note.velocity.get()).min(12);
                note.velocity = Velocity::clamped((velocity * (100 + swell) / 100).max(softest));
            }
            // A downbeat that came early would sound where the track has ended.
            if has_feel && !note.at.is_on(form.bar) {
                let start = note.start + Ticks(lean(|it| it.offset.0, LATER));
                let by = start
                    .clamp(note.start.min(note.at - EARLIEST), note.start.max(note.at + EARLIEST))
                    - note.start;
                (note.start, note.end) = (note.start + by, note.end + by);
            }
        }
    }
}

/// The note that the seed has at `time` in the role of `note`: on its piece, or nearest its pitch.
fn counterpart<'a>(layout: &Layout<'a>, note: &GrownNote, time: Ticks) -> Option<&'a Tone> {
    let (theme, onset) = (layout.theme, layout.theme.onsets_before(time));
    theme.onsets.get(onset).filter(|it| theme.step * it.slot == time)?;
    let nearest = theme.tones(onset).iter().min_by_key(|it| it.degree.0.abs_diff(note.degree.0));
    nearest.filter(|it| theme.instrument.is_pitched() || it.degree == note.degree)
}
