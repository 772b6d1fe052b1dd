//! Decides whether the audio thread may wait for the worker. A bounce must be exact and live
//! playing must never wait, but hosts do not always say which is which. So we also watch how far
//! the audio has run ahead of the wall clock.

use std::time::{Duration, Instant};

pub(crate) struct Pace {
    sample_rate: f64,
    largest_block: u32,
    offline: bool,
    started: Option<Instant>,
    samples: u64,
    /// When this block began to wait.
    waiting_since: Option<Instant>,
}

impl Pace {
    /// Hosts fill a few buffers ahead when playing live.
    const BLOCKS_AHEAD: f64 = 4.0;
    /// A sound card's clock gains far less than this on the wall clock, so its drift is no lead.
    const DRIFT: f64 = 1.001;
    /// Even a bounce must end.
    const LONGEST_WAIT: Duration = Duration::from_secs(10);
    const SLEEP: Duration = Duration::from_micros(20);

    pub fn new(sample_rate: f64, largest_block: u32, offline: bool) -> Self {
        Self { sample_rate, largest_block, offline, started: None, samples: 0, waiting_since: None }
    }

    pub fn set_offline(&mut self, offline: bool) {
        self.offline = offline;
    }

    /// Measures afresh from the next block.
    pub fn restart(&mut self) {
        (self.started, self.samples) = (None, 0);
    }

    pub fn begin_block(&mut self) {
        self.started.get_or_insert_with(Instant::now);
        self.waiting_since = None;
    }

    pub fn end_block(&mut self, samples: u32) {
        self.samples += u64::from(samples);
    }

    /// Sleeps briefly if that is allowed, and returns whether it was.
    pub fn wait(&mut self) -> bool {
        let now = Instant::now();
        let allowed = self.allows_waiting(now);
        if allowed {
            std::thread::sleep(Self::SLEEP);
        }
        allowed
    }

    fn allows_waiting(&mut self, now: Instant) -> bool {
        let audio = (self.samples as f64 - Self::BLOCKS_AHEAD * f64::from(self.largest_block))
            / self.sample_rate;
        let leads =
            self.started.is_some_and(|started| audio > (now - started).as_secs_f64() * Self::DRIFT);
        (self.offline || leads) && now - *self.waiting_since.get_or_insert(now) < Self::LONGEST_WAIT
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays `seconds` of audio in blocks split in two, at `speed` times the wall clock's and never
    /// more than three blocks early. Returns in how many of them waiting was allowed.
    fn blocks_that_may_wait(pace: &mut Pace, seconds: u32, speed: f64) -> usize {
        pace.begin_block();
        let started = pace.started.unwrap();
        let may_wait = |block: &u32| {
            let due = f64::from(block.saturating_sub(3) * 128) / 48_000.0 / speed;
            [100, 28].map(|samples| {
                pace.begin_block();
                let allowed = pace.allows_waiting(started + Duration::from_secs_f64(due));
                pace.end_block(samples);
                allowed
            }) != [false; 2]
        };
        (0..seconds * 375).filter(may_wait).count()
    }

    #[test]
    fn an_hour_of_live_playing_on_a_fast_sound_card_never_waits() {
        assert_eq!(blocks_that_may_wait(&mut Pace::new(48_000.0, 128, false), 3600, 1.0002), 0);
    }

    #[test]
    fn a_bounce_may_wait_whether_or_not_the_host_says_so_and_playing_after_it_may_not() {
        assert_eq!(blocks_that_may_wait(&mut Pace::new(48_000.0, 128, true), 1, 1.0), 375);
        let mut unflagged = Pace::new(48_000.0, 128, false);
        assert!(blocks_that_may_wait(&mut unflagged, 1, 20.0) >= 370);
        unflagged.restart();
        assert_eq!(blocks_that_may_wait(&mut unflagged, 1, 1.0), 0);
    }
}
