//! The worker's logic: listen, edit the document, grow. It is a plain step function, so a test can
//! run it and the engine on one thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use rtrb::{Consumer, Producer};

use super::ahead::{Ahead, Cache, Order};
use super::link::{Message, Purpose, Serial, Want};
use super::remembering::Remembering;
use super::stretch::Query;
use super::tape::Tape;
use super::{LastTake, Shared, Stretch};
use crate::capture::{Captured, ChordListener, ChordTake, Heard, Listener, PlayedChords};
use crate::document::{Document, Edit, Revision};
use crate::midi::PlayedNote;
use crate::schedule::Grow;
use crate::settings::Settings;
use crate::time::{Span, Ticks};
use crate::voice::Timbre;

pub(super) struct Worker {
    messages: Consumer<Message>,
    answers: Producer<Arc<Stretch>>,
    served: Serial,
    listener: Listener,
    chord_listener: ChordListener,
    remembering: Remembering,
    /// Those that listening goes by, as the audio thread last told of them.
    settings: Settings,
    /// The stretches that the audio thread may still hold, oldest first. They are freed here.
    lent: Vec<Arc<Stretch>>,
    /// It plays on if growth fails.
    last_answer: Option<Arc<Stretch>>,
    ahead: Ahead,
    tape: Tape,
    grow: Grow,
}

impl Worker {
    pub fn new(messages: Consumer<Message>, answers: Producer<Arc<Stretch>>, cache: Cache) -> Self {
        Self {
            messages,
            answers,
            served: Serial::default(),
            listener: Listener::default(),
            chord_listener: ChordListener::default(),
            remembering: Remembering::default(),
            settings: Settings::DEFAULT,
            lent: Vec::new(),
            last_answer: None,
            ahead: Ahead::new(cache),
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
        self.remembering = Remembering::default();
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

    pub fn store(&mut self, order: Order, stretch: Stretch) {
        self.lent.extend(self.ahead.store(order, stretch));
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
                    self.settings.split = then.query.settings().split;
                    self.catching_panics(shared, |worker| {
                        worker.hear(shared, line - crate::capture::CLOSING, Heard::Time)
                    });
                    remember(shared, self.chord_listener.pass(line));
                    after_mark = Some(then);
                }
                Message::Want(purpose, want) => {
                    self.settings.split = want.query.settings().split;
                    wants[purpose as usize] = Some(want);
                }
                Message::Situation(situation) => self.ahead.observe(situation),
                Message::PassEnd(end) => self.ahead.end_pass(end),
            }
        }
        let after_mark = after_mark.filter(|_| shared.revision() != revision);
        if let Some(want) = after_mark {
            self.ahead.expect_seed_at(want.position);
        }
        self.serve(shared, after_mark.into_iter().chain(wants.into_iter().flatten()));
        self.guess_timbre(shared);
        let (listening, heard) = self.new_music(shared).unzip();
        shared.update_activity(|activity| {
            (activity.listening, activity.heard) = (listening, heard.unwrap_or_default());
            activity.has_take = self.tape.has_a_take();
        });
        let matters = |bar: Span| {
            self.settings.input.keeps_its_seed()
                || self.listener.has_notes()
                || shared.read(|it| self.remembering.needs_silence(it, &self.settings, bar))
        };
        let is_listening =
            self.listener.window().is_some_and(matters) || self.chord_listener.is_listening();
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

    /// Until there is a seed, whose phrase says better.
    fn guess_timbre(&self, shared: &Shared) {
        shared.read(|document| {
            if document.material().seed.is_none() {
                let (known, so_far) = (document.memory().notes(), self.listener.notes());
                let notes = if known.len() > so_far.len() { known } else { so_far };
                shared.set_timbre(Timbre::of_notes(notes, self.settings.split, document.label()));
            }
        });
    }

    /// The window that is being listened to and its notes so far, while the editor is there to show it.
    fn new_music(&self, shared: &Shared) -> Option<(Span, Vec<PlayedNote>)> {
        let open = self.listener.window().filter(|_| shared.is_editor_open())?;
        if self.settings.input.keeps_its_seed() {
            return Some((open, self.listener.notes().to_vec()));
        }
        self.remembering.new_music(&shared.document(), &self.settings, open, self.listener.notes())
    }

    fn hear(&mut self, shared: &Shared, at: Ticks, heard: Heard) {
        if let Heard::Start(listening) | Heard::Change(listening) = heard {
            (self.settings.input, self.settings.seed_length) =
                (listening.input, listening.seed_length);
        }
        let (windows_from, has_seed) =
            shared.read(|document| (document.windows_from(at), document.material().seed.is_some()));
        let keeps_seed = self.settings.input.keeps_its_seed() && has_seed;
        let take = if keeps_seed {
            self.listener.hear_keeping_seed(at, heard, windows_from)
        } else {
            self.listener.hear(at, heard, windows_from)
        };
        match take {
            Some(Captured::Seed(_)) if keeps_seed => {}
            // Keyswitches alone are no seed.
            Some(Captured::Seed(taken)) if taken.clip.above(self.settings.split).is_none() => {}
            Some(Captured::Bars(bars)) => self.remembering.hear(shared, &self.settings, bars),
            Some(other) => shared.apply(Edit::Capture(other)),
            None => {}
        }
        match (heard, self.listener.window()) {
            (Heard::Start(listening), _) => self.remembering.begin_pass(shared, listening.looped),
            (Heard::Stop, _) => {
                self.remembering.begin_pass(shared, None);
                if shared.read(Document::has_grown_quietly) {
                    shared.apply(Edit::EndPass);
                }
            }
            (Heard::NoteOn(..), Some(bar)) if self.settings.input.finds_loops() => {
                self.remembering.recognise(
                    shared,
                    &self.settings,
                    bar.start,
                    self.listener.notes(),
                );
            }
            _ => {}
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
            if let Some(placed) = &stretch.placed {
                shared.set_timbre(Timbre::of_phrase(&placed.phrase));
            }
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
