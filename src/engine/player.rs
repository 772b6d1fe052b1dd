//! Plays stretches along a ruler: takes up changes at Apply boundaries, asks ahead for what it will
//! need, and bridges the time until a missing phrase comes. Audio thread.

use std::sync::Arc;

use super::ledger::Ledger;
use super::link::{Link, Purpose, Want};
use super::ruler::Ruler;
use super::seam::{Reached, Seam};
use super::stretch::Query;
use super::{Host, Placed, Stretch};
use crate::capture::{CLOSING, EARLIEST};
use crate::midi::{Channel, Key};
use crate::phrase::GrownNote;
use crate::settings::{Apply, Input, Role, Settings};
use crate::time::{Bars, Span, Ticks};

/// Hosts deliver automation that was written on a boundary up to this late.
const GRACE: Ticks = Ticks::SIXTY_FOURTH;
/// A bounce that is not flagged shows itself within so many blocks, and may then wait.
const BLOCKS_TO_TELL_A_BOUNCE: u64 = 8;

/// Settings, with what they ask of the worker.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Choice {
    settings: Settings,
    query: Query,
}

impl Choice {
    fn of(settings: Settings) -> Self {
        Self { settings, query: Query::of(&settings) }
    }

    fn at(&self, position: Ticks) -> Want {
        Want { query: self.query, position }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Supply {
    Ready,
    /// The phrase has been missing since this sample, and its notes are held back.
    Holding(u64),
    /// It has been missing for a block, and the previous phrase stands in.
    StandingIn,
}

/// What the player needs to know of the moment.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    pub now: Ticks,
    /// The song's, or `None` when the phrase keeps its own time.
    pub bars: Option<Bars>,
    pub looped: Option<Span>,
    /// The worker has yet to say whether the bar line just passed brought a seed.
    pub seed_may_come: bool,
    /// The sample that this is and the one that the block ends on, counted from activation.
    pub samples: (u64, u64),
    pub largest_block: u32,
}

pub(super) struct Player {
    applied: Choice,
    pending: Option<Choice>,
    current: Option<Arc<Stretch>>,
    /// The stretch after the current one, whose first notes may be early.
    next: Option<Arc<Stretch>>,
    supply: Supply,
    /// Where playing began, and the end of the loop. `None` while it does not run.
    run: Option<Span>,
    /// Every onset before this has been played.
    cursor: Ticks,
    /// The first onset from the cursor on, once it has been looked for.
    due: Option<Ticks>,
    reached: Reached,
    /// The last one since playing began.
    seam: Option<Seam>,
    /// Onsets before this were held back.
    overdue_before: Ticks,
    /// [`Self::settle`] has nothing to do before this, unless something changes.
    pub review: Ticks,
    /// The key that Keys plays the phrase from.
    pub key: Option<Key>,
    /// Onsets from here on are passed over.
    pub silent_from: Ticks,
    pub late_notes: u64,
}

impl Player {
    pub fn new() -> Self {
        Self {
            applied: Choice::of(Settings::default()),
            pending: None,
            current: None,
            next: None,
            supply: Supply::Ready,
            run: None,
            cursor: Ticks::ZERO,
            due: None,
            reached: Reached::NOWHERE,
            seam: None,
            overdue_before: -Ticks::FOREVER,
            review: -Ticks::FOREVER,
            key: None,
            silent_from: Ticks::FOREVER,
            late_notes: 0,
        }
    }

    /// Those in effect.
    pub fn settings(&self) -> &Settings {
        &self.applied.settings
    }

    pub fn is_running(&self) -> bool {
        self.run.is_some()
    }

    pub fn stretch(&self) -> Option<&Stretch> {
        self.current.as_deref()
    }

    pub fn placed(&self) -> Option<&Placed> {
        self.stretch()?.placed.as_ref()
    }

    /// Where a free clock starts, once the worker has answered.
    pub fn beginning(&self) -> Option<Ticks> {
        self.stretch().filter(|_| self.supply == Supply::Ready)?.beginning
    }

    /// What will be wanted at `position`, once any pending change is in effect.
    pub fn foresee(&self, position: Ticks) -> Want {
        self.pending.unwrap_or(self.applied).at(position)
    }

