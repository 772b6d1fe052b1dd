//! The first step of a slice: starts, stops, jumps, loop wraps and marks. Audio thread.

use super::Engine;
use super::block::Block;
use crate::capture::{CLOSING, ChordEvent, Heard, Listening};
use crate::engine::link::{Message, Priority};
use crate::engine::song_clock::Motion;
use crate::engine::{Host, Transport};
use crate::midi::Channel;
use crate::settings::{ChordsFrom, Clock, Input};
use crate::time::{Span, Ticks};

/// What moves the song's clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Drive {
    Host,
    /// Clock = Free. It starts with the phrase or, if there is none, with the first note.
    Free,
    /// The editor plays the phrase with the transport stopped, and nothing is listened to.
    Audition,
}

impl Engine {
    /// Starting the transport ends an audition.
    pub(super) fn choose_drive(&self, transport: &Transport) -> Drive {
        if self.settings.clock == Clock::Free {
            Drive::Free
        } else if !self.shared.is_auditioning() {
            Drive::Host
        } else if transport.playing {
            self.shared.set_auditioning(false);
            Drive::Host
        } else {
            Drive::Audition
        }
    }

    /// Once a block.
    pub(super) fn follow_transport(
        &mut self,
        transport: &Transport,
        block: &mut Block<'_, impl Host>,
    ) {
        let motion = match self.drive {
            Drive::Host => self.clock.follow(transport),
            Drive::Free | Drive::Audition => self.clock.run_free(),
        };
        match motion {
            Motion::Steady => {}
            Motion::MovedWhileStopped => self.player.request_update(),
            Motion::Changed => self.take_new_bars(block),
            Motion::NewMetre => {
                self.take_new_bars(block);
                self.restart_in_new_metre(block);
            }
            Motion::Jumped { overran } => {
                self.end_everything(block);
                self.start_at(self.clock.first_tick(), block);
                // We wrapped and the host did not, so the notes since the loop's end are owed.
                if let Some(loop_end) = overran {
                    self.move_player(Some(loop_end));
                }
            }
            Motion::Stopped => self.stop(block),
        }
    }

    fn take_new_bars(&mut self, block: &mut Block<'_, impl Host>) {
        self.steady_since = self.clock.ruler().nearest(0);
        self.announce_listening(block);
        self.reporter.request();
        if self.settings.chords_from != ChordsFrom::Off {
            self.hear_chord(ChordEvent::Bars(self.clock.bars()), block);
        }
    }

    /// Follow's windows and Keys' phrase have their own starts.
    fn restart_in_new_metre(&mut self, block: &mut Block<'_, impl Host>) {
        let line = self.clock.bars().bar_at(self.clock.ruler().nearest(0) + CLOSING).start;
        let has_an_anchor = !matches!(self.settings.input, Input::Follow | Input::Keys);
        if has_an_anchor && !self.player.restarts_at(line) {
            let change = Message::Metre { line, changes: true };
            self.marks.await_answer(self.link.send(change, Priority::High, block));
            self.player.expect_restart(line);
        }
    }

    /// A change of metre that is remembered, and that the song has since played through without.
    fn stale_restart(&self, line: Ticks) -> Option<Ticks> {
        let steady = Span::new(self.steady_since + Ticks::EIGHTH, line - Ticks::EIGHTH);
        self.player.placed()?.restart.filter(|&it| self.drive == Drive::Host && steady.contains(it))
    }

    pub(super) fn keep_time(&mut self, block: &mut Block<'_, impl Host>) {
        let now = block.now();
        if now > 0 {
            self.ledger.send_owed(block, now);
        }
        if self.clock.is_rolling()
            && let Some(line) = self.marks.line_due(self.clock.ruler().nearest(now))
        {
            self.mark(line, block);
            self.watch.coming_line = Some(line);
        }
        if let Some(looped) = self.clock.wrap(now) {
            self.ledger.end_all(block, now);
            self.resume_at(looped.start, Some(looped), block);
        }
    }

