//! Edits by hand: grafting a rule on a note, removing a graft, and rerolling one bar.

use std::sync::Arc;

use super::shown::to_show;
use super::{Snapshot, Studio};
use crate::editor::picture::Picture;
use crate::midi::Key;
use crate::phrase::{HandEdit, HandEdits, Kind, Material, NotePlace, Phrase};
use crate::settings::{Fills, System};
use crate::time::{Span, Ticks};

/// How many draws a die makes before it gives up on a bar.
const DRAWS: u16 = 24;

/// An edit that is on offer.
pub(in crate::editor) struct Trial {
    pub edit: HandEdit,
    /// The phrase with the edit, unless that sounds the same or the rule cannot go there.
    pub outcome: Option<Arc<Picture>>,
}

impl Studio {
    pub fn hand_edits(&self) -> &HandEdits {
        &self.document.material().hand_edits
    }

    pub fn can_edit_by_hand(&self) -> bool {
        self.settings.is_guided()
    }

    /// The rules that a note's menu offers, the part's own first.
    pub fn graftable_kinds(&self) -> impl Iterator<Item = Kind> + use<> {
        let custom = (self.settings.system == System::Custom).then_some(Kind::Custom);
        let moves = self.phrase().and_then(|it| it.played_as).into_iter().flat_map(Kind::moves_of);
        moves.chain(custom).chain(Kind::mixed().map(|(kind, _)| kind)).chain([Kind::Echo])
    }

    pub fn edit_by_hand(&mut self, edit: HandEdit) {
        let mut edits = self.hand_edits().clone();
        match edits.add(edit) {
            Ok(()) => self.step_material(self.settings_for_keeping(), |it| it.hand_edits = edits),
            Err(cause) => self.show_error(cause),
        }
    }

    pub fn reroll_bar(&mut self, number: u16) {
        self.rerolling = self.in_background(move |song| song.another_draw(number));
    }

    pub(super) fn finish_reroll(&mut self) {
        match self.rerolling.take() {
            Some(Some(edit)) => self.edit_by_hand(edit),
            Some(None) => self.show_info("These rules have nothing else for this bar.".into()),
            None => {}
        }
    }

    pub fn is_rerolled(&self, bar: u16) -> bool {
        self.phrase().is_some_and(|phrase| self.hand_edits().rerolls(phrase.bar_place(bar)) > 0)
    }

    pub fn take_back_reroll(&mut self, bar: u16) {
        let place = self.phrase().map(|phrase| phrase.bar_place(bar));
        self.take_back(|edit| matches!(edit, HandEdit::Reroll(it, _) if Some(it) == place));
    }

    pub fn edit_of(&self, note: NotePlace) -> Option<HandEdit> {
        self.hand_edits().iter().find(
            |edit| matches!(*edit, HandEdit::Graft(it, _) | HandEdit::Remove(it) if it == note),
        )
    }

    /// The bars whose fill is missing because of an edit, each with that edit.
    pub fn removed_fills(&self) -> Vec<(u16, HandEdit)> {
        let has_fills = self.settings.fills != Fills::Off && self.can_edit_by_hand();
        let Some(phrase) = self.phrase().filter(|_| has_fills) else { return Vec::new() };
        let removal = |bar| Some((bar, self.edit_of(phrase.fill_place(bar))?));
        self.bars().filter_map(removal).collect()
    }

    pub fn take_back(&mut self, is_unwanted: impl Fn(HandEdit) -> bool) {
        let kept: Vec<_> = self.hand_edits().iter().filter(|&edit| !is_unwanted(edit)).collect();
        if let Some(kept) = HandEdits::try_from(kept).ok().filter(|it| it != self.hand_edits()) {
            self.let_go(|material| material.hand_edits = kept);
        }
    }
}

impl Snapshot {
    /// The limit on edits does not apply, so that the user learns of it on choosing one.
    pub fn try_edit(&self, edit: HandEdit) -> Trial {
        let mut edits = self.document.material().hand_edits.clone();
        if edits.add(edit).is_err() {
            return Trial { edit, outcome: self.shown.picture.clone() };
        }
        // A rule that cannot go on its note leaves it bare, which may be a change but is no graft.
        let takes = |phrase: &Phrase| match edit {
            HandEdit::Graft(note, kind) => {
                phrase.grafts.iter().any(|graft| (graft.host, graft.kind) == (Some(note), kind))
            }
            HandEdit::Remove(_) | HandEdit::Reroll(..) => true,
        };
        let phrase =
            self.grown_with(edits).filter(|it| takes(it) && self.differs_in(Span::ALWAYS, it));
        let picture = |phrase| Picture::of(&phrase, self.settings, self.shown.written.as_deref());
        Trial { edit, outcome: phrase.map(|phrase| Arc::new(picture(phrase))) }
    }

    /// Draws until the bar sounds different.
    fn another_draw(&self, number: u16) -> Option<HandEdit> {
        let phrase = self.phrase()?;
        let (place, bar) = (phrase.bar_place(number), phrase.metre.bar());
        let span = Span::new(bar * number.into(), bar * (i64::from(number) + 1));
        let done = self.document.material().hand_edits.rerolls(place);
        let mut draws = (1..=DRAWS).map(|it| HandEdit::Reroll(place, done.wrapping_add(it).max(1)));
        draws.find(|&edit| {
            let mut edits = self.document.material().hand_edits.clone();
            edits.add(edit).is_err()
                || self.grown_with(edits).is_some_and(|phrase| self.differs_in(span, &phrase))
        })
    }

    /// The phrase that would be shown.
    fn grown_with(&self, hand_edits: HandEdits) -> Option<Arc<Phrase>> {
        let mut document = self.document.clone();
        document.apply(document.edit_to(Material { hand_edits, ..document.material().clone() }));
        Some(to_show(&document, &self.settings, self.shown.at).placed?.phrase)
    }

    fn differs_in(&self, span: Span, other: &Phrase) -> bool {
        let heard = |phrase: &Phrase| -> Vec<(Ticks, Ticks, Key)> {
            let notes = phrase.perform(&self.settings).into_iter();
            let notes = notes.filter(|(_, note)| span.contains(note.at));
            let mut notes =
                Vec::from_iter(notes.map(|(it, _)| (it.start, it.length, it.pitch.key)));
            notes.sort_unstable();
            notes
        };
        self.phrase().is_some_and(|shown| heard(shown) != heard(other))
    }
}
