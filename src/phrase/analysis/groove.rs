//! How a seed sits in its beats, for the notes that are added between its own.

use super::accent::Accent;
use crate::time::{Metre, Ticks};

#[derive(Debug, Clone)]
pub(crate) struct Groove {
    metre: Metre,
    /// Each place in a beat that has an onset, with how far from the grid the first there is played.
    feels: Vec<(Ticks, Ticks)>,
    /// How many onsets lie between the eighths.
    pub light_onsets: usize,
}

impl Groove {
    /// `onsets` gives the place of each on the grid, and how far from there it is played.
    pub fn new(metre: Metre, onsets: impl Iterator<Item = (Ticks, Ticks)>) -> Self {
        let mut groove = Self { metre, feels: Vec::new(), light_onsets: 0 };
        for (time, offset) in onsets {
            let place = groove.place_in_beat(time);
            if groove.feels.iter().all(|&(known, _)| known != place) {
                groove.feels.push((place, offset));
            }
            groove.light_onsets += usize::from(Accent::at(metre, time) == Accent::Light);
        }
        groove
    }

    pub fn feel_at(&self, time: Ticks) -> Ticks {
        let place = self.place_in_beat(time);
        self.feels.iter().find(|&&(known, _)| known == place).map_or(Ticks::ZERO, |&(_, feel)| feel)
    }

    fn place_in_beat(&self, time: Ticks) -> Ticks {
        time % self.metre.bar() % self.metre.beat()
    }
}
