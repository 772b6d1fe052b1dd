//! Locked bars, which are laid over whatever is grown.

use serde::{Deserialize, Serialize};

use super::{BarPlace, GrownNote, Phrase};
use crate::capture::EARLIEST;
use crate::time::{Span, Ticks};

/// A bar's degrees and rhythm.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Lock {
    /// From 0.
    bar: u16,
    /// With Follow, where the bar starts in the song.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    in_song: Option<Ticks>,
    /// Timed from the bar line.
    notes: Vec<GrownNote>,
}

/// With the bar's number from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the lock on bar {0} is damaged")]
pub(crate) struct DamagedLock(u32);

impl Lock {
    pub fn place(&self) -> BarPlace {
        self.in_song.map_or(BarPlace::InPhrase(self.bar), BarPlace::InSong)
    }

    pub fn check(&self) -> Result<(), DamagedLock> {
        let sound = |note: &GrownNote| {
            note.at >= Ticks::ZERO
                && [note.at, note.start, note.end]
                    .into_iter()
                    .all(|time| Span::ALWAYS.contains(time))
        };
        let whole = self.notes.len() <= 4 * Phrase::MAX_NOTES && self.notes.iter().all(sound);
        whole.then_some(()).ok_or(DamagedLock(u32::from(self.bar) + 1))
    }
}

impl GrownNote {
    pub(crate) fn moved(self, by: Ticks) -> Self {
        Self { at: self.at + by, start: self.start + by, end: self.end + by, ..self }
    }

    /// What is left of the note in a phrase or section that ends at `end`.
    #[inline]
    pub(super) fn cut(self, end: Ticks) -> Option<Self> {
        let start = self.start.clamp(-EARLIEST, end - Ticks::ONE);
        (self.at < end).then(|| Self {
            start,
            end: self.end.clamp(start + Ticks::ONE, end),
            // Quantize may have moved it a little past the end, and that is no cut.
            tie: if self.end <= end + EARLIEST { self.tie } else { 0 },
            ..self
        })
    }
}

impl Phrase {
    /// Keeps a bar of this phrase as it is now.
    pub(crate) fn lock(&self, bar: u16) -> Lock {
        let span = self.bar(bar);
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

    fn bar(&self, bar: u16) -> Span {
        let start = self.metre.bar() * bar.into();
        Span::new(start, start + self.metre.bar())
    }

    /// A lock of the song holds only with Follow, and one of the phrase only without.
    fn span_of(&self, lock: &Lock) -> Option<Span> {
        match (lock.in_song, self.window) {
            (None, None) => Some(self.bar(lock.bar)),
            (Some(at), Some(start)) if Span::new(start, start + self.length).contains(at) => {
                Some(Span::new(at - start, at - start + self.metre.bar()))
            }
            _ => None,
        }
    }

    pub(super) fn lay_over(&mut self, locks: &[impl AsRef<Lock>]) {
        let placed = |lock| Some((lock, self.span_of(lock)?));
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
