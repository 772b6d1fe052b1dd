//! What a musician has changed by hand. Each edit is kept by its place, so it holds at every k.

use serde::{Deserialize, Serialize};

use crate::phrase::terms::{BarPlace, Kind, NotePlace};

/// In the order in which they were made.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Vec<HandEdit>")]
pub(crate) struct HandEdits(Vec<HandEdit>);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum HandEdit {
    /// A rule of this kind goes on a note, in the place of any that growth puts there.
    Graft(NotePlace, Kind),
    /// Growth puts nothing on a note.
    Remove(NotePlace),
    /// A bar's grafts are drawn anew, for the so-manieth time.
    Reroll(BarPlace, u16),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("there can be at most {} edits by hand", HandEdits::MAX)]
pub(crate) struct TooManyEdits;

impl HandEdits {
    pub const MAX: usize = 256;

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = HandEdit> + Clone {
        self.0.iter().copied()
    }

    /// Takes the place of an earlier edit of the same note or bar.
    pub fn add(&mut self, edit: HandEdit) -> Result<(), TooManyEdits> {
        let others = self.iter().filter(|earlier| !earlier.shares_its_place_with(edit));
        *self = Vec::from_iter(others.chain([edit])).try_into()?;
        Ok(())
    }

    pub fn rerolls(&self, bar: BarPlace) -> u16 {
        let of_bar = |edit| match edit {
            HandEdit::Reroll(place, count) if place == bar => Some(count),
            _ => None,
        };
        self.iter().find_map(of_bar).unwrap_or(0)
    }
}

impl TryFrom<Vec<HandEdit>> for HandEdits {
    type Error = TooManyEdits;

    fn try_from(edits: Vec<HandEdit>) -> Result<Self, TooManyEdits> {
        if edits.len() > Self::MAX { Err(TooManyEdits) } else { Ok(Self(edits)) }
    }
}

impl HandEdit {
    fn shares_its_place_with(self, other: Self) -> bool {
        match (self, other) {
            (Self::Reroll(a, _), Self::Reroll(b, _)) => a == b,
            (Self::Graft(a, _) | Self::Remove(a), Self::Graft(b, _) | Self::Remove(b)) => a == b,
            _ => false,
        }
    }
}
