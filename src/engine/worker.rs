//! The worker's logic: listen, edit the document, grow. It is a plain step function, so a test can
//! run it and the engine on one thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rtrb::{Consumer, Producer};

use super::ahead::{Ahead, Order, Shelf};
use super::link::{Message, Purpose, Serial, Want};
use super::stretch::{Grow, Query};
use super::tape::Tape;
use super::{LastTake, Shared, Stretch};
use crate::capture::{Captured, ChordListener, ChordTake, Heard, Listener, PlayedChords};
use crate::document::{Edit, Revision};
use crate::settings::{Settings, Split};
use crate::time::{Span, Ticks};

pub(super) struct Worker {
    messages: Consumer<Message>,
    answers: Producer<Arc<Stretch>>,
    served: Serial,
    listener: Listener,
    chord_listener: ChordListener,
    /// Whether a seed, once there is one, stays.
    keeps_seed: bool,
    /// As of the last mark or want.
    split: Split,
    /// The last window that changed the seed.
    last_change: Option<Span>,
    /// The stretches that the audio thread may still hold, oldest first. They are freed here.
    lent: Vec<Arc<Stretch>>,
    /// It plays on if growth fails.
    last_answer: Option<Arc<Stretch>>,
    ahead: Ahead,
    tape: Tape,
    grow: Grow,
}

impl Worker {
    pub fn new(messages: Consumer<Message>, answers: Producer<Arc<Stretch>>, shelf: Shelf) -> Self {
        Self {
            messages,
            answers,
            served: Serial::default(),
            listener: Listener::default(),
            chord_listener: ChordListener::default(),
            keeps_seed: false,
            split: Split::OFF,
            last_change: None,
            lent: Vec::new(),
            last_answer: None,
            ahead: Ahead::new(shelf),
            tape: Tape::default(),
            grow: crate::phrase::grow,
        }
    }

    pub fn last_take(&self) -> Option<LastTake> {
        self.tape.last_take()
    }

    /// Another song is being loaded.
    pub fn forget_song(&mut self) {
        self.drop_chord();
        self.ahead.forget();
    }

    fn drop_chord(&mut self) {
        self.chord_listener = ChordListener::default();
    }

    /// The next stretch to grow ahead, and what to grow it with.
    pub fn next_order(&mut self, revision: Revision) -> Option<(Order, Grow)> {
        let order = self.ahead.next_order(revision);
        self.free_unused();
        Some((order?, self.grow))
    }

    pub fn shelve(&mut self, order: Order, stretch: Stretch) {
        self.lent.extend(self.ahead.shelve(order, stretch));
    }

    fn free_unused(&mut self) {
        self.lent.retain(|stretch| Arc::strong_count(stretch) > 1);
    }

    #[cfg(test)]
    pub fn grow_with(&mut self, grow: Grow) {
        self.grow = grow;
    }

    /// Acts on all that has been sent.
    pub fn step(&mut self, shared: &Shared) {
        let revision = shared.revision();
        let mut wants = [None; Purpose::COUNT];
        let mut after_mark = None;
        for _ in 0..self.messages.slots() {
            let Ok(message) = self.messages.pop() else { break };
            self.served.0 += 1;
            match message {
                Message::Heard(at, heard) => {
                    self.catching_panics(shared, |worker| worker.hear(shared, at, heard))
                }
                Message::Chord(at, event) => remember(shared, self.chord_listener.hear(at, event)),
                Message::DropChord => self.drop_chord(),
                Message::Metre { line, changes } => shared.apply(Edit::Metre { line, changes }),
                Message::Taped(taped) => self.tape.record(taped),
                Message::Mark { line, then } => {
                    self.split = then.query.settings().split;
                    self.catching_panics(shared, |worker| {
                        worker.hear(shared, line - crate::capture::CLOSING, Heard::Time)
                    });
                    remember(shared, self.chord_listener.pass(line));
                    after_mark = Some(then);
                }
                Message::Want(purpose, want) => {
                    self.split = want.query.settings().split;
                    wants[purpose as usize] = Some(want);
                }
                Message::Outlook(outlook) => self.ahead.observe(outlook),
                Message::PassEnd(end) => self.ahead.end_pass(end),
            }
        }
        let after_mark = after_mark.filter(|_| shared.revision() != revision);
        if let Some(want) = after_mark {
            self.ahead.expect_seed_at(want.position);
        }
        self.serve(shared, after_mark.into_iter().chain(wants.into_iter().flatten()));
        shared.update_activity(|activity| {
            let heard = if shared.is_editor_open() { self.listener.notes() } else { &[] };
            (activity.listening, activity.heard) = (self.listener.window(), heard.to_vec());
        });
        let is_listening = self.listener.window().is_some() || self.chord_listener.is_listening();
        shared.set_served(self.served, is_listening);
        self.free_unused();
    }

