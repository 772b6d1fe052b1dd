//! Drags a file out of the window on X11, as a source of the XDND protocol.
//!
//! The editor's own connection has the pointer for as long as the button is down, so this thread
//! asks the server where the pointer is, and takes no grab.

use std::fmt::Display;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use nice_plug_egui::baseview::WindowContext;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConnectionExt as _, EventMask, KeyButMask, PropMode,
    SELECTION_NOTIFY_EVENT, SelectionNotifyEvent, SelectionRequestEvent, Window,
};
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

use super::{Fallible, Server, XDND_VERSION};

const POLL: Duration = Duration::from_millis(10);
/// How long a target may take to fetch the file's name once it has been dropped.
const DROP_TIMEOUT: Duration = Duration::from_secs(10);
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

pub(in crate::plugin::desktop) struct Drag {
    cancelled: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Drag {
    pub fn start(file: &Path, _: &WindowContext, failed: impl Fn(&dyn Display)) -> Option<Self> {
        Self::spawn(file).inspect_err(|cause| failed(cause)).ok()
    }

    fn spawn(file: &Path) -> Fallible<Self> {
        let mut source = Source::new(file)?;
        let cancelled = Arc::new(AtomicBool::new(false));
        let its_flag = Arc::clone(&cancelled);
        // What fails from here on is a target that has gone, and the drag just ends.
        let run = move || _ = source.run(|| its_flag.load(Ordering::Relaxed));
        let thread = thread::Builder::new().name("budwood-drag".into()).spawn(run)?;
        Ok(Self { cancelled, thread: Some(thread) })
    }
}

impl Drop for Drag {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Target {
    window: Window,
    /// Where its messages go: itself, or its proxy.
    receiver: Window,
    version: u32,
}

struct Source {
    server: Server,
    window: Window,
    uri: String,
    target: Option<Target>,
    /// `None` while the target has yet to answer the last position.
    accepts: Option<bool>,
    is_finished: bool,
}

impl Source {
    fn new(file: &Path) -> Fallible<Self> {
        let server = Server::connect()?;
        let window = server.create_window(EventMask::NO_EVENT)?;
        let selection = server.atoms.XdndSelection;
        server.display.set_selection_owner(window, selection, CURRENT_TIME)?.check()?;
        let path = std::path::absolute(file)?;
        let uri = format!("file://{}\r\n", percent_encode(path.as_os_str().as_bytes(), ESCAPED));
        Ok(Self { server, window, uri, target: None, accepts: None, is_finished: false })
    }

    fn run(&mut self, cancelled: impl Fn() -> bool) -> Fallible<()> {
        let mut sent_position = None;
        while !cancelled() {
            let pointer = self.server.display.query_pointer(self.server.root)?.reply()?;
            let target = self.target_under_pointer().unwrap_or(None);
            if target != self.target {
                self.enter(target)?;
                sent_position = None;
            }
            let position =
                u32::from(pointer.root_x as u16) << 16 | u32::from(pointer.root_y as u16);
            if sent_position.is_none()
                || (sent_position != Some(position) && self.accepts.is_some())
            {
                let place = [0, position, CURRENT_TIME, self.server.atoms.XdndActionCopy];
                self.send(self.server.atoms.XdndPosition, place)?;
                (sent_position, self.accepts) = (Some(position), None);
            }
            if !pointer.mask.contains(KeyButMask::BUTTON1) {
                self.serve_until(|source| source.accepts.is_some(), &cancelled)?;
                break;
            }
            self.serve()?;
        }
        if self.accepts != Some(true) || cancelled() {
            return self.enter(None);
        }
        self.send(self.server.atoms.XdndDrop, [0, CURRENT_TIME, 0, 0])?;
        self.serve_until(|source| source.is_finished, &cancelled)
    }

    /// Sends XdndLeave to the old target, and XdndEnter to the new one.
    fn enter(&mut self, target: Option<Target>) -> Fallible<()> {
        self.send(self.server.atoms.XdndLeave, [0; 4])?;
        self.target = target;
        let version = target.map_or(0, |target| target.version);
        self.send(
            self.server.atoms.XdndEnter,
            [version << 24, self.server.atoms.uri_list, NONE, NONE],
        )
    }

    /// The outermost window under the pointer that takes drops.
    fn target_under_pointer(&self) -> Fallible<Option<Target>> {
        let mut window = self.server.root;
        loop {
            window = self.server.display.query_pointer(window)?.reply()?.child;
            if window == NONE {
                return Ok(None);
            }
            let receiver =
                self.server.property(window, self.server.atoms.XdndProxy)?.unwrap_or(window);
            if let Some(version) = self.server.property(receiver, self.server.atoms.XdndAware)? {
                return Ok(Some(Target { window, receiver, version: version.min(XDND_VERSION) }));
            }
        }
    }

    fn send(&self, kind: Atom, [a, b, c, d]: [u32; 4]) -> Fallible<()> {
        if let Some(target) = self.target {
            let message =
                ClientMessageEvent::new(32, target.window, kind, [self.window, a, b, c, d]);
            self.server.display.send_event(false, target.receiver, EventMask::NO_EVENT, message)?;
        }
        Ok(self.server.display.flush()?)
    }

    fn serve_until(
        &mut self,
        done: fn(&Self) -> bool,
        cancelled: &impl Fn() -> bool,
    ) -> Fallible<()> {
        let began = Instant::now();
        while self.target.is_some() && !done(self) && !cancelled() && began.elapsed() < DROP_TIMEOUT
        {
            self.serve()?;
        }
        Ok(())
    }

    /// Sleeps for one polling interval, and then handles the pending events.
    fn serve(&mut self) -> Fallible<()> {
        thread::sleep(POLL);
        while let Some(event) = self.server.display.poll_for_event()? {
            match event {
                Event::SelectionRequest(request) => self.answer_request(&request)?,
                Event::ClientMessage(message) => {
                    let [sender, flags, ..] = message.data.as_data32();
                    let is_current =
                        self.target.is_some_and(|it| [it.window, it.receiver].contains(&sender));
                    if is_current && message.type_ == self.server.atoms.XdndStatus {
                        self.accepts = Some(flags & 1 == 1);
                    }
                    self.is_finished |= message.type_ == self.server.atoms.XdndFinished;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn answer_request(&self, request: &SelectionRequestEvent) -> Fallible<()> {
        let SelectionRequestEvent { time, requestor, selection, target, mut property, .. } =
            *request;
        let (mode, uri_list) = (PropMode::REPLACE, self.server.atoms.uri_list);
        if target == uri_list {
            self.server.display.change_property8(
                mode,
                requestor,
                property,
                target,
                self.uri.as_bytes(),
            )?;
        } else if target == self.server.atoms.TARGETS {
            self.server.display.change_property32(
                mode,
                requestor,
                property,
                AtomEnum::ATOM,
                &[uri_list],
            )?;
        } else {
            property = NONE;
        }
        let (response_type, sequence) = (SELECTION_NOTIFY_EVENT, 0);
        let notice = SelectionNotifyEvent {
            response_type,
            sequence,
            time,
            requestor,
            selection,
            target,
            property,
        };
        self.server.display.send_event(false, requestor, EventMask::NO_EVENT, notice)?;
        Ok(self.server.display.flush()?)
    }
}
