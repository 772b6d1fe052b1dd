//! The audio thread's end of the two rings to the worker, and its cache of stretches.
//!
//! The worker keeps a reference to each stretch for as long as anyone else has one, so dropping a
//! stretch here never frees it.

use std::sync::Arc;

use rtrb::{Consumer, Producer};

use super::ahead::{CacheReader, Situation};
use super::stretch::Query;
use super::tape::Taped;
use super::{Host, Shared, Stretch};
use crate::capture::{ChordEvent, Heard};
use crate::document::Revision;
use crate::time::Ticks;

pub(super) enum Message {
    Heard(Ticks, Heard),
    Chord(Ticks, ChordEvent),
    /// The chord input starts over, with no key down.
    DropChord,
    /// The song has played through this bar line, and its metre changes there or does not.
    Metre {
        line: Ticks,
        changes: bool,
    },
    Taped(Taped),
    /// This bar line or loop end is a 64th away. If that brings a new seed, the worker grows what
    /// will be wanted after it without being asked, since there may be no time to ask.
    Mark {
        line: Ticks,
        then: Want,
    },
    Want(Purpose, Want),
    Situation(Situation),
    /// The song has stopped, jumped or wrapped here.
    PassEnd(Ticks),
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
    /// What is playing now, after an edit.
    Edited,
    Pending,
    Next,
    LoopStart,
}

impl Purpose {
    pub const COUNT: usize = 5;
}

/// What becomes of a message when the ring to the worker is filling up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Priority {
    /// Controllers. They are dropped first, so that they crowd no note out.
    Low,
    /// What only helps the worker to be early. It wakes the worker, and is dropped as readily.
    Spare,
    /// Notes. They wait for room if the host allows, and are otherwise lost to the worker.
    Normal,
    /// What the worker must act on. It may use the whole ring, and wakes the worker.
    High,
}

impl Priority {
    /// How many slots a message must leave free.
    fn reserve(self) -> usize {
        match self {
            Self::Low | Self::Spare => MESSAGES / 4,
            Self::Normal => RESERVED,
            Self::High => 0,
        }
    }
}

/// Counts the messages sent.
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
    ahead: CacheReader,
    /// Most recently used first.
    cache: [Option<Arc<Stretch>>; CACHED],
    sent: Serial,
    /// As of the last [`Self::receive`], so that every answer up to here is in the cache.
    served: Serial,
    /// The last message that may have opened a window or begun a chord.
    last_heard: Serial,
    asked: [Option<(Query, Revision, Serial)>; Purpose::COUNT],
    /// The revision that is being played.
    revision: Revision,
    must_wake: bool,
}

impl Link {
    pub fn new(
        shared: Arc<Shared>,
        messages: Producer<Message>,
        answers: Consumer<Arc<Stretch>>,
        ahead: CacheReader,
    ) -> Self {
        Self {
            revision: shared.revision(),
            shared,
            messages,
            answers,
            ahead,
            cache: Default::default(),
            sent: Serial::default(),
            served: Serial::default(),
            last_heard: Serial::default(),
            asked: [None; Purpose::COUNT],
            must_wake: false,
        }
    }

    /// Returns the serial to wait for: the message's own, or the last one's if it was dropped.
    pub fn send(&mut self, message: Message, priority: Priority, host: &mut impl Host) -> Serial {
        let has_room = |link: &Self| link.messages.slots() > priority.reserve();
        if priority == Priority::Normal {
            while !has_room(self) && self.pause(host) {}
        }
        let is_heard = matches!(message, Message::Heard(..) | Message::Chord(..));
        if has_room(self) && self.messages.push(message).is_ok() {
            self.sent.0 += 1;
        }
        if is_heard {
            self.last_heard = self.sent;
            // The editor shows each note as it is heard.
            self.must_wake |= self.shared.is_editor_open();
        }
        self.must_wake |= matches!(priority, Priority::High | Priority::Spare)
            || self.messages.slots() < MESSAGES / 2;
        self.sent
    }

