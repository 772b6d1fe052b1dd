//! A number between two arrows.

use egui::{CursorIcon, Rect, Ui};

use super::parameter::follow_drag;
use super::{Button, attach, dimmed};
use crate::editor::icons::Icon;
use crate::editor::look::{CONTROL, Cut, RADIUS, TEXT};
use crate::editor::studio::Studio;
use crate::settings::Id;

/// `text` is the value as it is shown. It can be dragged too.
pub(in crate::editor) fn stepper(
    ui: &mut Ui,
    mut rect: Rect,
    studio: &mut Studio,
    id: Id,
    text: &str,
) {
    const PIXELS_PER_VALUE: f32 = 8.0;
    let (ui, parameter) = (dimmed(ui, studio, id), id.parameter());
    let (range, raw) = (parameter.domain.range(), studio.value(id));
    ui.painter().rect_filled(rect, RADIUS, CONTROL);
    let arrow = (rect.width() * 0.28).min(26.0).round();
    for (place, icon, verb, next) in [
        (rect.cut_left(arrow, 0.0), Icon::Left, "Lower", raw - 1),
        (rect.cut_right(arrow, 0.0), Icon::Right, "Raise", raw + 1),
    ] {
        let name = format!("{verb} {}", parameter.name);
        if Button::symbol(&name, icon)
            .flat()
            .tip(parameter.help)
            .unless(!range.contains(&next), "this is as far as it goes")
            .show(&ui, place)
            .clicked()
        {
            studio.set([(id, next)]);
        }
    }
    let response =
        Button::new(parameter.name).text(text).ink(TEXT).flat().draggable().show(&ui, rect);
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    follow_drag(&response, studio, id, range.count() as f32 * PIXELS_PER_VALUE);
    attach(&response, studio, id);
}
