//! Compares the track with what the phrase was grown from, for While Playing, Latch and Follow.
//! Audio thread.
//!
//! A note that the phrase has as written sounds by passing through, so it is always the track's own.
//! A note that the phrase has changed is left out. When the track departs from what was expected,
//! the phrase falls silent and all notes pass, until the track is in step again.
//!
//! Only Latch plays on when notes stay away. With the others the phrase waits for each.

use super::Engine;
use super::block::Block;
use super::time::Drive;
use super::track_notes::{LEEWAY, TrackNote, TrackNotes};
use crate::capture::{EARLIEST, ROUNDING};
use crate::engine::Host;
use crate::engine::ledger::PassedNote;
use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::phrase::Routing;
use crate::schedule::ExpectedNote;
use crate::settings::{Automatic, Input};
use crate::time::{Span, Ticks};

pub(super) struct Watch {
    notes: TrackNotes,
    has_departed: bool,
    /// Where playing began or came into step. No earlier note is waited for.
    since: Ticks,
    /// The bar line that is coming, from when its bar has been closed.
    pub coming_line: Option<Ticks>,
}

/// What the phrase makes of a note of the track.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// It is one of the phrase's own.
    Kept,
    Replaced,
    /// The phrase knows nothing of it, or is not playing.
    Foreign,
}

impl Watch {
    pub fn new() -> Self {
        Self {
            notes: TrackNotes::new(),
            has_departed: false,
            since: Ticks::ZERO,
            coming_line: None,
        }
    }

    /// Playing goes on from `position`, perhaps after going round a loop.
    pub fn restart(&mut self, position: Ticks, wrapped: Option<Span>) {
        match wrapped {
            Some(looped) => self.notes.wrap(looped.end, looped.length()),
            None => self.notes.clear(),
        }
        (self.has_departed, self.since, self.coming_line) = (false, position, None);
    }

    pub fn has_input_since(&self, time: Ticks) -> bool {
        self.notes.since(time).next().is_some()
    }

    /// See [`Slice::is_left_to_the_track`](crate::engine::player::Slice::is_left_to_the_track).
    pub fn is_left_to_the_track(&self, note: &PlayedNote, plays_on: bool) -> bool {
        self.notes.answer_to(note).map_or(!plays_on, |it| !it.is_replaced)
    }

    pub fn release_all(&mut self, channel: Option<Channel>, now: Ticks) {
        self.notes.release_all(channel, now);
    }
}

impl Engine {
    pub(super) fn is_watching(&self) -> bool {
        !self.settings.input.keeps_its_seed()
            && self.drive != Drive::Audition
            && self.clock.is_rolling()
    }

    /// Whether the phrase sounds only along with the track's notes.
    pub(super) fn needs_the_track(&self) -> bool {
        self.is_watching() && self.settings.input != Input::Latch
    }

    pub(super) fn has_departed(&self) -> bool {
        self.is_watching() && self.watch.has_departed
    }

