//! Takes files that are dropped on the window, as a target of the XDND protocol. It runs on the
//! watcher's thread.
//!
//! Sources send to the editor's window or, like GTK, to the host's window around it. Both name a
//! window of ours as their proxy, and what is not over the editor is passed on to the host.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::sync::Arc;

use egui::{Pos2, pos2};
use percent_encoding::percent_decode;
use x11rb::NONE;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConnectionExt as _, EventMask, PropMode, Window,
};
use x11rb::wrapper::ConnectionExt as _;

use super::{Drops, Fallible, Server, XDND_VERSION};

/// The most of a list of files that is read, in words of four bytes.
const LONGEST_LIST: u32 = 1 << 16;

pub(super) struct DropTarget {
    server: Arc<Server>,
    editor: Window,
    proxy: Window,
    /// The top-level window that has us as its proxy.
    host: Option<Window>,
    drops: Drops,
    drag: Option<Incoming>,
}

/// One drag, from XdndEnter on.
struct Incoming {
    enter: ClientMessageEvent,
    over: Over,
    files: Files,
    /// It was let go before its files were known.
    is_dropped: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Over {
    Nothing,
    Editor(Pos2),
    Host,
}

enum Files {
    Unknown,
    Requested,
    Known(Vec<PathBuf>),
}

impl Incoming {
    fn source(&self) -> Window {
        self.enter.data.as_data32()[0]
    }
}

impl DropTarget {
    pub fn new(server: Arc<Server>, editor: Window, proxy: Window, drops: Drops) -> Fallible<Self> {
        let atoms = server.atoms;
        let target = Self { server, editor, proxy, host: None, drops, drag: None };
        target.set(proxy, atoms.XdndAware, AtomEnum::ATOM, XDND_VERSION)?;
        for window in [proxy, editor] {
            target.set(window, atoms.XdndProxy, AtomEnum::WINDOW, proxy)?;
        }
        Ok(target)
    }

    /// Unless it has a proxy already.
    pub fn stand_in_for(&mut self, host: Window) -> Fallible<()> {
        if self.host != Some(host) {
            self.release_host().ok();
        }
        if self.server.property(host, self.server.atoms.XdndProxy)?.is_none() {
            self.set(host, self.server.atoms.XdndProxy, AtomEnum::WINDOW, self.proxy)?;
            self.host = Some(host);
        }
        Ok(())
    }

    pub fn release_host(&mut self) -> Fallible<()> {
        if let Some(host) = self.host.take() {
            self.server.display.delete_property(host, self.server.atoms.XdndProxy)?.check()?;
        }
        Ok(())
    }

    pub fn take_message(&mut self, message: ClientMessageEvent) -> Fallible<()> {
        let (atoms, data) = (self.server.atoms, message.data.as_data32());
        if message.type_ == atoms.XdndEnter {
            let (over, files) = (Over::Nothing, Files::Unknown);
            self.drag = Some(Incoming { enter: message, over, files, is_dropped: false });
        }
        let Some(mut drag) = self.drag.take_if(|drag| drag.source() == data[0]) else {
            return Ok(());
        };
        if message.type_ == atoms.XdndLeave {
            return self.move_over(&mut drag, Over::Nothing);
        }
        if message.type_ == atoms.XdndPosition {
            let over = self.what_is_at(data[2], drag.enter.window)?;
            self.move_over(&mut drag, over)?;
        }
        drag.is_dropped = message.type_ == atoms.XdndDrop;
        match (drag.over, &drag.files) {
            _ if message.type_ == atoms.XdndEnter => {}
            (Over::Host, _) => self.send(message)?,
            (Over::Editor(_), Files::Unknown) => {
                let (selection, time) = (atoms.XdndSelection, data[3]);
                let display = &self.server.display;
                display.convert_selection(
                    self.proxy,
                    selection,
                    atoms.uri_list,
                    selection,
                    time,
                )?;
                drag.files = Files::Requested;
            }
            (Over::Editor(_), Files::Requested) => {}
            _ => self.answer(&drag)?,
        }
        self.drag = Some(drag);
        Ok(())
    }

    /// The source waits for an answer to its last message, which needed the files.
    pub fn take_files(&mut self, property: Atom) -> Fallible<()> {
        let Some(mut drag) = self.drag.take() else { return Ok(()) };
        let mut list = Vec::new();
        if property != NONE {
            let (display, kind) = (&self.server.display, AtomEnum::ANY);
            let cookie = display.get_property(true, self.proxy, property, kind, 0, LONGEST_LIST)?;
            list = cookie.reply()?.value;
        }
        drag.files = Files::Known(local_files(&list));
        if drag.over != Over::Host {
            self.answer(&drag)?;
        }
        self.drag = Some(drag);
        Ok(())
    }

