//! Where windows lie.

use super::{CLOSING, EARLIEST, Listening, Seed};
use crate::time::{Metre, Span, Ticks};

#[derive(Debug, Clone, Copy)]
pub(super) struct ListeningWindow {
    pub span: Span,
    pub anchor: Ticks,
    pub opening: Opening,
}

/// How the playing in a window began.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Opening {
    /// It goes on from the notes before.
    Continued,
    /// After a silence.
    Fresh,
    /// After a silence, with notes in the bar before the window.
    Upbeat,
}

impl ListeningWindow {
    fn new(span: Span, anchor: Ticks) -> Self {
        Self { span, anchor, opening: Opening::Continued }
    }
}

/// Playback since the last start, jump or change of how windows lie.
#[derive(Debug, Clone, Copy)]
pub(super) struct Run {
    pub listening: Listening,
    /// Every note from here on is in the open window, or will be in the next.
    pub since: Ticks,
    /// Where the last window ended, or else where the run began.
    pub quiet_since: Ticks,
    /// The bar line of a first note whose seed has not been taken yet.
    pub pending_anchor: Option<Ticks>,
    /// The next note sets a new anchor, as after a change of metre.
    pub ignores_anchor: bool,
}

impl Run {
    pub fn new(listening: Listening, since: Ticks, ignores_anchor: bool) -> Self {
        Self { listening, since, quiet_since: since, pending_anchor: None, ignores_anchor }
    }

    pub fn has_heard_from(&self, position: Ticks) -> bool {
        /// Hosts round the position that they start from.
        const LATE_START: Ticks = Ticks(10);
        self.since <= position + LATE_START
    }

    /// The window that an upbeat to `line` opens, unless a loop leaves no room for it.
    pub fn window_after_upbeat(&mut self, line: Ticks) -> Option<ListeningWindow> {
        let mut run = Self { pending_anchor: None, ignores_anchor: true, ..*self };
        let window = run.seed_window(line, None);
        let is_reached = self.listening.looped.is_none_or(|looped| line < looped.end);
        (is_reached && window.span.start == line).then(|| {
            *self = run;
            ListeningWindow { opening: Opening::Upbeat, ..window }
        })
    }

    /// The bar that holds `at`, or the part of it that is played.
    pub fn bar_window(&self, at: Ticks) -> ListeningWindow {
        let Listening { bars, looped, .. } = self.listening;
        let mut span = bars.bar_at(at);
        if self.ignores_anchor {
            span.start = span.start.max(self.since);
        }
        match looped {
            Some(looped) if looped.contains(at) => span = span.within(looped),
            Some(looped) if at >= looped.end => span.start = span.start.max(looped.end),
            _ => {}
        }
        ListeningWindow::new(span, span.start)
    }

    /// The window that a note at `at` opens.
    pub fn seed_window(&mut self, at: Ticks, anchor: Option<(Ticks, Metre)>) -> ListeningWindow {
        let Listening { bars, looped, seed_length, .. } = self.listening;
        let length = bars.metre.bar() * seed_length.into();
        let on_these_bars = |&(anchor, metre): &(Ticks, Metre)| {
            metre == bars.metre && bars.bar_at(anchor).start == anchor
        };
        let known = self.pending_anchor.or(anchor.filter(on_these_bars).map(|(anchor, _)| anchor));
        let window_from = |anchor: Ticks| Span::tile(anchor, length, (at + CLOSING).max(anchor));
        let continues = |&anchor: &Ticks| {
            at + EARLIEST >= anchor && window_from(anchor).start - length < self.quiet_since
        };
        let anchor = known.filter(|_| !self.ignores_anchor).filter(continues);
        let anchor = anchor.unwrap_or_else(|| bars.bar_at(at + EARLIEST).start);
        self.pending_anchor = Some(anchor);
        self.ignores_anchor = false;

        let holds_no_window = |looped: &Span| {
            let first_inside = anchor + (looped.start - anchor).max(Ticks::ZERO).ceil(length);
            looped.contains((at + CLOSING).max(anchor)) && first_inside + length > looped.end
        };
        match looped.filter(holds_no_window) {
            Some(looped) => {
                let longest = bars.metre.bar() * (Seed::MAX_BARS - 1).into();
                let start = looped.start.max(bars.bar_at(looped.end - longest).start);
                ListeningWindow::new(Span::new(start, looped.end), bars.bar_at(start).start)
            }
            None => ListeningWindow::new(window_from(anchor), anchor),
        }
    }
}