    /// Takes in a note of the track, and says what is to become of it.
    pub(super) fn judge(
        &mut self,
        channel: Channel,
        key: Key,
        level: f32,
        block: &mut Block<'_, impl Host>,
    ) -> Verdict {
        let at = self.clock.ruler().nearest(block.now());
        let is_at_the_start = at <= self.watch.since + ROUNDING && !self.watch.has_departed;
        let is_it =
            |(_, it): &(Ticks, ExpectedNote)| (it.note.channel, it.note.key) == (channel, key);
        let notes = self.player.notes();
        let open = notes.expected(Span::around(at, LEEWAY)).filter(is_it);
        let open = open.filter(|(_, it)| self.watch.notes.answer_to(&it.note).is_none());
        let expected = open.min_by_key(|(_, it)| (it.note.start - at).abs());
        // Where playing begins, a host may strike the notes that still sound there.
        let expected = expected.or_else(|| {
            let earlier = Span::new(if is_at_the_start { at - Ticks::WHOLE * 4 } else { at }, at);
            notes.expected(earlier).filter(is_it).find(|(_, it)| it.note.end() > at)
        });
        match expected {
            Some((place, it)) if self.has_departed() && self.is_back_in_step(it) => {
                (self.watch.has_departed, self.watch.since) = (false, it.note.start - ROUNDING);
                self.player.resume_from(place.min(it.note.start));
            }
            Some(_) => {}
            None if !self.player.plays_at(at) => self.watch.has_departed = false,
            None if self.settings.is_a_keyswitch(key)
                || (is_at_the_start && self.needs_the_track()) => {}
            // Whoever sets Thru has said how their playing goes with a phrase that plays on.
            None if !self.needs_the_track() && self.settings.thru != Automatic::Auto => {}
            None => self.depart(block),
        }
        let expected = expected.map(|(_, it)| it.note);
        let verdict = match expected.filter(|_| !self.has_departed()) {
            None => Verdict::Foreign,
            // Latch has not waited for it.
            Some(it)
                if !self.needs_the_track()
                    && self.player.has_passed(it.start)
                    && !is_at_the_start =>
            {
                Verdict::Replaced
            }
            Some(it) if self.player.notes().keeps(&it, self.live_pitch()) => Verdict::Kept,
            Some(_) => Verdict::Replaced,
        };
        let is_replaced = verdict == Verdict::Replaced
            && self.settings.thru != Automatic::On
            && !self.settings.bypass;
        self.watch.notes.push(TrackNote {
            at,
            channel,
            key,
            level,
            expected,
            is_replaced,
            is_down: true,
        });
        verdict
    }

    /// Whether a note that has just come begins a repeat of the seed, or is the second onset in a row
    /// to be as expected.
    fn is_back_in_step(&self, it: ExpectedNote) -> bool {
        let (start, notes) = (it.note.start, &self.watch.notes);
        if notes.since(start - ROUNDING).next().is_some() {
            return false;
        }
        let earlier = || {
            let all =
                self.player.notes().expected(Span::new(start - Ticks::WHOLE * 2, start - ROUNDING));
            all.map(|(_, it)| it.note)
        };
        let Some(previous) = earlier().map(|it| it.start).max().filter(|_| !it.opens) else {
            return it.opens && notes.since(it.repeat.start - ROUNDING).next().is_none();
        };
        let chord = || earlier().filter(|it| it.start >= previous - ROUNDING);
        chord().all(|it| notes.answer_to(&it).is_some())
            && notes.since(previous - ROUNDING).count() <= chord().count()
    }

    /// A note that the phrase stands in for must not end much sooner than it was expected to.
    pub(super) fn watch_note_off(
        &mut self,
        channel: Channel,
        key: Key,
        block: &mut Block<'_, impl Host>,
    ) {
        let now = self.clock.ruler().nearest(block.now());
        let replaced = self.watch.notes.release(channel, key).filter(|it| it.is_replaced);
        let is_cut_short =
            replaced.and_then(|it| it.expected).is_some_and(|it| it.end() - now > Ticks::QUARTER);
        if is_cut_short && self.needs_the_track() && !self.held_keys.is_pedal_down(channel) {
            self.depart(block);
        }
    }

    /// The phrase's new notes must not sound under a bend that its seed does not have.
    pub(super) fn watch_bend(&mut self, channel: Channel, block: &mut Block<'_, impl Host>) {
        let now = self.clock.ruler().nearest(block.now());
        let expected = self.player.placed().and_then(|it| it.expected.as_ref());
        let is_new = expected.is_some_and(|it| !it.is_bent(channel, Span::around(now, LEEWAY)));
        if is_new && self.needs_the_track() && self.player.settings().keeps_time() {
            self.depart(block);
        }
    }

