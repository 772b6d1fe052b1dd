//! The figures: a tab for each, a small roll to draw in, and a larger one with a field to type in.

use egui::{Align2, CursorIcon, PointerButton, Pos2, Rect, Sense, Stroke, Ui, pos2, vec2};

use crate::editor::icons::Icon;
use crate::editor::look::{
    CARD, CONTROL, Cut, FAINT, GAP, HOVERED, QUIET, ROW, SMALL, WELL, colour,
};
use crate::editor::studio::{Sketch, Studio};
use crate::editor::widgets::{Button, caption, field, interact, is_entered, popup, room, write};
use crate::phrase::{Figure, Kind};

const HOW: &str = "Click or drag to draw, and click a note to remove it. Right-click stacks notes. The middle row is the note that the figure grows on.";

#[derive(Default)]
pub(super) struct FigureView {
    /// The one after the last has no notes yet.
    chosen: usize,
    drag: Option<Drag>,
    typed: String,
    /// The figure that `typed` was written from.
    typed_from: Option<Figure>,
}

/// One drag of the mouse. The grid stays as it was, though the figure grows.
struct Drag {
    grid: Grid,
    last: Pos2,
    has_changed: bool,
}

#[derive(Clone, Copy)]
struct Grid {
    rect: Rect,
    steps: usize,
    /// The degrees go from this far below 0 to this far above.
    reach: i64,
}

impl FigureView {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, studio: &mut Studio) {
        let count = studio.figures().len();
        self.chosen = self.chosen.min(count).min(Figure::MAX_COUNT - 1);
        let mut tabs = rect.cut_bottom(18.0, 3.0);
        let larger = Button::symbol("Edit the figure", Icon::Pencil).flat();
        let larger = larger.tip("Draw it in a larger roll, type it, or remove it.");
        let larger = larger.show(ui, tabs.cut_right(22.0, 0.0));
        let width = (tabs.width() / Figure::MAX_COUNT as f32 - 1.0).min(24.0).floor();
        for index in 0..(count + 1).min(Figure::MAX_COUNT) {
            let (name, number) = (format!("Figure {}", index + 1), (index + 1).to_string());
            let tab = if index < count {
                Button::new(&name).text(&number)
            } else {
                Button::symbol("Add a figure", Icon::Plus).tip("Draw another figure.")
            };
            let tab = tab.flat().lit(index == self.chosen, HOVERED);
            if tab.show(ui, tabs.cut_left(width, 1.0)).clicked() {
                self.chosen = index;
            }
        }
        self.roll(ui, "Figure notes", Grid { rect, steps: 6, reach: 3 }, studio);
        popup(&larger, |ui| self.larger(ui, studio));
    }

    fn larger(&mut self, ui: &mut Ui, studio: &mut Studio) {
        const WIDTH: f32 = 420.0;
        let grid = Grid { rect: room(ui, WIDTH, 195.0), steps: Figure::MAX_STEPS, reach: 7 };
        self.roll(ui, "Larger figure notes", grid, studio);
        let words = room(ui, WIDTH, 40.0);
        caption(ui, words, Align2::LEFT_CENTER, HOW);

        let figure = studio.figures().get(self.chosen).cloned();
        if figure != self.typed_from {
            self.typed = figure.as_ref().map(Figure::to_string).unwrap_or_default();
            self.typed_from.clone_from(&figure);
        }
        let mut line = room(ui, WIDTH, ROW);
        let remove = Button::new("Remove the figure")
            .text("Remove")
            .unless(figure.is_none(), "nothing is drawn");
        if remove.show(ui, line.cut_right(72.0, GAP)).clicked() {
            studio.draw_figure(self.chosen, &Sketch::default(), true);
            ui.close();
        }
        let is_used = Button::new("Use the figure")
            .text("Use")
            .unless(self.typed.is_empty(), "nothing is typed");
        let is_used = is_used.show(ui, line.cut_right(52.0, 6.0)).clicked();
        let hint = "Or type degrees: 0 1 0 -1";
        if is_entered(&field(ui, line, "Figure degrees", &mut self.typed, hint)) || is_used {
            studio.type_figure(self.chosen, &self.typed);
        }
    }

    fn sketch(&self, studio: &Studio) -> Sketch {
        studio.figures().get(self.chosen).map(Sketch::of).unwrap_or_default()
    }

    /// `least` is the grid for a figure that fits in it.
    fn roll(&mut self, ui: &Ui, name: &str, least: Grid, studio: &mut Studio) {
        let mut sketch = self.sketch(studio);
        let response = interact(ui, least.rect, name, Sense::click_and_drag());
        let response = response.on_hover_and_drag_cursor(CursorIcon::Crosshair);
        let mut grid = least.around(&sketch);
        if response.drag_started_by(PointerButton::Primary) {
            let origin = ui.input(|input| input.pointer.press_origin());
            self.drag = origin.map(|last| Drag { grid, last, has_changed: false });
        }
        let point = response.interact_pointer_pos();
        let is_dragged = response.dragged_by(PointerButton::Primary);
        if let Some((drag, point)) = self.drag.as_mut().zip(point).filter(|_| is_dragged) {
            grid = drag.grid;
            let (from, (to, degree)) = (grid.cell_at(drag.last), grid.cell_at(point));
            if !drag.has_changed {
                sketch.put(from.0, from.1);
            }
            // A quick hand passes several steps in a frame.
            (from.0.min(to) + 1..from.0.max(to)).chain([to]).for_each(|it| sketch.put(it, degree));
            drag.has_changed |= studio.draw_figure(self.chosen, &sketch, !drag.has_changed);
            drag.last = point;
            ui.ctx().request_repaint();
        } else if let Some(point) =
            point.filter(|_| response.clicked() || response.secondary_clicked())
        {
            let (step, degree) = grid.cell_at(point);
            if sketch.notes().any(|note| note == (step, degree)) {
                sketch.remove(step, degree);
            } else if response.secondary_clicked() || ui.input(|input| input.modifiers.shift) {
                sketch.add(step, degree);
            } else {
                sketch.put(step, degree);
            }
            studio.draw_figure(self.chosen, &sketch, true);
            if sketch.steps() == 0 {
                // The next click must not land in the figure that has moved up.
                self.chosen = studio.figures().len();
            }
        }
        let pointed = response.hover_pos().map(|point| grid.cell_at(point));
        grid.paint(ui, &self.sketch(studio), pointed);
        response.on_hover_text(HOW);
    }
}

