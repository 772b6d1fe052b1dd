//! Undo and redo. They are saved with the song, as far back as a small budget allows.

use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

use super::{Anchor, Favourite, by_key};
use crate::capture::Memory;
use crate::phrase::Material;
use crate::settings::Settings;

const MAX_STEPS: usize = 200;
/// For each direction. Hosts save often, and keep many copies.
const MAX_SAVED_BYTES: usize = 256 * 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Undo,
    Redo,
}

/// How things stood before a step.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Snapshot {
    #[serde(with = "by_key")]
    pub settings: Settings,
    pub(super) material: Material,
    pub(super) anchor: Option<Anchor>,
    /// These two are kept only for a step that changed them, so that undoing another step never
    /// loses what Follow has heard since.
    pub(super) memory: Option<Arc<Memory>>,
    pub(super) favourites: Option<Arc<[Favourite]>>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct History {
    /// The nearest step is last.
    #[serde(serialize_with = "nearest")]
    undo: Vec<Arc<Snapshot>>,
    #[serde(serialize_with = "nearest")]
    redo: Vec<Arc<Snapshot>>,
}

impl History {
    pub fn next(&self, direction: Direction) -> Option<&Snapshot> {
        match direction {
            Direction::Undo => self.undo.last().map(Arc::as_ref),
            Direction::Redo => self.redo.last().map(Arc::as_ref),
        }
    }

    pub(super) fn record(&mut self, before: Snapshot) {
        self.redo.clear();
        self.undo.drain(..self.undo.len().saturating_sub(MAX_STEPS - 1));
        self.undo.push(Arc::new(before));
    }

    /// Takes the next step off, and leaves `present` as the way back.
    pub(super) fn travel(&mut self, direction: Direction, present: Snapshot) {
        let (from, to) = match direction {
            Direction::Undo => (&mut self.undo, &mut self.redo),
            Direction::Redo => (&mut self.redo, &mut self.undo),
        };
        from.pop();
        to.push(Arc::new(present));
    }

    pub(super) fn snapshots(&self) -> impl Iterator<Item = &Snapshot> {
        self.undo.iter().chain(&self.redo).map(Arc::as_ref)
    }
}

fn nearest<S: Serializer>(steps: &[Arc<Snapshot>], serializer: S) -> Result<S::Ok, S::Error> {
    let mut bytes = 0;
    let kept = steps.iter().rev().take_while(|step| {
        bytes += serde_json::to_vec(step).map_or(0, |json| json.len());
        bytes <= MAX_SAVED_BYTES
    });
    serializer.collect_seq(&steps[steps.len() - kept.count()..])
}