    /// Whether the document has changed, and `want` has yet to be grown from it. It is asked for,
    /// and waited for if the host allows.
    pub fn is_growing_anew(&mut self, want: Want, host: &mut impl Host) -> bool {
        let (played, latest) = (self.revision, self.shared.revision());
        if latest == played {
            return false;
        }
        self.revision = latest;
        self.receive();
        let is_missing = self.fetch_or_wait(Purpose::Edited, want, host).is_none();
        self.revision = played;
        is_missing
    }

    /// Moves on to the document's latest revision, and returns whether that is a new one.
    pub fn take_revision(&mut self) -> bool {
        let latest = self.shared.revision();
        let is_new = latest != self.revision;
        if is_new {
            self.revision = latest;
            self.receive();
        }
        is_new
    }

    /// Whether a window or a chord may be open. If not, the worker need not be woken for a bar line.
    pub fn may_be_listening(&self) -> bool {
        !self.is_served(self.last_heard) || self.shared.is_listening()
    }

    /// Has the worker woken for all that has been sent, and returns the serial to wait for.
    pub fn hurry(&mut self) -> Serial {
        self.must_wake = true;
        self.sent
    }

    /// Once a block, as waking is a system call.
    pub fn wake_worker(&mut self) {
        if std::mem::take(&mut self.must_wake) {
            self.shared.wake_worker();
        }
    }

    /// Takes in the worker's answers, and returns whether it has done anything since the last call.
    pub fn receive(&mut self) -> bool {
        let served = self.shared.served();
        let mut has_news = served != self.served;
        self.served = served;
        while let Ok(stretch) = self.answers.pop() {
            self.remember(stretch);
            has_news = true;
        }
        has_news
    }

    fn remember(&mut self, stretch: Arc<Stretch>) {
        self.cache.rotate_right(1);
        self.cache[0] = Some(stretch);
    }

    fn is_served(&self, serial: Serial) -> bool {
        self.served >= serial
    }

    /// Waits until the worker has acted on a message, or for as long as the host allows, and
    /// returns whether it has.
    pub fn wait_until_served(&mut self, serial: Serial, host: &mut impl Host) -> bool {
        while !self.is_served(serial) && self.pause(host) {}
        self.is_served(serial)
    }

    fn pause(&mut self, host: &mut impl Host) -> bool {
        self.must_wake = true;
        self.wake_worker();
        let waited = host.wait();
        self.receive();
        waited
    }

    /// The stretch, if it is at hand. If not, it is asked for.
    pub fn fetch(
        &mut self,
        purpose: Purpose,
        want: Want,
        host: &mut impl Host,
    ) -> Option<Arc<Stretch>> {
        let answers = |cached: &Option<Arc<Stretch>>| {
            cached
                .as_ref()
                .is_some_and(|stretch| stretch.answers(&want.query, self.revision, want.position))
        };
        if let Some(index) = self.cache.iter().position(answers) {
            self.cache[..=index].rotate_right(1);
            return self.cache[0].clone();
        }
        if let Some(stretch) = self.ahead.find(&want, self.revision).cloned() {
            self.remember(Arc::clone(&stretch));
            return Some(stretch);
        }
        let on_its_way = |(query, revision, serial)| {
            (query, revision) == (want.query, self.revision) && !self.is_served(serial)
        };
        if !self.asked[purpose as usize].is_some_and(on_its_way)
            && self.messages.slots() > RESERVED / 2
        {
            let serial = self.send(Message::Want(purpose, want), Priority::High, host);
            self.asked[purpose as usize] = Some((want.query, self.revision, serial));
        }
        None
    }

    /// Like [`Self::fetch`], but waits for the worker if the host allows.
    pub fn fetch_or_wait(
        &mut self,
        purpose: Purpose,
        want: Want,
        host: &mut impl Host,
    ) -> Option<Arc<Stretch>> {
        // What is on its way may be for another position, and there may have been no room to ask.
        const ROUNDS: usize = 3;
        for _ in 0..ROUNDS {
            if let Some(stretch) = self.fetch(purpose, want, host) {
                return Some(stretch);
            }
            self.wait_until_served(self.sent, host);
        }
        self.fetch(purpose, want, host)
    }
}
