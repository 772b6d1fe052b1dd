//! Cuts what is played into windows.

use std::mem;

use super::bar_line::{count_before, next_stroke};
use super::held::HeldNotes;
use super::keyboard::Keyboard;
use super::run::{ListeningWindow, Opening, Run};
use super::shaping::{missing_downbeat, split_off_next};
use super::upbeat::{KnownUpbeat, LateEntry, late_entry};
use super::{
    CLOSING, Captured, CapturedSeed, Clip, EARLIEST, Heard, HeardBars, Listening, Memory, Passage,
    ROUNDING, Seed,
};
use crate::expression::{self, Move};
use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::time::{Metre, Span, Ticks};

/// Notes are kept by song position, in order of start. A held one has the length `Ticks::FOREVER`.
#[derive(Debug, Default)]
pub(crate) struct Listener {
    run: Option<Run>,
    window: Option<ListeningWindow>,
    /// Those of the open window.
    notes: Vec<PlayedNote>,
    /// The early downbeat that the last seed kept. It opens no window, but is the next one's too.
    shared_downbeat: Vec<PlayedNote>,
    /// Those of a bar that playing began in the middle of. The host may yet move its bar lines.
    left_out: Vec<PlayedNote>,
    /// The latest since the transport started or jumped.
    moves: Vec<Move>,
    keyboard: Keyboard,
    held: HeldNotes,
    late_entry: Option<LateEntry>,
    known_upbeat: Option<KnownUpbeat>,
    /// The position of the last event, and of the last note since the transport started or jumped.
    now: Ticks,
    last_onset: Option<Ticks>,
}

impl Listener {
    /// The window that is being listened to.
    pub fn window(&self) -> Option<Span> {
        self.window.map(|window| window.span)
    }

    pub fn notes(&self) -> &[PlayedNote] {
        &self.notes
    }

    pub fn has_notes(&self) -> bool {
        !self.notes.is_empty()
    }

    /// Whether nothing that is still to come can correct what has been taken.
    pub(super) fn is_settled(&self) -> bool {
        self.held.is_empty() && self.late_entry.is_none()
    }

    /// Takes the event at `at`, and returns the window that it closes, or else what it tells about
    /// an earlier one. `anchor` is the anchor and the metre of the seed in use.
    pub fn hear(
        &mut self,
        at: Ticks,
        heard: Heard,
        anchor: Option<(Ticks, Metre)>,
    ) -> Option<Captured> {
        let mut take = match heard {
            // A window may have stayed open for a stroke that has not come.
            Heard::Start(_) | Heard::Stop => self.close_after(self.now),
            _ => self.reread_if_due(at).or_else(|| self.close_if_due(at)),
        };
        let anchor = match &take {
            Some(Captured::Seed(taken) | Captured::Upbeat { taken, .. }) => {
                Some((taken.anchor, taken.clip.metre()))
            }
            _ => anchor,
        };
        match heard {
            Heard::Start(listening) => self.start(at, listening, anchor),
            Heard::Change(listening) => take = self.change(at, listening).or(take),
            Heard::Stop => self.stop(),
            Heard::NoteOn(channel, key, velocity) => {
                if let Some(note) = self.strike(at, channel, key, velocity) {
                    take = take.or(self.add(note, anchor)).or_else(|| self.close_if_due(at));
                }
            }
            Heard::NoteOff(channel, key) => {
                if self.keyboard.release(channel, key) {
                    self.end_note(at, channel, key);
                }
            }
            Heard::Pedal(channel, is_down) => {
                for key in self.keyboard.pedal(channel, is_down) {
                    self.end_note(at, channel, key);
                }
            }
            Heard::AllOff(channel) => self.all_off(at, channel),
            Heard::Move(channel, curve, level) => self.add_move(Move { at, channel, curve, level }),
            Heard::Time => {}
        }
        self.now = at;
        take.or_else(|| self.take_ties())
    }

