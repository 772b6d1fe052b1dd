//! How a seed sits in its beats, for the notes that are added between its own.

use super::Theme;
use super::rules::Weight;
use crate::time::{Metre, Ticks};

#[derive(Debug, Clone)]
pub(super) struct Groove {
    metre: Metre,
    /// Each place in a beat that has an onset, with how far from the grid the first there is played.
    feels: Vec<(Ticks, Ticks)>,
    /// How many onsets lie between the eighths.
    pub light_onsets: usize,
}

impl Groove {
    pub fn of(theme: &Theme) -> Self {
        let mut groove = Self { metre: theme.metre, feels: Vec::new(), light_onsets: 0 };
        for (index, onset) in theme.onsets.iter().enumerate() {
            let time = theme.step * onset.slot;
            let place = groove.place_in_beat(time);
            if groove.feels.iter().all(|&(known, _)| known != place) {
                groove.feels.push((place, theme.tones(index)[0].offset));
            }
            groove.light_onsets += usize::from(Weight::at(theme.metre, time) == Weight::Light);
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
