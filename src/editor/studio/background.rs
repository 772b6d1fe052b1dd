//! A thread that grows phrases for the window, so that drawing never waits for one.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::sync::{Arc, Weak};
use std::thread::{self, JoinHandle};

use crate::engine::Shared;

type Job = Box<dyn FnOnce() + Send>;

/// Does its jobs in order. Dropping it waits for the thread, since the host may unload the code.
pub(super) struct Background {
    /// `None` if the system gave no thread. A job is then done as it is started.
    thread: Option<(Sender<Job>, JoinHandle<()>)>,
    shared: Arc<Shared>,
    is_ending: Arc<AtomicBool>,
    started: Cell<u64>,
    finished: Arc<AtomicU64>,
    /// How many had finished as this frame began.
    seen: u64,
}

/// The result of a job. Dropping it tells the job that nobody waits for it.
pub(in crate::editor) struct Pending<T>(Option<(Receiver<T>, Arc<()>)>);

/// Lets a long job see that it can stop.
pub(super) struct Interest {
    waiter: Weak<()>,
    is_ending: Arc<AtomicBool>,
}

impl Background {
    pub fn new(name: &str, shared: &Arc<Shared>) -> Self {
        let (jobs, queue) = channel::<Job>();
        let work = move || queue.into_iter().for_each(|job| job());
        let handle = thread::Builder::new().name(name.into()).spawn(work).ok();
        Self {
            thread: handle.map(|handle| (jobs, handle)),
            shared: Arc::clone(shared),
            is_ending: Arc::default(),
            started: Cell::new(0),
            finished: Arc::default(),
            seen: 0,
        }
    }

    pub fn start<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Interest) -> T + Send + 'static,
    ) -> Pending<T> {
        let ((sender, result), waiter) = (channel(), Arc::new(()));
        let interest =
            Interest { waiter: Arc::downgrade(&waiter), is_ending: Arc::clone(&self.is_ending) };
        let (shared, finished) = (Arc::clone(&self.shared), Arc::clone(&self.finished));
        self.started.set(self.started.get() + 1);
        self.run(Box::new(move || {
            let job = move || interest.is_alive().then(|| sender.send(work(&interest)).ok());
            if catch_unwind(AssertUnwindSafe(job)).is_err() {
                shared.report("the editor met an internal fault; the music is unharmed");
            }
            finished.fetch_add(1, Release);
        }));
        Pending(Some((result, waiter)))
    }

    fn run(&self, job: Job) {
        match &self.thread {
            // The thread lasts as long as this sender.
            Some((jobs, _)) => _ = jobs.send(job),
            None => job(),
        }
    }

    pub fn begin_frame(&mut self) {
        self.seen = self.finished.load(Acquire);
    }

    /// Whether there is a result, or will be one, that this frame may not have seen.
    pub fn has_news(&self) -> bool {
        self.seen != self.started.get()
    }

    #[cfg(any(test, feature = "benchmarks"))]
    pub fn wait_until_idle(&self) {
        let (sender, reached) = channel::<()>();
        self.run(Box::new(move || drop(sender)));
        reached.recv().ok();
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.is_ending.store(true, Release);
        if let Some((jobs, handle)) = self.thread.take() {
            drop(jobs);
            // Every job catches its own panic.
            handle.join().ok();
        }
    }
}

impl Interest {
    pub fn is_alive(&self) -> bool {
        self.waiter.strong_count() > 0 && !self.is_ending.load(Acquire)
    }
}

impl<T> Default for Pending<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Pending<T> {
    pub fn is_awaited(&self) -> bool {
        self.0.is_some()
    }

    /// Gives the result once, when it has come. A job that failed gives none.
    pub fn take(&mut self) -> Option<T> {
        let result = self.0.as_ref()?.0.try_recv();
        self.0.take_if(|_| !matches!(result, Err(TryRecvError::Empty)));
        result.ok()
    }

    /// For a result that was asked for when a gesture began, and is needed as it ends.
    pub fn wait(&mut self) -> Option<T> {
        let (result, _waiter) = self.0.take()?;
        result.recv().ok()
    }
}

/// The answer to a question that keeps changing. The last answer stands until the next has come.
pub(super) struct Latest<Q, A> {
    question: Option<Q>,
    pending: Pending<A>,
    answer: Option<A>,
}

impl<Q, A> Default for Latest<Q, A> {
    fn default() -> Self {
        Self { question: None, pending: Pending::default(), answer: None }
    }
}

impl<Q: PartialEq, A> Latest<Q, A> {
    pub fn answer(&self) -> Option<&A> {
        self.answer.as_ref()
    }

    pub fn collect(&mut self) {
        self.answer = self.pending.take().or(self.answer.take());
    }

    pub fn is_awaited(&self) -> bool {
        self.pending.is_awaited()
    }

    /// One question is worked on at a time, so a knob that is turned builds no backlog.
    pub fn should_ask(&self, question: &Q) -> bool {
        !self.is_awaited() && self.question.as_ref() != Some(question)
    }

    pub fn ask(&mut self, question: Q, pending: Pending<A>) {
        (self.question, self.pending) = (Some(question), pending);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_panics_is_reported_and_the_next_is_still_done() {
        let shared = Shared::new().0;
        let background = Background::new("test", &shared);
        let mut failing = background.start(|_| -> u8 { panic!("on purpose") });
        assert_eq!(background.start(|_| 7).wait(), Some(7));
        assert_eq!((failing.take(), failing.is_awaited()), (None, false));
        assert!(shared.take_trouble().is_some_and(|it| it.contains("internal fault")));
    }

    #[test]
    fn closing_the_window_stops_a_job_that_would_never_end() {
        let background = Background::new("test", &Shared::new().0);
        let (sender, has_begun) = channel();
        let mut endless = background.start(move |interest| {
            sender.send(()).unwrap();
            while interest.is_alive() {
                thread::yield_now();
            }
        });
        has_begun.recv().unwrap();
        drop(background);
        assert_eq!(endless.take(), Some(()));
    }
}
