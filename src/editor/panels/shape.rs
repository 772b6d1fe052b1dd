//! The shape lane: how much each bar grows or is thinned, and Shape's menu.

use egui::{Align2, CursorIcon, PointerButton, Pos2, Rect, Sense, Stroke, Ui};

use crate::editor::look::{
    CHOSEN, CONTROL, Cut, DIMMED, FAINT, GAP, QUIET, ROW, SMALL, TEXT, WELL,
};
use crate::editor::roll::Roll;
use crate::editor::studio::{ShapeStroke, Studio};
use crate::editor::widgets::{
    Button, accent, advised_choices, attach, heading, interact, label, popup, room, segments_of,
    slider, title,
};
use crate::phrase::DrawnBars;
use crate::settings::{Id, Shape};
use crate::time::Metre;

pub(super) const HEIGHT: f32 = 30.0;
const MOST: f32 = DrawnBars::MAX_AMOUNT as f32;

const SHAPES: [&str; 8] = [
    "Every bar grows alike.",
    "More and more towards the end.",
    "Most at the start.",
    "Most in the middle.",
    "Starts sparser than the seed, and builds.",
    "The seed as it is, then a variation.",
    "The seed, a variation, a contrast, and back.",
    "As you draw it in the lane.",
];

#[derive(Default)]
pub(super) struct ShapeLane {
    /// With where the pointer last was.
    stroke: Option<(ShapeStroke, Pos2)>,
}

impl ShapeLane {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        [head, lane]: [Rect; 2],
        (roll, metre): (&Roll, Metre),
        studio: &mut Studio,
    ) {
        menu(ui, Rect::from_center_size(head.center(), (head.width(), 22.0).into()), studio);
        ui.painter().rect_filled(lane, 3, WELL);
        if !studio.settings.is_guided() {
            let words = "A Shape needs Guided growth";
            return label(ui, lane.shrink(GAP), Align2::LEFT_CENTER, words, SMALL, FAINT);
        }
        let amounts = studio.bar_amounts();
        let last = amounts.len().saturating_sub(1) as i64;
        let bar_at = |x: f32| (roll.time_at(lane.x_range().clamp(x)) / metre.bar()).clamp(0, last);
        let unit = (lane.height() / 2.0 - 1.0) / MOST;
        let amount_at = |y: f32| ((lane.center().y - y) / unit).round().clamp(-MOST, MOST) as i8;

        let response = interact(ui, lane, "Shape lane", Sense::CLICK | Sense::DRAG);
        if response.drag_started_by(PointerButton::Primary) || response.clicked() {
            let origin = ui.input(|input| input.pointer.press_origin());
            self.stroke =
                studio.begin_shape_stroke().zip(origin.or(response.interact_pointer_pos()));
        }
        if let Some(((stroke, from), to)) =
            self.stroke.as_mut().zip(response.interact_pointer_pos())
        {
            // A quick hand passes several bars in a frame, and they lie on the line that it took.
            let (first, end) = (bar_at(from.x), bar_at(to.x));
            let bars = (first.min(end)..=first.max(end)).map(|bar| {
                let along =
                    if end == first { 1.0 } else { (bar - first) as f32 / (end - first) as f32 };
                (bar, amount_at(from.lerp(to, along).y))
            });
            studio.draw_shape(stroke, bars);
            *from = to;
            ui.ctx().request_repaint();
        }
        self.stroke.take_if(|_| !response.dragged());

        let (painter, middle) = (ui.painter(), lane.center().y);
        let pointed = response.hover_pos().map(|point| (bar_at(point.x), amount_at(point.y)));
        painter.hline(lane.x_range(), middle, Stroke::new(1.0, CONTROL));
        for (bar, span) in roll.bars(metre, 1.0) {
            let Some(&amount) = amounts.get(bar as usize) else { break };
            let x = roll.x_range(span).shrink(1.0);
            let (level, ink) =
                (middle - amount * unit, if amount > 0.0 { accent(studio) } else { QUIET });
            let column = Rect::from_x_y_ranges(x, level.min(middle)..=level.max(middle));
            painter.rect_filled(column, 0, ink.gamma_multiply(0.18));
            painter.hline(x, level, Stroke::new(1.5, ink.gamma_multiply(0.8)));
            if let Some((_, amount)) = pointed.filter(|it| it.0 == bar) {
                painter.hline(x, middle - f32::from(amount) * unit, Stroke::new(1.5, TEXT));
            }
        }
        response.on_hover_and_drag_cursor(CursorIcon::Crosshair).on_hover_text(
            "Draw the Shape. Above the line a bar grows, on it the seed plays as it is, and below it notes are taken away.",
        );
    }
}

fn menu(ui: &mut Ui, rect: Rect, studio: &mut Studio) {
    const WIDTH: f32 = 380.0;
    let mut head = ui.new_child(egui::UiBuilder::new().id_salt("shape lane").max_rect(rect));
    head.multiply_opacity(if studio.why_inactive(Id::Shape).is_some() { DIMMED } else { 1.0 });
    let shown = Id::Shape.parameter().show(&studio.settings);
    let text = if studio.settings.shape == Shape::Even { "Shape" } else { &shown };
    let button = Button::new("Shape").text(text).menu().show(&head, rect);
    attach(&button, studio, Id::Shape);
    popup(&button, |ui| {
        heading(ui, WIDTH, "Where the phrase is going");
        advised_choices(ui, studio, Id::Shape, WIDTH, &SHAPES);
        ui.add_space(GAP);
        let (mut line, endings) = (room(ui, WIDTH, ROW), Id::Ending.parameter().domain.names());
        title(ui, line.cut_left(60.0, 0.0), studio, Id::Ending);
        segments_of(ui, line, studio, Id::Ending, &endings, CHOSEN);
        ui.add_space(GAP);
        for (mut cell, id) in room(ui, WIDTH, 40.0).columns(2, GAP).zip([Id::Thin, Id::Dynamics]) {
            title(ui, cell.cut_top(14.0, 2.0), studio, id);
            slider(ui, cell, studio, id, accent(studio));
        }
    });
}
