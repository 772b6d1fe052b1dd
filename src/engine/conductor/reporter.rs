//! Keeps the worker's [`Situation`] up to date, so that it can grow ahead. Audio thread.
//!
//! Each occasion for one wakes the worker anyway, but for the lull after a parameter has moved.

use super::Engine;
use super::block::Block;
use super::time::Drive;
use crate::document::Revision;
use crate::engine::Host;
use crate::engine::ahead::{SECONDS_TO_SETTLE, Situation, SongPlace};
use crate::engine::link::{Message, Priority};
use crate::time::{Span, Ticks};

pub(super) struct Reporter {
    sample_rate: f64,
    /// The sample at which the next situation is due, as [`Ledger::elapsed`] counts.
    ///
    /// [`Ledger::elapsed`]: crate::engine::ledger::Ledger::elapsed
    due: u64,
    /// The same for the situation that tells of a lull.
    settles: Option<u64>,
    /// Until a parameter has moved, the worker has no use for word of each new stretch.
    has_seen_a_move: bool,
    /// The stretch that was playing at the last situation.
    stretch: Option<(Span, Revision)>,
    /// Whether the worker has been told of a pass that has not ended.
    is_in_pass: bool,
}

impl Reporter {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            sample_rate,
            has_seen_a_move: false,
            due: u64::MAX,
            settles: None,
            stretch: None,
            is_in_pass: false,
        }
    }

    pub fn set_sample_rate(&mut self, sample_rate: f64) {
        self.sample_rate = sample_rate;
    }

    /// The song has started or stopped, or its loop has changed.
    pub fn request(&mut self) {
        self.due = 0;
    }

    pub fn is_due(&self, sample: u64) -> bool {
        self.due <= sample
    }
}

impl Engine {
    /// A parameter that shapes the phrase has moved on this sample.
    pub(super) fn note_a_move(&mut self, sample: u32) {
        let reporter = &mut self.reporter;
        reporter.request();
        // The settings of the first block are no move.
        reporter.has_seen_a_move |= self.player.stretch().is_some();
        if reporter.is_in_pass || self.player.is_running() {
            let lull = (SECONDS_TO_SETTLE * reporter.sample_rate) as u64 + 1;
            reporter.settles = Some(self.ledger.elapsed(sample) + lull);
        }
    }

    /// Once a slice, after its changes.
    pub(super) fn send_situation(&mut self, block: &mut Block<'_, impl Host>) {
        let elapsed = self.ledger.elapsed(block.now());
        let stretch = self.player.stretch().map(|it| (it.span, it.revision));
        let is_elsewhere = self.reporter.has_seen_a_move && stretch != self.reporter.stretch;
        if !self.reporter.is_due(elapsed) && !is_elsewhere {
            return;
        }
        let song = (self.clock.is_rolling() && self.drive != Drive::Audition).then(|| SongPlace {
            now: self.clock.ruler().nearest(block.now()),
            looped: self.clock.looped(),
        });
        let end = stretch.map_or(Ticks::FOREVER, |(span, _)| span.end);
        let looped = song.and_then(|song| song.looped).filter(|_| self.origin.is_song());
        let next_stretch = match looped {
            Some(looped) if looped.end <= end => Some(looped.start),
            _ => Some(end).filter(|&end| end < Ticks::FOREVER),
        };
        let want = self.player.want_later(self.phrase_time(block.now()));
        let seconds = elapsed as f64 / self.reporter.sample_rate;
        let situation = Situation { want, next_stretch, song, seconds };
        self.link.send(Message::Situation(situation), Priority::Spare, block);

        let reporter = &mut self.reporter;
        reporter.settles = reporter.settles.filter(|&settles| settles > elapsed);
        reporter.due = reporter.settles.unwrap_or(u64::MAX);
        (reporter.stretch, reporter.is_in_pass) = (stretch, song.is_some());
    }

    /// The song has played up to `end`, or else to the end of the last block.
    pub(super) fn end_pass(&mut self, end: Option<Ticks>, block: &mut Block<'_, impl Host>) {
        if std::mem::take(&mut self.reporter.is_in_pass) {
            let end = end.unwrap_or(self.chord.end_of_last_block());
            self.link.send(Message::PassEnd(end), Priority::Spare, block);
        }
        self.reporter.request();
    }
}