    /// As [`Self::hear`], for a seed that is to stay: a note may correct it, but begins no other.
    pub fn hear_keeping_seed(
        &mut self,
        at: Ticks,
        heard: Heard,
        anchor: Option<(Ticks, Metre)>,
    ) -> Option<Captured> {
        match heard {
            Heard::NoteOn(channel, key, velocity)
                if self.late_entry.as_ref().is_none_or(|late| late.due <= at) =>
            {
                let take = self.reread_if_due(at);
                self.strike(at, channel, key, velocity);
                self.pass_over(at);
                take.or_else(|| self.take_ties())
            }
            _ => self.hear(at, heard, anchor),
        }
    }

    /// A seed that may be read again gets them too, so that it is still known for the one in use.
    fn take_ties(&mut self) -> Option<Captured> {
        let take = self.held.take();
        if let (Some(Captured::Ties(ties)), Some(late)) = (&take, &mut self.late_entry)
            && let Some(tied) = late.seed.tied(ties)
        {
            late.seed = tied;
        }
        take
    }

    /// Marks a note at `at` as missed, so that the incomplete window that holds it is dropped.
    pub fn pass_over(&mut self, at: Ticks) {
        self.last_onset = Some(at);
        if let Some(run) = &mut self.run {
            let bar_end = run.listening.bars.bar_at(at + CLOSING).end;
            (run.since, run.quiet_since) = (run.since.max(bar_end), run.quiet_since.max(bar_end));
        }
    }

    fn start(&mut self, at: Ticks, listening: Listening, anchor: Option<(Ticks, Metre)>) {
        // A downbeat played early comes just before the loop's end, and is meant for its start.
        let was_inside = self.run.is_some_and(|run| run.listening.looped == listening.looped);
        let wrapped = listening.looped.filter(|looped| looped.start == at && was_inside);
        let round = |notes: &[PlayedNote]| -> Vec<_> {
            let Some(looped) = wrapped else { return Vec::new() };
            let is_early =
                |it: &&PlayedNote| (looped.end - EARLIEST..=looped.end).contains(&it.start);
            notes.iter().filter(is_early).map(|note| note.moved(-looped.length())).collect()
        };
        let last = wrapped.map_or(0, |looped| count_before(&self.notes, looped.end));
        let is_next =
            self.window.zip(wrapped).is_some_and(|(it, looped)| it.span.start >= looped.end);
        let early = round(&self.notes[if is_next { 0 } else { last }..]);
        let shared = round(&self.shared_downbeat);
        self.held.cut_short(self.now, None);
        self.keyboard.let_go(|channel, key| {
            !early.iter().chain(&shared).any(|it| (it.channel, it.key) == (channel, key))
        });
        self.last_onset = None;
        self.moves.clear();
        self.begin_run(at, listening, false);
        self.shared_downbeat = shared;
        for note in early {
            self.add(note, anchor);
        }
    }

    fn stop(&mut self) {
        self.held.cut_short(self.now, None);
        let (held, known_upbeat) = (mem::take(&mut self.held), self.known_upbeat.take());
        *self = Self { held, known_upbeat, ..Self::default() };
    }

    fn change(&mut self, at: Ticks, listening: Listening) -> Option<Captured> {
        let run = self.run.as_mut()?;
        let before = mem::replace(&mut run.listening, listening);
        let windows = |listening: Listening| {
            (listening.bars, (!listening.remembers()).then_some(listening.seed_length))
        };
        if windows(before) == windows(listening) {
            return None;
        }
        if before.bars == listening.bars {
            self.begin_run(at, listening, false);
            return None;
        }
        // Hosts report a new metre up to a block after its bar line.
        let line = listening.bars.bar_at(at + CLOSING).start;
        let cut = self.window.filter(|window| window.span.start < line);
        let is_short_bar = |window: ListeningWindow| {
            window.opening == Opening::Fresh
                && line - window.span.start < listening.bars.metre.bar()
                && run.has_heard_from(window.span.start)
        };
        if cut.is_some_and(is_short_bar) && !listening.remembers() {
            let mut run = Run::new(listening, line, true);
            if let Some(window) = run.window_after_upbeat(line) {
                (self.run, self.window) = (Some(run), Some(window));
                return None;
            }
        }
        // A window that closed on this line has already said which notes come after it.
        let notes = if cut.is_some() { self.notes_before(line) } else { Vec::new() };
        let take = cut.filter(|_| before.remembers()).and_then(|window| {
            let passage = Passage { span: Span::new(window.span.start, line), bars: before.bars };
            self.take_passage(passage, notes, line)
        });
        self.left_out.retain(|note| note.start >= line);
        let next = [mem::take(&mut self.left_out), mem::take(&mut self.notes)].concat();
        self.begin_run(line, listening, true);
        for note in next {
            self.add(note, None);
        }
        take
    }

