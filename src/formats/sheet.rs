//! A score with the title, tempos, metres and controllers that a file holds beside it.

use std::fmt;
use std::str::FromStr;

use crate::midi::{Channel, Control};
use crate::score::{Score, Sound};
use crate::text::{fold, one_line};
use crate::time::{Metre, Ticks};
use crate::voice::Timbre;

/// Microseconds to the quarter note, within the three bytes that a MIDI file has for them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tempo(u32);

impl Tempo {
    const MINUTE: f64 = 60e6;

    pub fn from_micros(micros: u32) -> Option<Self> {
        (1..1 << 24).contains(&micros).then_some(Self(micros))
    }

    /// `None` below 3.6, which is the slowest that MIDI can say.
    pub fn from_bpm(bpm: f64) -> Option<Self> {
        Self::from_micros((Self::MINUTE / bpm) as u32)
    }

    pub fn micros(self) -> u32 {
        self.0
    }

    pub fn bpm(self) -> f64 {
        Self::MINUTE / f64::from(self.0)
    }

    pub fn seconds(self, ticks: Ticks) -> f64 {
        ticks.quarters() * f64::from(self.0) / 1e6
    }
}

impl Default for Tempo {
    fn default() -> Self {
        Self(500_000)
    }
}

impl fmt::Display for Tempo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bpm", (self.bpm() * 100.0).round() / 100.0)
    }
}

/// Text that is not a tempo in range.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("a tempo is from 4 to 10000 quarter notes a minute")]
pub(crate) struct ParseTempoError;

impl FromStr for Tempo {
    type Err = ParseTempoError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = fold(text).trim_end_matches("bpm").replace(',', ".");
        let bpm = number.parse().ok().filter(|bpm| (4.0..=10_000.0).contains(bpm));
        let bpm = bpm.filter(|_| !text.contains(crate::text::is_minus));
        bpm.and_then(Self::from_bpm).ok_or(ParseTempoError)
    }
}

/// Whether each voice has a track, or a staff, of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tracks {
    Merged,
    PerVoice,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Sheet<'a> {
    pub score: &'a Score,
    /// Any text at all: each format escapes it.
    pub title: &'a str,
    pub tempo: Tempo,
    pub tracks: Tracks,
    /// The General MIDI program of each voice, from 0. With none, the player chooses.
    pub programs: &'a [u8],
    /// Changes after the start, in order.
    pub tempo_changes: &'a [(Ticks, Tempo)],
    pub metre_changes: &'a [(Ticks, Metre)],
    /// The pedal, the wheels and the like, in order. Only a MIDI file holds them.
    pub controls: &'a [(Ticks, Channel, Control)],
    /// For audio: each part of the score alone, with what plays it. With none, keys play it all.
    pub parts: &'a [(Timbre, Score)],
}

impl<'a> Sheet<'a> {
    /// One track, in one tempo and one metre.
    pub fn new(score: &'a Score, title: &'a str, tempo: Tempo) -> Self {
        let tracks = Tracks::Merged;
        Self {
            score,
            title,
            tempo,
            tracks,
            programs: &[],
            tempo_changes: &[],
            metre_changes: &[],
            controls: &[],
            parts: &[],
        }
    }

    /// The title on one short line.
    pub(super) fn heading(&self) -> String {
        const LONGEST: usize = 120;
        let heading = one_line(&self.title.chars().take(LONGEST).collect::<String>());
        if heading.is_empty() { "Budwood".to_owned() } else { heading }
    }

    /// The sounds as a file holds them: one that was played early starts with the file, unless its
    /// key is struck again by then.
    pub(super) fn sounds(&self) -> impl Iterator<Item = Sound> {
        let sounds = &self.score.sounds;
        let is_overtaken = |index: usize, sound: &Sound| {
            let mut by_zero = sounds[index + 1..].iter().take_while(|it| it.start <= Ticks::ZERO);
            by_zero.any(|it| (it.channel, it.pitch.key) == (sound.channel, sound.pitch.key))
        };
        let kept = sounds
            .iter()
            .enumerate()
            .filter(move |&(index, it)| it.start >= Ticks::ZERO || !is_overtaken(index, it));
        kept.map(|(_, &sound)| {
            let start = sound.start.max(Ticks::ZERO);
            Sound { start, length: (sound.end() - start).max(Ticks::ONE), ..sound }
        })
    }

    /// The voices that have a note or a program, in order.
    pub(super) fn voices(&self) -> Vec<usize> {
        let sounding = self.score.sounds.iter().map(|sound| sound.voice);
        let voices: std::collections::BTreeSet<_> =
            (0..self.programs.len()).chain(sounding).collect();
        voices.into_iter().collect()
    }

    /// Each tempo that holds somewhere in the score, from its start.
    pub(super) fn tempos(&self) -> impl Iterator<Item = (Ticks, Tempo)> {
        self.in_force(self.tempo, self.tempo_changes)
    }

    pub(super) fn metres(&self) -> impl Iterator<Item = (Ticks, Metre)> {
        self.in_force(self.score.metre, self.metre_changes)
    }

    fn in_force<T: Copy>(
        &self,
        first: T,
        later: &[(Ticks, T)],
    ) -> impl Iterator<Item = (Ticks, T)> {
        let later = later.iter().copied().take_while(|&(at, _)| at < self.score.length);
        std::iter::once((Ticks::ZERO, first)).chain(later)
    }
}
