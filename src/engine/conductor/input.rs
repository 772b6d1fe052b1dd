//! What becomes of each event that comes in. Audio thread.

use super::taping::Taping;
use super::{Drive, Engine};
use crate::capture::{CLOSING, EARLIEST, Heard};
use crate::engine::stretch::OVERHANG;
use crate::engine::{Event, Expression, Host};
use crate::midi::{Channel, Key, Velocity};
use crate::time::Ticks;

impl Engine {
    pub(super) fn take_input(
        &mut self,
        sample: u32,
        samples: u32,
        event: Event,
        host: &mut Taping<'_, impl Host>,
    ) {
        let is_bypassed = self.settings.bypass;
        match event {
            Event::NoteOn(channel, key, level) if level > 0.0 => {
                self.note_on(sample, samples, (channel, key), level, host)
            }
            Event::NoteOn(channel, key, _) => {
                self.note_off(sample, samples, (channel, key), 0.0, host)
            }
            Event::NoteOff(channel, key, level) => {
                self.note_off(sample, samples, (channel, key), level, host)
            }
            Event::KeyOff(key, level) => Channel::all()
                .for_each(|channel| self.note_off(sample, samples, (channel, key), level, host)),
            Event::AllOff(channel) => self.all_off(sample, samples, channel, host),
            Event::Control(channel, control) if control.ends_notes() => {
                // Some hosts send this at each loop wrap. Passed on, it would cut the downbeat.
                self.all_off(sample, samples, Some(channel), host);
                if is_bypassed {
                    self.ledger.control(host, sample, channel, control);
                }
            }
            Event::Control(channel, control) if is_bypassed => {
                self.ledger.control(host, sample, channel, control)
            }
            Event::Control(_, control) => self
                .channels
                .iter()
                .for_each(|channel| self.ledger.control(host, sample, channel, control)),
            Event::Expression(from, key, expression, level) => {
                let is_for_the_phrase = expression == Expression::Pressure && !is_bypassed;
                let channels =
                    if is_for_the_phrase { self.channels } else { self.ledger.passing(from, key) };
                channels.iter().for_each(|channel| {
                    _ = host.send(sample, Event::Expression(channel, key, expression, level))
                });
            }
        }
    }

    fn note_on(
        &mut self,
        sample: u32,
        samples: u32,
        (channel, key): (Channel, Key),
        level: f32,
        host: &mut Taping<'_, impl Host>,
    ) {
        if self.drive == Drive::Free && !self.clock.rolling {
            self.start_free(sample, samples, Ticks::ZERO, host);
        }
        self.hear(sample, Heard::NoteOn(channel, key, Velocity::from_level(level)), host);
        if let Some(since) = self.resting_from() {
            self.player.end_rest(since);
        }
        self.hands.press(channel, key);
        // The same key struck again also starts the phrase anew.
        self.player.key = None;
        self.play_from_key(sample, host);
        self.settle(sample, samples, host);

        let meets_the_phrase =
            self.player.is_running() && self.player.plays_at(self.ruler().nearest(sample));
        if self.settings.bypass {
            self.ledger.pass(host, sample, (channel, channel), key, level);
        } else if !self.settings.mute && self.settings.thru.is_on(!meets_the_phrase) {
            let (to, now) = (self.player.settings().channel, self.clock.ruler.nearest(sample));
            self.ledger.pass(host, sample, (channel, to), key, level);
            let bar_line = self.clock.bars.bar_at(now - Ticks::ONE).end;
            if !meets_the_phrase && !self.is_keyed() && bar_line - now < EARLIEST {
                self.player.count_passed(bar_line, to, key);
            }
        }
    }

    fn note_off(
        &mut self,
        sample: u32,
        samples: u32,
        (channel, key): (Channel, Key),
        level: f32,
        host: &mut impl Host,
    ) {
        self.hear(sample, Heard::NoteOff(channel, key), host);
        let now = self.clock.ruler.nearest(sample);
        self.hands.lift(channel, key, now - self.clock.bars.bar_at(now + CLOSING).start > OVERHANG);
        self.ledger.pass_note_off(host, sample, channel, key, level);
        self.play_from_key(sample, host);
        self.settle(sample, samples, host);
    }

    fn all_off(
        &mut self,
        sample: u32,
        samples: u32,
        channel: Option<Channel>,
        host: &mut impl Host,
    ) {
        self.hear(sample, Heard::AllOff(channel), host);
        self.ledger.end_passed(host, sample, channel);
        let key_just_went_down =
            self.player.key.is_some() && self.key_time.horizon(sample) <= Ticks::ZERO;
        if !key_just_went_down {
            self.hands.lift_all(channel);
            self.play_from_key(sample, host);
            self.settle(sample, samples, host);
        }
    }

    /// With Input = Keys, starts the phrase anew or stops it if the newest key is another.
    pub(super) fn play_from_key(&mut self, sample: u32, host: &mut impl Host) {
        if !self.is_keyed() || self.player.key == self.hands.newest() {
            return;
        }
        self.ledger.end_played(host, sample, Ticks::FOREVER);
        self.player.key = self.hands.newest();
        self.key_time.place(sample, 0.0);
        if self.player.key.is_some() { self.player.start(Ticks::ZERO) } else { self.player.stop() }
    }
}
