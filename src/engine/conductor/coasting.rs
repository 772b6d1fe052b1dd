//! The short way through a block. In most blocks the song plays steadily on and nothing falls due,
//! so only the time moves. Audio thread.

use super::Engine;
use super::time::Drive;
use crate::engine::Transport;

impl Engine {
    /// For a block with no input and no change of settings. Returns whether it has been played.
    /// If not, nothing has been done.
    #[inline(always)]
    pub fn coast(&mut self, samples: u32, transport: &Transport) -> bool {
        let horizon = self.clock.ruler().horizon(samples);
        // A mark goes by the nearest tick, which may be the one after the horizon.
        let nothing_is_due = self.marks.next_time().is_none_or(|time| horizon < time)
            && self.clock.looped().is_none_or(|looped| horizon <= looped.end)
            && horizon <= self.chord.next_change()
            && horizon <= self.ledger.next_end()
            && !self.lookout.is_due(self.ledger.elapsed(0));
        let coasts = samples > 0
            && nothing_is_due
            && self.is_undisturbed()
            && self.clock.runs_on(transport, samples)
            && self.player.skip_to(horizon);
        if coasts {
            self.clock.end_block(samples);
            self.chord.end_block(samples, None);
            self.recorder.end_block(samples);
            self.ledger.end_block(samples);
        }
        coasts
    }

    /// Whether the host's song is all that there is to follow, with nothing awaited or owed.
    #[inline]
    fn is_undisturbed(&self) -> bool {
        // The playhead and Preview's chords are worked out for every block.
        let is_watched = self.shared.is_editor_open() || self.settings.preview.is_on(false);
        self.drive == Drive::Host
            && self.origin.is_song()
            && !self.was_reset
            && !is_watched
            && self.marks.awaited().is_none()
            && !self.ledger.owes_anything()
            && !self.player.is_waiting()
            && !self.link.has_news()
            && !self.shared.is_auditioning()
            && self.shared.loads() == self.loads
    }
}
