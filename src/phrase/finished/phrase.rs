//! A finished phrase: what is played, and where each note came from.

use std::ops::Deref;
use std::sync::Arc;

use crate::operad::Derivation;
use crate::phrase::analysis::Bar;
use crate::phrase::play::Playable;
use crate::phrase::recipe::Lock;
use crate::phrase::terms::{BarPlace, Graft, GrownNote, GrowthError, Kind, NotePlace, Notice};
use crate::pitch::RootedScale;
use crate::settings::Settings;
use crate::time::{Span, Ticks};

/// What a [`Recipe`](crate::Recipe) grows.
#[derive(Debug, Clone)]
pub struct Phrase {
    pub(crate) playable: Arc<Playable>,
    pub(crate) settings: Settings,
    pub(crate) grafts: Vec<Graft>,
    /// What the Shape gives each bar. Empty unless growth is guided.
    pub(crate) bars: Vec<Bar>,
    /// For each section of guided growth: its place in [`Self::grafts`], and its first bar.
    pub(super) sections: Vec<(u32, BarPlace)>,
    pub(crate) notices: Vec<Notice>,
    pub(crate) derivations: Vec<Derivation>,
}

/// A phrase is its notes, and more.
#[doc(hidden)]
impl Deref for Phrase {
    type Target = Playable;

    fn deref(&self) -> &Playable {
        &self.playable
    }
}

impl Phrase {
    /// In quarter notes.
    pub fn length(&self) -> f64 {
        self.length.quarters()
    }

    /// One for each section.
    pub fn derivations(&self) -> &[Derivation] {
        &self.derivations
    }

    /// `None` for drums.
    pub(crate) fn pitched_key(&self) -> Option<&RootedScale> {
        self.instrument.is_pitched().then_some(&self.key)
    }

    pub(crate) fn rule_name(&self, graft: Option<u32>) -> &str {
        let Some(graft) = graft else { return "lock" };
        let Graft { rule, kind, .. } = self.grafts[graft as usize];
        match rule.zip(self.derivations.first()) {
            // A mix has several rules of a kind, such as `timing.push`.
            Some((rule, derivation)) => {
                derivation.system().name(rule).split('.').next().unwrap_or("")
            }
            None if kind == Kind::Seed => "unit",
            None => kind.key(),
        }
    }

    /// Where a hand can graft on `note`, if it can.
    pub(crate) fn place_of(&self, note: &GrownNote) -> Option<NotePlace> {
        let later = self.sections.partition_point(|&(first, _)| Some(first) <= note.graft);
        Some(NotePlace { bar: self.sections.get(later.checked_sub(1)?)?.1, note: note.id? })
    }

    /// Why there is no phrase, if the Custom system failed.
    pub(crate) fn failure(&self) -> Option<&GrowthError> {
        self.notices.iter().find_map(|notice| match notice {
            Notice::Failed(reason) => Some(reason),
            _ => None,
        })
    }

    /// What its first bar is called. A song's windows are numbered as in the song.
    pub(crate) fn first_bar_number(&self) -> i64 {
        1 + self.window.map_or(0, |it| it / self.metre.bar())
    }

    /// Where an edit or a lock of bar `number`, from 0, is kept.
    pub(crate) fn bar_place(&self, number: u16) -> BarPlace {
        BarPlace::new(self.window, number.into(), self.metre.bar())
    }

    /// Where a hand removes the fill of bar `number`, from 0.
    pub(crate) fn fill_place(&self, number: u16) -> NotePlace {
        NotePlace::of_the_fill(self.bar_place(number))
    }

    /// Keeps a bar of this phrase as it is now.
    pub(crate) fn lock(&self, bar: u16) -> Lock {
        let span = Span::tile(Ticks::ZERO, self.metre.bar(), self.metre.bar() * bar.into());
        let notes = self.grown.iter().filter(|note| span.contains(note.at));
        Lock {
            bar,
            in_song: self.window.map(|start| start + span.start),
            notes: notes
                .map(|note| GrownNote {
                    graft: None,
                    follows_chords: false,
                    source: None,
                    id: None,
                    tie: 0,
                    ..note.moved(-span.start)
                })
                .collect(),
        }
    }
}
