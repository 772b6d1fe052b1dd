//! What every parameter's control does: explain itself, reset, take typed text and follow a drag.

use egui::{Align2, Color32, Popup, PopupCloseBehavior, Rect, Response, RichText, Ui, UiBuilder};

use super::{arrows, caption, explain, field, is_entered, room};
use crate::editor::look::{DIMMED, QUIET, ROW, SMALL, system_colour};
use crate::editor::studio::Studio;
use crate::settings::Id;

/// The controls take the colour of the system's notes.
pub(in crate::editor) fn accent(studio: &Studio) -> Color32 {
    system_colour(&studio.settings)
}

/// Where to draw a parameter's control. One that has no effect is faint, and still works.
pub(in crate::editor) fn dimmed(ui: &mut Ui, studio: &Studio, id: Id) -> Ui {
    let mut child = ui.new_child(UiBuilder::new().id_salt(id).max_rect(ui.max_rect()));
    child.multiply_opacity(if studio.why_inactive(id).is_some() { DIMMED } else { 1.0 });
    child
}

/// The name of a parameter, beside or over its control.
pub(in crate::editor) fn title(ui: &mut Ui, rect: Rect, studio: &Studio, id: Id) {
    caption(&dimmed(ui, studio, id), rect, Align2::LEFT_CENTER, id.parameter().name);
}

pub(in crate::editor) fn attach(response: &Response, studio: &mut Studio, id: Id) {
    let parameter = id.parameter();
    if response.double_clicked() {
        studio.set([(id, parameter.default())]);
    }
    response.clone().on_hover_ui(|ui| {
        explain(ui, parameter.help, studio.why_inactive(id));
        if let Some(reach) = studio.reach().filter(|&reach| id == Id::K && reach > 0) {
            ui.label(format!("On this seed it adds nothing past {reach}."));
        }
        let alias = if id == Id::K { " Your DAW lists it as k." } else { "" };
        let how = format!("Double-click to reset. Right-click to type.{alias}");
        ui.label(RichText::new(how).size(SMALL).color(QUIET));
    });
    typed_entry(response, studio, id);
}

/// A right click opens a field for the value.
pub(in crate::editor) fn typed_entry(response: &Response, studio: &mut Studio, id: Id) {
    let (parameter, typing) = (id.parameter(), response.id.with("typing"));
    if response.secondary_clicked() {
        response.ctx.data_mut(|data| data.insert_temp(typing, String::new()));
    }
    let popup = Popup::context_menu(response).id(typing);
    popup.close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(|ui| {
        let mut text: String = ui.data(|data| data.get_temp(typing)).unwrap_or_default();
        let (place, name) = (room(ui, 150.0, ROW), format!("Type {}", parameter.name));
        let field = field(ui, place, &name, &mut text, &parameter.show(&studio.settings));
        if is_entered(&field) {
            match parameter.parse(&text) {
                Ok(raw) => studio.set([(id, raw)]),
                Err(_) if text.is_empty() => {}
                Err(cause) => studio.show_error(cause),
            }
            ui.close();
        } else {
            field.request_focus();
        }
        ui.data_mut(|data| data.insert_temp(typing, text));
    });
}

/// The low values of k are the ones that differ most, so they get most of its travel.
fn taper(id: Id) -> f32 {
    if id == Id::K { 2.4 } else { 1.0 }
}

/// How far along its control a value is, from 0 to 1.
pub(super) fn position_of(id: Id, raw: i32) -> f32 {
    let (min, max) = id.parameter().domain.range().into_inner();
    ((raw - min) as f32 / (max - min) as f32).powf(taper(id).recip())
}

/// Up or right is more. Shift makes a drag finer, and an arrow key ten times coarser. `reach` is the
/// drag that spans the range, in pixels.
pub(super) fn follow_drag(response: &Response, studio: &mut Studio, id: Id, reach: f32) {
    let ((right, up), has_shift) = (arrows(response), response.ctx.input(|it| it.modifiers.shift));
    if right + up != 0 {
        studio.set([(id, studio.value(id) + (right + up) * if has_shift { 10 } else { 1 })]);
    }
    if !response.dragged_by(egui::PointerButton::Primary) {
        return;
    }
    // It is kept between frames, since a slow drag moves less than a whole value in each.
    let kept =
        response.ctx.data(|data| data.get_temp(response.id)).filter(|_| !response.drag_started());
    let pace = if has_shift { 0.2 } else { 1.0 };
    let moved = (response.drag_delta().x - response.drag_delta().y) * pace / reach;
    let now = (kept.unwrap_or_else(|| position_of(id, studio.value(id))) + moved).clamp(0.0, 1.0);
    response.ctx.data_mut(|data| data.insert_temp(response.id, now));
    let (min, max) = id.parameter().domain.range().into_inner();
    studio.slide(id, min + (now.powf(taper(id)) * (max - min) as f32).round() as i32);
}
