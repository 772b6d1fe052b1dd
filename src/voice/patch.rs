//! How each instrument sounds, and each piece of the kit. Times are in seconds, and a level falls
//! to 1/e in its time.

use super::Timbre;
use crate::midi::Key;

pub(super) const HARMONICS: usize = 8;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Patch {
    pub tone: Tone,
    pub noise: Noise,
    pub attack: f64,
    /// `None` for a drum, which rings on when its key is let go.
    pub release: Option<f64>,
    pub is_a_hi_hat: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tone {
    pub level: f64,
    pub hertz: f64,
    /// The share of each, from the fundamental, at the hardest strike.
    pub harmonics: [f64; HARMONICS],
    pub decay: f64,
    /// The share of the level that lasts while the key is held.
    pub sustain: f64,
    /// The upper harmonics fade in this time, down to this share of their brightness.
    pub mellowing: (f64, f64),
    /// A drum's head starts sharp by this share of its pitch, and settles in this time.
    pub drop: (f64, f64),
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Noise {
    pub level: f64,
    /// The middle of its band, and how narrow that is.
    pub hertz: f64,
    pub q: f64,
    pub decay: f64,
}

impl Patch {
    pub fn of(timbre: Timbre, key: Key) -> Self {
        let octaves = (f64::from(key.get()) - 69.0) / 12.0;
        let pitched = |attack, release, tone| Self {
            tone: Tone { hertz: 440.0 * octaves.exp2(), ..tone },
            attack,
            release: Some(release),
            ..Self::default()
        };
        let tone = |level, harmonics, decay, sustain, mellowing| Tone {
            level,
            harmonics,
            decay,
            sustain,
            mellowing,
            ..Tone::default()
        };
        match timbre {
            // A reed, between a saw and a square.
            Timbre::Lead => {
                let harmonics = [1.0, 0.4, 0.33, 0.15, 0.16, 0.07, 0.08, 0.03];
                pitched(0.008, 0.045, tone(0.21, harmonics, 0.25, 0.7, (0.3, 0.9)))
            }
            // A plucked string, with enough over its fundamental for small speakers.
            Timbre::Bass => {
                let harmonics = [1.0, 0.62, 0.42, 0.28, 0.2, 0.14, 0.1, 0.07];
                pitched(0.005, 0.025, tone(0.27, harmonics, 0.5, 0.5, (0.2, 0.75)))
            }
            // An electric piano, whose short tines ring for less long. A pad is still heard at its end.
            Timbre::Keys | Timbre::Unknown => {
                let harmonics = [1.0, 0.45, 0.2, 0.16, 0.05, 0.04, 0.05, 0.0];
                let decay = 0.7 * (-octaves / 3.0).exp2();
                pitched(0.003, 0.06, tone(0.17, harmonics, decay, 0.2, (0.4, 0.6)))
            }
            Timbre::Kit => Self::piece(key.get()),
            Timbre::Hats => Self::hi_hat(7500.0 * (octaves / 4.0).exp2(), 0.022),
        }
    }

    /// By General MIDI's keys. Any other is a small drum, tuned by its key.
    fn piece(key: u8) -> Self {
        let semitones_over = |lowest: u8| ((f64::from(key) - f64::from(lowest)) / 12.0).exp2();
        match key {
            35 | 36 => Self::head(0.5, 52.0, 0.09, (2.2, 0.018)).with(0.05, 2500.0, 0.7, 0.006),
            38 | 40 => Self::head(0.22, 185.0, 0.04, (0.4, 0.01)).with(0.11, 3200.0, 0.45, 0.06),
            37 | 75..=77 => {
                Self::head(0.2, 820.0, 0.012, (0.1, 0.004)).with(0.06, 2400.0, 1.5, 0.008)
            }
            39 => Self::rattle(0.13, 1400.0, 1.0, 0.045),
            22 | 42 | 44 => Self::hi_hat(8500.0, 0.022),
            26 | 46 => Self::hi_hat(8000.0, 0.15),
            41 | 43 | 45 | 47 | 48 | 50 => {
                Self::head(0.34, 82.0 * semitones_over(41).powf(1.6), 0.12, (0.5, 0.03))
                    .with(0.03, 1800.0, 0.7, 0.012)
            }
            49 | 52 | 55 | 57 => Self::rattle(0.06, 6000.0, 0.7, 0.42),
            51 | 53 | 59 => Self::rattle(0.035, 6200.0, 3.0, 0.2),
            54 | 69 | 70 | 82 => Self { attack: 0.006, ..Self::rattle(0.04, 6500.0, 1.5, 0.035) },
            _ => Self::head(
                0.24,
                (330.0 / semitones_over(60)).clamp(110.0, 660.0),
                0.05,
                (0.2, 0.008),
            )
            .with(0.03, 2000.0, 0.8, 0.008),
        }
    }

    fn head(level: f64, hertz: f64, decay: f64, drop: (f64, f64)) -> Self {
        let harmonics = [1.0, 0.15, 0.05, 0.0, 0.0, 0.0, 0.0, 0.0];
        let mellowing = (decay, 0.3);
        let tone = Tone { level, hertz, harmonics, decay, sustain: 0.0, mellowing, drop };
        Self { tone, attack: 0.0005, ..Self::default() }
    }

    fn rattle(level: f64, hertz: f64, q: f64, decay: f64) -> Self {
        Self { attack: 0.0005, ..Self::default() }.with(level, hertz, q, decay)
    }

    fn hi_hat(hertz: f64, decay: f64) -> Self {
        Self { is_a_hi_hat: true, ..Self::rattle(0.055, hertz, 1.6, decay) }
    }

    fn with(self, level: f64, hertz: f64, q: f64, decay: f64) -> Self {
        Self { noise: Noise { level, hertz, q, decay }, ..self }
    }
}
