//! The last step of a slice: finds its end, and plays the phrase up to there. Audio thread.

use super::Engine;
use super::block::Block;
use super::time::Drive;
use crate::engine::Host;
use crate::engine::ledger::ChannelSet;
use crate::engine::player::{LivePitch, Silence, Slice, Update};
use crate::settings::Input;
use crate::time::Ticks;

impl Engine {
    pub(super) fn play_notes(&mut self, block: &mut Block<'_, impl Host>) {
        self.follow_chord(block);
        let end = self.slice_end(block.now(), block.next_input().unwrap_or(block.samples()));
        self.play_until(self.phrase_ruler().horizon(end), end, block);
        self.accompany_until(end, block);
        self.record(block);
        block.advance_to(end);
    }

    /// The next sample after `now` at which something other than a note falls due, or `limit`.
    fn slice_end(&self, now: u32, limit: u32) -> u32 {
        let mut end = if self.ledger.owes_next_sample() { now + 1 } else { limit };
        if self.clock.is_rolling() {
            let ruler = self.clock.ruler();
            let marked_line = self.marks.line_ahead_of(ruler.reached(now));
            let loop_end = self.clock.looped().map(|looped| looped.end);
            let times = [self.marks.next_time(), marked_line, loop_end];
            if let Some(due) = times.into_iter().flatten().min() {
                end = ruler.sample(due, now + 1, end);
            }
        }
        if let Some(until) = self.held_keys.waits_until() {
            let left = until.saturating_sub(self.ledger.elapsed(now)).max(1);
            end = u64::from(end).min(u64::from(now) + left) as u32;
        }
        end = self.chord_ruler().sample(self.chord.next_change(), now + 1, end);
        if let Update::At(due) = self.player.next_update() {
            end = self.phrase_ruler().sample(due, now + 1, end);
        }
        end
    }

    /// Plays what falls before `until`, on the samples from now up to `end`.
    pub(super) fn play_until(&mut self, until: Ticks, end: u32, block: &mut Block<'_, impl Host>) {
        let slice = Slice {
            samples: block.now()..end,
            until,
            ruler: self.phrase_ruler(),
            silence: self.silence(),
            pitch: self.live_pitch(),
        };
        self.player.play(&slice, &mut self.ledger, block);
    }

    /// What the input taken so far does to the pitches of the notes that are struck now.
    fn live_pitch(&self) -> LivePitch {
        LivePitch { key: self.origin.key(), chord: self.chord.for_new_notes() }
    }

    pub(super) fn silence(&self) -> Silence {
        if self.settings.mute || self.settings.bypass { Silence::Always } else { self.rest() }
    }

    /// That of While Playing.
    pub(super) fn rest(&self) -> Silence {
        let may_rest = self.settings.input == Input::WhilePlaying && self.drive != Drive::Audition;
        if may_rest { self.rests.rest() } else { Silence::Never }
    }

    /// Ends every note, lifts every pedal and centres every bend.
    pub(super) fn end_everything(&mut self, block: &mut Block<'_, impl Host>) {
        self.ledger.end_all(block, block.now());
        self.ledger.leave_channels(block, block.now(), ChannelSet::default());
    }

    /// Passes what was just sent to the worker, for the last take.
    pub(super) fn record(&mut self, block: &mut Block<'_, impl Host>) {
        let is_a_take =
            self.drive != Drive::Audition && (self.clock.is_rolling() || self.player.is_running());
        self.recorder.record(is_a_take, &mut self.link, block);
    }
}
