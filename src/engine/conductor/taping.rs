//! Passes what is sent on to the worker, for the last take. Audio thread.

use super::{Drive, Engine};
use crate::engine::link::Message;
use crate::engine::tape::Taped;
use crate::engine::{Event, Host};

/// A host, and a note of what it was sent.
pub(super) struct Taping<'a, H> {
    pub host: &'a mut H,
    pub sent: Vec<(u32, Event)>,
}

impl<H: Host> Host for Taping<'_, H> {
    fn receive(&mut self) -> Option<(u32, Event)> {
        self.host.receive()
    }

    fn send(&mut self, sample: u32, event: Event) -> bool {
        let taken = self.host.send(sample, event);
        if taken && !matches!(event, Event::Control(..)) && self.sent.len() < self.sent.capacity() {
            self.sent.push((sample, event));
        }
        taken
    }

    fn wait(&mut self) -> bool {
        self.host.wait()
    }
}

impl Engine {
    /// Hands the notes just sent to the worker, for the last take.
    pub(super) fn tape(&mut self, host: &mut Taping<'_, impl Host>) {
        let is_a_take =
            self.drive != Drive::Audition && (self.clock.rolling || self.player.is_running());
        for (sample, event) in host.sent.drain(..) {
            if is_a_take || matches!(event, Event::NoteOff(..)) {
                self.link.note(
                    Message::Taped(Taped::Event(self.tape_time.nearest(sample), event)),
                    host.host,
                );
            }
        }
    }
}