impl Grid {
    /// With room for every note, and for one more step.
    fn around(self, sketch: &Sketch) -> Self {
        let reach = sketch.notes().map(|(_, degree)| degree.abs()).fold(self.reach, i64::max);
        Self { steps: (sketch.steps() + 1).clamp(self.steps, Figure::MAX_STEPS), reach, ..self }
    }

    fn cell_size(&self) -> egui::Vec2 {
        self.rect.size() / vec2(self.steps as f32, (2 * self.reach + 1) as f32)
    }

    /// The nearest step and degree.
    fn cell_at(&self, point: Pos2) -> (usize, i64) {
        let cells = (point - self.rect.min) / self.cell_size();
        let row = (cells.y as i64).clamp(0, 2 * self.reach);
        ((cells.x as usize).min(self.steps - 1), self.reach - row)
    }

    fn cell(&self, (step, degree): (usize, i64)) -> Rect {
        let offset = vec2(step as f32, (self.reach - degree) as f32) * self.cell_size();
        Rect::from_min_size(self.rect.min + offset, self.cell_size())
    }

    fn paint(&self, ui: &Ui, sketch: &Sketch, pointed: Option<(usize, i64)>) {
        let (painter, ink) = (ui.painter(), colour(Kind::Figure));
        painter.rect_filled(self.rect, 3, WELL);
        for degree in (-self.reach..=self.reach).filter(|degree| degree % 2 == 0) {
            let row = self.cell((0, degree)).with_max_x(self.rect.right());
            let fill = if degree == 0 { CONTROL } else { WELL.lerp_to_gamma(CARD, 0.6) };
            painter.rect_filled(row, 0, fill);
            if self.steps == Figure::MAX_STEPS && row.height() >= 10.0 {
                let place = row.with_max_x(row.right() - 4.0);
                write(painter, place, Align2::RIGHT_CENTER, &degree.to_string(), 10.0, FAINT);
            }
        }
        for step in 1..self.steps {
            let x = painter.round_to_pixel_center(self.cell((step, 0)).left());
            painter.vline(
                x,
                self.rect.y_range(),
                Stroke::new(1.0, CARD.lerp_to_gamma(CONTROL, 0.5)),
            );
        }
        let notes = sketch.notes().map(|note| (note, ink));
        for (note, ink) in pointed.map(|it| (it, ink.gamma_multiply(0.3))).into_iter().chain(notes)
        {
            painter.rect_filled(self.cell(note).shrink2(vec2(1.0, 0.5)), 2, ink);
        }
        if sketch.steps() == 0 && pointed.is_none() {
            let top =
                Rect::from_min_max(self.rect.min, pos2(self.rect.right(), self.cell((0, 0)).top()));
            write(painter, top, Align2::CENTER_CENTER, "Draw a figure", SMALL, QUIET);
        }
    }
}
