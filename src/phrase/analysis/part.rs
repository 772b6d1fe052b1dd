//! Which part a seed plays: drums, bass, melody or chords.

use super::theme::Theme;

/// A line is a bass line if most of its notes are below this key.
const ABOVE_THE_BASS: i64 = 53;

/// A single line that reaches below this key is a bass line.
const HIGHEST_BASS: i64 = 48;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Drums,
    Bass,
    Melody,
    Chords,
}

impl Part {
    pub fn of(theme: &Theme) -> Self {
        let (onsets, tones) = (theme.onsets.len(), theme.all_tones().count());
        let is_low = |&onset: &usize| {
            theme.cents(theme.tones(onset)[0].degree, 0).nearest_key() < ABOVE_THE_BASS
        };
        if !theme.instrument.is_pitched() {
            Self::Drums
        } else if (0..onsets).filter(is_low).count() * 2 > onsets && tones < onsets * 2 {
            Self::Bass
        } else if tones * 2 >= onsets * 3 {
            Self::Chords
        } else {
            Self::Melody
        }
    }

    /// Whether Fit may move a whole theme as a bass: it has one note at a time, and goes down to
    /// the key `lowest`, as it sounds after Transpose.
    pub fn moves_as_a_bass(theme: &Theme, lowest: i64) -> bool {
        lowest < HIGHEST_BASS && theme.all_tones().count() == theme.onsets.len()
    }
}
