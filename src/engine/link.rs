//! The audio thread's end of the two rings to the worker, and its cache of stretches.
//!
//! The worker keeps a reference to each stretch for as long as anyone else has one, so dropping a
//! stretch here never frees it.

use std::sync::Arc;

use rtrb::{Consumer, Producer};

use super::stretch::Query;
use super::tape::Taped;
use super::{Host, Shared, Stretch};
use crate::capture::Heard;
use crate::document::Revision;
use crate::time::Ticks;

pub(super) enum Message {
    Heard(Ticks, Heard),
    Taped(Taped),
    /// This bar line or loop end is a 64th away. If that brings a new seed, the worker grows what
    /// will be wanted after it without being asked, since there may be no time to ask.
    Mark {
        line: Ticks,
        then: Want,
    },
    Want(Purpose, Want),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Want {
    pub query: Query,
    pub position: Ticks,
}

/// Why a stretch is wanted, most urgent first. A newer want replaces an older one of its purpose,
/// so no backlog can build up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Now,
    Pending,
    Next,
    LoopStart,
}

impl Purpose {
    pub const COUNT: usize = 4;
}

/// Counts the messages posted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Serial(pub u64);

pub(super) const MESSAGES: usize = 4096;
pub(super) const ANSWERS: usize = 32;
/// A flood of notes may not take the last of the ring from marks and wants.
const RESERVED: usize = 256;
const CACHED: usize = 8;

pub(super) struct Link {
    shared: Arc<Shared>,
    messages: Producer<Message>,
    answers: Consumer<Arc<Stretch>>,
    /// Most recently used first.
    cache: [Option<Arc<Stretch>>; CACHED],
    posted: Serial,
    /// As of the last [`Self::receive`], so that every answer up to here is in the cache.
    served: Serial,
    /// The last message that may have opened a window.
    last_heard: Serial,
    asked: [Option<(Query, Revision, Serial)>; Purpose::COUNT],
    /// The revision that is being played.
    pub revision: Revision,
    must_wake: bool,
}

impl Link {
    pub fn new(
        shared: Arc<Shared>,
        messages: Producer<Message>,
        answers: Consumer<Arc<Stretch>>,
    ) -> Self {
        Self {
            revision: shared.revision(),
            shared,
            messages,
            answers,
            cache: Default::default(),
            posted: Serial::default(),
            served: Serial::default(),
            last_heard: Serial::default(),
            asked: [None; Purpose::COUNT],
            must_wake: false,
        }
    }

    /// Posts a note. One that finds no room is lost to the worker, and harms nothing else.
    pub fn note(&mut self, message: Message, host: &mut impl Host) {
        while self.messages.slots() <= RESERVED && self.pause(host) {}
        self.post_sparing(RESERVED, message);
    }

    /// Posts what is better lost than left to crowd a note out.
    pub fn mention(&mut self, message: Message) {
        self.post_sparing(MESSAGES / 4, message);
    }

    /// Posts a message only if that leaves `spared` slots free.
    fn post_sparing(&mut self, spared: usize, message: Message) {
        if self.messages.slots() > spared {
            self.push(message);
        }
        self.must_wake |= self.messages.slots() < MESSAGES / 2;
    }

    /// Posts what the worker should act on.
    pub fn tell(&mut self, message: Message) -> Serial {
        self.push(message);
        self.must_wake = true;
        self.posted
    }

    fn push(&mut self, message: Message) {
        let is_heard = matches!(message, Message::Heard(..));
        self.posted.0 += u64::from(self.messages.push(message).is_ok());
        if is_heard {
            self.last_heard = self.posted;
        }
    }

    /// If not, a bar line is nothing to wake the worker for.
    pub fn may_be_listening(&self) -> bool {
        !self.is_served(self.last_heard) || self.shared.is_listening()
    }

    /// Once a block, as waking is a system call.
    pub fn wake_worker(&mut self) {
        if std::mem::take(&mut self.must_wake) {
            self.shared.wake_worker();
        }
    }

    /// Whether the worker has done anything since the last time.
    pub fn receive(&mut self) -> bool {
        let mut news = std::mem::replace(&mut self.served, self.shared.served()) != self.served;
        while let Ok(stretch) = self.answers.pop() {
            self.cache.rotate_right(1);
            self.cache[0] = Some(stretch);
            news = true;
        }
        news
    }

    pub fn is_served(&self, serial: Serial) -> bool {
        self.served >= serial
    }

    /// Waits until the worker has acted on a message, or for as long as the host allows.
    pub fn await_service(&mut self, serial: Serial, host: &mut impl Host) {
        while !self.is_served(serial) && self.pause(host) {}
    }

    fn pause(&mut self, host: &mut impl Host) -> bool {
        self.must_wake = true;
        self.wake_worker();
        let waited = host.wait();
        self.receive();
        waited
    }

    /// The stretch, if it is at hand. If not, it is asked for.
    pub fn fetch(&mut self, purpose: Purpose, want: Want) -> Option<Arc<Stretch>> {
        let answers = |cached: &Option<Arc<Stretch>>| {
            cached
                .as_ref()
                .is_some_and(|stretch| stretch.answers(&want.query, self.revision, want.position))
        };
        if let Some(index) = self.cache.iter().position(answers) {
            self.cache[..=index].rotate_right(1);
            return self.cache[0].clone();
        }
        let on_its_way = |(query, revision, serial)| {
            (query, revision) == (want.query, self.revision) && !self.is_served(serial)
        };
        if !self.asked[purpose as usize].is_some_and(on_its_way)
            && self.messages.slots() > RESERVED / 2
        {
            let serial = self.tell(Message::Want(purpose, want));
            self.asked[purpose as usize] = Some((want.query, self.revision, serial));
        }
        None
    }

    /// Like [`Self::fetch`], but waits for the worker if the host allows.
    pub fn demand(
        &mut self,
        purpose: Purpose,
        want: Want,
        host: &mut impl Host,
    ) -> Option<Arc<Stretch>> {
        // What is on its way may be for another position, and there may have been no room to ask.
        const ROUNDS: usize = 3;
        for _ in 0..ROUNDS {
            if let Some(stretch) = self.fetch(purpose, want) {
                return Some(stretch);
            }
            self.await_service(self.posted, host);
        }
        self.fetch(purpose, want)
    }
}
