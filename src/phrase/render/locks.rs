//! Lays locked bars over what has grown.

use super::draft::Draft;
use crate::phrase::recipe::Lock;
use crate::time::{Span, Ticks};

impl Draft<'_> {
    /// A lock of the song holds only in a phrase that plays in one place, and one of the phrase only
    /// in the others.
    fn span_of(&self, lock: &Lock) -> Option<Span> {
        let bar = self.theme.metre.bar();
        let start = match (lock.in_song, &self.recipe.window) {
            (None, None) => bar * lock.bar.into(),
            (Some(at), Some(window)) => {
                Some(at - window.start).filter(|it| (Ticks::ZERO..self.length).contains(it))?
            }
            _ => return None,
        };
        Some(Span::new(start, start + bar))
    }

    pub fn lay_locks_over(&mut self) {
        let (locks, placed) =
            (&self.recipe.material.locks, |lock| Some((lock, self.span_of(lock)?)));
        let locks: Vec<(&Lock, Span)> =
            locks.iter().map(AsRef::as_ref).filter_map(placed).collect();
        let mut locked: Vec<_> = locks.iter().map(|&(_, bar)| bar).collect();
        locked.sort_unstable_by_key(|bar| bar.start);
        // The notes are nearly in order, so the bar is sought from that of the note before.
        let mut index = 0;
        self.grown.retain_mut(|note| {
            while index > 0 && locked[index - 1].end > note.at {
                index -= 1;
            }
            while locked.get(index).is_some_and(|bar| bar.end <= note.at) {
                index += 1;
            }
            let next = locked.get(index);
            let kept = match next {
                Some(bar) if bar.contains(note.at) => None,
                Some(bar) => note.cut(bar.start),
                None => Some(*note),
            };
            kept.map(|kept| *note = kept).is_some()
        });
        for (lock, Span { start, .. }) in locks {
            self.grown
                .extend(lock.notes.iter().filter_map(|note| note.moved(start).cut(self.length)));
            self.voices = lock.notes.iter().fold(self.voices, |most, it| most.max(it.voices.end()));
        }
    }
}