    /// `position` is on the screen, and `addressed` is the window that the source has found there.
    fn what_is_at(&self, position: u32, addressed: Window) -> Fallible<Over> {
        let Server { display, atoms, root } = &*self.server;
        let (x, y) = ((position >> 16) as i16, position as i16);
        let inside = display.translate_coordinates(*root, self.editor, x, y)?.reply()?;
        let size = display.get_geometry(self.editor)?.reply()?;
        let is_shown = self.server.is_shown(self.editor)?;
        let within = |place: i16, length: u16| u16::try_from(place).is_ok_and(|it| it < length);
        if is_shown && within(inside.dst_x, size.width) && within(inside.dst_y, size.height) {
            return Ok(Over::Editor(pos2(inside.dst_x.into(), inside.dst_y.into())));
        }
        let host_takes_drops = self.host == Some(addressed)
            && self.server.property(addressed, atoms.XdndAware)?.is_some();
        Ok(if host_takes_drops { Over::Host } else { Over::Nothing })
    }

    /// For the host, a drag begins and ends at the editor's edge.
    fn move_over(&self, drag: &mut Incoming, over: Over) -> Fallible<()> {
        match (drag.over == Over::Host, over == Over::Host) {
            (false, true) => self.send(drag.enter)?,
            (true, false) => {
                let (kind, data) = (self.server.atoms.XdndLeave, [drag.source(), 0, 0, 0, 0]);
                self.send(ClientMessageEvent::new(32, drag.enter.window, kind, data))?;
            }
            _ => {}
        }
        if !matches!(over, Over::Editor(_)) {
            self.drops.leave();
        }
        drag.over = over;
        Ok(())
    }

    /// Tells the editor and the source how the drag stands.
    fn answer(&self, drag: &Incoming) -> Fallible<()> {
        const ACCEPTS: u32 = 1;
        const WANTS_EVERY_POSITION: u32 = 2;
        let atoms = self.server.atoms;
        let (flags, action) = match (drag.over, &drag.files) {
            (Over::Editor(place), Files::Known(files)) if self.drops.accepts(files) => {
                let report = if drag.is_dropped { Drops::release } else { Drops::hover };
                report(&self.drops, place, files.clone());
                (ACCEPTS, atoms.XdndActionCopy)
            }
            _ => (0, NONE),
        };
        let addressed = drag.enter.window;
        let (kind, data) = if drag.is_dropped {
            (atoms.XdndFinished, [addressed, flags, action, 0, 0])
        } else {
            (atoms.XdndStatus, [addressed, flags | WANTS_EVERY_POSITION, 0, 0, action])
        };
        self.send(ClientMessageEvent::new(32, drag.source(), kind, data))
    }

    /// Sends a message to the window that it names.
    fn send(&self, message: ClientMessageEvent) -> Fallible<()> {
        self.server.display.send_event(false, message.window, EventMask::NO_EVENT, message)?;
        Ok(())
    }

    fn set(&self, window: Window, name: Atom, kind: AtomEnum, value: u32) -> Fallible<()> {
        self.server.display.change_property32(PropMode::REPLACE, window, name, kind, &[value])?;
        Ok(())
    }
}

/// The files in a `text/uri-list`. Sources write `file:///path`, `file://host/path` or `file:/path`.
fn local_files(list: &[u8]) -> Vec<PathBuf> {
    let file = |line: &[u8]| {
        let mut path = line.strip_prefix(b"file:")?;
        if let Some(from_host) = path.strip_prefix(b"//") {
            path = &from_host[from_host.iter().position(|&byte| byte == b'/')?..];
        }
        Some(OsString::from_vec(percent_decode(path).collect()).into())
    };
    list.split(|byte| b"\r\n\0".contains(byte)).filter_map(file).collect()
}

#[test]
fn a_list_of_addresses_gives_its_files() {
    let list =
        b"# a comment\r\nfile:///a%20b.mid\r\nfile://here/%C3%A9\nfile:/c\r\nfile://\r\nx:/d\0";
    assert_eq!(local_files(list), ["/a b.mid", "/é", "/c"].map(PathBuf::from));
}
