//! Follows the host's position, tempo, metre and loop, and knows no notes. Audio thread.
//!
//! Hosts round their position, jitter, overshoot loops and wrap in the middle of a block. So the
//! clock counts for itself, lets the host correct it, and calls it a jump only when the two are
//! more than a block apart.

use super::ruler::Ruler;
use crate::time::{Bars, Metre, Span, Ticks};

/// What a host says at the start of a block, with positions in quarter notes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Transport {
    pub playing: bool,
    pub position: Option<f64>,
    pub seconds: Option<f64>,
    pub tempo: Option<f64>,
    pub metre: Option<Metre>,
    pub bar_start: Option<f64>,
    pub looped: Option<(f64, f64)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Motion {
    Steady,
    /// The metre or the loop is another.
    Changed,
    /// It has started, or is somewhere else.
    Jumped {
        /// The end of the loop, if the host has played on past it.
        overran: Option<Ticks>,
    },
    Stopped,
}

#[derive(Debug, Default)]
pub(super) struct Clock {
    pub ruler: Ruler,
    pub rolling: bool,
    pub bars: Bars,
    /// The loop, while the position is before its end.
    pub looped: Option<Span>,
    sample_rate: f64,
    /// The most samples that the host may put in a block, and the most that it has.
    declared_block: u32,
    pub largest_block: u32,
    previous_block: u32,
    /// For how many samples the host has seemed to be a part of a block ahead.
    ahead_for: u32,
    /// The last position that may have been rounded, and the samples since.
    rounded: (f64, u32),
    /// Samples since the last wrap.
    since_wrap: u32,
    /// The bar lines at the loop's start may not be those at its end.
    metre_changed: bool,
    bars_in_doubt: bool,
    /// The host has given a bar's start that Ardour would not.
    knows_its_bars: bool,
    /// The bars that the last jump went back over, with no loop reported.
    went_back: Option<Span>,
    /// The same, if the jump before it did so too. Only listening goes by it: the host does not say
    /// when it leaves such a loop, so playing cannot wrap ahead of it.
    pub unreported_loop: Option<Span>,
}

const TICKS_PER_QUARTER: f64 = Ticks::QUARTER.0 as f64;
pub(super) const DEFAULT_TEMPO: f64 = 120.0;
/// Jitter of this many ticks is no jump, however small the blocks.
const JITTER: f64 = 20.0;

/// `None` for a number that no song can reach.
fn in_ticks(quarters: f64) -> Option<f64> {
    Some(quarters * TICKS_PER_QUARTER).filter(|ticks| ticks.abs() < Ticks::FOREVER.0 as f64 / 256.0)
}

fn whole(ticks: f64) -> Ticks {
    Ticks(ticks.round() as i64)
}

/// Ardour gives four quarters for each bar begun, whatever the metre.
fn ardours_bar_start(position: Ticks, metre: Metre) -> Ticks {
    Ticks::WHOLE * (position / metre.bar() + 1)
}

/// Near a bar line, rounding leaves it in doubt.
fn gives_a_true_bar_start(transport: &Transport) -> bool {
    let [now, line] = [transport.position, transport.bar_start].map(|it| in_ticks(it?).map(whole));
    now.zip(line).zip(transport.metre).is_some_and(|((now, line), metre)| {
        let near = [now - Ticks::SIXTY_FOURTH, now + Ticks::SIXTY_FOURTH];
        let bar = Span::new(line, line + metre.bar());
        near.into_iter().all(|it| bar.contains(it) && line != ardours_bar_start(it, metre))
    })
}

impl Clock {
    pub fn new(sample_rate: f64, declared_block: u32) -> Self {
        Self { sample_rate, declared_block, since_wrap: u32::MAX, ..Self::default() }
    }

    /// Takes the tempo, whoever sets the position. Returns how far apart two positions may be, in
    /// ticks, and still be the same.
    pub fn begin(&mut self, transport: &Transport, samples: u32) -> f64 {
        let tempo = transport
            .tempo
            .filter(|tempo| *tempo > 0.0)
            .map_or(DEFAULT_TEMPO, |tempo| tempo.clamp(1.0, 10_000.0));
        let speed = tempo * TICKS_PER_QUARTER / (60.0 * self.sample_rate);
        let fastest = speed.max(std::mem::replace(&mut self.ruler.ticks_per_sample, speed));
        self.largest_block = self.largest_block.max(samples);
        f64::from(self.host_block()) * fastest + JITTER
    }

