//! The transport and one track, with the ways in which real hosts are awkward.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::checker::Checker;
use super::{Block, Heard, Message, Moment, Processor, Setup, Take, Timed, Transport};
use crate::clip::{Metre, Note};

/// How the host goes round a loop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wrap {
    AtABlockEdge,
    /// It says nothing until the next block.
    InsideABlock,
    /// Inside a block, with a transport event.
    Announced,
    /// For a few samples it reports a position past the loop's end.
    Overshooting,
    /// It reports the loop, and plays on past its end.
    Never,
}

/// How true the position is that the host reports.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Report {
    Exact,
    /// As Ardour: to 1/1920 of a quarter note, and with the bar's start a bar late.
    Rounded,
    /// Up to so many quarter notes off, differently in each block.
    Jittery(f64),
    NoPosition,
    NoTempo,
    NoTransport,
}

pub struct Deck {
    pub sample_rate: f64,
    /// Their sizes, taken in turn.
    pub blocks: Vec<u32>,
    pub tempo: f64,
    /// What the tempo gains with each quarter note. It moves once a block.
    pub ramp: f64,
    pub looped: Option<(f64, f64)>,
    pub wrap: Wrap,
    pub report: Report,
    /// The most events that the host takes in a block.
    pub capacity: usize,
    /// Keep to the wall clock, as with a sound card.
    pub is_paced: bool,
    /// The left channel, if it is wanted.
    pub recording: Option<Vec<f32>>,
    metre: Metre,
    bar_line: f64,
    playing: bool,
    now: Moment,
    seconds: f64,
    block_count: usize,
    has_just_wrapped: bool,
    /// When pacing began, and at which sample.
    paced_from: Option<(Instant, u64)>,
    /// By song position, in order. Those before `unsent` have been passed.
    track: Vec<(f64, Message)>,
    unsent: f64,
    held: BTreeSet<(u8, u8)>,
    input: Vec<Timed>,
    checker: Checker,
}

impl Deck {
    pub fn new(setup: Setup) -> Self {
        Self {
            sample_rate: setup.sample_rate,
            blocks: vec![setup.largest_block],
            tempo: 120.0,
            ramp: 0.0,
            looped: None,
            wrap: Wrap::AtABlockEdge,
            report: Report::Exact,
            capacity: usize::MAX,
            is_paced: false,
            recording: None,
            metre: Metre(4, 4),
            bar_line: 0.0,
            playing: false,
            now: Moment::default(),
            seconds: 0.0,
            block_count: 0,
            has_just_wrapped: false,
            paced_from: None,
            track: Vec::new(),
            unsent: 0.0,
            held: BTreeSet::new(),
            input: Vec::new(),
            checker: Checker::default(),
        }
    }

    pub fn now(&self) -> Moment {
        self.now
    }

    /// How long a sample lasts, in quarter notes.
    pub fn sample(&self) -> f64 {
        self.tempo / 60.0 / self.sample_rate
    }

    /// `bar_line` is any bar line of the new metre.
    pub fn set_metre(&mut self, metre: Metre, bar_line: f64) {
        (self.metre, self.bar_line) = (metre, bar_line);
    }

    pub fn place(&mut self, notes: &[Note]) {
        self.cue(notes.iter().flat_map(|note| {
            let Note { channel, key, velocity, .. } = *note;
            [
                (note.start, Message::On { channel, key, velocity }),
                (note.end(), Message::Off { channel, key }),
            ]
        }));
    }

    /// Each is sent whenever the song passes its position.
    pub fn cue(&mut self, messages: impl IntoIterator<Item = (f64, Message)>) {
        // To the tick, so that a note's end meets the next one's start exactly.
        let tick = |position: f64| (position * 960_000.0).round() as i64;
        self.track.extend(messages);
        self.track.sort_by_key(|(at, message)| (tick(*at), matches!(message, Message::On { .. })));
    }

    pub fn clear_track(&mut self) {
        self.track.clear();
    }

    /// On the first sample of the next block.
    pub fn send(&mut self, message: Message) {
        self.input.push((0, message));
    }

    pub fn seek(&mut self, position: f64) {
        self.jump(0, position);
        self.now.position = position;
        self.seconds = position * 60.0 / self.tempo;
    }

    fn jump(&mut self, sample: u32, position: f64) {
        let held = std::mem::take(&mut self.held).into_iter();
        self.input.extend(held.map(|(channel, key)| (sample, Message::Off { channel, key })));
        self.unsent = position;
    }

    /// Rolls on for so many quarter notes.
    pub fn play(&mut self, processor: &mut dyn Processor, quarters: f64) {
        self.playing = true;
        self.run(processor, quarters);
    }

    /// Lets so many quarter notes go by with the transport stopped.
    pub fn idle(&mut self, processor: &mut dyn Processor, quarters: f64) {
        if std::mem::take(&mut self.playing) {
            self.jump(0, self.now.position);
        }
        self.run(processor, quarters);
    }

    /// Stops, checks that no note is stuck, and returns all that was sent since the last take.
    pub fn stop(&mut self, processor: &mut dyn Processor) -> Take {
        self.idle(processor, 2.0 * self.sample());
        assert_eq!(self.sounding(), [], "these notes are stuck");
        self.take()
    }

    pub fn sounding(&self) -> Vec<Heard> {
        self.checker.sounding()
    }

    pub fn take(&mut self) -> Take {
        self.checker.take()
    }

    fn run(&mut self, processor: &mut dyn Processor, quarters: f64) {
        let end = self.now.played + quarters;
        loop {
            let left = ((end - self.now.played) / self.sample()).round() as u32;
            if left == 0 {
                return;
            }
            self.block_count += 1;
            self.block(processor, left.min(self.blocks[self.block_count % self.blocks.len()]));
        }
    }