    fn begin_run(&mut self, since: Ticks, listening: Listening, ignores_anchor: bool) {
        let run = Run::new(listening, since, ignores_anchor);
        self.run = Some(run);
        self.notes.clear();
        self.left_out.clear();
        self.shared_downbeat.clear();
        self.late_entry = None;
        self.window = listening.remembers().then(|| run.bar_window(since));
    }

    /// As on a synth, a key that is struck again ends the note that it was playing. Returns the new
    /// note, unless the key was struck twice at once.
    fn strike(
        &mut self,
        at: Ticks,
        channel: Channel,
        key: Key,
        velocity: Velocity,
    ) -> Option<PlayedNote> {
        let was_held = self.keyboard.holds(channel, key);
        let rang = self.keyboard.rings(channel, key);
        self.keyboard.strike(channel, key);
        let mut together = self.notes.iter_mut().rev().take_while(|note| note.start == at);
        if let Some(twin) = together.find(|note| (note.channel, note.key) == (channel, key)) {
            (twin.velocity, twin.length) = (twin.velocity.max(velocity), Ticks::FOREVER);
            return None;
        }
        if was_held {
            let sounds = self.latest(channel, key).is_some_and(|it| it.length == Ticks::FOREVER);
            if rang || sounds || self.held.sounds(channel, key) {
                self.end_note(at, channel, key);
            }
            self.held.forget(channel, key);
        }
        Some(PlayedNote { start: at, key, length: Ticks::FOREVER, velocity, channel })
    }

    fn add_move(&mut self, added: Move) {
        if self.moves.len() == Memory::MAX_MOVES {
            self.moves.drain(..Memory::MAX_MOVES / 2);
        }
        // A host's positions may step back a little.
        let at = self.moves.last().map_or(added.at, |last| last.at.max(added.at));
        self.moves.push(Move { at, ..added });
    }

    /// The notes that a seed may still be made of.
    fn open_notes(&mut self) -> impl DoubleEndedIterator<Item = &mut PlayedNote> {
        let earlier = self.late_entry.iter_mut().flat_map(|late| &mut late.notes);
        earlier.chain(&mut self.left_out).chain(&mut self.shared_downbeat).chain(&mut self.notes)
    }

    fn latest(&mut self, channel: Channel, key: Key) -> Option<&mut PlayedNote> {
        self.open_notes().rfind(|note| (note.channel, note.key) == (channel, key))
    }

    fn end_note(&mut self, at: Ticks, channel: Channel, key: Key) {
        // A full window has left out the note that ends here.
        let is_full = self.notes.len() > Seed::MAX_NOTES;
        let latest = self.latest(channel, key);
        if let Some(note) = latest.filter(|note| !is_full || note.length == Ticks::FOREVER) {
            note.length = (at - note.start).max(Ticks::ONE);
        }
        // Hosts end every note at a loop's end, however long it is in the song.
        let looped = self.run.and_then(|run| run.listening.looped);
        let is_cut_short = looped.is_some_and(|looped| (at - looped.end).abs() <= CLOSING);
        self.held.end(at, channel, key, is_cut_short);
        if !self.keyboard.holds(channel, key) {
            self.held.forget(channel, key);
        }
    }

    fn all_off(&mut self, at: Ticks, channel: Option<Channel>) {
        let is_meant = |its: Channel| channel.is_none_or(|channel| channel == its);
        let mut spared = Vec::new();
        for note in self.open_notes().filter(|it| it.length == Ticks::FOREVER) {
            if note.start >= at {
                spared.push((note.channel, note.key));
            } else if is_meant(note.channel) {
                note.length = at - note.start;
            }
        }
        self.held.cut_short(at, channel);
        self.keyboard.let_go(|channel, key| is_meant(channel) && !spared.contains(&(channel, key)));
    }

