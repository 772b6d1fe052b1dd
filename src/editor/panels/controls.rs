//! The main controls: the system, Mode, Growth, k and Variation.

use egui::{Align2, Rect, Stroke, Ui};

use super::{more, system};
use crate::editor::icons::Icon;
use crate::editor::look::{CONTROL, Cut, FAINT, ROW};
use crate::editor::studio::Studio;
use crate::editor::widgets::{Button, accent, caption, card, knob, segments_of, stepper};
use crate::settings::Id;

const CAPTION: f32 = 14.0;

/// `page` of the other parameters, if there is one, takes the place of all but k and Variation.
pub(super) fn show(ui: &mut Ui, rect: Rect, studio: &mut Studio, page: &mut Option<usize>) {
    let mut inside = card(ui, rect, 12.0);
    let mut column = inside.cut_right(112.0, 12.0);
    caption(ui, column.cut_top(CAPTION, 4.0), Align2::CENTER_TOP, "Variation");
    let variation = studio.settings.variation.to_string();
    stepper(ui, column.cut_top(ROW, 10.0), studio, Id::Variation, &variation);
    let dice = Button::new("Reroll").icon(Icon::Dice).lit(true, accent(studio));
    if dice.tip("Grow another variation. Locked bars stay.").show(ui, column).clicked() {
        studio.reroll();
    }
    knob(ui, inside.cut_right(100.0, 0.0), studio, Id::K, "Amount (k)");
    divide(ui, &mut inside);

    if let Some(page) = page {
        return more::show(ui, inside, studio, page);
    }
    let mut column = inside.cut_right(196.0, 0.0);
    for id in [Id::Mode, Id::Growth] {
        let parameter = id.parameter();
        caption(ui, column.cut_top(CAPTION, 4.0), Align2::LEFT_TOP, parameter.name);
        let fill = CONTROL.lerp_to_gamma(FAINT, 0.55);
        segments_of(ui, column.cut_top(ROW, 12.0), studio, id, &parameter.domain.names(), fill);
    }
    divide(ui, &mut inside);
    system::show(ui, inside, studio);
}

fn divide(ui: &Ui, rect: &mut Rect) {
    let gap = rect.cut_right(25.0, 0.0);
    ui.painter().vline(gap.center().x, gap.y_range(), Stroke::new(1.0, CONTROL));
}
