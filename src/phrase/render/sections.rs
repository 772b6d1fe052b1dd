//! Turns a section's derivation into notes.

use super::draft::Draft;
use super::walk::walk;
use crate::phrase::analysis::Form;
use crate::phrase::choose::GrownSection;
use crate::phrase::layout::{Layout, Leaf, Sounding};
use crate::phrase::rules::Rules;
use crate::phrase::terms::{Graft, Kind, MAX_NOTES};
use crate::settings::Ending;
use crate::time::{Span, Ticks};

impl Draft<'_> {
    /// Adds a section's notes, `delay` later than its own time. A guided section comes with its form
    /// and its number there.
    pub fn add_section(
        &mut self,
        layout: &Layout,
        rules: &Rules,
        section: &GrownSection,
        delay: Ticks,
        form: Option<(&Form, usize)>,
    ) {
        let (first_note, first_graft) = (self.grown.len(), self.grafts.len());
        let span = Span::new(section.span.start + delay, section.span.end + delay);
        let bar = self.recipe.bar_place(
            form.map_or(0, |(form, index)| index * form.bars_in_a_section) as i64,
            self.theme.metre.bar(),
        );
        let root = layout.root(section.model, span.start, span.length());
        let mut leaves = walk(layout, rules, &section.tree, root, bar, &mut self.grafts);
        if let Some(ending) = section.pinned {
            let graft = self.graft_of_ending(rules, &ending, first_graft);
            leaves.push((Leaf { bud: None, origin: span.start, ..ending }, graft));
        }
        if form.is_some() && self.grafts.len() > first_graft {
            self.sections.push((first_graft as u32, bar));
        }
        self.grown.reserve(2 * leaves.len());
        let thinned = leaves.len()
            - usize::from(self.recipe.settings.ending != Ending::Free && !leaves.is_empty());
        for (number, (leaf, graft)) in leaves.iter().enumerate() {
            let kind = self.grafts[*graft as usize].kind;
            let thin = match form {
                Some((form, index))
                    if number < thinned
                        && (matches!(kind, Kind::Seed | Kind::Guest)
                            || kind.is_a_move()
                            || kind == Kind::Follow) =>
                {
                    form.bars[form.bar_at(index, leaf.unpushed())]
                        .thin
                        .max(self.recipe.settings.thin)
                }
                _ => 0,
            };
            let has_room = self.grown.len() <= MAX_NOTES;
            let (graft, out) = (Some(*graft), &mut self.grown);
            let sounding = Sounding { layout, leaf, kind, graft, out };
            rules.sound(sounding, |index, tone| tone.thinned_at > thin && (index == 0 || has_room));
        }
        if self.theme.played_as.is_some() {
            self.credit_notes(first_note, first_graft);
        }
        self.grown[first_note..].iter_mut().for_each(|note| *note = note.moved(span.start));
        for graft in &mut self.grafts[first_graft..] {
            graft.span =
                Span::new(graft.span.start + span.start, graft.span.end + span.start).within(span);
        }
    }

    /// A move carries along notes that it did not make. Each goes back to the graft that did.
    fn credit_notes(&mut self, first_note: usize, first_graft: usize) {
        let grafts = &self.grafts;
        for note in &mut self.grown[first_note..] {
            let carrier = note.graft.map(|it| grafts[it as usize].kind);
            if carrier.is_some_and(|it| it != note.kind) {
                let made_it = |it: &Graft| it.kind == note.kind && it.span.contains(note.at);
                let maker = grafts[first_graft..].iter().rposition(made_it);
                note.graft = maker.map(|it| (first_graft + it) as u32).or(note.graft);
            }
        }
    }

    /// The graft of a pinned last note, which no walk reaches. `first` is its section's.
    fn graft_of_ending(&mut self, rules: &Rules, ending: &Leaf, first: usize) -> u32 {
        let (span, rule) = (Span::new(ending.start, ending.start), Some(Rules::SEED));
        let seed = Graft { span, kind: Kind::Seed, rule, parent: None, host: None };
        self.grafts.extend((self.grafts.len() == first).then_some(seed));
        let mut parts = rules.guests.iter();
        let Some(&(_, rule)) = parts.find(|(part, _)| Some(part.guest) == ending.guest) else {
            return first as u32;
        };
        self.grafts.push(Graft {
            kind: Kind::Guest,
            rule: Some(rule),
            parent: Some(first as u32),
            ..seed
        });
        self.grafts.len() as u32 - 1
    }
}
