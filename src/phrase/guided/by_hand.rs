//! The musician's own edits. Growth runs as if there were none, and its grafts are then made again
//! around them, so an edit changes nothing but its own place.

use super::modes::Area;
use super::section::Section;
use super::turns::Turns;
use super::{Grower, Made};
use crate::operad::Chance;
use crate::phrase::hand::{HandEdit, NotePlace};
use crate::phrase::leaf::NoteId;
use crate::phrase::{Kind, Recipe};

/// An edit of a note of this phrase. With no kind, nothing is to be grafted there.
#[derive(Debug, Clone, Copy)]
struct NoteEdit {
    section: usize,
    note: NoteId,
    kind: Option<Kind>,
}

impl Grower<'_> {
    /// `ungrown` are the sections as they were before the first step.
    pub fn edit_by_hand(&mut self, ungrown: Vec<Section>, recipe: &Recipe) {
        let (edits, form) = (&recipe.material.hand_edits, self.form);
        let place = |bar: usize| recipe.bar_place(bar as i64, form.bar);
        let of_note = |NotePlace { bar, note }, kind| {
            let section =
                (0..ungrown.len()).find(|it| place(it * form.bars_in_a_section) == bar)?;
            Some(NoteEdit { section, note, kind })
        };
        let of_notes = edits.iter().filter_map(|edit| match edit {
            HandEdit::Graft(place, kind) => of_note(place, Some(kind)),
            HandEdit::Remove(place) => of_note(place, None),
            HandEdit::Reroll(..) => None,
        });
        let of_notes: Vec<_> = of_notes.collect();
        let of_bars = || (0..form.bars.len()).map(|bar| edits.rerolls(place(bar))).collect();
        let rerolls = self.layout.rerolls.get_or_init(of_bars);

        if rerolls.iter().any(|&count| count > 0) {
            let made = self.start_again(ungrown.clone());
            made.iter()
                .filter(|it| rerolls[it.bar] == 0)
                .for_each(|it| self.graft_on(it.section, it.note, it.rule));
            for (bar, &count) in rerolls.iter().enumerate().filter(|&(_, &count)| count > 0) {
                self.chance =
                    Chance::new(recipe.stream() ^ u64::from(count) << 44 ^ (bar as u64) << 32);
                self.regrow(bar, made.iter().filter(|it| it.bar == bar).count());
            }
        }
        if !of_notes.is_empty() {
            let made = self.start_again(ungrown);
            self.sections.iter_mut().for_each(Section::keep_nothing);
            self.remake_around(&made, of_notes, recipe.stream());
        }
    }

    /// Returns the grafts that had been made.
    fn start_again(&mut self, ungrown: Vec<Section>) -> Vec<Made> {
        self.sections = ungrown;
        std::mem::take(&mut self.made)
    }

    /// Gives a bar as many grafts as it had, and at least one.
    fn regrow(&mut self, bar: usize, grafts: usize) {
        let (section, span) = self.form.place_of(bar);
        let mut turns = Turns::new(self.form, &mut self.chance);
        for _ in 0..grafts.max(1) {
            let families = turns.families(false, self);
            families.into_iter().any(|family| self.partial(Area { section, span }, family));
        }
    }

    /// A graft by hand is made as soon as its note is there, so those of growth make way for it.
    fn remake_around(&mut self, made: &[Made], edits: Vec<NoteEdit>, stream: u64) {
        let is_edited =
            |it: &Made| edits.iter().any(|edit| (edit.section, edit.note) == (it.section, it.note));
        let mut waiting: Vec<_> =
            edits.iter().filter(|edit| edit.kind.is_some()).copied().collect();
        waiting.retain(|&edit| !self.graft_by_hand(edit, stream));
        for made in made.iter().filter(|made| !is_edited(made)) {
            self.graft_on(made.section, made.note, made.rule);
            waiting
                .retain(|&edit| edit.section != made.section || !self.graft_by_hand(edit, stream));
        }
    }

    /// Whether its note is there, whether or not the rule could be grafted on it.
    fn graft_by_hand(&mut self, NoteEdit { section, note, kind }: NoteEdit, stream: u64) -> bool {
        let Some(index) = self.sections[section].find(note) else { return false };
        let family = self.layout.rules.families.iter().position(|family| Some(family.kind) == kind);
        self.chance = Chance::new(stream ^ u64::from(note.0) << 20);
        self.judge.heeds_colors = false;
        let trial = family
            .and_then(|it| self.any_of(it, |grower, rule| grower.judge(section, index, rule)));
        self.judge.heeds_colors = true;
        trial.into_iter().for_each(|trial| self.apply(trial));
        true
    }
}