    /// Automation splits the blocks that we see, and some hosts declare far more than they use.
    fn host_block(&self) -> u32 {
        self.declared_block.min(4096).max(self.largest_block)
    }

    pub fn end(&mut self, samples: u32) {
        if self.rolling {
            self.ruler.advance(samples);
        }
        self.previous_block = samples;
        self.since_wrap = self.since_wrap.saturating_add(samples);
        self.rounded.1 = self.rounded.1.saturating_add(samples);
    }

    /// Starts the clock's own count, with a bar line at `position`.
    pub fn start(&mut self, sample: u32, position: Ticks, metre: Metre) {
        self.ruler.place(sample, position.0 as f64);
        (self.rolling, self.bars) = (true, Bars::through(position, metre));
        (self.looped, self.unreported_loop) = (None, None);
    }

    pub fn stop(&mut self) -> Motion {
        if std::mem::take(&mut self.rolling) { Motion::Stopped } else { Motion::Steady }
    }

    /// Counts on by itself, and takes only the metre from the host.
    pub fn run_free(&mut self, transport: &Transport) -> Motion {
        let metre = transport.metre.unwrap_or_default();
        if !self.rolling || metre == self.bars.metre {
            return Motion::Steady;
        }
        self.bars = Bars::through(self.bars.bar_at(self.ruler.nearest(0)).start, metre);
        Motion::Changed
    }

    pub fn follow(&mut self, transport: &Transport, tolerance: f64) -> Motion {
        let told = transport.position.and_then(in_ticks);
        if !self.knows_its_bars && gives_a_true_bar_start(transport) {
            (self.knows_its_bars, self.bars_in_doubt) = (true, true);
        }
        if !transport.playing {
            self.ruler.start = told.unwrap_or(0.0);
            return self.stop();
        }
        let looped = transport.looped.and_then(|(start, end)| {
            Some(Span::new(whole(in_ticks(start)?), whole(in_ticks(end)?)))
        });
        let looped = looped.filter(|looped| told.is_some() && looped.length() >= Ticks::SIXTEENTH);
        let exact = told.map(|told| self.unrounded(told, transport));
        let jumped = match exact {
            _ if !self.rolling => true,
            Some(exact) => !self.agree(exact, looped, tolerance),
            None => false,
        };
        let mut overran = None;
        if jumped {
            let from = self.ruler.nearest(0);
            self.ruler.start = exact.map_or(0.0, |(position, _)| position);
            let back = self.bars_gone_back(from).filter(|_| self.rolling && looped.is_none());
            self.unreported_loop =
                std::mem::replace(&mut self.went_back, back).filter(|&it| Some(it) == back);
            let just_wrapped =
                self.rolling && self.looped == looped && self.since_wrap <= 3 * self.host_block();
            overran = self.looped.map(|looped| looped.end).filter(|end| {
                just_wrapped && (0.0..3.0 * tolerance).contains(&(self.ruler.start - end.0 as f64))
            });
            self.rolling = true;
            (self.ahead_for, self.since_wrap) = (0, u32::MAX);
        }

        let before = (self.bars, self.looped);
        // Once inside, a position that has just passed the end is about to wrap.
        self.looped = looped.filter(|&looped| {
            self.ruler.nearest(0) < looped.end || (!jumped && before.1 == Some(looped))
        });
        let metre = transport.metre.unwrap_or(self.bars.metre);
        if jumped || self.bars_in_doubt || metre != self.bars.metre {
            let changes_here = !jumped && !self.bars_in_doubt;
            self.bars = self.find_bars(transport, metre, changes_here.then(|| whole(tolerance)));
            (self.metre_changed, self.bars_in_doubt) = (changes_here, false);
        }
        match () {
            () if jumped => Motion::Jumped { overran },
            () if before != (self.bars, self.looped) => Motion::Changed,
            () => Motion::Steady,
        }
    }

    /// The bars between the position and `from`, if both are on bar lines and `from` is the later.
    fn bars_gone_back(&self, from: Ticks) -> Option<Span> {
        let line = |position: Ticks| {
            let line = self.bars.bar_at(position + Ticks::SIXTY_FOURTH).start;
            (position - line <= Ticks::SIXTY_FOURTH).then_some(line)
        };
        let (start, end) = (line(self.ruler.nearest(0))?, line(from)?);
        (start < end).then(|| Span::new(start, end))
    }

