//! The keys that a drummer may play: the seed's own, and on channel 10 those of General MIDI too.
//! Elsewhere a key that the seed lacks may be any sample, or none.

use std::cmp::Reverse;

use super::instrument::{KeyMap, Piece};
use super::palette::Semitones;
use super::theme::Theme;
use super::tone::Tone;
use crate::midi::{Channel, Velocity};

#[derive(Debug, Clone)]
pub(crate) struct Kit {
    pub kick: Option<Semitones>,
    /// One that can be played softly and fast, as a clap or a side stick cannot.
    pub snare: Option<Semitones>,
    /// Highest first.
    pub toms: Vec<Semitones>,
    /// What keeps the time: a hi-hat or a ride, or else the piece that is struck most.
    pub timekeeper: Semitones,
    pub open_hat: Option<Semitones>,
    pub pedal: Option<Semitones>,
    pub crash: Option<Semitones>,
    /// The keys of the seed, the most played first.
    pub own: Vec<Semitones>,
    /// The velocity of the seed's hardest hits.
    pub accent: Velocity,
}

impl Kit {
    pub const PEDAL: Semitones = 44;
    pub const CRASHES: [Semitones; 4] = [49, 52, 55, 57];
    pub const OPEN_HATS: [Semitones; 2] = [46, 26];

    pub fn of(theme: &Theme) -> Self {
        let mut counts = [0_usize; 128];
        for tone in theme.all_tones() {
            counts[theme.cents(tone.degree, 0).nearest_key().clamp(0, 127) as usize] += 1;
        }
        let mut own = Vec::from_iter((0..128).filter(|&key| counts[key as usize] > 0));
        own.sort_by_key(|&key| Reverse(counts[key as usize]));
        let is_general = theme.all_tones().all(|it| it.channel == Channel::DRUMS);
        let first_of = |keys: &[Semitones]| {
            let own = own.iter().copied().find(|it| keys.contains(it));
            own.filter(|_| theme.key_map != KeyMap::Lane).or(is_general.then_some(keys[0]))
        };
        let mut toms =
            Vec::from_iter(own.iter().copied().filter(|&it| theme.piece(it) == Piece::Tom));
        toms.extend([48, 45, 43].into_iter().filter(|_| is_general).skip(toms.len() * 2).take(3));
        toms.sort_unstable_by_key(|&key| Reverse(key));
        toms.dedup();
        let keeps_time =
            |key: &&Semitones| theme.piece(**key) == Piece::Hat && **key != Self::PEDAL;
        let is_unknown = |key: &&Semitones| theme.piece(**key) == Piece::Other;
        let timekeeper =
            own.iter().find(keeps_time).or(own.iter().find(is_unknown)).or(own.first());
        let accent = theme.all_tones().map(|it| it.velocity).max().unwrap_or(Velocity::DEFAULT);
        Self {
            kick: first_of(&[36, 35]),
            snare: first_of(&[38, 40]),
            toms,
            timekeeper: timekeeper.copied().unwrap_or(0),
            open_hat: first_of(&Self::OPEN_HATS),
            pedal: first_of(&[Self::PEDAL]).filter(|it| own.contains(it)),
            crash: first_of(&Self::CRASHES),
            accent,
            own,
        }
    }
}

impl Theme {
    /// Whether every beat has a kick.
    pub fn has_four_on_the_floor(&self) -> bool {
        let is_a_kick =
            |it: &Tone| self.piece(self.cents(it.degree, 0).nearest_key()) == Piece::Kick;
        let has_one = |&onset: &usize| {
            self.metre.is_a_beat(self.step * self.onsets[onset].slot)
                && self.tones(onset).iter().any(is_a_kick)
        };
        (0..self.onsets.len()).filter(has_one).count() as i64 >= self.length / self.metre.beat()
    }
}
