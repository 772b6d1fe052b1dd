//! The larger roll: adding, removing, selecting, moving and stretching notes.

use egui::{CursorIcon, PointerButton, Pos2, Rect, Response, Sense, StrokeKind, Ui};

use super::{Canvas, Drawing, Selection, Tool, ink_of, stepped};
use crate::editor::look::{QUIET, TEXT};
use crate::editor::roll::Blot;
use crate::editor::studio::Studio;
use crate::editor::widgets::{accent, interact};
use crate::midi::{Channel, Key, PlayedNote, Velocity};
use crate::pitch::RootedScale;
use crate::time::Ticks;

/// One drag of the mouse.
pub(super) enum NoteDrag {
    Notes(Grab),
    /// Selects what lies in a box from this corner, besides what was selected already.
    Box(Pos2, Selection),
}

/// Notes as they were when the drag began.
pub(super) struct Grab {
    held: Vec<PlayedNote>,
    others: Vec<PlayedNote>,
    /// The one of `held` that is under the pointer.
    lead: PlayedNote,
    /// The time at which it was grabbed. `None` if that was by its end, to stretch it.
    grabbed_at: Option<Ticks>,
}

impl Drawing {
    pub(super) fn notes(&mut self, ui: &Ui, canvas: &Canvas, studio: &mut Studio) {
        let response = interact(ui, canvas.roll.rect, "Seed notes", Sense::click_and_drag());
        let (origin, adds) = ui.input(|it| (it.pointer.press_origin(), it.modifiers.shift));
        let point = response.interact_pointer_pos();
        if let Some(point) = point.filter(|_| response.clicked()) {
            self.click(canvas, point, adds, studio);
        } else if let Some(at) = origin.filter(|_| response.drag_started_by(PointerButton::Primary))
        {
            self.drag = Some(self.begin_drag(canvas, at, adds, studio));
        }
        self.drag.take_if(|_| !response.dragged());
        match self.drag.as_ref().zip(point) {
            Some((NoteDrag::Notes(grab), point)) => {
                let held = grab.dragged(canvas, point, self.snapping(studio));
                if self.selection.count() > 0 {
                    self.selection = Selection::of(&held);
                }
                studio.draw_line(canvas.clip_of([&grab.others[..], &held].concat()), false);
            }
            Some((NoteDrag::Box(corner, before), point)) => {
                let area = Rect::from_two_pos(*corner, point);
                let is_in = |note: &PlayedNote| {
                    let place = canvas.roll.place(canvas.span_of(note), note.key);
                    before.has(note) || place.is_some_and(|place| place.intersects(area))
                };
                self.selection = Selection::of(canvas.notes.iter().filter(|note| is_in(note)));
            }
            None => {}
        }
        if self.drag.is_some() {
            ui.ctx().request_repaint();
        }
        self.paint(ui, canvas, response, studio);
    }

    /// With Shift, which `adds` to the selection, either tool selects.
    fn click(&mut self, canvas: &Canvas, point: Pos2, adds: bool, studio: &mut Studio) {
        let found = canvas.under(point, self.snapping(studio));
        if adds {
            found.iter().for_each(|note| self.selection.toggle(note));
        } else if self.tool == Tool::Select {
            self.selection = Selection::of(&found);
        } else {
            let new = found.is_none().then(|| canvas.new_note(point, self.snapping(studio)));
            let others = canvas.notes.iter().copied().filter(|&note| Some(note) != found);
            studio.draw_line(canvas.clip_of(others.chain(new)), true);
        }
    }

    fn begin_drag(
        &mut self,
        canvas: &Canvas,
        at: Pos2,
        adds: bool,
        studio: &mut Studio,
    ) -> NoteDrag {
        let (found, selects) =
            (canvas.under(at, self.snapping(studio)), adds || self.tool == Tool::Select);
        if !adds && !found.is_some_and(|note| self.selection.has(&note)) {
            self.selection = Selection::of(found.iter().filter(|_| selects));
        }
        if found.is_none() && selects {
            return NoteDrag::Box(at, self.selection.clone());
        }
        let lead = found.unwrap_or_else(|| canvas.new_note(at, self.snapping(studio)));
        let is_held = |note: &PlayedNote| *note == lead || self.selection.has(note);
        let (mut held, others): (Vec<_>, Vec<_>) = canvas.notes.iter().copied().partition(is_held);
        held.extend(found.is_none().then_some(lead));
        studio.draw_line(canvas.clip_of([&others[..], &held].concat()), true);
        let moves = found.is_some_and(|note| !canvas.is_at_the_end(&note, at));
        NoteDrag::Notes(Grab {
            held,
            others,
            lead,
            grabbed_at: moves.then(|| canvas.roll.time_at(at.x)),
        })
    }

