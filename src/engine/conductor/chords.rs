//! The chord input: tells the worker what is played, and moves the phrase to it. Audio thread.

use super::Engine;
use super::block::Block;
use super::live_chord::{LiveChord, PlayedNow};
use super::time::Drive;
use crate::capture::{ChordEvent, ChordKeys, Grip};
use crate::engine::Host;
use crate::engine::link::{Message, Priority};
use crate::engine::ruler::Ruler;
use crate::harmony::Chord;
use crate::midi::{Channel, Key};
use crate::settings::ChordsFrom;
use crate::time::{Span, Ticks};

pub(super) struct HeldChord {
    keys: ChordKeys,
    /// The song's as of the last block, and running on while the song is stopped.
    ruler: Ruler,
    /// Whether the worker has been told that the song is playing.
    is_in_song: bool,
    live: LiveChord,
    /// The start of the last chord in this pass that differed from the song's.
    last_new: Option<Ticks>,
}

impl HeldChord {
    pub fn new() -> Self {
        let (keys, ruler) = (ChordKeys::default(), Ruler::default());
        Self { keys, ruler, is_in_song: false, live: LiveChord::NONE, last_new: None }
    }

    pub fn begin_block(&mut self, song: Ruler) {
        self.ruler.take_tempo(song);
    }

    /// `song` is the song's ruler for the next block, if it is rolling.
    pub fn end_block(&mut self, samples: u32, song: Option<Ruler>) {
        match song {
            Some(song) => self.ruler = song,
            None => self.ruler.advance(samples),
        }
    }

    /// How far the song had come, if it was playing.
    pub fn end_of_last_block(&self) -> Ticks {
        self.ruler.nearest(0)
    }

    pub fn holds(&self, key: Key) -> bool {
        self.keys.is_down(key)
    }

    pub fn for_new_notes(&self) -> Option<Chord> {
        self.live.for_new_notes
    }

    pub fn for_sounding_notes(&self) -> Option<Chord> {
        self.live.for_sounding_notes
    }

    /// When [`Engine::follow_chord`] is next due, on [`Engine::chord_ruler`].
    pub fn next_change(&self) -> Ticks {
        self.live.until
    }
}

impl Engine {
    pub(super) fn chord_ruler(&self) -> Ruler {
        if self.clock.is_rolling() { self.clock.ruler() } else { self.chord.ruler }
    }

    /// A key goes down or up, or the metre changes.
    pub(super) fn hear_chord(&mut self, event: ChordEvent, block: &mut Block<'_, impl Host>) {
        let at = self.chord_ruler().nearest(block.now());
        self.chord.keys.hear(at, event);
        self.link.send(Message::Chord(at, event), Priority::Normal, block);
    }

    /// All Notes Off, for one channel or for all.
    pub(super) fn release_chord(
        &mut self,
        channel: Option<Channel>,
        block: &mut Block<'_, impl Host>,
    ) {
        let is_meant = match self.settings.chords_from {
            ChordsFrom::Channel(chords) => channel.is_none_or(|channel| channel == chords),
            ChordsFrom::BelowSplit | ChordsFrom::Off => true,
        };
        if is_meant && self.chord.keys.is_any_down() {
            self.hear_chord(ChordEvent::AllOff, block);
        }
    }

    /// Drops the chord and its keys: other notes are the chords now, or the plugin starts over.
    pub(super) fn drop_chord(&mut self, block: &mut Block<'_, impl Host>) {
        self.stop_chords(None, block);
        if self.chord.keys.grip().is_some() {
            self.link.send(Message::DropChord, Priority::High, block);
        }
        self.chord.keys = ChordKeys::default();
    }

    /// The song plays on from `position`, perhaps after going round a loop.
    pub(super) fn start_chords(
        &mut self,
        position: Ticks,
        wrapped: Option<Span>,
        block: &mut Block<'_, impl Host>,
    ) {
        self.stop_chords(wrapped.map(|looped| looped.end), block);
        if self.settings.chords_from != ChordsFrom::Off && self.drive != Drive::Audition {
            let start = ChordEvent::Start { bars: self.clock.bars(), wrapped };
            self.chord.keys.hear(position, start);
            self.link.send(Message::Chord(position, start), Priority::High, block);
            (self.chord.is_in_song, self.chord.last_new) = (true, None);
        }
    }

    /// The song has played up to `end`, or else to the end of the last block.
    pub(super) fn stop_chords(&mut self, end: Option<Ticks>, block: &mut Block<'_, impl Host>) {
        if std::mem::take(&mut self.chord.is_in_song) {
            let stop =
                Message::Chord(end.unwrap_or(self.chord.end_of_last_block()), ChordEvent::Stop);
            let serial = self.link.send(stop, Priority::High, block);
            // What plays next must know the chords of the bar that was left.
            if self.chord.keys.grip().is_some() {
                self.marks.await_answer(serial);
            }
        }
    }

    /// Once a slice, after its input and its changes.
    pub(super) fn follow_chord(&mut self, block: &mut Block<'_, impl Host>) {
        let sample = block.now();
        let (now, grip) = (self.chord_ruler().reached(sample), self.chord.keys.grip());
        let is_in_song = self.clock.is_rolling() && self.drive != Drive::Audition;
        let is_new = |grip: Grip| self.chord.last_new == Some(grip.span.start);
        let played = grip.map(|grip| PlayedNow { grip, is_new: is_new(grip) });
        let live = match self.player.placed().filter(|placed| placed.phrase.chords.is_some()) {
            None => LiveChord::NONE,
            Some(placed) if !is_in_song => LiveChord::outside_the_song(grip, placed, now),
            Some(placed) => LiveChord::in_the_song(played, placed, now, !self.origin.is_song()),
        };
        self.chord.last_new = live.overrules_from.or(self.chord.last_new);
        let before = std::mem::replace(&mut self.chord.live, live);
        let has_changed =
            before.is_changing || before.for_sounding_notes != live.for_sounding_notes;
        if has_changed && !live.is_changing {
            let now = self.phrase_ruler().reached(sample);
            self.player.move_to_chord(
                live.for_sounding_notes,
                now,
                sample,
                &mut self.ledger,
                block,
            );
        }
    }
}
