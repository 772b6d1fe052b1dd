//! The window inside a host's, on X11.

mod drag;
mod drop;

use std::sync::Arc;

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawDisplayHandle,
    RawWindowHandle, WindowHandle, XlibWindowHandle,
};
use x11_dl::xlib::Xlib;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ConnectionExt as _, CreateWindowAux, EventMask, InputFocus, Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;

pub(super) use self::drag::Drag;
use self::drop::DropTarget;
use super::{Drops, Fallible};

const XDND_VERSION: u32 = 5;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndAware, XdndProxy, XdndSelection, XdndActionCopy,
        XdndEnter, XdndPosition, XdndStatus, XdndLeave, XdndDrop, XdndFinished,
        TARGETS, WM_STATE,
        uri_list: b"text/uri-list",
    }
}

/// A connection of our own, beside the framework's.
struct Server {
    display: RustConnection,
    atoms: Atoms,
    root: Window,
}

impl Server {
    fn connect() -> Fallible<Self> {
        let (display, screen) = x11rb::connect(None)?;
        let (atoms, root) = (Atoms::new(&display)?.reply()?, display.setup().roots[screen].root);
        Ok(Self { display, atoms, root })
    }

    /// One that is never shown, to send and receive messages with.
    fn create_window(&self, events: EventMask) -> Fallible<Window> {
        let (window, class) = (self.display.generate_id()?, WindowClass::INPUT_ONLY);
        let events = CreateWindowAux::new().event_mask(events);
        self.display.create_window(0, window, self.root, 0, 0, 1, 1, 0, class, 0, &events)?;
        Ok(window)
    }

    /// The first number of a property.
    fn property(&self, window: Window, name: Atom) -> Fallible<Option<u32>> {
        let reply = self.display.get_property(false, window, name, AtomEnum::ANY, 0, 1)?.reply()?;
        Ok(reply.value32().and_then(|mut values| values.next()))
    }

    /// The window around `window` that the window manager knows.
    fn top_level(&self, mut window: Window) -> Fallible<Window> {
        loop {
            let parent = self.display.query_tree(window)?.reply()?.parent;
            if parent == self.root || self.property(window, self.atoms.WM_STATE)?.is_some() {
                return Ok(window);
            }
            window = parent;
        }
    }
}

pub(super) struct Embedding {
    server: Arc<Server>,
    window: Window,
    xlib: Xlib,
    /// The events that the framework asks for, without the keys.
    events: EventMask,
    _drop_target: DropTarget,
}

impl Embedding {
    pub fn new(window: &WindowContext, drops: Drops) -> Fallible<Self> {
        let handle = window.window_handle().map_err(|error| error.to_string())?;
        let RawWindowHandle::Xlib(handle) = handle.as_raw() else {
            return Err("it is not an Xlib window".into());
        };
        let (server, window) = (Arc::new(Server::connect()?), handle.window as Window);
        let events = server.display.get_window_attributes(window)?.reply()?.all_event_masks;
        Ok(Self {
            _drop_target: DropTarget::start(Arc::clone(&server), window, drops)?,
            events: events.remove(EventMask::KEY_PRESS).remove(EventMask::KEY_RELEASE),
            xlib: Xlib::open()?,
            server,
            window,
        })
    }

    /// The server hands a key to the innermost window that asks for keys, from the pointer's up to
    /// the one with the focus. So the host gets the real event if ours neither asks nor has that.
    #[allow(unsafe_code, reason = "only the framework's own connection can take back its request")]
    pub fn take_keys(&self, takes_keys: bool, window: &WindowContext) {
        let Ok(RawDisplayHandle::Xlib(handle)) = window.display_handle().map(|it| it.as_raw())
        else {
            return;
        };
        let Some(display) = handle.display.map(|it| it.as_ptr().cast()) else { return };
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let events = u32::from(if takes_keys { self.events | keys } else { self.events });
        // SAFETY: `window` keeps the display open, and this is the thread that uses it.
        unsafe {
            (self.xlib.XSelectInput)(display, self.window.into(), events as _);
            (self.xlib.XFlush)(display);
        }
        self.move_focus(takes_keys).ok();
    }

    fn move_focus(&self, takes_keys: bool) -> Fallible<()> {
        let display = &self.server.display;
        let has_focus = display.get_input_focus()?.reply()?.focus == self.window;
        if has_focus != takes_keys {
            let next = if takes_keys { self.window } else { self.server.top_level(self.window)? };
            display.set_input_focus(InputFocus::PARENT, next, x11rb::CURRENT_TIME)?.check()?;
        }
        Ok(())
    }

    pub fn dialog_in_front(&self, _: &WindowContext) -> rfd::FileDialog {
        match self.server.top_level(self.window) {
            Ok(window) => rfd::FileDialog::new().set_parent(&TopLevel(window)),
            Err(_) => rfd::FileDialog::new(),
        }
    }
}

/// The host's window, as a dialog's parent.
struct TopLevel(Window);

impl HasWindowHandle for TopLevel {
    #[allow(unsafe_code, reason = "a dialog takes its parent only as a borrowed handle")]
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        // SAFETY: an X11 id is only a number, and does no harm if its window has gone.
        Ok(unsafe { WindowHandle::borrow_raw(XlibWindowHandle::new(self.0.into()).into()) })
    }
}

impl HasDisplayHandle for TopLevel {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        Err(HandleError::Unavailable)
    }
}
