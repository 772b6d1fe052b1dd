//! The lane under the larger roll: a stem for each note's velocity, set by drawing through it.

use egui::{Align2, CursorIcon, PointerButton, Pos2, Rangef, Rect, Sense, Ui, pos2};

use super::{Canvas, Drawing, ink_of};
use crate::editor::look::{FAINT, WELL};
use crate::editor::roll::GUTTER;
use crate::editor::studio::Studio;
use crate::editor::widgets::{accent, interact, write};
use crate::midi::{PlayedNote, Velocity};
use crate::time::Ticks;

pub(super) const HEIGHT: f32 = 44.0;
/// How far from a stem the pointer still takes it.
const REACH: f32 = 4.0;
const LOUDEST: f32 = 127.0;

impl Drawing {
    pub(super) fn velocities(&mut self, ui: &Ui, lane: Rect, canvas: &Canvas, studio: &mut Studio) {
        let track = lane.shrink(2.0);
        let x_of = |note: &PlayedNote| track.x_range().clamp(canvas.roll.x(note.start) + 1.0);
        let is_in_view = |note: &PlayedNote| canvas.roll.span.contains(note.start.max(Ticks::ZERO));
        let response = interact(ui, lane, "Velocities", Sense::click_and_drag());
        if response.drag_started_by(PointerButton::Primary) || response.clicked() {
            let origin = ui.input(|input| input.pointer.press_origin());
            self.velocity_stroke = origin.or(response.interact_pointer_pos()).map(|it| (it, false));
        }
        if let Some(((from, has_begun), to)) =
            self.velocity_stroke.as_mut().zip(response.interact_pointer_pos())
        {
            let drawn = |note: &PlayedNote| {
                let y = height_at(x_of(note), *from, to)
                    .filter(|_| is_in_view(note) && self.selection.covers(note));
                let level = |y: f32| ((track.bottom() - y) / track.height() * LOUDEST).round();
                let velocity = y.map_or(note.velocity, |y| Velocity::clamped(level(y) as i64));
                PlayedNote { velocity, ..*note }
            };
            let notes: Vec<_> = canvas.notes.iter().map(drawn).collect();
            if notes != canvas.notes {
                studio.draw_line(canvas.clip_of(notes), !*has_begun);
                *has_begun = true;
                ui.ctx().request_repaint();
            }
            *from = to;
        }
        self.velocity_stroke.take_if(|_| !response.dragged());

        let painter = ui.painter();
        painter.rect_filled(lane, 3, WELL);
        let head = lane.with_min_x(lane.left() - GUTTER).with_max_x(lane.left() - 4.0);
        write(painter, head, Align2::RIGHT_CENTER, "Velocity", 10.0, FAINT);
        for note in canvas.notes.iter().filter(|note| is_in_view(note)) {
            let ink = if self.selection.has(note) { accent(studio) } else { ink_of(studio.line) };
            let ink = ink.gamma_multiply(if self.selection.covers(note) { 1.0 } else { 0.3 });
            let top = track.bottom() - track.height() * f32::from(note.velocity.get()) / LOUDEST;
            painter.vline(x_of(note), top..=lane.bottom(), (1.5, ink));
            painter.circle_filled(pos2(x_of(note), top), 2.2, ink);
        }
        response
            .on_hover_and_drag_cursor(CursorIcon::Crosshair)
            .on_hover_text("Draw through the stems to set how hard each note is played.");
    }
}

/// Where a move of the pointer passed the stem at `x`, if it did.
fn height_at(x: f32, from: Pos2, to: Pos2) -> Option<f32> {
    let passed = Rangef::new(from.x.min(to.x), from.x.max(to.x)).expand(REACH);
    let along = if (to.x - x).abs() <= REACH { 1.0 } else { (x - from.x) / (to.x - from.x) };
    passed.contains(x).then(|| from.lerp(to, along.clamp(0.0, 1.0)).y)
}
