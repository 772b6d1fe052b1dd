//! Takes one block from start to end. Audio thread.
//!
//! A block is cut into slices at each input event, loop wrap, mark and boundary. At the start of a
//! slice the time moves on, then the input is taken, and then the phrase is played.

mod input;
mod taping;
mod transport;

use std::sync::Arc;

use self::taping::Taping;
use super::clock::{Clock, DEFAULT_TEMPO};
use super::hands::Hands;
use super::ledger::{ChannelSet, Ledger};
use super::link::{Link, Message, Serial};
use super::player::{Moment, Player};
use super::ruler::Ruler;
use super::{Event, Host, Playhead, Shared, Transport};
use crate::capture::CLOSING;
use crate::phrase::Routing;
use crate::settings::{Input, Settings};
use crate::time::{Metre, Ticks};

/// What moves the clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Drive {
    Host,
    /// Clock = Free. It starts with the phrase or, if there is none, with the first note.
    Free,
    /// The editor plays the phrase with the transport stopped, and nothing is listened to.
    Audition,
}

pub(crate) struct Engine {
    shared: Arc<Shared>,
    link: Link,
    clock: Clock,
    ledger: Ledger,
    player: Player,
    hands: Hands,
    /// As the host has them. The player's may lag until the next Apply boundary.
    settings: Settings,
    drive: Drive,
    host_metre: Metre,
    /// With Input = Keys, the time since the newest key went down.
    key_time: Ruler,
    /// The time of the last take, which runs on through loop wraps.
    tape_time: Ruler,
    /// The next bar line or loop end that has not been marked.
    unmarked: Ticks,
    /// The last mark, until the worker has answered it and its line is reached. The seed does not
    /// change between the two, so it changes on the line however fast the worker is.
    marked: Option<(Ticks, Serial)>,
    channels: ChannelSet,
    loads: u64,
    was_reset: bool,
    /// What was sent in this slice, on its way to the tape. Made with all the room that it may use.
    sent: Vec<(u32, Event)>,
}

impl Engine {
    pub(super) fn new(shared: Arc<Shared>, link: Link) -> Self {
        Self {
            shared,
            link,
            clock: Clock::new(48_000.0, 0),
            ledger: Ledger::new(),
            player: Player::new(),
            hands: Hands::new(),
            settings: Settings::default(),
            drive: Drive::Host,
            host_metre: Metre::COMMON,
            key_time: Ruler::default(),
            tape_time: Ruler::default(),
            unmarked: Ticks::FOREVER,
            marked: None,
            channels: ChannelSet::default(),
            loads: 0,
            was_reset: false,
            sent: Vec::with_capacity(2048),
        }
    }

    pub fn activate(&mut self, sample_rate: f64, largest_block: u32) {
        self.clock = Clock::new(sample_rate, largest_block);
        self.reset();
    }

    /// Nothing can be sent outside a block, so every note ends at the start of the next.
    pub fn reset(&mut self) {
        self.was_reset = true;
    }

    /// `changed` has the settings if they may have changed since the last block.
    pub fn process(
        &mut self,
        samples: u32,
        transport: &Transport,
        changed: Option<&Settings>,
        host: &mut impl Host,
    ) {
        if samples == 0 {
            return;
        }
        let host = &mut Taping { host, sent: std::mem::take(&mut self.sent) };
        self.ledger.pay(host, 0);
        self.begin(samples, transport, changed, host);

        let mut input = host.receive();
        let mut sample = if input.is_none() && self.skip_if_quiet(samples) { samples } else { 0 };
        if sample > 0 && !host.sent.is_empty() {
            self.tape(host);
        }
        while sample < samples {
            if sample > 0 {
                self.ledger.pay(host, sample);
            }
            self.keep_time(sample, samples, host);
            while let Some((_, event)) = input.take_if(|(at, _)| (*at).min(samples - 1) <= sample) {
                self.take_input(sample, samples, event, host);
                input = host.receive();
            }
            let end = self.slice_end(sample, input.map_or(samples, |(at, _)| at.min(samples - 1)));
            self.play(self.ruler().horizon(end), (sample, end), host);
            self.tape(host);
            sample = end;
        }
        self.sent = std::mem::take(&mut host.sent);
        self.end(samples, transport);
    }

    /// In most blocks nothing falls due, and then only the time moves on.
    fn skip_if_quiet(&mut self, samples: u32) -> bool {
        let is_settled = self.clock.rolling
            && !self.is_keyed()
            && self.marked.is_none()
            && !self.ledger.is_hurried()
            && self.link.revision == self.shared.revision();
        let loop_end = self.clock.looped.map_or(Ticks::FOREVER, |looped| looped.end);
        // A mark goes by the nearest tick, which may be the one after the horizon.
        let due = (self.unmarked - CLOSING - Ticks::ONE).min(loop_end).min(self.ledger.next_end());
        let horizon = self.clock.ruler.horizon(samples);
        is_settled && horizon <= due && self.player.skip_to(horizon)
    }

    fn end(&mut self, samples: u32, transport: &Transport) {
        self.clock.end(samples);
        self.key_time.advance(samples);
        self.tape_time.advance(samples);
        self.ledger.end_block(samples);
        self.link.wake_worker();
        if !self.shared.is_editor_open() {
            return;
        }
        self.shared.set_playhead(Playhead {
            rolling: self.clock.rolling,
            song: self.clock.ruler.nearest(0),
            playing: self.player.is_running().then(|| self.ruler().nearest(0)),
            resting: self.ruler().nearest(0) >= self.player.silent_from,
            tempo: transport.tempo.unwrap_or(DEFAULT_TEMPO),
            metre: self.host_metre,
            late_notes: self.player.late_notes,
        });
    }

