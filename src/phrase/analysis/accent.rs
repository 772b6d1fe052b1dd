//! How strong a place in the bar is.

use crate::time::{Metre, Ticks};

/// The lightest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Accent {
    Light,
    /// On an eighth between the beats.
    Offbeat,
    Beat,
    Downbeat,
}

impl Accent {
    pub fn at(metre: Metre, time: Ticks) -> Self {
        if time.is_on(metre.bar()) {
            Self::Downbeat
        } else if metre.is_a_beat(time) {
            Self::Beat
        } else if (time % metre.bar()).is_on(Ticks::EIGHTH) {
            Self::Offbeat
        } else {
            Self::Light
        }
    }
}
