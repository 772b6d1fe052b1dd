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
    /// This is a later part of a block that automation has split. The host has said nothing new, so
    /// it tells nothing of the bar lines.
    pub is_stale: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Motion {
    Steady,
    /// It is stopped, and the host has moved its position.
    MovedWhileStopped,
    /// The song has played into another metre.
    NewMetre,
    /// The loop has changed, or the bar lines have for any other reason.
    Changed,
    /// It has started, or is somewhere else.
    Jumped {
        /// The end of the loop, if the host has played on past it.
        overran: Option<Ticks>,
    },
    Stopped,
}

#[derive(Debug, Default)]
pub(super) struct SongClock {
    ruler: Ruler,
    rolling: bool,
    bars: Bars,
    /// The loop, while the position is before its end.
    looped: Option<Span>,
    /// What the host said in the last block that [`Self::begin_block`] saw.
    told: Transport,
    /// What the host says in this block, or 4/4.
    host_metre: Metre,
    /// How far apart two positions may be in this block, in ticks, and still count as the same.
    tolerance: f64,
    sample_rate: f64,
    /// The most samples that the host may put in a block, and the most that it has.
    declared_block: u32,
    largest_block: u32,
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
    trusts_bar_starts: bool,
    /// The bars that the last jump went back over, with no loop reported.
    went_back: Option<Span>,
    /// The same, if the jump before it did so too. Only listening goes by it: the host does not say
    /// when it leaves such a loop, so playing cannot wrap ahead of it.
    unreported_loop: Option<Span>,
}

const TICKS_PER_QUARTER: f64 = Ticks::QUARTER.0 as f64;
pub(super) const DEFAULT_TEMPO: f64 = 120.0;
/// Jitter of this many ticks is no jump, however small the blocks.
const JITTER: f64 = 20.0;

/// Positions this many ticks apart differ only by the rounding of floats.
const NOISE: f64 = 1e-5;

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

impl SongClock {
    pub fn new(sample_rate: f64, declared_block: u32) -> Self {
        Self { sample_rate, declared_block, since_wrap: u32::MAX, ..Self::default() }
    }

    pub fn ruler(&self) -> Ruler {
        self.ruler
    }

    pub fn is_rolling(&self) -> bool {
        self.rolling
    }

    pub fn bars(&self) -> Bars {
        self.bars
    }

    /// The loop that the host reports, while the position is before its end.
    pub fn looped(&self) -> Option<Span> {
        self.looped
    }

    /// That loop, or else one that the host has been seen to go round.
    pub fn loop_to_listen_to(&self) -> Option<Span> {
        self.looped.or(self.unreported_loop)
    }

    pub fn host_metre(&self) -> Metre {
        self.host_metre
    }

    /// The most samples that a block has had.
    pub fn largest_block(&self) -> u32 {
        self.largest_block
    }

    /// The next bar line or loop end. From the loop's end on there is none, as a wrap comes first.
    pub fn line_after(&self, position: Ticks) -> Option<Ticks> {
        let bar_line = self.bars.bar_at(position).end;
        match self.looped {
            Some(looped) => (position < looped.end).then(|| bar_line.min(looped.end)),
            None => Some(bar_line),
        }
    }

    /// Where playing goes on when it reaches `line`.
    pub fn after(&self, line: Ticks) -> Ticks {
        self.looped.filter(|looped| looped.end == line).map_or(line, |looped| looped.start)
    }

    /// Takes the host's tempo and metre, whoever sets the position.
    pub fn begin_block(&mut self, transport: &Transport, samples: u32) {
        let tempo = transport
            .tempo
            .filter(|tempo| *tempo > 0.0)
            .map_or(DEFAULT_TEMPO, |tempo| tempo.clamp(1.0, 10_000.0));
        let speed = tempo * TICKS_PER_QUARTER / (60.0 * self.sample_rate);
        let fastest = speed.max(self.ruler.ticks_per_sample());
        self.ruler.set_ticks_per_sample(speed);
        (self.told, self.host_metre) = (*transport, transport.metre.unwrap_or_default());
        self.largest_block = self.largest_block.max(samples);
        self.tolerance = f64::from(self.host_block()) * fastest + JITTER;
    }

