//! What the entry points pass to the plugin around the framework, which would lose or change it.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use atomic_float::AtomicF64;

use super::params::HostParams;

thread_local! {
    /// The framework makes the plugin with `Default`, and gives no way to reach it.
    static NEWEST: Cell<Option<Arc<SideChannel>>> = const { Cell::new(None) };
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
