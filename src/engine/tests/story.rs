//! What the host and the user did in a session, as facts that the promises can be checked against.

use crate::harmony::Chord;
use crate::midi::Key;
use crate::settings::Settings;
use crate::time::{Span, Ticks};

/// The phrase's time ran on unbroken: from a start, a seek, a wrap or a key to the next.
pub struct Pass {
    /// The ticks that were played.
    pub span: Span,
    pub loop_end: Ticks,
    pub key: Option<Key>,
    /// The chord that was played live under the key.
    pub chord: Option<Chord>,
    /// Those at its start.
    pub settings: Settings,
    pub changes: Vec<Change>,
    pub end_sample: u64,
    tempos: Vec<Tempo>,
}

/// The user moved a knob.
#[derive(Clone, Copy)]
pub struct Change {
    /// The first tick that had not been played.
    pub tick: Ticks,
    pub sample: u64,
    pub settings: Settings,
}

/// It holds from `sample`, at which the position is `position` and the next tick `first_tick`.
struct Tempo {
    first_tick: Ticks,
    sample: u64,
    position: f64,
    ticks_per_sample: f64,
}

impl Pass {
    pub fn start_sample(&self) -> u64 {
        self.tempos[0].sample
    }

    pub fn sample_of(&self, tick: Ticks) -> u64 {
        let tempo =
            &self.tempos[self.tempos.partition_point(|it| it.first_tick <= tick).max(1) - 1];
        tempo.sample + ((tick.0 as f64 - tempo.position) / tempo.ticks_per_sample).round() as u64
    }
}

pub struct Story {
    pub passes: Vec<Pass>,
    /// The samples of stops, seeks, wraps and changes of key, in order. Each ends every note.
    pub cuts: Vec<u64>,
    sample: u64,
    settings: Settings,
    /// The pass that is under way, and the position in it.
    current: Option<(Pass, f64)>,
}

impl Story {
    pub fn new(sample: u64, settings: Settings) -> Self {
        Self { passes: Vec::new(), cuts: Vec::new(), sample, settings, current: None }
    }

    /// Whether it is beyond doubt which ticks have been played, `ahead` ticks from now.
    pub fn is_between_ticks(&self, ahead: f64) -> bool {
        self.current.as_ref().is_none_or(|(_, now)| (0.3..0.7).contains(&(now + ahead).fract()))
    }

    pub fn sample(&self) -> u64 {
        self.sample
    }

    pub fn cut(&mut self) {
        self.cuts.push(self.sample);
    }

    pub fn stop(&mut self) {
        self.cut();
        let ended = self.current.take().map(|(pass, _)| Pass { end_sample: self.sample, ..pass });
        self.passes.extend(ended.filter(|pass| !pass.tempos.is_empty()));
    }

    /// The song plays from `position`, which after a wrap may be half a sample off its tick.
    pub fn play_song(&mut self, position: f64, looped: Option<Span>) {
        let loop_end = looped.map_or(Ticks::FOREVER, |looped| looped.end);
        let pass = Pass { loop_end, ..self.pass_from(position) };
        self.stop();
        self.current = Some((pass, position));
    }

    pub fn play_from_key(&mut self, key: Option<Key>, chord: Option<Chord>) {
        self.stop();
        self.current = key.map(|_| (Pass { key, chord, ..self.pass_from(0.0) }, 0.0));
    }

    fn pass_from(&self, position: f64) -> Pass {
        let start = Ticks(position.round() as i64);
        Pass {
            span: Span::new(start, start),
            loop_end: Ticks::FOREVER,

            key: None,
            chord: None,
            settings: self.settings,
            changes: Vec::new(),
            end_sample: self.sample,
            tempos: Vec::new(),
        }
    }

    pub fn change(&mut self, settings: Settings) {
        self.settings = settings;
        if let Some((pass, _)) = &mut self.current {
            pass.changes.push(Change { tick: pass.span.end, sample: self.sample, settings });
        }
    }

    pub fn advance(&mut self, samples: u32, ticks_per_sample: f64) {
        if let Some((pass, position)) = self.current.as_mut().filter(|_| samples > 0) {
            if pass.tempos.last().is_none_or(|it| it.ticks_per_sample != ticks_per_sample) {
                let (first_tick, sample) = (pass.span.end, self.sample);
                pass.tempos.push(Tempo {
                    first_tick,
                    sample,
                    position: *position,
                    ticks_per_sample,
                });
            }
            *position += f64::from(samples) * ticks_per_sample;
            let unplayed = Ticks((*position - ticks_per_sample / 2.0).ceil() as i64);
            pass.span.end = unplayed.min(pass.loop_end);
        }
        self.sample += u64::from(samples);
    }
}
