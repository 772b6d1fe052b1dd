//! Cuts what is played into windows.

use std::mem;

use super::seed::split_off_next_downbeat;
use super::{CLOSING, Clip, EARLIEST, Passage, Seed};
use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::settings::{Input, Settings};
use crate::time::{Bars, Metre, Span, Ticks};

/// Something that happened at a position in the song.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Heard {
    /// The transport starts here, or has jumped here.
    Start(Listening),
    /// The metre, the loop or a setting changed, and the transport runs on.
    Change(Listening),
    Stop,
    NoteOn(Channel, Key, Velocity),
    NoteOff(Channel, Key),
    /// All Notes Off, for one channel or for all. A note that starts on the same tick stays held.
    AllOff(Option<Channel>),
    /// No event: the position has advanced, which may close a window.
    Time,
}

/// The bar lines, loop and settings that decide where windows lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Listening {
    pub bars: Bars,
    /// The loop, if the transport is inside one.
    pub looped: Option<Span>,
    pub input: Input,
    seed_length: u8,
}

impl Listening {
    pub fn new(bars: Bars, looped: Option<Span>, settings: &Settings) -> Self {
        Self { bars, looped, input: settings.input, seed_length: settings.seed_length }
    }

    fn follows(self) -> bool {
        self.input == Input::Follow
    }
}

/// What a closed window holds: a seed, or with Follow a passage and its notes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Take {
    Seed(Taken),
    Passage(Passage, Vec<PlayedNote>),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Taken {
    pub clip: Clip,
    pub anchor: Ticks,
    pub window: Span,
}

#[derive(Debug, Clone, Copy)]
struct ListeningWindow {
    span: Span,
    anchor: Ticks,
}

/// Playback since the last start, jump or change of how windows lie.
#[derive(Debug, Clone, Copy)]
struct Run {
    listening: Listening,
    /// Every note from here on is in the open window, or will be in the next.
    since: Ticks,
    /// Where the last window ended, or else where the run began.
    quiet_since: Ticks,
    /// The bar line of a first note whose seed has not been taken yet.
    pending_anchor: Option<Ticks>,
    /// The next note sets a new anchor, as after a change of metre.
    ignores_anchor: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Listener {
    run: Option<Run>,
    window: Option<ListeningWindow>,
    /// The open window's notes, by song position. A held note has the length `Ticks::FOREVER`.
    notes: Vec<PlayedNote>,
}

impl Listener {
    /// The window that is being listened to.
    pub fn window(&self) -> Option<Span> {
        self.window.map(|window| window.span)
    }

    /// Takes the event at `at`, and returns the window that it closes, if any. `anchor` is the
    /// anchor and the metre of the seed in use.
    pub fn hear(
        &mut self,
        at: Ticks,
        heard: Heard,
        anchor: Option<(Ticks, Metre)>,
    ) -> Option<Take> {
        let mut take = match heard {
            Heard::Start(_) | Heard::Stop => None,
            _ => self.close_if_due(at),
        };
        let anchor = match &take {
            Some(Take::Seed(taken)) => self.run.map(|run| (taken.anchor, run.listening.bars.metre)),
            _ => anchor,
        };
        match heard {
            Heard::Start(listening) => self.start(at, listening, anchor),
            Heard::Change(listening) => take = self.change(at, listening).or(take),
            Heard::Stop => *self = Self::default(),
            Heard::NoteOn(channel, key, velocity) => {
                self.note_off(at, channel, key);
                self.note_on(
                    PlayedNote { start: at, key, length: Ticks::FOREVER, velocity, channel },
                    anchor,
                );
            }
            Heard::NoteOff(channel, key) => self.note_off(at, channel, key),
            Heard::AllOff(channel) => {
                let ends = |note: &&mut PlayedNote| {
                    note.length == Ticks::FOREVER
                        && note.start < at
                        && channel.is_none_or(|it| it == note.channel)
                };
                self.notes.iter_mut().filter(ends).for_each(|note| note.length = at - note.start);
            }
            Heard::Time => {}
        }
        take
    }

