//! Blocks in, events out.
//!
//! [`Engine`] is the audio thread's side. In real time it does not allocate, free, lock or wait.
//! [`Shared`] is the side of every other thread: the document, and the worker that listens and grows.
//!
//! ```text
//! host ─ block ─▶ clock ─ input in ticks, wants ─▶ worker: capture ▶ document ▶ grow
//! host ◀─ events ─ ledger ◀─ player ◀──── stretches ───┘
//! ```

mod clock;
mod conductor;
mod event;
mod hands;
mod ledger;
mod link;
mod pace;
mod player;
mod ruler;
mod seam;
mod shared;
mod stretch;
mod tape;
mod worker;

pub(crate) use clock::Transport;
pub(crate) use conductor::Engine;
pub(crate) use event::{Event, Expression, Host};
pub(crate) use pace::Pace;
pub(crate) use shared::{Activity, Playhead, Shared, WorkerThread};
pub(crate) use stretch::{Placed, Query, Stretch};
pub(crate) use tape::LastTake;

#[cfg(test)]
mod tests;