    /// The start of the first note that the track has yet to send, of those that are due by `until`.
    pub(super) fn awaited_note(&self, now: Ticks, until: Ticks) -> Option<Ticks> {
        if !self.needs_the_track() || self.has_departed() {
            return None;
        }
        let span = Span::new(self.watch.since.max(now - LEEWAY * 2), until);
        let due = self.player.notes().expected(span).map(|(_, it)| it.note);
        let due = due.filter(|it| !self.settings.is_a_keyswitch(it.key));
        due.filter(|it| self.watch.notes.answer_to(it).is_none()).map(|it| it.start).min()
    }

    /// Once a slice, after its input and its changes.
    pub(super) fn keep_watch(&mut self, block: &mut Block<'_, impl Host>) {
        let now = self.clock.ruler().reached(block.now());
        if let Some(line) = self.watch.coming_line {
            self.end_bar(line);
            self.watch.coming_line.take_if(|line| *line <= now);
        }
        if !self.is_watching() || self.has_departed() {
            return;
        }
        let is_overdue = self.awaited_note(now, now - LEEWAY).is_some();
        // A late answer from the worker may have no use for a note that was left out for it.
        let is_orphaned = |it: &TrackNote| {
            let start = it.expected.map_or(it.at, |it| it.start);
            it.is_replaced
                && !self.player.has_passed(start)
                && self
                    .player
                    .notes()
                    .expected(Span::around(start, ROUNDING))
                    .all(|(_, own)| own.note.key != it.key)
        };
        let is_unprompted = self.player.notes().has_a_guess()
            && !self.watch.has_input_since(now - self.clock.bars().metre.bar());
        if is_overdue
            || is_unprompted
            || self.watch.notes.since(now - EARLIEST * 2).any(is_orphaned)
        {
            self.depart(block);
        }
    }

    /// Latch plays on from a bar line, if for half a bar the track has had nothing foreign to it.
    fn end_bar(&mut self, line: Ticks) {
        let from = line - self.clock.bars().metre.bar().scaled(1, 2) + Ticks::ONE;
        let is_known = |it: &TrackNote| {
            let mut near = self.player.notes().expected(Span::around(it.at, LEEWAY));
            near.any(|(_, expected)| expected.note.key == it.key)
        };
        let is_only_holding = !self.watch.has_input_since(from) && !self.held_keys.is_empty();
        if !self.needs_the_track() && !is_only_holding && self.watch.notes.since(from).all(is_known)
        {
            self.watch.has_departed = false;
        }
    }

    /// Silences the phrase, and gives the track back the notes that it was standing in for.
    fn depart(&mut self, block: &mut Block<'_, impl Host>) {
        let (sample, now) = (block.now(), self.clock.ruler().nearest(block.now()));
        if std::mem::replace(&mut self.watch.has_departed, true) {
            return;
        }
        let routing = Routing::of(self.player.settings());
        let passes = !self.settings.mute && self.settings.thru != Automatic::Off;
        let mut over = [None; 16];
        let mut free = over.iter_mut();
        for TrackNote { at, channel: from, key, level, expected, is_down, .. } in
            self.watch.notes.take_replaced()
        {
            let Some(note) = expected.filter(|_| passes) else { continue };
            let sound =
                routing.passed(&PlayedNote { velocity: Velocity::from_level(level), ..note });
            let is_unheard = !self.player.has_passed(note.start) && at >= self.watch.since - LEEWAY;
            if !is_down {
                if is_unheard && let Some(place) = free.next() {
                    *place = Some(sound);
                }
            } else if !self.ledger.hand_over(sound.channel, key, from)
                && (is_unheard || note.end() - now > Ticks::EIGHTH)
            {
                self.ledger.pass(
                    block,
                    sample,
                    PassedNote { from, to: sound.channel, key, level, downbeat: None },
                );
            }
        }
        self.ledger.end_phrase(block, sample);
        // Such as a drum hit, which was over before the rest of its chord was missed.
        for sound in over.into_iter().flatten() {
            self.ledger.play(block, sample, &sound, now + sound.length);
        }
    }
}