    /// Grows what `settings` give where playing is likely to start, before it is asked for.
    pub fn prepare(&mut self, shared: &Shared, settings: &Settings) {
        let query = Query::of(settings);
        let anchor = shared.document().anchor().map(|anchor| anchor.current);
        self.serve(
            shared,
            [Ticks::ZERO].into_iter().chain(anchor).map(|position| Want { query, position }),
        );
    }

    fn hear(&mut self, shared: &Shared, at: Ticks, heard: Heard) {
        if let Heard::Start(listening) | Heard::Change(listening) = heard {
            self.keeps_seed = listening.input.keeps_its_seed();
        }
        let (windows_from, seed) =
            shared.read(|document| (document.windows_from(at), document.material().seed.clone()));
        let take = if self.keeps_seed && seed.is_some() {
            self.listener.hear_keeping_seed(at, heard, windows_from)
        } else {
            self.listener.hear(at, heard, windows_from)
        };
        match take {
            Some(Captured::Seed(_)) if self.keeps_seed && seed.is_some() => {}
            // Keyswitches alone are no seed.
            Some(Captured::Seed(taken)) if taken.clip.above(self.split).is_none() => {}
            Some(Captured::Seed(taken)) => {
                let window = taken.window;
                shared.apply(Edit::Capture(Captured::Seed(taken)));
                let changed = shared.read(|document| document.material().seed != seed);
                let twice_running =
                    changed && self.last_change.is_some_and(|last| last.end == window.start);
                shared.update_activity(|activity| activity.outgrown = twice_running);
                self.last_change = changed.then_some(window);
            }
            Some(passage) => shared.apply(Edit::Capture(passage)),
            None => {}
        }
    }

    fn serve(&mut self, shared: &Shared, wants: impl Iterator<Item = Want>) {
        let already_lent = self.lent.len();
        for want @ Want { query, position } in wants {
            let document = shared.document();
            if self.lent[already_lent..]
                .iter()
                .any(|stretch| stretch.answers(&query, document.revision(), position))
            {
                continue;
            }
            let grown = Stretch::catching_panics(&document, want, self.grow);
            let stretch = Arc::new(grown.unwrap_or_else(|| {
                shared.report(FAULT);
                // An answer all the same, or the audio thread would ask again in every block.
                let last = self.last_answer.as_ref();
                let (placed, beginning) =
                    last.map_or((None, None), |last| (last.placed.clone(), last.beginning));
                Stretch {
                    query,
                    revision: document.revision(),
                    span: Span::ALWAYS,
                    placed,
                    beginning,
                }
            }));
            if self.answers.push(Arc::clone(&stretch)).is_ok() {
                self.last_answer = Some(Arc::clone(&stretch));
                self.lent.push(stretch);
            }
        }
    }

    fn catching_panics(&mut self, shared: &Shared, work: impl FnOnce(&mut Self)) {
        if catch_unwind(AssertUnwindSafe(|| work(self))).is_err() {
            self.listener = Listener::default();
            shared.report(FAULT);
        }
    }
}

fn remember(shared: &Shared, chords: Option<ChordTake>) {
    let Some(chords) = chords else { return };
    let is_full = || shared.read(|document| document.material().played_chords.is_full());
    let was_full = is_full();
    shared.apply(Edit::Chords(chords));
    if is_full() && !was_full {
        shared.report(PlayedChords::FULL);
    }
}

const FAULT: &str = "Budwood met an internal fault, and keeps playing its last phrase";
