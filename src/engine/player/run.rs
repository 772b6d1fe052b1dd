//! One unbroken run of playing: how far it has come, and which notes it strikes. Audio thread.

use std::ops::Range;

use super::notes::{LivePitch, Notes, Scheduled};
use super::seam::{NoteId, Played, Seam};
use super::sounding::SoundingNotes;
use crate::capture::EARLIEST;
use crate::engine::Host;
use crate::engine::ledger::Ledger;
use crate::engine::ruler::Ruler;
use crate::midi::PlayedNote;
use crate::time::Ticks;

/// A part of a block in which only notes start and end, and all that the player needs to play it.
pub(in crate::engine) struct Slice<'a> {
    pub samples: Range<u32>,
    /// What falls before this is played in the slice.
    pub until: Ticks,
    /// Onsets from here on wait, for a note of the track that is due.
    pub held_at: Ticks,
    pub ruler: Ruler,
    /// Its onsets are skipped.
    pub is_silent: bool,
    pub pitch: LivePitch,
    /// Whether a note that the phrase has as written sounds by passing through, if at all.
    pub is_left_to_the_track: &'a dyn Fn(&PlayedNote) -> bool,
}

impl Slice<'_> {
    pub(super) fn sample_of(&self, time: Ticks) -> u32 {
        self.ruler.sample(time, self.samples.start, self.samples.end - 1)
    }
}

pub(super) struct Run {
    start: Ticks,
    /// No note is played for a place from here on.
    loop_end: Option<Ticks>,
    /// Every onset before this has been played.
    cursor: Ticks,
    /// The first onset from the cursor on, once it has been looked up.
    next_onset: Option<Ticks>,
    played: Played,
    /// The latest.
    seam: Option<Seam>,
    /// Onsets before this were held back for a missing stretch.
    held_back_until: Option<Ticks>,
}

impl Run {
    /// A note whose place is `start` but whose onset is a little earlier sounds at once.
    pub fn new(start: Ticks) -> Self {
        Self {
            start,
            loop_end: None,
            cursor: start - EARLIEST,
            next_onset: None,
            played: Played::new(),
            seam: None,
            held_back_until: None,
        }
    }

    pub fn start(&self) -> Ticks {
        self.start
    }

    /// Whether the notes that start at `time` have had their turn. The cursor goes back at a seam,
    /// but only for those that are owed.
    pub fn has_passed(&self, time: Ticks) -> bool {
        time < self.cursor
            || self.seam.as_ref().is_some_and(|it| time < it.earliest_onset(Ticks::ZERO))
    }

    /// Must be called whenever the notes or the loop may have changed.
    pub fn refresh(&mut self, loop_end: Option<Ticks>) {
        (self.loop_end, self.next_onset) = (loop_end, None);
    }

    pub fn hold_back_until(&mut self, now: Ticks) {
        self.held_back_until = Some(now);
    }

    /// The first place that still has a note to come, or the cursor if that is sooner. A place
    /// ahead of the cursor does not count once all of its notes have been played early.
    pub fn first_unplayed_place(&self, notes: Notes<'_>) -> Ticks {
        let played = self.played.latest_place().filter(|_| notes.step().is_some());
        let after_played = played.map_or(self.cursor, |place| self.cursor.max(place + Ticks::ONE));
        notes.first_place(self.cursor).map_or(after_played, |place| place.min(after_played))
    }

    /// Goes on with other `notes`, and goes back for those from the place `owed_from` on whose
    /// onsets are past.
    pub fn make_seam(&mut self, owed_from: Ticks, notes: Notes<'_>) {
        let has_begun = self.cursor > self.start || self.seam.is_some();
        if !has_begun {
            return;
        }
        // Changes that come before the cursor has caught up again share one seam.
        let open = self.seam.take().filter(|seam| self.cursor < seam.time());
        let seam = open.unwrap_or_else(|| Seam::new(self.cursor, owed_from, self.played.clone()));
        self.cursor = seam.earliest_onset(notes.step().map_or(EARLIEST, |step| step.max(EARLIEST)));
        (self.seam, self.next_onset) = (Some(seam), None);
    }

    /// Sends the slice's note-ons, and the note-offs up to the last of them. Returns how many notes
    /// went out late.
    pub fn play(
        &mut self,
        notes: Notes<'_>,
        slice: &Slice,
        sounding: &mut SoundingNotes,
        ledger: &mut Ledger,
        host: &mut impl Host,
    ) -> u64 {
        let (mut late_notes, until) = (0, slice.until.min(slice.held_at));
        loop {
            let onset = self.next_onset(notes);
            if onset >= until {
                break;
            }
            end_notes_before(onset + Ticks::ONE, slice, ledger, host);
            if !slice.is_silent {
                late_notes += self.strike(onset, notes, slice, sounding, ledger, host);
            }
            (self.cursor, self.next_onset) = (onset + Ticks::ONE, None);
        }
        let caught_up = self.seam.as_ref().map_or(until, |seam| until.max(seam.time()));
        self.cursor = self.cursor.max(caught_up);
        late_notes
    }

    fn next_onset(&mut self, notes: Notes<'_>) -> Ticks {
        // A phrase may have no notes at all, so an empty search is repeated a little later.
        let retry = self.cursor + Ticks::WHOLE;
        *self.next_onset.get_or_insert_with(|| {
            notes.first_onset(self.cursor).map_or(retry, |onset| onset.min(retry))
        })
    }

    /// Strikes the notes of one onset, and returns how many of them went out late.
    fn strike(
        &mut self,
        onset: Ticks,
        notes: Notes<'_>,
        slice: &Slice,
        sounding: &mut SoundingNotes,
        ledger: &mut Ledger,
        host: &mut impl Host,
    ) -> u64 {
        let sample = slice.sample_of(onset);
        let seam_time = self.seam.as_ref().map(Seam::time);
        let resumed_at = seam_time.unwrap_or(self.start);
        let due = seam_time.map_or(onset, |time| time.max(onset));
        let is_late = self.held_back_until.is_some_and(|until| due < until);
        let is_overdue = is_late || onset < resumed_at;

        let mut late_notes = 0;
        notes.for_each_at(onset, slice.pitch, |note| {
            let Scheduled { place, stroke, end, sound, .. } = note;
            let id = NoteId { place, stroke, channel: sound.channel, key: sound.pitch.key };
            let is_in_run =
                place.max(onset) >= self.start && self.loop_end.is_none_or(|end| place < end);
            let is_admitted = self.seam.as_ref().is_none_or(|seam| seam.admits(onset, id));
            if !is_in_run || !is_admitted {
                return;
            }
            self.played.record(id);
            let is_the_tracks = note.as_written.as_ref().is_some_and(slice.is_left_to_the_track);
            if !is_the_tracks && !ledger.was_passed_through(&sound, place, is_overdue) {
                // An early note that would be over by now, such as a drum hit, still sounds.
                let end = if end <= resumed_at { resumed_at + sound.length } else { end };
                ledger.play(host, sample, &sound, end);
                sounding.add(&note, onset, end, ledger.elapsed(sample));
                late_notes += u64::from(is_late);
            }
        });
        late_notes
    }
}

/// Sends the note-offs that fall before `time`, each on its own sample.
pub(super) fn end_notes_before(
    time: Ticks,
    slice: &Slice,
    ledger: &mut Ledger,
    host: &mut impl Host,
) {
    while ledger.next_end() < time {
        let end = ledger.next_end();
        ledger.end_played(host, slice.sample_of(end), end);
    }
}