    /// The host's position, and how far it may be from the truth. Some hosts round it to 1/1920 of
    /// a quarter, which is several samples, and at a steady tempo their time in seconds tells more.
    fn unrounded(&mut self, told: f64, transport: &Transport) -> (f64, f64) {
        const ROUNDING: f64 = 0.25;
        let halves = told * 2.0;
        if (halves - (halves + 0.5_f64.copysign(halves)) as i64 as f64).abs() <= 1e-5 {
            self.rounded = (told, 0);
        }
        // Where automation splits a block, the framework counts on from the rounded position.
        let (position, since) = self.rounded;
        let counted_on = position + f64::from(since) * self.ruler.ticks_per_sample;
        if since >= self.host_block() || (told - counted_on).abs() > 1e-5 {
            return (told, 0.0);
        }
        let counted = transport
            .seconds
            .map(|seconds| seconds * self.sample_rate * self.ruler.ticks_per_sample);
        match counted.filter(|counted| (counted - told).abs() <= ROUNDING + 1e-5) {
            Some(counted) => (counted, 0.0),
            None => (told, ROUNDING),
        }
    }

    /// Corrects the count by the host's position, or says that the host has jumped.
    fn agree(
        &mut self,
        (mut told, doubt): (f64, f64),
        looped: Option<Span>,
        tolerance: f64,
    ) -> bool {
        let counted = self.ruler.start;
        if let Some(looped) = looped.filter(|_| self.looped == looped) {
            // One of us has wrapped and the other is just about to. A host that goes on past the
            // end for longer is not looping at all.
            let length = looped.length().0 as f64;
            let near = |other: f64| (other - counted).abs() < (told - counted).abs().min(tolerance);
            // In a loop of less than two blocks, a position that is counted twice may be as near.
            let is_due = counted + 1.0 >= looped.end.0 as f64 && told < counted - JITTER;
            if near(told + length) || (is_due && told + length - counted <= tolerance) {
                told += length;
            } else if near(told - length) && self.since_wrap <= self.host_block() {
                told -= length;
            }
        }
        let ahead = told - counted;
        if ahead.abs() > tolerance {
            return false;
        }
        // After a transport event inside a block, the framework counts the samples before it twice
        // until that block ends.
        let counted_twice = (f64::from(self.previous_block) - 0.5) * self.ruler.ticks_per_sample;
        let still_ahead = self.ahead_for > 0 && ahead > 0.5 * self.ruler.ticks_per_sample + doubt;
        if (ahead + doubt >= counted_twice && ahead > doubt || still_ahead)
            && self.ahead_for < self.host_block()
        {
            self.ahead_for += self.previous_block;
        } else {
            self.ahead_for = 0;
            self.ruler.start = counted.clamp(told - doubt, told + doubt);
        }
        true
    }

    /// `within` is given when the metre changes as the song plays, at most that long ago.
    fn find_bars(&self, transport: &Transport, metre: Metre, within: Option<Ticks>) -> Bars {
        let now = self.ruler.nearest(0) + Ticks::ONE;
        let last_line = self.bars.bar_at(now).start;
        let counted = within.filter(|&within| now - last_line <= within).map(|_| last_line);
        let believable = |&line: &Ticks| {
            (now - line) / metre.bar() == 0
                && (self.knows_its_bars || line != ardours_bar_start(now, metre))
        };
        let told = transport.bar_start.and_then(in_ticks).map(whole).filter(believable);
        Bars::through(counted.or(told).unwrap_or(Ticks::ZERO), metre)
    }

    /// Goes back to the loop's start if `sample` has reached its end, and returns the loop.
    pub fn wrap(&mut self, sample: u32) -> Option<Span> {
        let looped = self
            .looped
            .filter(|looped| self.rolling && self.ruler.reached(sample) >= looped.end)?;
        self.ruler.start -= looped.length().0 as f64;
        self.since_wrap = 0;
        self.bars_in_doubt = self.metre_changed;
        Some(looped)
    }

    /// The first tick to play after a jump. A host's first sample may be just past the beat.
    pub fn first_tick(&self) -> Ticks {
        Ticks((self.ruler.start - self.ruler.ticks_per_sample.max(0.5)).ceil() as i64)
    }
}
