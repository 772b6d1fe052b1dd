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
        // A flood of controllers must leave room for the notes.
        let room = self.sent.capacity() / if matches!(event, Event::Control(..)) { 2 } else { 1 };
        if taken && self.sent.len() < room {
            self.sent.push((sample, event));
        }
        taken
    }

    fn wait(&mut self) -> bool {
        self.host.wait()
    }
}

impl Engine {
    /// Hands what was just sent to the worker, for the last take.
    pub(super) fn tape(&mut self, host: &mut Taping<'_, impl Host>) {
        let is_a_take =
            self.drive != Drive::Audition && (self.clock.rolling || self.player.is_running());
        for (sample, event) in host.sent.drain(..) {
            let message = Message::Taped(Taped::Event(self.tape_time.nearest(sample), event));
            match event {
                Event::NoteOff(..) => self.link.note(message, host.host),
                _ if !is_a_take => {}
                Event::Control(..) => self.link.mention(message),
                _ => self.link.note(message, host.host),
            }
        }
    }
}
