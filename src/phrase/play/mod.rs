//! What the audio thread plays: notes in degrees become keys and channels here. Nothing allocates.

mod live;
mod playable;
mod routing;
mod voicing;

pub(crate) use self::live::Live;
pub(crate) use self::playable::Playable;
pub(crate) use self::routing::Routing;