    /// Returns the seed's new place, if the note begins its upbeat.
    fn add(&mut self, note: PlayedNote, anchor: Option<(Ticks, Metre)>) -> Option<Captured> {
        let take = if self.window.is_none() { self.open(note, anchor) } else { None };
        self.window?;
        self.last_onset = Some(note.start);
        // The chord that passes the limit is kept whole, so that the clip can tell that it is
        // crowded, and is cut in the same place in whatever order a host sends the chord.
        let has_room = self.notes.get(Seed::MAX_NOTES).is_none_or(|over| over.start == note.start);
        if has_room && self.notes.len() < Seed::MAX_NOTES * 2 {
            // A host's positions may step back a little.
            let place = self.notes.partition_point(|other| other.start <= note.start);
            self.notes.insert(place, note);
        }
        take
    }

    fn open(&mut self, note: PlayedNote, anchor: Option<(Ticks, Metre)>) -> Option<Captured> {
        let run = self.run.as_mut()?;
        let bars = run.listening.bars;
        let bar = bars.bar_at(note.start + EARLIEST);
        // A short bar in the middle of a song is no upbeat.
        let is_fresh = self
            .last_onset
            .is_none_or(|last| note.start - last > bar.length() && !run.ignores_anchor);
        let known = self
            .known_upbeat
            .as_ref()
            .filter(|known| known.seed.metre() == bars.metre && known.begins_with(note, bar.end));
        let leads_to_anchor =
            anchor == Some((bar.end, bars.metre)) && late_entry(note.start, bars).is_some();
        if is_fresh
            && run.has_heard_from(note.start)
            && self.late_entry.is_none()
            && (known.is_some() || (leads_to_anchor && run.has_heard_from(bar.start)))
            && let Some(window) = run.window_after_upbeat(bar.end)
        {
            self.window = Some(window);
            let clip = known?.seed.clone();
            let (anchor, window) = (window.anchor, window.span);
            let taken = CapturedSeed { clip: clip.clone(), anchor, window, has_upbeat: true };
            return Some(Captured::Upbeat { before: clip, taken });
        }
        let window = run.seed_window(note.start, anchor);
        let opening = if is_fresh { Opening::Fresh } else { Opening::Continued };
        self.window = Some(ListeningWindow { opening, ..window });
        None
    }

    fn close_if_due(&mut self, at: Ticks) -> Option<Captured> {
        let stroke = next_stroke(&self.notes, self.window?.span.end);
        if stroke.is_some_and(|due| at <= due + ROUNDING) { None } else { self.close_after(at) }
    }

    /// Closes the window if `at` is in its last 64th, or later.
    fn close_after(&mut self, at: Ticks) -> Option<Captured> {
        let window = self.window.take_if(|window| at >= window.span.end - CLOSING)?;
        let (span, run) = (window.span, self.run.as_mut()?);
        let listening = run.listening;
        run.quiet_since = span.end;
        if listening.remembers() {
            let run = *run;
            let notes = self.notes_before(span.end);
            // Any windows between this one and the next were silent.
            let next = if self.notes.is_empty() { (at + CLOSING).max(span.end) } else { span.end };
            let mut next = run.bar_window(next);
            // The loop that cut this one short may have moved since.
            next.span.start = next.span.start.max(span.end);
            self.window = Some(next);
            let passage =
                Passage { span: Span::new(span.start, next.span.start), bars: listening.bars };
            return self.take_passage(passage, notes, span.end);
        }
        let is_whole = run.has_heard_from(span.start);
        // Where a loop comes or goes, the next window may reach back into this one.
        run.since = run.since.max(span.end);
        run.pending_anchor = run.pending_anchor.filter(|_| !is_whole);

        let mut notes = mem::take(&mut self.notes);
        let mut next = split_off_next(&mut notes, span);
        let kept = if is_whole { missing_downbeat(&notes, &mut next, span) } else { Vec::new() };
        let mut shared = mem::replace(&mut self.shared_downbeat, kept.clone());
        shared.retain(|note| {
            (note.start - span.start).abs() <= EARLIEST && kept.iter().all(|it| it.key != note.key)
        });
        self.notes = next;
        let taken = is_whole.then(|| [&shared[..], &notes, &kept].concat());
        let taken = taken.and_then(|notes| self.take_seed(notes, window, listening));
        if let Some(taken) = taken.as_ref().filter(|_| window.opening == Opening::Fresh) {
            self.late_entry = LateEntry::of(taken, notes, listening);
        }
        if !self.notes.is_empty() {
            let anchor = Some((window.anchor, listening.bars.metre));
            self.window = Some(self.run.as_mut()?.seed_window(span.end, anchor));
        }
        taken.map(Captured::Seed)
    }

