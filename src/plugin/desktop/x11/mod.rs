//! The window inside a host's, on X11.

mod cover;
mod drag;
mod drop;
mod modifiers;
mod watcher;

use std::cell::Cell;
use std::sync::Arc;

use nice_plug_egui::baseview::WindowContext;
use raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawDisplayHandle,
    RawWindowHandle, WindowHandle, XlibDisplayHandle, XlibWindowHandle,
};
use x11_dl::xlib_xcb::Xlib_xcb;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::present::{self, ConnectionExt as _};
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ChangeWindowAttributesAux, ConnectionExt as _, CreateWindowAux, EventMask,
    GrabMode, InputFocus, KeyButMask, MapState, ModMask, Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::xcb_ffi::XCBConnection;

pub(super) use self::drag::Drag;
use self::watcher::Watcher;
use super::{Drops, Fallible, Visibility};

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

    fn is_shown(&self, window: Window) -> Fallible<bool> {
        Ok(self.display.get_window_attributes(window)?.reply()?.map_state == MapState::VIEWABLE)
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
    /// The events that the framework asks for, without the keys.
    events: EventMask,
    /// The modifiers as the framework last knew them, while it gets no keys.
    last_seen: Cell<Option<KeyButMask>>,
    _watcher: Watcher,
}

impl Embedding {
    pub fn new(
        window: &WindowContext,
        drops: Drops,
        visibility: Arc<Visibility>,
    ) -> Fallible<Self> {
        let handle = window.window_handle().map_err(|error| error.to_string())?;
        let RawWindowHandle::Xlib(handle) = handle.as_raw() else {
            return Err("it is not an Xlib window".into());
        };
        let (server, id) = (Arc::new(Server::connect()?), handle.window as Window);
        with_frameworks_connection(window, |display| listen_for_frames(display, id))?;
        with_frameworks_connection(window, |display| grab_a_few_keys(display, id))?;
        let events = server.display.get_window_attributes(id)?.reply()?.all_event_masks;
        Ok(Self {
            _watcher: Watcher::start(&server, id, drops, visibility)?,
            events: events.remove(EventMask::KEY_PRESS).remove(EventMask::KEY_RELEASE),
            last_seen: Cell::new(None),
            server,
            window: id,
        })
    }

    /// The server hands a key to the innermost window that asks for keys, from the pointer's up to
    /// the one with the focus. So the host gets the real event if ours neither asks nor has that.
    pub fn take_keys(&self, takes_keys: bool, window: &WindowContext) {
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let events = if takes_keys { self.events | keys } else { self.events };
        let events = ChangeWindowAttributesAux::new().event_mask(events);
        let ask = |display: &XCBConnection| {
            Ok(display.change_window_attributes(self.window, &events)?.check()?)
        };
        // What fails is a window that is going.
        with_frameworks_connection(window, ask).ok();
        if takes_keys {
            self.server.send_modifiers(self.window, self.last_seen.take()).ok();
        } else {
            self.last_seen.set(self.last_seen.get().or_else(|| self.server.modifiers().ok()));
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

/// Each connection says for itself which events it wants.
#[allow(unsafe_code, reason = "the framework lends its connection only as a raw pointer")]
fn with_frameworks_connection(
    window: &WindowContext,
    act: impl FnOnce(&XCBConnection) -> Fallible<()>,
) -> Fallible<()> {
    let handle = window.display_handle().map_err(|error| error.to_string())?;
    let RawDisplayHandle::Xlib(XlibDisplayHandle { display: Some(display), .. }) = handle.as_raw()
    else {
        return Err("it has no Xlib display".into());
    };
    // SAFETY: `window` keeps the display open while it is borrowed, and `false` leaves it open.
    let connection = unsafe {
        let raw = (Xlib_xcb::open()?.XGetXCBConnection)(display.as_ptr().cast());
        XCBConnection::from_raw_xcb_connection(raw, false)?
    };
    act(&connection)
}

/// The framework asks the server when to draw, but listens for answers only once the window is
/// shown. If it has asked before that, it waits for ever, and the window stays blank.
fn listen_for_frames(display: &XCBConnection, window: Window) -> Fallible<()> {
    if display.extension_information(present::X11_EXTENSION_NAME)?.is_some() {
        let events = present::EventMask::COMPLETE_NOTIFY;
        display.present_select_input(display.generate_id()?, window, events)?.check()?;
    }
    Ok(())
}

/// Tab, Left and Right then come to `window` while the pointer is in it, though it asks for no keys.
fn grab_a_few_keys(display: &XCBConnection, window: Window) -> Fallible<()> {
    const KEYSYMS: [u32; 3] = [0xff09, 0xff51, 0xff53];
    let (first, last) = (display.setup().min_keycode, display.setup().max_keycode);
    let mapping = display.get_keyboard_mapping(first, last - first + 1)?.reply()?;
    let keys = mapping
        .keysyms
        .iter()
        .step_by(usize::from(mapping.keysyms_per_keycode).max(1))
        .zip(first..=last);
    for (_, key) in keys.filter(|it| KEYSYMS.contains(it.0)) {
        // With Caps Lock and Num Lock, on or off.
        for locks in [ModMask::default(), ModMask::LOCK, ModMask::M2, ModMask::LOCK | ModMask::M2] {
            display
                .grab_key(false, window, locks, key, GrabMode::ASYNC, GrabMode::ASYNC)?
                .check()?;
        }
    }
    Ok(())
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