    /// Whether an input note at `position` would meet the phrase.
    pub fn plays_at(&self, position: Ticks) -> bool {
        let early = if self.settings().input == Input::Follow { CLOSING } else { EARLIEST };
        let is_next =
            |current: &Stretch| position + early >= current.span.end && self.next.is_some();
        let stretch =
            if self.stretch().is_some_and(is_next) { self.next.as_deref() } else { self.stretch() };
        stretch.is_some_and(|stretch| stretch.placed.is_some())
    }

    /// Makes the next [`Self::settle`] look at everything again.
    pub fn disturb(&mut self) {
        self.review = -Ticks::FOREVER;
    }

    pub fn choose(&mut self, settings: &Settings) {
        self.applied =
            Choice::of(self.applied.settings.taking(&[Role::Listening, Role::Live], settings));
        self.pending = (self.applied.settings != *settings).then(|| Choice::of(*settings));
        self.disturb();
    }

    /// Plays from `position` on. A note that is meant for there but was played early sounds at once.
    pub fn start(&mut self, position: Ticks) {
        self.stop();
        (self.run, self.cursor) = (Some(Span::new(position, Ticks::FOREVER)), position - EARLIEST);
    }

    pub fn stop(&mut self) {
        self.applied = self.pending.take().unwrap_or(self.applied);
        (self.run, self.supply, self.overdue_before) = (None, Supply::Ready, -Ticks::FOREVER);
        (self.reached, self.seam) = (Reached::NOWHERE, None);
        self.disturb();
    }

    /// An input note has gone out for `meant`, so a phrase that takes over does not strike it again.
    pub fn count_passed(&mut self, meant: Ticks, channel: Channel, key: Key) {
        self.reached.strike(meant, channel, key);
    }

    /// A rest that began at `since` is over. The note that ends it may be a little late, so the
    /// phrase's notes of the last 32nd are made up for.
    pub fn end_rest(&mut self, since: Ticks) {
        if self.cursor > since {
            self.make_seam(since.max(self.cursor - EARLIEST));
            self.due = None;
        }
    }

    /// After this, no earlier phrase stands in for a missing one.
    pub fn forget_phrase(&mut self) {
        (self.current, self.next) = (None, None);
        self.disturb();
    }

    /// Brings the settings and the stretch up to date. It must be called at [`Self::review`].
    pub fn settle(&mut self, moment: Moment, link: &mut Link, host: &mut impl Host) {
        let now = self.run.map_or(moment.now, |run| moment.now.max(run.start));
        let (old_way, owed_from) = (self.way(), self.first_unplayed());
        let mut review = Ticks::FOREVER;
        if let Some(pending) = self.pending {
            let unit = self
                .placed()
                .filter(|_| self.is_running())
                .map(|placed| self.apply_unit(placed, now, moment.bars));
            match unit.filter(|unit| now - unit.start > GRACE) {
                // Notes that are held back go out first, or a moving knob would hold them for ever.
                _ if matches!(self.supply, Supply::Holding(_)) => {
                    _ = link.fetch(Purpose::Pending, pending.at(now))
                }
                Some(unit) => {
                    link.fetch(Purpose::Pending, pending.at(unit.end));
                    review = unit.end;
                }
                None => (self.applied, self.pending) = (pending, None),
            }
        }

        let want = self.applied.at(now);
        // Also before playing begins, since a bounce that is not flagged has no lead at its start.
        let found = link.demand(Purpose::Now, want, host);
        let found = found.filter(|stretch| stretch.placed.is_some() || !moment.seed_may_come);
        let was_holding = matches!(self.supply, Supply::Holding(_));
        let (sample, block_end) = moment.samples;
        // With no phrase to stand in, a note that is not held back is lost.
        let patience = u64::from(moment.largest_block)
            * if self.current.is_some() { 1 } else { BLOCKS_TO_TELL_A_BOUNCE };
        self.supply = match self.supply {
            _ if found.is_some() => Supply::Ready,
            Supply::Ready if self.is_running() => Supply::Holding(sample),
            Supply::Holding(since) if block_end <= since + patience => Supply::Holding(since),
            _ => Supply::StandingIn,
        };
        if was_holding {
            self.overdue_before = now;
        }
        self.next = None;
        if let Some(stretch) = found {
            let end = stretch.span.end;
            if end < Ticks::FOREVER && self.is_running() {
                let (want, is_near) = (self.foresee(end), now >= end - EARLIEST);
                self.next = if is_near {
                    link.demand(Purpose::Next, want, host)
                } else {
                    link.fetch(Purpose::Next, want)
                };
                review = review.min(if is_near { end } else { end - EARLIEST });
            }
            moment
                .looped
                .into_iter()
                .for_each(|looped| _ = link.fetch(Purpose::LoopStart, self.foresee(looped.start)));
            self.current = Some(stretch);
        }
        self.run
            .iter_mut()
            .for_each(|run| run.end = moment.looped.map_or(Ticks::FOREVER, |looped| looped.end));
        if self.way() != old_way {
            self.make_seam(owed_from);
        }
        (self.review, self.due) = (review, None);
    }

