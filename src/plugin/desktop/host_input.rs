//! Input that the framework never sees, and that reaches egui with the next frame: the keys that a
//! VST3 host takes before the window does, and the end of a drag that the system has run.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use egui::{Context, Event, Key, RawInput};
use nice_plug::editor::{Modifiers, VirtualKeyCode};
use nice_plug_egui::RepaintNotifier;

#[derive(Clone)]
pub(in crate::plugin) struct HostInput {
    events: Arc<Mutex<Vec<Event>>>,
    is_typing: Arc<AtomicBool>,
    repaint: RepaintNotifier,
}

impl HostInput {
    pub fn new(repaint: RepaintNotifier) -> Self {
        Self { events: Arc::default(), is_typing: Arc::default(), repaint }
    }

    pub(super) fn set_typing(&self, is_typing: bool) {
        self.is_typing.store(is_typing, Ordering::Relaxed);
    }

    /// Returns whether the key is taken. REAPER asks before it lets Space start the song.
    pub fn offer_key(&self, code: VirtualKeyCode, pressed: bool, held: Modifiers) -> bool {
        let is_always_ours = |key: &Key| {
            held.is_empty() && [Key::Tab, Key::ArrowLeft, Key::ArrowRight].contains(key)
        };
        let key =
            key_of(code).filter(|it| self.is_typing.load(Ordering::Relaxed) || is_always_ours(it));
        let Some(key) = key else { return false };
        let command = held.contains(Modifiers::COMMAND);
        let is_a_mac = cfg!(target_os = "macos");
        let modifiers = egui::Modifiers {
            alt: held.contains(Modifiers::ALT),
            ctrl: if is_a_mac { held.contains(Modifiers::CONTROL) } else { command },
            shift: held.contains(Modifiers::SHIFT),
            mac_cmd: command && is_a_mac,
            command,
        };
        self.push(Event::Key { key, physical_key: None, pressed, repeat: false, modifiers });
        if key == Key::Space && pressed {
            self.push(Event::Text(" ".into()));
        }
        true
    }

    pub(super) fn push(&self, event: Event) {
        self.events.lock().unwrap_or_else(PoisonError::into_inner).push(event);
        self.repaint.request_repaint();
    }
}

fn key_of(code: VirtualKeyCode) -> Option<Key> {
    Some(match code {
        VirtualKeyCode::Space => Key::Space,
        VirtualKeyCode::Backspace => Key::Backspace,
        VirtualKeyCode::Delete => Key::Delete,
        VirtualKeyCode::Tab => Key::Tab,
        VirtualKeyCode::Return | VirtualKeyCode::NumpadEnter => Key::Enter,
        VirtualKeyCode::Escape => Key::Escape,
        VirtualKeyCode::Home => Key::Home,
        VirtualKeyCode::End => Key::End,
        VirtualKeyCode::ArrowLeft => Key::ArrowLeft,
        VirtualKeyCode::ArrowRight => Key::ArrowRight,
        VirtualKeyCode::ArrowUp => Key::ArrowUp,
        VirtualKeyCode::ArrowDown => Key::ArrowDown,
        _ => return None,
    })
}

impl egui::Plugin for HostInput {
    fn debug_name(&self) -> &'static str {
        "input from the host"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        input.events.append(&mut self.events.lock().unwrap_or_else(PoisonError::into_inner));
    }
}

#[test]
fn a_key_from_the_host_is_typed_into_a_field_and_otherwise_left_to_the_host() {
    let (input, context) = (HostInput::new(RepaintNotifier::new()), Context::default());
    context.add_plugin(input.clone());
    let mut text = "Am".to_owned();
    let mut offer = |code| {
        let is_taken = input.offer_key(code, true, Modifiers::empty());
        let field = |ui: &mut egui::Ui| ui.text_edit_singleline(&mut text).request_focus();
        context.run_ui(RawInput::default(), field).textures_delta.clear();
        is_taken
    };
    assert!(!offer(VirtualKeyCode::Space));
    input.set_typing(true);
    assert_eq!([VirtualKeyCode::Space, VirtualKeyCode::F1].map(&mut offer), [true, false]);
    assert_eq!(text, "Am ");
}