    fn block(&mut self, processor: &mut dyn Processor, mut samples: u32) {
        const OVERSHOOT: u32 = 3;
        let looped = self.looped.filter(|&(_, end)| {
            self.playing && self.now.position < end && self.wrap != Wrap::Never
        });
        let mut told = self.transport();
        if std::mem::take(&mut self.has_just_wrapped) && self.wrap == Wrap::Overshooting {
            samples = samples.min(OVERSHOOT);
            told.position = told.position.zip(looped).map(|(now, (start, end))| now + end - start);
        }
        let to_the_end = |(_, end): (f64, f64)| ((end - self.now.position) / self.sample()).round();
        let wraps_at = looped.map(to_the_end).map(|it| it as u32).filter(|&it| it <= samples);

        let before = self.now;
        let mut wrapped = None;
        self.advance(0, wraps_at.unwrap_or(samples));
        if let Some((at, (start, end))) = wraps_at.zip(looped) {
            self.now.position -= end - start;
            self.seconds = self.now.position * 60.0 / self.tempo;
            if at == samples || matches!(self.wrap, Wrap::AtABlockEdge | Wrap::Overshooting) {
                self.deliver(processor, at, told, |sample, speed| before.after(sample, speed));
                self.has_just_wrapped = true;
                return self.jump(0, start);
            }
            if self.wrap == Wrap::Announced {
                self.input.push((at, Message::Transport(self.transport())));
            }
            wrapped = Some((at, self.now));
            self.jump(at, start);
            self.advance(at, samples);
        }
        self.deliver(processor, samples, told, |sample, speed| match wrapped {
            Some((at, moment)) if sample >= at => moment.after(sample - at, speed),
            _ => before.after(sample, speed),
        });
        self.tempo += self.ramp * (self.now.played - before.played);
    }

    /// Moves on over some samples of the coming block, and gathers their input.
    fn advance(&mut self, from: u32, to: u32) {
        let (start, speed) = (self.now.position, self.sample());
        self.now = self.now.after(to - from, speed);
        if !self.playing {
            self.now.position = start;
            return;
        }
        self.seconds += f64::from(to - from) / self.sample_rate;
        let horizon = (self.now.position - speed / 2.0).max(self.unsent);
        let first = self.track.partition_point(|&(at, _)| at < self.unsent);
        for &(at, message) in self.track[first..].iter().take_while(|&&(at, _)| at < horizon) {
            let is_due = match message {
                Message::On { channel, key, velocity: 1.. } => {
                    self.held.insert((channel, key));
                    true
                }
                Message::Off { channel, key } => self.held.remove(&(channel, key)),
                _ => true,
            };
            let sample = (from + ((at - start) / speed).round() as u32).min(to - 1);
            self.input.extend(is_due.then_some((sample, message)));
        }
        self.unsent = horizon;
    }

    fn transport(&self) -> Transport {
        let (position, bar) = (self.now.position, self.metre.bar());
        let bars_begun = ((position + self.sample() / 2.0 - self.bar_line) / bar).floor();
        let exact = Transport {
            playing: self.playing,
            position: Some(position),
            seconds: self.seconds,
            tempo: Some(self.tempo),
            metre: self.metre,
            bar_start: self.bar_line + bars_begun * bar,
            looped: self.looped,
        };
        match self.report {
            Report::Exact | Report::NoTransport => exact,
            Report::Rounded => Transport {
                position: Some((position * 1920.0).round() / 1920.0),
                bar_start: 4.0 * (bars_begun + 1.0),
                ..exact
            },
            Report::Jittery(most) => {
                let wobble = (self.block_count as f64 * 2.399_963).sin();
                Transport { position: Some(position + most * wobble), ..exact }
            }
            Report::NoPosition => Transport { position: None, ..exact },
            Report::NoTempo => Transport { tempo: None, ..exact },
        }
    }

    fn deliver(
        &mut self,
        processor: &mut dyn Processor,
        samples: u32,
        told: Transport,
        moment: impl Fn(u32, f64) -> Moment,
    ) {
        if samples == 0 {
            return;
        }
        self.keep_pace(moment(0, 0.0).sample);
        // The plugin must overwrite whatever is in the buffers.
        let [mut left, mut right] = [(); 2].map(|()| vec![f32::NAN; samples as usize]);
        let mut output = Vec::new();
        processor.process(Block {
            transport: (self.report != Report::NoTransport).then_some(told),
            input: &self.input,
            output: &mut output,
            capacity: self.capacity,
            audio: [&mut left, &mut right],
        });
        self.input.clear();
        assert!(left.iter().chain(&right).all(|level| level.abs() <= 1.0), "the audio is junk");
        self.recording.iter_mut().for_each(|recording| recording.extend(&left));
        let speed = self.sample();
        self.checker.check(&output, samples, |sample| moment(sample, speed));
    }

    /// A sound card that was kept waiting drops the time that it lost, and never hurries after it.
    fn keep_pace(&mut self, sample: u64) {
        let now = Instant::now();
        let due = self.paced_from.map_or(now, |(began, first)| {
            began + Duration::from_secs_f64((sample - first) as f64 / self.sample_rate)
        });
        self.paced_from = self.is_paced.then_some((due.max(now), sample));
        if self.is_paced {
            std::thread::sleep(due.saturating_duration_since(now));
        }
    }
}

impl Moment {
    fn after(self, samples: u32, quarters_per_sample: f64) -> Self {
        let quarters = f64::from(samples) * quarters_per_sample;
        Self {
            sample: self.sample + u64::from(samples),
            position: self.position + quarters,
            played: self.played + quarters,
        }
    }
}
