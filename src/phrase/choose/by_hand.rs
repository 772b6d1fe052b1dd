//! The musician's own edits. Growth runs as if there were none, and its grafts are then made again
//! around them, so an edit changes nothing but its own place.

use std::collections::BTreeSet;

use super::grower::{Grower, Made};
use super::modes::Area;
use super::player::{Player, Wish};
use super::section::Section;
use super::trial::Trial;
use super::turns::Turns;
use crate::operad::Chance;
use crate::phrase::recipe::{HandEdit, Recipe};
use crate::phrase::terms::{Kind, NoteId, NotePlace};

/// An edit of a note of this phrase. With no kind, nothing is to be grafted there.
#[derive(Debug, Clone, Copy)]
struct NoteEdit {
    section: usize,
    note: NoteId,
    kind: Option<Kind>,
}

impl Grower<'_> {
    /// `ungrown` are the sections as they were before the first step.
    pub fn edit_by_hand(
        &mut self,
        ungrown: Vec<Section>,
        recipe: &Recipe,
        player: Option<&Player>,
    ) {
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
            made.iter().filter(|it| rerolls[it.bar] == 0).for_each(|it| self.make_again(it));
            for (bar, &count) in rerolls.iter().enumerate().filter(|&(_, &count)| count > 0) {
                self.chance =
                    Chance::new(recipe.stream() ^ u64::from(count) << 44 ^ (bar as u64) << 32);
                self.regrow(bar, made.iter().filter(|it| it.bar == bar).count(), player);
            }
        }
        if !of_notes.is_empty() {
            let made = self.start_again(ungrown);
            self.sections.iter_mut().for_each(Section::keep_nothing);
            self.remake_around(&made, &of_notes, recipe.stream(), player);
        }
    }

    /// Returns the grafts that had been made.
    fn start_again(&mut self, ungrown: Vec<Section>) -> Vec<Made> {
        self.sections = ungrown;
        std::mem::take(&mut self.made)
    }

    /// Gives a bar as many grafts as it `had`, and at least one.
    fn regrow(&mut self, bar: usize, had: usize, player: Option<&Player>) {
        let (section, span) = self.form.place_of(bar);
        let mut turns = Turns::new(self.form, &mut self.chance);
        for _ in 0..had.max(1) {
            let is_its_turn = |_: &&Player| self.chance.odds(self.settings.player.into(), 100);
            if player
                .filter(is_its_turn)
                .is_some_and(|it| it.move_in(self, bar, Wish::ANY).is_some())
            {
                continue;
            }
            let families = turns.families(false, self);
            families.into_iter().any(|family| self.partial(Area { section, span }, family));
        }
    }

    /// A graft by hand is made as soon as its note is there, so those of growth make way for it.
    fn remake_around(
        &mut self,
        made: &[Made],
        edits: &[NoteEdit],
        stream: u64,
        player: Option<&Player>,
    ) {
        let edited = BTreeSet::from_iter(edits.iter().map(|edit| (edit.section, edit.note)));
        let mut waiting = Vec::from_iter(edits.iter().copied().filter(|it| it.kind.is_some()));
        self.graft_by_hand(&mut waiting, None, stream, player);
        for made in made.iter().filter(|made| !edited.contains(&(made.section, made.note))) {
            self.make_again(made);
            self.graft_by_hand(&mut waiting, Some(made.section), stream, player);
        }
    }

    /// Goes once through those that wait in a `section`, or in any. One whose note is there waits
    /// no longer, whether or not its rule can be grafted.
    fn graft_by_hand(
        &mut self,
        waiting: &mut Vec<NoteEdit>,
        section: Option<usize>,
        stream: u64,
        player: Option<&Player>,
    ) {
        waiting.retain(|&edit| {
            let is_here = section.is_none_or(|it| it == edit.section);
            let index = is_here.then(|| self.sections[edit.section].find(edit.note)).flatten();
            let Some((index, kind)) = index.zip(edit.kind) else { return true };
            self.chance = Chance::new(stream ^ u64::from(edit.note.0) << 20);
            match player.filter(|_| kind.is_a_move()) {
                Some(player) => player.move_on(self, edit.section, index, kind),
                None => self
                    .judge_by_hand(edit.section, index, kind)
                    .into_iter()
                    .for_each(|it| self.apply(it)),
            }
            false
        });
    }

    fn judge_by_hand(&mut self, section: usize, index: usize, kind: Kind) -> Option<Trial> {
        let family = self.rules.families.iter().position(|it| it.kind == kind)?;
        self.judge.is_by_hand = true;
        let trial = self.any_of(family, |grower, rule| grower.judge(section, index, rule));
        self.judge.is_by_hand = false;
        trial
    }

    fn make_again(&mut self, made: &Made) {
        if self.rules.has(made.rule) {
            self.graft_again(made.section, made);
        } else {
            self.rewrite_again(made);
        }
    }
}
