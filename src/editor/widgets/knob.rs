//! A knob for a parameter.

use std::f32::consts::PI;

use egui::{Align2, CursorIcon, Rect, Sense, Stroke, Ui, Vec2};

use super::parameter::{follow_drag, position_of};
use super::{accent, attach, caption, dimmed, interact, write};
use crate::editor::icons::arc;
use crate::editor::look::{CHOSEN, Cut, HOVERED, QUIET, SMALL, TEXT};
use crate::editor::studio::Studio;
use crate::settings::Id;

/// With its title above it. Amount's arc is thin where growth has run out.
/// A large one has its value in the middle, and a small one below.
pub(in crate::editor) fn knob(
    ui: &mut Ui,
    mut rect: Rect,
    studio: &mut Studio,
    id: Id,
    title: &str,
) {
    let ui = dimmed(ui, studio, id);
    let response = interact(&ui, rect, title, Sense::click_and_drag());
    let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    follow_drag(&response, studio, id, 220.0);
    attach(&response, studio, id);

    caption(&ui, rect.cut_top(14.0, 2.0), Align2::CENTER_TOP, title);
    let (painter, is_large) = (ui.painter(), rect.height() > 70.0);
    let value = id.parameter().show(&studio.settings);
    if !is_large {
        write(
            painter,
            rect.cut_bottom(14.0, 0.0),
            Align2::CENTER_BOTTOM,
            &value,
            SMALL + 0.5,
            TEXT,
        );
    }
    let width = if is_large { 6.0 } else { 3.5 };
    let (centre, radius) =
        (rect.center() + Vec2::Y * width / 2.0, (rect.size().min_elem() - width) / 2.0);
    let angle = |raw| PI * (0.75 + 1.5 * position_of(id, raw));
    let range = id.parameter().domain.range();
    let track = if response.hovered() || response.dragged() { CHOSEN } else { HOVERED };
    let reach = studio.reach().filter(|_| id == Id::K).map_or(*range.end(), i32::from);
    let sweep = |from: i32, to: i32, colour| {
        let parts =
            [(from.min(reach), to.min(reach), width), (from.max(reach), to.max(reach), 1.5)];
        for (from, to, width) in parts.into_iter().filter(|(from, to, _)| from != to) {
            painter.line(arc(centre, radius, angle(from), angle(to)), Stroke::new(width, colour));
        }
    };
    sweep(*range.start(), *range.end(), track);
    // From zero, where the range has values on both sides of it.
    let (origin, raw) = (0.max(*range.start()), studio.value(id));
    sweep(origin, raw, accent(studio));
    if reach < *range.end() {
        let mark = [-7.0, 7.0].map(|out| centre + Vec2::angled(angle(reach)) * (radius + out));
        painter.line_segment(mark, Stroke::new(1.5, QUIET));
    }
    let towards = Vec2::angled(angle(raw));
    if is_large {
        painter.circle_filled(centre + towards * radius, 5.5, TEXT);
        let middle = Rect::from_center_size(centre, (70.0, 32.0).into());
        write(painter, middle, Align2::CENTER_CENTER, &value, 26.0, TEXT);
    } else {
        let pointer =
            [0.35 * radius, radius + width / 2.0].map(|distance| centre + towards * distance);
        painter.line_segment(pointer, Stroke::new(2.0, TEXT));
    }
}