    /// Automation splits the blocks that we see, and some hosts declare far more than they use.
    fn host_block(&self) -> u32 {
        self.declared_block.min(4096).max(self.largest_block)
    }

    pub fn end_block(&mut self, samples: u32) {
        if self.rolling {
            self.ruler.advance(samples);
        }
        self.previous_block = samples;
        self.since_wrap = self.since_wrap.saturating_add(samples);
        self.rounded.1 = self.rounded.1.saturating_add(samples);
    }

    /// Starts the clock's own count, with a bar line at `position`.
    pub fn start(&mut self, sample: u32, position: Ticks) {
        self.ruler.place(sample, position.0 as f64);
        (self.rolling, self.bars) = (true, Bars::through(position, self.host_metre));
        (self.looped, self.unreported_loop) = (None, None);
    }

    pub fn stop(&mut self) {
        self.rolling = false;
    }

    /// Counts on by itself, and takes only the metre from the host.
    pub fn run_free(&mut self) -> Motion {
        let metre = self.host_metre;
        if !self.rolling || metre == self.bars.metre {
            return Motion::Steady;
        }
        self.bars = Bars::through(self.bars.bar_at(self.ruler.nearest(0)).start, metre);
        Motion::Changed
    }

    /// Corrects the count by the host's transport, and says what that has done.
    pub fn follow(&mut self, transport: &Transport) -> Motion {
        let reported = transport.position.and_then(in_ticks);
        if !self.trusts_bar_starts && gives_a_true_bar_start(transport) {
            (self.trusts_bar_starts, self.bars_in_doubt) = (true, true);
        }
        // A host with no transport at all is taken to be playing.
        let has_transport = transport.position.is_some() || transport.tempo.is_some();
        if has_transport && !transport.playing {
            return self.stop_at(reported.unwrap_or(0.0));
        }
        let looped = transport.looped.and_then(|(start, end)| {
            Some(Span::new(whole(in_ticks(start)?), whole(in_ticks(end)?)))
        });
        let looped =
            looped.filter(|looped| reported.is_some() && looped.length() >= Ticks::SIXTEENTH);
        let exact = reported.map(|reported| self.unrounded(reported, transport.seconds));
        let jumped = match exact {
            _ if !self.rolling => true,
            Some(exact) => !self.agree(exact, looped),
            None => false,
        };
        let position = exact.map_or(0.0, |(position, _)| position);
        let overran = if jumped { self.jump(position, looped) } else { None };

        let before = (self.bars, self.looped);
        // Once inside, a position that has just passed the end is about to wrap.
        self.looped = looped.filter(|&looped| {
            self.ruler.nearest(0) < looped.end || (!jumped && before.1 == Some(looped))
        });
        let metre = transport.metre.unwrap_or(self.bars.metre);
        // Just after a wrap, another metre is only that of the loop's start.
        let is_new_metre = metre != self.bars.metre
            && !self.bars_in_doubt
            && self.since_wrap / 2 > self.host_block();
        if transport.is_stale {
            self.bars_in_doubt |= jumped;
        } else if jumped || self.bars_in_doubt || metre != self.bars.metre {
            let changes_here = !jumped && !self.bars_in_doubt;
            let changed_within = changes_here.then(|| whole(self.tolerance));
            self.bars = self.find_bars(transport, metre, changed_within);
            (self.metre_changed, self.bars_in_doubt) = (changes_here, false);
        }
        if jumped {
            Motion::Jumped { overran }
        } else if is_new_metre {
            Motion::NewMetre
        } else if before != (self.bars, self.looped) {
            Motion::Changed
        } else {
            Motion::Steady
        }
    }

    fn stop_at(&mut self, position: f64) -> Motion {
        let motion = if self.rolling {
            Motion::Stopped
        } else if position != self.ruler.start() {
            Motion::MovedWhileStopped
        } else {
            Motion::Steady
        };
        (self.rolling, self.ruler) = (false, self.ruler.starting_at(position));
        motion
    }

