//! What each part keeps to, and how the systems alone tell the parts apart.

use std::ops::RangeInclusive;

use super::palette::Semitones;
use super::theme::Theme;
use crate::capture::Part;
use crate::time::Ticks;

/// For the systems alone, a line is a bass line if most of its notes are below this key.
const ABOVE_THE_BASS: i64 = 53;

/// A single line that reaches below this key is a bass line, and close notes there make mud.
const C3: Semitones = 48;

/// A bass guitar's lowest string, and the top of the register that it supports a band in.
const BASS: RangeInclusive<Semitones> = 28..=55;

/// Whether two pitches that sound together are too close for how low they are.
pub(crate) fn make_mud(a: Semitones, b: Semitones) -> bool {
    a.min(b) < C3 && (1..=5).contains(&(a - b).abs())
}

impl Part {
    /// Where a player stays whose part goes from `low` to `high`, within `spread` of that.
    pub(crate) fn range(
        self,
        low: Semitones,
        high: Semitones,
        spread: u8,
    ) -> RangeInclusive<Semitones> {
        let (bottom, top) = match self {
            Self::Melody => (low - 2, high + 3),
            Self::Bass => {
                ((low - 4).max(low.min(*BASS.start())), high.max((low + 17).min(*BASS.end())))
            }
            Self::Keys => (low - 5, high + 5),
            Self::Drums => return 0..=127,
        };
        bottom.max(low - i64::from(spread)).max(0)..=top.min(high + i64::from(spread)).min(127)
    }
}

impl Theme {
    /// Whose fills it gets. Plain goes by the seed alone.
    pub fn filled_as(&self) -> Part {
        let (onsets, tones) = (self.onsets.len(), self.all_tones().count());
        let is_low = |&onset: &usize| {
            self.cents(self.tones(onset)[0].degree, 0).nearest_key() < ABOVE_THE_BASS
        };
        if let Some(part) = self.part {
            part
        } else if !self.instrument.is_pitched() {
            Part::Drums
        } else if (0..onsets).filter(is_low).count() * 2 > onsets && tones < onsets * 2 {
            Part::Bass
        } else if tones * 2 >= onsets * 3 {
            Part::Keys
        } else {
            Part::Melody
        }
    }

    /// Where a melody's last line ends. Short notes at the very end lead on to the next line, unless
    /// they run into the tonic.
    pub fn line_ending(&self) -> Option<Ticks> {
        let (beat, last) =
            (self.metre.beat(), self.onsets.len().checked_sub(1).filter(|&it| it > 0)?);
        let (time, tone) =
            (|onset: usize| self.step * self.onsets[onset].slot, &self.tones(last)[0]);
        let is_the_tonic =
            self.cents(tone.degree, tone.accidental).class() == self.key.root.class();
        let mut earlier = (0..last).rev().take_while(|&it| time(it + 1) >= self.length - beat * 2);
        let before_a_breath = earlier.find(|&it| time(it + 1) - time(it) >= beat.scaled(3, 2));
        let is_a_pickup =
            time(last) >= self.length - beat && (before_a_breath.is_some() || !is_the_tonic);
        if is_a_pickup { before_a_breath.map(time) } else { Some(time(last)) }
    }

    /// Whether Fit may move it all as a bass: it has one note at a time, and goes down to the key
    /// `lowest`, as it sounds after Transpose.
    pub fn moves_as_a_bass(&self, lowest: Semitones) -> bool {
        let seems_one = || lowest < C3 && self.all_tones().count() == self.onsets.len();
        self.part.map_or_else(seems_one, |it| it == Part::Bass)
    }
}
