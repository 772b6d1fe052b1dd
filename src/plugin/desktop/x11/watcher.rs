//! A thread that sleeps until the server has news of the window: a drag, or that it is shown or
//! hidden. Ardour only hides a window that the user closes, and does not say so.

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{ChangeWindowAttributesAux, ConnectionExt as _, EventMask, Window};

use super::cover::Cover;
use super::drop::DropTarget;
use super::{Drops, Fallible, Server, Visibility};

pub(super) struct Watcher {
    server: Arc<Server>,
    /// Drags are sent to it, and the thread ends with it.
    mailbox: Window,
    thread: Option<JoinHandle<()>>,
}

impl Watcher {
    pub fn start(
        server: &Arc<Server>,
        editor: Window,
        drops: Drops,
        visibility: Arc<Visibility>,
    ) -> Fallible<Self> {
        let mailbox = server.create_window(EventMask::STRUCTURE_NOTIFY)?;
        let target = DropTarget::new(Arc::clone(server), editor, mailbox, drops)?;
        let cover = Cover::new(Arc::clone(server), editor)?;
        let mut watch =
            Watch { server: Arc::clone(server), editor, mailbox, target, cover, visibility };
        watch.listen_to(editor, EventMask::VISIBILITY_CHANGE | EventMask::STRUCTURE_NOTIFY)?;
        let thread =
            thread::Builder::new().name("budwood-x11".into()).spawn(move || watch.run())?;
        Ok(Self { server: Arc::clone(server), mailbox, thread: Some(thread) })
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.server.display.destroy_window(self.mailbox).ok();
        self.server.display.flush().ok();
        self.thread.take().map(JoinHandle::join);
    }
}

struct Watch {
    server: Arc<Server>,
    editor: Window,
    mailbox: Window,
    target: DropTarget,
    cover: Cover,
    visibility: Arc<Visibility>,
}

impl Watch {
    fn run(&mut self) {
        while let Ok(event) = self.server.display.wait_for_event() {
            // What fails is a window that has gone, and the next event starts afresh.
            _ = match event {
                Event::DestroyNotify(notice) if notice.window == self.mailbox => break,
                Event::VisibilityNotify(_) | Event::UnmapNotify(_) => self.look_around(),
                Event::ClientMessage(message) => self.target.take_message(message),
                Event::SelectionNotify(notice) => self.target.take_files(notice.property),
                Event::XfixesSelectionNotify(_) => self.cover.lay(),
                Event::EnterNotify(pointer) => self.cover.feel_pointer(pointer.state),
                Event::MotionNotify(pointer) => self.cover.feel_pointer(pointer.state),
                _ => Ok(()),
            };
            self.server.display.flush().ok();
        }
        self.target.release_host().ok();
    }

    /// Which window is around the editor is known only once it is shown.
    fn look_around(&mut self) -> Fallible<()> {
        let host = self.server.top_level(self.editor)?;
        if host != self.editor {
            self.listen_to(host, EventMask::STRUCTURE_NOTIFY)?;
        }
        let is_shown = self.server.is_shown(self.editor)?;
        self.visibility.set(is_shown);
        // A host may show several plugins in turn in one window.
        if is_shown { self.target.stand_in_for(host) } else { self.target.release_host() }
    }

    fn listen_to(&self, window: Window, events: EventMask) -> Fallible<()> {
        let events = ChangeWindowAttributesAux::new().event_mask(events);
        Ok(self.server.display.change_window_attributes(window, &events)?.check()?)
    }
}
