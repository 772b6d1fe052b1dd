//! What the threads share. The audio thread uses the atomics only, and never the locks.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU8, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, JoinHandle, Thread};

use atomic_float::AtomicF64;
use rtrb::{Consumer, Producer, RingBuffer};

use super::ahead::Cache;
use super::link::{ANSWERS, Link, MESSAGES, Message, Serial};
use super::playhead::PlayheadWriter;
use super::song_clock::DEFAULT_TEMPO;
use super::worker::Worker;
use super::{Engine, LastTake, Playhead, Stretch};
use crate::document::{Document, Edit, Revision};
use crate::midi::PlayedNote;
use crate::settings::Settings;
use crate::time::Span;
use crate::voice::Timbre;

pub(crate) struct Shared {
    document: Mutex<Document>,
    /// A copy of the document's, raised after each edit.
    revision: AtomicU64,
    /// How many times a state has been loaded. Hosts load with no reset, even during `process`.
    loads: AtomicU64,
    /// Whoever holds this may run the worker. It is taken before the document, never after.
    worker: Mutex<Worker>,
    worker_thread: OnceLock<Thread>,
    served: AtomicU64,
    /// Whether a window or a chord was open once the messages served had been heard.
    listening: AtomicBool,
    activity: Mutex<Activity>,
    /// The reading end of a triple buffer. Only readers take this lock, to take turns.
    playhead: Mutex<triple_buffer::Output<Playhead>>,
    tempo: AtomicF64,
    /// For the notes that pass where no phrase plays.
    timbre: AtomicU8,
    auditioning: AtomicBool,
    /// A parameter has been moved in the window since the audio thread last took the settings.
    moved_by_hand: AtomicBool,
    /// A window that is closing may outlast the opening of the next.
    open_editors: AtomicI64,
    /// Asks the editor to draw. The audio thread calls it too, so it may only set a flag.
    on_change: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

/// What the worker is doing, for the status line.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Activity {
    /// The window of new music that is being heard.
    pub listening: Option<Span>,
    /// The notes of that window so far, while the editor is open.
    pub heard: Vec<PlayedNote>,
    /// Whether anything has been played for a last take.
    pub has_take: bool,
    /// How often the track has replaced the seed with other music.
    pub replaced_seeds: u32,
    /// A state that was refused, or an internal fault.
    pub trouble: Option<String>,
}

