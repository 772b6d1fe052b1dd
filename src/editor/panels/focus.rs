//! Gives the keyboard back to the control that opened a menu or a sheet, once that has closed.

use egui::{Id, Key, Order, Ui};

use crate::editor::widgets::is_in_front;

#[derive(Default)]
pub(super) struct Focus {
    /// The last control of the window itself that Tab came to.
    control: Option<Id>,
    /// Whether the last frame had anything over the window.
    was_covered: bool,
}

impl Focus {
    pub fn end_frame(&mut self, ui: &Ui) {
        let context = ui.ctx();
        let focused = ui.memory(|it| it.focused()).filter(|_| !context.text_edit_focused());
        let is_covered = ui.memory(|it| {
            it.areas().visible_layer_ids().iter().any(|it| it.order == Order::Foreground)
        });
        let (is_clicked, escapes) =
            ui.input(|it| (it.pointer.any_pressed(), it.key_pressed(Key::Escape)));
        if is_clicked || (escapes && !self.was_covered) {
            self.control = None;
            focused.inspect(|&id| ui.memory_mut(|it| it.surrender_focus(id)));
        } else if is_in_front(context) && (!is_covered || self.control.is_none()) {
            self.control = focused;
        } else if let Some(id) = self.control.take_if(|_| ui.memory(|it| it.focused().is_none())) {
            ui.memory_mut(|it| it.request_focus(id));
            context.request_repaint();
        }
        self.was_covered = is_covered;
    }
}