    /// Marks a note at `at` as missed, so that the incomplete window that holds it is dropped.
    pub fn pass_over(&mut self, at: Ticks) {
        if let Some(run) = &mut self.run {
            let bar_end = run.listening.bars.bar_at(at + CLOSING).end;
            (run.since, run.quiet_since) = (run.since.max(bar_end), run.quiet_since.max(bar_end));
        }
    }

    fn start(&mut self, at: Ticks, listening: Listening, anchor: Option<(Ticks, Metre)>) {
        // A downbeat played early comes just before the loop's end, and is meant for its start.
        let was_inside = self.run.is_some_and(|run| run.listening.looped == listening.looped);
        let wrapped = listening.looped.filter(|looped| looped.start == at && was_inside);
        let early = mem::take(&mut self.notes).into_iter().filter_map(|note| {
            let looped = wrapped?;
            (looped.end - CLOSING..=looped.end)
                .contains(&note.start)
                .then(|| note.moved(-looped.length()))
        });
        self.begin_run(at, listening, false);
        early.for_each(|note| self.note_on(note, anchor));
    }

    fn change(&mut self, at: Ticks, listening: Listening) -> Option<Take> {
        let run = self.run.as_mut()?;
        let before = run.listening;
        run.listening = listening;
        let windows =
            |listening: Listening| (listening.bars, listening.follows(), listening.seed_length);
        if windows(before) == windows(listening) {
            return None;
        }
        let metre_changed = before.bars != listening.bars;
        // Hosts report a new metre up to a block after its bar line.
        let since = if metre_changed { listening.bars.bar_at(at + CLOSING).start } else { at };
        let (mut notes, mut take) = (Vec::new(), None);
        if metre_changed {
            notes = self
                .notes
                .split_off(self.notes.partition_point(|note| note.start < since - CLOSING));
            if let Some(window) =
                self.window.filter(|window| before.follows() && window.span.start < since)
            {
                take = self.close(
                    ListeningWindow { span: Span::new(window.span.start, since), ..window },
                    before,
                );
            }
        }
        self.begin_run(since, listening, metre_changed);
        notes.into_iter().for_each(|note| self.note_on(note, None));
        take
    }

    fn begin_run(&mut self, since: Ticks, listening: Listening, ignores_anchor: bool) {
        let run =
            Run { listening, since, quiet_since: since, pending_anchor: None, ignores_anchor };
        self.run = Some(run);
        self.notes.clear();
        self.window = listening.follows().then(|| run.follow_window(since));
    }

    fn note_on(&mut self, note: PlayedNote, anchor: Option<(Ticks, Metre)>) {
        let Some(run) = &mut self.run else { return };
        self.window.get_or_insert_with(|| run.latch_window(note.start, anchor));
        // The chord that passes the limit is kept whole, so that the clip can tell that it is
        // crowded, and is cut in the same place in whatever order a host sends the chord.
        let has_room = self.notes.get(Seed::MAX_NOTES).is_none_or(|over| over.start == note.start);
        if has_room && self.notes.len() < Seed::MAX_NOTES * 2 {
            self.notes.push(note);
        }
    }

    fn note_off(&mut self, at: Ticks, channel: Channel, key: Key) {
        let last = self.notes.iter_mut().rfind(|note| (note.channel, note.key) == (channel, key));
        if let Some(note) = last.filter(|note| note.length == Ticks::FOREVER) {
            note.length = (at - note.start).max(Ticks::ONE);
        }
    }

