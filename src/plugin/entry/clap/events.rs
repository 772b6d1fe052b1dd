//! The host's lists of events, as the framework gets to see them. Audio thread.

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_GESTURE_BEGIN, CLAP_EVENT_PARAM_GESTURE_END,
    CLAP_EVENT_PARAM_MOD, CLAP_EVENT_PARAM_VALUE, CLAP_EVENT_TRANSPORT, clap_event_header,
    clap_event_param_gesture, clap_event_param_mod, clap_event_param_value, clap_event_transport,
    clap_input_events, clap_output_events,
};
use clap_sys::fixedpoint::CLAP_BEATTIME_FACTOR;

use super::Instance;

/// Takes modulation and the bar's start out of the events as the framework reads them.
#[repr(C)]
pub(super) struct Input<'a> {
    /// First, so that a pointer to it is one to the whole.
    list: clap_input_events,
    host: Option<&'a clap_input_events>,
    instance: &'a Instance,
    is_all_at_once: bool,
    /// What the framework was last given in place of a modulation. It reads one event at a time.
    blank: Cell<MaybeUninit<clap_event_param_mod>>,
}

impl<'a> Input<'a> {
    /// # Safety
    ///
    /// `host` must be null, or a list of events that holds for as long as this one is used.
    pub unsafe fn new(host: *const clap_input_events, instance: &'a Instance) -> Self {
        Self {
            list: clap_input_events {
                ctx: null_mut(),
                size: Some(Self::size),
                get: Some(Self::get),
            },
            // SAFETY: the caller promises it.
            host: unsafe { host.as_ref() },
            instance,
            is_all_at_once: false,
            blank: Cell::new(MaybeUninit::uninit()),
        }
    }

    /// Outside a block, where times mean nothing.
    pub fn all_at_once(self) -> Self {
        Self { is_all_at_once: true, ..self }
    }

    pub fn as_list(&self) -> *const clap_input_events {
        std::ptr::from_ref(self).cast()
    }

    unsafe extern "C" fn size(list: *const clap_input_events) -> u32 {
        // SAFETY: `list` is from `as_list`, and the host's function gets the host's list.
        unsafe {
            let host = (*list.cast::<Self>()).host;
            host.and_then(|host| Some(host.size?(host))).unwrap_or(0)
        }
    }

    unsafe extern "C" fn get(
        list: *const clap_input_events,
        index: u32,
    ) -> *const clap_event_header {
        // SAFETY: as in `size`. An event's header says what type it is.
        unsafe {
            let this = &*list.cast::<Self>();
            let event = this.host.and_then(|host| Some(host.get?(host, index))).unwrap_or(null());
            match event.as_ref().map(|header| (header.space_id, header.type_)) {
                Some((CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_PARAM_MOD)) => {
                    return this.take_modulation(&*event.cast());
                }
                Some((CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT)) => {
                    this.take_bar_start(&*event.cast());
                }
                _ => {}
            }
            event
        }
    }

    /// The framework looks at an event once to find where a part ends, and again when it is due.
    fn is_due(&self, event: &clap_event_header) -> bool {
        self.is_all_at_once || event.time <= self.instance.side_channel.part_start()
    }

    /// The framework loses a value that is set while modulation holds the parameter at an end of
    /// its range. So it gets a modulation of nothing, at which it still splits the block.
    fn take_modulation(&self, event: &clap_event_param_mod) -> *const clap_event_header {
        let is_for_one_note = event.note_id >= 0;
        let index = self.instance.ids.iter().position(|&id| id == event.param_id);
        if let Some(index) = index.filter(|_| self.is_due(&event.header) && !is_for_one_note) {
            self.instance.side_channel.params.modulate(index, event.amount);
        }
        self.blank.set(MaybeUninit::new(clap_event_param_mod {
            amount: 0.0,
            note_id: -1,
            ..*event
        }));
        self.blank.as_ptr().cast()
    }

    fn take_bar_start(&self, event: &clap_event_transport) {
        if self.is_due(&event.header) {
            let quarters = event.bar_start as f64 / CLAP_BEATTIME_FACTOR as f64;
            self.instance.side_channel.announce_bar_start(quarters);
        }
    }
}

/// Keeps the events in order. The framework sends the editor's changes after a part's notes, but
/// with the time of the part's start.
#[repr(C)]
pub(super) struct Output<'a> {
    /// First, so that a pointer to it is one to the whole.
    list: clap_output_events,
    host: Option<&'a clap_output_events>,
    latest: Cell<u32>,
}

impl Output<'_> {
    /// # Safety
    ///
    /// `host` must be null, or a list of events that holds for as long as this one is used.
    pub unsafe fn new(host: *const clap_output_events) -> Self {
        let list = clap_output_events { ctx: null_mut(), try_push: Some(Self::try_push) };
        // SAFETY: the caller promises it.
        Self { list, host: unsafe { host.as_ref() }, latest: Cell::new(0) }
    }

    /// Null if the host's is, which the framework tells from a list that is full.
    pub fn as_list(&self) -> *const clap_output_events {
        self.host.map_or(null(), |_| std::ptr::from_ref(self).cast())
    }

    unsafe extern "C" fn try_push(
        list: *const clap_output_events,
        event: *const clap_event_header,
    ) -> bool {
        // SAFETY: `list` is from `as_list`, and the host's function gets the host's list. The
        // framework's event has the type that its header says.
        unsafe {
            let this = &*list.cast::<Self>();
            let push = |event| this.host.and_then(|it| Some(it.try_push?(it, event))) == Some(true);
            let header = clap_event_header { time: this.latest.get().max((*event).time), ..*event };
            this.latest.set(header.time);
            match header.type_ {
                CLAP_EVENT_PARAM_VALUE => {
                    let value = clap_event_param_value { header, ..*event.cast() };
                    push((&raw const value).cast())
                }
                CLAP_EVENT_PARAM_GESTURE_BEGIN | CLAP_EVENT_PARAM_GESTURE_END => {
                    let gesture = clap_event_param_gesture { header, ..*event.cast() };
                    push((&raw const gesture).cast())
                }
                _ => push(event),
            }
        }
    }
}