#[cfg(test)]
thread_local! {
    /// Set while a test's thread is the audio thread.
    pub(super) static MAY_NOT_LOCK: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// An edit cannot leave its data half changed, so a panic under the lock spoils nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    #[cfg(test)]
    assert!(!MAY_NOT_LOCK.get(), "the audio thread took a lock");
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The ring for messages, with every page written once. The first write to a page is a fault, in
/// which the audio thread could be put to sleep behind another thread's allocation.
fn touched_ring() -> (Producer<Message>, Consumer<Message>) {
    let (mut producer, mut consumer) = RingBuffer::new(MESSAGES);
    while producer.push(Message::DropChord).is_ok() {}
    while consumer.pop().is_ok() {}
    (producer, consumer)
}

impl Shared {
    /// The two sides of one instance. Nothing runs the worker until [`WorkerThread::spawn`].
    pub fn new() -> (Arc<Self>, Engine) {
        let (sender, messages) = touched_ring();
        let (answer, answers) = RingBuffer::new(ANSWERS);
        let (cache, cache_reader) = Cache::new();
        let (playhead_writer, playhead) = PlayheadWriter::new();
        let shared = Arc::new(Self {
            document: Mutex::default(),
            revision: AtomicU64::new(0),
            loads: AtomicU64::new(0),
            worker: Mutex::new(Worker::new(messages, answer, cache)),
            worker_thread: OnceLock::new(),
            served: AtomicU64::new(0),
            listening: AtomicBool::new(false),
            activity: Mutex::default(),
            playhead: Mutex::new(playhead),
            tempo: AtomicF64::new(DEFAULT_TEMPO),
            timbre: AtomicU8::new(Timbre::Unknown as u8),
            auditioning: AtomicBool::new(false),
            moved_by_hand: AtomicBool::new(false),
            open_editors: AtomicI64::new(0),
            on_change: OnceLock::new(),
        });
        let link = Link::new(Arc::clone(&shared), sender, answers, cache_reader);
        (Arc::clone(&shared), Engine::new(shared, link, playhead_writer))
    }

    /// A copy, so that no lock is held while it is used.
    pub fn document(&self) -> Document {
        self.read(Document::clone)
    }

    pub(super) fn read<T>(&self, read: impl FnOnce(&Document) -> T) -> T {
        read(&lock(&self.document))
    }

    pub fn apply(&self, edit: Edit) {
        let mut document = lock(&self.document);
        document.apply(edit);
        self.revision.store(document.revision().0, Release);
        self.announce_change();
    }

    /// Replaces the document, ends every note, and has the phrase of `settings` ready on return.
    pub fn load(&self, document: Document, settings: &Settings) {
        let mut worker = lock(&self.worker);
        // What was heard before the load must not be applied after it.
        worker.step(self);
        worker.forget_song();
        self.apply(Edit::Load(Box::new(document)));
        self.loads.fetch_add(1, Release);
        self.update_activity(|activity| *activity = Activity::default());
        worker.prepare(self, settings);
    }

    /// Has the phrase of `settings` ready on return, so that the first block need not miss it.
    pub fn prepare(&self, settings: &Settings) {
        lock(&self.worker).prepare(self, settings);
    }

    /// Runs the worker on this thread until it has acted on all that has been sent.
    pub fn work(&self) {
        lock(&self.worker).step(self);
    }

    /// Grows one phrase that automation may ask for, and returns whether there was one to grow.
    pub fn grow_ahead(&self) -> bool {
        let document = self.document();
        let Some((order, grow)) = lock(&self.worker).next_order(document.revision()) else {
            return false;
        };
        // With no lock held, since a host may want to save meanwhile.
        if let Some(stretch) = Stretch::catching_panics(&document, order.want, grow) {
            lock(&self.worker).store(order, stretch);
        }
        true
    }

    /// What was played since the transport last started or jumped, if anything.
    pub fn last_take(&self) -> Option<LastTake> {
        let mut worker = lock(&self.worker);
        worker.step(self);
        worker.last_take()
    }

    /// As of the last block that ran with the editor open.
    pub fn playhead(&self) -> Playhead {
        Playhead { tempo: self.tempo(), ..*lock(&self.playhead).read() }
    }

    pub fn activity(&self) -> Activity {
        lock(&self.activity).clone()
    }

    pub(super) fn update_activity(&self, update: impl FnOnce(&mut Activity)) {
        let mut activity = lock(&self.activity);
        let before = activity.clone();
        update(&mut activity);
        if *activity != before {
            self.announce_change();
        }
    }

    pub fn report(&self, trouble: &str) {
        self.update_activity(|activity| activity.trouble = Some(trouble.to_owned()));
    }

    pub fn take_trouble(&self) -> Option<String> {
        lock(&self.activity).trouble.take()
    }

    #[cfg(test)]
    pub(super) fn grow_with(&self, grow: crate::schedule::Grow) {
        lock(&self.worker).grow_with(grow);
    }
}

/// These take no lock, so the audio thread may call them.
impl Shared {
    pub fn revision(&self) -> Revision {
        Revision(self.revision.load(Acquire))
    }

    /// It changes each time a state is loaded.
    pub fn loads(&self) -> u64 {
        self.loads.load(Acquire)
    }

    pub(super) fn served(&self) -> Serial {
        Serial(self.served.load(Acquire))
    }

    pub(super) fn is_listening(&self) -> bool {
        self.listening.load(Acquire)
    }

    pub(super) fn set_served(&self, served: Serial, listening: bool) {
        self.listening.store(listening, Release);
        self.served.store(served.0, Release);
    }

    pub(super) fn wake_worker(&self) {
        if let Some(thread) = self.worker_thread.get() {
            thread.unpark();
        }
    }

    /// The host's, in beats a minute, for exports. Unlike the playhead, it is kept up to date while
    /// the editor is closed.
    pub fn tempo(&self) -> f64 {
        self.tempo.load(Relaxed)
    }

    pub(super) fn set_tempo(&self, tempo: f64) {
        self.tempo.store(tempo, Relaxed);
    }

    pub(super) fn timbre(&self) -> Timbre {
        Timbre::ALL[usize::from(self.timbre.load(Relaxed))]
    }

    pub(super) fn set_timbre(&self, timbre: Timbre) {
        self.timbre.store(timbre as u8, Relaxed);
    }

    /// Only the first watcher counts.
    pub fn watch(&self, on_change: impl Fn() + Send + Sync + 'static) {
        self.on_change.get_or_init(|| Box::new(on_change));
    }

    pub fn announce_change(&self) {
        if let Some(announce) = self.on_change.get() {
            announce();
        }
    }

    /// Plays the phrase from its start while the transport is stopped. Starting the transport ends
    /// it.
    pub fn set_auditioning(&self, auditioning: bool) {
        self.auditioning.store(auditioning, Relaxed);
    }

    pub fn is_auditioning(&self) -> bool {
        self.auditioning.load(Relaxed)
    }

    /// Before the value changes. Such a move has no time of its own, so it waits for its phrase.
    pub fn note_a_move_by_hand(&self) {
        self.moved_by_hand.store(true, Release);
    }

    pub(super) fn take_move_by_hand(&self) -> bool {
        self.moved_by_hand.swap(false, Acquire)
    }

    /// For Preview = Auto. Closing the editor ends an audition.
    pub fn set_editor_open(&self, open: bool) {
        self.open_editors.fetch_add(if open { 1 } else { -1 }, Relaxed);
        self.auditioning.fetch_and(open, Relaxed);
    }

    pub fn is_editor_open(&self) -> bool {
        self.open_editors.load(Relaxed) > 0
    }
}

/// Runs the worker whenever the audio thread wakes it, and ends when it is dropped. The framework's
/// background thread is shared between instances, and can abort the host as they come and go.
pub(crate) struct WorkerThread {
    ending: Arc<AtomicBool>,
    handle: Option<JoinHandle<()>>,
}

impl WorkerThread {
    pub fn spawn(shared: &Arc<Shared>) -> std::io::Result<Self> {
        let ending = Arc::new(AtomicBool::new(false));
        let (its_shared, its_ending) = (Arc::clone(shared), Arc::clone(&ending));
        let handle = thread::Builder::new().name("budwood-worker".into()).spawn(move || {
            while !its_ending.load(Acquire) {
                its_shared.work();
                if !its_shared.grow_ahead() {
                    thread::park();
                }
            }
        })?;
        shared.worker_thread.get_or_init(|| handle.thread().clone());
        Ok(Self { ending, handle: Some(handle) })
    }
}

impl Drop for WorkerThread {
    fn drop(&mut self) {
        self.ending.store(true, Release);
        if let Some(handle) = self.handle.take() {
            handle.thread().unpark();
            // A worker that died has nothing left to clean up.
            handle.join().ok();
        }
    }
}
