//! The second step of a slice: what becomes of each event that comes in. Audio thread.

use super::Engine;
use super::block::Block;
use super::origin::Origin;
use super::time::Drive;
use super::watch::Verdict;
use crate::capture::{ChordEvent, EARLIEST, Heard};
use crate::engine::ledger::PassedNote;
use crate::engine::link::Priority;
use crate::engine::{Event, Host};
use crate::expression::{Curve, Level};
use crate::midi::{Channel, Control, Expression, Key, Velocity};
use crate::phrase::Routing;
use crate::settings::{Automatic, ChordsFrom};
use crate::time::Ticks;

impl Engine {
    pub(super) fn take_input(&mut self, block: &mut Block<'_, impl Host>) {
        while let Some(event) = block.take_input() {
            // Where an event goes depends on the phrase and the channels of its own sample.
            self.take_changes(block);
            match event {
                Event::NoteOn(channel, key, level) if level > 0.0 => {
                    self.note_on(channel, key, level, block);
                }
                Event::NoteOn(channel, key, _) => self.note_off(channel, key, 0.0, block),
                Event::NoteOff(channel, key, level) => self.note_off(channel, key, level, block),
                Event::KeyOff(key, level) => {
                    Channel::all().for_each(|channel| self.note_off(channel, key, level, block));
                }
                Event::AllOff(channel) => self.all_notes_off(channel, block),
                Event::Control(channel, control) => self.control(channel, control, block),
                Event::Expression(channel, key, expression, level) => {
                    self.expression(channel, key, expression, level, block);
                }
                Event::SysEx(_) => _ = block.send(block.now(), event),
            }
        }
        if self.held_keys.end_wait(self.ledger.elapsed(block.now())) {
            self.follow_newest_key(block);
        }
    }

    /// Every input note comes through here: first what it means, and then whether it is sent on.
    fn note_on(&mut self, from: Channel, key: Key, level: f32, block: &mut Block<'_, impl Host>) {
        let is_a_chord_note = self.settings.is_a_chord_note(from, key);
        if is_a_chord_note {
            self.hear_chord(ChordEvent::On(key), block);
        } else {
            self.seed_note_on(from, key, level, block);
        }
        let thru = self.settings.thru;
        let now = self.phrase_ruler().nearest(block.now());
        let is_a_keyswitch = self.settings.is_a_keyswitch(key);
        let passes = if is_a_chord_note {
            thru == Automatic::On
        } else if self.is_watching() {
            match self.judge(from, key, level, block) {
                Verdict::Kept => true,
                Verdict::Replaced => thru == Automatic::On,
                Verdict::Foreign => {
                    // The worker may know this music from elsewhere in the song.
                    self.marks.await_answer(self.link.hurry());
                    thru != Automatic::Off || is_a_keyswitch
                }
            }
        } else if is_a_keyswitch {
            !self.player.plays_keyswitch(key, now)
        } else {
            self.update_player(block);
            thru.is_on(!self.player.plays_at(now))
        };
        self.pass_through(from, key, level, passes, block);
    }

    fn note_off(&mut self, from: Channel, key: Key, level: f32, block: &mut Block<'_, impl Host>) {
        self.ledger.pass_note_off(block, block.now(), from, key, level);
        // A key may have gone down before it became one of the chord input.
        let is_in_the_chord = self.chord.holds(key) && !self.held_keys.is_down(from, key);
        if self.settings.is_a_chord_note(from, key) && is_in_the_chord {
            self.hear_chord(ChordEvent::Off(key), block);
        } else {
            self.seed_note_off(from, key, block);
        }
    }

    /// A note as material: the listener hears it, and Keys plays from it unless it is a keyswitch.
    fn seed_note_on(
        &mut self,
        channel: Channel,
        key: Key,
        level: f32,
        block: &mut Block<'_, impl Host>,
    ) {
        let is_a_keyswitch = self.settings.is_a_keyswitch(key);
        if self.drive == Drive::Free && !self.clock.is_rolling() && !is_a_keyswitch {
            self.start_own_clock(Ticks::ZERO, block);
        }
        self.update_player_for_a_note(block);
        let heard = Heard::NoteOn(channel, key, Velocity::from_level(level));
        self.tell_listener(heard, Priority::Normal, block);
        // It may be the last stroke of a roll, for which a window has stayed open.
        if self.marks.line_ahead_of(self.clock.ruler().nearest(block.now())).is_some() {
            self.marks.await_answer(self.link.hurry());
        }
        if !is_a_keyswitch {
            self.held_keys.press(channel, key, self.ledger.elapsed(block.now()));
            // Also when it was the newest key already.
            self.restart_from_newest_key(block);
        }
    }

    fn seed_note_off(&mut self, channel: Channel, key: Key, block: &mut Block<'_, impl Host>) {
        self.tell_listener(Heard::NoteOff(channel, key), Priority::Normal, block);
        let (elapsed, plays_keys) = (self.ledger.elapsed(block.now()), !self.origin.is_song());
        self.held_keys.release(channel, key, elapsed, plays_keys);
        self.watch_note_off(channel, key, block);
        self.follow_newest_key(block);
    }

