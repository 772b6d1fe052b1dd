//! Undo and redo. They are saved with the song, as far back as a small budget allows.
//!
//! A step holds only what it changed. So undoing it never takes back a seed that has been heard
//! since, or a parameter that the host has moved.

use std::mem::discriminant;
use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

use super::part::Part;
use crate::by_key;
use crate::settings::Id;

const MAX_STEPS: usize = 200;
/// For each direction. Hosts save often, and keep many copies.
const MAX_SAVED_BYTES: usize = 256 * 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Undo,
    Redo,
}

/// What a step changed, as it was before.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Step {
    #[serde(with = "by_key::values")]
    pub values: Vec<(Id, i32)>,
    pub parts: Vec<Part>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct History {
    /// The nearest step is last.
    #[serde(serialize_with = "within_budget")]
    undo: Vec<Arc<Step>>,
    #[serde(serialize_with = "within_budget")]
    redo: Vec<Arc<Step>>,
}

impl History {
    pub fn next(&self, direction: Direction) -> Option<&Step> {
        match direction {
            Direction::Undo => self.undo.last().map(Arc::as_ref),
            Direction::Redo => self.redo.last().map(Arc::as_ref),
        }
    }

    pub fn begin_step(&mut self, values: Vec<(Id, i32)>) {
        self.redo.clear();
        self.undo.drain(..self.undo.len().saturating_sub(MAX_STEPS - 1));
        self.undo.push(Arc::new(Step { values, parts: Vec::new() }));
    }

    /// Adds a part to the last step, unless that has it from earlier.
    pub fn amend(&mut self, before: Part) {
        let Some(step) = self.undo.last_mut() else { return };
        if step.parts.iter().all(|part| discriminant(part) != discriminant(&before)) {
            Arc::make_mut(step).parts.push(before);
        }
    }

    /// Removes the next step in `direction`, and adds its `inverse` to the other list.
    pub fn undo_or_redo(&mut self, direction: Direction, inverse: Step) {
        let (from, to) = match direction {
            Direction::Undo => (&mut self.undo, &mut self.redo),
            Direction::Redo => (&mut self.redo, &mut self.undo),
        };
        from.pop();
        to.push(Arc::new(inverse));
    }

    /// Those that can be undone, the nearest first.
    pub fn past(&self) -> impl Iterator<Item = &Step> {
        self.undo.iter().rev().map(Arc::as_ref)
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.undo.iter().chain(&self.redo).flat_map(|step| &step.parts)
    }
}

/// Serializes the nearest steps that fit in [`MAX_SAVED_BYTES`].
fn within_budget<S: Serializer>(steps: &[Arc<Step>], serializer: S) -> Result<S::Ok, S::Error> {
    let mut bytes = 0;
    let kept = steps.iter().rev().take_while(|step| {
        bytes += serde_json::to_vec(step).map_or(0, |json| json.len());
        bytes <= MAX_SAVED_BYTES
    });
    serializer.collect_seq(&steps[steps.len() - kept.count()..])
}
