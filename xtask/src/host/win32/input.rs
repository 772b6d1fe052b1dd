//! The mouse and the keyboard, through the system's own queue. Any thread may use them.

use std::thread;
use std::time::{Duration, Instant};

use windows_sys::Win32::UI::Input::KeyboardAndMouse::{
    KEYEVENTF_KEYUP, MAPVK_VK_TO_VSC, MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP,
    MOUSEEVENTF_RIGHTDOWN, MOUSEEVENTF_RIGHTUP, MapVirtualKeyW, keybd_event, mouse_event,
};
use windows_sys::Win32::UI::WindowsAndMessaging::SetCursorPos;

use super::Place;

/// Virtual-key codes. That of a letter or a digit is its capital in ASCII.
pub const BACKSPACE: u8 = 0x08;
pub const RETURN: u8 = 0x0d;
pub const SPACE: u8 = 0x20;

#[derive(Debug, Clone, Copy)]
pub enum Button {
    Left,
    Right,
}

pub fn click(button: Button, place: Place) {
    point_at(place);
    set(button, true);
    set(button, false);
}

pub(super) fn press(key: u8) {
    // SAFETY: these take only numbers.
    unsafe {
        let scan_code = MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) as u8;
        keybd_event(key, scan_code, 0, 0);
        keybd_event(key, scan_code, KEYEVENTF_KEYUP, 0);
    }
}

/// With the button down. Lets go once `has_arrived` says so, or if it does not for a while.
pub(super) fn carry_to((x, y): Place, has_arrived: impl Fn() -> bool) {
    let limit = Instant::now() + Duration::from_secs(5);
    let mut jitter = 0;
    while !has_arrived() && Instant::now() < limit {
        point_at((x + jitter, y));
        jitter ^= 1;
        thread::sleep(Duration::from_millis(50));
    }
    set(Button::Left, false);
}

pub(super) fn point_at((x, y): Place) {
    // SAFETY: it takes only numbers.
    unsafe { SetCursorPos(x as i32, y as i32) };
}

pub(super) fn set(button: Button, is_down: bool) {
    let flags = match (button, is_down) {
        (Button::Left, true) => MOUSEEVENTF_LEFTDOWN,
        (Button::Left, false) => MOUSEEVENTF_LEFTUP,
        (Button::Right, true) => MOUSEEVENTF_RIGHTDOWN,
        (Button::Right, false) => MOUSEEVENTF_RIGHTUP,
    };
    // SAFETY: it takes only numbers.
    unsafe { mouse_event(flags, 0, 0, 0, 0) };
}
