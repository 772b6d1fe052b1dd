//! The third step of a slice: takes up new settings, seeds and stretches. Audio thread.

use super::Engine;
use super::block::Block;
use super::origin::Origin;
use super::time::Drive;
use crate::engine::ledger::ChannelSet;
use crate::engine::player::{Elapsed, Moment, Song, Update};
use crate::engine::{Host, Transport};
use crate::phrase::Routing;
use crate::settings::{ChordsFrom, Input, Settings, Split};
use crate::time::Ticks;

impl Engine {
    /// Once a block: settings, a loaded state and a reset.
    pub(super) fn take_host_changes(
        &mut self,
        transport: &Transport,
        changed: Option<&Settings>,
        block: &mut Block<'_, impl Host>,
    ) {
        if self.link.receive() || self.player.is_waiting() {
            self.player.request_update();
        }

        let replaced = changed.filter(|&it| *it != self.settings).map(|changed| {
            let before = self.settings;
            self.settings = *changed;
            before
        });
        let (drive, loads) = (self.choose_drive(transport), self.shared.loads());
        let (has_new_drive, was_loaded) = (drive != self.drive, loads != self.loads);
        let starts_over = was_loaded || self.was_reset;
        (self.drive, self.loads, self.was_reset) = (drive, loads, false);

        if has_new_drive || replaced.is_some() {
            self.take_settings(&replaced.unwrap_or(self.settings), block);
        }
        if was_loaded {
            self.player.forget_phrase();
        }
        if starts_over {
            self.drop_chord(block);
            self.held_keys.release_all(None);
            self.follow_newest_key(block);
        }
        if starts_over || has_new_drive {
            self.stop(block);
        }
    }

    fn take_settings(&mut self, before: &Settings, block: &mut Block<'_, impl Host>) {
        let mut settings = self.settings;
        // An audition has no keys and no track to play along with.
        settings.input = match (self.drive, settings.input) {
            (Drive::Audition, Input::Keys) => Input::Hold,
            (Drive::Audition, Input::WhilePlaying) => Input::Latch,
            (_, input) => input,
        };
        if self.player.choose(&settings, self.shared.take_move_by_hand()) {
            self.note_a_move(block.now());
        }
        if settings.bypass != before.bypass || (settings.mute && !before.mute) {
            self.end_everything(block);
        }
        let origin = Origin::of(settings.input);
        if origin.is_song() != self.origin.is_song() {
            self.change_origin(origin, block);
        }
        if (settings.input, settings.seed_length) != (before.input, before.seed_length) {
            self.announce_listening(block);
        }
        if settings.input != before.input {
            self.watch.restart(self.clock.ruler().horizon(block.now()), None);
        }
        if chord_input(&settings) != chord_input(before) {
            self.drop_chord(block);
            if self.clock.is_rolling() {
                self.start_chords(self.clock.ruler().nearest(block.now()), None, block);
            }
        }
    }

    /// The phrase moves to another ruler, on which its stretch and its notes' ends mean nothing.
    fn change_origin(&mut self, origin: Origin, block: &mut Block<'_, impl Host>) {
        self.origin = origin;
        self.ledger.end_phrase(block, block.now());
        self.player.forget_phrase();
        self.player.stop();
        self.move_player(self.clock.is_rolling().then(|| self.clock.ruler().horizon(block.now())));
        self.follow_newest_key(block);
    }

    pub(super) fn take_changes(&mut self, block: &mut Block<'_, impl Host>) {
        self.update_player(block);
        // A free clock or an audition starts as soon as there is a phrase.
        if self.drive != Drive::Host
            && !self.clock.is_rolling()
            && let Some(beginning) = self.player.beginning()
        {
            self.start_own_clock(beginning, block);
        }
        self.send_situation(block);
    }

    /// It does little unless something has changed or a boundary is due.
    pub(super) fn update_player(&mut self, block: &mut Block<'_, impl Host>) {
        self.update_player_ahead(Ticks::ZERO, block);
    }

    /// A host may round a note to the sample before the one that we play its tick on. What is due
    /// on that tick must not come after the note.
    pub(super) fn update_player_for_a_note(&mut self, block: &mut Block<'_, impl Host>) {
        let (ruler, sample) = (self.clock.ruler(), block.now());
        let lead = (ruler.nearest(sample) - ruler.reached(sample)).max(Ticks::ZERO);
        self.update_player_ahead(if self.is_watching() { lead } else { Ticks::ZERO }, block);
    }

    fn update_player_ahead(&mut self, lead: Ticks, block: &mut Block<'_, impl Host>) {
        let sample = block.now();
        let is_before_line =
            self.marks.line_ahead_of(self.clock.ruler().reached(sample) + lead).is_some();
        if !is_before_line {
            self.take_new_seed(block);
        }

        let now = self.phrase_time(sample) + lead;
        match self.player.next_update() {
            Update::Now => {}
            // The host's position may have skipped over the boundary and the last notes before it.
            Update::At(due) if due <= now => self.play_until(due, sample + 1, block),
            Update::At(_) | Update::Never => return,
        }
        let song = self.origin.is_song().then(|| Song {
            bars: self.clock.bars(),
            looped: self.clock.looped(),
            seed_may_come: !is_before_line && self.marks.awaited().is_some(),
        });
        let elapsed = Elapsed {
            now: self.ledger.elapsed(sample),
            block_end: self.ledger.elapsed(block.samples()),
            largest_block: self.clock.largest_block(),
        };
        self.player.update(Moment { now, song, elapsed }, &mut self.link, block);
        self.update_channels(block);
    }

    /// The position whose stretch plays at `sample`, or would if the player started.
    pub(super) fn phrase_time(&self, sample: u32) -> Ticks {
        match self.origin {
            Origin::Song if self.player.is_running() => self.clock.ruler().reached(sample),
            Origin::Song => self.clock.ruler().reached(0),
            Origin::NoKey => Ticks::ZERO,
            Origin::Key { ruler, .. } => ruler.reached(sample),
        }
    }

    /// Takes the worker's answer to the last mark, and any edit to the document.
    fn take_new_seed(&mut self, block: &mut Block<'_, impl Host>) {
        if let Some(serial) = self.marks.awaited() {
            if self.link.wait_until_served(serial, block) {
                self.marks.finish();
            }
            self.player.request_update();
        } else if let Some(want) = self.player.want_again(self.phrase_time(block.now()))
            && self.link.is_growing_anew(want, block)
        {
            // An edit has no time of its own, so the old phrase plays on and no note is late.
            return;
        }
        if self.link.take_revision() {
            self.player.request_update();
        }
    }

    fn update_channels(&mut self, block: &mut Block<'_, impl Host>) {
        let channels = self.output_channels();
        if channels != self.channels && !self.settings.bypass {
            self.ledger.leave_channels(block, block.now(), channels);
        }
        self.channels = channels;
    }

    fn output_channels(&self) -> ChannelSet {
        let phrase = self.player.placed().map(|placed| &*placed.phrase);
        Routing::channels(self.player.settings(), phrase).collect()
    }
}

/// All that decides which notes are chords.
fn chord_input(settings: &Settings) -> (ChordsFrom, Option<Split>) {
    (
        settings.chords_from,
        (settings.chords_from == ChordsFrom::BelowSplit).then_some(settings.split),
    )
}
