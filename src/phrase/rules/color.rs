//! The colours of a note that say which rules may go on it: its weight in the bar, and whether it
//! ends a line. Its place in the chord is [`Layout::is_a_chord_tone`].

use crate::phrase::layout::Layout;
use crate::phrase::leaf::Leaf;
use crate::time::{Metre, Ticks};

/// The lightest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::phrase) enum Weight {
    Light,
    /// On an eighth between the beats.
    Offbeat,
    Beat,
    Downbeat,
}

impl Weight {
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

impl Layout<'_> {
    pub(super) fn weight(&self, leaf: &Leaf) -> Weight {
        Weight::at(self.theme.metre, leaf.unpushed())
    }

    /// Whether a breath follows it.
    pub(super) fn ends_a_line(&self, leaf: &Leaf) -> bool {
        leaf.gap - self.top_length(leaf) >= self.theme.metre.beat().scaled(3, 4)
    }

    /// Whether the ear dwells on it, so that it must be a tone of its chord.
    pub(super) fn is_exposed(&self, leaf: &Leaf) -> bool {
        self.weight(leaf) == Weight::Downbeat
            || self.held(leaf) > Ticks::EIGHTH
            || self.ends_a_line(leaf)
    }
}
