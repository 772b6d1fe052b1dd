//! Faders for a parameter, upright and lying.

use egui::{Align2, Color32, CursorIcon, Rect, Sense, Ui, vec2};

use super::parameter::{follow_drag, position_of};
use super::{attach, dimmed, interact, write};
use crate::editor::look::{BODY, CONTROL, Cut, HOVERED, QUIET, RADIUS, SMALL, TEXT};
use crate::editor::studio::Studio;
use crate::settings::Id;

/// Upright, with its value over it. A click on the track goes there.
pub(in crate::editor) fn fader(ui: &mut Ui, rect: Rect, studio: &mut Studio, id: Id, ink: Color32) {
    let (ui, parameter) = (dimmed(ui, studio, id), id.parameter());
    let mut body = rect;
    let value = body.cut_top(13.0, 5.0);
    let track = Rect::from_center_size(body.center(), vec2(6.0, body.height() - 4.0));
    let response = interact(&ui, rect, parameter.name, Sense::click_and_drag());
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    if let Some(point) = response.interact_pointer_pos().filter(|_| response.clicked()) {
        let (min, max) = parameter.domain.range().into_inner();
        let position = ((track.bottom() - point.y) / track.height()).clamp(0.0, 1.0);
        studio.set([(id, min + (position * (max - min) as f32).round() as i32)]);
    }
    follow_drag(&response, studio, id, track.height().max(70.0));
    attach(&response, studio, id);

    let (painter, is_active) = (ui.painter(), response.hovered() || response.dragged());
    let level = track.bottom() - track.height() * position_of(id, studio.value(id));
    painter.rect_filled(track, 3, if is_active { HOVERED } else { CONTROL });
    painter.rect_filled(track.with_min_y(level), 3, ink.gamma_multiply(0.7));
    let cap = Rect::from_center_size((track.center().x, level).into(), vec2(20.0, 7.0));
    painter.rect_filled(cap, 2, ink);
    let shown = parameter.show(&studio.settings);
    write(painter, value, Align2::CENTER_TOP, &shown, SMALL, if is_active { TEXT } else { QUIET });
}

/// Lying, with its value in it.
pub(in crate::editor) fn slider(
    ui: &mut Ui,
    rect: Rect,
    studio: &mut Studio,
    id: Id,
    ink: Color32,
) {
    let (ui, parameter) = (dimmed(ui, studio, id), id.parameter());
    let response = interact(&ui, rect, parameter.name, Sense::click_and_drag());
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    follow_drag(&response, studio, id, rect.width().max(120.0));
    attach(&response, studio, id);

    let (painter, is_active) = (ui.painter(), response.hovered() || response.dragged());
    painter.rect_filled(rect, RADIUS, if is_active { HOVERED } else { CONTROL });
    let level = rect.left() + rect.width() * position_of(id, studio.value(id));
    painter.rect_filled(rect.with_max_x(level), RADIUS, ink.gamma_multiply(0.4));
    write(painter, rect, Align2::CENTER_CENTER, &parameter.show(&studio.settings), BODY, TEXT);
}