    fn close_if_due(&mut self, at: Ticks) -> Option<Take> {
        let mut window = self.window.take_if(|window| at >= window.span.end - CLOSING)?;
        let run = self.run.as_mut()?;
        run.quiet_since = window.span.end;
        if run.listening.follows() {
            // Any windows between this one and the next were silent.
            let mut next = run.follow_window((at + CLOSING).max(window.span.end));
            // The loop that cut this one short may have moved since.
            next.span.start = next.span.start.max(window.span.end);
            self.window = Some(next);
            let listening = run.listening;
            let ends = window.span.end;
            window.span.end = next.span.start;
            self.notes.iter_mut().for_each(|note| note.length = note.length.min(ends - note.start));
            return self.close(window, listening);
        }
        let listening = run.listening;
        let early = split_off_next_downbeat(&mut self.notes, window.span);
        let take = self.close(window, listening);
        let run = self.run.as_mut()?;
        // Where a loop comes or goes, the next window may reach back into this one.
        run.since = run.since.max(window.span.end);
        if !early.is_empty() {
            let anchor = Some((window.anchor, listening.bars.metre));
            (self.window, self.notes) = (Some(run.latch_window(window.span.end, anchor)), early);
        }
        take
    }

    fn close(
        &mut self,
        ListeningWindow { span, anchor }: ListeningWindow,
        listening: Listening,
    ) -> Option<Take> {
        /// Hosts round the position that they start from.
        const LATE_START: Ticks = Ticks(10);
        let mut notes = mem::take(&mut self.notes);
        let run = self.run.as_mut().filter(|run| run.since <= span.start + LATE_START)?;
        let bars = listening.bars;
        if listening.follows() {
            notes.iter_mut().for_each(|note| note.length = note.length.min(span.end - note.start));
            return Some(Take::Passage(Passage { span, bars }, notes));
        }
        run.pending_anchor = None;
        let start = bars.bar_at(span.start).start;
        for note in &mut notes {
            note.length = note.length.min(span.end - note.start);
            note.start -= start;
        }
        let clip = Clip::new(notes, (span.end - start).ceil(bars.metre.bar()), bars.metre)?;
        Some(Take::Seed(Taken { clip: clip.halved(), anchor, window: span }))
    }
}

impl Run {
    fn follow_window(&self, at: Ticks) -> ListeningWindow {
        let Listening { bars, looped, seed_length, .. } = self.listening;
        let mut span = bars.group_at(at, seed_length);
        if self.ignores_anchor {
            span.start = span.start.max(self.since);
        }
        match looped {
            Some(looped) if looped.contains(at) => span = span.within(looped),
            Some(looped) if at >= looped.end => span.start = span.start.max(looped.end),
            _ => {}
        }
        ListeningWindow { span, anchor: span.start }
    }

    /// The window that a note at `at` opens.
    fn latch_window(&mut self, at: Ticks, anchor: Option<(Ticks, Metre)>) -> ListeningWindow {
        let Listening { bars, looped, seed_length, .. } = self.listening;
        let length = bars.metre.bar() * seed_length.into();
        let on_these_bars = |&(anchor, metre): &(Ticks, Metre)| {
            metre == bars.metre && bars.bar_at(anchor).start == anchor
        };
        let known = self.pending_anchor.or(anchor.filter(on_these_bars).map(|(anchor, _)| anchor));
        let window_from = |anchor: Ticks| Span::tile(anchor, length, (at + CLOSING).max(anchor));
        let continues = |&anchor: &Ticks| {
            at + EARLIEST >= anchor && window_from(anchor).start - length < self.quiet_since
        };
        let anchor = known.filter(|_| !self.ignores_anchor).filter(continues);
        let anchor = anchor.unwrap_or_else(|| bars.bar_at(at + EARLIEST).start);
        self.pending_anchor = Some(anchor);
        self.ignores_anchor = false;

        let holds_no_window = |looped: &Span| {
            let first_inside = anchor + (looped.start - anchor).max(Ticks::ZERO).ceil(length);
            looped.contains((at + CLOSING).max(anchor)) && first_inside + length > looped.end
        };
        match looped.filter(holds_no_window) {
            Some(looped) => {
                let longest = bars.metre.bar() * (Seed::MAX_BARS - 1).into();
                let start = looped.start.max(bars.bar_at(looped.end - longest).start);
                ListeningWindow {
                    span: Span::new(start, looped.end),
                    anchor: bars.bar_at(start).start,
                }
            }
            None => ListeningWindow { span: window_from(anchor), anchor },
        }
    }
}
