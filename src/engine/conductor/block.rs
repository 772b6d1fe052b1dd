//! The block that is being processed. Audio thread.

use crate::engine::{Event, Host};
use crate::harmony::Chord;

/// The host, how far the block has come, and what has been sent for the recorder to pick up.
pub(super) struct Block<'a, H> {
    host: &'a mut H,
    samples: u32,
    now: u32,
    /// The next input event.
    input: Option<(u32, Event)>,
    /// It never grows past the capacity that it comes with.
    sent: Vec<(u32, Event)>,
}

impl<'a, H: Host> Block<'a, H> {
    pub fn new(host: &'a mut H, samples: u32, sent: Vec<(u32, Event)>) -> Self {
        Self { input: host.receive(), host, samples, now: 0, sent }
    }

    pub fn samples(&self) -> u32 {
        self.samples
    }

    /// The first sample of the current slice.
    pub fn now(&self) -> u32 {
        self.now
    }

    pub fn is_over(&self) -> bool {
        self.now >= self.samples
    }

    pub fn advance_to(&mut self, sample: u32) {
        self.now = sample;
    }

    /// The sample of the next input event. One that is timed past the block counts for its last.
    pub fn next_input(&self) -> Option<u32> {
        self.input.map(|(sample, _)| sample.min(self.samples - 1))
    }

    /// The next input event, if it is due.
    pub fn take_input(&mut self) -> Option<Event> {
        self.next_input().filter(|&sample| sample <= self.now)?;
        self.receive().map(|(_, event)| event)
    }

    /// Gives `each` the events that were sent since the last time.
    pub fn drain_sent(&mut self, mut each: impl FnMut(u32, Event, &mut H)) {
        for (sample, event) in self.sent.drain(..) {
            each(sample, event, self.host);
        }
    }

    /// Gives back the buffer for the next block.
    pub fn into_buffer(self) -> Vec<(u32, Event)> {
        self.sent
    }
}

impl<H: Host> Host for Block<'_, H> {
    fn receive(&mut self) -> Option<(u32, Event)> {
        let received = self.input?;
        self.input = self.host.receive();
        Some(received)
    }

    fn send(&mut self, sample: u32, event: Event) -> bool {
        let taken = self.host.send(sample, event);
        // A flood of controllers must leave room for the notes.
        let room = self.sent.capacity()
            / if matches!(event, Event::Control(..) | Event::SysEx(_)) { 2 } else { 1 };
        if taken && self.sent.len() < room {
            self.sent.push((sample, event));
        }
        taken
    }

    fn wait(&mut self) -> bool {
        self.host.wait()
    }

    fn accompany(&mut self, sample: u32, chord: Option<Chord>) {
        self.host.accompany(sample, chord);
    }
}
