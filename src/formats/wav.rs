//! A score as Preview plays it: mono, 16 bits, 44.1 kHz.

use std::collections::VecDeque;
use std::io::Cursor;

use super::{Sheet, Tempo};
use crate::expression::{Curve, Move};
use crate::midi::Expression;
use crate::score::Sound;
use crate::time::Ticks;
use crate::voice::{Synth, Timbre};

const SAMPLE_RATE: u32 = 44_100;
const MAX_MINUTES: f64 = 60.0;
const BLOCK: usize = 1024;
/// A decibel under full scale.
const LOUDEST: f32 = 0.89;

/// Why a score cannot be written as audio.
#[derive(Debug, thiserror::Error)]
pub(crate) enum WavError {
    #[error("the audio would last {minutes:.0} minutes, past the limit of {MAX_MINUTES}")]
    TooLong { minutes: f64 },
    #[error(transparent)]
    Encoder(#[from] hound::Error),
}

/// The whole score, and then whatever still rings.
pub(crate) fn write(sheet: &Sheet) -> Result<Vec<u8>, WavError> {
    let tempo_map = TempoMap::new(sheet);
    let minutes = tempo_map.seconds(sheet.score.length) / 60.0;
    if minutes > MAX_MINUTES {
        return Err(WavError::TooLong { minutes: minutes.ceil() });
    }
    let parts = sheet.parts.iter().map(|(timbre, score)| (*timbre, score));
    let parts =
        Vec::from_iter(parts.chain(sheet.parts.is_empty().then_some((Timbre::Keys, sheet.score))));
    let record = |gain| {
        let players = parts
            .iter()
            .map(|&(timbre, score)| Player::new(timbre, &Sheet { score, ..*sheet }, &tempo_map));
        mix(players.collect(), tempo_map.sample(sheet.score.length), gain)
    };
    // Turning it all down distorts nothing, as a limiter would.
    let (bytes, peak) = record(1.0)?;
    Ok(if peak > LOUDEST { record(LOUDEST / peak)?.0 } else { bytes })
}

/// Returns the file, and its highest level before the `gain`.
fn mix(mut players: Vec<Player>, length: usize, gain: f32) -> hound::Result<(Vec<u8>, f32)> {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: SAMPLE_RATE,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut bytes = Cursor::new(Vec::new());
    let (mut writer, mut now, mut peak) = (hound::WavWriter::new(&mut bytes, spec)?, 0, 0.0);
    while now < length || players.iter().any(|it| !it.synth.is_silent()) {
        let block = &mut [0.0; BLOCK][..if now < length { BLOCK.min(length - now) } else { BLOCK }];
        players.iter_mut().for_each(|it| it.add_to(block, now));
        let mut writer = writer.get_i16_writer(block.len() as u32);
        for level in &*block {
            peak = level.abs().max(peak);
            writer.write_sample((level * gain * f32::from(i16::MAX)) as i16);
        }
        writer.flush()?;
        now += block.len();
    }
    writer.finalize()?;
    Ok((bytes.into_inner(), peak))
}

enum Action {
    Release(Sound),
    Move(Move),
    Strike(Sound),
}

/// One part's synth, and what it has yet to play, by sample.
struct Player {
    timbre: Timbre,
    synth: Synth,
    actions: VecDeque<(usize, Action)>,
}

impl Player {
    fn new(timbre: Timbre, sheet: &Sheet, tempo_map: &TempoMap) -> Self {
        let releases = sheet.sounds().map(|it| (it.end(), Action::Release(it)));
        let strikes = sheet.sounds().map(|it| (it.start, Action::Strike(it)));
        let moves = sheet.score.moves.iter().map(|&it| (it.at, Action::Move(it)));
        // Of those at one time, the kinds stay in this order.
        let mut actions = Vec::from_iter(releases.chain(strikes).chain(moves));
        actions.sort_by_key(|&(at, _)| at);
        let actions = actions.into_iter().map(|(at, it)| (tempo_map.sample(at), it)).collect();
        Self { timbre, synth: Synth::new(SAMPLE_RATE as f32), actions }
    }

    /// `block` starts at sample `now`.
    fn add_to(&mut self, block: &mut [f32], now: usize) {
        let mut from = 0;
        while let Some((at, action)) = self.actions.pop_front_if(|it| it.0 < now + block.len()) {
            self.synth.add_to(&mut block[from..at - now]);
            from = at - now;
            self.act(action);
        }
        self.synth.add_to(&mut block[from..]);
    }

    fn act(&mut self, action: Action) {
        match action {
            Action::Release(it) => self.synth.release((it.channel, it.pitch.key)),
            Action::Strike(Sound { channel, pitch, velocity, .. }) => {
                self.synth.strike(self.timbre, (channel, pitch.key), velocity);
                self.synth.tune((channel, pitch.key), f32::from(pitch.detune) / 100.0);
            }
            Action::Move(Move {
                channel,
                curve: Curve::OfKey(key, Expression::Tuning),
                level,
                ..
            }) => {
                self.synth.tune((channel, key), level.get());
            }
            Action::Move(Move { channel, curve, level, .. }) => {
                curve.control(level).into_iter().for_each(|it| self.synth.control(channel, it));
            }
        }
    }
}

/// Each tempo, with the tick and the second at which it starts.
struct TempoMap(Vec<(Ticks, f64, Tempo)>);

impl TempoMap {
    fn new(sheet: &Sheet) -> Self {
        let mut tempo_map = Self(vec![(Ticks::ZERO, 0.0, sheet.tempo)]);
        for (at, tempo) in sheet.tempos().skip(1) {
            tempo_map.0.push((at, tempo_map.seconds(at), tempo));
        }
        tempo_map
    }

    fn seconds(&self, at: Ticks) -> f64 {
        let (from, seconds, tempo) = self.0[self.0.partition_point(|it| it.0 <= at).max(1) - 1];
        seconds + tempo.seconds(at - from)
    }

    fn sample(&self, at: Ticks) -> usize {
        (self.seconds(at) * f64::from(SAMPLE_RATE)).round() as usize
    }
}
