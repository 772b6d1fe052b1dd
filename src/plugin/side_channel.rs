//! What the entry points pass to the plugin around the framework, which would lose or change it.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex, PoisonError};

use atomic_float::AtomicF64;
use atomic_refcell::AtomicRefCell;

use super::params::HostParams;
use crate::midi::{Channel, Key};

thread_local! {
    /// The framework makes the plugin with `Default`, and gives no way to reach it.
    static NEWEST: Cell<Option<Arc<SideChannel>>> = const { Cell::new(None) };
}

/// Tells the host that the project has changed. Main thread.
type MarkChanged = Box<dyn Fn() + Send>;

/// A VST3 note-on's own tuning.
#[derive(Clone, Copy)]
pub(super) struct NoteTuning {
    pub sample: u32,
    pub channel: usize,
    pub key: u8,
    pub semitones: f32,
}

/// The framework splits a host's block into *parts*, at each automation point and transport event.
pub(super) struct SideChannel {
    pub params: Arc<HostParams>,
    /// The sample of the host's block at which the coming part starts. Audio thread.
    part_start: AtomicU32,
    /// The bar's start from a transport event that begins the coming part. Audio thread.
    bar_start: AtomicF64,
    has_bar_start: AtomicBool,
    /// The host says that this is a bounce.
    is_offline: AtomicBool,
    /// What the host has said before there was a window, or 0. Main thread.
    scale: AtomicF64,
    /// Those of the host's block. It never grows past its first capacity. Audio thread.
    tunings: AtomicRefCell<Vec<NoteTuning>>,
    /// The window has made an edit that the host has yet to hear of.
    is_edited: AtomicBool,
    mark_changed: Mutex<Option<MarkChanged>>,
}

impl SideChannel {
    /// For a plugin that is being made.
    pub fn new(params: Arc<HostParams>) -> Arc<Self> {
        let channel = Arc::new(Self {
            params,
            part_start: AtomicU32::new(0),
            bar_start: AtomicF64::new(0.0),
            has_bar_start: AtomicBool::new(false),
            is_offline: AtomicBool::new(false),
            scale: AtomicF64::new(0.0),
            tunings: AtomicRefCell::new(Vec::with_capacity(1024)),
            is_edited: AtomicBool::new(false),
            mark_changed: Mutex::default(),
        });
        NEWEST.set(Some(Arc::clone(&channel)));
        channel
    }

    /// The side channel of the plugin that this thread has just made.
    pub fn of_newest_plugin() -> Option<Arc<Self>> {
        NEWEST.take()
    }

    pub fn begin_block(&self) {
        self.part_start.store(0, Relaxed);
    }

    pub fn part_start(&self) -> u32 {
        self.part_start.load(Relaxed)
    }

    pub fn end_part(&self, samples: u32) {
        self.part_start.store(self.part_start().saturating_add(samples), Relaxed);
        self.has_bar_start.store(false, Relaxed);
    }

    pub fn announce_bar_start(&self, quarters: f64) {
        self.bar_start.store(quarters, Relaxed);
        self.has_bar_start.store(true, Relaxed);
    }

    pub fn announced_bar_start(&self) -> Option<f64> {
        self.has_bar_start.load(Relaxed).then(|| self.bar_start.load(Relaxed))
    }

    pub fn set_tunings(&self, tunings: impl Iterator<Item = NoteTuning>) {
        if let Ok(mut kept) = self.tunings.try_borrow_mut() {
            kept.clear();
            let room = kept.capacity();
            kept.extend(tunings.take(room));
        }
    }

    /// In semitones, for a note that starts `timing` into the coming part.
    pub fn tuning_of(&self, timing: u32, channel: Channel, key: Key) -> Option<f32> {
        let note = (self.part_start() + timing, channel.index(), key.get());
        let tunings = self.tunings.try_borrow().ok()?;
        Some(tunings.iter().find(|it| (it.sample, it.channel, it.key) == note)?.semitones)
    }

    /// `None` once the host may not be called any more.
    pub fn mark_changes_with(&self, mark: Option<MarkChanged>) {
        *self.mark_changed.lock().unwrap_or_else(PoisonError::into_inner) = mark;
    }

    pub fn note_an_edit(&self) {
        self.is_edited.store(true, Relaxed);
    }

    /// Main thread.
    pub fn tell_of_edits(&self) {
        if self.is_edited.swap(false, Relaxed) {
            self.mark_changed
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .iter()
                .for_each(|it| it());
        }
    }

    pub fn set_offline(&self, is_offline: bool) {
        self.is_offline.store(is_offline, Relaxed);
    }

    pub fn is_offline(&self) -> bool {
        self.is_offline.load(Relaxed)
    }

    pub fn set_scale(&self, scale: f64) {
        self.scale.store(scale, Relaxed);
    }

    pub fn scale(&self) -> Option<f64> {
        Some(self.scale.load(Relaxed)).filter(|&scale| scale > 0.0)
    }
}
