//! Plays stretches along a ruler: takes up changes at Apply boundaries, and asks the worker ahead
//! for what it will need. Audio thread.
//!
//! | File | Knows |
//! | --- | --- |
//! | `choice` | Which settings are in effect, and which wait for a boundary |
//! | `supply` | Which stretches are at hand, and what to do while one is missing |
//! | `notes` | Where their notes fall, and what they sound as |
//! | `run` | How far playing has come, and which notes to strike |
//! | `seam` | Which notes a change still owes |
//! | `sounding` | Which notes are sounding, and how they follow a live chord |

mod choice;
mod notes;
mod run;
mod seam;
mod sounding;
mod supply;

use std::sync::Arc;

use self::choice::Choices;
pub(super) use self::notes::LivePitch;
pub(super) use self::notes::Notes;
pub(super) use self::run::Slice;
use self::run::{Run, end_notes_before};
use self::sounding::SoundingNotes;
pub(super) use self::supply::Elapsed;
use self::supply::Supply;
use super::ledger::Ledger;
use super::link::{Link, Purpose, Want};
use super::{Host, Placed, Stretch};
use crate::capture::EARLIEST;
use crate::harmony::Chord;
use crate::midi::Key;
use crate::settings::Settings;
use crate::time::{Bars, Span, Ticks};

/// When [`Player::update`] is next due. Earlier is less.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Update {
    /// Something has changed.
    Now,
    /// At an Apply boundary, or near the end of a stretch.
    At(Ticks),
    /// Not until something changes.
    Never,
}

/// What [`Player::update`] needs to know of the moment.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    pub now: Ticks,
    /// The song's, while the phrase is played in song time.
    pub song: Option<Song>,
    pub elapsed: Elapsed,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Song {
    pub bars: Bars,
    pub looped: Option<Span>,
    /// The worker has yet to say whether the bar line just passed brought a seed.
    pub seed_may_come: bool,
}

pub(super) struct Player {
    choices: Choices,
    change_can_wait: bool,
    supply: Supply,
    /// `None` while it is stopped.
    run: Option<Run>,
    sounding: SoundingNotes,
    /// See [`Self::expect_restart`].
    restart: Option<Ticks>,
    next_update: Update,
    changes: u64,
    late_notes: u64,
}

impl Player {
    pub fn new() -> Self {
        Self {
            choices: Choices::new(),
            change_can_wait: false,
            supply: Supply::default(),
            run: None,
            sounding: SoundingNotes::new(),
            restart: None,
            next_update: Update::Now,
            changes: 0,
            late_notes: 0,
        }
    }

    /// Those in effect.
    pub fn settings(&self) -> &Settings {
        self.choices.applied()
    }

    pub fn is_running(&self) -> bool {
        self.run.is_some()
    }

    pub fn stretch(&self) -> Option<&Stretch> {
        self.supply.current()
    }

    pub fn placed(&self) -> Option<&Placed> {
        self.supply.placed()
    }

