//! Drags a file out of the window on macOS, where the system runs the drag.

#![allow(unsafe_code, reason = "a drag's source is an Objective-C object")]

use std::fmt::Display;
use std::path::Path;

use nice_plug_egui::baseview::WindowContext;
use objc2::rc::Retained;
use objc2::runtime::{NSObject, NSObjectProtocol, ProtocolObject};
use objc2::{AnyThread, MainThreadMarker, MainThreadOnly, define_class, msg_send};
use objc2_app_kit::{
    NSDragOperation, NSDraggingContext, NSDraggingItem, NSDraggingSession, NSDraggingSource,
    NSEvent, NSEventModifierFlags, NSEventType, NSView, NSWorkspace,
};
use objc2_foundation::{NSArray, NSPoint, NSRect, NSSize, NSString, NSURL};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use crate::plugin::desktop::Fallible;

define_class!(
    // It has no name of its own. A named class cannot be defined twice in a process, as it would
    // be by the CLAP and the VST3.
    // SAFETY: `NSObject` asks nothing of a subclass, and this one has no `Drop`.
    #[unsafe(super(NSObject))]
    #[thread_kind = MainThreadOnly]
    struct Source;

    // SAFETY: it is an `NSObject`.
    unsafe impl NSObjectProtocol for Source {}

    // SAFETY: it has the protocol's one required method, with that method's types.
    unsafe impl NSDraggingSource for Source {
        #[unsafe(method(draggingSession:sourceOperationMaskForDraggingContext:))]
        fn operations(&self, _: &NSDraggingSession, _: NSDraggingContext) -> NSDragOperation {
            NSDragOperation::Copy
        }
    }
);

pub(in crate::plugin::desktop) struct Drag;

impl Drag {
    pub fn start(
        file: &Path,
        window: &WindowContext,
        failed: impl Fn(&dyn Display),
    ) -> Option<Self> {
        begin(file, window).inspect_err(|cause| failed(cause)).ok().map(|()| Self)
    }
}

fn begin(file: &Path, window: &WindowContext) -> Fallible<()> {
    const ICON: f64 = 32.0;
    let main_thread = MainThreadMarker::new().ok_or("this is not the main thread")?;
    let handle = window.window_handle().map_err(|error| error.to_string())?;
    let RawWindowHandle::AppKit(handle) = handle.as_raw() else {
        return Err("it is not an AppKit view".into());
    };
    // SAFETY: `window` keeps its view alive while it is borrowed.
    let view = unsafe { handle.ns_view.cast::<NSView>().as_ref() };
    let frame = view.window().ok_or("the view is in no window")?;
    let pointer = frame.mouseLocationOutsideOfEventStream();

    let path = NSString::from_str(&file.to_string_lossy());
    let url = ProtocolObject::from_retained(NSURL::fileURLWithPath(&path));
    let item = NSDraggingItem::initWithPasteboardWriter(NSDraggingItem::alloc(), &url);
    let centre = view.convertPoint_fromView(pointer, None);
    let corner = NSPoint::new(centre.x - ICON / 2.0, centre.y - ICON / 2.0);
    let icon = NSWorkspace::sharedWorkspace().iconForFile(&path);
    // SAFETY: an image is one of the contents that an item takes.
    unsafe {
        item.setDraggingFrame_contents(NSRect::new(corner, NSSize::new(ICON, ICON)), Some(&icon))
    };

    // The clip was made in the background, so the event that began the drag has gone.
    let event = NSEvent::mouseEventWithType_location_modifierFlags_timestamp_windowNumber_context_eventNumber_clickCount_pressure(
        NSEventType::LeftMouseDragged, pointer, NSEventModifierFlags::empty(), 0.0, frame.windowNumber(), None, 0, 1, 1.0,
    );
    let event = event.ok_or("the system made no event for it")?;
    // SAFETY: `init` is `NSObject`'s, and returns the object.
    let source: Retained<Source> = unsafe { msg_send![Source::alloc(main_thread), init] };
    let (items, source) =
        (NSArray::from_retained_slice(&[item]), ProtocolObject::from_ref(&*source));
    view.beginDraggingSessionWithItems_event_source(&items, &event, source);
    Ok(())
}
