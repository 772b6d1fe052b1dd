//! Blocks in, events out.
//!
//! [`Engine`] is the audio thread's side. In real time it does not allocate, free, lock or wait.
//! [`Shared`] is the side of every other thread: the document, and the worker that listens and
//! grows.
//!
//! ```text
//! host ─ block ─▶ clock ─ input in ticks, wants ─▶ worker: capture ▶ document ▶ grow
//! host ◀─ events ─ ledger ◀─ player ◀──── stretches ───┘
//! ```

mod ahead;
mod conductor;
mod ensemble;
mod event;
mod key_set;
mod ledger;
mod link;
mod pace;
mod player;
mod playhead;
mod remembering;
mod ruler;
mod shared;
mod song_clock;
mod stretch;
mod tape;
mod worker;

pub(crate) use conductor::Engine;
pub(crate) use ensemble::{Company, Ensemble, Offer};
pub(crate) use event::{Event, Host, SysExId};
pub(crate) use pace::Pace;
pub(crate) use playhead::Playhead;
pub(crate) use shared::{Activity, Shared, WorkerThread};
pub(crate) use song_clock::Transport;
pub(crate) use stretch::{Placed, Query, Stretch};
pub(crate) use tape::LastTake;

#[cfg(test)]
mod tests;
