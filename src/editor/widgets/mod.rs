//! The controls. Each is given the rectangle that it fills, and a name for screen readers and tests.

mod button;
mod choice;
mod fader;
mod knob;
mod parameter;
mod stepper;

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, EventFilter, FontId, Key, LayerId, Order, Painter, Rect, Response, RichText,
    Role, Sense, StrokeKind, TextEdit, Ui, WidgetInfo,
};

pub(super) use self::button::Button;
pub(super) use self::choice::{
    ChoiceGrid, advised_choices, advised_menu, choices, item, menu, popup, segments, segments_of,
    switch,
};
pub(super) use self::fader::{fader, slider};
pub(super) use self::knob::knob;
pub(super) use self::parameter::{accent, attach, dimmed, title, typed_entry};
pub(super) use self::stepper::stepper;
use super::look::{CARD, QUIET, RADIUS, SMALL, TEXT, WARNING};

pub(super) fn interact(ui: &Ui, rect: Rect, name: &str, sense: Sense) -> Response {
    let response = ui.interact(rect, ui.make_persistent_id(name), sense);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    // The keyboard goes into a menu as it opens, and stays in it.
    if ui.layer_id().order == Order::Foreground && sense.is_focusable() && is_in_front(ui.ctx()) {
        response.request_focus();
    }
    if response.has_focus() {
        // On top, as the control has yet to be painted.
        let painter =
            ui.ctx().layer_painter(LayerId::new(Order::Tooltip, ui.make_persistent_id("focus")));
        painter.rect_stroke(rect, RADIUS, (1.5, TEXT), StrokeKind::Outside);
        if response.gained_focus() {
            response.scroll_to_me(None);
        }
    }
    response
}

/// Whether a control of the window itself has the keyboard, and not one of a menu or a sheet.
pub(super) fn is_in_front(context: &egui::Context) -> bool {
    let focused = context.memory(|it| it.focused()).and_then(|it| context.read_response(it));
    focused.is_some_and(|it| it.layer_id.order == Order::Background)
}

/// How many steps right, and how many up, the arrow keys have asked of a control that has the
/// keyboard. They no longer lead away from it.
pub(super) fn arrows(response: &Response) -> (i32, i32) {
    if !response.has_focus() {
        return (0, 0);
    }
    let filter =
        EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
    response.ctx.memory_mut(|it| it.set_focus_lock_filter(response.id, filter));
    let count = |key| response.ctx.input(|it| it.num_presses(key)) as i32;
    (count(Key::ArrowRight) - count(Key::ArrowLeft), count(Key::ArrowUp) - count(Key::ArrowDown))
}

pub(super) fn width_of(ui: &Ui, text: &str, size: f32) -> f32 {
    ui.painter().layout_no_wrap(text.to_owned(), FontId::proportional(size), TEXT).size().x
}

/// A tooltip: what a control does, and the `obstacle` that keeps it from doing that.
pub(super) fn explain(ui: &mut Ui, what_it_does: &str, obstacle: Option<&str>) {
    if !what_it_does.is_empty() {
        ui.label(what_it_does);
    }
    if let Some(reason) = obstacle {
        ui.label(RichText::new(format!("It has no effect just now: {reason}.")).color(WARNING));
    }
}

/// Draws a card, and returns the rectangle inside its padding.
pub(super) fn card(ui: &Ui, rect: Rect, padding: f32) -> Rect {
    ui.painter().rect_filled(rect, RADIUS + 3, CARD);
    rect.shrink(padding)
}

/// On as many lines as fit, and cut with an ellipsis. Returns where it was drawn.
pub(super) fn write(
    painter: &Painter,
    rect: Rect,
    align: Align2,
    text: &str,
    size: f32,
    colour: Color32,
) -> Rect {
    let mut job = LayoutJob::simple_singleline(text.to_owned(), FontId::proportional(size), colour);
    let max_rows = ((rect.height() / (size * 1.15)) as usize).max(1);
    job.wrap = TextWrapping {
        max_width: rect.width(),
        max_rows,
        break_anywhere: max_rows == 1,
        ..Default::default()
    };
    let galley = painter.layout_job(job);
    let place = align.align_size_within_rect(galley.size(), rect);
    painter.galley(place.min, galley, colour);
    place
}

/// Text that screen readers can read. If it may have been cut, a tooltip shows all of it.
pub(super) fn label(ui: &Ui, rect: Rect, align: Align2, text: &str, size: f32, colour: Color32) {
    let place = write(ui.painter(), rect, align, text, size, colour);
    let id = ui.make_persistent_id((rect.min.x as i32, rect.min.y as i32));
    let response = ui.interact(rect, id, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    if place.width() > rect.width() * 0.85 {
        response.on_hover_text(text);
    }
}

pub(super) fn caption(ui: &Ui, rect: Rect, align: Align2, text: &str) {
    write(ui.painter(), rect, align, text, SMALL, QUIET);
}

/// The next line of a popup, over a group of its entries.
pub(super) fn heading(ui: &mut Ui, width: f32, text: &str) {
    let line = room(ui, width, 20.0);
    label(ui, line.with_min_x(line.left() + 8.0), Align2::LEFT_TOP, text, SMALL, QUIET);
}

/// A line to type in.
pub(super) fn field(
    ui: &mut Ui,
    rect: Rect,
    name: &str,
    text: &mut String,
    hint: &str,
) -> Response {
    const LONGEST: usize = 65_536;
    let edit = TextEdit::singleline(text).id(ui.make_persistent_id(name)).char_limit(LONGEST);
    let edit = edit.hint_text(hint).align(Align2::LEFT_CENTER).margin(egui::vec2(8.0, 4.0));
    ui.place(rect, edit).accessible_name(name)
}

pub(super) fn is_entered(field: &Response) -> bool {
    field.lost_focus() && field.ctx.input(|input| input.key_pressed(Key::Enter))
}

/// Allocates the next rectangle in a popup.
pub(super) fn room(ui: &mut Ui, width: f32, height: f32) -> Rect {
    ui.allocate_space(egui::vec2(width, height)).1
}