    pub fn notes(&self) -> Notes<'_> {
        Notes::new(&self.supply, self.choices.applied())
    }

    /// Whether the phrase's notes that start at `time` have had their turn.
    pub fn has_passed(&self, time: Ticks) -> bool {
        self.run.as_ref().is_some_and(|run| run.has_passed(time))
    }

    /// It changes whenever playing starts or jumps, or takes up other notes.
    pub fn changes(&self) -> u64 {
        self.changes
    }

    /// How many notes have gone out after their time.
    pub fn late_notes(&self) -> u64 {
        self.late_notes
    }

    /// Where a free clock starts, once the worker has answered.
    pub fn beginning(&self) -> Option<Ticks> {
        self.supply.current().filter(|_| self.supply.is_ready())?.beginning
    }

    /// What will be wanted at `position`, once any pending change is in effect.
    pub fn want_later(&self, position: Ticks) -> Want {
        self.choices.want_later(position)
    }

    /// What is wanted at `position`, if the phrase that is playing goes on for a while from there.
    pub fn want_again(&self, position: Ticks) -> Option<Want> {
        let goes_on =
            self.stretch().is_some_and(|it| it.span.contains(position) && it.placed.is_some());
        (goes_on && self.is_running() && !self.is_waiting())
            .then(|| self.choices.want_now(position))
    }

    /// Whether a phrase is playing where an input note at `position` belongs.
    pub fn plays_at(&self, position: Ticks) -> bool {
        self.is_running() && self.supply.has_phrase_for(position)
    }

    /// Whether the phrase plays this keyswitch at about `position`.
    pub fn plays_keyswitch(&self, key: Key, position: Ticks) -> bool {
        self.is_running() && self.notes().has_keyswitch_near(key, position)
    }

    /// Whether the phrase is known to start again on `line`.
    pub fn restarts_at(&self, line: Ticks) -> bool {
        self.supply.phrases().any(|(_, placed, _)| placed.restart == Some(line))
    }

    /// The worker has been told of a change of metre on `line`. Notes wait for its answer.
    pub fn expect_restart(&mut self, line: Ticks) {
        self.restart = Some(line);
    }

    /// Whether it waits for a stretch or a boundary, and so needs an update in every block.
    pub fn is_waiting(&self) -> bool {
        !self.supply.is_ready() || self.choices.has_pending()
    }

    pub fn next_update(&self) -> Update {
        self.next_update
    }

    pub fn request_update(&mut self) {
        self.next_update = Update::Now;
    }

    /// Returns whether `settings` ask for other stretches than the last did. A change that
    /// `can_wait` is taken up only once its stretch is at hand.
    pub fn choose(&mut self, settings: &Settings, can_wait: bool) -> bool {
        let before = self.want_later(Ticks::ZERO);
        self.choices.choose(settings);
        self.change_can_wait = can_wait;
        self.request_update();
        self.want_later(Ticks::ZERO) != before
    }

    pub fn start(&mut self, position: Ticks) {
        self.stop();
        self.run = Some(Run::new(position));
    }

    pub fn stop(&mut self) {
        (self.run, self.restart) = (None, None);
        self.changes += 1;
        self.sounding.clear();
        self.choices.apply_pending();
        self.supply.reset_wait();
        self.request_update();
    }

    /// Goes back for the notes from `place` on that were skipped. The track's note for that place
    /// may have come a little late.
    pub fn resume_from(&mut self, place: Ticks) {
        if let Some(run) = &mut self.run {
            run.make_seam(place, Notes::new(&self.supply, self.choices.applied()));
        }
    }

    /// After this, no earlier phrase stands in for a missing one.
    pub fn forget_phrase(&mut self) {
        self.supply.forget();
        self.request_update();
    }

    /// Brings the settings and the stretch up to date. It must be called at [`Self::next_update`].
    pub fn update(&mut self, moment: Moment, link: &mut Link, host: &mut impl Host) {
        let now = self.run.as_ref().map_or(moment.now, |run| moment.now.max(run.start()));
        let moment = Moment { now, ..moment };
        let source_before = self.source();
        let was_holding_back = self.supply.is_holding_back();
        let notes_before = Notes::new(&self.supply, self.choices.applied());
        let owed_from = self.run.as_ref().map(|run| run.first_unplayed_place(notes_before));

        let for_settings = self.update_settings(moment, link, host);
        let for_stretch = self.update_stretch(moment, link, host);
        self.next_update = for_settings.min(for_stretch);

        let has_changed = self.source() != source_before;
        self.changes += u64::from(has_changed);
        // A host may tell of a change of metre a block late, and the downbeat is then owed.
        let restart = self.restart.take_if(|_| self.supply.is_ready());
        let restart = restart.filter(|&line| now - line <= Ticks::EIGHTH);
        let owed_from = owed_from.map(|place| restart.map_or(place, |line| line.min(place)));
        let Some((run, owed_from)) = self.run.as_mut().zip(owed_from) else { return };
        run.refresh(moment.song.and_then(|song| song.looped).map(|looped| looped.end));
        if was_holding_back {
            run.hold_back_until(now);
        }
        if has_changed {
            run.make_seam(owed_from, Notes::new(&self.supply, self.choices.applied()));
        }
    }

    /// All that the onsets depend on.
    fn source(&self) -> (Settings, Option<*const Stretch>) {
        (*self.settings(), self.supply.current().map(std::ptr::from_ref))
    }

    /// Applies a pending change, or asks ahead for the stretch that it will need.
    fn update_settings(&mut self, moment: Moment, link: &mut Link, host: &mut impl Host) -> Update {
        if !self.choices.has_pending() {
            return Update::Never;
        }
        // Notes that are held back go out first, or a moving knob would hold them for ever.
        if self.supply.is_holding_back() {
            link.fetch(Purpose::Pending, self.want_later(moment.now), host);
            return Update::Never;
        }
        let bars = moment.song.map(|song| song.bars);
        let playing = self.placed().filter(|_| self.is_running());
        let (can_wait, want) =
            (self.change_can_wait && playing.is_some(), self.want_later(moment.now));
        match playing.and_then(|placed| self.choices.boundary_after(moment.now, placed, bars)) {
            Some(boundary) => {
                link.fetch(Purpose::Pending, self.want_later(boundary), host);
                Update::At(boundary)
            }
            None if can_wait && link.fetch_or_wait(Purpose::Pending, want, host).is_none() => {
                Update::Never
            }
            None => {
                self.choices.apply_pending();
                Update::Never
            }
        }
    }

    /// Gets the stretch for this moment, and asks ahead for the next and for the loop's start.
    fn update_stretch(&mut self, moment: Moment, link: &mut Link, host: &mut impl Host) -> Update {
        let Moment { now, song, elapsed } = moment;
        // Also while stopped, since a bounce that is not flagged cannot wait in its first blocks.
        let found = link.fetch_or_wait(Purpose::Now, self.choices.want_now(now), host);
        let seed_may_come = song.is_some_and(|song| song.seed_may_come);
        let is_sure =
            |it: &Arc<Stretch>| !seed_may_come || (it.placed.is_some() && self.restart.is_none());
        let Some(current) = found.filter(is_sure) else {
            self.supply.miss(self.is_running(), elapsed);
            return Update::Never;
        };
        let (next, update) = self.fetch_next(current.span.end, now, link, host);
        if let Some(looped) = song.and_then(|song| song.looped) {
            link.fetch(Purpose::LoopStart, self.want_later(looped.start), host);
        }
        self.supply.provide(current, next);
        update
    }

    /// The stretch from `start` on. It is needed a 32nd ahead, as its first notes may be early.
    fn fetch_next(
        &self,
        start: Ticks,
        now: Ticks,
        link: &mut Link,
        host: &mut impl Host,
    ) -> (Option<Arc<Stretch>>, Update) {
        if start >= Ticks::FOREVER || !self.is_running() {
            return (None, Update::Never);
        }
        let (want, needed_from) = (self.want_later(start), start - EARLIEST);
        if now < needed_from {
            (link.fetch(Purpose::Next, want, host), Update::At(needed_from))
        } else {
            (link.fetch_or_wait(Purpose::Next, want, host), Update::At(start))
        }
    }

    /// Sends the slice's note-ons and note-offs.
    pub fn play(&mut self, slice: &Slice, ledger: &mut Ledger, host: &mut impl Host) {
        if let Some(run) = self.run.as_mut().filter(|_| !self.supply.is_holding_back()) {
            let notes = Notes::new(&self.supply, self.choices.applied());
            self.late_notes += run.play(notes, slice, &mut self.sounding, ledger, host);
        }
        end_notes_before(slice.until, slice, ledger, host);
    }

    /// Moves the notes that are sounding at `now` to a live chord, or back to the phrase's own.
    pub fn move_to_chord(
        &mut self,
        chord: Option<Chord>,
        now: Ticks,
        sample: u32,
        ledger: &mut Ledger,
        host: &mut impl Host,
    ) {
        self.sounding.move_to(chord, self.choices.applied(), (now, sample), ledger, host);
    }
}
