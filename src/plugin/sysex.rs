//! System Exclusive messages, which pass through unread. Audio thread.
//!
//! The framework lends a message's bytes only for one call, and gives hosts a pointer to what we
//! send. So the bytes are copied to a buffer that is shared until nobody needs it.

use std::borrow::{Borrow, BorrowMut};
use std::sync::{Arc, LazyLock};

use atomic_refcell::AtomicRefCell;
use nice_plug::prelude::SysExMessage;

use crate::engine::SysExId;

/// The most bytes that pass in one of the host's blocks. A message that does not fit is dropped.
const ROOM: usize = 32 * 1024;
/// How many buffers there are of each size.
const BUFFERS: [(usize, usize); 3] = [(1024, 64), (256, 1024), (64, ROOM)];
const START: u8 = 0xf0;

/// Shared by all instances, as the framework does not say whose a message is. Smallest first. It
/// keeps a share of each buffer, so dropping a message frees nothing.
static POOL: LazyLock<Vec<AtomicRefCell<Arc<Vec<u8>>>>> = LazyLock::new(|| {
    let sizes = BUFFERS.into_iter().flat_map(|(count, size)| std::iter::repeat_n(size, count));
    sizes.map(|size| Arc::new(Vec::with_capacity(size)).into()).collect()
});

#[derive(Debug, Clone, PartialEq)]
pub(super) struct SysEx(Arc<Vec<u8>>);

impl SysExMessage for SysEx {
    type Buffer = Self;

    fn from_buffer(bytes: &[u8]) -> Option<Self> {
        bytes.first().filter(|&&first| first == START)?;
        POOL.iter().find_map(|place| {
            let mut shared = place.try_borrow_mut().ok()?;
            let buffer = Arc::get_mut(&mut shared).filter(|it| it.capacity() >= bytes.len())?;
            buffer.clear();
            buffer.extend_from_slice(bytes);
            Some(Self(Arc::clone(&shared)))
        })
    }

    fn as_buffer(&self) -> (Self, usize) {
        (self.clone(), self.0.len())
    }
}

impl Borrow<[u8]> for SysEx {
    fn borrow(&self) -> &[u8] {
        &self.0
    }
}

/// The framework asks for this, and never writes.
impl BorrowMut<[u8]> for SysEx {
    fn borrow_mut(&mut self) -> &mut [u8] {
        &mut []
    }
}

/// One block's messages. A VST3 host reads what was sent only after `process` has returned.
pub(super) struct SysExStore {
    /// It never grows past the room that it is made with.
    messages: Vec<SysEx>,
    bytes: usize,
}

impl SysExStore {
    /// Not on the audio thread.
    pub fn new() -> Self {
        Self { messages: Vec::with_capacity(POOL.len()), bytes: 0 }
    }

    /// At the start of the host's next block.
    pub fn clear(&mut self) {
        self.messages.clear();
        self.bytes = 0;
    }

    pub fn keep(&mut self, message: SysEx) -> Option<SysExId> {
        let id = SysExId(self.messages.len() as u16);
        self.bytes = Some(self.bytes + message.0.len()).filter(|&it| it <= ROOM)?;
        self.messages.push(message);
        Some(id)
    }

    pub fn get(&self, id: SysExId) -> Option<SysEx> {
        self.messages.get(usize::from(id.0)).cloned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_keeps_its_bytes_when_the_hosts_are_gone_and_others_have_come() {
        let [first, second] = [1, 2].map(|it| SysEx::from_buffer(&[START, it, 0xf7]).unwrap());
        assert_eq!([&first.0[..], &second.0[..]], [[START, 1, 0xf7], [START, 2, 0xf7]]);
    }
}
