//! All the ways in which a drum part differs from a pitched one.

use std::ops::RangeInclusive;

use super::accent::Accent;
use super::tone::Tone;
use crate::capture::is_a_lane;
use crate::midi::{Channel, Key, PlayedNote};
use crate::pitch::Cents;
use crate::time::{Metre, Ticks};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Instrument {
    Pitched,
    /// A key is a piece of the kit, and a hit has no length that can be heard.
    Drums,
}

impl Instrument {
    /// Whether keys are pitches, which have a scale and make chords.
    pub fn is_pitched(self) -> bool {
        self == Self::Pitched
    }

    /// Whether it is heard how long a note lasts.
    pub fn sustains(self) -> bool {
        self == Self::Pitched
    }

    /// How far a note moves when it is asked to move by `degrees`.
    pub fn interval(self, degrees: i64) -> i64 {
        match self {
            Self::Pitched => degrees,
            Self::Drums => 0,
        }
    }

    /// Spread says nothing about a kit, whose keys never change.
    pub fn range(self, spread: RangeInclusive<Cents>) -> RangeInclusive<Cents> {
        match self {
            Self::Pitched => spread,
            Self::Drums => Cents(i64::MIN)..=Cents(i64::MAX),
        }
    }

    /// What Rate = Auto means for a seed on a grid of `step`.
    pub fn auto_rate(self, step: Ticks) -> Ticks {
        let sixteenth =
            if step.is_triplet() { Ticks::SIXTEENTH.scaled(2, 3) } else { Ticks::SIXTEENTH };
        match self {
            Self::Pitched => sixteenth,
            // A roll takes no time from the hits after it, so it must be faster than they are.
            Self::Drums => sixteenth.min(step.scaled(1, 2)),
        }
    }

    /// Whether a note may be moved from its place, or left out. Beats hold a drum part's groove.
    pub fn may_leave(self, accent: Accent) -> bool {
        self == Self::Pitched || accent < Accent::Beat
    }

    /// Whether a part of the seed still grooves when it is moved so far within the bar.
    pub fn may_move_by(self, time: Ticks, metre: Metre) -> bool {
        match self {
            Self::Pitched => true,
            // The snare stays on the backbeat.
            Self::Drums => time.is_on(metre.beat() * 2),
        }
    }

    /// Whether `lower` goes on as it is when `top`, struck with it, takes an ornament.
    pub fn accompanies(self, lower: &Tone, top: &Tone, step: Ticks) -> bool {
        match self {
            Self::Pitched => lower.length > top.length + step,
            Self::Drums => true,
        }
    }
}

/// The pieces of the General MIDI kit that growth tells apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Piece {
    Kick,
    Snare,
    /// A hi-hat or a ride, which keeps the time.
    Hat,
    Tom,
    Other,
}

/// What a drum part's keys stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeyMap {
    GeneralMidi,
    /// A sampler's, where every key is the same hi-hat at another pitch.
    Lane,
}

impl KeyMap {
    pub fn of(notes: &[PlayedNote]) -> Self {
        let count = |key: &Key| notes.iter().filter(|it| it.key == *key).count();
        let has_one_key = notes.iter().all(|it| it.key == notes[0].key);
        let is_general = |it: &PlayedNote| it.channel == Channel::DRUMS;
        let is_a_lane = !notes.iter().all(is_general) && (has_one_key || is_a_lane(notes));
        let main = || (0..128).map(Key::clamped).max_by_key(count).map_or(0, Key::get);
        // A lane on the kit's own kick, snare or hi-hat is that piece.
        if is_a_lane && main() > 46 { Self::Lane } else { Self::GeneralMidi }
    }

    pub fn piece(self, key: i64) -> Piece {
        match key {
            _ if self == Self::Lane => Piece::Hat,
            35 | 36 => Piece::Kick,
            37..=40 => Piece::Snare,
            // Electronic kits send the edges of the hi-hat as 22 and 26.
            22 | 26 | 42 | 44 | 46 | 51 | 53 | 59 => Piece::Hat,
            41 | 43 | 45 | 47 | 48 | 50 => Piece::Tom,
            _ => Piece::Other,
        }
    }
}
