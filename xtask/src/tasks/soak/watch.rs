//! What the kernel has counted of the audio thread and of the whole process. Only Linux tells.

use std::time::{Duration, Instant};

use xtask::host::{Block, ClapProcessor, Processor};

/// Counts the blocks in which the audio thread gave up its processor by itself.
pub struct Watched {
    processor: Option<ClapProcessor>,
    pub waits: u64,
    /// The kernel may put a thread to sleep while it finds a page for it, which is no wait of ours.
    pub sleeps_in_faults: u64,
}

impl Watched {
    pub fn new(processor: ClapProcessor) -> Self {
        Self { processor: Some(processor), waits: 0, sleeps_in_faults: 0 }
    }

    pub fn take(&mut self) -> Option<ClapProcessor> {
        self.processor.take()
    }
}

impl Processor for Watched {
    fn process(&mut self, block: Block<'_>) {
        let before = counts(Whose::Thread);
        self.processor.as_mut().expect("it is active").process(block);
        let Some((before, after)) = before.zip(counts(Whose::Thread)) else { return };
        if after.sleeps != before.sleeps {
            let has_faulted = after.page_faults != before.page_faults;
            *if has_faulted { &mut self.sleeps_in_faults } else { &mut self.waits } += 1;
        }
    }

    fn reset(&mut self) {
        self.processor.as_mut().expect("it is active").reset();
    }
}

pub struct Usage {
    began: Instant,
    counts: Option<Counts>,
}

impl Usage {
    pub fn of_the_process() -> Self {
        Self { began: Instant::now(), counts: counts(Whose::Process) }
    }

    /// How many cores the process has kept busy, on average.
    pub fn cores_since(&self) -> Option<f64> {
        let busy = counts(Whose::Process)?.busy - self.counts?.busy;
        Some(busy.div_duration_f64(self.began.elapsed()))
    }
}

enum Whose {
    Thread,
    Process,
}

#[derive(Debug, Clone, Copy)]
struct Counts {
    sleeps: i64,
    page_faults: i64,
    busy: Duration,
}

#[cfg(target_os = "linux")]
fn counts(whose: Whose) -> Option<Counts> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let usage = getrusage(match whose {
        Whose::Thread => UsageWho::RUSAGE_THREAD,
        Whose::Process => UsageWho::RUSAGE_SELF,
    })
    .ok()?;
    let busy = (usage.user_time() + usage.system_time()).num_microseconds();
    Some(Counts {
        sleeps: usage.voluntary_context_switches(),
        page_faults: usage.minor_page_faults() + usage.major_page_faults(),
        busy: Duration::from_micros(busy.try_into().ok()?),
    })
}

#[cfg(not(target_os = "linux"))]
fn counts(_: Whose) -> Option<Counts> {
    None
}