    fn mark(&mut self, line: Ticks, block: &mut Block<'_, impl Host>) {
        let stale = self.stale_restart(line);
        if let Some(line) = stale {
            self.link.send(Message::Metre { line, changes: false }, Priority::High, block);
        }
        if stale.is_some() || self.link.may_be_listening() || self.marks.awaited().is_some() {
            let position = if self.origin.is_song() { self.clock.after(line) } else { Ticks::ZERO };
            let mark = Message::Mark { line, then: self.player.want_later(position) };
            self.marks.sent(line, self.link.send(mark, Priority::High, block));
        }
        self.marks.schedule(self.clock.line_after(line));
    }

    /// Starts the clock's own count, for Clock = Free and for an audition.
    pub(super) fn start_own_clock(&mut self, position: Ticks, block: &mut Block<'_, impl Host>) {
        self.clock.start(block.now(), position);
        self.start_at(position, block);
        self.update_player(block);
    }

    /// The clock has started at `position`, or has jumped there.
    fn start_at(&mut self, position: Ticks, block: &mut Block<'_, impl Host>) {
        self.record(block);
        self.recorder.rewind(position, &self.clock, &mut self.link, block);
        self.resume_at(position, None, block);
    }

    /// What a start and a loop wrap have in common.
    fn resume_at(
        &mut self,
        position: Ticks,
        wrapped: Option<Span>,
        block: &mut Block<'_, impl Host>,
    ) {
        if self.drive != Drive::Audition {
            let start = Message::Heard(position, Heard::Start(self.listening()));
            self.link.send(start, Priority::High, block);
        }
        self.start_chords(position, wrapped, block);
        self.end_pass(wrapped.map(|looped| looped.end), block);
        self.watch.restart(position, wrapped);
        self.held_keys.forget_overlaps();
        self.steady_since = position;
        self.marks.restart(self.clock.line_after(position));
        self.move_player(Some(position));
    }

    pub(super) fn stop(&mut self, block: &mut Block<'_, impl Host>) {
        self.clock.stop();
        self.end_everything(block);
        self.link.send(Message::Heard(Ticks::ZERO, Heard::Stop), Priority::High, block);
        self.held_keys.forget_overlaps();
        // A host may stop with a pedal down, and never lift it.
        Channel::all().for_each(|channel| self.held_keys.pedal(channel, false));
        self.follow_newest_key(block);
        self.stop_chords(None, block);
        self.end_pass(None, block);
        self.marks.restart(None);
        self.move_player(None);
    }

    /// The song plays on from `position`, or has stopped. A phrase played from a key takes no
    /// notice.
    pub(super) fn move_player(&mut self, position: Option<Ticks>) {
        if self.origin.is_song() {
            match position {
                Some(position) => self.player.start(position),
                None => self.player.stop(),
            }
        }
    }

    /// Tells the worker that the metre, the loop, Input or Seed Length has changed.
    pub(super) fn announce_listening(&mut self, block: &mut Block<'_, impl Host>) {
        if self.clock.is_rolling() {
            self.tell_listener(Heard::Change(self.listening()), Priority::High, block);
            let now = self.clock.ruler().nearest(block.now());
            let marked_until = self.marks.line_ahead_of(now).unwrap_or(now);
            self.marks.schedule(self.clock.line_after(marked_until));
            self.player.request_update();
        }
    }

    /// The listener hears nothing while the clock is stopped, or in an audition.
    pub(super) fn tell_listener(
        &mut self,
        heard: Heard,
        priority: Priority,
        block: &mut Block<'_, impl Host>,
    ) {
        if self.clock.is_rolling() && self.drive != Drive::Audition {
            let now = self.clock.ruler().nearest(block.now());
            self.link.send(Message::Heard(now, heard), priority, block);
        }
    }

    fn listening(&self) -> Listening {
        Listening::new(self.clock.bars(), self.clock.loop_to_listen_to(), &self.settings)
    }
}
