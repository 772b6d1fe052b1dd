//! A host's windows on Windows: a frame for the editor, and a track on which files can be dropped.
//! One thread does all that a host's main thread and its audio thread do, in turns.
#![allow(unsafe_code, reason = "Windows has no safe interface")]

mod editors;
mod explorer;
pub mod input;
mod track;

use std::ptr::{null, null_mut};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::{
    GetUpdateRect, RDW_INVALIDATE, RDW_UPDATENOW, RedrawWindow,
};
use windows_sys::Win32::UI::WindowsAndMessaging as user;
use windows_sys::w;

pub use self::editors::Editor;
pub use self::explorer::drop_file;
pub use self::track::Track;
use super::Song;

/// In pixels, from the screen's top left corner.
pub type Place = (u32, u32);
pub type Size = (u32, u32);

/// Only keeps a failure from hanging.
const PATIENCE: Duration = Duration::from_secs(60);

/// A top-level window with no border, which does nothing of its own.
struct Window(HWND);

impl Window {
    fn new((x, y): Place, (width, height): Size) -> Result<Self> {
        let name = w!("Budwood's host");
        let class = user::WNDCLASSW {
            lpfnWndProc: Some(user::DefWindowProcW),
            lpszClassName: name,
            ..Default::default()
        };
        let style = user::WS_POPUP | user::WS_VISIBLE | user::WS_CLIPCHILDREN;
        let [x, y, width, height] = [x, y, width, height].map(|it| it as i32);
        let none = null_mut();
        // SAFETY: the name is static. Registering the class a second time fails, and does no harm.
        let window = unsafe {
            user::RegisterClassW(&class);
            user::CreateWindowExW(
                0,
                name,
                name,
                style,
                x,
                y,
                width,
                height,
                none,
                none,
                none,
                null(),
            )
        };
        ensure!(!window.is_null(), "cannot open a window: {}", std::io::Error::last_os_error());
        Ok(Self(window))
    }

    fn resize(&self, (width, height): Size) {
        let flags = user::SWP_NOMOVE | user::SWP_NOZORDER;
        // SAFETY: the window is open.
        unsafe { user::SetWindowPos(self.0, null_mut(), 0, 0, width as i32, height as i32, flags) };
    }

    /// The editor's.
    fn child(&self) -> HWND {
        // SAFETY: the window is open.
        unsafe { user::GetWindow(self.0, user::GW_CHILD) }
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // SAFETY: this thread made the window, and nothing else destroys it.
        unsafe { user::DestroyWindow(self.0) };
    }
}

/// The editor of a stopped song, open at the screen's top left corner until this is dropped.
pub struct Frame<'a> {
    pub song: &'a mut Song<dyn Editor>,
    window: Window,
    /// Whether the host's window has been sent a key.
    has_key: bool,
}

impl<'a> Frame<'a> {
    /// Returns once the editor has drawn itself.
    pub fn open(song: &'a mut Song<dyn Editor>) -> Result<Self> {
        let window = Window::new((0, 0), (100, 100))?;
        // SAFETY: the window is open, and `drop` closes the editor before it is destroyed.
        let size = unsafe {
            user::SetForegroundWindow(window.0);
            song.plugin.open(window.0)?
        };
        window.resize(size);
        let mut frame = Self { song, window, has_key: false };
        frame.until("the editor draws", |frame| frame.is_drawn())?;
        Ok(frame)
    }

    /// As when the user drags the host's frame. Returns once the editor has drawn itself again.
    pub fn resize(&mut self, size: Size) -> Result<()> {
        self.window.resize(self.song.plugin.resize(size)?);
        self.until("the editor fills its frame", |frame| frame.is_drawn())
    }

    /// Presses a key, by its virtual-key code, and says whether the host's window got it.
    pub fn gives_the_host(&mut self, key: u8) -> bool {
        self.has_key = false;
        input::press(key);
        self.deliver_input();
        self.has_key
    }

    /// Of the editor's own window.
    pub fn size(&self) -> Size {
        let mut area = RECT::default();
        // SAFETY: `area` is writable, and is left alone if there is no such window.
        unsafe { user::GetClientRect(self.window.child(), &mut area) };
        (area.right as u32, area.bottom as u32)
    }

    /// By the system's record, since Wine 8 draws the editor's pixels but leaves them off the screen.
    fn is_drawn(&self) -> bool {
        let editor = self.window.child();
        // SAFETY: both fail harmlessly if there is no such window.
        unsafe { user::IsWindowVisible(editor) != 0 && GetUpdateRect(editor, null_mut(), 0) == 0 }
    }

    /// Is the host until something happens that must.
    pub fn until(&mut self, what: &str, mut happened: impl FnMut(&mut Self) -> bool) -> Result<()> {
        let limit = Instant::now() + PATIENCE;
        while !happened(self) {
            ensure!(Instant::now() < limit, "gave up waiting until {what}");
            self.take_turn();
        }
        Ok(())
    }

    /// Drags from a place in the editor to the track, and returns once a file has landed there. It
    /// may take several tries, since a window that has just opened has nothing to drag yet.
    pub fn drag(&mut self, from: Place, track: &Track) -> Result<()> {
        let (drops, before) = (&track.drops, track.drops.files().len());
        self.until("the file lands", |frame| {
            input::point_at(from);
            input::set(input::Button::Left, true);
            frame.deliver_input();
            // The system's drag keeps this thread until it ends, so another moves the mouse.
            thread::scope(|scope| {
                let hand = scope.spawn(|| input::carry_to(Track::PLACE, || drops.is_offered()));
                while !hand.is_finished() {
                    frame.take_turn();
                }
            });
            frame.deliver_input();
            drops.files().len() > before
        })
    }

    /// Returns once the editor has had a frame with all that was pressed so far.
    fn deliver_input(&mut self) {
        let kinds = user::QS_KEY | user::QS_MOUSEBUTTON | user::QS_POSTMESSAGE;
        // SAFETY: the first takes only a number, and the second fails harmlessly with no window.
        unsafe {
            while user::GetQueueStatus(kinds) != 0 {
                self.take_turn();
            }
            RedrawWindow(self.window.child(), null(), null_mut(), RDW_INVALIDATE | RDW_UPDATENOW);
        }
    }

    fn take_turn(&mut self) {
        // An editor that is always ready to draw again must not keep the turn.
        const MOST_MESSAGES: usize = 16;
        let mut message = user::MSG::default();
        for _ in 0..MOST_MESSAGES {
            // SAFETY: `message` is writable, and is passed on as the system has filled it in.
            unsafe {
                if user::PeekMessageW(&mut message, null_mut(), 0, 0, user::PM_REMOVE) == 0 {
                    break;
                }
                user::TranslateMessage(&message);
                user::DispatchMessageW(&message);
            }
            self.has_key |= (message.hwnd, message.message) == (self.window.0, user::WM_KEYDOWN);
        }
        if let Some(size) = self.song.plugin.take_requested_size() {
            self.window.resize(size);
        }
        self.song.idle(0.02);
        thread::sleep(Duration::from_millis(10));
    }
}

impl Drop for Frame<'_> {
    fn drop(&mut self) {
        self.song.plugin.close();
    }
}