    fn is_keyed(&self) -> bool {
        self.player.settings().input == Input::Keys
    }

    /// The one that the phrase is played along.
    fn ruler(&self) -> Ruler {
        if self.is_keyed() { self.key_time } else { self.clock.ruler }
    }

    fn line_after(&self, position: Ticks) -> Ticks {
        let bar_line = self.clock.bars.bar_at(position).end;
        match self.clock.looped {
            Some(looped) if position >= looped.end => Ticks::FOREVER,
            Some(looped) => bar_line.min(looped.end),
            None => bar_line,
        }
    }

    /// Does all that falls due at `sample`, but for the notes.
    fn keep_time(&mut self, sample: u32, samples: u32, host: &mut Taping<'_, impl Host>) {
        if self.clock.rolling && self.clock.ruler.nearest(sample) + CLOSING >= self.unmarked {
            self.mark();
        }
        if let Some(looped) = self.clock.wrap(sample) {
            self.ledger.end_all(host, sample);
            self.hands.rests_from = self.hands.rests_from.map(|_| -Ticks::FOREVER);
            self.resume(looped.start);
        }
        self.settle(sample, samples, host);
        if let Some(beginning) =
            self.player.beginning().filter(|_| self.drive != Drive::Host && !self.clock.rolling)
        {
            self.start_free(sample, samples, beginning, host);
        }
    }

    fn mark(&mut self) {
        let line = self.unmarked;
        let after = self
            .clock
            .looped
            .filter(|looped| looped.end == line)
            .map_or(line, |looped| looped.start);
        let then = self.player.foresee(if self.is_keyed() { Ticks::ZERO } else { after });
        if self.link.may_be_listening() || self.marked.is_some() {
            self.marked = Some((line, self.link.tell(Message::Mark { line, then })));
        }
        self.unmarked = self.line_after(line);

        let bar = self.clock.bars.bar_at(line - Ticks::ONE);
        let seed_plays =
            self.player.placed().is_some_and(|placed| !placed.seed_rests_at(bar.start));
        if bar.end == line && self.hands.end_bar() && seed_plays {
            self.hands.rests_from.get_or_insert(line);
        }
    }

    /// Takes up a new seed and, if anything has changed, lets the player look again.
    fn settle(&mut self, sample: u32, samples: u32, host: &mut impl Host) {
        let before_line =
            self.marked.is_some_and(|(line, _)| self.clock.ruler.reached(sample) < line);
        if !before_line {
            if let Some((_, serial)) = self.marked {
                self.link.await_service(serial, host);
                self.marked = self.marked.filter(|_| !self.link.is_served(serial));
                self.player.disturb();
            }
            if std::mem::replace(&mut self.link.revision, self.shared.revision())
                != self.link.revision
            {
                self.link.receive();
                self.player.disturb();
            }
        }

        let is_idle_on_keys = self.is_keyed() && !self.player.is_running();
        let now = if is_idle_on_keys {
            Ticks::ZERO
        } else {
            self.ruler().reached(if self.player.is_running() { sample } else { 0 })
        };
        if now < self.player.review {
            return;
        }
        if self.player.review > -Ticks::FOREVER {
            // The host's position may have skipped over the boundary and the last notes before it.
            self.play(self.player.review, (sample, sample + 1), host);
        }
        let in_song = !self.is_keyed();
        let moment = Moment {
            now,
            bars: in_song.then_some(self.clock.bars),
            looped: self.clock.looped.filter(|_| in_song),
            seed_may_come: in_song && !before_line && self.marked.is_some(),
            samples: (self.ledger.elapsed(sample), self.ledger.elapsed(samples)),
            largest_block: self.clock.largest_block,
        };
        self.player.settle(moment, &mut self.link, host);
        let channels = self.output_channels();
        if std::mem::replace(&mut self.channels, channels) != channels && !self.settings.bypass {
            self.ledger.leave_channels(host, sample, self.channels);
        }
    }

    fn output_channels(&self) -> ChannelSet {
        let phrase = self.player.placed().map(|placed| &*placed.phrase);
        Routing::channels(self.player.settings(), phrase).collect()
    }

    /// The next sample after `sample` at which something falls due, or `limit`.
    fn slice_end(&self, sample: u32, limit: u32) -> u32 {
        let mut end = if self.ledger.is_hurried() { sample + 1 } else { limit };
        if self.clock.rolling {
            let line = self
                .marked
                .map(|(line, _)| line)
                .filter(|&line| line > self.clock.ruler.reached(sample));
            let loop_end = self.clock.looped.map(|looped| looped.end);
            let due =
                [line, loop_end].into_iter().flatten().fold(self.unmarked - CLOSING, Ticks::min);
            end = self.clock.ruler.sample(due, sample + 1, end);
        }
        if self.player.is_running() {
            end = self.ruler().sample(self.player.review, sample + 1, end);
        }
        end
    }

    fn resting_from(&self) -> Option<Ticks> {
        let may_rest = self.settings.input == Input::WhilePlaying && self.drive != Drive::Audition;
        self.hands.rests_from.filter(|_| may_rest)
    }

    fn play(&mut self, until: Ticks, samples: (u32, u32), host: &mut impl Host) {
        let rests_from = self.resting_from();
        let is_silenced = self.settings.mute || self.settings.bypass;
        self.player.silent_from =
            if is_silenced { -Ticks::FOREVER } else { rests_from.unwrap_or(Ticks::FOREVER) };
        self.player.play(until, self.ruler(), samples, &mut self.ledger, host);
    }
}