    /// Takes the last seed again from a bar later, if its first bar has turned out to be an upbeat.
    fn reread_if_due(&mut self, at: Ticks) -> Option<Captured> {
        let mut late = self.late_entry.take_if(|late| at >= late.due)?;
        if !late.is_an_upbeat(&self.notes, late.seed.metre()) {
            return None;
        }
        let window = self.run.as_mut()?.window_after_upbeat(late.window.start)?;
        self.run.as_mut()?.since = window.span.start;
        late.notes.append(&mut self.shared_downbeat);
        late.notes.append(&mut self.notes);
        (self.window, self.notes) = (Some(window), late.notes);
        match self.close_if_due(at.max(window.span.end))? {
            Captured::Seed(taken) => Some(Captured::Upbeat { before: late.seed, taken }),
            other => Some(other),
        }
    }

    /// Ends the held notes with their window for now, and waits for their real ends.
    fn hold_over(&mut self, notes: &mut [PlayedNote], end: Ticks, seed_start: Option<Ticks>) {
        for note in notes {
            let is_same_key = |it: &PlayedNote| (it.channel, it.key) == (note.channel, note.key);
            if self.keyboard.holds(note.channel, note.key) && !self.notes.iter().any(is_same_key) {
                self.held.add(*note, end, seed_start);
            }
            if note.length == Ticks::FOREVER {
                note.length = end - note.start;
            }
        }
    }

    fn notes_before(&mut self, line: Ticks) -> Vec<PlayedNote> {
        self.notes.drain(..count_before(&self.notes, line)).collect()
    }

    /// The window of `notes` ends at `end`, and the passage may run on in silence.
    fn take_passage(
        &mut self,
        passage: Passage,
        mut notes: Vec<PlayedNote>,
        end: Ticks,
    ) -> Option<Captured> {
        let Some(run) = self.run.filter(|run| run.has_heard_from(passage.span.start)) else {
            self.left_out = notes;
            return None;
        };
        self.left_out.clear();
        self.hold_over(&mut notes, end, None);
        let moves = expression::within(&self.moves, passage.span.moved(-CLOSING)).to_vec();
        let is_first = run.since > passage.span.start - EARLIEST;
        Some(Captured::Bars(HeardBars { passage, notes, moves, is_first }))
    }

    fn take_seed(
        &mut self,
        mut notes: Vec<PlayedNote>,
        ListeningWindow { span, anchor, opening }: ListeningWindow,
        Listening { bars, .. }: Listening,
    ) -> Option<CapturedSeed> {
        let start = bars.bar_at(span.start).start;
        self.hold_over(&mut notes, span.end, Some(start));
        notes.iter_mut().for_each(|note| note.start -= start);
        let has_upbeat = opening == Opening::Upbeat;
        let upbeat = if has_upbeat { count_before(&notes, Ticks::ZERO) } else { 0 };
        let (upbeat, tune) = notes.split_at(upbeat);
        let length = (span.end - start).ceil(bars.metre.bar());
        // An upbeat that leads to nothing is all that there is of the tune.
        let alone = || upbeat.iter().map(|note| note.moved(bars.metre.bar())).collect();
        let clip = match Clip::with_ties(tune.to_vec(), length, bars.metre) {
            Some(clip) => clip.shaped(upbeat),
            None => Clip::with_ties(alone(), bars.metre.bar(), bars.metre)?,
        };
        let clip = clip.with_moves(&self.moves, start, has_upbeat);
        if let Some(&first_note) = upbeat.first() {
            self.known_upbeat = Some(KnownUpbeat { seed: clip.clone(), first_note });
        }
        Some(CapturedSeed { clip, anchor, window: span, has_upbeat })
    }
}
