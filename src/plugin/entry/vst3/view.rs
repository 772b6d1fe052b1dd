//! What a VST3 host takes for the window. Main thread.
//!
//! Until its window is open, the framework discards both a scale that the host gives and a size
//! that the window asks for.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::ptr::null_mut;
use std::rc::Rc;
use std::sync::Arc;

use nice_plug::wrapper::vst3::vst3::Steinberg::Linux::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};

use crate::plugin::side_channel::SideChannel;

pub(super) struct View {
    framework: ComPtr<IPlugView>,
    side_channel: Arc<SideChannel>,
    frame: RefCell<Option<ComPtr<IPlugFrame>>>,
    known: Rc<Known>,
    is_attached: Cell<bool>,
}

/// The view as the host knows it.
#[derive(Default)]
struct Known {
    /// It holds no reference.
    view: Cell<*mut IPlugView>,
    /// What the host was last told, or has last said.
    size: Cell<Option<(i32, i32)>>,
    claims_a_fixed_size: Cell<bool>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

fn extent(rect: &ViewRect) -> (i32, i32) {
    (rect.right.saturating_sub(rect.left), rect.bottom.saturating_sub(rect.top))
}

fn rect_of(view: &impl IPlugViewTrait) -> Option<ViewRect> {
    let mut rect = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
    // SAFETY: `rect` is writable.
    (unsafe { view.getSize(&mut rect) } == kResultOk).then_some(rect)
}

impl View {
    pub fn new(framework: ComPtr<IPlugView>, side_channel: &Arc<SideChannel>) -> Self {
        Self {
            framework,
            side_channel: Arc::clone(side_channel),
            frame: RefCell::default(),
            known: Rc::default(),
            is_attached: Cell::default(),
        }
    }

    pub fn share(view: &ComWrapper<Self>) -> Option<ComPtr<IPlugView>> {
        view.to_com_ptr().inspect(|own| view.known.view.set(own.as_ptr()))
    }

    /// Asks the host for the size that a scale has given the window, if it has another.
    fn fit_frame(&self) {
        let frame = self.frame.borrow().clone();
        if let (Some(frame), Some(mut rect)) = (frame, rect_of(&self.framework))
            && self.known.size.get().is_some_and(|size| size != extent(&rect))
        {
            // SAFETY: the frame is the host's for this view, and `rect` is writable.
            unsafe { frame.resizeView(self.known.view.get(), &mut rect) };
        }
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        if !(scale.is_finite() && scale > 0.0) {
            return kResultFalse;
        }
        self.side_channel.set_scale(scale.into());
        let scalable = self.framework.cast::<IPlugViewContentScaleSupport>();
        let Some(scalable) = scalable.filter(|_| self.is_attached.get()) else { return kResultOk };
        // SAFETY: it takes no pointer.
        let result = unsafe { scalable.setContentScaleFactor(scale) };
        self.fit_frame();
        result
    }
}

impl IPlugViewTrait for View {
    unsafe fn attached(&self, parent: *mut c_void, kind: FIDString) -> tresult {
        // SAFETY: the caller's promises are those of the same method.
        let result = unsafe { self.framework.attached(parent, kind) };
        if result == kResultOk {
            self.is_attached.set(true);
            self.fit_frame();
        }
        result
    }

    unsafe fn removed(&self) -> tresult {
        self.is_attached.set(false);
        // SAFETY: it takes no pointer.
        unsafe { self.framework.removed() }
    }

    unsafe fn getSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host passes a place to write to, or null.
        unsafe {
            let result = self.framework.getSize(rect);
            self.known.size.set(rect.as_ref().filter(|_| result == kResultOk).map(extent));
            result
        }
    }

    unsafe fn onSize(&self, rect: *mut ViewRect) -> tresult {
        // SAFETY: the host passes a rectangle, or null.
        unsafe {
            self.known.size.set(rect.as_ref().map(extent));
            self.framework.onSize(rect)
        }
    }

    unsafe fn canResize(&self) -> tresult {
        if self.known.claims_a_fixed_size.get() { kResultFalse } else { kResultTrue }
    }

    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        // SAFETY: the host passes a frame, or null.
        let host = unsafe { ComRef::from_raw(frame) }.map(|frame| frame.to_com_ptr());
        self.frame.replace(host.clone());
        let known = Rc::clone(&self.known);
        let frame = host.and_then(|host| match host.cast::<IRunLoop>() {
            Some(run_loop) => ComWrapper::new(Frame { host, known, run_loop }).to_com_ptr(),
            None => ComWrapper::new(Frame { host, known, run_loop: () }).to_com_ptr(),
        });
        // SAFETY: the framework takes a reference of its own.
        unsafe { self.framework.setFrame(frame.as_ref().map_or(null_mut(), ComPtr::as_ptr)) }
    }

    pass_on! { framework: IPlugViewTrait;
        isPlatformTypeSupported(kind: FIDString);
        onWheel(distance: f32);
        onKeyDown(key: char16, code: int16, modifiers: int16);
        onKeyUp(key: char16, code: int16, modifiers: int16);
        onFocus(state: TBool);
        checkSizeConstraint(rect: *mut ViewRect);
    }
}

impl Drop for View {
    /// The framework's view lives on, and must not keep a frame that points here.
    fn drop(&mut self) {
        // SAFETY: null is no frame.
        unsafe { self.framework.setFrame(null_mut()) };
    }
}

/// The host's frame as the framework sees it. It names our view, the only one that the host knows.
struct Frame<RunLoop> {
    host: ComPtr<IPlugFrame>,
    known: Rc<Known>,
    /// Only hosts on Linux have one.
    run_loop: RunLoop,
}

impl Class for Frame<()> {
    type Interfaces = (IPlugFrame,);
}

impl Class for Frame<ComPtr<IRunLoop>> {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl<RunLoop> IPlugFrameTrait for Frame<RunLoop> {
    /// On X11, Ardour keeps a window that can be resized at least as large as it was on opening.
    /// It lowers that limit only for one that cannot, so a smaller size is first asked for as such.
    unsafe fn resizeView(&self, _: *mut IPlugView, rect: *mut ViewRect) -> tresult {
        let Known { view, size, claims_a_fixed_size } = &*self.known;
        // SAFETY: the framework passes a rectangle, and the view takes this frame from the
        // framework before it goes.
        unsafe {
            let (mut copy, (width, height)) = (*rect, extent(&*rect));
            let shrinks = size.get().is_some_and(|now| width < now.0 || height < now.1);
            if cfg!(target_os = "linux") && shrinks {
                claims_a_fixed_size.set(true);
                self.host.resizeView(view.get(), &mut copy);
                claims_a_fixed_size.set(false);
            }
            self.host.resizeView(view.get(), rect)
        }
    }
}

impl IRunLoopTrait for Frame<ComPtr<IRunLoop>> {
    pass_on! { run_loop: IRunLoopTrait;
        registerEventHandler(handler: *mut IEventHandler, file: FileDescriptor);
        unregisterEventHandler(handler: *mut IEventHandler);
        registerTimer(handler: *mut ITimerHandler, milliseconds: TimerInterval);
        unregisterTimer(handler: *mut ITimerHandler);
    }
}