    /// All that the onsets depend on.
    fn way(&self) -> (Settings, Option<*const Stretch>) {
        (self.applied.settings, self.current.as_ref().map(Arc::as_ptr))
    }

    /// The first place on the grid that has a note to come, or the cursor if that is sooner. A
    /// place ahead of the cursor is left out if the phrase has played all that it had there.
    fn first_unplayed(&self) -> Ticks {
        let places = self.passes(self.cursor).flat_map(|Pass { placed, start, notes, .. }| {
            let reach = self.cursor + placed.phrase.step * 2;
            notes.iter().take_while(move |it| start + it.start < reach).map(move |it| start + it.at)
        });
        let played = self.placed().map_or(self.cursor, |_| self.reached.place() + Ticks::ONE);
        places.fold(self.cursor.max(played), Ticks::min)
    }

    /// Goes back for the notes that the new way would have played already.
    fn make_seam(&mut self, owed_from: Ticks) {
        if self.run.is_none_or(|run| self.cursor <= run.start) && self.seam.is_none() {
            return;
        }
        let unpassed = self.seam.filter(|seam| self.cursor < seam.time);
        let seam = unpassed.unwrap_or(Seam { time: self.cursor, owed_from, reached: self.reached });
        let step = self.placed().map_or(Ticks::ZERO, |placed| placed.phrase.step);
        self.cursor = seam.owed_from.min(seam.time) - step.max(EARLIEST);
        self.seam = Some(seam);
    }

    /// Whether there is something to look at again in the next block, whatever happens.
    pub fn is_restless(&self) -> bool {
        self.supply != Supply::Ready || self.pending.is_some()
    }

    /// The time between the Apply boundaries on either side of `now`.
    fn apply_unit(&self, placed: &Placed, now: Ticks, bars: Option<Bars>) -> Span {
        let cycle = placed.cycle(now);
        let bars = bars.unwrap_or(Bars::through(placed.origin, placed.phrase.metre));
        let bar = bars.bar_at(now);
        match self.settings().apply {
            Apply::Step => Span::tile(cycle.start, placed.phrase.step, now).within(cycle),
            Apply::Beat => Span::tile(bar.start, bars.metre.beat(), now).within(bar),
            Apply::Bar => bar,
            Apply::Phrase => cycle,
        }
    }

    /// Sends the note-offs and onsets before `until`, within `samples`.
    pub fn play(
        &mut self,
        until: Ticks,
        ruler: Ruler,
        samples: (u32, u32),
        ledger: &mut Ledger,
        host: &mut impl Host,
    ) {
        let sample_of = |time| ruler.sample(time, samples.0, samples.1 - 1);
        let strikes = self.is_running() && !matches!(self.supply, Supply::Holding(_));
        loop {
            let onset = if strikes { self.next_onset() } else { Ticks::FOREVER };
            let end = ledger.next_end();
            if end < until && end <= onset {
                ledger.end_played(host, sample_of(end), end);
            } else if onset < until {
                self.strike(onset, sample_of(onset), ledger, host);
                (self.cursor, self.due) = (onset + Ticks::ONE, None);
            } else {
                break;
            }
        }
        if strikes {
            self.cursor = self.cursor.max(self.seam.map_or(until, |seam| until.max(seam.time)));
        }
    }