    /// Sends a note on, if it `passes` or Bypass is on.
    fn pass_through(
        &mut self,
        from: Channel,
        key: Key,
        level: f32,
        passes: bool,
        block: &mut Block<'_, impl Host>,
    ) {
        let now = block.now();
        let note = PassedNote { from, to: from, key, level, downbeat: None };
        if self.settings.bypass {
            self.ledger.pass(block, now, note);
        } else if passes && !self.settings.mute {
            let to = if self.keeps_channels() { from } else { self.player.settings().channel };
            let meets_phrase = self.player.plays_at(self.phrase_ruler().nearest(now));
            let downbeat = if meets_phrase { None } else { self.coming_downbeat(now) };
            self.ledger.pass(block, now, PassedNote { to, downbeat, ..note });
        }
    }

    /// The bar line that a note at `sample` is on or a little early for. A phrase may take over
    /// there.
    fn coming_downbeat(&self, sample: u32) -> Option<Ticks> {
        let now = self.clock.ruler().nearest(sample);
        let bar_line = self.clock.bars().bar_at(now - Ticks::ONE).end;
        let plays_with_the_song = self.origin.is_song() && self.player.is_running();
        (plays_with_the_song && bar_line - now < EARLIEST).then_some(bar_line)
    }

    /// Hosts may send this after a note-on of the same sample, so that note is spared.
    fn all_notes_off(&mut self, channel: Option<Channel>, block: &mut Block<'_, impl Host>) {
        self.tell_listener(Heard::AllOff(channel), Priority::Normal, block);
        self.release_chord(channel, block);
        self.ledger.end_passed(block, block.now(), channel);
        self.watch.release_all(channel, self.clock.ruler().nearest(block.now()));
        if !self.origin.key_starts_at(block.now()) {
            self.held_keys.release_all(channel);
            self.follow_newest_key(block);
        }
    }

    fn control(&mut self, from: Channel, control: Control, block: &mut Block<'_, impl Host>) {
        let now = block.now();
        if control.ends_notes() {
            self.all_notes_off(Some(from), block);
        }
        if let Control::Controller(Control::PEDAL, level) = control {
            self.tell_listener(Heard::Pedal(from, level >= 0.5), Priority::Normal, block);
            self.held_keys.pedal(from, level >= 0.5);
            self.follow_newest_key(block);
            // It holds the key, and in the synth it would blur every note of the phrase.
            let holds_the_phrase = !self.origin.is_song() && self.player.placed().is_some();
            if holds_the_phrase
                && level >= 0.5
                && self.settings.thru != Automatic::On
                && !self.settings.bypass
            {
                return;
            }
        }
        let moved = Curve::of(control).filter(|_| !self.is_a_chord_channel(from));
        if let Some((curve, level)) = moved {
            self.hear_move(from, curve, level, block);
        }
        // Some hosts send All Notes Off at each loop wrap. Passed on, it would cut the downbeat.
        let silences = matches!(control, Control::Controller(Control::ALL_SOUND_OFF, _));
        if control.ends_notes() && !silences && !self.settings.bypass {
            return;
        }
        let keeps_channel = self.settings.bypass || self.keeps_channels();
        let channels = if keeps_channel { [from].into_iter().collect() } else { self.channels };
        for channel in channels.iter() {
            if silences {
                self.ledger.end_channel(block, now, channel);
            }
            if moved.is_none_or(|(curve, level)| self.admits_move(channel, curve, level, now)) {
                self.ledger.control(block, now, channel, control);
            }
        }
    }

    fn is_a_chord_channel(&self, channel: Channel) -> bool {
        self.settings.chords_from == ChordsFrom::Channel(channel)
    }

    fn hear_move(
        &mut self,
        from: Channel,
        curve: Curve,
        level: Level,
        block: &mut Block<'_, impl Host>,
    ) {
        self.tell_listener(Heard::Move(from, curve, level), Priority::Low, block);
        if curve.bends_at(level) {
            self.watch_bend(from, block);
        }
    }

    /// Pressure goes to the phrase's channels, unless that has its own. Any other expression follows its passed-through
    /// note.
    fn expression(
        &mut self,
        from: Channel,
        key: Key,
        expression: Expression,
        level: f32,
        block: &mut Block<'_, impl Host>,
    ) {
        if !self.settings.is_a_chord_note(from, key) {
            self.hear_move(from, Curve::OfKey(key, expression), Level::of(level), block);
        }
        let is_for_the_phrase =
            expression == Expression::Pressure && !self.settings.bypass && !self.moves_its_keys();
        let channels = if !is_for_the_phrase {
            self.ledger.passing(from, key)
        } else if self.keeps_channels() {
            [from].into_iter().collect()
        } else {
            self.channels
        };
        for channel in channels.iter() {
            block.send(block.now(), Event::Expression(channel, key, expression, level));
        }
    }

    fn keeps_channels(&self) -> bool {
        Routing::of(self.player.settings()).keeps_channels()
    }

    /// With Input = Keys, restarts or stops the phrase if the newest key is no longer its own.
    pub(super) fn follow_newest_key(&mut self, block: &mut Block<'_, impl Host>) {
        if self.origin.key() != self.held_keys.newest() {
            self.restart_from_newest_key(block);
        }
    }

    fn restart_from_newest_key(&mut self, block: &mut Block<'_, impl Host>) {
        if self.origin.is_song() {
            return;
        }
        self.ledger.end_phrase(block, block.now());
        if let Some(key) = self.held_keys.newest() {
            self.origin = Origin::from_key(key, block.now(), self.clock.ruler());
            self.player.start(Ticks::ZERO);
        } else {
            self.origin = Origin::NoKey;
            self.player.stop();
        }
    }
}
