//! A *mark* tells the worker that a bar line or the loop's end is a 64th away, so that it can close
//! a window and grow the phrase in time. Audio thread.
//!
//! No new seed is taken up between a mark and its line. So a seed takes over on the line, however
//! fast the worker is.

use crate::capture::CLOSING;
use crate::engine::link::Serial;
use crate::time::Ticks;

/// Where the last mark stands.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    /// Its line is past and the worker has answered, or none was sent.
    #[default]
    Done,
    Sent {
        line: Ticks,
        serial: Serial,
    },
    /// The clock stopped or jumped, so only the worker's answer is still awaited.
    Abandoned {
        serial: Serial,
    },
}

#[derive(Default)]
pub(super) struct Marks {
    /// The next line to mark.
    next_line: Option<Ticks>,
    last: Mark,
}

impl Marks {
    pub fn schedule(&mut self, line: Option<Ticks>) {
        self.next_line = line;
    }

    /// When the next mark is due.
    pub fn next_time(&self) -> Option<Ticks> {
        self.next_line.map(|line| line - CLOSING)
    }

    /// The line to mark, if its mark is due by `now`.
    pub fn line_due(&self, now: Ticks) -> Option<Ticks> {
        self.next_line.filter(|&line| now >= line - CLOSING)
    }

    pub fn sent(&mut self, line: Ticks, serial: Serial) {
        self.last = Mark::Sent { line, serial };
    }

    /// The line of the last mark, if that is later than `now`.
    pub fn line_ahead_of(&self, now: Ticks) -> Option<Ticks> {
        match self.last {
            Mark::Sent { line, .. } if line > now => Some(line),
            _ => None,
        }
    }

    /// The message of the last mark, until [`Self::finish`].
    pub fn awaited(&self) -> Option<Serial> {
        match self.last {
            Mark::Done => None,
            Mark::Sent { serial, .. } | Mark::Abandoned { serial } => Some(serial),
        }
    }

    /// Another message may change the document, and its answer is awaited like a mark's.
    pub fn await_answer(&mut self, serial: Serial) {
        self.last = match self.last {
            Mark::Sent { line, .. } => Mark::Sent { line, serial },
            Mark::Done | Mark::Abandoned { .. } => Mark::Abandoned { serial },
        };
    }

    pub fn finish(&mut self) {
        self.last = Mark::Done;
    }

    /// The clock has stopped or jumped. Marking goes on at `next_line`.
    pub fn restart(&mut self, next_line: Option<Ticks>) {
        self.last = self.awaited().map_or(Mark::Done, |serial| Mark::Abandoned { serial });
        self.next_line = next_line;
    }
}