    /// Moves on to `until` if there is nothing to play or to review before it.
    pub fn skip_to(&mut self, until: Ticks) -> bool {
        let is_quiet = self.due.is_some_and(|due| until <= due.min(self.review));
        if is_quiet {
            self.cursor = self.cursor.max(until);
        }
        is_quiet
    }

    fn next_onset(&mut self) -> Ticks {
        let due = self.due.unwrap_or_else(|| {
            let onsets = self
                .passes(self.cursor)
                .filter_map(|pass| pass.notes.first().map(|note| self.onset(&pass, note)));
            // A phrase may have no notes at all, so an empty search is repeated a little later.
            onsets.min().unwrap_or(Ticks::FOREVER).min(self.cursor + Ticks::WHOLE)
        });
        *self.due.insert(due)
    }

    fn onset(&self, pass: &Pass<'_>, note: &GrownNote) -> Ticks {
        pass.start + pass.placed.phrase.swung(note.start, self.settings())
    }

    /// The repeats of the phrase that may have the first onset from `time` on, with the notes left.
    fn passes(&self, time: Ticks) -> impl Iterator<Item = Pass<'_>> {
        let current = self.stretch().map(|stretch| {
            let stands_in = self.supply == Supply::StandingIn
                && stretch.query.settings().input != Input::Follow;
            let stand_in = stretch.placed.as_ref().filter(|_| stands_in);
            (stretch, stand_in.map_or(stretch.span, |it| Span::new(it.earliest, Span::ALWAYS.end)))
        });
        // With a change of Length pending, the next stretch may begin before this one ends.
        let next = self.next.as_deref().zip(self.stretch()).map(|(next, current)| {
            (next, next.span.within(Span::new(current.span.end, Ticks::FOREVER)))
        });
        let stretches = current.into_iter().chain(next);
        let placed = stretches.filter_map(|(stretch, owns)| Some((stretch.placed.as_ref()?, owns)));
        placed.flat_map(move |(placed, owns)| {
            let (first, phrase) = (placed.cycle(time.max(owns.start)).start, &placed.phrase);
            (0..2 + EARLIEST / phrase.length).map(move |repeat| {
                let start = first + phrase.length * repeat;
                let is_past =
                    |note: &GrownNote| start + phrase.swung(note.start, self.settings()) < time;
                Pass {
                    placed,
                    start,
                    owns,
                    notes: &phrase.grown[phrase.grown.partition_point(is_past)..],
                }
            })
        })
    }

    fn strike(&mut self, time: Ticks, sample: u32, ledger: &mut Ledger, host: &mut impl Host) {
        let Some(run) = self.run.filter(|_| time < self.silent_from) else { return };
        let is_late = self.seam.map_or(time, |seam| time.max(seam.time)) < self.overdue_before;
        let (mut struck, mut reached) = (0, self.reached);
        let from = self.seam.map_or(run.start, |seam| seam.time);
        for pass in self.passes(time) {
            let phrase = &pass.placed.phrase;
            let shift = self.key.map_or(0, |key| phrase.key.nearest(key).0);
            for note in pass.notes.iter().take_while(|note| self.onset(&pass, note) == time) {
                let meant = pass.start + note.at;
                if !pass.owns.contains(meant) || meant.max(time) < run.start || meant >= run.end {
                    continue;
                }
                for sound in
                    phrase.sounds(note, self.settings(), crate::phrase::Live { shift, chord: None })
                {
                    let (end, channel, key) =
                        (pass.start + sound.end(), sound.channel, sound.pitch.key);
                    if self.seam.is_some_and(|it| !it.admits(time, meant, channel, key)) {
                        continue;
                    }
                    // An early note that would be over by now, such as a drum hit, still sounds.
                    let end = if end <= from { from + sound.length } else { end };
                    reached.strike(meant, channel, key);
                    // The same note of the input may have gone out for it in the meantime.
                    if !((is_late || time < from) && ledger.is_passing(&sound)) {
                        ledger.play(host, sample, &sound, end);
                        struck += 1;
                    }
                }
            }
        }
        self.reached = reached;
        self.late_notes += if is_late { struck } else { 0 };
    }
}

/// What is left of one repeat of a phrase.
struct Pass<'a> {
    placed: &'a Placed,
    start: Ticks,
    /// Notes that are meant for outside this belong to another stretch.
    owns: Span,
    notes: &'a [GrownNote],
}
