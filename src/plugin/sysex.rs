//! System Exclusive messages, which pass through unread. Audio thread.

#![allow(unsafe_code, reason = "the framework's own way gives hosts a pointer into its stack")]

use std::borrow::{Borrow, BorrowMut};

use nice_plug::prelude::SysExMessage;

use crate::engine::SysExId;

/// The most bytes that pass in one of the host's blocks. A message that does not fit is dropped.
const ROOM: usize = 32 * 1024;
const START: u8 = 0xf0;

/// The bytes of a message: on the way in the host's, and on the way out a [`SysExStore`]'s. Either
/// last for the whole of the host's block, and the framework keeps no event for longer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct SysEx(*const [u8]);

// SAFETY: the bytes are only ever read, and only in the block that the message belongs to.
unsafe impl Send for SysEx {}
// SAFETY: as above.
unsafe impl Sync for SysEx {}

impl SysExMessage for SysEx {
    type Buffer = Self;

    fn from_buffer(bytes: &[u8]) -> Option<Self> {
        (bytes.first() == Some(&START)).then_some(Self(bytes))
    }

    fn as_buffer(&self) -> (Self, usize) {
        (*self, self.0.len())
    }
}

impl Borrow<[u8]> for SysEx {
    fn borrow(&self) -> &[u8] {
        // SAFETY: the bytes outlast the message, as its type says.
        unsafe { &*self.0 }
    }
}

/// The framework asks for this, and never writes.
impl BorrowMut<[u8]> for SysEx {
    fn borrow_mut(&mut self) -> &mut [u8] {
        &mut []
    }
}

/// Copies of one block's messages. A VST3 host reads what was sent only after `process` has
/// returned, and may by then have written over what came in. It never grows past [`ROOM`].
pub(super) struct SysExStore(Vec<u8>);

impl SysExStore {
    pub fn new() -> Self {
        Self(Vec::with_capacity(ROOM))
    }

    /// At the start of the host's next block.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn keep(&mut self, message: SysEx) -> Option<SysExId> {
        let bytes: &[u8] = message.borrow();
        let (start, end) = (self.0.len(), self.0.len() + bytes.len());
        (end <= ROOM).then(|| {
            self.0.extend_from_slice(bytes);
            SysExId { start: start as u16, end: end as u16 }
        })
    }

    pub fn get(&self, id: SysExId) -> Option<SysEx> {
        self.0.get(id.start.into()..id.end.into()).map(|bytes| SysEx(bytes))
    }
}
