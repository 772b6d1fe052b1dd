//! A host may switch the audio output off, or give it one channel. The framework would then skip
//! the plugin, notes and all, or write through a null pointer.

use std::ptr::null_mut;
use std::sync::{Mutex, MutexGuard, PoisonError};

type Stereo = [*mut f32; 2];

/// Two channels that nobody listens to. The audio thread only ever tries the lock.
#[derive(Default)]
pub(super) struct SpareAudio(Mutex<Vec<f32>>);

/// The host's channels, with spare ones for those that it lacks.
pub(super) struct Completed<'a> {
    pub channels: Stereo,
    _spare: MutexGuard<'a, Vec<f32>>,
}

impl SpareAudio {
    pub fn prepare(&self, largest_block: usize) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).resize(2 * largest_block, 0.0);
    }

    /// `None` if the host has given both channels, or a block that is longer than it said.
    ///
    /// # Safety
    ///
    /// `given` must be null, or point to `count` pointers.
    #[inline]
    pub unsafe fn complete(
        &self,
        given: *const *mut f32,
        count: usize,
        samples: usize,
    ) -> Option<Completed<'_>> {
        let count = if given.is_null() { 0 } else { count };
        // SAFETY: only the pointers that there are are read.
        let given = [0, 1].map(|n| if n < count { unsafe { *given.add(n) } } else { null_mut() });
        if given.contains(&null_mut()) { self.lend(given, samples) } else { None }
    }

    #[cold]
    fn lend(&self, given: Stereo, samples: usize) -> Option<Completed<'_>> {
        let mut spare = self.0.try_lock().ok()?;
        let (left, right) = spare.get_mut(..2 * samples)?.split_at_mut(samples);
        let or = |given: *mut f32, spare: &mut [f32]| {
            if given.is_null() { spare.as_mut_ptr() } else { given }
        };
        Some(Completed { channels: [or(given[0], left), or(given[1], right)], _spare: spare })
    }
}
