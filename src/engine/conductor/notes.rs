//! The last step of a slice: finds its end, and plays the phrase up to there. Audio thread.

use super::Engine;
use super::block::Block;
use super::time::Drive;
use super::track_notes::LEEWAY;
use crate::engine::Host;
use crate::engine::ledger::ChannelSet;
use crate::engine::player::{LivePitch, Slice, Update};
use crate::midi::PlayedNote;
use crate::time::Ticks;

impl Engine {
    pub(super) fn play_notes(&mut self, block: &mut Block<'_, impl Host>) {
        self.follow_chord(block);
        self.keep_watch(block);
        self.play_moves(block);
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
            let awaited = self.awaited_note(ruler.reached(now), ruler.horizon(limit));
            let given_up = awaited.map(|start| start + LEEWAY + Ticks::ONE);
            let times = [self.marks.next_time(), marked_line, loop_end, given_up];
            if let Some(due) = times.into_iter().flatten().min() {
                end = ruler.sample(due, now + 1, end);
            }
        }
        if let Some(until) = self.held_keys.waits_until() {
            let left = until.saturating_sub(self.ledger.elapsed(now)).max(1);
            end = u64::from(end).min(u64::from(now) + left) as u32;
        }
        end = self.chord_ruler().sample(self.chord.next_change(), now + 1, end);
        if let Some(due) = self.next_move() {
            end = self.phrase_ruler().sample(due, now + 1, end);
        }
        if let Update::At(due) = self.player.next_update() {
            end = self.phrase_ruler().sample(due, now + 1, end);
        }
        end
    }

    /// Plays what falls before `until`, on the samples from now up to `end`.
    pub(super) fn play_until(&mut self, until: Ticks, end: u32, block: &mut Block<'_, impl Host>) {
        let (ruler, plays_on) = (self.phrase_ruler(), !self.needs_the_track());
        let watch = self.is_watching().then_some(&self.watch);
        let slice = Slice {
            samples: block.now()..end,
            until,
            held_at: self.awaited_note(ruler.reached(block.now()), until).unwrap_or(until),
            ruler,
            is_silent: self.is_silent(),
            pitch: self.live_pitch(),
            is_left_to_the_track: &|note: &PlayedNote| {
                watch.is_some_and(|it| it.is_left_to_the_track(note, plays_on))
            },
        };
        self.player.play(&slice, &mut self.ledger, block);
    }

    /// What the input taken so far does to the pitches of the notes that are struck now.
    pub(super) fn live_pitch(&self) -> LivePitch {
        LivePitch { key: self.origin.key(), chord: self.chord.for_new_notes() }
    }

    pub(super) fn is_silent(&self) -> bool {
        self.settings.mute || self.settings.bypass || self.has_departed()
    }

    /// Ends every note, lifts every pedal and centres every bend.
    pub(super) fn end_everything(&mut self, block: &mut Block<'_, impl Host>) {
        self.ledger.end_all(block, block.now());
        self.ledger.leave_channels(block, block.now(), ChannelSet::default());
        self.curves.reset();
    }

    /// Passes what was just sent to the worker, for the last take.
    pub(super) fn record(&mut self, block: &mut Block<'_, impl Host>) {
        let is_a_take =
            self.drive != Drive::Audition && (self.clock.is_rolling() || self.player.is_running());
        self.recorder.record(is_a_take, &mut self.link, block);
    }
}
