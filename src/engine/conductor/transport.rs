//! The start of a block: what follows from the host's transport and settings. Audio thread.

use super::taping::Taping;
use super::{Drive, Engine};
use crate::capture::{Heard, Listening};
use crate::engine::clock::Motion;
use crate::engine::ledger::ChannelSet;
use crate::engine::link::Message;
use crate::engine::tape::Taped;
use crate::engine::{Host, Transport};
use crate::settings::{self, Input, Settings};
use crate::time::Ticks;

impl Engine {
    pub(super) fn begin(
        &mut self,
        samples: u32,
        transport: &Transport,
        changed: Option<&Settings>,
        host: &mut Taping<'_, impl Host>,
    ) {
        let tolerance = self.clock.begin(transport, samples);
        self.key_time.ticks_per_sample = self.clock.ruler.ticks_per_sample;
        self.tape_time.ticks_per_sample = self.clock.ruler.ticks_per_sample;
        self.host_metre = transport.metre.unwrap_or_default();
        if self.link.receive() || self.player.is_restless() {
            self.player.disturb();
        }

        let before = changed.map(|changed| std::mem::replace(&mut self.settings, *changed));
        let drive = self.choose_drive(transport);
        let loaded = std::mem::replace(&mut self.loads, self.shared.loads()) != self.loads;
        let was_reset = std::mem::take(&mut self.was_reset);
        let redriven = std::mem::replace(&mut self.drive, drive) != drive;
        if redriven || before.is_some_and(|before| before != self.settings) {
            self.take_settings(&before.unwrap_or(self.settings), host);
        }
        if loaded {
            self.player.forget_phrase();
        }
        if loaded || was_reset {
            self.hands.lift_all(None);
            self.play_from_key(0, host);
        }
        if loaded || was_reset || redriven {
            self.clock.stop();
            self.stop(host);
        }

        // A host with no transport at all is taken to be playing.
        let says_nothing = transport.position.is_none() && transport.tempo.is_none();
        let stopped_at = self.clock.ruler.start;
        match match drive {
            Drive::Host => self.clock.follow(
                &Transport { playing: transport.playing || says_nothing, ..*transport },
                tolerance,
            ),
            Drive::Free | Drive::Audition => self.clock.run_free(transport),
        } {
            Motion::Steady if !self.clock.rolling && self.clock.ruler.start != stopped_at => {
                self.player.disturb()
            }
            Motion::Steady => {}
            Motion::Changed => self.announce_change(host),
            Motion::Jumped { overran } => {
                self.silence(0, host);
                self.start(0, self.clock.first_tick(), host);
                // We wrapped and the host did not, so the notes since the loop's end are owed.
                if let Some(end) = overran.filter(|_| !self.is_keyed()) {
                    self.player.start(end);
                }
            }
            Motion::Stopped => self.stop(host),
        }
    }

    fn choose_drive(&self, transport: &Transport) -> Drive {
        if self.settings.clock == settings::Clock::Free {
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

    fn take_settings(&mut self, before: &Settings, host: &mut impl Host) {
        let mut settings = self.settings;
        if self.drive == Drive::Audition && settings.input == Input::Keys {
            settings.input = Input::Hold;
        }
        let was_keyed = self.is_keyed();
        self.player.choose(&settings);
        if settings.bypass != before.bypass || (settings.mute && !before.mute) {
            self.silence(0, host);
        }
        if was_keyed != self.is_keyed() {
            // The phrase moves to another ruler, where the ends of its notes mean nothing.
            self.player.forget_phrase();
            self.player.key = None;
            self.ledger.end_played(host, 0, Ticks::FOREVER);
            self.player.stop();
            if self.clock.rolling && !self.is_keyed() {
                self.player.start(self.clock.ruler.horizon(0));
            }
            self.play_from_key(0, host);
        }
        if (settings.input, settings.seed_length) != (before.input, before.seed_length) {
            self.announce_change(host);
        }
    }

    fn silence(&mut self, sample: u32, host: &mut impl Host) {
        self.ledger.end_all(host, sample);
        self.ledger.leave_channels(host, sample, ChannelSet::default());
    }

    fn stop(&mut self, host: &mut impl Host) {
        self.silence(0, host);
        self.link.tell(Message::Heard(Ticks::ZERO, Heard::Stop));
        self.unmarked = Ticks::FOREVER;
        self.abandon_marked_line();
        if !self.is_keyed() {
            self.player.stop();
        }
    }

    /// The clock has started at `position`, or has jumped there.
    fn start(&mut self, sample: u32, position: Ticks, host: &mut Taping<'_, impl Host>) {
        self.tape(host);
        let bar = self.clock.bars.bar_at(position);
        self.link.tell(Message::Taped(Taped::Rewind(self.clock.bars.metre)));
        self.tape_time.place(sample, self.clock.ruler.exact(sample) - bar.start.0 as f64);
        self.hands.start(bar.start == position);
        self.resume(position);
    }

    /// What a start and a loop wrap have in common.
    pub(super) fn resume(&mut self, position: Ticks) {
        if self.drive != Drive::Audition {
            self.link.tell(Message::Heard(position, Heard::Start(self.listening())));
        }
        self.abandon_marked_line();
        self.unmarked = self.line_after(position);
        if !self.is_keyed() {
            self.player.start(position);
        }
    }

    pub(super) fn start_free(
        &mut self,
        sample: u32,
        samples: u32,
        position: Ticks,
        host: &mut Taping<'_, impl Host>,
    ) {
        self.clock.start(sample, position, self.host_metre);
        self.start(sample, position, host);
        self.settle(sample, samples, host);
    }

    /// The line will not be reached now, so only the worker's answer is still awaited.
    fn abandon_marked_line(&mut self) {
        self.marked = self.marked.map(|(_, serial)| (-Ticks::FOREVER, serial));
    }

    fn listening(&self) -> Listening {
        let looped = self.clock.looped.or(self.clock.unreported_loop);
        Listening::new(self.clock.bars, looped, &self.settings)
    }

    fn announce_change(&mut self, host: &mut impl Host) {
        if self.clock.rolling {
            let now = self.clock.ruler.nearest(0);
            self.hear(0, Heard::Change(self.listening()), host);
            self.unmarked = self.line_after(self.marked.map_or(now, |(line, _)| line.max(now)));
            self.player.disturb();
        }
    }

    pub(super) fn hear(&mut self, sample: u32, heard: Heard, host: &mut impl Host) {
        if self.clock.rolling && self.drive != Drive::Audition {
            let message = Message::Heard(self.clock.ruler.nearest(sample), heard);
            if matches!(heard, Heard::Change(_)) {
                _ = self.link.tell(message)
            } else {
                self.link.note(message, host)
            }
        }
    }
}