    /// Starts at `position` or moves there. Returns the loop's end if the jump only undoes a wrap
    /// that the host did not make.
    fn jump(&mut self, position: f64, looped: Option<Span>) -> Option<Ticks> {
        let from = self.ruler.nearest(0);
        self.ruler = self.ruler.starting_at(position);
        let went_back = self.bars_gone_back(from).filter(|_| self.rolling && looped.is_none());
        self.unreported_loop = went_back.filter(|_| went_back == self.went_back);
        self.went_back = went_back;

        let just_wrapped =
            self.rolling && self.looped == looped && self.since_wrap <= 3 * self.host_block();
        let is_just_past =
            |end: &Ticks| (0.0..3.0 * self.tolerance).contains(&(position - end.0 as f64));
        let overran = self.looped.map(|it| it.end).filter(|end| just_wrapped && is_just_past(end));
        (self.rolling, self.ahead_for, self.since_wrap) = (true, 0, u32::MAX);
        overran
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
    fn unrounded(&mut self, reported: f64, seconds: Option<f64>) -> (f64, f64) {
        const ROUNDING: f64 = 0.25;
        let halves = reported * 2.0;
        if (halves - (halves + 0.5_f64.copysign(halves)) as i64 as f64).abs() <= NOISE {
            self.rounded = (reported, 0);
        }
        // Where automation splits a block, the framework counts on from the rounded position.
        let (position, since) = self.rounded;
        let counted_on = position + f64::from(since) * self.ruler.ticks_per_sample();
        if since >= self.host_block() || (reported - counted_on).abs() > NOISE {
            return (reported, 0.0);
        }
        let counted =
            seconds.map(|seconds| seconds * self.sample_rate * self.ruler.ticks_per_sample());
        match counted.filter(|counted| (counted - reported).abs() <= ROUNDING + NOISE) {
            Some(counted) => (counted, 0.0),
            None => (reported, ROUNDING),
        }
    }

    /// Corrects the count by the host's position, or returns false if the host has jumped.
    fn agree(&mut self, (mut reported, error): (f64, f64), looped: Option<Span>) -> bool {
        let (counted, tolerance) = (self.ruler.start(), self.tolerance);
        if let Some(looped) = looped.filter(|_| self.looped == looped) {
            // One of us has wrapped and the other is just about to. A host that goes on past the
            // end for longer is not looping at all.
            let length = looped.length().0 as f64;
            let near =
                |other: f64| (other - counted).abs() < (reported - counted).abs().min(tolerance);
            // In a loop of less than two blocks, a position that is counted twice may be as near.
            let is_due = counted + 1.0 >= looped.end.0 as f64 && reported < counted - JITTER;
            if near(reported + length) || (is_due && reported + length - counted <= tolerance) {
                reported += length;
            } else if near(reported - length) && self.since_wrap <= self.host_block() {
                reported -= length;
            }
        }
        let ahead = reported - counted;
        if ahead.abs() > tolerance {
            return false;
        }
        // After a transport event inside a block, the framework counts the samples before it twice
        // until that block ends.
        let counted_twice = (f64::from(self.previous_block) - 0.5) * self.ruler.ticks_per_sample();
        let still_ahead = self.ahead_for > 0 && ahead > 0.5 * self.ruler.ticks_per_sample() + error;
        if (ahead + error >= counted_twice && ahead > error || still_ahead)
            && self.ahead_for < self.host_block()
        {
            self.ahead_for += self.previous_block;
        } else {
            self.ahead_for = 0;
            self.ruler = self.ruler.starting_at(counted.clamp(reported - error, reported + error));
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
                && (self.trusts_bar_starts || line != ardours_bar_start(now, metre))
        };
        let reported = transport.bar_start.and_then(in_ticks).map(whole).filter(believable);
        Bars::through(counted.or(reported).unwrap_or(Ticks::ZERO), metre)
    }

    /// Goes back to the loop's start if `sample` has reached its end, and returns the loop.
    pub fn wrap(&mut self, sample: u32) -> Option<Span> {
        let looped = self
            .looped
            .filter(|looped| self.rolling && self.ruler.reached(sample) >= looped.end)?;
        self.ruler = self.ruler.starting_at(self.ruler.start() - looped.length().0 as f64);
        self.since_wrap = 0;
        self.bars_in_doubt = self.metre_changed;
        Some(looped)
    }

    /// The first tick to play after a jump. A host's first sample may be just past the beat.
    pub fn first_tick(&self) -> Ticks {
        Ticks((self.ruler.start() - self.ruler.ticks_per_sample().max(0.5)).ceil() as i64)
    }
}