    fn paint(&self, ui: &Ui, canvas: &Canvas, response: Response, studio: &Studio) {
        let (roll, painter, point) = (&canvas.roll, ui.painter(), response.hover_pos());
        let pointed = point.and_then(|point| canvas.under(point, self.snapping(studio)));
        roll.paint_grid(painter, canvas.metre);
        if let Some(scale) = self.snapping(studio) {
            painter.add(roll.scale_tones(scale));
        }
        if let Some(point) = point {
            let snapped = stepped(roll.key_at(point), 0, self.snapping(studio));
            roll.light_key(painter, pointed.map_or(snapped, |note| note.key), accent(studio));
        }
        let blot = |note: &PlayedNote| {
            let ink = if self.selection.has(note) { accent(studio) } else { ink_of(studio.line) };
            Blot { span: canvas.span_of(note), key: note.key, velocity: note.velocity, ink }
        };
        painter.extend(roll.shapes(canvas.notes.iter().map(blot)));
        if let Some((NoteDrag::Box(corner, _), point)) =
            self.drag.as_ref().zip(response.interact_pointer_pos())
        {
            let area = Rect::from_two_pos(*corner, point).intersect(roll.rect);
            painter.rect(area, 2, TEXT.gamma_multiply(0.06), (1.0, QUIET), StrokeKind::Inside);
        } else if let Some((note, point)) = pointed.zip(point) {
            roll.ring(painter, canvas.span_of(&note), note.key);
            let stretches = canvas.is_at_the_end(&note, point);
            response
                .on_hover_cursor(if stretches {
                    CursorIcon::ResizeHorizontal
                } else {
                    CursorIcon::Grab
                })
                .on_hover_text_at_pointer(roll.rows.describe(note.key, note.velocity));
        }
    }
}

impl Canvas<'_> {
    /// Or else the note that lies where a new one would snap to.
    fn under(&self, point: Pos2, scale: Option<&RootedScale>) -> Option<PlayedNote> {
        let on = |key: Key| {
            self.notes.iter().copied().rfind(|note| {
                note.key == key
                    && self.roll.x_range(self.span_of(note)).expand(1.0).contains(point.x)
            })
        };
        let key = self.roll.key_at(point);
        on(key).or_else(|| on(stepped(key, 0, scale)))
    }

    fn is_at_the_end(&self, note: &PlayedNote, point: Pos2) -> bool {
        let x = self.roll.x_range(self.span_of(note));
        point.x > x.max - (x.span() / 3.0).min(7.0)
    }

    /// On the channel of the others, so that drums stay drums.
    fn new_note(&self, point: Pos2, scale: Option<&RootedScale>) -> PlayedNote {
        let start = self.roll.time_at(point.x).floor(self.grid);
        let length = if self.grid.is_triplet() { self.grid } else { self.grid * 2 };
        PlayedNote {
            start,
            key: stepped(self.roll.key_at(point), 0, scale),
            length: length.min(self.length - start),
            velocity: Velocity::DEFAULT,
            channel: self.notes.first().map_or(Channel::FIRST, |note| note.channel),
        }
    }
}

impl Grab {
    /// They move by whole steps of the grid, and so keep the player's timing.
    fn dragged(
        &self,
        canvas: &Canvas,
        point: Pos2,
        scale: Option<&RootedScale>,
    ) -> Vec<PlayedNote> {
        let (time, grid) = (canvas.roll.time_at(point.x), canvas.grid);
        let Some(grabbed_at) = self.grabbed_at else {
            let longer = time.round(grid) - self.lead.end();
            let stretched =
                |it: &PlayedNote| PlayedNote { length: (it.length + longer).max(grid), ..*it };
            return self.held.iter().map(stretched).collect();
        };
        // All stop when one meets an end of the seed.
        let later = self.held.iter().fold((time - grabbed_at).round(grid), |later, note| {
            let to_the_end = canvas.length - grid - note.start;
            later.clamp((-note.start).min(Ticks::ZERO), to_the_end.max(Ticks::ZERO))
        });
        let height = |key: Key| scale.map_or(key.get().into(), |scale| scale.nearest(key).0);
        let pointed = canvas.roll.key_at(point);
        // A note outside the scale stays there while it is moved only in time.
        let steps = (pointed != self.lead.key).then(|| height(pointed) - height(self.lead.key));
        let moved = |note: &PlayedNote| PlayedNote {
            key: steps.map_or(note.key, |steps| stepped(note.key, steps, scale)),
            ..note.moved(later)
        };
        self.held.iter().map(moved).collect()
    }
}
