//! A score as the Preview voice plays it: mono, 16 bits, 44.1 kHz.

use std::io::Cursor;

use super::{Sheet, Tempo};
use crate::time::Ticks;
use crate::voice::MusicBox;

const SAMPLE_RATE: u32 = 44_100;
const MAX_MINUTES: f64 = 60.0;
const BLOCK: usize = 1024;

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
    Ok(render(sheet, &tempo_map)?)
}

fn render(sheet: &Sheet, tempo_map: &TempoMap) -> hound::Result<Vec<u8>> {
    let edges =
        sheet.sounds().flat_map(|sound| [(sound.start, true, sound), (sound.end(), false, sound)]);
    let mut edges: Vec<_> = edges.collect();
    edges.sort_by_key(|&(at, is_start, _)| (at, is_start));

    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: SAMPLE_RATE,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut bytes = Cursor::new(Vec::new());
    let mut recorder = Recorder {
        music_box: MusicBox::new(SAMPLE_RATE as f32),
        writer: hound::WavWriter::new(&mut bytes, spec)?,
    };
    // Voices on other channels may hold the same key, which rings until the last lets go.
    let mut holders = [0_usize; 128];
    for (at, is_start, sound) in edges {
        recorder.record_until(tempo_map.sample(at))?;
        let holders = &mut holders[sound.pitch.key.index()];
        if is_start {
            *holders += 1;
            recorder.music_box.strike(sound.pitch, sound.velocity);
        } else {
            *holders -= 1;
            if *holders == 0 {
                recorder.music_box.release(sound.pitch.key);
            }
        }
    }
    recorder.record_until(tempo_map.sample(sheet.score.length))?;
    while !recorder.music_box.is_silent() {
        recorder.record_until(recorder.recorded() + BLOCK)?;
    }
    recorder.finish()?;
    Ok(bytes.into_inner())
}

struct Recorder<'a> {
    music_box: MusicBox,
    writer: hound::WavWriter<&'a mut Cursor<Vec<u8>>>,
}

impl Recorder<'_> {
    fn finish(self) -> hound::Result<()> {
        self.writer.finalize()
    }

    fn recorded(&self) -> usize {
        self.writer.len() as usize
    }

    fn record_until(&mut self, sample: usize) -> hound::Result<()> {
        while self.recorded() < sample {
            let block = &mut [0.0; BLOCK][..BLOCK.min(sample - self.recorded())];
            self.music_box.render(block);
            let mut writer = self.writer.get_i16_writer(block.len() as u32);
            block.iter().for_each(|x| writer.write_sample((x * f32::from(i16::MAX)) as i16));
            writer.flush()?;
        }
        Ok(())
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
